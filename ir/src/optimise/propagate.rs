//! Finds each value's types and range, and removes the tests and operations that they settle.
//!
//! A walk of the dominator tree narrows a value's fact beneath each guard and branch that tests it.
//! A block's parameters start from no possible value, and the walk repeats until those of every loop
//! have stopped growing. One more walk then rewrites the function.

use super::facts::{FIXNUM_MAX, FIXNUM_MIN, Fact, Identity};
use super::fold::{self, Simpler};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Constant, Function, Op, Value};
use crate::low::{Low, Test};
use crate::types::Types;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// After this many walks, nothing more is assumed of a loop's parameters.
const MAX_WALKS: usize = 10;

type TestKey = (Test, Value, Value);

enum Undo {
    Fact(Value, Fact),
    Outcome(TestKey),
}

struct Walk<'a> {
    unit: &'a mut Unit,
    cfg: &'a Cfg,
    /// For each parameter, the join of what has been passed to it.
    passed: SecondaryMap<Value, Fact>,
    reached: EntitySet<Block>,
    outcomes: FxHashMap<TestKey, bool>,
    undo: Vec<Undo>,
    rewriting: bool,
    loop_grew: bool,
    cut_a_branch: bool,
}

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let mut walk = Walk {
        unit,
        cfg: &cfg,
        passed: SecondaryMap::with_default(Fact::of(Types::NONE)),
        reached: EntitySet::new(),
        outcomes: FxHashMap::default(),
        undo: Vec::new(),
        rewriting: false,
        loop_grew: true,
        cut_a_branch: false,
    };
    let heads: Vec<Block> = cfg.order.iter().copied().filter(|&b| cfg.is_loop_head(b)).collect();
    let mut walks = 0;
    while !heads.is_empty() && std::mem::take(&mut walk.loop_grew) {
        walks += 1;
        if walks == MAX_WALKS {
            for &param in heads.iter().flat_map(|&head| &walk.unit.function.blocks[head].params) {
                walk.passed[param] = Fact::default();
            }
        }
        walk.function();
    }
    walk.rewriting = true;
    walk.function();
    walk.cut_a_branch
}

