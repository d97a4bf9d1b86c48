//! Representation selection for fixnums: does an operation on raw words where its operands come from
//! words or its result goes to them, so that a run of arithmetic is tagged only at its ends.
//!
//! The builder has already put arithmetic beyond the fixnums on words (`build/integers.rs`).

use super::fold;
use super::range::Range;
use super::unit::Unit;
use crate::function::{Op, ValueId};
use crate::low::{FixnumOp, Low, WordOp};
use cranelift_entity::{EntitySet, SecondaryMap};

/// The operation on words that does the same, if no test for overflow shares this one's work.
fn on_words(unit: &Unit, inst: ValueId) -> Option<WordOp> {
    let Some(Low::Fixnum(op)) = unit.low(inst) else { return None };
    let [a, b] = [0, 1].map(|index| unit.facts[unit.args(inst)[index]].fixnum_range());
    // The scaling of a length stays as it is, for the verifier to recognise.
    let is_length = matches!(unit.low(unit.args(inst)[0]), Some(Low::Length(_)));
    op.on_words().filter(|_| a.apply(op, b).within(Range::FIXNUM) && !is_length)
}

/// Whether it joins a shift to the left, masked or not, with a shift of the same value to the right.
fn is_rotation(unit: &Unit, inst: ValueId) -> bool {
    use FixnumOp::*;
    let first_operand = |value: ValueId, ops: &[FixnumOp]| match unit.low(value) {
        Some(Low::Fixnum(op)) if ops.contains(&op) => Some(unit.args(value)[0]),
        _ => None,
    };
    let are_halves = |left: ValueId, right: ValueId| {
        let left = first_operand(left, &[And]).unwrap_or(left);
        let rotated = first_operand(left, &[Multiply, ShiftLeft]);
        rotated.is_some() && rotated == first_operand(right, &[ShiftRight])
    };
    let (Some(Low::Fixnum(Add | Or | Xor)), &[a, b]) = (unit.low(inst), unit.args(inst)) else {
        return false;
    };
    are_halves(a, b) || are_halves(b, a)
}

/// Only words can be rotated. What is computed from a rotation stays raw too, since in a hash or a
/// cipher it leads to the next one.
fn from_rotations(unit: &Unit, insts: &[ValueId]) -> EntitySet<ValueId> {
    let mut found = EntitySet::new();
    for &inst in insts {
        if (is_rotation(unit, inst) || unit.args(inst).iter().any(|&arg| found.contains(arg)))
            && on_words(unit, inst).is_some()
        {
            found.insert(inst);
        }
    }
    found
}

/// Adds the values that are used, other than by exits, only as words.
fn wanted_raw(
    unit: &Unit,
    insts: &[ValueId],
    mut wanted: EntitySet<ValueId>,
) -> EntitySet<ValueId> {
    // For each value, whether it has a use as a word, and whether it has any other.
    let mut uses: SecondaryMap<ValueId, (bool, bool)> = SecondaryMap::new();
    for &inst in insts.iter().rev() {
        if uses[inst] == (true, false) && on_words(unit, inst).is_some() {
            wanted.insert(inst);
        }
        let takes_words = wanted.contains(inst) || unit.low(inst) == Some(Low::Untag);
        if !matches!(unit.low(inst), Some(Low::Frame(..) | Low::Waiting(..) | Low::Known)) {
            for &arg in unit.args(inst) {
                uses[arg] = (uses[arg].0 || takes_words, uses[arg].1 || !takes_words);
            }
        }
    }
    wanted
}

pub fn run(unit: &mut Unit) -> bool {
    let insts: Vec<ValueId> =
        unit.function.blocks.values().flat_map(|block| &block.insts).copied().collect();
    let is_conversion = |&inst: &ValueId| matches!(unit.low(inst), Some(Low::Tag | Low::Untag));
    let rotations = from_rotations(unit, &insts);
    if rotations.is_empty() && !insts.iter().any(is_conversion) {
        return false;
    }
    let wanted = wanted_raw(unit, &insts, rotations);
    let mut changed = false;
    for block in unit.function.blocks.keys() {
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut unit.function.blocks[block].insts) {
            let is_raw = |&arg: &ValueId| matches!(unit.op(arg), Op::Const(_) | Op::Low(Low::Tag));
            if let Some(op) = on_words(unit, inst)
                && (wanted.contains(inst) || unit.args(inst).iter().all(is_raw))
            {
                let site = unit.function.insts[inst].site;
                let operands = [0, 1].map(|index| {
                    fold::append(unit, &mut insts, Low::Untag, &[unit.args(inst)[index]], site)
                });
                let word = fold::append(unit, &mut insts, Low::Word(op), &operands, site);
                let tagged = &mut unit.function.insts[inst];
                (tagged.op, tagged.args) = (Op::Low(Low::Tag), [word][..].into());
                changed = true;
            }
            insts.push(inst);
        }
        unit.function.blocks[block].insts = insts;
    }
    changed
}
