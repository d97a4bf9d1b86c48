//! Loop vectorisation: puts in front of a counted loop a copy that does several rounds at once. The
//! loop itself stays, for the rounds that are left over and for vectors that overlap.
//!
//! Only a loop whose guards cannot fail qualifies, so the copy needs no exits. Each lane does its
//! round's operations in their own order, so floats come out the same to the bit.

mod guesses;
mod plan;
mod totals;

use super::loops::{Ending, LoopShape};
use super::preheader::Preheader;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, Repr, ValueId};
use crate::low::{Element, FixnumOp, LaneOp, Low, Sign, Test, WordOp};
use crate::types::Types;
use plan::{Plan, Step, data_operands, reciprocal, shift_sign};
use rustc_hash::{FxHashMap, FxHashSet};

const VECTOR_BYTES: usize = 16;
/// A body of up to so many operations is written so many times over. A single copy follows, for what
/// that leaves.
const COPIES: [(usize, usize); 2] = [(12, 4), (20, 2)];

pub fn lane_count(lane: Element) -> usize {
    VECTOR_BYTES / lane.size()
}

pub fn run(unit: &mut Unit) -> bool {
    // Only an innermost loop changes, and no other's blocks with it, so `cfg` stays right for them.
    let cfg = Cfg::of(&unit.function);
    let mut changed = false;
    for found in cfg.loops().into_iter().filter(|found| found.blocks.len() <= 2) {
        if let Some(shape) = LoopShape::of(unit, &cfg, found)
            && let Some(plan) = Plan::of(unit, &cfg, &shape)
        {
            plan.guesses.assume(unit, &shape, |unit| vectorise(unit, &shape, &plan));
            shape.leave_few_rounds(unit);
            changed = true;
        }
    }
    changed
}

type Indices = FxHashMap<ValueId, (ValueId, i64)>;

struct Vectoriser<'a> {
    code: Preheader<'a>,
    shape: &'a LoopShape,
    plan: &'a Plan,
    /// The values of the loop's parameters so far, and the block that passes others on to the loop.
    start: Vec<ValueId>,
    entrance: Block,
    /// The lanes of each invariant operand.
    splats: FxHashMap<ValueId, ValueId>,
}

fn vectorise(unit: &mut Unit, shape: &LoopShape, plan: &Plan) {
    let start = unit.args(unit.function.terminator(shape.preheader)).to_vec();
    let site = unit.function.insts[plan.counting.inst].site;
    let mut code = Preheader::open(unit, shape.preheader, site);
    let entrance = code.new_block(1.0);
    let mut vectoriser =
        Vectoriser { code, shape, plan, start, entrance, splats: FxHashMap::default() };
    let left_over = vectoriser.add_params(entrance);
    vectoriser.test_invariants();
    let bound = vectoriser.bound(1, entrance);
    vectoriser.test_for_overlap();
    vectoriser.make_splats();
    if let Some(&(_, copies)) = COPIES.iter().find(|&&(size, _)| plan.steps.len() <= size)
        && plan.guesses.elements.is_empty()
    {
        let rest = vectoriser.code.new_block(1.0);
        let long_bound = vectoriser.bound(copies, rest);
        vectoriser.make_loop(long_bound, copies, rest);
        vectoriser.start = vectoriser.add_params(rest);
        vectoriser.code.block = rest;
        vectoriser.require(Test::Less, &[vectoriser.counter_in(&vectoriser.start), bound], true);
    }
    vectoriser.make_loop(bound, 1, entrance);
    vectoriser.code.close(entrance, Some(&left_over));
}

