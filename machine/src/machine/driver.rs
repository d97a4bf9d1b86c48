//! Carries control between the interpreter, compiled code and the host.
//!
//! Every unsafe method of the machine that takes a record relies on the same thing: that it is the
//! newest record of the running stack, and that whoever owned the frame beneath it is done with it.

use super::{Abort, Aborted, Action, Machine, Outcome, Phase, Step};
use crate::interpreter::bytecode::{Pc, register_offset};
use crate::interpreter::code::Code;
use crate::interpreter::execute::register;
use junco_gc::{Value, tag};
use junco_ir::primitives::Control;
use junco_ir::program::{FuncId, FunctionInfo, SiteId};
use junco_runtime::context::{COMPILED_ARGS, FunctionEntry};
use junco_runtime::stack::Record;
use junco_runtime::stubs::{self, Transfer};
use junco_runtime::{Failure, function_of};
use std::sync::atomic::Ordering::Relaxed;

impl Machine {
    /// Goes on from `step` until the run ends or makes a request. It is inlined into the host's loop,
    /// so that no return comes between a request and its answer: see [`stubs::enter`].
    #[inline(always)]
    pub(super) unsafe fn run(&mut self, step: Step) -> Outcome {
        // SAFETY: the caller vouches for the step. The handlers alone use the machine in `enter`.
        unsafe {
            let transfer = match step.action() {
                Action::Transfer(transfer) => transfer,
                _ => self.drive(step),
            };
            if self.outcome.is_none() {
                self.clock.switch(Phase::InCompiledCode);
                self.publish_entry(transfer.record);
                let context = self.runtime.lend();
                (*context).registers.machine = std::ptr::from_mut(self).cast();
                stubs::enter(context, transfer);
            }
        }
        self.clock.switch(Phase::InHost);
        self.outcome.take().unwrap_or_else(|| self.stopped_by_sampler())
    }

    #[cold]
    fn stopped_by_sampler(&mut self) -> Outcome {
        assert!(self.stack.take_interrupt(), "only the sampler leaves the stubs with no outcome");
        Outcome::Aborted(Box::new(Aborted { reason: Abort::Interrupted, backtrace: Vec::new() }))
    }

    #[inline(never)]
    pub(super) unsafe fn drive(&mut self, mut step: Step) -> Transfer {
        self.clock.switch(Phase::Interpreting);
        loop {
            // SAFETY: whatever makes a step vouches for its record.
            step = unsafe {
                match step.action() {
                    Action::Call { record, procedure } => self.dispatch(record, procedure),
                    Action::Return { record, value } => {
                        self.return_to(record, value, Transfer::returning)
                    }
                    Action::Interpret { frame, pc } => self.execute(frame, pc),
                    Action::Transfer(transfer) => {
                        if self.outcome.is_none() {
                            self.clock.switch(Phase::InCompiledCode);
                        }
                        return transfer;
                    }
                }
            };
        }
    }

    #[inline(always)]
    pub(super) fn stop(&mut self, outcome: Outcome) -> Step {
        // There is no earlier one to drop.
        std::mem::forget(self.outcome.replace(outcome));
        Step::transfer(Transfer::LEAVE)
    }

    /// Where the arguments of a call with this many lie.
    #[inline(always)]
    pub(crate) fn arguments(&mut self, count: usize) -> &mut [Value] {
        if count <= COMPILED_ARGS {
            // SAFETY: no compiled code runs while the machine is borrowed.
            unsafe { &mut (&mut (*self.runtime.context()).args)[..count] }
        } else {
            self.long_arguments(count)
        }
    }

    #[cold]
    fn long_arguments(&mut self, count: usize) -> &mut [Value] {
        self.long_arguments.resize(count, Value::FALSE);
        &mut self.long_arguments
    }

    pub(super) fn call_step(&mut self, record: Record, procedure: Value, args: &[Value]) -> Step {
        self.arguments(args.len()).copy_from_slice(args);
        self.set_call(args.len(), SiteId::NONE);
        Step::call(record, procedure)
    }

    /// Tells a checked entry, or [`Machine::dispatch`], about its call. The site is for an error, in
    /// case the caller has left no frame.
    #[inline(always)]
    pub(super) fn set_call(&mut self, count: usize, site: SiteId) {
        let context = self.runtime.context();
        // SAFETY: the context lives as long as the runtime.
        unsafe { ((*context).argc, (*context).call_site) = (count as u32, site.as_u32()) };
    }

