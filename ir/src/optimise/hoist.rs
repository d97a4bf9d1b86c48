//! Loop-invariant code motion: moves guards, pure operations and loads that no round changes to the
//! front of their loop.
//!
//! A guard moves on the guess that it will hold, though the loop might never have come to it. If it
//! fails there often, the loop is compiled again without this pass. Any other operation moves only
//! if what is known in front of the loop meets its needs.

use super::fold;
use super::knowledge::Knowledge;
use super::loops::LoopShape;
use super::needs::{Prover, has_place, needs};
use super::regions::{LAYOUTS, Regions, region, written_in};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, ValueId};
use crate::low::{ExitReason, Low, Place, Test};
use crate::types::Types;
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

/// A test of a type moves from a block that runs in at least this share of the rounds.
const TYPE_TEST_SHARE: f32 = 0.03;
/// The same for an operation, whose result will take a register throughout the loop.
const OPERATION_SHARE: f32 = 0.3;

struct Hoisting<'a> {
    unit: &'a mut Unit,
    cfg: &'a Cfg,
    prover: &'a Prover,
    /// What holds in front of the loop.
    knowledge: &'a mut Knowledge,
    shape: LoopShape,
    written: Regions,
    moved: Vec<ValueId>,
    exit: Option<(ExitReason, ValueId)>,
}

pub fn run(unit: &mut Unit) -> bool {
    let (cfg, prover) = (Cfg::of(&unit.function), Prover::new(unit));
    let mut loops: FxHashMap<Block, _> = cfg.loops().into_iter().map(|l| (l.head, l)).collect();
    let mut changed = false;
    Knowledge::walk(unit, &cfg, |knowledge, unit, block| {
        for index in 0..unit.function.blocks[block].insts.len() {
            knowledge.pass(unit, unit.function.blocks[block].insts[index]);
        }
        if let Op::Jump(head) = unit.op(unit.function.terminator(block))
            && !cfg.is_back_edge(block, head)
            && let Some(shape) =
                loops.remove(&head).and_then(|found| LoopShape::of(unit, &cfg, found))
        {
            let written = written_in(unit, &shape.blocks);
            let (cfg, prover, moved) = (&cfg, &prover, Vec::new());
            changed |=
                Hoisting { unit, cfg, prover, knowledge, shape, written, moved, exit: None }.run();
        }
        true
    });
    changed
}

