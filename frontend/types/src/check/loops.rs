//! Named `let` and `do`. A variable without an annotation takes the join of all that is passed to
//! it, so the body is checked until no type grows.

use super::{FormChecker, Found, Mode, Want};
use crate::binding::{Assumption, CalleeKind};
use crate::edit::{ContractKind, When};
use crate::join::Growing;
use crate::table::{Arrow, Ty};
use junco_syntax::core::{ExprId, VarId};
use junco_syntax::source::Span;

/// How many nested loops each settle their own types.
const MOST_REPETITIONS: usize = 4;

/// It lasts as long as the form, so an inner loop starts from what it found on the last round of
/// the outer one, and nesting does not multiply the work.
#[derive(Clone, Default)]
pub(super) struct LoopTypes {
    pub params: Vec<Slot>,
    pub result: Slot,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// What a value must be, if that is settled.
    pub want: Option<Want>,
    pub growing: Growing,
}

impl Slot {
    pub(super) fn ty(self) -> Ty {
        self.want.and_then(|want| want.ty).unwrap_or(self.growing.ty)
    }

    fn annotation(self) -> Span {
        self.want.map_or(Span::NONE, Want::annotation)
    }
}

impl LoopTypes {
    fn types(&self) -> Vec<Ty> {
        self.params.iter().chain([&self.result]).map(|slot| slot.ty()).collect()
    }
}

impl FormChecker<'_> {
    pub(super) fn run_loop(
        &mut self,
        name: VarId,
        lambda: ExprId,
        arguments: &[ExprId],
        want: Want,
    ) -> Found {
        let clause = &self.clauses(lambda)[0];
        self.prepare_loop(lambda);
        self.pass_to_loop(lambda, arguments);
        let binding =
            Assumption { callee: CalleeKind::Loop(lambda), strict: true, ..Assumption::default() };
        self.locals[name] = Some(binding);

        // An annotated result is made to suit the context once, after the loop.
        let is_annotated = self.result_annotation(clause).is_some();
        let body = if is_annotated { Want::ANYTHING } else { want }.with_tail(true);
        let found = self.until_settled(|this| {
            let before = this.loops[&lambda].clone();
            for (&var, slot) in clause.params.iter().zip(&before.params) {
                this.bind_parameter(var, slot.ty(), slot.annotation());
            }
            let found = this.check(clause.body, body);
            let mut result = this.loops[&lambda].result;
            this.grow(&mut result, found.ty, body.required());
            let state = this.loops.entry(lambda).or_default();
            state.result = result;
            (found, state.types() != before.types())
        });
        for (&var, slot) in clause.params.iter().zip(self.loops[&lambda].params.clone()) {
            if !slot.annotation().is_none() {
                let action = ContractKind::Parameter(When::Never, 0, var);
                self.edit(lambda, action, slot.ty(), slot.annotation(), false);
            }
        }
        Found { facts: Default::default(), place: None, ..found }
    }

    /// Repeats a round of checking, which tells whether a type grew, until none does. Deep inside
    /// other repetitions it leaves that to them, so that the work stays linear in the nesting.
    pub(super) fn until_settled<T>(&mut self, mut round: impl FnMut(&mut Self) -> (T, bool)) -> T {
        let mark = self.log.mark();
        self.repetitions += 1;
        let result = loop {
            let (result, has_grown) = round(self);
            self.is_unsettled |= has_grown;
            if self.repetitions > MOST_REPETITIONS || !std::mem::take(&mut self.is_unsettled) {
                break result;
            }
            self.log.take_back(mark);
        };
        self.repetitions -= 1;
        result
    }

    fn prepare_loop(&mut self, lambda: ExprId) {
        if self.loops.contains_key(&lambda) {
            return;
        }
        let (clause, plain) = (&self.clauses(lambda)[0], self.mode == Mode::Plain);
        let slot = |this: &mut Self, syntax: Option<_>, is_dyn: bool| {
            let want = match syntax {
                Some(syntax) => Some(Want::annotated(this.annotation(syntax), syntax.span)),
                None => is_dyn.then_some(Want::DYN),
            };
            Slot { want, growing: Growing::default() }
        };
        let params = clause.params.iter().map(|var| {
            let is_dyn = plain || self.mode == Mode::Gradual && self.usage(*var).assigned;
            slot(self, self.notes.locals.get(var), is_dyn)
        });
        let params = params.collect();
        let result = slot(self, self.result_annotation(clause), plain);
        self.loops.insert(lambda, LoopTypes { params, result });
    }

    /// Widens a slot whose type is not settled, but never past `limit`.
    pub(super) fn grow(&mut self, slot: &mut Slot, more: Ty, limit: Option<Ty>) {
        let (unknown, types) = (self.unknown(), &mut self.world.types);
        if slot.want.is_none() && slot.growing.include(types, more, unknown) {
            let exceeded = limit.filter(|&limit| {
                types.is_dyn(slot.growing.ty) || !types.is_subtype(slot.growing.ty, limit)
            });
            slot.growing.ty = exceeded.unwrap_or(slot.growing.ty);
        }
    }

    fn pass_to_loop(&mut self, lambda: ExprId, arguments: &[ExprId]) {
        for (index, &argument) in arguments.iter().enumerate() {
            let slot = self.loops[&lambda].params[index];
            let hint = Want::hint(Some(slot.ty()).filter(|&ty| ty != Ty::NOTHING));
            let found = self.check(argument, slot.want.unwrap_or(hint));
            // The argument may itself have called the loop.
            let mut slot = self.loops[&lambda].params[index];
            self.grow(&mut slot, found.ty, None);
            self.loops.entry(lambda).or_default().params[index] = slot;
        }
    }

    pub(super) fn call_loop(
        &mut self,
        call: ExprId,
        lambda: ExprId,
        arguments: &[ExprId],
    ) -> Found {
        let count = self.loops[&lambda].params.len();
        if count != arguments.len() {
            self.check_all(arguments);
            if self.mode == Mode::Plain {
                return Ty::DYN.into();
            }
            return self.wrong_count(
                call,
                &[Arrow::new(vec![Ty::DYN; count], Ty::DYN)],
                Span::NONE,
            );
        }
        self.pass_to_loop(lambda, arguments);
        let result = self.loops[&lambda].result;
        Found { annotation: result.annotation(), self_checking: true, ..result.ty().into() }
    }
}
