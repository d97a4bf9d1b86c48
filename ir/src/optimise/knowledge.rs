//! What is known at one place in a function, during a walk of its dominator tree.
//!
//! Beneath each guard and branch, the facts of the tested values are narrowed in the unit itself, and
//! the test's outcome is remembered. Both are undone when the walk leaves that part of the tree.

use super::facts::{FIXNUM_MAX, FIXNUM_MIN, Fact, Identity};
use super::fold;
use super::range::Range;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Function, Op, ValueId};
use crate::low::{Low, Test};
use crate::types::Types;
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// A test with its first and last operands.
pub type Question = (Test, ValueId, ValueId);

enum Undo {
    Fact(ValueId, Fact),
    Outcome(Question),
}

#[derive(Default)]
pub struct Knowledge {
    outcomes: FxHashMap<Question, bool>,
    undo: Vec<Undo>,
}

fn question(unit: &Unit, test: ValueId) -> Option<Question> {
    let args = unit.args(test);
    Some((unit.test(test)?, args[0], args[args.len() - 1]))
}

impl Knowledge {
    /// Visits each block with what its dominators have shown, and leaves out those that are dominated
    /// by one for which `visit` gives false.
    pub fn walk(
        unit: &mut Unit,
        cfg: &Cfg,
        mut visit: impl FnMut(&mut Knowledge, &mut Unit, Block) -> bool,
    ) {
        let mut knowledge = Knowledge::default();
        let mut pending = vec![(Function::ENTRY, 0)];
        while let Some((block, mark)) = pending.pop() {
            knowledge.undo_to(unit, mark);
            if let [from] = cfg.predecessors[block][..] {
                let branch = unit.function.terminator(from);
                if let Op::Branch(then, _) = unit.op(branch) {
                    knowledge.learn(unit, unit.args(branch)[0], block == then);
                }
            }
            if visit(&mut knowledge, unit, block) {
                let mark = knowledge.undo.len();
                pending.extend(cfg.children[block].iter().rev().map(|&child| (child, mark)));
            }
        }
        knowledge.undo_to(unit, 0);
    }

    fn undo_to(&mut self, unit: &mut Unit, mark: usize) {
        for undo in self.undo.drain(mark..).rev() {
            match undo {
                Undo::Fact(value, fact) => unit.facts[value] = fact,
                Undo::Outcome(question) => _ = self.outcomes.remove(&question),
            }
        }
    }

    /// Takes in what a guard or a statement of fact shows.
    pub fn pass(&mut self, unit: &mut Unit, inst: ValueId) {
        match unit.low(inst) {
            Some(Low::Guard(outcome, _) | Low::Given(outcome)) => {
                self.learn(unit, unit.args(inst)[0], outcome)
            }
            Some(Low::Known) => self.narrow(unit, unit.args(inst)[0], unit.facts[inst]),
            _ => {}
        }
    }

    /// The outcome that this very question had, even if a store may since have changed it.
    pub fn earlier_outcome(&self, question: Question) -> Option<bool> {
        self.outcomes.get(&question).copied()
    }

    pub fn outcome(&self, unit: &Unit, test: ValueId) -> Option<bool> {
        let (test, opposite) = fold::underlying_test(unit, test);
        Some(self.answer(unit, question(unit, test)?)? != opposite)
    }

    pub fn answer(&self, unit: &Unit, (test, a, b): Question) -> Option<bool> {
        let known = |test, a, b| self.earlier_outcome((test, a, b));
        let same = |a, b| known(Test::Same, a, b).or(known(Test::Same, b, a));
        let less = || match (known(Test::Less, b, a), same(a, b)) {
            (Some(true), _) | (_, Some(true)) => Some(false),
            (Some(false), Some(false)) => Some(true),
            _ => known(Test::Less, a, b),
        };
        let implied = || match test {
            Test::Less => less(),
            Test::Below if unit.facts[a].range.low >= 0 => less(),
            Test::Same => same(a, b),
            _ => None,
        };
        // A store may have widened the string since, or made the record an ordinary one.
        let lasts =
            |&outcome: &bool| test != Test::IsNarrow && (test, outcome) != (Test::IsFlat, true);
        let remembered = || known(test, a, b).filter(lasts);
        fold::decide(unit, test, &[a, b]).or_else(remembered).or_else(implied)
    }

    pub fn learn(&mut self, unit: &mut Unit, test: ValueId, outcome: bool) {
        let (test, opposite) = fold::underlying_test(unit, test);
        let outcome = outcome != opposite;
        let Some(question @ (test, a, b)) = question(unit, test) else { return };
        let (x, y) = (unit.facts[a], unit.facts[b]);
        let fixnums = x.types == Types::FIXNUM && y.types == Types::FIXNUM;
        let object = |identity| Fact::object(Types::OTHER_OBJECT, identity);
        match (test, outcome) {
            (Test::Is(types), true) => return self.narrow(unit, a, Fact::of(types)),
            (Test::Is(types), false) => return self.narrow(unit, a, x.without(types)),
            (Test::IsClosure(id), true) => {
                self.narrow(unit, a, Fact::object(Types::PROCEDURE, Identity::Closure(id)))
            }
            (Test::Accepts(_), true) => self.narrow(unit, a, Fact::of(Types::PROCEDURE)),
            (Test::IsRecord, true) => {
                self.narrow(unit, a, object(y.fixnum().map_or(Identity::Unknown, Identity::Record)))
            }
            (Test::IsValues(count), true) if count != 1 => {
                self.narrow(unit, a, object(Identity::Values(count)))
            }
            (Test::IsUnsignedWord, true) => {
                self.narrow(unit, a, Fact::integers(Range::UNSIGNED_WORD))
            }
            (Test::IsOneLimb, true) => self.narrow(unit, a, Fact::integers(Range::ONE_LIMB)),
            (Test::Same, true) => {
                self.narrow(unit, a, y);
                self.narrow(unit, b, x);
            }
            (Test::Same, false) if fixnums && y.fixnum().is_some() => {
                let (Range { low, high }, n) = (x.range, y.range.low);
                let range = Fact::fixnums(low + i128::from(low == n), high - i128::from(high == n));
                self.narrow(unit, a, range);
            }
            (Test::Less, true) if fixnums => self.order(unit, a, b, 1),
            (Test::Less, false) if fixnums => self.order(unit, b, a, 0),
            (Test::Below, true) if fixnums => {
                self.narrow(unit, a, Fact::fixnums(0, FIXNUM_MAX));
                self.order(unit, a, b, 1);
            }
            _ => {}
        }
        if let Entry::Vacant(entry) = self.outcomes.entry(question) {
            entry.insert(outcome);
            self.undo.push(Undo::Outcome(question));
        }
    }

    /// Learns that `a + gap <= b`.
    fn order(&mut self, unit: &mut Unit, a: ValueId, b: ValueId, gap: i128) {
        let (x, y) = (unit.facts[a].range, unit.facts[b].range);
        self.narrow(unit, a, Fact::fixnums(FIXNUM_MIN, y.high.saturating_sub(gap)));
        self.narrow(unit, b, Fact::fixnums(x.low.saturating_add(gap), FIXNUM_MAX));
    }

    pub fn narrow(&mut self, unit: &mut Unit, value: ValueId, fact: Fact) {
        let old = unit.facts[value];
        self.undo.push(Undo::Fact(value, old));
        unit.facts[value] = old.meet(fact);
    }
}
