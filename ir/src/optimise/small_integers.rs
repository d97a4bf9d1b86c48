//! Guesses that the integers which a loop starts from are small, and tests that in front of it.
//! `propagate` then finds that its sums and products cannot overflow, and drops their tests.
//!
//! The guesses are of values that no round changes, of a counted loop's counter, of the first value of
//! a variable that each round reduces, and of totals: a variable that grows by a bounded amount in each
//! of a bounded number of rounds.
//! The first guess is
//! also that none but a total is negative. Each compilation that guesses wrongly makes the next more careful.

use super::clean::incoming;
use super::facts::Fact;
use super::loops::{CountingTest, Ending, LoopShape};
use super::preheader::FrontGuards;
use super::range::Range;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, ValueId};
use crate::low::{ExitReason, FixnumOp, Low, Test};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What counts as small, in bits, from the safest guess. The last lets two sums be multiplied.
const WIDTHS: [u32; 3] = [40, 32, 28];
/// A total must start within this, and may move as far again.
const TOTAL_LIMIT: i128 = 1 << 58;
/// A total is not worth limiting its loop to fewer rounds than this.
const LEAST_ROUNDS: i128 = 1 << 22;
/// A test for overflow matters if it runs in this share of the rounds.
const WARM_SHARE: f32 = 0.2;
/// Shorter loops do not repay the tests in front of them.
const MIN_ROUNDS: f32 = 6.0;
/// How many operations are looked through to find a range.
const MAX_DEPTH: u32 = 12;
/// As that search branches, it visits at most so many values for each test.
const MAX_VISITS: u32 = 200;

/// What a guess is about.
#[derive(Clone, Copy)]
enum Guess {
    Invariant,
    Counter,
    /// A parameter that starts in the range which each round leaves it in, as a mask or a modulus does.
    Recurrence(Range),
    /// With how much one round may add to it.
    Total(Range),
}

type Guesses = BTreeMap<ValueId, Guess>;

struct Estimator<'a> {
    unit: &'a Unit,
    cfg: &'a Cfg,
    shape: &'a LoopShape,
    counting: Option<CountingTest>,
    /// The block and the position of each parameter of a join in the loop.
    joins: &'a FxHashMap<ValueId, (Block, usize)>,
    small: Range,
    /// Those on which the estimate at hand relies.
    guesses: Guesses,
    visits: u32,
}

pub fn run(unit: &mut Unit) -> bool {
    // Only guards and statements are added, so `cfg` stays right.
    let cfg = Cfg::of(&unit.function);
    let mut changed = false;
    for found in cfg.loops() {
        if let Some(shape) = LoopShape::of(unit, &cfg, found).filter(|it| it.is_innermost(&cfg)) {
            changed |= bound_loop(unit, &cfg, &shape).is_some();
        }
    }
    changed
}

