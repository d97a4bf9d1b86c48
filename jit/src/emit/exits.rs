//! Side exits: each stores the values of a frame in the context, and is described for the machine.

use super::calls::argument_offset;
use super::{Emitter, field};
use crate::exit::{Exit, ExitFrame, ExitNumber, Source};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir as clif;
use junco_ir::function::{Op, Repr, Value};
use junco_ir::low::{ExitReason, Low};
use junco_ir::optimise::Unit;
use rustc_hash::FxHashMap;

/// Guards share an exit if its values are in the same places: a register, or else their slots.
pub type Key = (Value, ExitReason, Vec<Option<clif::Value>>);

impl Emitter<'_> {
    fn exit_key(&self, frame: Value, reason: ExitReason) -> Key {
        let locations = self.uses.operands(frame).iter().map(|value| self.state.values[value]);
        (frame, reason, locations.map(|at| at.register.filter(|_| !at.saved)).collect())
    }

    pub(super) fn exit_block(&mut self, frame: Value, reason: ExitReason) -> clif::Block {
        let key = self.exit_key(frame, reason);
        if let Some(&block) = self.exit_blocks.get(&key) {
            return block;
        }
        let (current, block) = (self.current_block(), self.cold_block());
        self.exit_blocks.insert(key, block);
        self.cursor.goto_bottom(block);
        self.exit(frame, reason);
        self.cursor.goto_bottom(current);
        block
    }

    pub(super) fn exit(&mut self, frame: Value, reason: ExitReason) {
        let stored = self.uses.operands(frame);
        let context = self.context();
        for (index, register) in self.exit_key(frame, reason).2.into_iter().enumerate() {
            let register = register.unwrap_or_else(|| self.reload(stored[index]));
            self.store(register, context, argument_offset(index));
        }
        let number = ExitNumber { compilation: self.job.number, index: self.exits.len() };
        self.exits.push(describe(self.unit, frame, reason, stored));
        let number = self.word(number.encode() as u64);
        self.tail_call_stub(field!(exit_stub), number);
    }
}

fn describe(unit: &Unit, innermost: Value, reason: ExitReason, stored: &[Value]) -> Exit {
    let exit = Exit { reason, frames: Vec::new(), objects: Vec::new() };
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
    stored: &'a [Value],
    exit: Exit,
    objects: FxHashMap<Value, u32>,
}

impl Describer<'_> {
    fn sources(&mut self, values: &[Value]) -> Box<[Source]> {
        values.iter().map(|&value| self.source(value)).collect()
    }

    fn source(&mut self, value: Value) -> Source {
        match self.unit.op(value) {
            Op::Const(constant) => Source::Constant(constant),
            Op::Low(Low::Fixed(global)) => Source::Global(global),
            Op::Low(Low::FloatConstant(bits)) => Source::Float(bits),
            Op::Low(Low::Virtual(shape)) => {
                if !self.objects.contains_key(&value) {
                    let fields = self.unit.args(value);
                    let fields = stacker::maybe_grow(64 << 10, 1 << 20, || self.sources(fields));
                    self.objects.insert(value, self.exit.objects.len() as u32);
                    self.exit.objects.push((shape, fields));
                }
                Source::Object(self.objects[&value])
            }
            _ => {
                let index = self.stored.binary_search(&value).expect("the exit stores it") as u32;
                let is_raw = self.unit.function.insts[value].repr == Repr::Float;
                if is_raw { Source::StoredFloat(index) } else { Source::Stored(index) }
            }
        }
    }
}
