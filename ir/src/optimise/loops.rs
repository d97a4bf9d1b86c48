//! What the passes on loops share: a loop's shape, its induction variables and its count.

use super::unit::Unit;
use crate::cfg::{Cfg, Loop};
use crate::function::{Args, Block, Op, Point, ValueId};
use crate::low::{ExitReason, FixnumOp, Low, Test};
use crate::program::FuncId;
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

const LEFT_OVER_ROUNDS: f32 = 3.0;

/// Whether any loop has a [`Low::LoopHead`]. The passes leave the others alone.
pub fn are_present(unit: &Unit) -> bool {
    let mut placed = unit.function.blocks.values().flat_map(|block| &block.insts);
    placed.any(|&inst| unit.low(inst) == Some(Low::LoopHead))
}

pub struct LoopShape {
    pub head: Block,
    /// In order, with those of inner loops.
    pub blocks: Vec<Block>,
    /// The one block that jumps into it.
    pub preheader: Block,
    /// The blocks that jump back to the head.
    pub latches: Vec<Block>,
    /// The frame at the start of a round.
    frame: ValueId,
    /// The values that it defines.
    pub inside: EntitySet<ValueId>,
}

impl LoopShape {
    pub fn of(unit: &Unit, cfg: &Cfg, Loop { head, blocks }: Loop) -> Option<LoopShape> {
        let insts = &unit.function.blocks[head].insts;
        let &marker = insts.iter().find(|&&inst| unit.low(inst) == Some(Low::LoopHead))?;
        // The marker of a loop that never goes round may have ended up behind others' guards.
        let is_harmless = |&inst: &ValueId| {
            unit.op(inst).is_removable() || unit.low(inst).is_some_and(Low::is_statement_of_fact)
        };
        insts.iter().take_while(|&&inst| inst != marker).all(is_harmless).then_some(())?;
        let (latches, entries): (Vec<_>, Vec<_>) =
            cfg.predecessors[head].iter().partition(|&&from| cfg.is_back_edge(from, head));
        let &[preheader] = &entries[..] else { return None };
        let mut inside = EntitySet::new();
        for &block in &blocks {
            let data = &unit.function.blocks[block];
            inside.extend(data.params.iter().chain(&data.insts).copied());
        }
        Some(LoopShape { head, blocks, preheader, latches, frame: unit.args(marker)[0], inside })
    }

    pub fn is_invariant(&self, value: ValueId) -> bool {
        !self.inside.contains(value)
    }

    /// Whether the block runs in each round that leads to another.
    pub fn runs_each_round(&self, cfg: &Cfg, block: Block) -> bool {
        self.latches.iter().all(|&latch| cfg.dominates(block, latch))
    }

    /// Each parameter of the head, with its value in the first round.
    pub fn first_round(&self, unit: &Unit) -> FxHashMap<ValueId, ValueId> {
        let arguments = unit.args(unit.function.terminator(self.preheader));
        unit.function.blocks[self.head]
            .params
            .iter()
            .copied()
            .zip(arguments.iter().copied())
            .collect()
    }

    pub fn is_innermost(&self, cfg: &Cfg) -> bool {
        !self.blocks[1..].iter().any(|&block| cfg.is_loop_head(block))
    }

    /// In order.
    pub fn insts<'a>(&'a self, unit: &'a Unit) -> impl Iterator<Item = ValueId> + 'a {
        self.blocks.iter().flat_map(|&block| &unit.function.blocks[block].insts).copied()
    }

    pub fn share_of_rounds(&self, unit: &Unit, block: Block) -> f32 {
        let frequency = |block: Block| unit.function.blocks[block].frequency;
        frequency(block) / frequency(self.head).max(f32::MIN_POSITIVE)
    }

    /// Once a copy in front does most of the rounds, scales the frequencies to those that are left over.
    pub fn leave_few_rounds(&self, unit: &mut Unit) {
        let scale = (LEFT_OVER_ROUNDS * self.share_of_rounds(unit, self.preheader)).min(1.0);
        self.blocks.iter().for_each(|&block| unit.function.blocks[block].frequency *= scale);
    }

    /// What each latch passes to a parameter of the head.
    pub fn next_values(&self, unit: &Unit, param: ValueId) -> Vec<ValueId> {
        let index = unit.function.blocks[self.head].params.iter().position(|&it| it == param);
        let passed = |&latch: &Block| Some(unit.args(unit.function.terminator(latch))[index?]);
        self.latches.iter().filter_map(passed).collect()
    }

    /// One kind of exit reason, for this loop.
    pub fn reason(&self, unit: &Unit, kind: fn(FuncId, Point) -> ExitReason) -> ExitReason {
        let Some(Low::Frame(function, point)) = unit.low(self.frame) else {
            unreachable!("a loop's marker has a frame")
        };
        kind(function, point)
    }

