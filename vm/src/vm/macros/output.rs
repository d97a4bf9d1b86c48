//! The standard ports of the VM that runs transformers.

use crate::Vm;
use junco_runtime::ports::{STANDARD_ERROR, STANDARD_OUTPUT};
use std::cell::{Cell, RefCell};
use std::io::{self, Read, Write};
use std::rc::Rc;

/// What a transformer writes beyond this, in one unit, is dropped.
const MOST_HELD: usize = 16 << 20;

/// What the two VMs share. The first cannot be reached while its frontend is at work.
#[derive(Default)]
pub struct Relay {
    /// The code that is being expanded is about to run, and is not just looked at by a tool.
    pub will_run: Cell<bool>,
    /// The first VM itself runs transformers, and may not change files.
    pub is_confined: Cell<bool>,
    /// Part of the program is running ahead of its time, and will write its output again.
    pub is_rehearsing: Cell<bool>,
    pub has_read_input: Cell<bool>,
    /// The latest expansion ended because the first VM was interrupted.
    pub was_interrupted: Cell<bool>,
    /// For the first VM's standard output, and its standard error.
    held: [RefCell<Vec<u8>>; 2],
}

pub struct Output {
    pub relay: Rc<Relay>,
    pub is_for_errors: bool,
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut held = self.relay.held[usize::from(self.is_for_errors)].borrow_mut();
        match (self.relay.is_rehearsing.get(), self.relay.will_run.get()) {
            (false, true) if held.len() < MOST_HELD => held.extend(bytes),
            // A tool's standard output is for its own results.
            (false, false) => _ = io::stderr().write_all(bytes),
            _ => {}
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard input belongs to the running program.
pub struct NoInput(pub Rc<Relay>);

impl Read for NoInput {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0.has_read_input.set(true);
        Err(io::Error::other("macros are being expanded"))
    }
}

impl Vm {
    /// Writes what transformers have written since the last call.
    pub(in crate::vm) fn relay_macro_output(&mut self) {
        for (held, device) in self.macro_relay.held.iter().zip([STANDARD_OUTPUT, STANDARD_ERROR]) {
            let text = held.take();
            if !text.is_empty() {
                // A port that fails here fails again for the program, which reports it.
                _ = self.machine.runtime.write_to_device(device, &text);
            }
        }
    }
}
