//! Alias analysis: places fall into regions that cannot overlap.

use super::unit::Unit;
use crate::function::{Block, Constant, Op, ValueId};
use crate::low::{Element, FixnumOp, Low, Place};
use cranelift_entity::EntityRef;

pub const REGIONS: usize = 64;

/// A set of regions, one bit each.
pub type Regions = u64;

/// Whether strings are narrow and records flat. Only calls and primitives change that.
pub const LAYOUTS: usize = 5;

/// `None` for a place that never changes.
pub fn region(place: Place) -> Option<usize> {
    Some(match place {
        Place::Capture(_) | Place::Item(_) | Place::Storage => return None,
        Place::Car => 0,
        Place::Cdr => 1,
        Place::Cell => 2,
        Place::Element => 3,
        Place::Char | Place::WideChar => 4,
        Place::Packed(_) => 6 + Element::U8 as usize,
        Place::Numeric(element) => 6 + element as usize,
        Place::Field(index) | Place::FlatField(index) => 16 + index as usize % 24,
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

/// Whether two cells, or two elements that each go by a vector and an index, are sure to differ.
pub fn are_apart(unit: &Unit, a: &[ValueId], b: &[ValueId]) -> bool {
    match (a, b) {
        // One closure holds each variable once.
        (&[a], &[b]) => match (unit.low(a), unit.low(b)) {
            (Some(Low::Load(Place::Capture(i))), Some(Low::Load(Place::Capture(j)))) => {
                i != j && unit.args(a) == unit.args(b)
            }
            _ => false,
        },
        (&[_, i], &[_, j]) => {
            let [(i, m), (j, n)] = [i, j].map(|index| as_sum(unit, index));
            i == j && m != n
        }
        _ => false,
    }
}

/// A fixnum as a constant, and the value that this is added to, if any.
fn as_sum(unit: &Unit, fixnum: ValueId) -> (Option<ValueId>, i64) {
    let constant = |value| match unit.op(value) {
        Op::Const(Constant::Fixnum(n)) => Some(n),
        _ => None,
    };
    let sum = || match unit.low(fixnum)? {
        Low::Fixnum(FixnumOp::Add) => {
            Some((Some(unit.args(fixnum)[0]), constant(unit.args(fixnum)[1])?))
        }
        Low::Fixnum(FixnumOp::Subtract) => {
            Some((Some(unit.args(fixnum)[0]), -constant(unit.args(fixnum)[1])?))
        }
        _ => None,
    };
    constant(fixnum).map(|n| (None, n)).or_else(sum).unwrap_or((Some(fixnum), 0))
}
