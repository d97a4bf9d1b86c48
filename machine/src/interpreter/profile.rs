//! The counts and notes that running code keeps among its own instructions.

use crate::interpreter::bytecode::Opcode;
use crate::interpreter::code::{Code, Codes};
use cranelift_entity::EntityRef;
use junco_gc::{Kind, Value};
use junco_ir::function::{Block, Op};
use junco_ir::primitives::Intrinsic;
use junco_ir::profile::{Callees, Profile, Seen};
use junco_ir::program::FuncId;
use junco_runtime::context::function_at_offset;
use junco_runtime::numbers::Int;
use junco_runtime::tier::Profiles;
use std::cell::Cell;

/// The runs of one loop that compiled code has finished. The interpreter counts only their first
/// round, so without this a long loop would come to look like a short one.
pub struct Handovers {
    count: u32,
    /// The length of a run, from before there were any.
    usual_rounds: u32,
}

impl Profiles for Codes {
    fn profile(&self, id: FuncId) -> Option<Profile> {
        self.of(id).map(|code| code.profile())
    }

    fn forget_mixed_arithmetic(&self, id: FuncId) -> bool {
        let Some(code) = self.of(id) else { return false };
        let mut found = false;
        for &(_, position) in &code.layout.notes {
            // SAFETY: a note's position is that of an instruction, which is kept in cells and is not
            // running, since the machine is asking the compiler.
            let head = unsafe { &mut *code.at(position).head() };
            if head.opcode != Opcode::NoteCallee && head.seen().is_mixed() {
                (head.seen_fixnums, head.seen_others) = (0, 0);
                found = true;
            }
        }
        found
    }
}

/// These are only for code that was translated with a compiler present.
impl Code {
    pub fn set_countdown(&self, countdown: u32) {
        self.words[2].set(countdown);
    }

    pub fn set_loop_countdown(&self, head: Block, countdown: u32) {
        self.counter(head, 2).set(countdown);
    }

    /// For a block that is entered in its middle.
    pub fn note_reached(&self, block: Block) {
        self.counter(block, 1).update(|count| count.max(1));
    }

    pub fn note_handover(&self, head: Block) {
        let first = || Handovers { count: 0, usual_rounds: self.rounds_per_run(head) };
        let mut all = self.handovers.borrow_mut();
        let handovers = all.entry(head).or_insert_with(first);
        handovers.count = handovers.count.saturating_add(1);
    }

    fn rounds_per_run(&self, head: Block) -> u32 {
        let function = &self.baseline.function;
        let enters =
            |&block: &Block| function.insts[function.terminator(block)].op == Op::Jump(head);
        // Only a jump back comes from a later block.
        let entrances = function.blocks.keys().take(head.index()).filter(enters);
        let runs = entrances.map(|block| self.counter(block, 1).get()).fold(0, u32::saturating_add);
        self.counter(head, 1).get() / runs.max(1)
    }

    fn counter(&self, block: Block, operand: usize) -> &Cell<u32> {
        &self.words[self.layout.blocks[block.index()].position as usize + operand]
    }

    /// The callees that the instruction at `position` has noted, if it is one that does.
    fn callees_at(&self, position: u32) -> impl Iterator<Item = FuncId> {
        // SAFETY: a note's position is that of an instruction.
        let notes_callees = unsafe { *self.at(position).head() }.opcode == Opcode::NoteCallee;
        let slots =
            self.words[position as usize + 2..].iter().take(if notes_callees { 2 } else { 0 });
        slots.map(Cell::get).filter(|&slot| slot != 0).map(function_at_offset)
    }

    /// Every function that the profile may name.
    pub fn noted_callees(&self) -> impl Iterator<Item = FuncId> {
        self.layout.notes.iter().flat_map(|&(_, position)| self.callees_at(position))
    }

