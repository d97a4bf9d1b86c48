//! The rules for several values, `apply` and continuations.

use super::arguments::PendingCall;
use super::lambdas::ExpectedArrows;
use super::loops::Slot;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::atoms::Atoms;
use crate::binding::{Assumption, CalleeKind};
use crate::builtins::TypingRule;
use crate::edit::{ContractKind, When};
use crate::table::{Arrow, Ty, Type, TypeConstructor};
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;

impl<'a> FormChecker<'a> {
    pub(super) fn values(&mut self, call: &PendingCall) -> Found {
        let (count, want) = (call.arguments.len(), call.want.with_tail(false));
        let wanted = want.ty.and_then(|ty| self.each_value(ty)).filter(|all| all.len() == count);
        let value = |(index, &argument): (usize, &ExprId)| {
            let part = wanted.as_ref().map(|all| Want { ty: Some(all[index]), ..want });
            self.check(argument, part.unwrap_or(Want::ANYTHING)).ty
        };
        let values: Vec<Ty> = call.arguments.iter().enumerate().map(value).collect();
        self.types().values(&values).into()
    }

    /// The type of each value, if their number is known.
    fn each_value(&mut self, ty: Ty) -> Option<Vec<Ty>> {
        let types = self.types();
        let members = types.members(ty);
        match members.iter().map(|&member| types.get(member)).collect::<Vec<_>>()[..] {
            [Type::Values(ref parts)] => Some(parts.to_vec()),
            [] | [Type::Dyn | Type::Any] => None,
            ref all => {
                all.iter().all(|member| !matches!(member, Type::Values(_))).then(|| vec![ty])
            }
        }
    }

    pub(super) fn call_with_values(
        &mut self,
        call: &PendingCall,
        producer: ExprId,
        consumer: ExprId,
    ) -> Found {
        let thunks = self.types().procedure(vec![Arrow::new(Vec::new(), Ty::ANY)]);
        let made = self.check(producer, Want::ANYTHING);
        let produced = self.result_of(made.ty, &[]).unwrap_or(Ty::NOTHING);
        self.coerce(producer, made, Want::firm(thunks, Reason::Operator(call.operator)));
        let is_lambda = matches!(self.kind(consumer), ExprKind::Lambda { .. });
        let values = match self.clauses(consumer) {
            [clause] if produced == Ty::NOTHING => Some(vec![Ty::NOTHING; clause.params.len()]),
            _ => self.each_value(produced),
        };
        let taker = if is_lambda {
            let arrows = values.iter().map(|all| Arrow::new(all.clone(), Ty::DYN)).collect();
            let (result, reason) = (Some(call.want), Reason::None);
            self.lambda_for(consumer, ExpectedArrows { arrows, result, firm: false, reason })
        } else {
            self.check(consumer, Want::ANYTHING)
        };
        let ty = match &values {
            Some(values) => self.result_or_error(call, consumer, taker.ty, values),
            None => {
                self.unseal();
                match &self.types().procedures(taker.ty)[..] {
                    [only] if is_lambda => {
                        self.types().join_all(only.arrows.iter().map(|a| a.result))
                    }
                    _ => self.unknown(),
                }
            }
        };
        if !is_lambda {
            self.edit(
                call.expr,
                ContractKind::Test(When::Unsealed),
                ty,
                taker.annotation,
                call.want.tail,
            );
        }
        // `define-values` keeps its values in a vector, which inside `typed` is a tuple.
        if matches!(self.kind(consumer), ExprKind::Lambda { name: Some(name), .. } if &**name == "define-values")
        {
            let (clause, is_strict) = (&self.clauses(consumer)[0], self.mode == Mode::Strict);
            let Some((required, further)) = (values.as_ref().filter(|_| is_strict))
                .and_then(|values| values.split_at_checked(clause.params.len()))
            else {
                return Ty::DYN.into();
            };
            let rest = clause.rest.map(|_| self.types().list(further, Ty::NULL));
            let elements = [required, rest.as_slice()].concat();
            return self.types().container(TypeConstructor::Tuple, &elements).into();
        }
        Found { self_checking: is_lambda && call.want.firm, ..ty.into() }
    }

    /// The result of calling a value with arguments that no contract can be put on. The procedure
    /// tests them itself, as one that escapes does.
    fn result_of(&mut self, callee: Ty, arguments: &[Ty]) -> Option<Ty> {
        let mut result = Ty::NOTHING;
        for &member in self.types().members(callee).iter() {
            let own = match self.types().get(member) {
                Type::Procedure(procedure) => {
                    let arrow = self.types().apply(&procedure, arguments, None)?.arrow;
                    let is_blind = arrow.inputs().any(|input| input == self.any_procedure());
                    if is_blind || !self.types().takes(&arrow, arguments, false) {
                        self.unseal();
                    }
                    arrow.result
                }
                Type::Dyn | Type::Base(Atoms::PROCEDURE) => {
                    self.unseal();
                    if member == Ty::DYN { member } else { self.unknown() }
                }
                _ => return None,
            };
            result = self.types().join(result, own);
        }
        Some(result)
    }

