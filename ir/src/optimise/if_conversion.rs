//! If-conversion: where both ways of a branch only compute a few integers and meet again, computes
//! both and selects. A branch that goes both ways often is mispredicted often, and a loop with no
//! branch in it may be vectorised.

use super::fold;
use super::knowledge::Knowledge;
use super::needs::{Prover, needs};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Op, Repr, ValueId};
use crate::low::{FixnumOp, Low, Place, Test, WordOp};
use crate::types::Types;

/// A branch that takes its rarer way less often than this is predicted well enough.
const RARER_SHARE: f32 = 0.04;
/// The most operations of both ways, with the selections.
const MAX_OPERATIONS: usize = 7;

pub fn run(unit: &mut Unit) -> bool {
    let mut blocks = unit.function.blocks.keys();
    if !blocks.any(|block| diamond(unit, block).is_some()) {
        return false;
    }
    let (cfg, prover) = (Cfg::of(&unit.function), Prover::new(unit));
    let mut chosen = Vec::new();
    Knowledge::walk(unit, &cfg, |knowledge, unit, block| {
        for index in 0..unit.function.blocks[block].insts.len() {
            knowledge.pass(unit, unit.function.blocks[block].insts[index]);
        }
        if let Some((arms, join)) = diamond(unit, block) {
            // The ways' own facts lean on the branch, so they are worked out again without it.
            let facts: Vec<_> =
                operations(unit, arms).map(|inst| (inst, unit.facts[inst])).collect();
            let is_safe = facts.iter().all(|&(inst, _)| {
                unit.facts[inst] =
                    fold::result(unit, unit.op(inst), unit.args(inst)).unwrap_or_default();
                needs(unit, inst).into_iter().all(|need| prover.meets(unit, knowledge, need))
            });
            match is_safe {
                true => chosen.push((block, arms, join)),
                false => facts.into_iter().for_each(|(inst, fact)| unit.facts[inst] = fact),
            }
        }
        true
    });
    chosen.iter().for_each(|&(block, arms, join)| convert(unit, block, arms, join));
    !chosen.is_empty()
}

/// What the ways compute, without their jumps and what only describes or states something.
fn operations(unit: &Unit, arms: [Block; 2]) -> impl Iterator<Item = ValueId> {
    let insts = arms.into_iter().flat_map(|arm| &unit.function.blocks[arm].insts).copied();
    insts.filter(|&inst| unit.low(inst).is_some_and(|low| !low.is_statement_of_fact()))
}

/// The ways of the block's branch and the block where they meet, if they are worth converting.
fn diamond(unit: &Unit, block: Block) -> Option<([Block; 2], Block)> {
    let branch = unit.function.terminator(block);
    let Op::Branch(then, otherwise) = unit.op(branch) else { return None };
    let arms = [then, otherwise];
    let jumps = arms.map(|arm| unit.function.terminator(arm));
    let Op::Jump(join) = unit.op(jumps[0]) else { return None };
    let is_comparison = |test| {
        use Test::*;
        matches!(unit.test(test), Some(Same | Less | Below | WordEqual | WordLess(_)))
    };
    let is_cheap = |&inst: &ValueId| match unit.op(inst) {
        Op::Low(Low::Fixnum(op)) => op.on_words().is_some() && op != FixnumOp::ShiftLeft,
        Op::Low(Low::Word(op)) => !matches!(op, WordOp::Quotient | WordOp::Remainder),
        Op::Low(Low::Select) => is_comparison(unit.args(inst)[0]),
        Op::Low(Low::Untag | Low::Given(_) | Low::Known) | Op::Jump(_) => true,
        _ => is_comparison(inst),
    };
    let [a, b] = arms.map(|arm| unit.function.blocks[arm].frequency);
    let is_candidate = unit.op(jumps[1]) == Op::Jump(join)
        && is_comparison(unit.args(branch)[0])
        && (a.min(b) >= RARER_SHARE * (a + b) || tallies_elements(unit, block, arms))
        && arms.iter().all(|&arm| unit.function.blocks[arm].insts.iter().all(is_cheap));
    is_candidate.then_some(())?;
    let passed = unit.args(jumps[0]).iter().zip(unit.args(jumps[1]));
    let mut selected = passed.zip(&unit.function.blocks[join].params).filter(|((a, b), _)| a != b);
    let size = selected.clone().count()
        + operations(unit, arms).filter(|&it| !unit.is_description(it)).count();
    let is_integer = |(_, &param): (_, &ValueId)| {
        unit.repr(param) == Repr::Word
            || unit.facts[param].types.within(Types::FIXNUM | Types::CHAR)
    };
    (size <= MAX_OPERATIONS && selected.all(is_integer)).then_some((arms, join))
}

/// Whether the block reads a numeric vector, and its ways do nothing but add once. That is how a loop
/// counts elements, which vector instructions do faster than even a branch that is well predicted.
fn tallies_elements(unit: &Unit, block: Block, arms: [Block; 2]) -> bool {
    let is_load = |&inst: &ValueId| matches!(unit.low(inst), Some(Low::Load(Place::Numeric(_))));
    let mut work = operations(unit, arms).filter(|&it| !unit.is_description(it));
    let only = work.next().filter(|_| work.next().is_none()).and_then(|inst| unit.low(inst));
    matches!(only, Some(Low::Fixnum(FixnumOp::Add) | Low::Word(WordOp::Add)))
        && unit.function.blocks[block].insts.iter().any(is_load)
}

fn convert(unit: &mut Unit, block: Block, arms: [Block; 2], join: Block) {
    let branch = unit.function.terminator(block);
    let (test, site) = (unit.args(branch)[0], unit.function.insts[branch].site);
    let mut insts: Vec<ValueId> = operations(unit, arms).collect();
    let [then, otherwise] =
        arms.map(|arm| Args::from_slice(unit.args(unit.function.terminator(arm))));
    let mut passed = then.clone();
    for index in (0..then.len()).filter(|&index| then[index] != otherwise[index]) {
        passed[index] = unit.make(Low::Select, &[test, then[index], otherwise[index]], site);
        unit.facts[passed[index]] = unit.facts[unit.function.blocks[join].params[index]];
        insts.push(passed[index]);
    }
    unit.function.blocks[block].insts.pop();
    unit.function.blocks[block].insts.extend(insts);
    unit.terminate(block, Op::Jump(join), &passed);
}
