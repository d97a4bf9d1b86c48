//! Calls of built-ins, and the rules for those on data that a signature cannot describe.

use super::arguments::PendingCall;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::atoms::Atoms;
use crate::binding::{CalleeKind, Consequences};
use crate::builtins::{Builtin, TypingRule};
use crate::edit::{ContractKind, Path, When};
use crate::narrow::{Filter, PathElement};
use crate::table::{Ty, Type};
use crate::with_stack;
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::literal::{Node, Number, Real};
use std::rc::Rc;

/// Tests narrow no deeper into a pair than this.
pub(super) const LONGEST_PATH: usize = 8;

impl<'a> FormChecker<'a> {
    pub(super) fn call_builtin(
        &mut self,
        mut call: PendingCall<'a>,
        builtin: Rc<Builtin>,
    ) -> Found {
        if builtin.unseals || builtin.may_leave_unset && call.arguments.len() == 1 {
            self.unseal();
        }
        let ty = self.builtin_type(&builtin);
        self.note_step(call.operator, ty);
        (call.builtin, call.trusted) = (Some(builtin.clone()), true);
        let is_plain = self.mode == Mode::Plain;
        match (&builtin.rule, call.arguments) {
            (Some(TypingRule::Predicate(filter)), &[argument]) => {
                let found = self.check_tested(argument);
                let facts = self.facts_of_test(&found, filter);
                self.truth(facts)
            }
            (Some(TypingRule::Not), &[argument]) => {
                let found = self.check(argument, Want::ANYTHING);
                let facts = self.outcomes(&found).negated();
                self.truth(facts)
            }
            (Some(TypingRule::Same), [_, _]) => self.comparison(call, ty),
            (Some(TypingRule::Parameterize), &[parameter, value]) => {
                self.parameterize(parameter, value)
            }
            (&Some(TypingRule::RecordTest { is_exact }), &[value, descriptor]) if !is_plain => {
                self.test_record(value, descriptor, is_exact)
            }
            (Some(TypingRule::RecordField), &[record, index]) if !is_plain => {
                self.field_by_index(call.expr, record, index)
            }
            _ if ty == Ty::DYN => self.call_untyped_builtin(&call, &builtin, is_plain),
            (Some(TypingRule::Path(fields)), &[argument]) => self.access(&call, fields, argument),
            (Some(TypingRule::Exactness(filter)), &[argument]) => {
                let number = self.types().base(Atoms::NUMBER);
                let found =
                    self.check(argument, Want::firm(number, Reason::Operator(call.operator)));
                let facts = self.facts_of_test(&found, filter);
                self.truth(facts)
            }
            (Some(TypingRule::Index), &[list, index]) if !self.is_untyped(list) => {
                self.index(call, ty, index)
            }
            (Some(TypingRule::Vector), _) => self.make_vector(call, ty),
            (Some(TypingRule::VectorRef), &[vector, _])
            | (Some(TypingRule::VectorSet), &[vector, _, _])
                if !self.is_untyped(vector) =>
            {
                self.access_vector(call, ty)
            }
            (Some(TypingRule::NumericVector), &[vector, ..]) if !self.is_untyped(vector) => {
                // An `Any` is tested, since for programs that have no other type for these vectors
                // it is the only one inside `typed`.
                let found = self.check(vector, Want::ANYTHING);
                let own = if found.ty == Ty::ANY { Ty::DYN } else { found.ty };
                call.checked[0] = Some(Found { ty: own, ..found });
                self.by_signature(call, ty)
            }
            (Some(TypingRule::Member), [_, _]) => self.membership(call, ty),
            (&Some(TypingRule::Search(search)), [_, _]) => self.search(call, ty, search),
            (&Some(TypingRule::Compare(orderings)), [_] | [_, _])
                if self.world.types.tracks_signs =>
            {
                self.compare_signs(call, ty, orderings)
            }
            (Some(TypingRule::Subtract), &[_, amount])
                if self.integer_constant(amount) == Some(1) =>
            {
                self.decrement(call, ty)
            }
            (Some(TypingRule::Cons), &[car, cdr]) => self.build_pairs(&call, &[car], Some(cdr)),
            (Some(TypingRule::List), elements) => self.build_pairs(&call, elements, None),
            (Some(TypingRule::Values), _) => self.values(&call),
            (Some(TypingRule::CallWithValues), &[producer, consumer]) => {
                self.call_with_values(&call, producer, consumer)
            }
            (Some(TypingRule::Apply), [_, _, ..]) => self.apply(&call),
            (Some(TypingRule::CallCc), &[receiver]) if self.is_receiver(receiver) => {
                self.call_cc(&call, receiver)
            }
            (Some(TypingRule::Exact), &[argument]) if self.is_rounded(argument) => {
                let (found, integer) =
                    (self.by_signature(call, ty), self.types().base(Atoms::INTEGER));
                if found.ty == Ty::NOTHING { found } else { integer.into() }
            }
            (Some(TypingRule::Power), &[_, exponent])
                if self.integer_constant(exponent) > Some(0) =>
            {
                self.power(call, ty)
            }
            (Some(TypingRule::Optimistic | TypingRule::Power), _) => self.optimistic(call, ty),
            _ => self.by_signature(call, ty),
        }
    }

