//! What Scheme programs may ask of the system: files, the process's own state, children and sockets.

pub mod child;
pub mod file_system;
pub mod own_process;
pub mod socket;

use nix::errno::Errno;
use nix::poll::{PollFd, poll};
use std::io;
use std::rc::Rc;

/// Says whether to stop waiting, as after Ctrl-C.
pub type GiveUp = Rc<dyn Fn() -> bool>;

/// A host's interrupt is no signal, so a wait must wake to look for it.
const MILLISECONDS_BETWEEN_LOOKS: u8 = 50;

fn check_patience(give_up: &GiveUp) -> io::Result<()> {
    if give_up() { Err(io::Error::other("interrupted")) } else { Ok(()) }
}

/// Waits until one of the requests is ready.
fn wait_for(requests: &mut [PollFd], give_up: &GiveUp) -> io::Result<()> {
    loop {
        check_patience(give_up)?;
        match poll(requests, MILLISECONDS_BETWEEN_LOOKS) {
            Ok(0) | Err(Errno::EINTR) => {}
            outcome => return Ok(outcome.map(drop)?),
        }
    }
}

/// The error's name in C, such as `ENOENT`.
pub fn error_name(error: &io::Error) -> String {
    let fallback =
        if error.kind() == io::ErrorKind::InvalidInput { libc::EINVAL } else { libc::EIO };
    format!("{:?}", Errno::from_raw(error.raw_os_error().unwrap_or(fallback)))
}

/// The value of a C constant that differs between systems.
pub fn constant(name: &str) -> Option<i64> {
    macro_rules! among {
        ($($known:ident)*) => {
            match name {
                $(stringify!($known) => Some(libc::$known as i64),)*
                _ => None,
            }
        };
    }
    among!(O_APPEND O_CREAT O_EXCL O_NOFOLLOW O_TRUNC UTIME_NOW UTIME_OMIT
           AF_UNSPEC AF_INET AF_INET6 SOCK_STREAM SOCK_DGRAM IPPROTO_IP IPPROTO_TCP IPPROTO_UDP
           AI_CANONNAME AI_NUMERICHOST AI_V4MAPPED AI_ALL AI_ADDRCONFIG
           MSG_PEEK MSG_OOB MSG_WAITALL SHUT_RD SHUT_WR SHUT_RDWR)
}
