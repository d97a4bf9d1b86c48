//! Procedures whose answer says something of their argument: proving that, inferring it, using it.
//!
//! That a true answer implies a type can be read off the body's facts. That the type implies a true
//! answer is found by a *probe*: the body is checked again with the argument narrowed to the type,
//! and must then be unable to give `#f`.

use super::arguments::PendingCall;
use super::{FormChecker, Found, Mode, Want};
use crate::binding::{CalleeKind, Consequence, Consequences, Narrowing, TestSubject};
use crate::builtins::{Builtin, TypingRule};
use crate::edit::{ContractKind, Edit, When};
use crate::narrow::Filter;
use crate::table::{Arrow, Predicate, Ty, TypeTable};
use junco_syntax::annotation::Variable;
use junco_syntax::core::{Clause, ExprId, ExprKind};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

/// A body with more expressions than this is not taken for a test, which keeps probing linear.
const LARGEST_TEST: usize = 400;

/// The type of a built-in, with its predicate if it is one.
pub(super) fn with_builtin_predicate(types: &mut TypeTable, builtin: &Builtin, ty: Ty) -> Ty {
    let (maybe, surely) = match &builtin.rule {
        Some(TypingRule::Predicate(filter) | TypingRule::Exactness(filter)) => types.extent(filter),
        Some(TypingRule::Not) => (Ty::FALSE, Ty::FALSE),
        _ => return ty,
    };
    let predicate = Some(Predicate { maybe, surely, negated: false });
    types.change_arrows(ty, |_, arrows| arrows[0].predicate = predicate)
}

