//! Which loops have their first round copied ahead of them.

use super::plan::{Plan, is_call};
use super::{Builder, SourceBlock, SourceValue};
use crate::function::Op;
use crate::options::Pass;
use crate::primitives::{Effect, Intrinsic};
use rustc_hash::FxHashSet;

/// The largest loop, with its callees.
const MAX_SIZE: usize = 200;
/// The fewest rounds, on average, that repay the copy.
const MIN_ROUNDS: f32 = 3.0;

impl Builder<'_> {
    pub fn is_worth_peeling(
        &mut self,
        plan: &Plan,
        head: SourceBlock,
        body: &[SourceBlock],
    ) -> bool {
        let is_loop =
            |block: &SourceBlock| plan.loops.contains_key(block) && !plan.is_left_out(*block);
        let function = plan.function();
        let latches =
            body.iter().chain([&head]).filter(|&&block| function.successors(block)[..] == [head]);
        let entries =
            plan.frequency(head) - latches.map(|&block| plan.frequency(block)).sum::<f32>();
        let is_short = plan.profile.is_some() && plan.frequency(head) < MIN_ROUNDS * entries;
        if !self.runs(Pass::Peel) || is_short || body.iter().any(is_loop) {
            return false;
        }
        let blocks = [&[head], body].concat();
        let insts: Vec<SourceValue> = plan.compiled_insts(&blocks).collect();
        let size_of = |&inst: &SourceValue| {
            if !is_call(plan.function().insts[inst].op) {
                return 1;
            }
            let callee = plan.only_callee(inst).and_then(|id| self.plan(id));
            let inlined = callee.filter(|callee| callee.loops.is_empty() && callee.self_calls == 0);
            // A call that stays makes the loop's invariants cost a load anyway.
            inlined.map_or(MAX_SIZE, |callee| callee.size)
        };
        insts.iter().map(size_of).sum::<usize>() <= MAX_SIZE && repeats_checks(plan, head, &insts)
    }
}

/// Whether the loop does anything that it need not do again: unlike, say, a walk along a list.
fn repeats_checks(plan: &Plan, head: SourceBlock, insts: &[SourceValue]) -> bool {
    use Intrinsic::{Car, Cdr, Cons, Equal, IsRecordOf, SetCar, SetCdr};
    let is_param = |value: &SourceValue| plan.function().blocks[head].params.contains(value);
    let invariants: FxHashSet<SourceValue> = plan
        .inputs(head)
        .filter(|input| !is_param(input) || plan.invariants.contains(*input))
        .collect();
    insts.iter().map(|&inst| &plan.function().insts[inst]).any(|inst| {
        let on_invariant = inst.args.first().is_some_and(|arg| invariants.contains(arg));
        match inst.op {
            Op::Prim(prim) => match prim.intrinsic() {
                None | Some(Cons | Equal) => false,
                Some(Car | Cdr | SetCar | SetCdr | IsRecordOf) => on_invariant,
                Some(_) => prim.info().effect != Effect::Total,
            },
            Op::CellGet | Op::RecordRef(_) | Op::ClosureRef(_) => on_invariant,
            op => is_call(op),
        }
    })
}
