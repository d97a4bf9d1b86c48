//! `vector`, `vector-ref` and `vector-set!`, where the vector has a type for each element.

use super::arguments::PendingCall;
use super::rules::LONGEST_PATH;
use super::{FormChecker, Found, Reason, Want};
use crate::atoms::Atoms;
use crate::edit::{ContractKind, When};
use crate::narrow::PathElement;
use crate::table::{Ty, Type, TypeConstructor};
use junco_syntax::core::ExprId;
use junco_syntax::diagnostic::Diagnostic;
use std::rc::Rc;

impl<'a> FormChecker<'a> {
    /// The elements of each tuple type that a new vector may be meant to have. There are none if a
    /// `Vectorof` will do.
    pub(super) fn tuples_wanted(&mut self, wanted: Option<Ty>, length: usize) -> Vec<Rc<[Ty]>> {
        let mut tuples = Vec::new();
        for &member in wanted.map(|ty| self.types().members(ty)).unwrap_or_default().iter() {
            match self.types().get(member) {
                Type::Container(TypeConstructor::Vector, _) => return Vec::new(),
                Type::Container(TypeConstructor::Tuple, parts) if parts.len() == length => {
                    tuples.push(parts);
                }
                _ => {}
            }
        }
        tuples
    }

    /// The first of the tuples that can hold these elements, or else one that shows why none can.
    pub(super) fn tuple_of(&mut self, elements: &[Ty], tuples: &[Rc<[Ty]>]) -> Ty {
        let types = self.types();
        let holds = |parts: &&Rc<[Ty]>| {
            elements.iter().zip(parts.iter()).all(|(&own, &part)| types.is_subtype(own, part))
        };
        let parts = tuples.iter().find(holds).map_or(elements, |parts| parts);
        types.container(TypeConstructor::Tuple, parts)
    }

    pub(super) fn make_vector(&mut self, call: PendingCall<'a>, ty: Ty) -> Found {
        let tuples = self.tuples_wanted(call.want.ty, call.arguments.len());
        if tuples.is_empty() {
            let is_free = call.want.ty.is_none() && call.arguments.len() > 1;
            if !(is_free && self.guesses_tuple()) {
                return self.by_signature(call, ty);
            }
            let found = self.check_all(call.arguments);
            let element =
                |(index, found): (usize, &Found)| self.loosen_or_infer(call.expr, index, found.ty);
            let elements: Vec<Ty> = found.iter().enumerate().map(element).collect();
            return self.types().container(TypeConstructor::Tuple, &elements).into();
        }
        let firm = call.want.firm && tuples.len() == 1;
        let element = |(index, &argument): (usize, &ExprId)| {
            let ty = Some(self.types().union(tuples.iter().map(|parts| parts[index])));
            self.check(argument, Want { ty, firm, tail: false, ..call.want }).ty
        };
        let elements: Vec<Ty> = call.arguments.iter().enumerate().map(element).collect();
        self.tuple_of(&elements, &tuples).into()
    }

    pub(super) fn access_vector(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        let read = call.want.ty.filter(|&ty| call.arguments.len() == 2 && !self.types().is_dyn(ty));
        let hint = read.map(|element| self.types().container(TypeConstructor::Vector, &[element]));
        let vector = self.check(call.arguments[0], Want::hint(hint));
        let index = self.integer_constant(call.arguments[1]);
        let Some(elements) = self.elements_at(vector.ty, index) else {
            call.checked[0] = Some(vector);
            return self.by_signature(call, ty);
        };
        let integer = self.types().base(Atoms::INTEGER);
        self.check(call.arguments[1], Want::firm(integer, Reason::Operator(call.operator)));
        if let (Some(index), []) = (index, &elements[..]) {
            self.check_all(&call.arguments[2..]);
            let message = format!("{} has no element {index}", self.types().show(vector.ty));
            return self.error(Diagnostic::error(self.span(call.arguments[1]), message));
        }
        if let Some(&value) = call.arguments.get(2) {
            let wants: Vec<Want> =
                elements.iter().map(|&ty| Want::annotated(ty, vector.annotation)).collect();
            let found = self.check(value, wants.first().copied().unwrap_or(Want::ANYTHING));
            wants.iter().skip(1).fold(found, |found, &want| self.coerce(value, found, want));
            return Ty::VOID.into();
        }
        let ty = self.types().join_all(elements);
        self.edit(call.expr, ContractKind::Test(When::Unsealed), ty, vector.annotation, false);
        let field = index.and_then(|index| u8::try_from(index).ok()).map(PathElement::Element);
        let place = vector.place.zip(field).map(|(mut place, field)| {
            place.path.push(field);
            place
        });
        let place = place.filter(|place| place.path.len() <= LONGEST_PATH);
        Found { annotation: vector.annotation, place, ..ty.into() }
    }

    /// The types of the elements that an index may reach, if the vector may be a tuple.
    fn elements_at(&mut self, vector: Ty, index: Option<i64>) -> Option<Vec<Ty>> {
        let (mut elements, mut has_tuple) = (Vec::new(), false);
        for &member in self.types().members(vector).iter() {
            let Type::Container(kind, parts) = self.types().get(member) else { return None };
            has_tuple |= kind == TypeConstructor::Tuple;
            match (kind, index) {
                (TypeConstructor::Tuple, Some(index)) => {
                    elements.extend(usize::try_from(index).ok().and_then(|at| parts.get(at)));
                }
                (TypeConstructor::Tuple | TypeConstructor::Vector, _) => {
                    elements.extend(parts.iter())
                }
                _ => return None,
            }
        }
        has_tuple.then_some(elements)
    }
}
