//! Loop unrolling: puts in front of a short counted loop a copy that does four rounds for each test of
//! the count. The loop itself stays, for the rounds that are left over.
//!
//! The copy keeps the loop's guards, with frames for their own rounds.

use super::loops::{CountingTest, Ending, LoopShape};
use super::preheader::Preheader;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Op, ValueId};
use crate::low::{FixnumOp, Low, Test};
use crate::types::Types;
use rustc_hash::FxHashMap;

const COPIES: i64 = 4;
/// In a longer body, the test of the count is too small a part.
const MAX_OPERATIONS: usize = 8;
/// A shorter run would leave most of its rounds to the loop itself.
const MIN_ROUNDS: f32 = 24.0;

pub fn run(unit: &mut Unit) -> bool {
    // Only an innermost loop changes, and no other's blocks with it, so `cfg` stays right for them.
    let cfg = Cfg::of(&unit.function);
    let mut changed = false;
    for found in cfg.loops().into_iter().filter(|found| found.blocks.len() <= 2) {
        if let Some(shape) = LoopShape::of(unit, &cfg, found)
            && let Some(counting) = worthwhile_count(unit, &cfg, &shape)
        {
            unroll(unit, &shape, counting);
            shape.leave_few_rounds(unit);
            changed = true;
        }
    }
    changed
}

fn worthwhile_count(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Option<CountingTest> {
    let steps = shape.induction_variables(unit);
    let counting = shape.counting_test(unit, cfg, &steps)?;
    let step = unit.facts[counting.step].fixnum().filter(|step| step.abs() < 1 << 32)?;
    let mut size = 0;
    for inst in shape.insts(unit).filter(|&inst| inst != counting.inst) {
        match unit.op(inst) {
            Op::Jump(_) | Op::Low(Low::LoopHead) => {}
            Op::Low(low) if low.is_description() || low.is_statement_of_fact() => {}
            Op::Low(Low::New(_)) => return None,
            Op::Low(low) if !low.is_call() => size += 1,
            _ => return None,
        }
    }
    let is_long = shape.share_of_rounds(unit, shape.preheader) * MIN_ROUNDS <= 1.0;
    // With a longer step, the counter could pass the limit that it is to hit.
    let ends_in_order = counting.ending != Ending::OnHitting || step.abs() == 1;
    (is_long && ends_in_order && size <= MAX_OPERATIONS).then_some(counting)
}

fn unroll(unit: &mut Unit, shape: &LoopShape, counting: CountingTest) {
    let CountingTest { counter, limit, is_ascending, .. } = counting;
    let params = unit.function.blocks[shape.head].params.clone();
    let position =
        params.iter().position(|&param| param == counter).expect("the counter is a parameter");
    let start = unit.args(unit.function.terminator(shape.preheader)).to_vec();
    let step = unit.facts[counting.step].fixnum().expect("the step is a constant");
    let margin =
        unit.fixnum((COPIES - 1) * step - i64::from(counting.ending == Ending::At) * step.signum());
    let mut code = Preheader::open(unit, shape.preheader, unit.function.insts[counting.inst].site);
    let entrance = code.new_block(1.0);
    let left_over = code.copy_params(&params, entrance);

    // The counter has all the copies' rounds ahead of it as long as it is short of `bound`.
    for value in [start[position], limit] {
        if !code.is_fixnum(value) {
            code.leave_unless(Test::Is(Types::FIXNUM), &[value], true, entrance, &start);
        }
    }
    code.leave_unless(
        Test::Overflows(FixnumOp::Subtract),
        &[limit, margin],
        false,
        entrance,
        &start,
    );
    let bound = code.fixnum_op(FixnumOp::Subtract, limit, margin);
    let in_order = |counter| if is_ascending { [counter, bound] } else { [bound, counter] };
    code.leave_unless(Test::Less, &in_order(start[position]), true, entrance, &start);

    let head = code.open_loop(shape, &start);
    let mut values = code.copy_params(&params, head);
    for copy in 0..COPIES {
        values = copy_round(&mut code, shape, counting, &values, copy == 0);
    }
    code.leave_unless(Test::Less, &in_order(values[position]), true, entrance, &values);
    code.unit.terminate(code.block, Op::Jump(head), &values);
    code.close(entrance, Some(&left_over));
}

/// Gives the values of the loop's parameters in the round after.
fn copy_round(
    code: &mut Preheader,
    shape: &LoopShape,
    counting: CountingTest,
    values: &[ValueId],
    polls: bool,
) -> Vec<ValueId> {
    let unit = &mut *code.unit;
    let params = unit.function.blocks[shape.head].params.iter().copied();
    let mut copies: FxHashMap<ValueId, ValueId> = params.zip(values.iter().copied()).collect();
    let renamed =
        |copies: &FxHashMap<ValueId, ValueId>, value: &ValueId| *copies.get(value).unwrap_or(value);
    for inst in shape.insts(unit).collect::<Vec<_>>() {
        match unit.op(inst) {
            Op::Jump(_) | Op::Low(Low::LoopHead) => {}
            Op::Low(Low::CheckStack) if !polls => {}
            _ if inst == counting.inst => {}
            _ => {
                let copy = unit.copy(inst);
                unit.function.insts[copy]
                    .args
                    .iter_mut()
                    .for_each(|arg| *arg = renamed(&copies, arg));
                unit.function.blocks[code.block].insts.push(copy);
                copies.insert(inst, copy);
            }
        }
    }
    unit.args(unit.function.terminator(shape.latches[0]))
        .iter()
        .map(|next| renamed(&copies, next))
        .collect()
}
