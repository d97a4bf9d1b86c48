//! Internet sockets. The descriptors never block, so that every wait can be interrupted.

use super::own_process::reading_environment;
use super::{GiveUp, wait_for};
use crate::Descriptor;
use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{self as calls, MsgFlags, SockFlag, SockaddrLike, SockaddrStorage, sockopt};
use std::cell::RefCell;
use std::ffi::{CStr, CString};
use std::io::{self, Read, Write};
use std::os::fd::{AsFd, AsRawFd, FromRawFd, OwnedFd, RawFd};
use std::rc::Rc;

/// What to look up, with the fields of C's `addrinfo`.
pub struct Endpoint {
    pub host: String,
    pub service: String,
    pub family: i32,
    pub kind: i32,
    pub flags: i32,
    pub protocol: i32,
}

struct Candidate {
    family: i32,
    kind: i32,
    protocol: i32,
    address: SockaddrStorage,
}

/// Its clones share one descriptor.
#[derive(Clone)]
pub struct Socket {
    /// `None` once closed.
    descriptor: Rc<RefCell<Option<OwnedFd>>>,
    give_up: GiveUp,
}

const NEW: SockFlag = SockFlag::SOCK_CLOEXEC.union(SockFlag::SOCK_NONBLOCK);

fn resolve(endpoint: &Endpoint) -> io::Result<Vec<Candidate>> {
    let Endpoint { ref host, ref service, family, kind, flags, protocol } = *endpoint;
    // C would take such a number modulo 65536.
    if service.bytes().all(|byte| byte.is_ascii_digit()) && service.parse::<u16>().is_err() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "no such port"));
    }
    let (host, service) = (CString::new(host.as_str())?, CString::new(service.as_str())?);
    // SAFETY: zeros are valid hints, the strings outlive the call, and the list that it makes is only
    // read, and then freed once.
    reading_environment(|| unsafe {
        let mut hints: libc::addrinfo = std::mem::zeroed();
        (hints.ai_family, hints.ai_socktype) = (family, kind);
        (hints.ai_flags, hints.ai_protocol) = (flags, protocol);
        let mut list = std::ptr::null_mut();
        let code = libc::getaddrinfo(host.as_ptr(), service.as_ptr(), &hints, &mut list);
        if code != 0 {
            return Err(io::Error::other(
                CStr::from_ptr(libc::gai_strerror(code)).to_string_lossy(),
            ));
        }
        let entries = std::iter::successors(list.as_ref(), |entry| entry.ai_next.as_ref());
        let candidates = entries.filter_map(|entry| {
            let address = SockaddrStorage::from_raw(entry.ai_addr, Some(entry.ai_addrlen))?;
            let (family, kind, protocol) = (entry.ai_family, entry.ai_socktype, entry.ai_protocol);
            Some(Candidate { family, kind, protocol, address })
        });
        let candidates = candidates.collect();
        libc::freeaddrinfo(list);
        Ok(candidates)
    })
}

impl Socket {
    /// # Safety
    /// `descriptor` is open, and has no other owner.
    unsafe fn adopt(descriptor: RawFd, give_up: &GiveUp) -> Socket {
        // SAFETY: the descriptor is open and unowned, as this function requires.
        let owned = unsafe { OwnedFd::from_raw_fd(descriptor) };
        Socket { descriptor: Rc::new(RefCell::new(Some(owned))), give_up: give_up.clone() }
    }

    /// A socket for the first of the endpoint's addresses that `prepare` succeeds with.
    fn open(
        endpoint: &Endpoint,
        give_up: &GiveUp,
        prepare: impl Fn(&Socket, &Candidate) -> io::Result<()>,
    ) -> io::Result<Socket> {
        let attempt = |candidate: &Candidate| {
            let Candidate { family, kind, protocol, .. } = *candidate;
            // SAFETY: `socket` touches no memory, and what it gives on success is a new descriptor.
            let socket = unsafe {
                Socket::adopt(
                    Errno::result(libc::socket(family, kind | NEW.bits(), protocol))?,
                    give_up,
                )
            };
            prepare(&socket, candidate).map(|()| socket)
        };
        let candidates = resolve(endpoint)?;
        let none = Err(Errno::EADDRNOTAVAIL.into());
        candidates.iter().fold(none, |outcome, candidate| outcome.or_else(|_| attempt(candidate)))
    }

