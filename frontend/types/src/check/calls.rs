//! Calls: who is called, which of its arrows applies, and whether the result can be trusted.

use super::arguments::PendingCall;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::binding::{CalleeKind, Known};
use crate::counted;
use crate::edit::{ContractKind, When};
use crate::narrow::Filter;
use crate::table::{Arrow, ProcedureType, Ty, Type, TypeTable};
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

impl<'a> FormChecker<'a> {
    pub(super) fn call(
        &mut self,
        expr: ExprId,
        operator: ExprId,
        arguments: &'a [ExprId],
        want: Want,
    ) -> Found {
        let mut call = PendingCall::new(expr, operator, arguments, want);
        if let Some(builtin) = self.builtin_of(operator) {
            // A few built-ins are constants.
            if builtin.ty != Ty::DYN && self.types().procedures(builtin.ty).is_empty() {
                let callee = self.check(operator, Want::ANYTHING);
                return self.call_value(call, &callee);
            }
            return self.call_builtin(call, builtin);
        }
        if self.is_untyped(operator) {
            self.check_remaining(&mut call);
            let params = vec![Ty::ANY; arguments.len()];
            let ty = self
                .types()
                .procedure(vec![Arrow::new(params, want.required().unwrap_or(Ty::ANY))]);
            let callee = self.check(operator, Want::firm(ty, want.reason));
            return self.call_value(call, &callee);
        }
        let Some(variable) = self.variable_of(operator) else {
            let callee = self.check(operator, Want::ANYTHING);
            return self.call_value(call, &callee);
        };
        let known = match self.binding(variable).callee {
            CalleeKind::Loop(lambda) => return self.call_loop(expr, lambda, arguments),
            CalleeKind::Escape(lambda) => return self.call_escape(&call, lambda),
            CalleeKind::JoinPoint(lambda) => return self.call_join_point(lambda, arguments),
            CalleeKind::Unknown => {
                let callee = self.check(operator, Want::ANYTHING);
                return self.call_value(call, &callee);
            }
            CalleeKind::Known(known) => known,
        };
        let callee = self.look_up(operator, variable);
        self.note_step(operator, callee.ty);
        if let (Known { predicate_of: Some(record), .. }, &[argument]) = (known, arguments) {
            let found = self.check_tested(argument);
            let facts = self.facts_of_test(&found, &Filter::Record(record));
            return self.truth(facts);
        }
        if let (Some(predicate), [_]) = (self.untyped_predicate(operator), arguments) {
            return self.call_untyped_predicate(call, predicate);
        }
        if callee.ty == Ty::DYN {
            return self.call_dynamic(&call);
        }
        let is_own = self.form.defines.map(Variable::Global) == Some(variable);
        call.trusted = is_own || !self.is_replaceable(variable);
        call.known = Some(known);
        let found = self.call_value(call, &callee);
        if !want.tail && matches!(variable, Variable::Global(_)) {
            self.edit(expr, ContractKind::Test(When::Never), found.ty, found.annotation, false);
        }
        Found { self_checking: known.returns_lambdas, ..found }
    }

    /// A call that types say nothing about.
    pub(super) fn call_dynamic(&mut self, call: &PendingCall) -> Found {
        self.dynamic_calls += 1;
        for &argument in call.arguments {
            self.check(argument, Want::DYN);
        }
        Ty::DYN.into()
    }

    fn call_value(&mut self, mut call: PendingCall<'a>, callee: &Found) -> Found {
        call.annotation = callee.annotation;
        let (procedures, members) =
            (self.types().procedures(callee.ty), self.types().members(callee.ty));
        let any_procedure = self.any_procedure();
        match &procedures[..] {
            _ if members.is_empty() => {
                self.check_all(call.arguments);
                Ty::NOTHING.into()
            }
            [only] if members.len() == 1 => self.call_procedure(call, only),
            several if several.len() == members.len() => {
                let found = self.check_all(call.arguments);
                let results = several.iter().map(|procedure| {
                    let checked = found.iter().cloned().map(Some).collect();
                    self.call_procedure(
                        PendingCall { checked, tests_result: false, ..call.clone() },
                        procedure,
                    )
                    .ty
                });
                let results: Vec<Ty> = results.collect();
                let ty = self.types().join_all(results);
                self.edit(
                    call.expr,
                    ContractKind::Test(When::Unsealed),
                    ty,
                    call.annotation,
                    call.want.tail,
                );
                ty.into()
            }
            _ if self.mode == Mode::Plain
                || self.types().is_consistent(callee.ty, any_procedure) =>
            {
                if !call.arguments.is_empty() {
                    self.unseal();
                }
                let found = self.call_dynamic(&call);
                if self.types().is_dyn(callee.ty) { found } else { self.unknown().into() }
            }
            _ => {
                self.check_all(call.arguments);
                let error = self.mismatch(call.operator, callee.ty, any_procedure, Reason::None);
                self.error(error)
            }
        }
    }

    pub(super) fn call_procedure(
        &mut self,
        mut call: PendingCall<'a>,
        procedure: &ProcedureType,
    ) -> Found {
        self.call_keeping_arguments(&mut call, procedure)
    }

