//! The interpreter's loop.
//!
//! Each instruction has a quick path for its common case, which changes nothing if it gives up. The
//! general path then carries the instruction out from the start.
//!
//! All the unsafe code here relies on what translation guarantees: that `pc` is at an instruction with
//! the operands that its opcode lists, and that each register that it reads holds a value.

mod calls;
mod cursor;
mod data;
mod general;
mod numbers;
mod records;

use crate::interpreter::bytecode::{Opcode, Pc};
use crate::machine::{Action, Machine, Step};
use cursor::Cursor;
use junco_gc::{Header, Kind, Value, tag};
use junco_runtime::stack::Record;
use numbers::{InRegister, Small};
use std::sync::atomic::Ordering::Relaxed;

/// The address of a register.
#[inline(always)]
pub fn register(frame: Record, offset: i32) -> *mut Value {
    frame.0.wrapping_byte_offset(offset as isize).cast()
}

impl Machine {
    /// Interprets until something else must take over.
    #[inline(always)]
    pub(crate) unsafe fn execute(&mut self, frame: Record, pc: Pc) -> Step {
        // SAFETY: the module's rule.
        unsafe {
            match self.recorder {
                None => self.interpret::<false>(frame, pc),
                Some(_) => self.interpret::<true>(frame, pc),
            }
        }
    }

    /// Under the profiler, a second copy of the loop says where it is before each instruction.
    #[inline(never)]
    unsafe fn interpret<const IS_PROFILED: bool>(&mut self, frame: Record, pc: Pc) -> Step {
        let mut at = Cursor { frame, pc, context: self.runtime.context() };
        // SAFETY: the context lives as long as the runtime.
        let probe = unsafe { &(*at.context).probe };
        loop {
            if IS_PROFILED {
                probe.frame.store(at.frame.address(), Relaxed);
                probe.place.store(at.pc.0 as usize, Relaxed);
            }
            // SAFETY: the module's rule.
            unsafe {
                if self.quick(&mut at).is_none() {
                    std::hint::cold_path();
                    if IS_PROFILED {
                        probe.place.store(at.pc.0 as usize + 1, Relaxed);
                    }
                    if !IS_PROFILED && (*at.pc.head()).opcode == Opcode::Return {
                        return Step::returning(at.frame, at.value(1));
                    }
                    let step = self.general(at.frame, at.pc);
                    if IS_PROFILED {
                        self.charge_instruction(at.frame);
                    }
                    let Action::Interpret { frame, pc } = step.action() else { return step };
                    (at.frame, at.pc) = (frame, pc);
                }
            }
        }
    }

