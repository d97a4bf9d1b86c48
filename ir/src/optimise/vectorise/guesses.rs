//! Guesses that the integers in a loop are shorter than their types allow. That lets more of them go
//! in one register, and shows that the loop's guards cannot fail. The vectorised loop tests each guess,
//! and leaves the rounds to the scalar loop if one is wrong.

use super::Vectoriser;
use super::plan::{Step, data_operands};
use crate::function::{Repr, ValueId};
use crate::low::{LaneOp, Low, Sign, Test, WordOp};
use crate::optimise::facts::Fact;
use crate::optimise::fold;
use crate::optimise::loops::LoopShape;
use crate::optimise::range::Range;
use crate::optimise::unit::Unit;
use crate::types::Types;
use rustc_hash::FxHashMap;

/// The width of a factor that no round changes, if it is no longer than it looks.
const FACTOR_BITS: usize = 16;

/// The range of each value. The size of an element's range is a power of two.
#[derive(Clone, Default)]
pub struct Guesses {
    invariants: Vec<(ValueId, Range)>,
    pub elements: Vec<(ValueId, Range)>,
}

/// Those of the values that may lie outside the signed integers of so many bits, and may not.
fn within_bits(
    unit: &Unit,
    values: impl Iterator<Item = ValueId>,
    bits: usize,
) -> Vec<(ValueId, Range)> {
    let short = Range::of_bits(bits, Sign::Signed);
    let mut values: Vec<ValueId> =
        values.filter(|&value| unit.repr(value) != Repr::Float).collect();
    values.sort_unstable();
    values.dedup();
    let ranges = values.into_iter().map(|value| (value, unit.facts[value].range));
    let open = ranges.filter(|(_, range)| !range.within(short) && !range.meet(short).is_empty());
    open.map(|(value, range)| {
        (value, if range.low >= 0 { Range::new(0, short.high) } else { short })
    })
    .collect()
}

impl Guesses {
    fn of_invariants(
        unit: &Unit,
        shape: &LoopShape,
        steps: &[(ValueId, Step)],
        bits: usize,
    ) -> Guesses {
        let operations = steps.iter().filter(|(_, step)| !matches!(step, Step::Index));
        let operands = operations.flat_map(|&(inst, _)| data_operands(unit, inst));
        let invariants = within_bits(unit, operands.filter(|&it| shape.is_invariant(it)), bits);
        Guesses { invariants, elements: Vec::new() }
    }

    pub fn of_factors(unit: &Unit, shape: &LoopShape, steps: &[(ValueId, Step)]) -> Guesses {
        Guesses::of_invariants(unit, shape, steps, FACTOR_BITS)
    }

    /// Choices that leave room for sums and for products, from the likeliest. Elements can be tested
    /// only until a round's first store.
    pub fn of_elements(unit: &Unit, shape: &LoopShape, steps: &[(ValueId, Step)]) -> Vec<Guesses> {
        let early = steps.iter().take_while(|(_, step)| !matches!(step, Step::Store(_)));
        let loads: Vec<(ValueId, usize)> = early
            .filter_map(|&(inst, step)| match step {
                Step::Load(element) => Some((inst, 8 * element.size())),
                _ => None,
            })
            .collect();
        let Some(width) = loads.iter().map(|&(_, width)| width).max() else { return Vec::new() };
        let guess = |bits| Guesses {
            elements: within_bits(unit, loads.iter().map(|&(load, _)| load), bits),
            ..Guesses::of_invariants(unit, shape, steps, bits)
        };
        [width, width - 1, width - 3, width / 2, width / 2 - 1].map(guess).into()
    }

    /// Runs `action` with the facts that the loop has if the guesses are right.
    pub fn assume<T>(
        &self,
        unit: &mut Unit,
        shape: &LoopShape,
        action: impl FnOnce(&mut Unit) -> T,
    ) -> T {
        let guessed: FxHashMap<ValueId, Range> =
            self.invariants.iter().chain(&self.elements).copied().collect();
        let values = self.invariants.iter().map(|&(value, _)| value).chain(shape.insts(unit));
        let before: Vec<(ValueId, Fact)> = values.map(|value| (value, unit.facts[value])).collect();
        for &(value, fact) in &before {
            let narrower = match guessed.get(&value) {
                Some(&range) => Some(Fact::integers(range)),
                None => fold::result(unit, unit.op(value), unit.args(value)),
            };
            unit.facts[value] = narrower.map_or(fact, |narrower| fact.meet(narrower));
        }
        let result = action(unit);
        before.into_iter().for_each(|(value, fact)| unit.facts[value] = fact);
        result
    }
}

impl Vectoriser<'_> {
    /// The unit's facts already say that the guesses are right, so nothing made from them may come before.
    pub(super) fn test_invariants(&mut self) {
        for &(value, range) in &self.plan.guesses.invariants {
            let bounds = [range.low - 1, range.high + 1]
                .map(|n| n.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
            let word = match self.code.unit.repr(value) {
                Repr::Word => value,
                _ => {
                    self.require(Test::Is(Types::FIXNUM), &[value], true);
                    self.code.emit_with_no_fact(Low::Untag, &[value])
                }
            };
            let [before, after] = bounds.map(|n| self.code.unit.word(n));
            self.require(Test::WordLess(Sign::Signed), &[before, word], true);
            self.require(Test::WordLess(Sign::Signed), &[word, after], true);
        }
    }

    /// Lanes that are all zero just if the loaded elements are as guessed.
    pub(super) fn beyond_guesses(
        &mut self,
        lanes: &FxHashMap<ValueId, ValueId>,
    ) -> Option<ValueId> {
        let mut all = None;
        for &(load, range) in &self.plan.guesses.elements {
            let raised = match range.low {
                0 => lanes[&load],
                low => self.with_constant(WordOp::Subtract, lanes[&load], low as i64),
            };
            let beyond =
                self.with_constant(WordOp::And, raised, !((range.high - range.low) as i64));
            let either = Low::Lanes(LaneOp::Integer(WordOp::Or), self.plan.lane);
            all = Some(all.map_or(beyond, |earlier| self.code.emit(either, &[earlier, beyond])));
        }
        all
    }
}
