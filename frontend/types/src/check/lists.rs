//! What searching a list says about the list, about what is found, and about what was sought.

use super::arguments::PendingCall;
use super::{FormChecker, Found};
use crate::builtins::{ListSearch, TypingRule};
use crate::edit::{ContractKind, When};
use crate::narrow::Filter;
use crate::table::{Predicate, Ty, Type};
use junco_syntax::core::{ExprId, ExprKind};

impl<'a> FormChecker<'a> {
    /// `(memq x list)` is true only if `x` has the type of an element. It is sure to be if the list
    /// is known to hold the one value of `x`'s type.
    pub(super) fn membership(&mut self, mut call: PendingCall<'a>, ty: Ty) -> Found {
        let found = self.by_signature_keeping_arguments(&mut call, ty);
        let [Some(sought), Some(list)] = &call.checked[..] else { return found };
        let (may_change, types) = (self.unit_mutates_pairs, self.types());
        let elements = types.fixed_elements(list.ty).unwrap_or_default();
        let maybe = match elements[..] {
            [] => types.list_element(list.ty).unwrap_or(Ty::DYN),
            _ => types.union(elements.iter().copied()),
        };
        // Containers of different types can be `equal?`.

        let members = types.members(maybe);
        let is_atomic =
            members.iter().all(|ty| matches!(types.get(*ty), Type::Base(_) | Type::Symbol(_)));
        let is_constant = matches!(self.kind(call.arguments[1]), ExprKind::Literal(_));
        if found.ty == Ty::NOTHING || !is_atomic || may_change && !is_constant {
            return found;
        }
        let types = self.types();
        let singletons = elements.into_iter().filter(|&element| match types.get(element) {
            Type::Base(atoms) => atoms.is_singleton(),
            other => matches!(other, Type::Symbol(_)),
        });
        let singletons: Vec<Ty> = singletons.collect();
        let filter = Filter::Types { maybe, surely: types.union(singletons) };
        Found { facts: self.facts_of_test(sought, &filter), ..found }
    }

    pub(super) fn search(
        &mut self,
        mut call: PendingCall<'a>,
        ty: Ty,
        search: ListSearch,
    ) -> Found {
        let found = self.by_signature_keeping_arguments(&mut call, ty);
        let [Some(test), Some(list)] = &call.checked[..] else { return found };
        let (Some(predicate), Some(element)) =
            (self.predicate_of(call.arguments[0], test.ty), self.types().list_element(list.ty))
        else {
            return found;
        };
        if found.ty == Ty::NOTHING {
            return found;
        }
        let ty = match search {
            ListSearch::Keep(answer) => {
                let kept = self.answering(element, predicate, answer);
                self.types().listof(kept)
            }
            ListSearch::Partition => {
                let sides = [true, false].map(|answer| self.answering(element, predicate, answer));
                let sides = sides.map(|side| self.types().listof(side));
                self.types().values(&sides)
            }
            ListSearch::Find => {
                let first = self.answering(element, predicate, true);
                self.types().union([Ty::FALSE, first])
            }
            ListSearch::Always(_) if self.unit_mutates_pairs => return found,
            ListSearch::Always(answer) => {
                let maybe = self.answering(element, predicate, answer);
                let is_sure = self.answering(maybe, predicate, !answer) == Ty::NOTHING;
                let maybe = self.types().listof(maybe);
                let filter =
                    Filter::Types { maybe, surely: if is_sure { maybe } else { Ty::NULL } };
                let facts = self.facts_of_test(list, &filter);
                return Found { facts: if answer { facts } else { facts.negated() }, ..found };
            }
        };
        self.edit(call.expr, ContractKind::Test(When::Unsealed), ty, found.annotation, false);
        Found { ty, ..found }
    }

    fn predicate_of(&mut self, procedure: ExprId, ty: Ty) -> Option<Predicate> {
        if self
            .builtin_of(procedure)
            .is_some_and(|builtin| builtin.rule == Some(TypingRule::Values))
        {
            return Some(Predicate { negated: true, ..Predicate::exactly(Ty::FALSE) });
        }
        if let Some(predicate) = self.untyped_predicate(procedure) {
            return Some(predicate);
        }
        let [only] = &self.types().procedures(ty)[..] else { return None };
        only.candidates(1).next().filter(|arrow| arrow.vars.is_empty())?.predicate
    }

    /// The values of a type for which a predicate may give this answer.
    fn answering(&mut self, ty: Ty, predicate: Predicate, answer: bool) -> Ty {
        let (filter, passes) = (self.filter_of(predicate), answer != predicate.negated);
        self.note_narrowing(ty, &filter, passes);
        self.types().narrow(ty, &filter, passes)
    }
}
