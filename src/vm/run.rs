//! Runs Scheme code to its end.

use super::requests::Response;
use crate::{Error, ErrorKind, Result, Vm};
use junco_frontend::core::Form;
use junco_gc::Value;
use junco_interp::{Abort, Outcome};
use junco_runtime::{Answer, Handle};

/// How many runs may wait on Rust functions that have called back into Scheme.
const MAX_NESTED_RUNS: usize = 2_000;
const STACK_MARGIN: usize = 512 << 10;
const STACK_SEGMENT: usize = 4 << 20;

impl Vm {
    /// The procedure that runs the forms. It must be called before any later unit's.
    pub(crate) fn load_unit(&mut self, forms: Vec<Form>) -> Answer {
        let runtime = &mut self.machine.runtime;
        runtime.program.is_whole = self.frontend.is_whole_program();
        let unit = runtime.program.load(forms, &mut self.frontend);
        runtime.sync()?;
        Ok(runtime.procedure(unit))
    }

    pub(crate) fn run_unit(&mut self, forms: Vec<Form>) -> Result<Handle> {
        let unit = self.load_unit(forms).map_err(|failure| self.failed(&failure, &[]))?;
        self.run(unit, &[])
    }

    /// Calls a procedure with no handlers installed. However it ends, its output has been written
    /// and the dynamic state is as it was.
    pub(crate) fn run(&mut self, procedure: Value, arguments: &[Value]) -> Result<Handle> {
        if self.machine.waiting() >= MAX_NESTED_RUNS {
            let limit = format!("Rust and Scheme may call each other {MAX_NESTED_RUNS} deep");
            return Err(Error::new(format!("stack overflow: {limit}")));
        }
        let runtime = &mut self.machine.runtime;
        let wind = runtime.hold(runtime.global(self.kernel.current_wind));
        let handlers = runtime.hold(runtime.global(self.kernel.handlers));
        self.set_handlers(Value::NULL)?;
        let result = stacker::maybe_grow(STACK_MARGIN, STACK_SEGMENT, || {
            self.drive(procedure, arguments).inspect_err(|error| self.unwind_to(&wind, error))
        });
        self.set_handlers(self.held(&handlers)?)?;
        // A nested run leaves its output to the run around it.
        let flushed =
            if self.machine.waiting() == 0 { self.machine.runtime.flush_output() } else { Ok(()) };
        match (flushed, result) {
            (Err(failure), result) if result.as_ref().err().is_none_or(is_exit) => {
                Err(self.failed(&failure, &[]))
            }
            (_, result) => result,
        }
    }

    fn set_handlers(&mut self, handlers: Value) -> Result<()> {
        let set = self.machine.runtime.set_global(self.kernel.handlers, handlers);
        set.map_err(|failure| self.failed(&failure, &[]))
    }

    pub(crate) fn held(&self, handle: &Handle) -> Result<Value> {
        self.machine.runtime.held(handle).map_err(|failure| self.failed(&failure, &[]))
    }

    /// Answers the run's requests until it is over.
    pub(super) fn drive(&mut self, procedure: Value, arguments: &[Value]) -> Result<Handle> {
        let mut outcome = self.machine.call(procedure, arguments);
        loop {
            outcome = match outcome {
                Outcome::Value(value) => return Ok(self.machine.runtime.hold(value)),
                Outcome::Request { name, arguments } => match self.serve(name, &arguments) {
                    Response::Reply(reply) => self.machine.resume(reply),
                    Response::Stop(error) => {
                        self.machine.abandon();
                        return Err(error);
                    }
                },
                Outcome::Aborted { reason: Abort::Failed(failure), backtrace } => {
                    return Err(self.failed(&failure, &backtrace));
                }
                Outcome::Aborted { reason: Abort::Interrupted, backtrace } => {
                    return Err(self.interrupted(&backtrace));
                }
            };
        }
    }

    /// Leaves the `dynamic-wind`s that a failed run had entered. Errors on the way are dropped, since
    /// the first is the one to report. A program that is about to end skips all this.
    fn unwind_to(&mut self, wind: &Handle, error: &Error) {
        if !self.frontend.options().embedded {
            return;
        }
        let mut abruptly = error.kind() == ErrorKind::Interrupted || is_exit(error);
        let raised = self.raised.take();
        while let Ok(target) = self.held(wind)
            && self.machine.runtime.global(self.kernel.current_wind) != target
            && let unwind_to = self.machine.runtime.global(self.kernel.unwind_to)
            && let Err(error) = self.drive(unwind_to, &[target, Value::boolean(abruptly)])
            && !(abruptly && error.kind() == ErrorKind::Runtime)
        {
            abruptly = true;
        }
        self.raised = raised;
    }
}

fn is_exit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Exit(_))
}
