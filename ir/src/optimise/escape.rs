//! Leaves unmade each object and float box that only side exits would see. An exit makes it.

use super::unit::Unit;
use crate::function::{Op, Repr, Value};
use crate::low::Low;
use cranelift_entity::EntitySet;

pub fn run(unit: &mut Unit) -> bool {
    let blocks = unit.function.blocks.values();
    let insts: Vec<Value> = blocks.flat_map(|block| &block.insts).copied().collect();
    let escaping = escaping_objects(unit, &insts);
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
fn escaping_objects(unit: &Unit, insts: &[Value]) -> EntitySet<Value> {
    let needs_operands = |&&inst: &&Value| {
        !matches!(unit.low(inst), Some(Low::Frame(..) | Low::Waiting(..) | Low::New(_)))
    };
    let mut pending: Vec<Value> =
        insts.iter().filter(needs_operands).flat_map(|&inst| unit.args(inst)).copied().collect();
    let mut escaping = EntitySet::new();
    while let Some(value) = pending.pop() {
        if escaping.insert(value) && matches!(unit.low(value), Some(Low::New(_))) {
            pending.extend(unit.args(value));
        }
    }
    escaping
}

fn unbox_args(unit: &mut Unit, description: Value) {
    for index in 0..unit.args(description).len() {
        if let Some(raw) = unit.operand_of(Low::Box, unit.args(description)[index]) {
            unit.function.insts[description].args[index] = raw;
        }
    }
}