    pub(super) fn any_procedure(&mut self) -> Ty {
        self.types().base(Atoms::PROCEDURE)
    }

    fn result_or_error(
        &mut self,
        call: &PendingCall,
        at: ExprId,
        callee: Ty,
        arguments: &[Ty],
    ) -> Ty {
        self.result_of(callee, arguments).unwrap_or_else(|| {
            let wanted = self.types().procedure(vec![Arrow::new(arguments.to_vec(), Ty::ANY)]);
            let error = self.mismatch(at, callee, wanted, Reason::Operator(call.operator));
            self.error(error).ty
        })
    }

    pub(super) fn apply(&mut self, call: &PendingCall) -> Found {
        let &[operator, ref fixed @ .., list] = call.arguments else { return Ty::NOTHING.into() };
        if let &[procedure] = fixed
            && self.mode == Mode::Strict
            && self
                .builtin_of(operator)
                .is_some_and(|builtin| builtin.rule == Some(TypingRule::Map))
        {
            return self.map_over_rows(call, procedure, list);
        }
        let mut arguments: Vec<Ty> = self.check_all(fixed).iter().map(|found| found.ty).collect();
        let lists = self.types().listof(Ty::ANY);
        let found = self.check(list, Want::ANYTHING);
        let (given, annotation) = (found.ty, found.annotation);
        if self.coerce(list, found, Want::firm(lists, Reason::Operator(call.operator))).ty
            == Ty::NOTHING
        {
            self.check(operator, Want::ANYTHING);
            return Ty::NOTHING.into();
        }
        let element = self.types().list_element(given).unwrap_or(Ty::DYN);
        self.edit(list, ContractKind::Elements, element, annotation, false);
        let spread = self.types().fixed_elements(given);
        let rest = spread.is_none().then_some(element);
        arguments.extend(spread.unwrap_or_default());
        let shape = Arrow { rest, ..Arrow::new(arguments.clone(), Ty::DYN) };
        let callee = match self.kind(operator) {
            ExprKind::Lambda { .. } => {
                let (arrows, result) = (vec![shape.clone()], Some(Want::ANYTHING));
                self.lambda_for(
                    operator,
                    ExpectedArrows { arrows, result, firm: false, reason: Reason::None },
                )
            }
            _ => self.check(operator, Want::ANYTHING),
        };
        let ty = match rest {
            None => self.result_or_error(call, operator, callee.ty, &arguments),
            Some(_) => self.result_for_any_length(call, operator, callee.ty, &shape),
        };
        let annotation = annotation.or(callee.annotation);
        self.edit(call.expr, ContractKind::Test(When::Unsealed), ty, annotation, call.want.tail);
        ty.into()
    }

    /// `(apply map f rows)` gives `f` one element of each row, of which there is at least one.
    fn map_over_rows(&mut self, call: &PendingCall, procedure: ExprId, rows: ExprId) -> Found {
        let lists = self.types().listof(Ty::ANY);
        let want = Want::firm(self.types().listof(lists), Reason::Operator(call.operator));
        let found = self.check(rows, Want::ANYTHING);
        let found = self.coerce(rows, found, want);
        let types = self.types();
        let row = types.list_element(found.ty).unwrap_or(Ty::NOTHING);
        let element = types.list_element(row).unwrap_or(Ty::NOTHING);
        let shape = match types.fixed_elements(found.ty) {
            Some(rows) if !rows.is_empty() => {
                let element = |&row: &Ty| types.list_element(row).unwrap_or(element);
                Arrow::new(rows.iter().map(element).collect(), Ty::DYN)
            }
            _ => Arrow { rest: Some(element), ..Arrow::new(vec![element], Ty::DYN) },
        };
        let callee = if self.needs_context(procedure) && !self.is_untyped(procedure) {
            let (arrows, result) = (vec![shape.clone()], Some(Want::ANYTHING));
            self.lambda_for(
                procedure,
                ExpectedArrows { arrows, result, firm: false, reason: Reason::None },
            )
        } else {
            self.check(procedure, Want::ANYTHING)
        };
        let is_list = self.builtin_of(procedure).is_some_and(|b| b.rule == Some(TypingRule::List));
        let each = PendingCall { want: Want::ANYTHING, ..call.clone() };
        let result = match shape.rest {
            None => self.result_or_error(call, procedure, callee.ty, &shape.params),
            Some(_) if is_list => self.types().listof(element),
            Some(_) => self.result_for_any_length(&each, procedure, callee.ty, &shape),
        };
        Found { annotation: found.annotation, ..self.types().listof(result).into() }
    }

