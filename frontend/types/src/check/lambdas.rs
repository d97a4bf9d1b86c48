//! Procedures: the types that their annotations give them, and their bodies.

use super::{FormChecker, Found, Mode, Reason, Want};
use crate::binding::Assumption;
use crate::edit::{ContractKind, When};
use crate::table::{Arrow, Ty};
use junco_syntax::annotation::{Mark, RecordRole, TypeId, TypeSyntax, Variable};
use junco_syntax::core::{Clause, ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

/// What the context of a `lambda` says about it.
pub(super) struct ExpectedArrows {
    /// Their results are ignored if `result` is given.
    pub arrows: Vec<Arrow>,
    pub result: Option<Want>,
    pub firm: bool,
    pub reason: Reason,
}

impl<'a> FormChecker<'a> {
    pub(super) fn clauses(&self, expr: ExprId) -> &'a [Clause] {
        match self.kind(expr) {
            ExprKind::Lambda { clauses, .. } => clauses,
            _ => &[],
        }
    }

    pub(super) fn result_annotation(&self, clause: &Clause) -> Option<&'a TypeSyntax> {
        match self.notes.marks.get(&clause.body) {
            Some(Mark::Result(syntax)) => Some(syntax),
            _ => None,
        }
    }

    /// The type that a `lambda` declares for itself, and a place for it if it has annotations.
    pub(super) fn header(&mut self, lambda: ExprId) -> Option<(Ty, Span)> {
        let ExprKind::Lambda { clauses, .. } = self.kind(lambda) else { return None };
        let (mut arrows, mut places) = (Vec::new(), Vec::new());
        for clause in clauses {
            let mut part = |this: &mut Self, syntax: Option<&'a TypeSyntax>, default| {
                places.push(syntax.map_or(Span::NONE, |syntax| syntax.span));
                syntax.map_or(default, |syntax| this.annotation(syntax))
            };
            let (notes, unknown) = (self.notes, self.unknown());
            let params = clause.params.iter().map(|var| part(self, notes.locals.get(var), unknown));
            let params = params.collect();
            let rest = clause.rest.map(|var| {
                let lists = self.types().listof(unknown);
                let list = part(self, notes.locals.get(&var), lists);
                self.types().list_element(list).unwrap_or(Ty::DYN)
            });
            let result = part(self, self.result_annotation(clause), Ty::DYN);
            arrows.push(Arrow { vars: Vec::new(), params, rest, result, predicate: None });
        }
        let at = match places.iter().find(|place| !place.is_none()) {
            None => Span::NONE,
            Some(&first) if clauses.len() > 1 => first,
            Some(_) => self.world.resolver.place_of_arrow(self.span(lambda), places),
        };
        Some((self.types().procedure(arrows), at))
    }

    pub(super) fn lambda(&mut self, expr: ExprId, clauses: &'a [Clause], want: Want) -> Found {
        if let Some((id, role)) = self.record_role(expr) {
            return self.record_lambda(expr, &clauses[0], *id, role);
        }
        if self.mode == Mode::Plain {
            for clause in clauses {
                for &var in clause.params.iter().chain(&clause.rest) {
                    self.bind_parameter(var, Ty::DYN, Span::NONE);
                }
                self.check(clause.body, Want::DYN.with_tail(true));
            }
            return Ty::DYN.into();
        }
        let procedures = want.ty.map(|ty| self.types().procedures(ty)).unwrap_or_default();
        let fits = |arrow: &Arrow| clauses.iter().any(|clause| may_serve(clause, arrow));
        let mut fitting = procedures.iter().filter(|procedure| procedure.arrows.iter().any(fits));
        let arrows = match (fitting.next(), fitting.next()) {
            (Some(only), None) if !only.overloaded => only.arrows.clone(),
            _ => Vec::new(),
        };
        let result = (want.firm && want.ty == Some(Ty::DYN)).then_some(Want::DYN);
        self.lambda_for(
            expr,
            ExpectedArrows { arrows, result, firm: want.firm, reason: want.reason },
        )
    }

    pub(super) fn lambda_for(&mut self, expr: ExprId, mut target: ExpectedArrows) -> Found {
        if let ExprKind::Let(bindings, body) = self.kind(expr) {
            return self.with_bindings(bindings, |this| this.lambda_for(*body, target));
        }
        let mut arrows = Vec::new();
        for (index, clause) in self.clauses(expr).iter().enumerate() {
            let served: Vec<Arrow> =
                target.arrows.iter().filter(|arrow| may_serve(clause, arrow)).cloned().collect();
            target.arrows.retain(|arrow| arrow.rest.is_some() || !may_serve(clause, arrow));
            let expected = self.merge_arrows(clause, &served);
            arrows.push(self.clause(expr, index, expected.as_ref(), &target));
        }
        Found { self_checking: true, ..self.types().procedure(arrows).into() }
    }

    /// One arrow, of the clause's own arity, that stands for all those which it must serve.
    fn merge_arrows(&mut self, clause: &Clause, served: &[Arrow]) -> Option<Arrow> {
        let (types, required) = (self.types(), clause.params.len());
        let result =
            served.iter().map(|arrow| arrow.result).reduce(|a, b| match types.is_dyn(a) {
                true => b,
                false => types.meet(a, b),
            })?;
        let mut vars: Vec<_> = served.iter().flat_map(|arrow| arrow.vars.clone()).collect();
        vars.sort_unstable();
        vars.dedup();
        let param = |index| types.join_all(served.iter().map(|arrow| arrow.param(index)));
        let params = (0..required).map(param).collect();
        let further = served.iter().flat_map(|a| a.params.iter().skip(required).chain(&a.rest));
        let rest = clause.rest.map(|_| types.join_all(further.copied()));
        let predicate = served.iter().find_map(|arrow| arrow.predicate);
        Some(Arrow { vars, params, rest, result, predicate })
    }

    fn clause(
        &mut self,
        lambda: ExprId,
        index: usize,
        expected: Option<&Arrow>,
        target: &ExpectedArrows,
    ) -> Arrow {
        let clause = &self.clauses(lambda)[index];
        let vars = expected.map(|arrow| arrow.vars.clone()).unwrap_or_default();
        // An alias can quantify twice over the same variables, which would confuse their values.
        if vars.iter().any(|&var| self.world.resolver.is_in_scope(&self.world.types, var)) {
            self.unseal();
        }
        let scope = self.world.resolver.enter(&mut self.world.types, &vars);
        let reason = |this: &Self, part: Option<usize>| match target.reason {
            Reason::Annotation(at) => Reason::Annotation(this.world.resolver.part_of(at, part)),
            _ => Reason::None,
        };

        let mut tests = Vec::new();
        for (position, &var) in clause.params.iter().enumerate() {
            let given = expected.map(|arrow| arrow.params[position]);
            let of_slot = given.is_none().then(|| self.type_of_slot(lambda, var)).flatten();
            let (ty, at) = match self.notes.locals.get(&var) {
                Some(syntax) => (self.annotation(syntax), syntax.span),
                None => {
                    let want = Want::firm(Ty::DYN, reason(self, Some(position)));
                    (given.or(of_slot).unwrap_or(self.unknown()), want.annotation())
                }
            };
            self.bind_parameter(var, ty, at);
            if let Some(binding) = &mut self.locals[var] {
                binding.is_bare_parameter = given.is_none() && at.is_none();
            }
            let when = match given {
                Some(given) if !self.types().is_subtype(given, ty) => When::Always,
                // Calls that were checked before the procedure took it to accept anything.
                _ if of_slot.is_some() => When::Always,
                _ if self.confined.contains(&lambda) => When::Never,
                _ => When::Unsealed,
            };
            tests.push((ContractKind::Parameter(when, index, var), ty, at));
        }
        let rest = clause.rest.map(|var| {
            let at = Want::firm(Ty::DYN, reason(self, Some(clause.params.len()))).annotation();
            self.bind_rest(var, expected.and_then(|arrow| arrow.rest), at)
        });

        let result = target.result.unwrap_or_else(|| Want {
            ty: expected.map(|arrow| arrow.result),
            firm: target.firm && expected.is_some(),
            reason: reason(self, None),
            tail: true,
        });
        let dynamic_calls = self.dynamic_calls;
        let found = self.check(clause.body, result.with_tail(true));
        let predicate = match expected.and_then(|arrow| arrow.predicate).filter(|_| target.firm) {
            Some(claim) => {
                let is_gradual = self.mode != Mode::Strict && self.dynamic_calls > dynamic_calls;
                let annotation = Want::firm(Ty::DYN, target.reason).annotation();
                self.prove_predicate(clause, &found, claim, is_gradual, annotation)
            }
            None => self.infer_predicate(clause, &found),
        };
        for &(action, ty, at) in tests.iter().rev() {
            self.edit(lambda, action, ty, at, false);
        }
        self.world.resolver.leave(scope);
        let params = tests.iter().map(|&(_, ty, _)| ty).collect();
        Arrow { vars, params, rest, result: found.ty, predicate }
    }

    /// Inside `typed`, a slot of a `cut` with no expected type takes what the procedure does there.
    fn type_of_slot(&mut self, lambda: ExprId, var: VarId) -> Option<Ty> {
        let body = self.clauses(lambda)[0].body;
        let is_slot = &*self.form.vars[var] == "slot" && self.span(body) == self.span(lambda);
        let ExprKind::Call(operator, arguments) = self.kind(body) else { return None };
        if self.mode != Mode::Strict || !is_slot {
            return None;
        }
        let is_var = |&argument: &ExprId| self.variable_of(argument) == Some(Variable::Local(var));
        let position = arguments.iter().position(is_var)?;
        let callee = match self.builtin_of(*operator) {
            Some(builtin) => builtin.strict_ty,
            None => self.binding(self.variable_of(*operator)?).ty,
        };
        let procedure = self.types().procedures(callee).pop()?;
        let widest = procedure.candidates(arguments.len()).last()?;
        let ty =
            self.types().instantiate(widest, &vec![Ty::ANY; widest.vars.len()]).param(position);
        (!self.types().holds_dyn(ty)).then_some(ty)
    }

    pub(super) fn bind_parameter(&mut self, var: VarId, ty: Ty, annotation: Span) {
        let (assigned, strict) = (self.usage(var).assigned, self.mode == Mode::Strict);
        let ty = match assigned && annotation.is_none() {
            true if strict => self.loosen(ty),
            true => Ty::DYN,
            false => ty,
        };
        self.locals[var] =
            Some(Assumption { ty, annotation, assigned, strict, ..Assumption::default() });
    }

    /// Gives the type of each of the further arguments.
    fn bind_rest(&mut self, var: VarId, given: Option<Ty>, at: Span) -> Ty {
        let Some(syntax) = self.notes.locals.get(&var) else {
            let element = given.unwrap_or(self.unknown());
            let list = self.types().listof(element);
            self.bind_parameter(var, list, at);
            return element;
        };
        let list = self.annotation(syntax);
        self.bind_parameter(var, list, syntax.span);
        let element = self.types().list_element(list).filter(|&element| {
            let any_length = self.world.types.listof(element);
            self.world.types.is_subtype(any_length, list)
        });
        element.unwrap_or_else(|| {
            if !list.is_top() {
                let message = "a rest parameter is a list of any length";
                self.error(Diagnostic::error(syntax.span, message).help("write (Listof Type)"));
            }
            Ty::ANY
        })
    }

    /// The expander wrote its body, so only what it stores needs a test.
    fn record_lambda(
        &mut self,
        expr: ExprId,
        clause: &Clause,
        id: TypeId,
        role: &RecordRole,
    ) -> Found {
        let (arrow, places) = self.world.records.arrow(&mut self.world.types, id, role, Ty::DYN);
        let stored = match role {
            RecordRole::Constructor(_) => 0..clause.params.len(),
            RecordRole::Modifier(_) => 1..2,
            RecordRole::Accessor(field) if self.world.records[id].unset[*field] => {
                self.unseal();
                0..0
            }
            RecordRole::Predicate | RecordRole::Accessor(_) => 0..0,
        };
        if !self.confined.contains(&expr) {
            for position in stored.rev() {
                let action = ContractKind::Parameter(When::Unsealed, 0, clause.params[position]);
                self.edit(expr, action, arrow.params[position], places[position], false);
            }
        }
        Found { self_checking: true, ..self.types().procedure(vec![arrow]).into() }
    }
}

/// Whether some call that the arrow describes has a number of arguments that suits the clause.
fn may_serve(clause: &Clause, arrow: &Arrow) -> bool {
    let required = clause.params.len();
    arrow.accepts(required) || clause.rest.is_some() && arrow.params.len() > required
}
