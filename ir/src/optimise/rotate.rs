//! Loop rotation: copies the test at a loop's head to the end of each round, and in front of the
//! first. A round then ends in one branch, and not in a jump to a branch.

use super::jump_threading::thread_all;
use super::loops::LoopShape;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, ValueId};
use crate::low::{FixnumOp, Low};

/// The most guards that are copied with the test.
const MAX_GUARDS: usize = 2;

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let shapes = cfg.loops().into_iter().filter_map(|found| LoopShape::of(unit, &cfg, found));
    let shapes: Vec<LoopShape> = shapes.filter(|shape| is_worthwhile(unit, &cfg, shape)).collect();
    for shape in &shapes {
        let Unit { function, .. } = unit;
        let insts = &function.insts;
        function.blocks[shape.head].insts.retain(|&inst| insts[inst].op != Op::Low(Low::LoopHead));
        step_last(unit, shape.latches[0]);
    }
    thread_all(unit, &cfg, shapes.iter().map(|shape| shape.head).collect())
}

fn is_worthwhile(unit: &Unit, cfg: &Cfg, shape: &LoopShape) -> bool {
    let insts = &unit.function.blocks[shape.head].insts;
    let is_guard =
        |&&inst: &&ValueId| matches!(unit.low(inst), Some(Low::Guard(..) | Low::CheckStack));
    // A number that is boxed here is mostly boxed only for an exit.
    let is_free = |&inst: &ValueId| match unit.op(inst) {
        Op::Low(Low::Box | Low::Tag | Low::BoxInteger(_) | Low::LoopHead) | Op::Branch(..) => true,
        Op::Low(low) => low.is_description() || low.is_statement_of_fact(),
        _ => false,
    };
    let leaves = |next: &Block| !shape.blocks.contains(next);
    shape.latches.len() == 1
        && shape.is_innermost(cfg)
        && unit.function.successors(shape.head).iter().any(leaves)
        && insts.iter().filter(is_guard).count() <= MAX_GUARDS
        && insts.iter().all(|inst| is_free(inst) || is_guard(&inst))
}

/// Steps the counters after their last use, so that the old and the new value can share a register.
fn step_last(unit: &mut Unit, latch: Block) {
    let mut insts = std::mem::take(&mut unit.function.blocks[latch].insts);
    let jump = insts.pop().expect("a block ends in a terminator");
    for &next in unit.args(jump) {
        let is_step =
            matches!(unit.low(next), Some(Low::Fixnum(FixnumOp::Add | FixnumOp::Subtract)))
                && unit.function.as_constant(unit.args(next)[1]).is_some();
        if is_step
            && !insts.iter().any(|&inst| unit.args(inst).contains(&next))
            && let Some(position) = insts.iter().position(|&inst| inst == next)
        {
            insts[position..].rotate_left(1);
        }
    }
    insts.push(jump);
    unit.function.blocks[latch].insts = insts;
}