    /// The list may have any length that the procedure accepts; another is an error at run time.
    fn result_for_any_length(
        &mut self,
        call: &PendingCall,
        at: ExprId,
        callee: Ty,
        shape: &Arrow,
    ) -> Ty {
        let procedures = self.types().procedures(callee);
        let arrows = || procedures.iter().flat_map(|procedure| &procedure.arrows);
        let least = shape.params.len();
        let most = arrows().fold(least, |most, arrow| most.max(arrow.params.len())) + 1;
        let accepted = |&count: &usize| procedures.is_empty() || arrows().any(|a| a.accepts(count));
        let mut results = Vec::new();
        for count in (least..=most).filter(accepted) {
            let arguments: Vec<Ty> = (0..count).map(|index| shape.param(index)).collect();
            results.push(self.result_of(callee, &arguments));
        }
        let Some(results) =
            results.into_iter().collect::<Option<Vec<Ty>>>().filter(|r| !r.is_empty())
        else {
            let wanted = self.types().procedure(vec![Arrow { result: Ty::ANY, ..shape.clone() }]);
            let error = self.mismatch(at, callee, wanted, Reason::Operator(call.operator));
            return self.error(error).ty;
        };
        // The sum of no floats is exact. Rather than reject every sum, leave that to a contract.
        let types = self.types();
        let (all, usual) = (types.join_all(results.clone()), types.join_all(results[1..].to_vec()));
        let is_wanted = call.want.required().is_some_and(|wanted| {
            types.is_subtype(all, wanted) || !types.is_consistent(usual, wanted)
        });
        let is_float = types.get(usual) == Type::Base(Atoms::FLOAT);
        if is_float && all != usual && !is_wanted { Ty::DYN } else { all }
    }

    pub(super) fn is_receiver(&self, expr: ExprId) -> bool {
        let [clause] = self.clauses(expr) else { return false };
        let [var] = clause.params[..] else { return false };
        clause.rest.is_none() && !self.notes.locals.contains_key(&var)
    }

    pub(super) fn call_cc(&mut self, call: &PendingCall, receiver: ExprId) -> Found {
        let clause = &self.clauses(receiver)[0];
        let (var, wanted) = (clause.params[0], call.want.required());
        let usage = self.usage(var);
        if usage.escapes || usage.assigned {
            let ty = wanted.unwrap_or(self.unknown());
            let continuation = match self.each_value(ty) {
                _ if ty == Ty::DYN => Ty::DYN,
                values => self
                    .types()
                    .procedure(vec![Arrow::new(values.unwrap_or(vec![ty]), Ty::NOTHING)]),
            };
            self.bind_parameter(var, continuation, Span::NONE);
            self.check(clause.body, Want::firm(ty, call.want.reason).with_tail(true));
            let annotation = call.want.annotation();
            self.edit(
                call.expr,
                ContractKind::Test(When::Unsealed),
                ty,
                annotation,
                call.want.tail,
            );
            return ty.into();
        }
        let want = wanted.map(|_| call.want.with_tail(false));
        self.loops.entry(receiver).or_default().result = Slot { want, ..Slot::default() };
        let callee = CalleeKind::Escape(receiver);
        self.locals[var] = Some(Assumption { callee, strict: true, ..Assumption::default() });
        let returned = self.check(clause.body, call.want.with_tail(true)).ty;
        let thrown = self.loops[&receiver].result.ty();
        wanted.unwrap_or_else(|| self.types().join(returned, thrown)).into()
    }

    pub(super) fn call_escape(&mut self, call: &PendingCall, receiver: ExprId) -> Found {
        let want = self.loops[&receiver].result.want.unwrap_or(Want::ANYTHING);
        let found = match *call.arguments {
            [only] => self.check(only, want),
            _ => self.values(&PendingCall { want, ..call.clone() }),
        };
        if want.required().is_some_and(|wanted| !self.types().is_subtype(found.ty, wanted)) {
            let (found, wanted) =
                (self.types().show(found.ty), self.types().show(want.ty.unwrap_or(Ty::ANY)));
            let message =
                format!("type mismatch: the continuation takes {wanted}, but is given {found}");
            return self.error(Diagnostic::error(self.span(call.expr), message));
        }
        let mut slot = self.loops[&receiver].result;
        self.grow(&mut slot, found.ty, None);
        self.loops.entry(receiver).or_default().result = slot;
        if self.mode == Mode::Plain { Ty::DYN.into() } else { Ty::NOTHING.into() }
    }
}
