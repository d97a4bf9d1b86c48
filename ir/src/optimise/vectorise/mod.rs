//! Loop vectorisation: puts in front of a counted loop a copy that does several rounds at once. The
//! loop itself stays, for the rounds that are left over and for vectors that overlap.
//!
//! Only a loop with no guard left in it qualifies, so the copy needs no exits. Each lane does its
//! round's operations in their own order, so floats come out the same to the bit.

mod plan;

use super::loops::{Ending, LoopShape, Preheader};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, Repr, Value};
use crate::low::{Element, FixnumOp, LaneOp, Low, Sign, Test, WordOp};
use crate::types::Types;
use plan::{Plan, Step, data_operands, shift_sign};
use rustc_hash::{FxHashMap, FxHashSet};

const VECTOR_BYTES: usize = 16;
/// A body of up to this many operations is written four times over, and a longer one twice.
const SHORT_BODY: usize = 12;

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
            vectorise(unit, &shape, &plan);
            changed = true;
        }
    }
    changed
}

type Indices = FxHashMap<Value, (Value, i64)>;

struct Vectoriser<'a> {
    code: Preheader<'a>,
    shape: &'a LoopShape,
    plan: &'a Plan,
    /// The first values of the loop's parameters, and the block that passes others on to the loop.
    start: Vec<Value>,
    entrance: Block,
    /// The lanes of each invariant operand.
    splats: FxHashMap<Value, Value>,
}

fn vectorise(unit: &mut Unit, shape: &LoopShape, plan: &Plan) {
    let start = unit.args(unit.function.terminator(shape.preheader)).to_vec();
    let site = unit.function.insts[plan.counting.inst].site;
    let mut code = Preheader::open(unit, shape.preheader, site);
    let entrance = code.new_block(1.0);
    let mut vectoriser =
        Vectoriser { code, shape, plan, start, entrance, splats: FxHashMap::default() };
    let left_over = vectoriser.add_counters(entrance);
    let copies = if plan.steps.len() <= SHORT_BODY { 4 } else { 2 };
    let bound = vectoriser.bound(copies * lane_count(plan.lane));
    vectoriser.test_for_overlap();
    vectoriser.make_splats();
    vectoriser.make_loop(bound, copies);
    vectoriser.code.close(entrance, Some(&left_over));
}

