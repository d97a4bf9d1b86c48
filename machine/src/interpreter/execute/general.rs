//! Carries out the instructions that their quick paths give up on.

use super::{Cursor, value_count};
use crate::interpreter::bytecode::{Head, Opcode, Pc};
use crate::interpreter::profile::classify;
use crate::machine::{Machine, Step};
use junco_gc::{Header, Request, Value};
use junco_ir::function::{Block, Op};
use junco_ir::primitives::{MAX_ARGS, Prim};
use junco_ir::program::SiteId;
use junco_runtime::context::{function_at_offset, global_at_offset};
use junco_runtime::stack::Record;
use junco_runtime::{Answer, Failure, FailureKind};

impl Machine {
    #[inline(never)]
    pub(super) unsafe fn general(&mut self, frame: Record, pc: Pc) -> Step {
        use Opcode::*;
        let mut at = Cursor { frame, pc, context: self.runtime.context() };
        // SAFETY: the interpreter's rule.
        unsafe {
            let Head { opcode, .. } = *pc.head();
            let done = match opcode {
                Native => self.native(&mut at),
                General => self.operation(&mut at, 3, false),
                Car | Cdr | VectorLength | StringLength | CharToInteger => {
                    self.operation(&mut at, 1, false)
                }
                Add | Subtract | Multiply | Divide | Quotient | Remainder | Modulo | BitAnd
                | Cons | VectorRef | StringRef | BytevectorRef | F64VectorRef => {
                    self.operation(&mut at, 2, false)
                }
                AddSmall | SubtractSmall => self.operation(&mut at, 2, true),
                SetCar | SetCdr => self.statement(&mut at, 2),
                VectorSet | StringSet | BytevectorSet | F64VectorSet => self.statement(&mut at, 3),
                IfEqv | IfEqual | IfCharEq | IfNumEq | IfLess | IfGreater | IfLessEq
                | IfGreaterEq => self.test(&mut at, false),
                IfNumEqSmall | IfLessSmall | IfGreaterSmall | IfLessEqSmall | IfGreaterEqSmall => {
                    self.test(&mut at, true)
                }
                Make => self.make(Header(at.wide(2)), &mut at, 4),
                MakeRecord => self.make(at.record_header(), &mut at, 3),
                MakeFlatRecord => {
                    let (record, size) =
                        (at.make_any_record(&mut self.runtime), 3 + at.operand(3) as usize);
                    self.collect_if_wanted(&at, record).map(|record| _ = at.give(record, size))
                }
                LoadField => {
                    let float = at.load_any_field(&mut self.runtime);
                    self.collect_if_wanted(&at, float).map(|float| _ = at.give(float, 3))
                }
                StoreField => {
                    at.store_any_field(&mut self.runtime);
                    self.collect_if_wanted(&at, Value::VOID).map(|_| _ = at.advance(3))
                }
                GlobalDefine => self.define(&mut at),
                GlobalGet | GlobalSet | CheckBound => Err(self.unbound(pc)),
                CheckValues => Err(wrong_value_count(at.operand(2), value_count(at.value(1)))),
                Return => return Step::returning(frame, at.value(1)),
                Loop | CountLoop => return self.go_round(&at),
                Enter => {
                    let code = at.code_in(at.operand(1)).expect("running code has been translated");
                    return self.enter_hot_function(frame, code);
                }
                Call0 | Call1 | Call2 | Call3 | Call4 => return self.call_few(&at, Call0),
                Known0 | Known1 | Known2 | Known3 | Known4 => return self.call_few(&at, Known0),
                TailCall0 | TailCall1 | TailCall2 | TailCall3 | TailCall4 => {
                    return self.call_few(&at, TailCall0);
                }
                TailKnown0 | TailKnown1 | TailKnown2 | TailKnown3 | TailKnown4 => {
                    return self.call_few(&at, TailKnown0);
                }
                CallMany | TailCallMany => {
                    let arguments = 4..4 + at.operand(3) as usize;
                    let tail = opcode == TailCallMany;
                    return self.make_call(&at, at.value(1), at.operand(2), arguments, tail);
                }
                _ => unreachable!("the quick path of {opcode:?} never gives up"),
            };
            match done {
                Ok(()) => Step::interpret(frame, at.pc),
                Err(failure) => self.raise_at(frame, pc, failure),
            }
        }
    }