    #[inline(always)]
    unsafe fn quick(&mut self, at: &mut Cursor) -> Option<()> {
        // SAFETY: the module's rule.
        unsafe {
            match (*at.pc.head()).opcode {
                Opcode::Move => at.give(at.value(2), 2),
                Opcode::Small => at.give(at.small(2), 2),
                Opcode::Word => at.give(Value(at.wide(2)), 3),
                Opcode::Literal => at.give(*at.slot(2), 2),
                Opcode::Procedure => at.give(at.known_closure(2), 2),
                Opcode::TrueAndSkip => at.give(Value::TRUE, 4),
                Opcode::GlobalGet => at.give(bound(*at.slot(2))?, 2),
                Opcode::GlobalSet => {
                    bound(*at.slot(1))?;
                    *at.slot(1) = at.value(2);
                    at.advance(2)
                }
                Opcode::GlobalDefine => None,
                Opcode::Load => at.give(*at.field(2, 3), 3),
                Opcode::Store => {
                    self.runtime.heap.store(at.field(1, 2), at.value(3));
                    at.advance(3)
                }
                Opcode::Make => at.make(Header(at.wide(2)), 4),
                Opcode::MakeRecord => at.make(at.record_header(), 3),
                Opcode::MakeFlatRecord => at.make_unless_flat(),
                Opcode::LoadField => at.load_field(),
                Opcode::StoreField => at.store_field(&mut self.runtime.heap),
                Opcode::CheckBound => bound(at.value(1)).and_then(|_| at.advance(1)),
                Opcode::CheckValues => {
                    (value_count(at.value(1)) == at.operand(2) as usize).then_some(())?;
                    at.advance(2)
                }
                Opcode::Native | Opcode::General => None,

                Opcode::Add => at.arithmetic::<InRegister>(i64::checked_add, |a, b| a + b),
                Opcode::AddSmall => at.arithmetic::<Small>(i64::checked_add, |a, b| a + b),
                Opcode::Subtract => at.arithmetic::<InRegister>(i64::checked_sub, |a, b| a - b),
                Opcode::SubtractSmall => at.arithmetic::<Small>(i64::checked_sub, |a, b| a - b),
                Opcode::Multiply => at.arithmetic::<InRegister>(numbers::multiply, |a, b| a * b),
                Opcode::Divide => at.arithmetic::<InRegister>(|_, _| None, |a, b| a / b),
                Opcode::Quotient => at.division(|a, b| (a / b) << Value::FIXNUM_SHIFT),
                Opcode::Remainder => at.division(|a, b| a % b),
                Opcode::Modulo => at.division(i64::rem_euclid),
                Opcode::BitAnd => at.fixnums(|a, b| Some(a & b)),
                Opcode::Cons => at.cons(),
                Opcode::Car => at.give(at.value(2).as_pair()?.0, 2),
                Opcode::Cdr => at.give(at.value(2).as_pair()?.1, 2),
                Opcode::SetCar => at.set_in_pair(&mut self.runtime.heap, 0),
                Opcode::SetCdr => at.set_in_pair(&mut self.runtime.heap, 1),
                Opcode::VectorLength => at.length(Kind::Vector),
                Opcode::VectorRef => at.give(*at.element(Kind::Vector, 2)?, 3),
                Opcode::VectorSet => {
                    self.runtime.heap.store(at.element(Kind::Vector, 1)?, at.value(3));
                    at.note_stored(at.value(3));
                    at.advance(3)
                }
                Opcode::StringLength => at.length(Kind::Latin1String),
                Opcode::StringRef => {
                    let byte: u8 = *at.element(Kind::Latin1String, 2)?;
                    at.give(Value::char(byte.into()), 3)
                }
                Opcode::StringSet => at.set_raw(
                    Kind::Latin1String,
                    u8::try_from(data::code_point(at.value(3))?).ok()?,
                ),
                Opcode::BytevectorRef => {
                    let byte: u8 = *at.element(Kind::Bytevector, 2)?;
                    at.give(Value::fixnum(byte.into()), 3)
                }
                Opcode::BytevectorSet => {
                    at.set_raw(Kind::Bytevector, u8::try_from(at.value(3).as_fixnum()?).ok()?)
                }
                Opcode::F64VectorRef => {
                    at.give(Value::immediate_float(*at.element(Kind::F64Vector, 2)?)?, 3)
                }
                Opcode::F64VectorSet => {
                    at.set_raw(Kind::F64Vector, at.value(3).as_immediate_float()?)
                }
                Opcode::CharToInteger => at.give(Value::fixnum(data::code_point(at.value(2))?), 2),

                Opcode::IfSameSmall => at.branch(at.value(3) == at.small(4)),
                Opcode::IfSameLiteral => at.branch(at.value(3) == *at.slot(4)),
                Opcode::IfTag => at.branch(at.value(3).tag() == at.operand(4).into()),
                Opcode::IfKind => at.branch(
                    data::object_header(at.value(3))
                        .is_some_and(|h| h.0 as u8 == at.operand(4) as u8),
                ),
                Opcode::IfRecord => at.if_record((at.value(4).0 >> Value::FIXNUM_SHIFT) as u32),
                Opcode::IfRecordSmall => at.if_record(at.operand(4)),
                Opcode::IfEqv => at.if_equivalent(|value| value.tag() == tag::OBJECT),
                Opcode::IfEqual => at.if_equivalent(Value::is_pointer),
                Opcode::IfCharEq => {
                    at.branch(data::code_point(at.value(3))? == data::code_point(at.value(4))?)
                }
                Opcode::IfNumEq => at.compare::<InRegister>(i64::eq, f64::eq),
                Opcode::IfNumEqSmall => at.compare::<Small>(i64::eq, f64::eq),
                Opcode::IfLess => at.compare::<InRegister>(i64::lt, f64::lt),
                Opcode::IfLessSmall => at.compare::<Small>(i64::lt, f64::lt),
                Opcode::IfGreater => at.compare::<InRegister>(i64::gt, f64::gt),
                Opcode::IfGreaterSmall => at.compare::<Small>(i64::gt, f64::gt),
                Opcode::IfLessEq => at.compare::<InRegister>(i64::le, f64::le),
                Opcode::IfLessEqSmall => at.compare::<Small>(i64::le, f64::le),
                Opcode::IfGreaterEq => at.compare::<InRegister>(i64::ge, f64::ge),
                Opcode::IfGreaterEqSmall => at.compare::<Small>(i64::ge, f64::ge),

                Opcode::Jump => at.jump(1),
                Opcode::Loop => at.fits(at.frame, 0).and_then(|()| at.jump(1)),
                Opcode::Return => at.return_value(),
                Opcode::Call0 => at.call::<0, false, false>(),
                Opcode::Call1 => at.call::<1, false, false>(),
                Opcode::Call2 => at.call::<2, false, false>(),
                Opcode::Call3 => at.call::<3, false, false>(),
                Opcode::Call4 => at.call::<4, false, false>(),
                Opcode::Known0 => at.call::<0, true, false>(),
                Opcode::Known1 => at.call::<1, true, false>(),
                Opcode::Known2 => at.call::<2, true, false>(),
                Opcode::Known3 => at.call::<3, true, false>(),
                Opcode::Known4 => at.call::<4, true, false>(),
                Opcode::TailCall0 => at.call::<0, false, true>(),
                Opcode::TailCall1 => at.call::<1, false, true>(),
                Opcode::TailCall2 => at.call::<2, false, true>(),
                Opcode::TailCall3 => at.call::<3, false, true>(),
                Opcode::TailCall4 => at.call::<4, false, true>(),
                Opcode::TailKnown0 => at.call::<0, true, true>(),
                Opcode::TailKnown1 => at.call::<1, true, true>(),
                Opcode::TailKnown2 => at.call::<2, true, true>(),
                Opcode::TailKnown3 => at.call::<3, true, true>(),
                Opcode::TailKnown4 => at.call::<4, true, true>(),
                Opcode::CallMany => at.call_many::<false>(),
                Opcode::TailCallMany => at.call_many::<true>(),

                Opcode::Enter => at.count_call(),
                Opcode::Count => at.count_block(1),
                Opcode::CountHead => at.count_block(2),
                Opcode::CountLoop => at.count_round(),
                Opcode::NoteCallee => at.note_callee(),
            }
        }
    }
}

#[inline(always)]
fn bound(value: Value) -> Option<Value> {
    (value != Value::UNBOUND).then_some(value)
}

/// How many values a result stands for.
#[inline(always)]
fn value_count(result: Value) -> usize {
    data::header_of(result, Kind::Values).map_or(1, data::length)
}