impl Walk<'_> {
    fn function(&mut self) {
        let mut pending = vec![(Function::ENTRY, 0)];
        while let Some((block, mark)) = pending.pop() {
            self.undo_to(mark);
            if block == Function::ENTRY || self.reached.contains(block) {
                self.block(block);
                let mark = self.undo.len();
                pending.extend(self.cfg.children[block].iter().rev().map(|&child| (child, mark)));
            }
        }
        self.undo_to(0);
    }

    fn undo_to(&mut self, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Fact(value, fact) => self.unit.facts[value] = fact,
                Undo::Outcome(key) => _ = self.outcomes.remove(&key),
            }
        }
    }

    fn block(&mut self, block: Block) {
        if block != Function::ENTRY {
            for &param in &self.unit.function.blocks[block].params {
                self.unit.facts[param] = self.passed[param];
            }
        }
        if let [from] = self.cfg.predecessors[block][..] {
            let branch = self.unit.function.terminator(from);
            if let Op::Branch(then, _) = self.unit.op(branch) {
                self.learn(self.unit.args(branch)[0], block == then);
            }
        }
        let mut insts = std::mem::take(&mut self.unit.function.blocks[block].insts);
        let mut ended = false;
        insts.retain(|&inst| {
            let kept = !ended && self.inst(block, inst);
            ended |= self.unit.op(inst).is_terminator();
            kept || !self.rewriting
        });
        self.unit.function.blocks[block].insts = insts;
    }

    /// Gives whether the instruction is still needed.
    fn inst(&mut self, block: Block, inst: Value) -> bool {
        if self.rewriting && !self.rewrite(inst) {
            return false;
        }
        let op = self.unit.op(inst);
        match op {
            Op::Low(Low::Guard(expected, reason)) => {
                let test = self.unit.args(inst)[0];
                match self.outcome(test) {
                    Some(outcome) if outcome == expected => return false,
                    Some(_) if self.rewriting => {
                        let exit = &mut self.unit.function.insts[inst];
                        exit.op = Op::Exit(reason);
                        exit.args.remove(0);
                        self.cut_a_branch = true;
                    }
                    _ => self.learn(test, expected),
                }
            }
            Op::Low(Low::Given(expected)) => self.learn(self.unit.args(inst)[0], expected),
            Op::Branch(then, otherwise) => match self.outcome(self.unit.args(inst)[0]) {
                Some(outcome) => {
                    let target = if outcome { then } else { otherwise };
                    self.reached.insert(target);
                    if self.rewriting {
                        let jump = &mut self.unit.function.insts[inst];
                        (jump.op, jump.args) = (Op::Jump(target), Args::new());
                        self.cut_a_branch = true;
                    }
                }
                None => self.reached.extend([then, otherwise]),
            },
            Op::Jump(target) => self.pass_arguments(inst, block, target),
            _ => {
                if let Some(fact) = fold::result(self.unit, op, self.unit.args(inst)) {
                    self.unit.facts[inst] = fact;
                }
            }
        }
        true
    }

    fn pass_arguments(&mut self, jump: Value, from: Block, target: Block) {
        self.reached.insert(target);
        let is_back_edge = self.cfg.is_back_edge(from, target);
        let params = &self.unit.function.blocks[target].params;
        for (&param, &arg) in params.iter().zip(self.unit.args(jump)) {
            let (old, given) = (self.passed[param], self.unit.facts[arg]);
            self.passed[param] = if is_back_edge { old.widen(given) } else { old.join(given) };
            self.loop_grew |= is_back_edge && self.passed[param] != old;
        }
    }

    /// Simplifies an instruction in place, and gives whether it is still needed.
    fn rewrite(&mut self, inst: Value) -> bool {
        for index in 0..self.unit.args(inst).len() {
            let arg = self.unit.resolve(self.unit.args(inst)[index]);
            let constant = self.unit.facts[arg].constant();
            let arg = constant.map_or(arg, |constant| self.unit.constant(constant));
            self.unit.function.insts[inst].args[index] = arg;
        }
        self.look_through_booleans(inst);
        while let Some(low) = self.unit.low(inst) {
            let args = self.unit.function.insts[inst].args.clone();
            let simpler = match low {
                Low::Boolean(expected) => self.outcome(args[0]).map(|outcome| {
                    Simpler::Value(self.unit.constant(Constant::Boolean(outcome == expected)))
                }),
                Low::Select => self
                    .outcome(args[0])
                    .map(|outcome| Simpler::Value(if outcome { args[1] } else { args[2] })),
                _ => fold::simplify(self.unit, low, &args),
            };
            match simpler {
                Some(Simpler::Value(value)) => {
                    self.unit.replace(inst, value);
                    return false;
                }
                Some(Simpler::Operation(low, args)) => {
                    let inst = &mut self.unit.function.insts[inst];
                    (inst.op, inst.args) = (Op::Low(low), args);
                }
                None => break,
            }
        }
        true
    }

    fn look_through_booleans(&mut self, inst: Value) {
        let Some(&first) = self.unit.args(inst).first() else { return };
        let (test, opposite) = fold::underlying_test(self.unit, first);
        let inst = &mut self.unit.function.insts[inst];
        inst.args[0] = test;
        match &mut inst.op {
            _ if !opposite => {}
            Op::Branch(then, otherwise) => std::mem::swap(then, otherwise),
            Op::Low(Low::Guard(outcome, _) | Low::Given(outcome) | Low::Boolean(outcome)) => {
                *outcome = !*outcome
            }
            _ => inst.args.swap(1, 2),
        }
    }

    fn key(&self, test: Value) -> Option<TestKey> {
        let args = self.unit.args(test);
        Some((self.unit.test(test)?, args[0], args[args.len() - 1]))
    }

    fn outcome(&self, test: Value) -> Option<bool> {
        let (test, opposite) = fold::underlying_test(self.unit, test);
        let (kind, a, b) = self.key(test)?;
        let known = |kind, a, b| self.outcomes.get(&(kind, a, b)).copied();
        let same = |a, b| known(Test::Same, a, b).or(known(Test::Same, b, a));
        let less = || match (known(Test::Less, b, a), same(a, b)) {
            (Some(true), _) | (_, Some(true)) => Some(false),
            (Some(false), Some(false)) => Some(true),
            _ => known(Test::Less, a, b),
        };
        let implied = || match kind {
            Test::Less => less(),
            Test::Below if self.unit.facts[a].low >= 0 => less(),
            Test::Same => same(a, b),
            _ => None,
        };
        let decided = fold::decide(self.unit, kind, self.unit.args(test));
        Some(decided.or_else(|| known(kind, a, b)).or_else(implied)? != opposite)
    }

    fn learn(&mut self, test: Value, outcome: bool) {
        let (test, opposite) = fold::underlying_test(self.unit, test);
        let outcome = outcome != opposite;
        let Some(key @ (kind, a, b)) = self.key(test) else { return };
        let (x, y) = (self.unit.facts[a], self.unit.facts[b]);
        let fixnums = x.types == Types::FIXNUM && y.types == Types::FIXNUM;
        let object = |identity| Fact::object(Types::OTHER_OBJECT, identity);
        match (kind, outcome) {
            // A store may change the answer.
            (Test::IsNarrow, _) => return,
            (Test::Is(types), true) => return self.narrow(a, Fact::of(types)),
            (Test::Is(types), false) => return self.narrow(a, x.without(types)),
            (Test::IsClosure(id), true) => {
                self.narrow(a, Fact::object(Types::PROCEDURE, Identity::Closure(id)))
            }
            (Test::Accepts(_), true) => self.narrow(a, Fact::of(Types::PROCEDURE)),
            (Test::IsRecord, true) => {
                self.narrow(a, object(y.fixnum().map_or(Identity::Unknown, Identity::Record)))
            }
            (Test::IsValues(count), true) if count != 1 => {
                self.narrow(a, object(Identity::Values(count)))
            }
            (Test::Same, true) => {
                self.narrow(a, y);
                self.narrow(b, x);
            }
            (Test::Same, false) if fixnums && y.low == y.high => {
                let (at_low, at_high) = (i64::from(x.low == y.low), i64::from(x.high == y.low));
                self.narrow(a, Fact::range(x.low + at_low, x.high - at_high));
            }
            (Test::Less, true) if fixnums => self.order(a, b, 1),
            (Test::Less, false) if fixnums => self.order(b, a, 0),
            (Test::Below, true) if fixnums => {
                self.narrow(a, Fact::range(0, FIXNUM_MAX));
                self.order(a, b, 1);
            }
            _ => {}
        }
        if let Entry::Vacant(entry) = self.outcomes.entry(key) {
            entry.insert(outcome);
            self.undo.push(Undo::Outcome(key));
        }
    }

    /// Learns that `a + gap <= b`.
    fn order(&mut self, a: Value, b: Value, gap: i64) {
        let (x, y) = (self.unit.facts[a], self.unit.facts[b]);
        self.narrow(a, Fact::range(FIXNUM_MIN, y.high - gap));
        self.narrow(b, Fact::range(x.low + gap, FIXNUM_MAX));
    }

    fn narrow(&mut self, value: Value, fact: Fact) {
        let old = self.unit.facts[value];
        self.undo.push(Undo::Fact(value, old));
        self.unit.facts[value] = old.meet(fact);
    }
}
