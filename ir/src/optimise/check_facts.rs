//! For `--check-facts`: states each value's fact and each operation's needs where they apply. The
//! statements are then compiled as tests, so a wrong one is an error and not a corrupted heap.

use super::facts::Fact;
use super::needs::{Index, Need, needs};
use super::unit::Unit;
use crate::function::{Constant, Repr, ValueId};
use crate::low::{FixnumOp, Low, Test};
use crate::program::SiteId;
use crate::types::Types;

struct Statements<'a> {
    unit: &'a mut Unit,
    insts: Vec<ValueId>,
    site: SiteId,
}

pub fn run(unit: &mut Unit) {
    for block in unit.function.blocks.keys() {
        let data = std::mem::take(&mut unit.function.blocks[block]);
        let mut out = Statements { unit, insts: Vec::new(), site: SiteId::NONE };
        data.params.iter().for_each(|&param| out.state_own_fact(param));
        for &inst in &data.insts {
            out.site = out.unit.function.insts[inst].site;
            needs(out.unit, inst).into_iter().for_each(|need| out.state_need(need));
            out.copy(inst);
            out.state_own_fact(inst);
        }
        unit.function.blocks[block] = crate::function::BlockData { insts: out.insts, ..data };
    }
}

impl Statements<'_> {
    fn push(&mut self, low: Low, args: &[ValueId]) -> ValueId {
        let value = self.unit.make(low, args, self.site);
        self.insts.push(value);
        value
    }

    fn copy(&mut self, inst: ValueId) {
        if let Some(Low::Given(outcome)) = self.unit.low(inst)
            && let test = self.unit.args(inst)[0]
            && let Some(Test::Is(types)) = self.unit.test(test)
        {
            // Compiled tests cannot tell every set of types, but the check of a fact can.
            let types = if outcome { types } else { Types::ANY - types };
            return self.state(self.unit.args(test)[0], Fact::of(types));
        }
        self.insts.push(inst);
    }

    fn state_own_fact(&mut self, value: ValueId) {
        if matches!(self.unit.function.insts[value].repr, Repr::Tagged | Repr::Word) {
            self.state(value, self.unit.facts[value]);
        }
    }

    fn state(&mut self, value: ValueId, fact: Fact) {
        if fact != Fact::default() {
            let statement = self.push(Low::Known, &[value]);
            self.unit.facts[statement] = fact;
        }
    }

    fn state_outcome(&mut self, test: Test, args: &[ValueId], outcome: bool) {
        let test = self.push(Low::Test(test), args);
        self.push(Low::Given(outcome), &[test]);
    }

    fn state_need(&mut self, need: Need) {
        match need {
            Need::Fits(value, fact) => self.state(value, fact),
            Need::Outcome(test @ Test::Overflows(_), a, b, outcome) => {
                self.state_outcome(test, &[a, b], outcome)
            }
            Need::Outcome(test, value, _, outcome) => self.state_outcome(test, &[value], outcome),
            Need::NonZero(value) => {
                let (test, zero) = match self.unit.function.insts[value].repr {
                    Repr::Word => (Test::WordEqual, Constant::Word(0)),
                    _ => (Test::Same, Constant::Fixnum(0)),
                };
                let zero = self.unit.constant(zero);
                self.state_outcome(test, &[value, zero], false);
            }
            Need::Record(value) => self.state(value, Fact::of(Types::OTHER_OBJECT)),
            Need::Index(Index { object, types, first, count, scale }) => {
                let [scale, others] = [scale.into(), count as i64 - 1].map(|n| self.unit.fixnum(n));
                let length = self.push(Low::Length(types), &[object]);
                let length = self.push(Low::Fixnum(FixnumOp::ShiftRight), &[length, scale]);
                let last = self.push(Low::Fixnum(FixnumOp::Add), &[first, others]);
                self.state_outcome(Test::Below, &[first, length], true);
                self.state_outcome(Test::Below, &[last, length], true);
            }
        }
    }
}