    pub(super) unsafe fn dispatch(&mut self, record: Record, procedure: Value) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames; the context lives as long as
        // the runtime.
        unsafe {
            let context = self.runtime.context();
            let (count, site) = ((*context).argc as usize, SiteId::from_u32((*context).call_site));
            self.call_procedure(record, procedure, count, site)
        }
    }

    #[inline(always)]
    pub(crate) unsafe fn call_procedure(
        &mut self,
        record: Record,
        procedure: Value,
        count: usize,
        site: SiteId,
    ) -> Step {
        let clause =
            function_of(procedure).and_then(|id| self.runtime.program.clause_for(id, count));
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            let Some(id) = clause else { return self.refuse_call(record, procedure, count, site) };
            let FunctionInfo { required, has_rest, control, .. } =
                self.runtime.program.functions[id];
            if has_rest {
                if control == Some(Control::Request) {
                    return self.wait_for_host(record, count);
                }
                self.gather_rest(required as usize, count);
            }
            self.enter(record, id, procedure, site)
        }
    }

    /// Replaces the arguments after the required ones with a list of them.
    #[inline(never)]
    fn gather_rest(&mut self, required: usize, count: usize) {
        let mut rest = Value::NULL;
        for index in (required..count).rev() {
            let argument = self.arguments(count)[index];
            rest = self.runtime.cons(argument, rest);
        }
        if count.max(required + 1) > COMPILED_ARGS {
            let kept = self.arguments(count)[..required].to_vec();
            self.long_arguments = Vec::new();
            self.arguments(required + 1)[..required].copy_from_slice(&kept);
        }
        self.arguments(required + 1)[required] = rest;
    }

    /// Starts a function, whose parameters are the arguments.
    #[inline(always)]
    pub(crate) unsafe fn enter(
        &mut self,
        record: Record,
        id: FuncId,
        closure: Value,
        site: SiteId,
    ) -> Step {
        let info = &self.runtime.program.functions[id];
        let count = info.required as usize + usize::from(info.has_rest);
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            match info.control {
                Some(control) => self.control(control, record, site),
                None => self.enter_function(record, id, closure, count),
            }
        }
    }

    unsafe fn enter_function(
        &mut self,
        record: Record,
        id: FuncId,
        mut closure: Value,
        count: usize,
    ) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames. An entry's code, once set,
        // lives as long as the machine.
        unsafe {
            if self.runtime.heap.wants_collection() {
                match self.collect_in_call(record, closure, count) {
                    Ok(moved) => closure = moved,
                    Err(failure) => return self.raise(record, failure, SiteId::NONE),
                }
            }
            let entry = self.runtime.entry(id);
            if (*entry).code.is_null()
                && self.compiled_entry(id, count).is_none()
                && let Err(failure) = self.prepare(id, count)
            {
                return self.raise(record, failure, SiteId::NONE);
            }
            match self.compiled_entry(id, count) {
                Some(address) => self.call_compiled(record, address, closure),
                None => self.push_frame(record, &*(*entry).code.cast(), closure, count),
            }
        }
    }

    /// The code of the procedure's first clause, if a call needs nothing but a frame to interpret it.
    #[inline(always)]
    pub(super) unsafe fn ready_code<'a>(
        &self,
        procedure: Value,
        frame: Record,
    ) -> Option<&'a Code> {
        let offset = procedure.header().filter(|_| procedure.tag() == tag::CLOSURE)?.identity();
        // SAFETY: a closure's header holds the offset of its row from the context, and a row's code
        // lives as long as its function.
        unsafe {
            let context = self.runtime.context();
            let row = &*context.byte_add(offset as usize).cast::<FunctionEntry>();
            let code = row.code.cast::<Code>().as_ref()?;
            let is_ready = row.direct_entry == (*context).direct_stub
                && frame.address() - code.frame_bytes >= (*context).stack_limit.load(Relaxed)
                && !self.runtime.heap.wants_collection()
                && !self.clock.is_running();
            is_ready.then_some(code)
        }
    }

    /// A call from compiled code to ready code without a rest list. Until a function repays compiling,
    /// such calls may be most of a program's work, so one that simply returns skips [`Machine::drive`].
    #[inline(always)]
    pub(super) unsafe fn interpret_call(
        &mut self,
        frame: Record,
        code: &Code,
        closure: Value,
    ) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames; the frame has a register for
        // each parameter, and fits.
        unsafe {
            let (arguments, first) =
                (&raw const (*self.runtime.context()).args, register(frame, register_offset(0)));
            first.write(closure);
            for index in 0..code.exact_arity {
                // Volatile, since unrolling and vectorising so short a loop only slows it.
                first.sub(1 + index).write_volatile(*arguments.cast::<Value>().add(index));
            }
            let step = self.execute(frame, code.start);
            match step.action() {
                Action::Return { record, value } => {
                    self.return_to(record, value, Transfer::returning)
                }
                _ => step,
            }
        }
    }

    /// The direct entry of a function with this many parameters, if it has been compiled.
    #[inline(always)]
    pub(super) fn compiled_entry(&self, id: FuncId, count: usize) -> Option<usize> {
        // SAFETY: the context and its tables live as long as the runtime.
        let (address, stub) = unsafe {
            ((*self.runtime.entry(id)).direct_entry, (*self.runtime.context()).direct_stub)
        };
        (address != stub && count <= COMPILED_ARGS).then_some(address)
    }

    #[inline(always)]
    pub(super) fn call_compiled(&mut self, record: Record, address: usize, closure: Value) -> Step {
        // SAFETY: the context lives as long as the runtime.
        unsafe { (*self.runtime.context()).registers.word = closure };
        Step::transfer(Transfer::call(record, address))
    }

    #[inline(always)]
    unsafe fn push_frame(
        &mut self,
        frame: Record,
        code: &Code,
        closure: Value,
        count: usize,
    ) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames; the frame has a register for
        // each parameter, and fits.
        unsafe {
            if let Some(step) = self.check_stack(frame, code.frame_bytes, SiteId::NONE) {
                return step;
            }
            *register(frame, register_offset(0)) = closure;
            for (index, &argument) in self.arguments(count).iter().enumerate() {
                *register(frame, register_offset(1 + index)) = argument;
            }
        }
        Step::interpret(frame, code.start)
    }

    /// What to do in place of running a frame of this size, if it does not fit or is interrupted.
    #[inline(always)]
    pub(crate) unsafe fn check_stack(
        &mut self,
        frame: Record,
        bytes: usize,
        site: SiteId,
    ) -> Option<Step> {
        // SAFETY: the record is the newest of a whole chain of frames; the context lives as long as
        // the runtime.
        unsafe {
            while frame.address() - bytes < (*self.runtime.context()).stack_limit.load(Relaxed) {
                if self.stack.take_interrupt() {
                    return Some(self.abort(frame, Abort::Interrupted, site));
                }
                if let Some(step) = self.overflow(frame, site) {
                    return Some(step);
                }
            }
            None
        }
    }

    /// `to_compiled_code` is how to return if the record turns out to be compiled code's own.
    #[inline(always)]
    pub(super) unsafe fn return_to(
        &mut self,
        record: Record,
        value: Value,
        mut to_compiled_code: fn(Record) -> Transfer,
    ) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames. An interpreted frame's place
        // follows a call instruction.
        unsafe {
            if record.return_address() == stubs::barrier_return() {
                self.stack.pass_barrier(record);
                to_compiled_code = Transfer::jumping_back;
            }
            match record.return_address() {
                to if to == stubs::interpreted_return() => {
                    let frame = record.caller();
                    let pc = Pc(*frame.place() as *mut u32);
                    *register(frame, pc.operand(-1) as i32) = value;
                    Step::interpret(frame, pc)
                }
                to if to == stubs::final_return() || to == stubs::failed_return() => {
                    self.finish(record, value)
                }
                _ => {
                    (*self.runtime.context()).registers.word = value;
                    Step::transfer(to_compiled_code(record))
                }
            }
        }
    }

    #[inline]
    pub(super) unsafe fn finish(&mut self, record: Record, value: Value) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            if record.return_address() == stubs::final_return() {
                return self.stop(Outcome::Value(value));
            }
            self.abort_for_handler(record, value)
        }
    }

    #[cold]
    unsafe fn abort_for_handler(&mut self, record: Record, value: Value) -> Step {
        let failure = Failure::error("the handler of a failure returned", &[value]);
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe { self.abort(record, Abort::Failed(failure), SiteId::NONE) }
    }
}