    #[inline(always)]
    unsafe fn native(&mut self, at: &mut Cursor) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let prim = Prim(at.operand(2) as u16);
            let args = [at.value(3), at.value(4), at.value(5), at.value(6), at.value(7)];
            let result = self.runtime.call_native(self.natives[usize::from(prim.0)], args);
            let result = self.settle(at, prim, args, result)?;
            at.give(result, 2 + MAX_ARGS);
        }
        Ok(())
    }

    #[inline(always)]
    unsafe fn operation(
        &mut self,
        at: &mut Cursor,
        count: usize,
        small: bool,
    ) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let result = self.intrinsic(at, 2, count, small)?;
            at.give(result, 1 + count);
        }
        Ok(())
    }

    unsafe fn statement(&mut self, at: &mut Cursor, count: usize) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule.
        unsafe { self.intrinsic(at, 1, count, false)? };
        at.advance(count);
        Ok(())
    }

    #[inline(always)]
    unsafe fn test(&mut self, at: &mut Cursor, small: bool) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let outcome = self.intrinsic(at, 3, 2, small)?;
            at.branch(outcome.is_true());
        }
        Ok(())
    }

    /// Calls the native of the intrinsic whose `count` arguments start at operand `first`.
    #[inline(always)]
    unsafe fn intrinsic(&mut self, at: &Cursor, first: usize, count: usize, small: bool) -> Answer {
        let mut args = [Value::FALSE; MAX_ARGS];
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            for (index, arg) in args.iter_mut().enumerate().take(count) {
                let is_small = small && index == 1;
                *arg = if is_small { at.small(first + index) } else { at.value(first + index) };
            }
            let intrinsic = (*at.pc.head()).intrinsic;
            let result = self.runtime.call_native(self.natives[intrinsic as usize], args);
            if self.compiler.is_some() {
                (*at.pc.head()).seen_others |= classify(intrinsic, [args[0], args[1]], result);
            }
            self.settle(at, intrinsic.into(), args, result)
        }
    }

    /// Sees to a native's failure, or to the collection that it has made due.
    #[inline(always)]
    unsafe fn settle(
        &mut self,
        at: &Cursor,
        prim: Prim,
        args: [Value; MAX_ARGS],
        mut result: Value,
    ) -> Answer {
        // SAFETY: the interpreter's rule.
        unsafe {
            if result == Value::FAILED {
                result = self.retry(at.frame, at.pc, prim, args)?;
            }
            self.collect_if_wanted(at, result)
        }
    }

    /// Runs a native that found no memory once more, after collecting everything.
    #[cold]
    unsafe fn retry(
        &mut self,
        frame: Record,
        pc: Pc,
        prim: Prim,
        mut args: [Value; MAX_ARGS],
    ) -> Answer {
        let failure = self.take_failure();
        if failure.kind() != FailureKind::Memory {
            return Err(failure);
        }
        // SAFETY: the frame's live registers and the arguments are all the values in use.
        unsafe {
            let newest = self.suspend_frame(frame, pc);
            self.collect_now(newest, &mut args[..prim.info().max_args.into()], Request::Major)?;
        }
        match self.runtime.call_native(self.natives[usize::from(prim.0)], args) {
            Value::FAILED => Err(self.take_failure()),
            result => Ok(result),
        }
    }

    fn take_failure(&mut self) -> Failure {
        self.runtime.failure.take().expect("a native that fails says why")
    }

    /// Gives the new address of the instruction's result.
    #[inline(always)]
    unsafe fn collect_if_wanted(&mut self, at: &Cursor, result: Value) -> Answer {
        if !self.runtime.heap.wants_collection() {
            return Ok(result);
        }
        let mut in_hand = [result];
        // SAFETY: the frame's live registers and the result are all the values in use.
        unsafe {
            let newest = self.suspend_frame(at.frame, at.pc);
            self.collect_as_wanted(newest, &mut in_hand)?;
        }
        Ok(in_hand[0])
    }

    unsafe fn make(
        &mut self,
        header: Header,
        at: &mut Cursor,
        count: usize,
    ) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule; the header counts the same fields as the instruction.
        unsafe {
            let address = self.runtime.heap.allocate(header.size_in_bytes());
            let object = self.collect_if_wanted(at, at.initialise(address, header, count))?;
            at.give(object, count + header.length());
        }
        Ok(())
    }

    unsafe fn define(&mut self, at: &mut Cursor) -> Result<(), Failure> {
        // SAFETY: the interpreter's rule.
        let (id, new) = unsafe { (global_at_offset(at.operand(1)), at.value(2)) };
        let old = self.runtime.global(id);
        self.runtime.set_global(id, new)?;
        let was_constant = !self.runtime.program.may_change(id);
        self.runtime.program.note_definition(id, self.stack.has_been_captured());
        if let Some(compiler) = &mut self.compiler
            && old != Value::UNBOUND
            && old != new
            && was_constant
        {
            compiler.global_redefined(&mut self.runtime, id);
        }
        at.advance(2);
        Ok(())
    }

    #[cold]
    fn unbound(&mut self, pc: Pc) -> Failure {
        let code = self.codes.containing(pc.skip(1));
        let (message, name) = match code.inst(code.point_at(pc.skip(1))).op {
            Op::CheckBound(name) => {
                ("variable used before its definition:", self.runtime.literal(name))
            }
            Op::GlobalGet(id) | Op::GlobalSet(id) => {
                let name = self.runtime.program.global(id).map(|global| global.name.clone());
                ("unbound variable:", self.runtime.symbol(name.as_deref().unwrap_or("?")))
            }
            op => unreachable!("{op:?} reads no variable"),
        };
        Failure::new(FailureKind::Unbound, message, &[name])
    }

    /// A jump back has found an interrupt waiting, or its loop hot.
    unsafe fn go_round(&mut self, at: &Cursor) -> Step {
        // SAFETY: the interpreter's rule.
        unsafe {
            if at.fits(at.frame, 0).is_none()
                && let Some(step) = self.check_stack(at.frame, 0, self.site_at(at.pc.skip(1)))
            {
                return step;
            }
            if (*at.pc.head()).opcode == Opcode::Loop {
                return Step::interpret(at.frame, at.pc.target(1));
            }
            let code = self.codes.containing(at.pc.skip(1)).clone();
            self.enter_hot_loop(at.frame, &code, Block::from_u32(at.operand(2)))
        }
    }

    /// `family` is the instruction that makes the same kind of call with no arguments.
    #[inline(always)]
    unsafe fn call_few(&mut self, at: &Cursor, family: Opcode) -> Step {
        let tail = matches!(family, Opcode::TailCall0 | Opcode::TailKnown0);
        // SAFETY: the interpreter's rule.
        unsafe {
            let count = (*at.pc.head()).opcode as usize - family as usize;
            let (closure, known) = match family {
                Opcode::Known0 | Opcode::TailKnown0 => (at.known_closure(1), at.operand(1)),
                _ => (at.value(1), 0),
            };
            self.make_call(at, closure, known, 2..2 + count, tail)
        }
    }

    /// `known` is the callee's slot, or zero.
    unsafe fn make_call(
        &mut self,
        at: &Cursor,
        closure: Value,
        known: u32,
        operands: std::ops::Range<usize>,
        tail: bool,
    ) -> Step {
        let (count, after) = (operands.len(), operands.end);
        // SAFETY: the interpreter's rule; once the arguments are copied the record may be written.
        unsafe {
            for (argument, operand) in self.arguments(count).iter_mut().zip(operands) {
                *argument = at.value(operand);
            }
            let record = at.callee_record(tail, after);
            let site = if tail { SiteId::from_u32(at.operand(after)) } else { SiteId::NONE };
            if !tail {
                at.wait_for(record, after);
            }
            match known {
                0 => self.call_procedure(record, closure, count, site),
                slot => self.enter(record, function_at_offset(slot), closure, site),
            }
        }
    }
}

#[cold]
fn wrong_value_count(expected: u32, given: usize) -> Failure {
    let noun = if expected == 1 { "value" } else { "values" };
    Failure::new(FailureKind::Arity, format!("expected {expected} {noun}, given {given}"), &[])
}