    fn profile(&self) -> Profile {
        let function = &self.baseline.function;
        let mut profile = Profile::default();
        for block in function.blocks.keys() {
            profile.counts[block] = self.counter(block, 1).get();
        }
        for (&head, &Handovers { count, usual_rounds }) in self.handovers.borrow().iter() {
            profile.uncounted_rounds.push((head, count as f32 * usual_rounds as f32));
        }
        for &(value, position) in &self.layout.notes {
            // SAFETY: a note's position is that of an instruction.
            let head = unsafe { *self.at(position).head() };
            if head.opcode == Opcode::NoteCallee {
                let mut noted = self.callees_at(position);
                profile.callees[value] = match (noted.next(), noted.next()) {
                    _ if head.seen_others != 0 => Callees::Many,
                    (Some(first), Some(second)) => Callees::Two(first, second),
                    (only, _) => only.map_or(Callees::None, Callees::One),
                };
                continue;
            }
            let args = &function.insts[value].args;
            let is_swapped =
                head.opcode == Opcode::AddSmall && function.as_constant(args[1]).is_none();
            profile.seen[value] = match head.seen() {
                Seen(seen) if is_swapped && seen & Seen::FLOAT_FIXNUM != 0 => {
                    Seen(seen & !Seen::FLOAT_FIXNUM | Seen::FIXNUM_FLOAT)
                }
                seen => seen,
            };
        }
        profile
    }
}

/// What to note of an intrinsic whose native has just given `result`.
pub fn classify(intrinsic: Intrinsic, [a, b]: [Value; 2], result: Value) -> u8 {
    use Intrinsic::*;
    let other_if = |unusual: bool| if unusual { Seen::OTHER } else { 0 };
    let is_large_number = matches!(a.kind(), Some(Kind::Bignum | Kind::Ratio | Kind::Complex));
    match intrinsic {
        _ if result == Value::FAILED => Seen::OTHER,
        NumEq | Less | Greater | LessEq | GreaterEq | Add | Subtract | Multiply | Divide | Min
        | Max | BitAnd | BitOr | BitXor => numbers(a, b, result),
        Quotient | Remainder | Modulo => {
            let has_negative = [a, b].iter().any(|n| n.as_fixnum().is_some_and(|n| n < 0));
            numbers(a, b, result) | if has_negative { Seen::NEGATIVE } else { 0 }
        }
        Shift => shift(a, b, result),
        Expt if Int::try_of(result).is_none() => Seen::OTHER,
        Expt if a == Value::fixnum(2) => shift(Value::fixnum(1), b, result),
        Expt => numbers(a, a, result),
        Inexact if a.as_fixnum().is_some() => Seen::FIXNUM,
        IsZero | IsPositive | IsNegative | IsEven | IsOdd | Negate | Abs | Sqrt | Floor
        | Ceiling | Truncate | Round | Exact | Inexact | Sin | Cos | Exp | BitCount
        | IntegerLength => numbers(a, a, result),
        IsNumber | IsReal | IsExactInteger => other_if(is_large_number),
        IsInteger => other_if(is_large_number || a.as_float().is_some()),
        StringLength | StringRef | StringSet => other_if(a.kind() != Some(Kind::Latin1String)),
        Eqv | Equal => Seen::OTHER,
        _ => 0,
    }
}

fn shift(value: Value, places: Value, result: Value) -> u8 {
    let Some(places) = places.as_fixnum() else { return Seen::OTHER };
    let seen = numbers(value, value, result);
    if seen == Seen::FIXNUM && (-60..60).contains(&places) {
        return seen;
    }
    Seen::BIGNUM | seen & Seen::LONG | if places < 0 { Seen::NEGATIVE } else { 0 }
}

fn numbers(a: Value, b: Value, result: Value) -> u8 {
    let kind = |value: Value| match value {
        _ if value.as_fixnum().is_some() => Seen::FIXNUM,
        _ if value.as_float().is_some() => Seen::FLOAT,
        _ => Seen::OTHER,
    };
    let is_boolean = result == Value::TRUE || result == Value::FALSE;
    if let Some((x, y)) = Int::try_of(a).zip(Int::try_of(b))
        && [a, b, result].iter().any(|value| value.kind() == Some(Kind::Bignum))
    {
        let flag_if = |flag, holds: bool| if holds { flag } else { 0 };
        return Seen::BIGNUM
            | flag_if(Seen::NEGATIVE, x.negative || y.negative)
            | flag_if(Seen::LONG, x.length.max(y.length) > 1);
    }
    match (kind(a), kind(b), if is_boolean { Seen::FIXNUM } else { kind(result) }) {
        (_, _, Seen::OTHER) => Seen::OTHER,
        (Seen::FIXNUM, Seen::FIXNUM, Seen::FIXNUM) => Seen::FIXNUM,
        (Seen::FLOAT, Seen::FLOAT, _) => Seen::FLOAT,
        (Seen::FIXNUM, Seen::FLOAT, _) => Seen::FIXNUM_FLOAT,
        (Seen::FLOAT, Seen::FIXNUM, _) => Seen::FLOAT_FIXNUM,
        _ => Seen::OTHER,
    }
}
