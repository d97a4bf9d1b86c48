//! Side exits: each stores the values of a frame in the context, and is described for the machine.

use super::calls::argument_offset;
use super::instructions::Instructions;
use super::{Emitter, field};
use crate::exit::{Exit, ExitFrame, ExitNumber, Source, WordSource};
use crate::explain::Cause;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_ir::function::{Op, Repr, ValueId};
use junco_ir::low::{ExitReason, Low};
use junco_ir::optimise::Unit;
use rustc_hash::FxHashMap;

/// The context's first arguments are for copies of the first stack slots.
pub const COPIED_SLOTS: usize = 32;

/// Guards share an exit if its values are in the same places: a register, or else their slots.
pub type Key = (ValueId, ExitReason, Vec<Option<clif::Value>>);

impl Emitter<'_> {
    fn exit_key(&self, frame: ValueId, reason: ExitReason) -> Key {
        let locations = self.uses.operands(frame).iter().map(|value| self.state.values[value]);
        (frame, reason, locations.map(|at| at.register.filter(|_| !at.saved)).collect())
    }

    pub(super) fn exit_block(&mut self, frame: ValueId, reason: ExitReason) -> clif::Block {
        let key = self.exit_key(frame, reason);
        if let Some(&block) = self.exit_blocks.get(&key).filter(|_| !self.job.explains_exits) {
            return block;
        }
        let (current, block) = (self.this_block(), self.cold_block());
        self.exit_blocks.insert(key, block);
        self.cursor.goto_bottom(block);
        self.exit(frame, reason);
        self.cursor.goto_bottom(current);
        block
    }

    pub(super) fn exit(&mut self, frame: ValueId, reason: ExitReason) {
        let values = self.uses.operands(frame);
        let context = self.context();
        let mut stored = Vec::new();
        let mut next_index = COPIED_SLOTS;
        for (&value, register) in values.iter().zip(self.exit_key(frame, reason).2) {
            let slot =
                self.slot_number(value).filter(|&slot| register.is_none() && slot < COPIED_SLOTS);
            self.copied_slots = self.copied_slots.max(slot.map_or(0, |slot| slot + 1));
            let index = slot.unwrap_or(next_index);
            if slot.is_none() {
                next_index += 1;
                let register = register.unwrap_or_else(|| self.reload(value));
                self.store(register, context, argument_offset(index));
            }
            stored.push((value, index as u32));
        }
        let cause = Cause::new(self.job, self.inst, self.keep_tested_value());
        self.leave_by(Exit { cause, ..describe(self.unit, frame, reason, &stored) });
    }

    pub(super) fn leave_by(&mut self, exit: Exit) {
        let number = ExitNumber { compilation: self.job.number, index: self.exits.len() };
        self.exits.push(exit);
        let number = self.word(number.encode() as u64);
        let tail = self.exit_tail.unwrap_or_else(|| self.cold_block());
        self.exit_tail = Some(tail);
        self.goto(tail, &[number]);
    }

    /// What every exit ends in. It copies the first slots, whatever they hold, so that none need.
    pub(super) fn finish_exits(&mut self) {
        let Some(tail) = self.exit_tail else { return };
        self.cursor.goto_bottom(tail);
        let number = self.add_param(tail, I64);
        let context = self.context();
        for index in 0..self.copied_slots {
            let word =
                self.cursor.ins().stack_load(I64, I64, clif::StackSlot::from_u32(index as u32), 0);
            self.store(word, context, argument_offset(index));
        }
        self.tail_call_stub(field!(exit_stub), number);
    }
}

fn describe(
    unit: &Unit,
    innermost: ValueId,
    reason: ExitReason,
    stored: &[(ValueId, u32)],
) -> Exit {
    let exit =
        Exit { reason, cause: None, frames: Vec::new(), objects: Vec::new(), broken_fact: None };
    let mut describer = Describer { unit, stored, exit, objects: FxHashMap::default() };
    let mut next = Some(innermost);
    while let Some(frame) = next
        && let Some(Low::Frame(function, point) | Low::Waiting(function, point)) = unit.low(frame)
    {
        let args = unit.args(frame);
        next = args.first().copied().filter(|&arg| matches!(unit.low(arg), Some(Low::Waiting(..))));
        let values = describer.sources(&args[usize::from(next.is_some())..]);
        describer
            .exit
            .frames
            .insert(0, ExitFrame { function, point, values, names: Default::default() });
    }
    describer.exit
}

struct Describer<'a> {
    unit: &'a Unit,
    /// Sorted, each with its index in the context's arguments.
    stored: &'a [(ValueId, u32)],
    exit: Exit,
    objects: FxHashMap<ValueId, u32>,
}

impl Describer<'_> {
    fn sources(&mut self, values: &[ValueId]) -> Box<[Source]> {
        values.iter().map(|&value| self.source(value)).collect()
    }

    fn source(&mut self, value: ValueId) -> Source {
        match self.unit.op(value) {
            Op::Const(constant) => Source::Constant(constant),
            Op::Low(Low::Fixed(global)) => Source::Global(global),
            Op::Low(Low::FloatConstant(bits)) => Source::Float(bits),
            Op::Low(Low::VirtualInteger(sign)) => {
                let mut words =
                    self.unit.args(value).iter().map(|&word| match self.unit.word_constant(word) {
                        Some(bits) => WordSource::Constant(bits),
                        None => WordSource::Stored(self.index_of(word)),
                    });
                Source::Integer(
                    sign,
                    words.next().expect("an integer has a low word"),
                    words.next(),
                )
            }
            Op::Low(Low::Virtual(shape)) => {
                if !self.objects.contains_key(&value) {
                    let fields = self.unit.args(value);
                    let fields = stacker::maybe_grow(64 << 10, 1 << 20, || self.sources(fields));
                    self.objects.insert(value, self.exit.objects.len() as u32);
                    self.exit.objects.push((shape, fields));
                }
                Source::Object(self.objects[&value])
            }
            _ if self.unit.repr(value) == Repr::Float => Source::StoredFloat(self.index_of(value)),
            _ => Source::Stored(self.index_of(value)),
        }
    }

    fn index_of(&self, value: ValueId) -> u32 {
        let found = self.stored.binary_search_by_key(&value, |&(value, _)| value);
        self.stored[found.expect("the exit stores it")].1
    }
}
