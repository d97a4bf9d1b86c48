//! What the passes on loops share: a loop's shape, its induction variables, and code in front of it.

use super::fold;
use super::unit::Unit;
use crate::cfg::{Cfg, Loop};
use crate::function::{Args, Block, Op, Value};
use crate::low::{ExitReason, FixnumOp, Low, Test};
use crate::program::SiteId;
use crate::types::Types;
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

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
    latches: Vec<Block>,
    /// The frame at the start of a round.
    frame: Value,
    /// The values that it defines.
    pub inside: EntitySet<Value>,
}

impl LoopShape {
    pub fn of(unit: &Unit, cfg: &Cfg, Loop { head, blocks }: Loop) -> Option<LoopShape> {
        let insts = &unit.function.blocks[head].insts;
        let &marker = insts.iter().find(|&&inst| unit.low(inst) == Some(Low::LoopHead))?;
        // The marker of a loop that never goes round may have ended up behind others' guards.
        let is_harmless = |&inst: &Value| {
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

    pub fn is_invariant(&self, value: Value) -> bool {
        !self.inside.contains(value)
    }

    /// Whether the block runs in each round that leads to another.
    pub fn runs_each_round(&self, cfg: &Cfg, block: Block) -> bool {
        self.latches.iter().all(|&latch| cfg.dominates(block, latch))
    }

    /// Each parameter of the head, with its value in the first round.
    pub fn first_round(&self, unit: &Unit) -> FxHashMap<Value, Value> {
        let arguments = unit.args(unit.function.terminator(self.preheader));
        unit.function.blocks[self.head]
            .params
            .iter()
            .copied()
            .zip(arguments.iter().copied())
            .collect()
    }

    /// The reason and the frame for a guard in front of the loop. The frame is added to `insts`.
    pub fn exit_in_front(&self, unit: &mut Unit, insts: &mut Vec<Value>) -> (ExitReason, Value) {
        let Some(Low::Frame(function, point)) = unit.low(self.frame) else {
            unreachable!("a loop's marker has a frame")
        };
        let frame = self.copy_in_front(unit, insts, &mut self.first_round(unit), self.frame);
        (ExitReason::Hoisted(function, point), frame)
    }

    /// Copies a value that the head makes from its parameters before anything else happens.
    fn copy_in_front(
        &self,
        unit: &mut Unit,
        insts: &mut Vec<Value>,
        copies: &mut FxHashMap<Value, Value>,
        value: Value,
    ) -> Value {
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
    pub fn induction_variables(&self, unit: &mut Unit) -> FxHashMap<Value, Value> {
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
            let found: Vec<Option<Value>> = self.latches.iter().map(step_of).collect();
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
        steps: &FxHashMap<Value, Value>,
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
    pub inst: Value,
    pub counter: Value,
    pub step: Value,
    pub limit: Value,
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

/// Adds code to the end of a loop's preheader, which it may split into several blocks.
pub struct Preheader<'a> {
    pub unit: &'a mut Unit,
    pub block: Block,
    pub site: SiteId,
    /// The jump into the loop, which stands nowhere for now.
    jump: Value,
}

impl<'a> Preheader<'a> {
    pub fn open(unit: &'a mut Unit, block: Block, site: SiteId) -> Preheader<'a> {
        let jump = unit.function.blocks[block].insts.pop().expect("a block ends in a terminator");
        Preheader { unit, block, site, jump }
    }

    pub fn emit(&mut self, low: Low, args: &[Value]) -> Value {
        let mut insts = std::mem::take(&mut self.unit.function.blocks[self.block].insts);
        let value = fold::append(self.unit, &mut insts, low, args, self.site);
        self.unit.function.blocks[self.block].insts = insts;
        value
    }

    pub fn fixnum_op(&mut self, op: FixnumOp, a: Value, b: Value) -> Value {
        self.emit(Low::Fixnum(op), &[a, b])
    }

    pub fn is_fixnum(&self, value: Value) -> bool {
        self.unit.facts[value].types == Types::FIXNUM
    }

    pub fn new_block(&mut self, share: f32) -> Block {
        self.unit.add_block(self.unit.function.blocks[self.block].frequency * share)
    }

    /// Goes on where the test has this outcome, and otherwise jumps to `target`.
    pub fn leave_unless(
        &mut self,
        test: Test,
        args: &[Value],
        outcome: bool,
        target: Block,
        passed: &[Value],
    ) {
        let test = self.emit(Low::Test(test), args);
        let (next, leaving) = (self.new_block(1.0), self.new_block(0.05));
        let branch = if outcome { Op::Branch(next, leaving) } else { Op::Branch(leaving, next) };
        self.unit.terminate(self.block, branch, &[test]);
        self.unit.terminate(leaving, Op::Jump(target), passed);
        self.block = next;
    }

    /// Enters the loop from `block`, with other arguments if any are given.
    pub fn close(self, block: Block, arguments: Option<&[Value]>) {
        if let Some(arguments) = arguments {
            self.unit.function.insts[self.jump].args = arguments.into();
        }
        self.unit.function.blocks[block].insts.push(self.jump);
    }
}
