//! Copies calls: finds the callee, and inlines all of it, its base case or none of it.

use super::flow::Position;
use super::plan::Plan;
use super::{Activation, Builder, Edge, SourceBlock, SourceValue};
use crate::function::{Constant, Function, Op, Point, Repr, ValueId};
use crate::low::{ExitReason, Low, Place, Shape, Test};
use crate::optimise::{Caution, Identity};
use crate::options::Pass;
use crate::primitives::Control;
use crate::profile::Callees;
use crate::program::FuncId;
use crate::types::Types;
use std::rc::Rc;

/// A callee of this size is no larger than a call of it.
const TINY: usize = 10;
/// The largest callee that is inlined.
const LARGE: f32 = 200.0;
/// A callee may be this large, times its calls for each instruction that the root function runs.
const SIZE_PER_CALL_RATE: f32 = 12_000.0;
/// The most that is inlined into one function, apart from tiny callees and base cases.
const BUDGET: usize = 500;
/// The most that copies of a function within itself may add up to.
const UNROLLED: usize = 200;
const MAX_DEPTH: usize = 12;
const MAX_SPREAD: usize = 10;

/// One call being copied.
#[derive(Clone, Copy)]
struct CallSite {
    /// The frame that gets the result. With none, the call is a tail call of the root function.
    caller: Option<ValueId>,
    frequency: f32,
}

