//! Escape analysis: leaves unmade each object and boxed number that only side exits would see. An
//! exit makes it.
//!
//! Each return from a call may take an exit of its own, and they must all see one object. So where a
//! continuation might be re-entered, an object that is needed after a call is made before it.

use super::unit::Unit;
use crate::function::{Inst, Op, Repr, ValueId};
use crate::liveness::Liveness;
use crate::low::{Low, Sign};
use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

pub fn run(unit: &mut Unit) -> bool {
    let blocks = unit.function.blocks.values();
    let insts: Vec<ValueId> = blocks.flat_map(|block| &block.insts).copied().collect();
    let escaping = escaping_objects(unit, &insts);
    let integers = describe_integers(unit);
    let unbox_args = |unit: &mut Unit, description: ValueId| {
        for index in 0..unit.args(description).len() {
            let arg = unit.args(description)[index];
            let raw = unit.operand_of(Low::Box, arg).or(integers.get(&arg).copied());
            unit.function.insts[description].args[index] = raw.unwrap_or(arg);
        }
    };
    for &inst in &insts {
        match unit.low(inst) {
            Some(Low::New(shape)) if !escaping.contains(inst) => {
                let object = &mut unit.function.insts[inst];
                (object.op, object.repr) = (Op::Low(Low::Virtual(shape)), Repr::Nothing);
                unbox_args(unit, inst);
            }
            Some(Low::Frame(..) | Low::Waiting(..)) => unbox_args(unit, inst),
            _ => {}
        }
    }
    false
}

/// The values that something other than an exit needs, itself or through an object that holds them.
fn escaping_objects(unit: &Unit, insts: &[ValueId]) -> EntitySet<ValueId> {
    let needs_operands = |&&inst: &&ValueId| {
        !matches!(unit.low(inst), Some(Low::Frame(..) | Low::Waiting(..) | Low::New(_)))
    };
    let mut pending: Vec<ValueId> =
        insts.iter().filter(needs_operands).flat_map(|&inst| unit.args(inst)).copied().collect();
    if !unit.calls_return_once {
        pending.extend(needed_after_calls(unit).iter());
    }
    let mut escaping = EntitySet::new();
    while let Some(value) = pending.pop() {
        if escaping.insert(value) && matches!(unit.low(value), Some(Low::New(_))) {
            pending.extend(unit.args(value));
        }
    }
    escaping
}

/// The values that are live across some call, themselves or in a frame that is.
fn needed_after_calls(unit: &Unit) -> EntitySet<ValueId> {
    let liveness = Liveness::of(&unit.function);
    let mut pending = Vec::new();
    for (block, data) in unit.function.blocks.iter() {
        let successors = unit.function.successors(block).into_iter();
        let mut live: FxHashSet<ValueId> =
            successors.flat_map(|next| liveness.live_in(next)).copied().collect();
        for &inst in data.insts.iter().rev() {
            live.remove(&inst);
            if matches!(unit.op(inst), Op::Call | Op::CallKnown(_)) {
                pending.extend(std::mem::take(&mut live));
            }
            live.extend(unit.args(inst));
        }
    }
    let mut needed = EntitySet::new();
    while let Some(value) = pending.pop() {
        if needed.insert(value) && unit.is_description(value) {
            pending.extend(unit.args(value));
        }
    }
    needed
}

/// Puts a description of its words beside each integer that is made from words, and gives them.
fn describe_integers(unit: &mut Unit) -> FxHashMap<ValueId, ValueId> {
    let mut descriptions = FxHashMap::default();
    for block in unit.function.blocks.keys() {
        for inst in std::mem::take(&mut unit.function.blocks[block].insts) {
            unit.function.blocks[block].insts.push(inst);
            let sign = match unit.low(inst) {
                Some(Low::Tag) => Sign::Signed,
                Some(Low::BoxInteger(sign)) => sign,
                _ => continue,
            };
            let Inst { args, site, .. } = unit.function.insts[inst].clone();
            let description = unit.make(Low::VirtualInteger(sign), &args, site);
            unit.function.blocks[block].insts.push(description);
            descriptions.insert(inst, description);
        }
    }
    descriptions
}