fn bound_loop(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Option<()> {
    let allows_negatives = match shape.wrong_guesses(unit) {
        0 => false,
        1 => true,
        _ => return None,
    };
    (shape.share_of_rounds(unit, shape.preheader) * MIN_ROUNDS <= 1.0).then_some(())?;
    let tests = overflow_tests(unit, shape);
    tests.first()?;
    let steps = shape.induction_variables(unit);
    let counting = shape.counting_test(unit, cfg, &steps).filter(|counting| {
        let step = unit.facts[counting.step].fixnum();
        counting.ending != Ending::OnHitting || matches!(step, Some(1 | -1))
    });
    let joins = shape.blocks[1..].iter().flat_map(|&block| {
        let params = unit.function.blocks[block].params.iter().enumerate();
        params.map(move |(index, &param)| (param, (block, index)))
    });
    let joins = &joins.collect();

    let attempts = WIDTHS.map(|bits| {
        let small = Range::new(if allows_negatives { -1_i128 << bits } else { 0 }, 1_i128 << bits);
        let (mut settled, mut guesses) = (0, Guesses::new());
        for &test in &tests {
            let mut estimator = Estimator {
                unit,
                cfg,
                shape,
                counting,
                joins,
                small,
                guesses: Guesses::new(),
                visits: 0,
            };
            if estimator.settles(test) {
                settled += 1;
                guesses.extend(estimator.guesses);
            }
        }
        (settled, small, guesses)
    });
    // Of those that settle most, this takes the first.
    let (_, small, guesses) = attempts.into_iter().rev().max_by_key(|attempt| attempt.0)?;
    (!guesses.is_empty()).then(|| make_sure(unit, shape, counting, small, &guesses))
}

fn overflow_tests(unit: &Unit, shape: &LoopShape) -> Vec<ValueId> {
    let warm = shape.blocks.iter().filter(|&&it| shape.share_of_rounds(unit, it) >= WARM_SHARE);
    let guards = warm
        .flat_map(|&block| &unit.function.blocks[block].insts)
        .filter(|&&inst| matches!(unit.low(inst), Some(Low::Guard(false, _))));
    let tests = guards.map(|&guard| unit.args(guard)[0]);
    tests.filter(|&test| matches!(unit.test(test), Some(Test::Overflows(_)))).collect()
}

/// Where the counter stays if it starts in `small`, its step is no larger, and its limit is not beyond.
fn counter_range(unit: &Unit, counting: CountingTest, small: Range) -> Range {
    let stride = unit.facts[counting.step].fixnum().map_or(small.high, |step| step.abs().into());
    match counting.is_ascending {
        true => Range::new(small.low, small.high + stride),
        false => Range::new(small.low - 1 - stride, small.high),
    }
}

impl Estimator<'_> {
    fn settles(&mut self, test: ValueId) -> bool {
        let (Some(Test::Overflows(op)), &[a, b]) = (self.unit.test(test), self.unit.args(test))
        else {
            return false;
        };
        self.range(a, 0).apply(op, self.range(b, 0)).within(Range::FIXNUM)
    }

    fn guess(&mut self, value: ValueId, guess: Guess, range: Range) -> Range {
        self.guesses.insert(value, guess);
        range
    }

    fn may_visit(&mut self, depth: u32) -> bool {
        self.visits += 1;
        depth < MAX_DEPTH && self.visits < MAX_VISITS
    }

    /// The range that a fixnum has if the guesses are right.
    fn range(&mut self, value: ValueId, depth: u32) -> Range {
        let known = self.unit.facts[value].fixnum_range();
        let is_small = known.within(Range::new(-self.small.high, self.small.high));
        if is_small || known.single().is_some() || !self.may_visit(depth) {
            return known;
        }
        let counting = self.counting.filter(|counting| counting.counter == value);
        let estimate = match (self.unit.low(value), self.unit.args(value), counting) {
            _ if known.meet(self.small).is_empty() => known,
            _ if self.shape.is_invariant(value) => self.guess(value, Guess::Invariant, self.small),
            (.., Some(counting)) => {
                self.guess(value, Guess::Counter, counter_range(self.unit, counting, self.small))
            }
            (Some(Low::Fixnum(op) | Low::Natural(op)), &[a, b], _) => {
                self.range(a, depth + 1).apply(op, self.range(b, depth + 1))
            }
            _ => match self.alternatives(value) {
                Some(values) => values
                    .into_iter()
                    .fold(Range::EMPTY, |all, it| all.join(self.range(it, depth + 1))),
                None => {
                    self.recurrence(value).or_else(|| self.total(value, depth)).unwrap_or(known)
                }
            },
        };
        known.meet(estimate)
    }

    /// The values that a choice or a join may stand for.
    fn alternatives(&self, value: ValueId) -> Option<Vec<ValueId>> {
        if self.unit.low(value) == Some(Low::Select) {
            return Some(self.unit.args(value)[1..].to_vec());
        }
        let &(block, index) = self.joins.get(&value)?;
        Some(incoming(self.unit, self.cfg, block, index).collect())
    }

    fn recurrence(&mut self, param: ValueId) -> Option<Range> {
        let nexts =
            self.shape.next_values(self.unit, param).into_iter().filter(|&next| next != param);
        let fact = nexts.map(|next| self.unit.facts[next]).reduce(Fact::join)?;
        let range = fact.range.join(Range::only(0));
        let is_bounded = fact.is_integer_within(Range::new(-TOTAL_LIMIT, TOTAL_LIMIT));
        is_bounded.then(|| self.guess(param, Guess::Recurrence(range), range))
    }

    fn total(&mut self, param: ValueId, depth: u32) -> Option<Range> {
        let counter = self.counting?.counter;
        let mut growth = Range::EMPTY;
        let earlier = self.guesses.clone();
        for next in self.shape.next_values(self.unit, param) {
            growth = growth.join(self.growth(param, next, depth + 1).unwrap_or(Range::ALL));
        }
        if growth.is_empty() || most_rounds(growth) < LEAST_ROUNDS {
            self.guesses = earlier;
            return None;
        }
        self.guesses.extend([(param, Guess::Total(growth)), (counter, Guess::Counter)]);
        Some(Range::new(-2 * TOTAL_LIMIT, 2 * TOTAL_LIMIT))
    }

    /// By how much `value` exceeds `total`, if it is made by adding to that.
    fn growth(&mut self, total: ValueId, value: ValueId, depth: u32) -> Option<Range> {
        if value == total {
            return Some(Range::only(0));
        }
        (!self.shape.is_invariant(value) && self.may_visit(depth)).then_some(())?;
        let (Some(Low::Fixnum(op @ (FixnumOp::Add | FixnumOp::Subtract))), &[a, b]) =
            (self.unit.low(value), self.unit.args(value))
        else {
            let mut values = self.alternatives(value)?.into_iter();
            return values.try_fold(Range::EMPTY, |all, it| {
                Some(all.join(self.growth(total, it, depth + 1)?))
            });
        };
        let (growth, amount) = match self.growth(total, a, depth + 1) {
            Some(growth) => (growth, b),
            None if op == FixnumOp::Add => (self.growth(total, b, depth + 1)?, a),
            None => return None,
        };
        Some(growth.apply(op, self.range(amount, depth + 1)))
    }
}