impl Vectoriser<'_> {
    fn params(&self) -> Vec<Value> {
        self.code.unit.function.blocks[self.shape.head].params.clone()
    }

    /// Gives the block a parameter for each of the loop's.
    fn add_counters(&mut self, block: Block) -> Vec<Value> {
        let copies: Vec<Value> =
            self.params().into_iter().map(|param| self.code.unit.copy(param)).collect();
        self.code.unit.function.blocks[block].params.clone_from(&copies);
        copies
    }

    /// Leaves all the rounds to the scalar loop, unless the test has this outcome.
    fn require(&mut self, test: Test, args: &[Value], outcome: bool) {
        self.code.leave_unless(test, args, outcome, self.entrance, &self.start);
    }

    /// The counter has this many rounds ahead of it as long as it is less than the result.
    fn bound(&mut self, rounds: usize) -> Value {
        let counting = self.plan.counting;
        let margin =
            self.code.unit.fixnum(rounds as i64 - 1 - i64::from(counting.ending == Ending::At));
        let position = self.params().iter().position(|&param| param == counting.counter);
        let start = self.start[position.expect("the counter is a parameter")];
        for value in [start, counting.limit] {
            if !self.code.is_fixnum(value) {
                self.require(Test::Is(Types::FIXNUM), &[value], true);
            }
        }
        self.require(Test::Overflows(FixnumOp::Subtract), &[counting.limit, margin], false);
        let bound = self.code.fixnum_op(FixnumOp::Subtract, counting.limit, margin);
        self.require(Test::Less, &[start, bound], true);
        bound
    }

    /// Computes the indices of the round in which the loop's parameters have these values. Each is a
    /// value and a constant, kept apart so that neighbouring elements share one value in the machine code.
    fn indices(&mut self, counters: &[Value]) -> Indices {
        let counters = counters.iter().map(|&counter| (counter, 0));
        let mut indices: Indices = self.params().into_iter().zip(counters).collect();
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
    fn wrapping(&mut self, op: FixnumOp, a: Value, b: Value) -> Value {
        self.code.emit(Low::Wrapping(op), &[a, b])
    }

    /// The index `rounds` rounds later.
    fn index(&mut self, (base, constant): (Value, i64), rounds: usize) -> Value {
        let constant = self.code.unit.fixnum(constant + rounds as i64);
        self.wrapping(FixnumOp::Add, base, constant)
    }

    /// A store must not touch what another lane of the same instruction loads or stores.
    fn test_for_overlap(&mut self) {
        let first_round = self.indices(&self.start.clone());
        let accesses: Vec<(Element, bool, Value, Value)> = (self.plan.steps.iter())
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

    fn require_apart(&mut self, a: Value, b: Value) {
        let reach = lane_count(self.plan.lane) as i64 - 1;
        let [a, b] = [a, b].map(|index| self.code.emit(Low::Untag, &[index]));
        let [reach, span] = [reach, 2 * reach + 1].map(|n| self.code.unit.word(n));
        let distance = self.code.emit(Low::Word(WordOp::Subtract), &[a, b]);
        let shifted = self.code.emit(Low::Word(WordOp::Add), &[distance, reach]);
        self.require(Test::WordLess(Sign::Unsigned), &[shifted, span], false);
    }

    fn raw(&mut self, number: Value) -> Value {
        match self.code.unit.repr(number) {
            Repr::Tagged => self.code.emit(Low::Untag, &[number]),
            _ => number,
        }
    }

    fn make_splats(&mut self) {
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

    /// It tests at its end, since `bound` has made sure of its first round.
    fn make_loop(&mut self, bound: Value, copies: usize) {
        let frequency = self.code.unit.function.blocks[self.shape.head].frequency;
        let head = self.code.unit.add_block(frequency);
        self.code.unit.terminate(self.code.block, Op::Jump(head), &self.start);
        self.code.block = head;
        let mut counters = self.add_counters(head);
        let (lanes, indices) = (lane_count(self.plan.lane), self.indices(&counters));
        (0..copies).for_each(|copy| self.make_body(&indices, copy * lanes));
        let rounds = self.code.unit.fixnum((copies * lanes) as i64);
        for counter in &mut counters {
            *counter = self.code.fixnum_op(FixnumOp::Add, *counter, rounds);
        }
        let position = self.params().iter().position(|&param| param == self.plan.counting.counter);
        let counter = counters[position.expect("the counter is a parameter")];
        self.code.leave_unless(Test::Less, &[counter, bound], true, self.entrance, &counters);
        self.code.unit.terminate(self.code.block, Op::Jump(head), &counters);
    }

    /// For the rounds that start this many after those of `indices`.
    fn make_body(&mut self, indices: &Indices, rounds: usize) {
        let lane = self.plan.lane;
        let mut lanes = self.splats.clone();
        for &(inst, step) in self.plan.steps.iter().filter(|(_, step)| !matches!(step, Step::Index))
        {
            let unit = &mut *self.code.unit;
            self.code.site = unit.function.insts[inst].site;
            let scalars = data_operands(unit, inst);
            let mut operands: Vec<Value> = scalars.iter().map(|operand| lanes[operand]).collect();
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
                Step::Operation(op) => Low::Lanes(op, lane),
                Step::Conversion | Step::Index => {
                    lanes.insert(inst, operands[0]);
                    continue;
                }
            };
            lanes.insert(inst, self.code.emit(low, &operands));
        }
    }
}