impl Vectoriser<'_> {
    fn params(&self) -> Vec<ValueId> {
        self.code.unit.function.blocks[self.shape.head].params.clone()
    }

    /// Gives the block a parameter for each of the loop's.
    fn add_params(&mut self, block: Block) -> Vec<ValueId> {
        self.code.copy_params(&self.params(), block)
    }

    fn position(&self, param: ValueId) -> usize {
        self.params().iter().position(|&it| it == param).expect("it is one of the loop's")
    }

    fn counter_in(&self, values: &[ValueId]) -> ValueId {
        values[self.position(self.plan.counting.counter)]
    }

    /// Leaves all the rounds to the scalar loop, unless the test has this outcome.
    fn require(&mut self, test: Test, args: &[ValueId], outcome: bool) {
        self.code.leave_unless(test, args, outcome, self.entrance, &self.start);
    }

    /// The constant is a count of places for a shift, and otherwise goes in every lane.
    fn with_constant(&mut self, op: WordOp, lanes: ValueId, n: i64) -> ValueId {
        let (lane, mut operand) = (self.plan.lane, self.code.unit.word(n));
        if !matches!(op, WordOp::ShiftLeft | WordOp::ShiftRight(_)) {
            operand = self.code.emit(Low::Lanes(LaneOp::Splat, lane), &[operand]);
        }
        self.code.emit(Low::Lanes(LaneOp::Integer(op), lane), &[lanes, operand])
    }

    /// An index that is used as a number: its value in each of the lanes' rounds.
    fn index_lanes(&mut self, index: (ValueId, i64), rounds: usize) -> ValueId {
        let first = self.index(index, rounds);
        let first = self.raw(first);
        self.code.emit(Low::Lanes(LaneOp::Count, self.plan.lane), &[first])
    }

    /// A shift rounds down, so a negative dividend is first raised by the divisor less one.
    fn quotient(&mut self, dividend: ValueId, places: u32) -> ValueId {
        let (bits, places) = (8 * self.plan.lane.size() as i64, i64::from(places));
        let sign = self.with_constant(WordOp::ShiftRight(Sign::Signed), dividend, bits - 1);
        let raise = self.with_constant(WordOp::ShiftRight(Sign::Unsigned), sign, bits - places);
        let raised = self
            .code
            .emit(Low::Lanes(LaneOp::Integer(WordOp::Add), self.plan.lane), &[dividend, raise]);
        self.with_constant(WordOp::ShiftRight(Sign::Signed), raised, places)
    }

    /// The counter has the rounds of so many copies ahead of it as long as it is less than the result.
    /// Goes to `otherwise` unless it has them now.
    fn bound(&mut self, copies: usize, otherwise: Block) -> ValueId {
        let (counting, rounds) = (self.plan.counting, copies * lane_count(self.plan.lane));
        let margin =
            self.code.unit.fixnum(rounds as i64 - 1 - i64::from(counting.ending == Ending::At));
        let start = self.counter_in(&self.start);
        for value in [start, counting.limit] {
            if !self.code.is_fixnum(value) {
                self.require(Test::Is(Types::FIXNUM), &[value], true);
            }
        }
        self.require(Test::Overflows(FixnumOp::Subtract), &[counting.limit, margin], false);
        let bound = self.code.fixnum_op(FixnumOp::Subtract, counting.limit, margin);
        self.code.leave_unless(Test::Less, &[start, bound], true, otherwise, &self.start);
        bound
    }

    /// Computes the indices of the round in which the loop's parameters have these values. Each is a
    /// value and a constant, kept apart so that neighbouring elements share one value in the machine code.
    fn indices(&mut self, counters: &[ValueId]) -> Indices {
        let counters = counters.iter().map(|&counter| (counter, 0));
        let mut indices: Indices = self.params().into_iter().zip(counters).collect();
        self.plan.totals.iter().for_each(|total| _ = indices.remove(&total.param));
        let mut sums = FxHashMap::default();
        for &(inst, _) in self.plan.steps.iter().filter(|(_, step)| matches!(step, Step::Index)) {
            let unit = &*self.code.unit;
            let (Some(Low::Fixnum(op)), &[a, b]) = (unit.low(inst), unit.args(inst)) else {
                unreachable!("an index is a sum or a difference")
            };
            let (earlier, offset) = if indices.contains_key(&a) { (a, b) } else { (b, a) };
            let (base, constant) = indices[&earlier];
            let index = match unit.facts[offset].fixnum().filter(|n| n.abs() < 1 << 16) {
                Some(n) => (base, if op == FixnumOp::Add { constant + n } else { constant - n }),
                None => {
                    let sum = sums.entry((op, base, offset));
                    (*sum.or_insert_with(|| self.wrapping(op, base, offset)), constant)
                }
            };
            indices.insert(inst, index);
        }
        indices
    }

    /// Taken in another order than the loop's, a part of an index could overflow, though the whole cannot.
    fn wrapping(&mut self, op: FixnumOp, a: ValueId, b: ValueId) -> ValueId {
        self.code.emit(Low::Wrapping(op), &[a, b])
    }

    /// The index `rounds` rounds later.
    fn index(&mut self, (base, constant): (ValueId, i64), rounds: usize) -> ValueId {
        let constant = self.code.unit.fixnum(constant + rounds as i64);
        self.wrapping(FixnumOp::Add, base, constant)
    }

    /// A store must not touch what another lane of the same instruction loads or stores.
    fn test_for_overlap(&mut self) {
        let first_round = self.indices(&self.start.clone());
        let accesses: Vec<(Element, bool, ValueId, ValueId)> = (self.plan.steps.iter())
            .filter_map(|&(inst, step)| {
                let (Step::Load(element) | Step::Store(element)) = step else { return None };
                let args = self.code.unit.args(inst);
                Some((element, matches!(step, Step::Store(_)), args[0], args[1]))
            })
            .collect();
        let mut tested = FxHashSet::default();
        for &(element, _, object, index) in accesses.iter().filter(|access| access.1) {
            for &(_, _, other, other_index) in accesses.iter().filter(|access| access.0 == element)
            {
                if other != object && tested.insert((object.min(other), object.max(other))) {
                    self.require(Test::Same, &[object, other], false);
                } else if other == object && other_index != index {
                    let [a, b] =
                        [index, other_index].map(|index| self.index(first_round[&index], 0));
                    self.require_apart(a, b);
                }
            }
        }
    }

    fn require_apart(&mut self, a: ValueId, b: ValueId) {
        let reach = lane_count(self.plan.lane) as i64 - 1;
        let [a, b] = [a, b].map(|index| self.code.emit(Low::Untag, &[index]));
        let [reach, span] = [reach, 2 * reach + 1].map(|n| self.code.unit.word(n));
        let distance = self.code.emit(Low::Word(WordOp::Subtract), &[a, b]);
        let shifted = self.code.emit(Low::Word(WordOp::Add), &[distance, reach]);
        self.require(Test::WordLess(Sign::Unsigned), &[shifted, span], false);
    }

    fn raw(&mut self, number: ValueId) -> ValueId {
        match self.code.unit.repr(number) {
            Repr::Tagged => self.code.emit(Low::Untag, &[number]),
            _ => number,
        }
    }

    fn make_splats(&mut self) {
        for total in &self.plan.totals {
            let zero = self.zero_lanes();
            self.splats.insert(total.param, zero);
        }
        for &(inst, _) in self.plan.steps.iter().filter(|(_, step)| !matches!(step, Step::Index)) {
            for operand in data_operands(self.code.unit, inst) {
                if self.shape.is_invariant(operand) && !self.splats.contains_key(&operand) {
                    let raw = self.raw(operand);
                    let lanes = self.code.emit(Low::Lanes(LaneOp::Splat, self.plan.lane), &[raw]);
                    self.splats.insert(operand, lanes);
                }
            }
        }
    }

    /// It tests at its end, since its first round has been made sure of. Then it goes to `done`.
    fn make_loop(&mut self, bound: ValueId, copies: usize, done: Block) {
        let (params, totals) = (self.params(), &self.plan.totals);
        let is_counter = |&at: &usize| totals.iter().all(|total| total.param != params[at]);
        let positions: Vec<usize> = (0..params.len()).filter(is_counter).collect();
        let counters_in =
            |values: &[ValueId]| positions.iter().map(|&at| values[at]).collect::<Vec<_>>();
        // The new loop carries the counters, and then the lanes of each total.
        let add_carried = |this: &mut Self, block: Block| {
            let mut carried = this.code.copy_params(&counters_in(&params), block);
            carried.extend(
                totals.iter().map(|_| this.code.unit.function.add_param(block, Repr::Lanes)),
            );
            carried
        };
        let start = self.start.clone();
        let with_counters = |carried: &[ValueId]| {
            let mut values = start.clone();
            positions.iter().zip(carried).for_each(|(&at, &counter)| values[at] = counter);
            values
        };

        let after = self.code.new_block(1.0);
        let zeros: Vec<ValueId> = totals.iter().map(|_| self.zero_lanes()).collect();
        let head = self.code.open_loop(self.shape, &[counters_in(&start), zeros].concat());
        let carried = add_carried(self, head);
        let (lanes, indices) = (lane_count(self.plan.lane), self.indices(&with_counters(&carried)));
        let body = |copy| self.make_body(&indices, copy * lanes, (after, &carried));
        let added: Vec<Vec<ValueId>> = (0..copies).map(body).collect();
        let rounds = self.code.unit.fixnum((copies * lanes) as i64);
        let mut next = carried.clone();
        for (index, value) in next.iter_mut().enumerate().rev() {
            *value = match index.checked_sub(positions.len()) {
                Some(total) => self.accumulate(
                    totals[total],
                    *value,
                    added.iter().map(|it| it[total]).collect(),
                ),
                None => self.code.fixnum_op(FixnumOp::Add, *value, rounds),
            };
        }
        let counter = self.counter_in(&with_counters(&next));
        self.code.leave_unless(Test::Less, &[counter, bound], true, after, &next);
        self.code.unit.terminate(self.code.block, Op::Jump(head), &next);

        self.code.block = after;
        let last = add_carried(self, after);
        let mut values = with_counters(&last);
        for (&sum, total) in last[positions.len()..].iter().zip(totals) {
            let at = self.position(total.param);
            values[at] = self.finish_total(values[at], sum);
        }
        self.code.unit.terminate(after, Op::Jump(done), &values);
    }

    /// Jumps to `way_out` if an element that has been loaded is longer than was guessed.
    fn test_elements(&mut self, lanes: &FxHashMap<ValueId, ValueId>, way_out: (Block, &[ValueId])) {
        if let Some(beyond) = self.beyond_guesses(lanes) {
            self.code.leave_unless(Test::AnyLane, &[beyond], false, way_out.0, way_out.1);
        }
    }

    /// For the rounds that start this many after those of `indices`. Gives what they add to each total.
    fn make_body(
        &mut self,
        indices: &Indices,
        rounds: usize,
        way_out: (Block, &[ValueId]),
    ) -> Vec<ValueId> {
        let mut way_out = Some(way_out);
        let lane = self.plan.lane;
        let mut lanes = self.splats.clone();
        let zeros: Vec<ValueId> =
            self.plan.totals.iter().map(|total| lanes[&total.param]).collect();
        let is_zero = |lanes: ValueId| zeros.contains(&lanes);
        for &(inst, step) in self.plan.steps.iter().filter(|(_, step)| !matches!(step, Step::Index))
        {
            let unit = &mut *self.code.unit;
            self.code.site = unit.function.insts[inst].site;
            let scalars = data_operands(unit, inst);
            if let (Step::Store(_), Some(target)) = (step, way_out) {
                self.test_elements(&lanes, target);
                way_out = None;
            }
            for operand in scalars.iter().filter(|operand| indices.contains_key(operand)) {
                lanes.entry(*operand).or_insert_with(|| self.index_lanes(indices[operand], rounds));
            }
            let mut operands: Vec<ValueId> = scalars.iter().map(|operand| lanes[operand]).collect();
            let unit = &*self.code.unit;
            if let Step::Load(_) | Step::Store(_) = step {
                let (storage, index) = (unit.args(inst)[0], indices[&unit.args(inst)[1]]);
                operands.splice(0..0, [storage, self.index(index, rounds)]);
            }
            let unit = &mut *self.code.unit;
            let low = match step {
                Step::Load(element) => Low::LoadLanes(element, lane),
                Step::Store(element) => Low::StoreLanes(element, lane),
                Step::Operation(LaneOp::Integer(
                    op @ (WordOp::ShiftLeft | WordOp::ShiftRight(_)),
                )) => {
                    operands[1] = unit.word(unit.facts[scalars[1]].range.low as i64);
                    let op = match op {
                        WordOp::ShiftRight(sign) => {
                            WordOp::ShiftRight(shift_sign(unit, scalars[0], sign))
                        }
                        _ => op,
                    };
                    Low::Lanes(LaneOp::Integer(op), lane)
                }
                Step::Operation(LaneOp::Integer(WordOp::Add)) if is_zero(operands[0]) => {
                    lanes.insert(inst, operands[1]);
                    continue;
                }
                Step::Operation(op) => Low::Lanes(op, lane),
                Step::Reciprocal => {
                    let (factor, places) = reciprocal(unit, inst).expect("the plan has found one");
                    let product = self.with_constant(WordOp::Multiply, operands[0], factor as i64);
                    let shift = WordOp::ShiftRight(Sign::Unsigned);
                    lanes.insert(inst, self.with_constant(shift, product, places.into()));
                    continue;
                }
                Step::Quotient(places) => {
                    lanes.insert(inst, self.quotient(operands[0], places));
                    continue;
                }
                Step::Conversion | Step::Index | Step::Total => {
                    lanes.insert(inst, operands[0]);
                    continue;
                }
            };
            lanes.insert(inst, self.code.emit(low, &operands));
        }
        way_out.into_iter().for_each(|target| self.test_elements(&lanes, target));
        self.plan.totals.iter().map(|total| lanes[&total.next]).collect()
    }
}