/// The bound on a counter that keeps such a total within its limit. The counter's range may be four
/// times as wide.
fn most_rounds(growth: Range) -> i128 {
    TOTAL_LIMIT / 4 / growth.low.abs().max(growth.high.abs()).max(1)
}

/// Tests the guesses in front of the loop, and states in it what follows for its parameters.
fn make_sure(
    unit: &mut Unit,
    shape: &LoopShape,
    counting: Option<CountingTest>,
    small: Range,
    guesses: &Guesses,
) {
    let first_round = shape.first_round(unit);
    let site = unit.function.insts[unit.function.terminator(shape.head)].site;
    let mut front = FrontGuards::open(unit, shape, shape.reason(unit, ExitReason::Bounds), site);
    let bound = guesses.values().fold(small.high, |bound, guess| match guess {
        Guess::Total(growth) => bound.min(most_rounds(*growth)),
        _ => bound,
    });
    let mut statements = Vec::new();
    for (&value, &guess) in guesses {
        let range = match (guess, counting) {
            (Guess::Counter, Some(counting)) => {
                let small = small.meet(Range::new(-bound, bound));
                require_short_count(&mut front, counting, first_round[&value], small);
                counter_range(front.code.unit, counting, small)
            }
            (Guess::Recurrence(range), _) => {
                front.require_within(first_round[&value], range);
                range
            }
            (Guess::Total(growth), _) => {
                let start = Range::new(-TOTAL_LIMIT, TOTAL_LIMIT);
                front.require_within(first_round[&value], start);
                let start = start.meet(front.code.unit.facts[first_round[&value]].range);
                start.apply(
                    FixnumOp::Add,
                    growth.apply(FixnumOp::Multiply, Range::new(0, 4 * bound)),
                )
            }
            _ => {
                front.require_within(value, small);
                continue;
            }
        };
        statements.push(front.code.unit.state(value, Fact::integers(range)));
    }
    front.close(None);
    unit.function.blocks[shape.head].insts.splice(0..0, statements);
}

/// Makes [`counter_range`] true, and with it that there are at most four times `small.high` rounds.
fn require_short_count(
    front: &mut FrontGuards,
    counting: CountingTest,
    start: ValueId,
    small: Range,
) {
    let CountingTest { step, limit, is_ascending, ending, .. } = counting;
    front.require_within(start, small);
    front.require_fixnums(&[limit]);
    if front.code.unit.facts[step].fixnum().is_none() {
        let strides =
            if is_ascending { Range::new(1, small.high) } else { Range::new(-small.high, -1) };
        front.require_within(step, strides);
    }
    let furthest =
        front.code.unit.fixnum(if is_ascending { small.high } else { small.low - 1 } as i64);
    let beyond = |a, b| if is_ascending { [b, a] } else { [a, b] };
    front.guard(Test::Less, &beyond(limit, furthest), false);
    if ending == Ending::OnHitting {
        front.guard(Test::Less, &beyond(start, limit), false);
    }
}
