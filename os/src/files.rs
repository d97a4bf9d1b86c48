//! The standard streams and other open files.

use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::os::fd::{AsRawFd, FromRawFd, IntoRawFd, RawFd};

/// One of the process's open files, used without buffering and never closed.
#[derive(Clone, Copy)]
pub struct Descriptor(pub RawFd);

impl Descriptor {
    pub const STANDARD_INPUT: Descriptor = Descriptor(0);
    pub const STANDARD_OUTPUT: Descriptor = Descriptor(1);
    pub const STANDARD_ERROR: Descriptor = Descriptor(2);

    /// It must not be used once `file` is closed.
    pub fn of(file: &impl AsRawFd) -> Descriptor {
        Descriptor(file.as_raw_fd())
    }

    pub fn is_terminal(self) -> bool {
        // SAFETY: `isatty` has no preconditions.
        unsafe { libc::isatty(self.0) == 1 }
    }

    /// Whether a read would return at once.
    pub fn has_input(self) -> bool {
        self.poll(libc::POLLIN, 0)
    }

    /// Gives the new offset from the start. Pipes and terminals refuse.
    pub fn seek(self, to: io::SeekFrom) -> io::Result<u64> {
        // SAFETY: the file is never dropped, so it does not close the descriptor that it borrows.
        let mut file = ManuallyDrop::new(unsafe { File::from_raw_fd(self.0) });
        io::Seek::seek(&mut *file, to)
    }

    fn poll(self, events: i16, milliseconds: i32) -> bool {
        let mut request = libc::pollfd { fd: self.0, events, revents: 0 };
        // SAFETY: the pointer is to the one request that is counted.
        unsafe { libc::poll(&mut request, 1, milliseconds) > 0 }
    }

    /// Repeats `transfer` until it does not refuse to wait, as a file shared with a parent may.
    fn wait_for(self, events: i16, mut transfer: impl FnMut() -> isize) -> io::Result<usize> {
        loop {
            match usize::try_from(transfer()).map_err(|_| io::Error::last_os_error()) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    _ = self.poll(events, -1)
                }
                outcome => return outcome,
            }
        }
    }
}

impl io::Read for Descriptor {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length are those of a slice.
        self.wait_for(libc::POLLIN, || unsafe {
            libc::read(self.0, room.as_mut_ptr().cast(), room.len())
        })
    }
}

impl io::Write for Descriptor {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        // SAFETY: the pointer and length are those of a slice.
        self.wait_for(libc::POLLOUT, || unsafe {
            libc::write(self.0, data.as_ptr().cast(), data.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether a file could not be opened only because too many are open.
pub fn lacks_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// Dropping a file hides the error of closing it, which is where a network file system or a quota
/// reports that earlier writes were lost.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the file has given up its descriptor, so nothing else closes it.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        return Ok(());
    }
    // An interrupted call has closed the file all the same.
    let error = io::Error::last_os_error();
    if error.kind() == io::ErrorKind::Interrupted { Ok(()) } else { Err(error) }
}