    /// How many compilations have guessed wrongly at the size of its integers.
    pub fn wrong_guesses(&self, unit: &Unit) -> u8 {
        unit.wrong_guesses.get(&self.reason(unit, ExitReason::Bounds)).copied().unwrap_or(0)
    }

    /// The frame for a guard in front of the loop, which is added to `insts`.
    pub fn frame_in_front(&self, unit: &mut Unit, insts: &mut Vec<ValueId>) -> ValueId {
        self.copy_in_front(unit, insts, &mut self.first_round(unit), self.frame)
    }

    /// Copies a value that the head makes from its parameters before anything else happens.
    fn copy_in_front(
        &self,
        unit: &mut Unit,
        insts: &mut Vec<ValueId>,
        copies: &mut FxHashMap<ValueId, ValueId>,
        value: ValueId,
    ) -> ValueId {
        if self.is_invariant(value) || copies.contains_key(&value) {
            return copies.get(&value).copied().unwrap_or(value);
        }
        let args = Args::from_slice(unit.args(value));
        let args = args.iter().map(|&arg| self.copy_in_front(unit, insts, copies, arg)).collect();
        let copy = unit.copy(value);
        unit.function.insts[copy].args = args;
        insts.push(copy);
        copies.insert(value, copy);
        copy
    }

    /// The parameters to which each round adds the same fixnum, each with that step.
    pub fn induction_variables(&self, unit: &mut Unit) -> FxHashMap<ValueId, ValueId> {
        let mut steps = FxHashMap::default();
        for (index, param) in unit.function.blocks[self.head].params.clone().into_iter().enumerate()
        {
            let step_of = |latch: &Block| {
                let next = unit.args(unit.function.terminator(*latch))[index];
                match (unit.low(next)?, unit.args(next)) {
                    (Low::Fixnum(FixnumOp::Add), &[a, step] | &[step, a])
                        if a == param && self.is_invariant(step) =>
                    {
                        Some(step)
                    }
                    (Low::Fixnum(FixnumOp::Subtract), &[a, step]) if a == param => {
                        let n = unit.facts[step].fixnum().filter(|n| n.abs() < 1 << 32)?;
                        Some(unit.fixnum(-n))
                    }
                    _ => None,
                }
            };
            let found: Vec<Option<ValueId>> = self.latches.iter().map(step_of).collect();
            if let Some(step) = found[0].filter(|_| found.iter().all(|&step| step == found[0])) {
                steps.insert(param, step);
            }
        }
        steps
    }

    /// The first test that each round passes and that compares an induction variable with an invariant.
    pub fn counting_test(
        &self,
        unit: &Unit,
        cfg: &Cfg,
        steps: &FxHashMap<ValueId, ValueId>,
    ) -> Option<CountingTest> {
        let blocks = self.blocks.iter().filter(|&&block| self.runs_each_round(cfg, block));
        let mut insts = blocks.flat_map(|&block| &unit.function.blocks[block].insts);
        insts.find_map(|&inst| {
            let goes_on = match unit.op(inst) {
                // A loop that has not ended yet has an exit in place of what follows it.
                Op::Low(Low::Guard(outcome, ExitReason::Unreached)) => outcome,
                Op::Branch(then, otherwise) => {
                    let stays = |block| self.blocks.contains(&block);
                    (stays(then) != stays(otherwise)).then(|| stays(then))?
                }
                _ => return None,
            };
            let test = unit.args(inst)[0];
            let (kind, &[a, b]) = (unit.test(test)?, unit.args(test)) else { return None };
            let is_on_left = steps.contains_key(&a);
            let (counter, limit) = if is_on_left { (a, b) } else { (b, a) };
            let step = *steps.get(&counter).filter(|_| self.is_invariant(limit))?;
            let constant = unit.facts[step].fixnum().filter(|&n| n != 0);
            let (is_ascending, ending) = match kind {
                Test::Less if goes_on => (is_on_left, Ending::Before),
                Test::Less => (!is_on_left, Ending::At),
                Test::Same if !goes_on => (constant? > 0, Ending::OnHitting),
                _ => return None,
            };
            let agrees =
                unit.facts[step].fixnum().is_none_or(|n| n != 0 && (n > 0) == is_ascending);
            agrees.then_some(CountingTest { inst, counter, step, limit, is_ascending, ending })
        })
    }
}

/// The branch or guard that ends a counted loop.
#[derive(Clone, Copy)]
pub struct CountingTest {
    pub inst: ValueId,
    pub counter: ValueId,
    pub step: ValueId,
    pub limit: ValueId,
    pub is_ascending: bool,
    pub ending: Ending,
}

/// Where the counter is in the last round.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// Short of the limit, as with `(< i n)`.
    Before,
    /// No further than the limit, as with `(<= i n)`.
    At,
    /// One step short of it, as with `(= i n)`.
    OnHitting,
}