impl Hoisting<'_> {
    fn run(mut self) -> bool {
        let mut conditional = EntitySet::new();
        for block in self.shape.blocks.clone() {
            if conditional.contains(block) || self.follows_invariant_branch(block) {
                conditional.extend(self.cfg.children[block].iter().copied());
                continue;
            }
            for index in 0..self.unit.function.blocks[block].insts.len() {
                let inst = self.unit.function.blocks[block].insts[index];
                self.guard_first_round(block, inst);
                if self.should_move(block, inst) {
                    self.unit.function.blocks[block].insts[index] = self.move_out(inst);
                }
            }
            let inside = &self.shape.inside;
            self.unit.function.blocks[block].insts.retain(|&inst| inside.contains(inst));
        }
        let insts = &mut self.unit.function.blocks[self.shape.preheader].insts;
        let end = insts.len() - 1;
        insts.splice(end..end, self.moved.iter().copied());
        self.moved.iter().any(|&inst| !self.unit.is_description(inst))
    }

    /// Whether it depends on a choice that is the same in every round, as in `(if v (vector-ref v i))`.
    fn follows_invariant_branch(&self, block: Block) -> bool {
        let [from] = self.cfg.predecessors[block][..] else { return false };
        let branch = self.unit.function.terminator(from);
        matches!(self.unit.op(branch), Op::Branch(..))
            && self.shape.is_invariant(self.unit.args(branch)[0])
    }

    fn share_of_rounds(&self, block: Block) -> f32 {
        self.shape.share_of_rounds(self.unit, block)
    }

    fn should_move(&self, block: Block, inst: ValueId) -> bool {
        let (unit, args) = (&*self.unit, self.unit.args(inst));
        let Some(low) = unit.low(inst) else { return false };
        if let Low::Guard(_, reason) = low {
            let test = unit.test(args[0]);
            let is_type_test = matches!(
                test,
                Some(
                    Test::Is(_)
                        | Test::IsRecord
                        | Test::IsClosure(_)
                        | Test::IsNarrow
                        | Test::IsFlat
                )
            );
            let is_likely_reached = self.shape.runs_each_round(self.cfg, block)
                || is_type_test
                    && reason == ExitReason::Guess
                    && self.share_of_rounds(block) >= TYPE_TEST_SHARE;
            let may_change =
                matches!(test, Some(Test::IsNarrow | Test::IsFlat)) && self.is_written(LAYOUTS);
            // The record's own test may have had to stay in the loop.
            let is_safe = test != Some(Test::IsFlat)
                || unit.facts[unit.args(args[0])[0]].types == Types::OTHER_OBJECT;
            return self.shape.is_invariant(args[0])
                && is_safe
                && reason.is_misprediction()
                && is_likely_reached
                && !may_change;
        }
        let share = self.share_of_rounds(block);
        let is_worthwhile = match low {
            Low::Test(Test::Failed) => false,
            Low::Test(_) | Low::Fixed(_) | Low::FloatConstant(_) => true,
            // These are often left unmade, or made only on a rare path.
            Low::Box | Low::BoxInteger(_) | Low::Boolean(_) => false,
            // An inner loop's own turn comes later, and moves things no further than they need go.
            _ if !(OPERATION_SHARE..=1.5).contains(&share) => false,
            Low::Load(place) => self.is_safe_to_load(place, args),
            _ => low.is_pure(),
        };
        is_worthwhile
            && args.iter().all(|&arg| self.shape.is_invariant(arg))
            && needs(unit, inst)
                .into_iter()
                .all(|need| self.prover.meets(unit, self.knowledge, need))
    }

    fn is_written(&self, region: usize) -> bool {
        self.written >> region & 1 == 1
    }

    fn is_safe_to_load(&self, place: Place, args: &[ValueId]) -> bool {
        has_place(self.unit, place, args)
            && !region(place).is_some_and(|region| self.is_written(region))
    }

    fn exit(&mut self) -> (ExitReason, ValueId) {
        *self.exit.get_or_insert_with(|| {
            let reason = self.shape.reason(self.unit, ExitReason::Hoisted);
            (reason, self.shape.frame_in_front(self.unit, &mut self.moved))
        })
    }

    /// Gives what is to stand in its place, which is itself if nothing is.
    fn move_out(&mut self, inst: ValueId) -> ValueId {
        let unit = &mut *self.unit;
        if let Some(Low::Guard(outcome, _)) = unit.low(inst) {
            let test = unit.args(inst)[0];
            self.guard(test, outcome);
            self.shape.inside.remove(inst);
            return inst;
        }
        self.moved.push(inst);
        self.shape.inside.remove(inst);
        // What the loop's own tests had shown of it need not hold in front of them.
        let (op, established) = (unit.op(inst), unit.facts[inst]);
        if !matches!(op, Op::Low(Low::Fixed(_))) {
            unit.facts[inst] = fold::result(unit, op, unit.args(inst)).unwrap_or_default();
        }
        if unit.facts[inst].within(established) {
            return inst;
        }
        let statement = unit.state(inst, established);
        self.shape.inside.insert(statement);
        statement
    }

    fn guard(&mut self, test: ValueId, outcome: bool) {
        let (reason, frame) = self.exit();
        let site = self.unit.function.insts[test].site;
        self.moved.push(self.unit.make(Low::Guard(outcome, reason), &[test, frame], site));
        self.knowledge.learn(self.unit, test, outcome);
    }

    /// A parameter that each round tests for a type of number most often keeps that type. Once its
    /// first value has been tested, `propagate` may find that, and `unbox` hold it raw.
    fn guard_first_round(&mut self, block: Block, inst: ValueId) {
        let unit = &mut *self.unit;
        let Some(Low::Guard(true, _)) = unit.low(inst) else { return };
        let tested = unit.args(inst)[0];
        let Some(test @ (Test::Is(Types::FIXNUM | Types::FLOAT) | Test::IsUnsignedWord)) =
            unit.test(tested)
        else {
            return;
        };
        if let Some(&first) = self.shape.first_round(unit).get(&unit.args(tested)[0])
            && self.knowledge.answer(unit, (test, first, first)).is_none()
            && self.share_of_rounds(block) >= OPERATION_SHARE
        {
            let test =
                self.unit.make(Low::Test(test), &[first], self.unit.function.insts[tested].site);
            self.moved.push(test);
            self.guard(test, true);
        }
    }
}
