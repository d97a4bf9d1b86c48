//! Loop predication: replaces the tests of indices and for overflow in a counted loop by two in front
//! of it, one for its first round and one for its last.
//!
//! That is enough for a value that is linear in the round's number, since it is least and greatest at
//! the ends. If a test fails, the interpreter runs the loop, so an error comes in the round in which it
//! always did, with the same stores done.

use super::loops::{CountingTest, Ending, LoopShape};
use super::preheader::FrontGuards;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Op, ValueId};
use crate::low::{ExitReason, FixnumOp, Low, Test};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

/// Each loop that changes needs the flow graph worked out again, so a function has only so many.
const MAX_LOOPS: usize = 64;

pub fn run(unit: &mut Unit) -> bool {
    let mut cfg = Cfg::of(&unit.function);
    let mut changes = 0;
    for head in cfg.loops().into_iter().map(|found| found.head) {
        if changes < MAX_LOOPS
            && let Some(shape) = LoopShape::of(unit, &cfg, cfg.loop_at(head))
            && predicate(unit, &cfg, &shape).is_some()
        {
            cfg = Cfg::of(&unit.function);
            changes += 1;
        }
    }
    changes > 0
}

fn predicate(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Option<()> {
    let steps = shape.induction_variables(unit);
    let counting = shape.counting_test(unit, cfg, &steps)?;
    let guards = linear_guards(unit, cfg, shape, &steps, counting.inst);
    // The counter's own test for overflow costs less than two of them and a branch, in a short loop.
    let is_index = |&guard: &ValueId| unit.test(unit.args(guard)[0]) == Some(Test::Below);
    (guards.len() > 1 || guards.iter().any(is_index)).then_some(())?;

    let first_round = shape.first_round(unit);
    let site = unit.function.insts[counting.inst].site;
    let reason = shape.reason(unit, ExitReason::Hoisted);
    let mut tests = Tests { front: FrontGuards::open(unit, shape, reason, site), shape };

    let entrance = tests.front.code.new_block(1.0);
    let rounds_left = tests.count_rounds(counting, first_round[&counting.counter], entrance);
    let mut first = FxHashMap::default();
    let mut last = FxHashMap::default();
    for (&variable, &step) in &steps {
        first.insert(variable, first_round[&variable]);
        if guards.iter().any(|&guard| depends_on(tests.front.code.unit, shape, guard, variable)) {
            let distance = tests.front.exactly(FixnumOp::Multiply, rounds_left, step);
            last.insert(
                variable,
                tests.front.exactly(FixnumOp::Add, first_round[&variable], distance),
            );
        }
    }
    for &guard in &guards {
        tests.repeat_guard(guard, &mut first);
        tests.repeat_guard(guard, &mut last);
        let inst = &mut tests.front.code.unit.function.insts[guard];
        if let Op::Low(Low::Guard(outcome, _)) = inst.op {
            inst.op = Op::Low(Low::Given(outcome));
            inst.args.truncate(1);
        }
    }
    tests.front.code.unit.terminate(tests.front.code.block, Op::Jump(entrance), &[]);
    tests.front.code.close(entrance, None);
    Some(())
}

/// The guards that every whole round passes after the counting test, and that test linear values.
fn linear_guards(
    unit: &Unit,
    cfg: &Cfg,
    shape: &LoopShape,
    steps: &FxHashMap<ValueId, ValueId>,
    counting: ValueId,
) -> Vec<ValueId> {
    let mut varying: EntitySet<ValueId> = EntitySet::new();
    varying.extend(steps.keys().copied());
    let (mut guards, mut is_counted) = (Vec::new(), false);
    let blocks = shape.blocks.iter().filter(|&&block| shape.runs_each_round(cfg, block));
    for &inst in blocks.flat_map(|&block| &unit.function.blocks[block].insts) {
        let is_linear = |op: FixnumOp, args: &[ValueId]| {
            let is_usable = |&arg: &ValueId| varying.contains(arg) || shape.is_invariant(arg);
            let has_invariant = args.iter().any(|&arg| shape.is_invariant(arg));
            let keeps_line = matches!(op, FixnumOp::Add | FixnumOp::Subtract)
                || op == FixnumOp::Multiply && has_invariant;
            keeps_line
                && args.iter().all(is_usable)
                && args.iter().any(|&arg| varying.contains(arg))
        };
        match unit.low(inst) {
            _ if inst == counting => is_counted = true,
            Some(Low::Fixnum(op)) if is_linear(op, unit.args(inst)) => _ = varying.insert(inst),
            Some(Low::Guard(outcome, ExitReason::Guess | ExitReason::Unreached)) if is_counted => {
                let test = unit.args(inst)[0];
                // Each of these holds on a stretch with no gaps. Two lines cross at most once.
                let op = match (unit.test(test), outcome) {
                    (Some(Test::Overflows(op)), false) => op,
                    (Some(Test::Below), true) | (Some(Test::Less), _) => FixnumOp::Subtract,
                    _ => continue,
                };
                guards.extend(is_linear(op, unit.args(test)).then_some(inst));
            }
            _ => {}
        }
    }
    guards
}

fn depends_on(unit: &Unit, shape: &LoopShape, guard: ValueId, variable: ValueId) -> bool {
    let (mut pending, mut seen) = (vec![unit.args(guard)[0]], EntitySet::new());
    while let Some(value) = pending.pop() {
        if seen.insert(value) && !shape.is_invariant(value) {
            pending.extend(unit.args(value));
        }
    }
    seen.contains(variable)
}

/// The code in front of the loop.
struct Tests<'a> {
    front: FrontGuards<'a>,
    shape: &'a LoopShape,
}