impl Builder<'_> {
    /// Gives the edges that carry the result.
    pub fn call(
        &mut self,
        activation: &Activation,
        position: &Position,
        source: SourceValue,
        args: &[ValueId],
    ) -> Vec<Edge> {
        let caller = Some(self.waiting_frame(activation, position));
        self.waiting_sites.push(self.site);
        let noted = self.noted_values(activation, position);
        self.waiting_frames.extend(noted);
        let returns = self.any_call(activation, position.point.block, source, caller, args);
        self.waiting_sites.pop();
        self.waiting_frames.pop();
        returns
    }

    pub fn tail_call(
        &mut self,
        activation: &mut Activation,
        point: Point,
        source: SourceValue,
        args: &[ValueId],
    ) {
        let returns = self.any_call(activation, point.block, source, activation.caller, args);
        activation.returns.extend(returns);
    }

    fn any_call(
        &mut self,
        activation: &Activation,
        block: SourceBlock,
        source: SourceValue,
        caller: Option<ValueId>,
        args: &[ValueId],
    ) -> Vec<Edge> {
        let plan = &activation.plan;
        let call = CallSite { caller, frequency: activation.frequency * plan.frequency(block) };
        if let Op::CallKnown(id) | Op::TailCallKnown(id) = plan.function().insts[source].op {
            return self.call_function(call, id, args);
        }
        if let Identity::Closure(procedure) = self.unit.facts[args[0]].identity {
            return self.call_procedure(call, procedure, args);
        }
        let (site, checkpoint) = (self.site, self.checkpoint);
        let mut returns = Vec::new();
        let seen = match plan.profile_of(block).map(|_| plan.callees(source)) {
            Some(Callees::One(only)) => vec![only],
            Some(Callees::Two(first, second)) => vec![first, second],
            _ => Vec::new(),
        };
        for &procedure in &seen {
            let is_seen = self.test(Test::IsClosure(procedure), &args[..1]);
            let other = if Some(&procedure) == seen.last() {
                self.guard(is_seen, ExitReason::Guess);
                None
            } else {
                self.split(is_seen, 0.5)
            };
            returns.extend(self.call_procedure(call, procedure, args));
            (self.current, self.site, self.checkpoint) = (other, site, checkpoint);
        }
        self.check_type(Types::PROCEDURE, args[0]);
        returns.extend(self.real_call(call, None, args));
        returns
    }

    /// Calls a closure that is known to be of this procedure.
    fn call_procedure(&mut self, call: CallSite, procedure: FuncId, args: &[ValueId]) -> Vec<Edge> {
        if let Some(spread) = self.spread_arguments(procedure, args) {
            return match self.unit.facts[spread[0]].identity {
                Identity::Closure(procedure) => self.call_procedure(call, procedure, &spread),
                _ => {
                    self.check_type(Types::PROCEDURE, spread[0]);
                    self.real_call(call, None, &spread)
                }
            };
        }
        let program = self.host.program();
        let clause = program.clause_for(procedure, args.len() - 1);
        let Some(id) = clause.filter(|&id| program.functions[id].control.is_none()) else {
            return self.real_call(call, None, args);
        };
        let info = &program.functions[id];
        let (required, has_rest, captures) = (info.required as usize, info.has_rest, info.captures);
        let inlined = self.plan(id).is_some_and(|plan| self.should_inline(&plan, call, args));
        if captures > 0 && id != procedure && !inlined {
            return self.real_call(call, None, args);
        }
        let mut params = args[..=required].to_vec();
        if captures == 0 {
            params[0] = self.constant(Constant::Procedure(id));
        }
        if has_rest {
            let null = self.constant(Constant::Null);
            let rest = args[required + 1..].iter().rev();
            params.push(
                rest.fold(null, |list, &item| self.emit(Low::New(Shape::Pair), &[item, list])),
            );
        }
        match self.plan(id).filter(|_| inlined) {
            Some(plan) => self.inline(call, plan, &params),
            None => self.call_after_base_case(call, id, &params),
        }
    }

    /// For `%apply` and a list that was made here, the procedure and its arguments. The list is read
    /// afresh, in case it has been changed; where it has not, the loads and the list itself go.
    fn spread_arguments(&mut self, callee: FuncId, args: &[ValueId]) -> Option<Vec<ValueId>> {
        let is_apply = self.host.program().functions[callee].control == Some(Control::Apply);
        let &[_, procedure, mut list] = args else { return None };
        let as_made = |&pair: &ValueId| {
            (self.unit.low(pair) == Some(Low::New(Shape::Pair))).then(|| self.unit.args(pair)[1])
        };
        let tails: Vec<ValueId> =
            std::iter::successors(Some(list), as_made).take(MAX_SPREAD).collect();
        let is_whole = self.types(tails[tails.len() - 1]) == Types::NULL;
        if !is_apply || !is_whole || self.request.caution == Caution::AllTypes {
            return None;
        }
        let mut spread = vec![procedure];
        for _ in 1..tails.len() {
            self.require_type(Types::PAIR, list);
            spread.push(self.emit(Low::Load(Place::Car), &[list]));
            list = self.emit(Low::Load(Place::Cdr), &[list]);
        }
        self.require_type(Types::NULL, list);
        Some(spread)
    }

    fn call_function(&mut self, call: CallSite, id: FuncId, params: &[ValueId]) -> Vec<Edge> {
        if self.host.program().functions[id].control == Some(Control::Apply) {
            return self.call_procedure(call, id, params);
        }
        match self.plan(id).filter(|plan| self.should_inline(plan, call, params)) {
            Some(plan) => self.inline(call, plan, params),
            None => self.call_after_base_case(call, id, params),
        }
    }

    fn should_inline(&self, callee: &Plan, call: CallSite, args: &[ValueId]) -> bool {
        let copies = self.active.iter().filter(|&&id| id == callee.id).count() as u32;
        if !self.runs(Pass::InlineHot) || self.active.len() > MAX_DEPTH || self.current.is_none() {
            return false;
        }
        if copies == 0 && callee.size <= TINY && call.frequency >= 0.01 {
            return self.inlined_size <= 4 * BUDGET;
        }
        if callee.profile.is_none() || self.inlined_size + callee.size > BUDGET {
            return false;
        }
        if copies > 0 || callee.self_calls > 0 {
            let unrolled = callee.self_calls.saturating_pow(copies).saturating_mul(callee.size);
            let is_root = callee.id == self.request.function && callee.self_calls > 0;
            return is_root && copies <= 2 && unrolled <= UNROLLED && call.frequency >= 0.1;
        }
        // A callee that is given a closure made here may do without it.
        let is_new_closure =
            |&arg: &ValueId| matches!(self.unit.low(arg), Some(Low::New(Shape::Closure(_))));
        let gain = if args.iter().any(is_new_closure) { 4.0 } else { 1.0 };
        callee.size as f32 <= (gain * self.size_worth(call)).min(LARGE)
    }

    /// How much code it is worth to save this call, by its share of the root function's time.
    fn size_worth(&self, call: CallSite) -> f32 {
        SIZE_PER_CALL_RATE * call.frequency / self.root_cost
    }

    fn inline(&mut self, call: CallSite, plan: Rc<Plan>, params: &[ValueId]) -> Vec<Edge> {
        self.inlined_size += plan.size;
        self.active.push(plan.id);
        let mut activation = Activation::new(plan.clone(), call.caller, call.frequency);
        activation.arriving[Function::ENTRY].extend(self.leave(params.to_vec()));
        let (site, first) = (self.site, self.unit.function.insts.len());
        stacker::maybe_grow(64 << 10, 1 << 20, || self.blocks(&mut activation, &plan.order));
        self.unit.note_inlining(plan.id, site, first);
        self.active.pop();
        activation.returns
    }

    /// Cranelift runs a function's whole prologue even for a base case, so the caller tries that.
    fn call_after_base_case(
        &mut self,
        call: CallSite,
        id: FuncId,
        params: &[ValueId],
    ) -> Vec<Edge> {
        let worthwhile = self.runs(Pass::BaseCases) && self.size_worth(call) >= 2.0 * TINY as f32;
        let plan = self.plan(id).filter(|_| worthwhile && self.inlined_size <= 2 * BUDGET);
        let Some((region, plan)) = plan.and_then(|plan| Some((plan.base_case()?, plan))) else {
            return self.real_call(call, Some(id), params);
        };
        let (site, checkpoint) = (self.site, self.checkpoint);
        self.inlined_size += plan.compiled_insts(&region).count();
        let mut activation = Activation::new(plan, call.caller, call.frequency);
        activation.arriving[Function::ENTRY].extend(self.leave(params.to_vec()));
        let first = self.unit.function.insts.len();
        for block in region {
            self.arrive_and_copy(&mut activation, block);
        }
        self.unit.note_inlining(id, site, first);
        let others = activation.arriving.values_mut().flat_map(std::mem::take);
        self.merge(others.map(|edge| Edge { values: Vec::new(), ..edge }).collect());
        (self.site, self.checkpoint) = (site, checkpoint);
        activation.returns.extend(self.real_call(call, Some(id), params));
        activation.returns
    }

    fn real_call(&mut self, call: CallSite, known: Option<FuncId>, args: &[ValueId]) -> Vec<Edge> {
        if call.caller.is_none() {
            self.finish(known.map_or(Op::TailCall, Op::TailCallKnown), args);
            return Vec::new();
        }
        let result = self.push(known.map_or(Op::Call, Op::CallKnown), args, Repr::Tagged);
        self.unit.waiting_sites.insert(result, self.waiting_sites.iter().rev().copied().collect());
        if !self.waiting_frames.is_empty() {
            self.unit
                .waiting_frames
                .insert(result, self.waiting_frames.iter().rev().cloned().collect());
        }
        let edge = self.leave(vec![result]);
        edge.map(|edge| Edge { checkpoint: None, ..edge }).into_iter().collect()
    }
}
