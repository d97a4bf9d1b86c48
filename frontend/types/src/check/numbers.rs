//! What comparisons and subtraction say about the signs of integers.

use super::arguments::PendingCall;
use super::{FormChecker, Found};
use crate::atoms::Atoms;
use crate::binding::Consequences;
use crate::narrow::Filter;
use crate::table::{Ty, Type};
use std::cmp::Ordering;

/// In ascending order.
const SIGNS: [Atoms; 3] = [Atoms::NEGATIVE, Atoms::ZERO, Atoms::POSITIVE];

impl<'a> FormChecker<'a> {
    /// The call is true if its operands, or its one operand and zero, stand in one of `orderings`.
    pub(super) fn compare_signs(
        &mut self,
        mut call: PendingCall<'a>,
        ty: Ty,
        orderings: &[Ordering],
    ) -> Found {
        let found = self.by_signature_keeping_arguments(&mut call, ty);
        let takes_one = self.types().procedures(ty)[0].arrows[0].rest.is_none();
        let zero = Found::from(self.types().base(Atoms::ZERO));
        let (left, right) = match &call.checked[..] {
            [Some(only)] if takes_one => (only, &zero),
            [Some(left), Some(right)] => (left, right),
            _ => return found,
        };
        let mut facts = Consequences::default();
        for (subject, other, is_reversed) in [(left, right, false), (right, left, true)] {
            let Some(other) = self.integers(other.ty) else { continue };
            let may_give = |answer: bool| {
                possible_signs(other, |order| {
                    orderings.contains(&if is_reversed { order.reverse() } else { order }) == answer
                })
            };
            let maybe = (Atoms::NUMBER - Atoms::INTEGER) | may_give(true);
            let filter = Filter::Atoms { maybe, surely: Atoms::INTEGER - may_give(false) };
            let own = self.facts_of_test(subject, &filter);
            facts = Consequences {
                yes: self.both(&facts.yes, &own.yes),
                no: self.both(&facts.no, &own.no),
            };
        }
        Found { facts, ..found }
    }

    /// `(- n 1)`
    pub(super) fn decrement(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        let found = self.by_signature_keeping_arguments(&mut call, ty);
        let operand = call.checked[0].as_ref().and_then(|operand| self.integers(operand.ty));
        match operand {
            Some(atoms) if atoms.within(Atoms::POSITIVE) => {
                self.types().base(Atoms::NATURAL).into()
            }
            _ => found,
        }
    }

    /// The integers of a type that has some, and nothing else.
    fn integers(&mut self, ty: Ty) -> Option<Atoms> {
        let [only] = *self.types().members(ty) else { return None };
        let Type::Base(atoms) = self.types().get(only) else { return None };
        atoms.within(Atoms::INTEGER).then_some(atoms)
    }
}

/// The integers that may stand in an accepted order to one of `others`.
fn possible_signs(others: Atoms, is_accepted: impl Fn(Ordering) -> bool) -> Atoms {
    let mut possible = Atoms::NONE;
    for (own, &sign) in SIGNS.iter().enumerate() {
        for other in (0..SIGNS.len()).filter(|&other| SIGNS[other].overlaps(others)) {
            let may_be_either = own == other && sign != Atoms::ZERO;
            if may_be_either || is_accepted(own.cmp(&other)) {
                possible |= sign;
            }
        }
    }
    possible
}