impl Tests<'_> {
    /// Gives the number of rounds after the first. A loop with none at all is entered with no tests.
    fn count_rounds(
        &mut self,
        counting: CountingTest,
        start: ValueId,
        entrance: crate::function::Block,
    ) -> ValueId {
        let CountingTest { step, limit, is_ascending, ending, .. } = counting;
        let (lower, upper) = if is_ascending { (start, limit) } else { (limit, start) };
        self.front.require_fixnums(&[lower, upper, step]);
        match ending {
            Ending::Before => {
                self.front.code.leave_unless(Test::Less, &[lower, upper], true, entrance, &[])
            }
            Ending::At => {
                self.front.code.leave_unless(Test::Less, &[upper, lower], false, entrance, &[])
            }
            Ending::OnHitting => {
                self.front.code.leave_unless(Test::Same, &[lower, upper], false, entrance, &[]);
                self.front.guard(Test::Less, &[lower, upper], true);
            }
        }
        let [zero, one] = [0, 1].map(|n| self.front.code.unit.fixnum(n));
        let stride =
            if is_ascending { step } else { self.front.exactly(FixnumOp::Subtract, zero, step) };
        self.front.guard(Test::Less, &[zero, stride], true);
        let mut distance = self.front.exactly(FixnumOp::Subtract, upper, lower);
        if ending == Ending::OnHitting && stride != one {
            let overshoot = self.front.code.fixnum_op(FixnumOp::Remainder, distance, stride);
            self.front.guard(Test::Same, &[overshoot, zero], true);
        }
        if ending != Ending::At {
            distance = self.front.exactly(FixnumOp::Subtract, distance, one);
        }
        self.front.code.fixnum_op(FixnumOp::Quotient, distance, stride)
    }

    /// `round` has the values of the induction variables in one round, and gains those made from them.
    fn repeat_guard(&mut self, guard: ValueId, round: &mut FxHashMap<ValueId, ValueId>) {
        let unit = &*self.front.code.unit;
        let tested = unit.args(guard)[0];
        let (Some(Low::Guard(outcome, _)), Some(test), &[a, b]) =
            (unit.low(guard), unit.test(tested), unit.args(tested))
        else {
            unreachable!("a linear guard tests two fixnums")
        };
        self.front.code.site = unit.function.insts[guard].site;
        let operands = [a, b].map(|operand| self.value_in(round, operand));
        self.front.require_fixnums(&operands);
        self.front.guard(test, &operands, outcome);
    }

    fn value_in(&mut self, round: &mut FxHashMap<ValueId, ValueId>, value: ValueId) -> ValueId {
        if self.shape.is_invariant(value) || round.contains_key(&value) {
            return round.get(&value).copied().unwrap_or(value);
        }
        let (Some(Low::Fixnum(op)), &[a, b]) =
            (self.front.code.unit.low(value), self.front.code.unit.args(value))
        else {
            unreachable!("a linear value is made by arithmetic on fixnums")
        };
        let [a, b] = stacker::maybe_grow(64 << 10, 1 << 20, || {
            [a, b].map(|operand| self.value_in(round, operand))
        });
        let copy = self.front.exactly(op, a, b);
        round.insert(value, copy);
        copy
    }
}
