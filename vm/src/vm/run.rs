//! Runs Scheme code to its end.

use super::requests::Response;
use crate::{Error, ErrorKind, Result, Value, Vm};
use junco_gc::Value as Raw;
use junco_machine::{Abort, Aborted, Outcome};
use junco_runtime::{Answer, Failure};
use junco_syntax::core::{ExprKind, Form, GlobalId};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// How many runs may wait on Rust functions that have called back into Scheme.
const MAX_NESTED_RUNS: usize = 2_000;
const STACK_MARGIN: usize = 256 << 10;
const STACK_SEGMENT: usize = 4 << 20;

impl Vm {
    /// The procedure that runs the forms. It must be called before any later unit's. This may collect.
    pub(super) fn load_unit(&mut self, forms: Vec<Form>) -> Answer {
        self.keep_forms(&forms);
        let program = &self.machine.runtime.program;
        let is_new = |&id: &GlobalId| {
            self.frontend.host().global(id).builtin && program.global(id).is_none()
        };
        let builtins: FxHashSet<_> =
            forms.iter().flat_map(Form::mentioned_globals).filter(is_new).collect();
        if !builtins.is_empty() || !self.has_kernel() {
            // The machine is about to run, and would free the objects of forms that it has not seen.
            for expr in forms.iter().flat_map(|form| form.exprs.values()) {
                if let ExprKind::Literal(literal) = &expr.kind {
                    self.machine.runtime.program.pin_objects(literal);
                }
            }
        }
        self.initialise_builtins(Vec::from_iter(builtins))
            .map_err(|error| Failure::error(error.message(), &[]))?;
        self.load_forms(forms)
    }

    /// The procedure lies outside the heap, and so never moves.
    pub(super) fn load_forms(&mut self, forms: Vec<Form>) -> Answer {
        let runtime = &mut self.machine.runtime;
        runtime.program.is_whole = self.frontend.is_whole_program();
        let unit = runtime.program.load(forms, &mut self.frontend);
        runtime.sync()?;
        Ok(runtime.procedure(unit))
    }

    pub(crate) fn run_unit(&mut self, forms: Vec<Form>) -> Result<Value> {
        let unit = self.load_unit(forms).map_err(|failure| self.failed(&failure, &[]))?;
        self.run(unit, &[])
    }

    /// Calls a procedure with no handlers installed. However it ends, the dynamic state is as it was.
    #[inline]
    pub(crate) fn run(&mut self, procedure: Raw, arguments: &[Raw]) -> Result<Value> {
        if self.budget.is_spent() {
            return Err(self.interrupted(&[]));
        }
        if self.machine.waiting() > 0 {
            return self.run_nested(procedure, arguments);
        }
        let result = self.drive_and_unwind(procedure, arguments);
        if self.machine.runtime.global(self.kernel.handlers) != Raw::NULL {
            self.set_kernel_variable(self.kernel.handlers, Raw::NULL)?;
        }
        match self.machine.runtime.flush_output() {
            Ok(()) => result,
            Err(failure) => self.after_failed_flush(result, failure),
        }
    }

    #[cold]
    fn after_failed_flush(&self, result: Result<Value>, failure: Failure) -> Result<Value> {
        match result {
            Err(error) if !is_exit(&error) => Err(error),
            _ => Err(self.failed(&failure, &[])),
        }
    }

    /// For a call from a Rust function that Scheme has called.
    fn run_nested(&mut self, procedure: Raw, arguments: &[Raw]) -> Result<Value> {
        if self.machine.waiting() >= MAX_NESTED_RUNS {
            let limit = format!("Rust and Scheme may call each other {MAX_NESTED_RUNS} deep");
            return Err(Error::new(format!("stack overflow: {limit}")));
        }
        let state = [self.kernel.current_wind, self.kernel.handlers];
        let saved = state.map(|id| self.hold(self.machine.runtime.global(id)));
        let arguments = self.machine.runtime.list(arguments);
        let call_apart = self.machine.runtime.global(self.kernel.call_apart);
        let result = self.drive_and_unwind(call_apart, &[procedure, arguments]);
        for (id, value) in state.into_iter().zip(&saved) {
            self.set_kernel_variable(id, self.raw(value)?)?;
        }
        result
    }

    fn set_kernel_variable(&mut self, id: GlobalId, value: Raw) -> Result<()> {
        self.machine.runtime.set_global(id, value).map_err(|failure| self.failed(&failure, &[]))
    }

    #[inline(always)]
    fn drive_and_unwind(&mut self, procedure: Raw, arguments: &[Raw]) -> Result<Value> {
        stacker::maybe_grow(STACK_MARGIN, STACK_SEGMENT, || {
            self.drive(procedure, arguments).inspect_err(|error| self.unwind(error))
        })
    }

    /// Answers the run's requests until it is over.
    pub(super) fn drive(&mut self, procedure: Raw, arguments: &[Raw]) -> Result<Value> {
        let mut outcome = self.machine.call(procedure, arguments);
        loop {
            outcome = match outcome {
                Outcome::Value(value) => return Ok(self.hold(value)),
                Outcome::Request => match self.requested_function().map(|it| self.call_host(it)) {
                    Some(Ok(value)) => self.machine.resume_with(value),
                    Some(Err(response)) => self.respond(*response)?,
                    None => self.serve_and_respond()?,
                },
                Outcome::Aborted(aborted) => return Err(self.aborted(&aborted)),
            };
        }
    }

    #[inline(never)]
    fn serve_and_respond(&mut self) -> Result<Outcome> {
        let request = SmallVec::<[Raw; 4]>::from_slice(self.machine.request());
        let response = self.serve(request[0], &request[1..]);
        self.respond(response)
    }

    #[inline(never)]
    fn respond(&mut self, response: Response) -> Result<Outcome> {
        match response {
            Response::Reply(reply) => Ok(self.machine.resume(reply)),
            Response::Stop(error) => {
                self.machine.abandon();
                Err(error)
            }
        }
    }

    #[cold]
    fn aborted(&mut self, Aborted { reason, backtrace }: &Aborted) -> Error {
        let frames = std::mem::take(&mut self.machine.inspection.last_frames);
        self.keep_failed_frames(frames);
        match reason {
            Abort::Failed(failure) => self.failed(failure, backtrace),
            Abort::Interrupted => self.interrupted(backtrace),
        }
    }

    /// After a failed run, restores the parameters and the handlers, and calls none of its code.
    pub(super) fn reset_dynamic_state(&mut self) {
        _ = self.drive(self.machine.runtime.global(self.kernel.unwind), &[Raw::TRUE]);
        _ = self.set_kernel_variable(self.kernel.handlers, Raw::NULL);
    }

    /// Leaves the `dynamic-wind`s that a failed run had entered, unless the process is about to end.
    /// After a second error, which is dropped, only parameters are restored.
    #[cold]
    fn unwind(&mut self, error: &Error) {
        if !self.frontend.options().embedded && self.machine.waiting() == 0 {
            return;
        }
        let raised = self.raised.take();
        let mut abruptly = error.kind() == ErrorKind::Interrupted || is_exit(error);
        while let Err(error) =
            self.drive(self.machine.runtime.global(self.kernel.unwind), &[Raw::boolean(abruptly)])
        {
            if std::mem::replace(&mut abruptly, true) && error.kind() != ErrorKind::Interrupted {
                break;
            }
        }
        self.raised = raised;
    }
}

fn is_exit(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Exit(_))
}