impl FormChecker<'_> {
    pub(super) fn filter_of(&mut self, Predicate { maybe, surely, .. }: Predicate) -> Filter {
        let surely = if self.types().is_dyn(surely) { Ty::NOTHING } else { surely };
        Filter::Types { maybe, surely }
    }

    /// What the result of a call says about its argument.
    pub(super) fn facts_of_call(&mut self, call: &PendingCall, arrow: &Arrow) -> Consequences {
        let (Some(predicate), [Some(argument)]) = (arrow.predicate, &call.checked[..]) else {
            return Consequences::default();
        };
        let is_unknown = call.known.is_none() && call.builtin.is_none() && call.tests_result;
        if is_unknown && !call.want.tail && predicate.exact_type().is_some() {
            let ty = self.types().procedure(vec![arrow.clone()]);
            self.edit(call.expr, ContractKind::Answer, ty, call.annotation, false);
        }
        if self.mutates_pairs() && !self.types().is_flat(predicate.maybe) {
            return Consequences::default();
        }
        let filter = self.filter_of(predicate);
        let facts = self.facts_of_test(argument, &filter);
        if predicate.negated { facts.negated() } else { facts }
    }

    /// A variable's declared type, with what was inferred of its value as a predicate.
    pub(super) fn with_predicate_of(&mut self, declared: Ty, found: Ty) -> Ty {
        let [only] = &self.types().procedures(found)[..] else { return declared };
        let [Arrow { predicate: predicate @ Some(_), params, .. }] = &only.arrows[..] else {
            return declared;
        };
        self.types().change_arrows(declared, |_, arrows| {
            if let [arrow] = &mut arrows[..]
                && arrow.params == *params
            {
                arrow.predicate = arrow.predicate.or(*predicate);
            }
        })
    }

    /// Holds a body to its declared predicate. If it depends on untyped code, as `is_gradual` says,
    /// whoever relies on an answer tests it instead.
    pub(super) fn prove_predicate(
        &mut self,
        clause: &Clause,
        body: &Found,
        claim: Predicate,
        is_gradual: bool,
        annotation: Span,
    ) -> Option<Predicate> {
        let subject = self.argument_of(clause)?;
        let passing = self.argument_when(subject, body, !claim.negated);
        let fault = if self.types().is_subtype(passing, claim.maybe) {
            let given = self.current_type(subject);
            let required = self.types().meet(claim.surely, given);
            let failing = self.probe(clause, subject, required, claim.negated);
            (failing != Ty::NOTHING).then_some(("false", failing))
        } else {
            Some(("true", passing))
        };
        match fault {
            Some(_) if is_gradual => self.unseal(),
            Some((answer, given)) => {
                let (claimed, given) = (self.types().show(claim.maybe), self.types().show(given));
                let span = self.span(clause.body);
                let message = format!("type mismatch: expected a test for {claimed}");
                let error = Diagnostic::error(span, message)
                    .label(span, format!("this may be {answer} of {given}"))
                    .label(annotation, "expected because of this annotation")
                    .help("a predicate must be true of every value of its type, and of no other");
                self.error(error);
            }
            None => {}
        }
        Some(claim)
    }

    pub(super) fn infer_predicate(&mut self, clause: &Clause, body: &Found) -> Option<Predicate> {
        let subject = self.argument_of(clause).filter(|_| !self.is_probing)?;
        let given = self.current_type(subject);
        let (negated, maybe) = [false, true].into_iter().find_map(|negated| {
            let maybe = self.argument_when(subject, body, !negated);
            (maybe != Ty::NOTHING && !self.types().is_subtype(given, maybe))
                .then_some((negated, maybe))
        })?;
        // What a test found inside a pair may have changed by the time that its caller looks.
        let members = self.types().members(given);
        let looks_inside = self
            .types()
            .members(maybe)
            .iter()
            .any(|&member| !members.contains(&member) && !self.world.types.is_flat(member));
        if self.unit_mutates_pairs && looks_inside || !self.is_small(clause.body) {
            return None;
        }
        let failing = self.probe(clause, subject, maybe, negated);
        let types = self.types();
        let surely = types.narrow(maybe, &Filter::Types { maybe: failing, surely: failing }, false);
        // Members that the probe narrowed only in part are still there, and are not sure to pass.
        let members = types.members(surely);
        let sure =
            members.iter().copied().filter(|&member| types.meet(member, failing) == Ty::NOTHING);
        let sure: Vec<Ty> = sure.collect();
        let surely = if failing == Ty::NOTHING { maybe } else { types.union(sure) };
        Some(Predicate { maybe, surely, negated })
    }

    /// What a procedure with no annotation tests for. Its body is checked as if it had one, and counts
    /// only if that finds no error and needs no contract, since the procedure itself is left as it is.
    pub(super) fn infer_untyped_predicate(&mut self, lambda: ExprId) -> Option<Predicate> {
        let [clause] = self.clauses(lambda) else { return None };
        if self.argument_of(clause).is_none() || !self.is_small(clause.body) {
            return None;
        }
        let (mark, was_sealed) = (self.log.mark(), self.survey.sealed);
        let (errors, edits) = (self.log.errors.len(), self.log.edits.len());
        let predicate = self.in_mode(Mode::Gradual, |this| {
            this.bind_parameter(clause.params[0], Ty::ANY, Span::NONE);
            let body = this.check(clause.body, Want::ANYTHING);
            this.infer_predicate(clause, &body)
        });
        let is_idle = |edit: &Edit| matches!(edit.action, ContractKind::Test(When::Never));
        let is_sound = self.log.errors.len() == errors
            && self.log.edits[edits..].iter().all(|(_, edit)| is_idle(edit));
        self.log.take_back(mark);
        self.survey.sealed = was_sealed;
        predicate.filter(|_| is_sound)
    }

    /// That of the procedure which the expression names, if it has one and no annotation.
    pub(super) fn untyped_predicate(&self, procedure: ExprId) -> Option<Predicate> {
        match self.binding(self.variable_of(procedure)?).callee {
            CalleeKind::Known(known) if self.mode == Mode::Gradual => known.untyped_predicate,
            _ => None,
        }
    }

    /// A call of such a procedure. Its result is still `Dyn`.
    pub(super) fn call_untyped_predicate(
        &mut self,
        mut call: PendingCall,
        predicate: Predicate,
    ) -> Found {
        let argument = self.check(call.arguments[0], Want::ANYTHING);
        call.checked[0] = Some(self.coerce(call.arguments[0], argument, Want::DYN));
        call.tests_result = false;
        let arrow = Arrow { predicate: Some(predicate), ..Arrow::new(vec![Ty::ANY], Ty::DYN) };
        Found { facts: self.facts_of_call(&call, &arrow), ..Ty::DYN.into() }
    }

    fn argument_of(&self, clause: &Clause) -> Option<TestSubject> {
        let [var] = clause.params[..] else { return None };
        (clause.rest.is_none() && !self.usage(var).assigned).then(|| Variable::Local(var).into())
    }

    /// The type of the argument, if the body has given this answer.
    fn argument_when(&mut self, subject: TestSubject, body: &Found, answer: bool) -> Ty {
        let Consequences { yes, no } = self.outcomes(body);
        let outcome = if answer { yes } else { no };
        if outcome.impossible {
            return Ty::NOTHING;
        }
        self.assuming(&outcome, |this| this.current_type(subject))
    }

    /// The values of the type `given` for which the body may give this answer.
    fn probe(&mut self, clause: &Clause, subject: TestSubject, given: Ty, answer: bool) -> Ty {
        if given == Ty::NOTHING {
            return given;
        }
        let narrowings = vec![Narrowing { subject, ty: given, excluded: None, revocable: false }];
        let (mark, errors) = (self.log.mark(), self.log.errors.len());
        let was_probing = std::mem::replace(&mut self.is_probing, true);
        let found = self.assuming(&Consequence { narrowings, ..Consequence::default() }, |this| {
            let body = this.check(clause.body, Want::ANYTHING);
            this.argument_when(subject, &body, answer)
        });
        self.is_probing = was_probing;
        // An error leaves `Nothing` behind, which would prove anything.
        let found = if self.log.errors.len() > errors { given } else { found };
        self.log.take_back(mark);
        found
    }

    fn is_small(&self, body: ExprId) -> bool {
        let mut pending = vec![body];
        for _ in 0..LARGEST_TEST {
            let Some(expr) = pending.pop() else { return true };
            match self.kind(expr) {
                ExprKind::Literal(_)
                | ExprKind::Local(_)
                | ExprKind::Global(_)
                | ExprKind::Primitive(_) => {}
                ExprKind::If(test, yes, no) => pending.extend([test, yes, no]),
                ExprKind::Call(operator, parts) => pending.extend(parts.iter().chain([operator])),
                ExprKind::Sequence(parts) => pending.extend(parts),
                ExprKind::Let(bindings, body) => {
                    pending.extend(bindings.iter().map(|(_, value)| value).chain([body]));
                }
                ExprKind::Lambda { clauses, .. } => pending.extend(clauses.iter().map(|c| c.body)),
                _ => return false,
            }
        }
        false
    }
}