    pub(super) fn by_signature(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        self.by_signature_keeping_arguments(&mut call, ty)
    }

    pub(super) fn by_signature_keeping_arguments(
        &mut self,
        call: &mut PendingCall<'a>,
        ty: Ty,
    ) -> Found {
        let procedure = self.types().procedures(ty).remove(0);
        self.call_keeping_arguments(call, &procedure)
    }

    fn call_untyped_builtin(
        &mut self,
        call: &PendingCall,
        builtin: &Builtin,
        is_plain: bool,
    ) -> Found {
        let found = self.check_all(call.arguments);
        if is_plain && (builtin.stores || self.may_call_typed_code(call, builtin, &found)) {
            self.unseal();
        }
        Ty::DYN.into()
    }

    /// Whether unannotated code may be handing a typed procedure to a built-in that calls it.
    fn may_call_typed_code(
        &mut self,
        call: &PendingCall,
        builtin: &Builtin,
        found: &[Found],
    ) -> bool {
        if !builtin.calls_arguments {
            return false;
        }
        let procedure = self.types().procedures(builtin.ty).remove(0);
        let any_procedure = self.any_procedure();
        let mut candidates = procedure.candidates(found.len());
        candidates.any(|arrow| {
            call.arguments.iter().enumerate().any(|(index, &argument)| {
                let is_in_sight = match self.variable_of(argument) {
                    Some(variable) => matches!(self.binding(variable).callee, CalleeKind::Known(_)),
                    None => self.needs_context(argument) || self.builtin_of(argument).is_some(),
                };
                let is_untyped =
                    is_in_sight && found[index].ty == Ty::DYN && !self.is_untyped(argument);
                !is_untyped && self.types().is_subtype(arrow.param(index), any_procedure)
            })
        })
    }

    fn comparison(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        call.checked =
            call.arguments.iter().map(|&operand| Some(self.check_tested(operand))).collect();
        let mut facts = Consequences::default();
        for (subject, other) in [(0, 1), (1, 0)] {
            let (Some(subject), Some(other)) = (&call.checked[subject], &call.checked[other])
            else {
                continue;
            };
            let filter = match self.types().get(other.ty) {
                Type::Symbol(name) => Filter::Symbol(name),
                Type::Base(only) if only.is_singleton() => Filter::exactly(only),
                Type::Base(maybe) if !maybe.is_empty() => {
                    Filter::Atoms { maybe, surely: Atoms::NONE }
                }
                _ => continue,
            };
            let own = self.facts_of_test(subject, &filter);
            facts = Consequences {
                yes: self.both(&facts.yes, &own.yes),
                no: self.both(&facts.no, &own.no),
            };
        }
        if ty != Ty::DYN {
            self.by_signature(call, ty);
        }
        self.truth(facts)
    }

    fn access(&mut self, call: &PendingCall, fields: &[PathElement], argument: ExprId) -> Found {
        let holding = |this: &mut Self, leaf: Ty| {
            fields.iter().rev().fold(leaf, |inner, field| match field {
                PathElement::Car => this.types().pair(inner, Ty::ANY),
                _ => this.types().pair(Ty::ANY, inner),
            })
        };
        let reason = Reason::Operator(call.operator);
        let want = match self.is_untyped(argument) {
            true => Want::firm(holding(self, call.want.required().unwrap_or(Ty::ANY)), reason),
            false => Want::ANYTHING,
        };
        let found = self.check(argument, want);
        if self.types().is_dyn(found.ty) {
            let pair = self.types().pair(Ty::ANY, Ty::ANY);
            self.coerce(argument, found, Want::firm(pair, reason));
            return Ty::DYN.into();
        }
        let Some(ty) = fields.iter().try_fold(found.ty, |ty, &f| self.types().field(ty, f)) else {
            let wanted = holding(self, Ty::ANY);
            let error = self.mismatch(argument, found.ty, wanted, reason);
            return self.error(error);
        };
        if let [passed @ .., _] = fields
            && !passed.is_empty()
        {
            self.edit(
                argument,
                ContractKind::Path(Path::new(passed)),
                found.ty,
                found.annotation,
                false,
            );
        }
        self.edit(call.expr, ContractKind::Test(When::Unsealed), ty, found.annotation, false);
        let mut place = found.place.filter(|_| !self.mutates_pairs());
        place.iter_mut().for_each(|place| place.path.extend_from_slice(fields));
        place.take_if(|place| place.path.len() > LONGEST_PATH);
        Found { annotation: found.annotation, place, ..ty.into() }
    }

