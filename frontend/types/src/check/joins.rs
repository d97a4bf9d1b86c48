//! Join points, which are how `match` goes on to its next clause, and the variants that it misses.
//!
//! A join point is a `lambda` that a built-in macro binds, and calls only in tail position. It is
//! checked after those calls, knowing whatever holds at all of them.

use super::lambdas::ExpectedArrows;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::atoms::Atoms;
use crate::binding::{Assumption, CalleeKind, Consequence, TestSubject};
use crate::table::{Arrow, Ty, Type};
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::Span;

/// The start of the message with which `match` gives up.
const NO_MATCH: &str = "match: no ";

pub(super) struct JoinPoint {
    /// How many subjects had been narrowed where it was bound.
    narrowed_before: usize,
    /// For each call so far, what was known there and the types of the arguments.
    calls: Vec<(Consequence, Vec<Ty>)>,
}

/// A `match` that is being checked.
pub(super) struct Match {
    span: Span,
    subject: TestSubject,
    /// The subject's type before any clause.
    whole: Ty,
    /// Its type in each clause that can be chosen.
    handled: Vec<Ty>,
    /// The call that raises an error if none is.
    failure: ExprId,
}

impl FormChecker<'_> {
    /// Checks a `let`, if it binds a join point.
    pub(super) fn bind_join_point(&mut self, expr: ExprId, want: Want) -> Option<Found> {
        let (var, lambda, body) = self.as_join_point(expr).filter(|_| self.mode != Mode::Plain)?;
        let bodies = self.clause_bodies(var, lambda, body)?;
        let (span, depth) = (self.span(expr), self.matches.len());
        if self.matches.last().is_none_or(|outer| outer.span != span)
            && let Some((failure, subject)) = self.failure_of(expr)
        {
            let whole = self.current_type(subject);
            self.matches.push(Match { span, subject, whole, handled: Vec::new(), failure });
        }
        self.match_bodies.extend(bodies);

        let point = JoinPoint { narrowed_before: self.narrowing_order.len(), calls: Vec::new() };
        self.join_points.insert(lambda, point);
        let callee = CalleeKind::JoinPoint(lambda);
        self.locals[var] = Some(Assumption { callee, strict: true, ..Assumption::default() });
        let first = self.check(body, want);
        self.locals[var] = None;
        let calls = self.join_points.remove(&lambda).map(|point| point.calls).unwrap_or_default();
        let later = self.enter_join_point(lambda, calls, want);
        self.matches.truncate(depth);

        let joined = self.types().join(first.ty, later);
        let ty = want.required().filter(|&ty| !self.types().is_subtype(joined, ty));
        Some(Found { annotation: first.annotation, ..ty.unwrap_or(joined).into() })
    }

    /// Gives the type of the result. One that is never called is not checked, like a branch that the
    /// types rule out.
    fn enter_join_point(
        &mut self,
        lambda: ExprId,
        calls: Vec<(Consequence, Vec<Ty>)>,
        want: Want,
    ) -> Ty {
        let merged = calls.into_iter().reduce(|(known, params), (more, arguments)| {
            let params =
                params.iter().zip(arguments).map(|(&a, b)| self.types().join(a, b)).collect();
            (self.either(known, more), params)
        });
        let Some((mut known, params)) = merged else { return Ty::NOTHING };
        known.narrowings.retain(|narrowing| self.is_visible(narrowing.subject.variable));
        self.confined.insert(lambda);
        self.assuming(&known, |this| {
            let arrows = vec![Arrow::new(params, Ty::DYN)];
            let target =
                ExpectedArrows { arrows, result: Some(want), firm: false, reason: Reason::None };
            let procedure = this.lambda_for(lambda, target).ty;
            this.types().procedures(procedure)[0].arrows[0].result
        })
    }

    /// The call gives no value of its own, since that of the join point is counted where it is bound.
    pub(super) fn call_join_point(&mut self, lambda: ExprId, arguments: &[ExprId]) -> Found {
        let arguments = self.check_all(arguments).iter().map(|found| found.ty).collect();
        let mut known = Consequence::default();
        for subject in &self.narrowing_order[self.join_points[&lambda].narrowed_before..] {
            if known.narrowings.iter().all(|narrowing| narrowing.subject != *subject) {
                known.narrowings.extend(self.narrowed.get(subject));
            }
        }
        self.join_points.entry(lambda).and_modify(|point| point.calls.push((known, arguments)));
        Found { self_checking: true, ..Ty::NOTHING.into() }
    }

    fn as_join_point(&self, expr: ExprId) -> Option<(VarId, ExprId, ExprId)> {
        let ExprKind::Let(bindings, body) = self.kind(expr) else { return None };
        let ([(var, lambda)], span) = (&bindings[..], self.span(expr)) else { return None };
        let [clause] = self.clauses(*lambda) else { return None };
        let is_own = clause.rest.is_none() && self.span(*lambda) == span && !span.is_none();
        (is_own && self.usage(*var).is_confined()).then_some((*var, *lambda, *body))
    }

    /// The expressions in tail position that the macro did not write. `None` if the variable is
    /// called from anywhere else, or with the wrong number of arguments.
    fn clause_bodies(&mut self, var: VarId, lambda: ExprId, body: ExprId) -> Option<Vec<ExprId>> {
        let (span, count) = (self.span(lambda), self.clauses(lambda)[0].params.len());
        let (mut pending, mut bodies, mut calls) = (vec![body], Vec::new(), 0);
        while let Some(tail) = pending.pop() {
            match self.kind(tail) {
                _ if self.span(tail) != span => bodies.push(tail),
                ExprKind::If(_, yes, no) => pending.extend([yes, no]),
                ExprKind::Sequence(exprs) => pending.extend(exprs.last()),
                ExprKind::Let(_, body) | ExprKind::Letrec(_, body) => {
                    let inner = self.as_join_point(tail).map(|(_, inner, _)| inner);
                    pending.extend(inner.map(|inner| self.clauses(inner)[0].body));
                    pending.push(*body);
                }
                ExprKind::Call(operator, arguments) => {
                    let is_own = self.variable_of(*operator) == Some(Variable::Local(var));
                    calls += usize::from(is_own && arguments.len() == count);
                    let inner = self.loop_of(*operator, arguments);
                    pending.extend(inner.map(|(_, inner)| self.clauses(inner)[0].body));
                }
                _ => bodies.push(tail),
            }
        }
        (calls == self.mentions(var).count).then_some(bodies)
    }

    /// The call with which the last of a chain of join points gives up, and the value that it names.
    fn failure_of(&self, mut expr: ExprId) -> Option<(ExprId, TestSubject)> {
        while let Some((_, lambda, _)) = self.as_join_point(expr) {
            expr = self.clauses(lambda)[0].body;
        }
        let ExprKind::Call(_, arguments) = self.kind(expr) else { return None };
        let [message, value] = arguments[..] else { return None };
        let ExprKind::Literal(message) = self.kind(message) else { return None };
        matches!(message.root(), Node::String(text) if text.starts_with(NO_MATCH)).then_some(())?;
        Some((expr, self.variable_of(value)?.into()))
    }

    /// Follows the innermost `match` as its clauses, and then its failure, are reached.
    pub(super) fn follow_match(&mut self, expr: ExprId) {
        let Some(&Match { subject, failure, .. }) = self.matches.last() else { return };
        if expr == failure {
            self.report_missing_variants(subject);
        } else if self.match_bodies.remove(&expr) {
            let ty = self.current_type(subject);
            self.matches.last_mut().into_iter().for_each(|current| current.handled.push(ty));
        }
    }

    /// Only a variant that no clause handles at all is an error. Some clauses may cover one together
    /// in a way that the types do not show, and `#f` and `()` are often known not to occur.
    fn report_missing_variants(&mut self, subject: TestSubject) {
        let remaining = self.current_type(subject);
        let (Some(Match { span, whole, handled, .. }), types) =
            (self.matches.last(), &mut self.world.types)
        else {
            return;
        };
        let handled = types.union(handled.iter().copied());
        let members = types.members(remaining);
        let missing =
            members.iter().map(|&member| match (types.get(member), types.meet(member, handled)) {
                (Type::Base(atoms), met) => {
                    let met = types.atoms_of(met).unwrap_or(atoms);
                    let numbers =
                        if met.overlaps(Atoms::NUMBER) { Atoms::NUMBER } else { Atoms::NONE };
                    types.base(atoms - met - numbers - Atoms::FALSE - Atoms::NULL)
                }
                (_, Ty::NOTHING) => member,
                _ => Ty::NOTHING,
            });
        let missing: Vec<Ty> = missing.collect();
        let missing = types.union(missing);
        if missing != Ty::NOTHING && handled != Ty::NOTHING {
            let (missing, whole) = (types.show(missing), types.show(*whole));
            let error = Diagnostic::error(*span, format!("match: no clause handles {missing}"))
                .label(*span, format!("the value is {whole}"))
                .help("add a clause for that, or one for _");
            self.log.errors.push(error);
        }
    }
}
