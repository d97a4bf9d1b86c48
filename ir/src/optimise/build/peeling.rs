//! Which loops have their first round copied ahead of them, and which may have guards moved there.

use super::plan::{Plan, is_call};
use super::{Builder, SourceBlock, SourceValue};
use crate::function::{Op, Point, Value};
use crate::low::ExitReason;
use crate::optimise::Caution;
use crate::options::Pass;
use crate::primitives::{Effect, Intrinsic};
use crate::types::Types;
use rustc_hash::FxHashMap;

/// The largest loop, with its callees.
const MAX_SIZE: usize = 200;
/// The fewest rounds, on average, that repay the copy.
const MIN_ROUNDS: f32 = 3.0;

/// Guards in front of a loop may fail once for a change of types that the profile then learns.
const MAX_HOISTED_MISPREDICTIONS: u8 = 2;

impl Builder<'_> {
    pub fn may_hoist_from(&self, plan: &Plan, head: SourceBlock) -> bool {
        let reason = ExitReason::Hoisted(plan.id, Point { block: head, index: 0 });
        self.request.caution < Caution::AllTypes
            && (plan.profile.is_none() || plan.rounds(head) >= MIN_ROUNDS)
            && self.host.mispredictions(reason) < MAX_HOISTED_MISPREDICTIONS
    }

    /// `entering` is what one way into the loop carries.
    pub fn is_worth_peeling(&mut self, plan: &Plan, head: SourceBlock, entering: &[Value]) -> bool {
        let body = &plan.loops[&head];
        let is_loop =
            |block: &SourceBlock| plan.loops.contains_key(block) && !plan.is_left_out(*block);
        let is_short = plan.profile.is_some() && plan.rounds(head) < MIN_ROUNDS;
        if !self.runs(Pass::Peel) || is_short || body.iter().any(is_loop) {
            return false;
        }
        let blocks = [&[head], &body[..]].concat();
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
        insts.iter().map(size_of).sum::<usize>() <= MAX_SIZE
            && self.repeats_checks(plan, head, &insts, entering)
    }

    /// Whether the loop does anything that it need not do again: unlike, say, a walk along a list.
    fn repeats_checks(
        &self,
        plan: &Plan,
        head: SourceBlock,
        insts: &[SourceValue],
        entering: &[Value],
    ) -> bool {
        use Intrinsic::{Car, Cdr, Cons, Equal, IsRecordOf, SetCar, SetCdr};
        let inputs: FxHashMap<SourceValue, Value> =
            plan.inputs(head).zip(entering.iter().copied()).collect();
        let is_invariant = |value: &SourceValue| {
            let is_param = plan.function().blocks[head].params.contains(value);
            inputs.contains_key(value) && (!is_param || plan.invariants.contains(*value))
        };
        let needs_check = |value: &SourceValue| {
            let is_global = matches!(plan.function().insts[*value].op, Op::GlobalGet(_));
            is_global || inputs.get(value).is_some_and(|&first| self.types(first) != Types::FIXNUM)
        };
        insts.iter().map(|&inst| &plan.function().insts[inst]).any(|inst| {
            let on_invariant = inst.args.first().is_some_and(is_invariant);
            match inst.op {
                Op::Prim(prim) => match prim.intrinsic() {
                    None | Some(Cons | Equal) => false,
                    Some(Car | Cdr | SetCar | SetCdr | IsRecordOf) => on_invariant,
                    Some(_) => {
                        prim.info().effect != Effect::Total && inst.args.iter().any(needs_check)
                    }
                },
                Op::CellGet | Op::RecordRef(_) | Op::ClosureRef(_) => on_invariant,
                op => is_call(op),
            }
        })
    }
}
