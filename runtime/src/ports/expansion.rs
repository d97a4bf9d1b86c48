//! What procedural macros need of ports: a VM that may not change files, and a way to pass on what
//! it prints.

use super::Ports;
use super::opening::open_standard;
use crate::{Failure, Runtime};
use junco_gc::Value;

impl Ports {
    /// Whatever writes, deletes or otherwise changes a file must ask this first.
    pub fn check_may_change_files(&self, who: &str, name: Value) -> Result<(), Failure> {
        let Some(has_refused) = &self.read_only else { return Ok(()) };
        has_refused.set(true);
        let cause = "a macro may change files only for a program that is being run";
        Err(Failure::file(format!("{who}: {cause}:"), &[name]))
    }
}

impl Runtime {
    /// Writes to standard output or standard error, after whatever its port has buffered.
    pub fn write_to_device(&mut self, number: usize, data: &[u8]) -> Result<(), Failure> {
        if self.channel_of_device(number).is_none() {
            open_standard(self, Value::fixnum(number as i64))?;
        }
        self.flush_device(number)?;
        self.channel_of_device(number).map_or(Ok(()), |channel| self.ports.write(channel, data))
    }
}
