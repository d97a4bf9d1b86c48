//! What procedural macros need of ports: a VM that may not change files, and a way to pass on what
//! it prints.

use super::Ports;
use super::opening::open_standard;
use crate::{Failure, Runtime};
use junco_gc::Value;

impl Ports {
    /// Whatever writes, deletes or otherwise changes a file must ask this first.
    pub fn check_may_change_files(&self, who: &str, name: Value) -> Result<(), Failure> {
        self.check_may_act(who, "change files", &[name])
    }

    /// Likewise for any other way to act on the world, such as to "use sockets".
    pub fn check_may_act(&self, who: &str, action: &str, names: &[Value]) -> Result<(), Failure> {
        let Some(has_refused) = &self.read_only else { return Ok(()) };
        has_refused.set(true);
        let colon = if names.is_empty() { "" } else { ":" };
        let cause = format!("a macro may {action} only for a program that is being run{colon}");
        Err(Failure::file(format!("{who}: {cause}"), names))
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