    fn index(&mut self, mut call: PendingCall<'a>, ty: Ty, index: ExprId) -> Found {
        let (expr, list) = (call.expr, self.check(call.arguments[0], Want::ANYTHING));
        let elements = self.types().fixed_elements(list.ty).unwrap_or_default();
        call.checked[0] = Some(list);
        let found = self.by_signature(call, ty);
        let position = self.integer_constant(index).and_then(|n| usize::try_from(n).ok());
        let Some(&ty) = position.and_then(|position| elements.get(position)) else { return found };
        self.edit(expr, ContractKind::Test(When::Unsealed), ty, found.annotation, false);
        Found { ty, ..found }
    }

    /// `cons` and `list`, which hand on to each field what is wanted of it.
    fn build_pairs(
        &mut self,
        call: &PendingCall,
        cars: &[ExprId],
        last_cdr: Option<ExprId>,
    ) -> Found {
        let mut whole = call.want;
        let mut elements = Vec::new();
        for &car in cars {
            // With several kinds of pair to choose from, only the whole can be held to the type.
            let members = whole.ty.map(|ty| self.types().members(ty)).unwrap_or_default();
            let pairs = members.iter().filter(|&&m| self.world.types.as_pair(m).is_some());
            let is_open = members.iter().any(|&m| self.world.types.atoms_of(m).is_none());
            whole.firm &= pairs.count() == 1 && !is_open;
            let [car_type, cdr_type] = [PathElement::Car, PathElement::Cdr]
                .map(|field| whole.ty.and_then(|ty| self.part_of_pairs(ty, field)));
            elements.push(self.check_field(car, Want { ty: car_type, tail: false, ..whole }));
            whole = Want { ty: cdr_type, tail: false, ..whole };
        }
        let tail = last_cdr.map_or(Ty::NULL, |cdr| self.check_field(cdr, whole));
        self.types().list(&elements, tail).into()
    }

    fn check_field(&mut self, expr: ExprId, want: Want) -> Ty {
        let want = if want.ty == Some(Ty::DYN) { Want::ANYTHING } else { want };
        let ty = self.check(expr, want).ty;
        let is_constant = matches!(self.kind(expr), ExprKind::Literal(_));
        if want.ty.is_some() || !is_constant || !self.mutates_pairs() {
            return ty;
        }
        // The field may be overwritten, and a type as narrow as `Null` would then be blamed.
        match ty {
            Ty::NULL | Ty::FALSE if self.mode == Mode::Gradual => Ty::DYN,
            _ => self.types().generalise(ty),
        }
    }

    /// Whether the value is a whole number: a rounded one, or a sum or a product of those.
    fn is_rounded(&mut self, expr: ExprId) -> bool {
        let ExprKind::Call(operator, operands) = self.kind(expr) else { return false };
        let Some(builtin) = self.builtin_of(*operator) else { return false };
        let mut is_whole = |&operand: &ExprId| {
            self.integer_constant(operand).is_some() || with_stack(|| self.is_rounded(operand))
        };
        builtin.rule == Some(TypingRule::Rounding)
            || matches!(&*builtin.name, "+" | "-" | "*") && operands.iter().all(&mut is_whole)
    }

    pub(super) fn integer_constant(&mut self, expr: ExprId) -> Option<i64> {
        let literal = match self.kind(expr) {
            ExprKind::Literal(literal) => literal,
            // A `syntax-rules` macro can count only by writing a sum.
            ExprKind::Call(operator, terms) => {
                self.builtin_of(*operator).filter(|builtin| &*builtin.name == "+")?;
                let is_literal = |&term: &ExprId| matches!(self.kind(term), ExprKind::Literal(_));
                terms.iter().all(is_literal).then_some(())?;
                return terms
                    .iter()
                    .try_fold(0i64, |sum, &term| sum.checked_add(self.integer_constant(term)?));
            }
            _ => return None,
        };
        let Node::Number(Number::Real(Real::Integer(n))) = literal.root() else { return None };
        i64::try_from(n).ok()
    }

    /// A positive whole power stays among the integers, or among the floats.
    fn power(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        if self.is_untyped(call.arguments[0]) {
            return self.optimistic(call, ty);
        }
        self.check_remaining(&mut call);
        let base = call.checked[0].as_ref().map_or(Ty::DYN, |base| base.ty);
        let found = self.by_signature(call, ty);
        let kinds =
            [Atoms::NATURAL, Atoms::INTEGER, Atoms::FLOAT].map(|atoms| self.types().base(atoms));
        let kind = kinds.into_iter().find(|&kind| self.types().is_subtype(base, kind));
        kind.filter(|_| base != Ty::NOTHING).map_or(found, Found::from)
    }

    fn optimistic(&mut self, call: PendingCall<'a>, ty: Ty) -> Found {
        let wanted = call.want.required();
        let found = self.by_signature(call, ty);
        let types = self.types();
        let is_decided = found.ty == Ty::NOTHING
            || wanted.is_some_and(|wanted| {
                types.is_subtype(found.ty, wanted) || types.meet(found.ty, wanted) == Ty::NOTHING
            });
        if is_decided { found } else { Ty::DYN.into() }
    }
}
