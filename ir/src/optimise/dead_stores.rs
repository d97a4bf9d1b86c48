//! Dead store elimination: drops a store that a later one in its block overwrites before anything could
//! look. A number that was boxed only to be stored then goes too.

use super::regions::region;
use super::unit::Unit;
use crate::function::{Args, Op, ValueId};
use crate::low::{Low, Place};

/// How many later stores are kept in mind.
const MAX_PENDING: usize = 8;

pub fn run(unit: &mut Unit) -> bool {
    for block in unit.function.blocks.keys() {
        let mut insts = std::mem::take(&mut unit.function.blocks[block].insts);
        let mut overwritten: Vec<(Place, Args)> = Vec::new();
        insts.reverse();
        insts.retain(|&inst| is_needed(unit, inst, &mut overwritten));
        insts.reverse();
        unit.function.blocks[block].insts = insts;
    }
    false
}

/// `overwritten` has the places that are stored to after the instruction, and then those before it.
fn is_needed(unit: &Unit, inst: ValueId, overwritten: &mut Vec<(Place, Args)>) -> bool {
    match (unit.op(inst), unit.args(inst)) {
        (Op::Low(Low::Store(place)), [operands @ .., _]) if !place.is_constant() => {
            let address = (place, Args::from_slice(operands));
            if overwritten.contains(&address) {
                return false;
            }
            overwritten.truncate(MAX_PENDING - 1);
            overwritten.insert(0, address);
        }
        (Op::Low(Low::Load(place)), _) => {
            overwritten.retain(|&(other, _)| region(other) != region(place))
        }
        (Op::Low(low), _)
            if low.is_pure() || low.is_description() || low.is_statement_of_fact() => {}
        (Op::Low(Low::New(_)), _) => {}
        // An exit, a call or a primitive may see anything.
        _ => overwritten.clear(),
    }
    true
}