    pub fn connect(endpoint: &Endpoint, give_up: &GiveUp) -> io::Result<Socket> {
        Socket::open(endpoint, give_up, |socket, candidate| {
            socket.with(|own| match calls::connect(own.as_raw_fd(), &candidate.address) {
                Err(Errno::EINPROGRESS) => {
                    wait_for(&mut [PollFd::new(own.as_fd(), PollFlags::POLLOUT)], give_up)?;
                    match calls::getsockopt(own, sockopt::SocketError)? {
                        0 => Ok(()),
                        code => Err(io::Error::from_raw_os_error(code)),
                    }
                }
                outcome => Ok(outcome?),
            })
        })
    }

    pub fn listen(endpoint: &Endpoint, give_up: &GiveUp) -> io::Result<Socket> {
        Socket::open(endpoint, give_up, |socket, candidate| {
            socket.with(|own| {
                let is_stream = candidate.kind == libc::SOCK_STREAM;
                calls::setsockopt(own, sockopt::ReuseAddr, &is_stream)?;
                calls::bind(own.as_raw_fd(), &candidate.address)?;
                if is_stream {
                    calls::listen(own, calls::Backlog::MAXCONN)?;
                }
                Ok(())
            })
        })
    }

    fn with<T>(&self, call: impl FnOnce(&OwnedFd) -> io::Result<T>) -> io::Result<T> {
        call(self.descriptor.borrow().as_ref().ok_or(Errno::EBADF)?)
    }

    /// Repeats the call, waiting for the event in between, until it does not refuse to block.
    fn patiently<T>(
        &self,
        event: PollFlags,
        mut call: impl FnMut(RawFd) -> nix::Result<T>,
    ) -> io::Result<T> {
        self.with(|own| {
            loop {
                match call(own.as_raw_fd()) {
                    Err(Errno::EAGAIN) => {
                        wait_for(&mut [PollFd::new(own.as_fd(), event)], &self.give_up)?
                    }
                    outcome => return Ok(outcome?),
                }
            }
        })
    }

    pub fn accept(&self) -> io::Result<Socket> {
        let peer = self.patiently(PollFlags::POLLIN, |own| calls::accept4(own, NEW))?;
        // SAFETY: `accept4` has just made the descriptor.
        Ok(unsafe { Socket::adopt(peer, &self.give_up) })
    }

    /// Sends all of the data.
    pub fn send(&self, data: &[u8], flags: i32) -> io::Result<()> {
        let (flags, mut rest) =
            (MsgFlags::from_bits_truncate(flags) | MsgFlags::MSG_NOSIGNAL, data);
        loop {
            rest =
                &rest[self.patiently(PollFlags::POLLOUT, |own| calls::send(own, rest, flags))?..];
            if rest.is_empty() {
                return Ok(());
            }
        }
    }

    pub fn receive(&self, room: &mut [u8], flags: i32) -> io::Result<usize> {
        let flags = MsgFlags::from_bits_truncate(flags);
        let event =
            if flags.contains(MsgFlags::MSG_OOB) { PollFlags::POLLPRI } else { PollFlags::POLLIN };
        let kind = self.with(|own| Ok(calls::getsockopt(own, sockopt::SockType)?))?;
        let fills = kind == calls::SockType::Stream
            && flags & (MsgFlags::MSG_WAITALL | MsgFlags::MSG_PEEK) == MsgFlags::MSG_WAITALL;
        let mut filled = 0;
        while filled < room.len() {
            let count =
                self.patiently(event, |own| calls::recv(own, &mut room[filled..], flags))?;
            filled += count.min(room.len() - filled);
            if count == 0 || !fills {
                break;
            }
        }
        Ok(filled)
    }

    pub fn shut_down(&self, how: i32) -> io::Result<()> {
        let how = match how {
            libc::SHUT_RD => calls::Shutdown::Read,
            libc::SHUT_WR => calls::Shutdown::Write,
            libc::SHUT_RDWR => calls::Shutdown::Both,
            _ => return Err(Errno::EINVAL.into()),
        };
        self.with(|own| Ok(calls::shutdown(own.as_raw_fd(), how)?))
    }

    pub fn close(&self) {
        self.descriptor.take();
    }

    pub fn descriptor(&self) -> Option<Descriptor> {
        self.descriptor.borrow().as_ref().map(Descriptor::of)
    }
}

impl Read for Socket {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        self.receive(room, 0)
    }
}

impl Write for Socket {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.send(data, 0).map(|()| data.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
