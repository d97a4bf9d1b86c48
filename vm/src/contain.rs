//! Keeps the host's panics out of the machine, whose frames cannot be unwound.

use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs the host's code. A panic becomes its message.
#[inline(always)]
pub fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(message_of)
}

#[cold]
fn message_of(payload: Box<dyn std::any::Any + Send>) -> String {
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text.or(payload.downcast_ref::<&str>().copied());
    format!("panicked: {}", text.unwrap_or("with no message"))
}

/// Something of the host's that primitives read, write or drop.
pub struct Contained<T>(Option<T>);

impl<T> Contained<T> {
    pub fn new(inner: T) -> Self {
        Contained(Some(inner))
    }

    pub fn get(&self) -> Option<&T> {
        self.0.as_ref()
    }

    fn attempt<R>(&mut self, work: impl FnOnce(&mut T) -> io::Result<R>) -> io::Result<R> {
        let inner = self.0.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        contain(|| work(inner)).map_err(io::Error::other)?
    }
}

impl<T> Drop for Contained<T> {
    fn drop(&mut self) {
        // The panic hook has reported it, and a collection has nobody else to tell.
        _ = contain(|| drop(self.0.take()));
    }
}

impl<T: Read> Read for Contained<T> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        // The port trusts the count, which a wrong `Read` could overstate.
        self.attempt(|source| source.read(room).map(|count| count.min(room.len())))
    }
}

impl<T: Write> Write for Contained<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|sink| sink.write(bytes).map(|count| count.min(bytes.len())))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush)
    }
}
