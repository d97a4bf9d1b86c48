//! Which loops have their first round, or every round, copied ahead of them, and which may have guards
//! moved there.

use super::plan::{Plan, is_call};
use super::{Builder, Edge, SourceBlock, SourceValue};
use crate::function::{Constant, Op, Point, ValueId};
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

/// A loop with a constant count is written out if it has no more rounds, and they come to no more.
const MAX_UNROLLED_ROUNDS: usize = 8;
const MAX_UNROLLED_SIZE: usize = 300;
/// The most that all such loops add to one function.
const UNROLLING_BUDGET: usize = 1200;

/// Guards in front of a loop may fail once for a change of types that the profile then learns.
const MAX_HOISTED_MISPREDICTIONS: u8 = 2;

fn loop_insts(plan: &Plan, head: SourceBlock) -> Vec<SourceValue> {
    plan.compiled_insts(&[&[head], &plan.loops[&head][..]].concat()).collect()
}

impl Builder<'_> {
    pub fn may_hoist_from(&self, plan: &Plan, head: SourceBlock) -> bool {
        let reason = ExitReason::Hoisted(plan.id, Point { block: head, index: 0 });
        self.request.caution < Caution::AllTypes
            && (plan.profile.is_none() || plan.rounds(head) >= MIN_ROUNDS)
            && self.host.mispredictions(reason) < MAX_HOISTED_MISPREDICTIONS
    }

    /// `entering` is what one way into the loop carries.
    pub fn is_worth_peeling(
        &mut self,
        plan: &Plan,
        head: SourceBlock,
        entering: &[ValueId],
    ) -> bool {
        let body = &plan.loops[&head];
        let is_loop =
            |block: &SourceBlock| plan.loops.contains_key(block) && !plan.is_left_out(*block);
        let is_short = plan.profile.is_some() && plan.rounds(head) < MIN_ROUNDS;
        if !self.runs(Pass::Peel) || is_short || body.iter().any(is_loop) {
            return false;
        }
        let insts = loop_insts(plan, head);
        self.size_with_callees(plan, &insts) <= MAX_SIZE
            && self.repeats_checks(plan, head, &insts, entering)
    }

    /// How often to copy a loop whose counter and limit are constants, so that no loop is left.
    pub fn rounds_to_unroll(&mut self, plan: &Plan, head: SourceBlock, edges: &[Edge]) -> usize {
        let rounds = self.distance_to_limit(plan, head, edges).map(|distance| distance + 1);
        let Some(rounds) =
            rounds.filter(|&it| it <= MAX_UNROLLED_ROUNDS + 1 && self.runs(Pass::Unroll))
        else {
            return 0;
        };
        let size = rounds * self.size_with_callees(plan, &loop_insts(plan, head));
        if size > MAX_UNROLLED_SIZE || self.unrolled_size + size > UNROLLING_BUDGET {
            return 0;
        }
        self.unrolled_size += size;
        // The last copy has only the test that ends the loop.
        rounds + 1
    }

    /// Between the operands of the comparison at a loop's head, if these edges make them constants.
    pub fn distance_to_limit(
        &self,
        plan: &Plan,
        head: SourceBlock,
        edges: &[Edge],
    ) -> Option<usize> {
        use Intrinsic::*;
        let function = plan.function();
        let branch = &function.insts[function.terminator(head)];
        let test = &function.insts[*branch.args.first()?];
        let (Op::Branch(..), Op::Prim(prim)) = (branch.op, test.op) else { return None };
        let constant = |&operand: &SourceValue| {
            if let Some(Constant::Fixnum(n)) = function.as_constant(operand) {
                return Some(n);
            }
            let position = plan.inputs(head).position(|input| input == operand)?;
            let first = edges.first()?.values[position];
            let agree = edges.iter().all(|edge| edge.values[position] == first);
            self.unit.facts[first].fixnum().filter(|_| agree)
        };
        let distance = match (prim.intrinsic()?, &test.args[..]) {
            (NumEq | Less | Greater | LessEq | GreaterEq, [a, b]) => {
                constant(a)?.abs_diff(constant(b)?)
            }
            (IsZero | IsPositive | IsNegative, [a]) => constant(a)?.unsigned_abs(),
            _ => return None,
        };
        distance.try_into().ok()
    }

    fn size_with_callees(&mut self, plan: &Plan, insts: &[SourceValue]) -> usize {
        let size_of = |&inst: &SourceValue| {
            if !is_call(plan.function().insts[inst].op) {
                return 1;
            }
            let callee = plan.only_callee(inst).and_then(|id| self.plan(id));
            let inlined = callee.filter(|callee| callee.loops.is_empty() && callee.self_calls == 0);
            // A call that stays makes the loop's invariants cost a load anyway.
            inlined.map_or(MAX_SIZE, |callee| callee.size)
        };
        insts.iter().map(size_of).sum()
    }

    /// Whether the loop does anything that it need not do again: unlike, say, a walk along a list.
    fn repeats_checks(
        &self,
        plan: &Plan,
        head: SourceBlock,
        insts: &[SourceValue],
        entering: &[ValueId],
    ) -> bool {
        use Intrinsic::{Car, Cdr, Cons, Equal, IsRecordOf, SetCar, SetCdr};
        let inputs: FxHashMap<SourceValue, ValueId> =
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