    /// Afterwards the call holds what was found of each argument.
    pub(super) fn call_keeping_arguments(
        &mut self,
        call: &mut PendingCall<'a>,
        procedure: &ProcedureType,
    ) -> Found {
        let candidates: Vec<&Arrow> = procedure.candidates(call.arguments.len()).collect();
        let (declared, is_dyn) = match candidates[..] {
            [] => {
                self.check_remaining(call);
                return self.wrong_count(call.expr, &procedure.arrows, call.annotation);
            }
            [only] => (only.clone(), false),
            _ => self.choose_overload(call, procedure),
        };
        let any_procedure = self.any_procedure();
        if call.builtin.is_some() && declared.inputs().any(|input| input == any_procedure) {
            self.unseal();
        }

        let errors = self.log.errors.len();
        let arrow = self.pass_arguments(call, &declared);
        let is_settled = candidates.len() == 1 && declared.vars.is_empty();
        let mut given = call.checked.iter().flatten();
        if !is_settled && (self.log.errors.len() > errors || given.any(|g| g.ty == Ty::NOTHING)) {
            return Ty::NOTHING.into();
        }
        self.dynamic_calls += usize::from(is_dyn || arrow.result == Ty::DYN);
        if is_dyn {
            return Ty::DYN.into();
        }
        let facts = self.facts_of_call(call, &arrow);
        let is_generic = self.types().is_generic(declared.result, &declared);
        let mut annotation = self.world.resolver.part_of(call.annotation, None);
        if is_generic || call.builtin.is_some() {
            let given = call.checked.iter().flatten().map(|found| found.annotation);
            annotation = given.fold(Span::NONE, Span::or).or(annotation);
        }
        if call.tests_result && (is_generic || !call.trusted) {
            let tail = call.want.tail && call.builtin.as_ref().is_none_or(|b| b.calls_arguments);
            self.edit(
                call.expr,
                ContractKind::Test(When::Unsealed),
                arrow.result,
                annotation,
                tail,
            );
        }
        let found = Found { annotation, facts, ..arrow.result.into() };
        self.read_field(call, found)
    }

    /// Picks among arrows of one arity, and tells whether the choice hung on a `Dyn`.
    fn choose_overload(
        &mut self,
        call: &mut PendingCall<'a>,
        procedure: &ProcedureType,
    ) -> (Arrow, bool) {
        let mut given = Vec::new();
        for (index, &argument) in call.arguments.iter().enumerate() {
            if call.checked[index].is_none() && !self.needs_context(argument) {
                call.checked[index] = Some(self.check(argument, Want::ANYTHING));
            }
            given.push(call.checked[index].as_ref().map_or(Ty::NOTHING, |found| found.ty));
        }
        let is_open = call.arguments.iter().any(|&argument| self.is_untyped(argument));
        let (types, wanted) = (self.types(), call.want.required());
        let candidates: Vec<&Arrow> = procedure.candidates(given.len()).collect();
        let widest = candidates[candidates.len() - 1];
        if is_open {
            // An `untyped` argument is asked for as little as still gives the result that is wanted.
            let suits = |arrow: &&&Arrow| {
                let arrow = types.instance_for(arrow, &given, wanted);
                types.takes(&arrow, &given, true)
                    && wanted.is_none_or(|wanted| types.is_consistent(arrow.result, wanted))
            };
            return ((*candidates.iter().rfind(suits).unwrap_or(&widest)).clone(), false);
        }
        match types.apply(procedure, &given, None) {
            Some(chosen) => (chosen.declared, chosen.arrow.result == Ty::DYN),
            None => (widest.clone(), false),
        }
    }

    pub(super) fn check_remaining(&mut self, call: &mut PendingCall) {
        for (found, &argument) in call.checked.iter_mut().zip(call.arguments) {
            found.get_or_insert_with(|| self.check(argument, Want::ANYTHING));
        }
    }

    pub(super) fn wrong_count(
        &mut self,
        call: ExprId,
        arrows: &[Arrow],
        annotation: Span,
    ) -> Found {
        let ExprKind::Call(operator, arguments) = self.kind(call) else {
            return Ty::NOTHING.into();
        };
        let name = match (self.variable_of(*operator), self.builtin_of(*operator)) {
            (_, Some(builtin)) => junco_syntax::unqualified(&builtin.name).to_owned(),
            (Some(variable), _) => self.name_of(variable).to_owned(),
            _ => "this procedure".to_owned(),
        };
        let (takes, given) = (describe_counts(arrows), arguments.len());
        let message = format!("{name} takes {takes}, but is given {given}");
        let annotation = self.world.resolver.part_of(annotation, Some(0));
        self.error(Diagnostic::error(self.span(call), message).label(annotation, "declared here"))
    }
}

fn describe_counts(arrows: &[Arrow]) -> String {
    let accepts = |count: usize| arrows.iter().any(|arrow| arrow.accepts(count));
    let most = arrows.iter().map(|arrow| arrow.params.len()).max().unwrap_or(0);
    let counts: Vec<usize> = (0..=most).filter(|&count| accepts(count)).collect();
    let (least, is_unbounded) = (counts.first().copied().unwrap_or(0), accepts(most + 1));
    match &counts[..] {
        _ if is_unbounded && counts.len() == most + 1 - least => {
            format!("at least {}", counted(least, "argument"))
        }
        [] | [_] => counted(most, "argument"),
        [fewer @ .., _] => {
            let fewer: Vec<String> = fewer.iter().map(usize::to_string).collect();
            let more = if is_unbounded { " or more" } else { "" };
            format!("{} or {most}{more} arguments", fewer.join(", "))
        }
    }
}

impl TypeTable {
    /// Whether the shape of a value of this type depends on one of the arrow's variables, so that
    /// the polymorphic code could not have tested it.
    fn is_generic(&mut self, ty: Ty, arrow: &Arrow) -> bool {
        self.mentions(ty, &arrow.vars)
            && self.members(ty).iter().any(|&member| {
                matches!(self.get(member), Type::Var(_) | Type::Both(..) | Type::Values(_))
            })
    }
}
