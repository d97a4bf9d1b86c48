//! Which checks on the results of tail calls could pile up.
//!
//! They can only where a chain of tail calls leads back to the check. Anywhere else the call may be
//! an ordinary one, which spares it the bookkeeping of merging.

use super::survey::{UnitSurvey, as_loop};
use junco_syntax::annotation::Unit;
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

/// An expression, with the place of its form in the unit.
type UnitExpr = (usize, ExprId);

#[derive(Default)]
pub struct TailCalls {
    /// For each expression in tail position, the `lambda` whose result it gives.
    owners: FxHashMap<UnitExpr, UnitExpr>,
    /// The tail calls whose operator is not known to be one of the unit's `lambda`s.
    unknown_calls: FxHashSet<UnitExpr>,
    tail_called: FxHashSet<UnitExpr>,
    /// The `lambda`s that a chain of tail calls may reach from one that escapes.
    exposed: FxHashSet<UnitExpr>,
}

impl TailCalls {
    pub fn of(unit: &Unit, survey: &UnitSurvey) -> TailCalls {
        let mut calls = TailCalls::default();
        let mut confined = FxHashSet::default();
        let mut globals: FxHashMap<GlobalId, UnitExpr> = FxHashMap::default();
        for (index, (form, _)) in unit.forms.iter().enumerate() {
            if let Some(id) = form.defines.filter(|&id| survey.global(id).is_confined()) {
                globals.extend(lambda_in(form, form.root).map(|lambda| (id, (index, lambda))));
            }
        }
        confined.extend(globals.values().copied());

        let mut callees: FxHashMap<UnitExpr, Vec<UnitExpr>> = FxHashMap::default();
        for (index, (form, _)) in unit.forms.iter().enumerate() {
            let mut locals = local_lambdas(form);
            locals.retain(|&var, _| survey.forms[index].locals[var].is_confined());
            confined.extend(locals.values().map(|&lambda| (index, lambda)));
            // A procedure that escapes counts as unknown, since it is exposed anyway.
            let callee = |operator: ExprId| match form.exprs[operator].kind {
                ExprKind::Local(var) => locals.get(&var).map(|&lambda| (index, lambda)),
                ExprKind::Global(id) => globals.get(&id).copied(),
                _ => as_loop(form, operator).map(|(_, lambda)| (index, lambda)),
            };
            for (lambda, expr) in form.exprs.iter() {
                let ExprKind::Lambda { clauses, .. } = &expr.kind else { continue };
                let own_callees = callees.entry((index, lambda)).or_default();
                let mut tails: Vec<ExprId> = clauses.iter().map(|clause| clause.body).collect();
                while let Some(tail) = tails.pop() {
                    calls.owners.insert((index, tail), (index, lambda));
                    match &form.exprs[tail].kind {
                        ExprKind::If(_, yes, no) => tails.extend([yes, no]),
                        ExprKind::Let(_, body) | ExprKind::Letrec(_, body) => tails.push(*body),
                        ExprKind::Sequence(exprs) => tails.extend(exprs.last()),
                        ExprKind::Call(operator, _) => match callee(*operator) {
                            Some(callee) => own_callees.push(callee),
                            None => _ = calls.unknown_calls.insert((index, tail)),
                        },
                        _ => {}
                    }
                }
            }
        }

        calls.tail_called.extend(callees.values().flatten());
        let mut pending: Vec<UnitExpr> =
            callees.keys().copied().filter(|lambda| !confined.contains(lambda)).collect();
        while let Some(lambda) = pending.pop() {
            if calls.exposed.insert(lambda) {
                pending.extend(&callees[&lambda]);
            }
        }
        calls
    }

    pub fn may_pile_up(&self, site: UnitExpr) -> bool {
        self.owners.get(&site).is_some_and(|owner| {
            self.exposed.contains(owner)
                || self.tail_called.contains(owner) && !self.unknown_calls.contains(&site)
        })
    }
}

fn local_lambdas(form: &Form) -> FxHashMap<VarId, ExprId> {
    let bindings = form.exprs.values().flat_map(|expr| match &expr.kind {
        ExprKind::Let(bindings, _) | ExprKind::Letrec(bindings, _) => &bindings[..],
        _ => &[],
    });
    bindings.filter_map(|&(var, value)| Some((var, lambda_in(form, value)?))).collect()
}

fn lambda_in(form: &Form, mut expr: ExprId) -> Option<ExprId> {
    loop {
        match &form.exprs[expr].kind {
            ExprKind::Lambda { .. } => return Some(expr),
            ExprKind::Sequence(exprs) => expr = *exprs.last()?,
            _ => return None,
        }
    }
}
