//! Alias analysis: places fall into regions that cannot overlap.

use super::unit::Unit;
use crate::function::{Block, Op};
use crate::low::{Element, Low, Place};
use cranelift_entity::EntityRef;

pub const REGIONS: usize = 64;

/// A set of regions, one bit each.
pub type Regions = u64;

/// Whether strings are narrow. Only calls and primitives change that.
pub const STRING_WIDTH: usize = 5;

/// `None` for a place that never changes.
pub fn region(place: Place) -> Option<usize> {
    Some(match place {
        Place::Capture(_) | Place::Item(_) | Place::Storage => return None,
        Place::Car => 0,
        Place::Cdr => 1,
        Place::Cell => 2,
        Place::Element => 3,
        Place::Char => 4,
        Place::Packed(_) => 6 + Element::U8 as usize,
        Place::Numeric(element) => 6 + element as usize,
        Place::Field(index) => 16 + index as usize % 24,
        Place::Global(id) => 40 + id.index() % 24,
    })
}

/// The regions that an operation may change.
pub fn written(op: Op) -> Regions {
    let only = |place| region(place).map_or(0, |region| 1 << region);
    match op {
        Op::Low(Low::Store(place)) => only(place),
        Op::Low(Low::StoreLanes(element, _)) => only(Place::Numeric(element)),
        _ if op.has_effect() => Regions::MAX,
        _ => 0,
    }
}

pub fn written_in(unit: &Unit, blocks: &[Block]) -> Regions {
    let insts = blocks.iter().flat_map(|&block| &unit.function.blocks[block].insts);
    insts.fold(0, |set, &inst| set | written(unit.op(inst)))
}
