//! Moves the boxing of a number, and the making of a boolean, into the rarer blocks that use it.

use super::unit::Unit;
use crate::function::{Block, ValueId};
use crate::low::Low;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub fn run(unit: &mut Unit) -> bool {
    let mut home_frequency: SecondaryMap<ValueId, f32> = SecondaryMap::new();
    let mut use_frequency: SecondaryMap<ValueId, f32> = SecondaryMap::new();
    let mut last_user: SecondaryMap<ValueId, Option<Block>> = SecondaryMap::new();
    for (block, data) in unit.function.blocks.iter() {
        for &inst in &data.insts {
            if matches!(
                unit.low(inst),
                Some(Low::Box | Low::Tag | Low::BoxInteger(_) | Low::Boolean(_))
            ) {
                home_frequency[inst] = data.frequency;
            }
            for &arg in unit.args(inst) {
                if last_user[arg].replace(block) != Some(block) {
                    use_frequency[arg] += data.frequency;
                }
            }
        }
    }
    for block in unit.function.blocks.keys() {
        let mut copies: FxHashMap<ValueId, ValueId> = FxHashMap::default();
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut unit.function.blocks[block].insts) {
            for index in 0..unit.args(inst).len() {
                let arg = unit.args(inst)[index];
                if use_frequency[arg] < home_frequency[arg] {
                    let copy = *copies.entry(arg).or_insert_with(|| {
                        insts.push(unit.copy(arg));
                        insts[insts.len() - 1]
                    });
                    unit.function.insts[inst].args[index] = copy;
                }
            }
            insts.push(inst);
        }
        unit.function.blocks[block].insts = insts;
    }
    false
}
