//! Gives functions their code, hands hot ones to the compiler, and takes over at side exits.

use super::{Machine, Phase, Step};
use crate::interpreter::bytecode::{Pc, register_offset};
use crate::interpreter::code::Code;
use crate::interpreter::execute::register;
use crate::interpreter::translate::translate;
use junco_gc::Value;
use junco_ir::function::{Block, Function, Point};
use junco_ir::program::{FuncId, SiteId};
use junco_runtime::stack::Record;
use junco_runtime::tier::{Compiler, Profiles, ResumedFrame, Resumption, Then};
use junco_runtime::{Failure, FailureKind, Runtime, stubs};
use std::rc::Rc;

impl Machine {
    fn ask<T>(
        &mut self,
        question: impl FnOnce(&mut dyn Compiler, &mut Runtime, &dyn Profiles) -> T,
    ) -> T {
        self.timed(Phase::Compiling, |machine| {
            let compiler =
                machine.compiler.as_deref_mut().expect("only a compiler asks for counts");
            question(compiler, &mut machine.runtime, &machine.codes)
        })
    }

    fn offer(&mut self, id: FuncId) -> u32 {
        self.ask(|compiler, runtime, seen| compiler.hot_function(runtime, seen, id))
    }

    /// Makes a function of `count` parameters ready for its first call, in either engine.
    #[cold]
    pub(super) fn prepare(&mut self, id: FuncId, count: usize) -> Result<(), Failure> {
        if self.compiler.as_ref().is_none_or(|compiler| compiler.threshold() > 0) {
            return self.code(id).map(drop);
        }
        let countdown = self.offer(id);
        if self.compiled_entry(id, count).is_none() {
            self.code(id)?.set_countdown(countdown);
        }
        Ok(())
    }

    fn code(&mut self, id: FuncId) -> Result<Rc<Code>, Failure> {
        if let Some(code) = self.codes.of(id) {
            return Ok(code.clone());
        }
        self.timed(Phase::Translating, |machine| {
            let baseline = machine.runtime.baseline(id)?;
            let threshold = machine.compiler.as_ref().map(|compiler| compiler.threshold());
            let code = Rc::new(translate(&machine.runtime, id, baseline, threshold));
            // SAFETY: the table holds this row, and `codes` keeps the code for as long.
            unsafe { (*machine.runtime.entry(id)).code = Rc::as_ptr(&code).cast_mut().cast() };
            machine.codes.add(code.clone());
            machine.clock.statistics.functions_interpreted += 1;
            Ok(code)
        })
    }

    /// The frame has only its parameters, and its function is hot or compiled already.
    pub(crate) unsafe fn enter_hot_function(&mut self, frame: Record, code: &Code) -> Step {
        let id = code.id;
        let count = code.baseline.function.blocks[Function::ENTRY].params.len() - 1;
        if self.compiled_entry(id, count).is_none() {
            code.set_countdown(self.offer(id));
        }
        let Some(address) = self.compiled_entry(id, count) else {
            return Step::interpret(frame, code.block_start(Function::ENTRY));
        };
        // SAFETY: the call has just written these registers.
        let parameter = |index| unsafe { *register(frame, register_offset(index)) };
        for (index, argument) in self.arguments(count).iter_mut().enumerate() {
            *argument = parameter(1 + index);
        }
        self.call_compiled(frame, address, parameter(0))
    }

    /// The frame is at the start of `head`, which is hot.
    pub(crate) unsafe fn enter_hot_loop(
        &mut self,
        frame: Record,
        code: &Code,
        head: Block,
    ) -> Step {
        match self.ask(|compiler, runtime, seen| compiler.hot_loop(runtime, seen, code.id, head)) {
            Ok(address) => {
                code.note_handover(head);
                let live = code.baseline.liveness.live_in(head);
                let params = &code.baseline.function.blocks[head].params;
                let arguments = self.arguments(live.len() + params.len());
                for (argument, &value) in arguments.iter_mut().zip(live.iter().chain(params)) {
                    // SAFETY: each of these values is live, and so in its register.
                    *argument = unsafe { *register(frame, code.layout.registers[value]) };
                }
                self.call_compiled(frame, address, Value::FALSE)
            }
            Err(countdown) => {
                code.set_loop_countdown(head, countdown);
                Step::interpret(frame, code.block_start(head))
            }
        }
    }

    /// Builds interpreted frames in place of the compiled one that `record` belonged to.
    pub(super) unsafe fn side_exit(&mut self, record: Record, exit: usize) -> Step {
        self.clock.statistics.side_exits += 1;
        let Resumption { frames, then } =
            self.ask(|compiler, runtime, seen| compiler.side_exit(runtime, seen, exit));
        if let Then::Abandon(site) = then {
            let failure = self.runtime.failure.take().expect("the compiler says why");
            // SAFETY: the compiled frame is gone, and `record` still links to its caller's.
            return unsafe { self.raise(record, failure, site) };
        }
        let (innermost, callers) = frames.split_last().expect("an exit has a frame");
        let mut frame = record;
        // SAFETY: the record is the newest of a whole chain of frames. Each waiting frame is left
        // as its call instruction leaves it.
        unsafe {
            for caller in callers {
                let code = match self.rebuild(frame, caller) {
                    Ok(code) => code,
                    Err(step) => return step,
                };
                let place: Pc =
                    code.before(Point { index: caller.point.index + 1, ..caller.point });
                *frame.place() = place.0 as usize;
                let callee = frame.beneath(place.operand(-2) as usize);
                callee.write(frame, stubs::interpreted_return());
                frame = callee;
            }
            match self.rebuild(frame, innermost) {
                Ok(code) => self.go_on(frame, &code, innermost.point, then),
                Err(step) => step,
            }
        }
    }

    /// Fills the frame's registers. That also sees to a full stack and to an interrupt.
    unsafe fn rebuild(&mut self, frame: Record, resumed: &ResumedFrame) -> Result<Rc<Code>, Step> {
        // SAFETY: the record is the newest of a whole chain of frames; the registers lie in a frame
        // that has been found to fit.
        unsafe {
            let code = self.code(resumed.function);
            let code = code.map_err(|failure| self.raise(frame, failure, SiteId::NONE))?;
            if let Some(step) = self.check_stack(frame, code.frame_bytes, SiteId::NONE) {
                self.runtime.failure = None;
                return Err(step);
            }
            super::variables::forget_variables(frame, &code);
            for &(value, word) in &resumed.values {
                *register(frame, code.layout.registers[value]) = word;
            }
            code.note_reached(resumed.point.block);
            Ok(code)
        }
    }

    /// Always runs at least one instruction before compiled code can take over again, but for a
    /// loop that the compiler asks to enter.
    unsafe fn go_on(&mut self, frame: Record, code: &Code, point: Point, then: Then) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            match (then, self.runtime.failure.take()) {
                (Then::EnterLoop, _) => self.enter_hot_loop(frame, code, point.block),
                // A primitive that found no memory has changed nothing, and runs again.
                (Then::Fail, Some(failure)) if failure.kind() != FailureKind::Memory => {
                    self.inspect_failure(frame, code, point);
                    self.raise(frame, failure, code.inst(point).site)
                }
                _ if point.index == 0 => Step::interpret(frame, code.block_start(point.block)),
                _ => Step::interpret(frame, code.before(point)),
            }
        }
    }
}
