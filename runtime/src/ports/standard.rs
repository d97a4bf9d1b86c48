//! What workers need of ports: each has standard ports of its own, and cannot have another's files.

use super::channel::Channel;
use super::devices::{STANDARD_ERROR, STANDARD_OUTPUT};
use super::opening::open_standard;
use crate::{Failure, Runtime};
use junco_gc::Value;

/// What a port reads or writes.
#[derive(PartialEq, Eq)]
pub(crate) enum Attachment {
    Memory,
    Standard(usize),
    External,
}

/// `None` unless the value is a port, or a port's channel.
pub(crate) fn attachment(value: Value) -> Option<Attachment> {
    Some(match Channel::of(value).or_else(|| Channel::from_object(value))?.device() {
        None => Attachment::Memory,
        Some(number @ ..=STANDARD_ERROR) => Attachment::Standard(number),
        Some(_) => Attachment::External,
    })
}

impl Runtime {
    pub fn flush_standard_output(&mut self) -> Result<(), Failure> {
        self.flush_device(STANDARD_OUTPUT)
    }

    /// Writes, on another VM's behalf, to where this one's standard output or error goes.
    pub fn relay_output(&mut self, is_error: bool, data: &[u8]) -> Result<(), Failure> {
        let number = if is_error { STANDARD_ERROR } else { STANDARD_OUTPUT };
        let channel = Channel(open_standard(self, Value::fixnum(number as i64))?);
        self.ports.flush(channel)?;
        self.ports.write(channel, data)
    }
}
