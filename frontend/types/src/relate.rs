//! Subtyping, and its gradual counterpart, consistency.

use super::atoms::Atoms;
use super::table::{Arrow, ProcedureType, Ty, Type, TypeConstructor, TypeTable};
use super::with_stack;
use rustc_hash::FxHashMap;

type SubtypeGoal = (Ty, Ty, bool);

/// Answers so far. A question that is being answered counts as true, which is what relates
/// recursive types.
#[derive(Default)]
pub struct Memo {
    answers: FxHashMap<SubtypeGoal, bool>,
    /// The true answers that rest on a question which is still open.
    provisional: Vec<SubtypeGoal>,
}

impl TypeTable {
    /// Every `s` is a `t`. Here `Dyn` is no more than another name for `Any`.
    pub fn is_subtype(&mut self, s: Ty, t: Ty) -> bool {
        self.relate(s, t, false)
    }

    /// `s` is a subtype of `t` for some reading of each `Dyn` in them.
    pub fn is_consistent(&mut self, s: Ty, t: Ty) -> bool {
        self.relate(s, t, true)
    }

    pub(super) fn relate(&mut self, s: Ty, t: Ty, gradual: bool) -> bool {
        if s == t || t.is_top() || s == Ty::NOTHING {
            return true;
        }
        let question = (s, t, gradual);
        if let Some(&answer) = self.answers.relations.answers.get(&question) {
            return answer;
        }
        let mark = self.answers.relations.provisional.len();
        self.answers.relations.answers.insert(question, true);
        self.answers.relations.provisional.push(question);
        let answer = with_stack(|| self.members_fit(s, t, gradual));
        let Memo { answers, provisional } = &mut self.answers.relations;
        if !answer {
            for withdrawn in provisional.drain(mark..) {
                answers.remove(&withdrawn);
            }
            answers.insert(question, false);
        } else if mark == 0 {
            provisional.clear();
        }
        answer
    }

    fn members_fit(&mut self, s: Ty, t: Ty, gradual: bool) -> bool {
        let targets = self.members(t);
        let atoms = match targets.first().map(|&first| self.get(first)) {
            Some(Type::Dyn | Type::Any) => return true,
            Some(Type::Base(atoms)) => atoms,
            _ => Atoms::NONE,
        };
        // Past the atoms, the members are sorted.
        let others = &targets[usize::from(!atoms.is_empty())..];
        self.members(s).iter().all(|&member| match self.get(member) {
            Type::Dyn => gradual,
            Type::Base(own) => own.within(atoms),
            _ if others.binary_search(&member).is_ok() => true,
            _ if self.atoms_of(member).is_some_and(|own| own.within(atoms)) => true,
            Type::Both(var, known)
                if self.relate(var, t, gradual) || self.relate(known, t, gradual) =>
            {
                true
            }
            _ => others.iter().any(|&target| self.structure_fits(member, target, gradual)),
        })
    }

    /// The classes in which the values of a member lie, unless they are outside all of them.
    pub fn atoms_of(&self, member: Ty) -> Option<Atoms> {
        match self.get(member) {
            Type::Base(atoms) => Some(atoms),
            Type::Symbol(_) => Some(Atoms::SYMBOL),
            Type::Container(kind, _) => Some(kind.atom()),
            Type::Procedure(_) => Some(Atoms::PROCEDURE),
            _ => None,
        }
    }

    fn structure_fits(&mut self, s: Ty, t: Ty, gradual: bool) -> bool {
        match (self.get(s), self.get(t)) {
            (Type::Container(kind, own), Type::Container(other, wanted)) => match (kind, other) {
                (TypeConstructor::Tuple, TypeConstructor::Vector) => {
                    own.iter().all(|&element| self.part_fits(element, wanted[0], true, gradual))
                }
                (TypeConstructor::Vector, TypeConstructor::Tuple) => gradual && self.is_dyn(own[0]),
                _ => {
                    let mut parts = own.iter().zip(wanted.iter());
                    (kind, own.len()) == (other, wanted.len())
                        && parts.all(|(&s, &t)| self.part_fits(s, t, kind.is_invariant(), gradual))
                }
            },
            (Type::Record(id, own), Type::Record(other, wanted)) => {
                let invariant = self.records[&other].invariant.clone();
                let mut parts = own.iter().zip(wanted.iter()).zip(invariant);
                let is_related = id == other || wanted.is_empty() && self.inherits(id, other);
                is_related && parts.all(|((&s, &t), same)| self.part_fits(s, t, same, gradual))
            }
            (Type::Values(own), Type::Values(wanted)) if own.len() == wanted.len() => {
                own.iter().zip(wanted.iter()).all(|(&s, &t)| self.relate(s, t, gradual))
            }
            (Type::Procedure(own), Type::Procedure(wanted)) => {
                (own.as_parameter().is_some() || wanted.as_parameter().is_none())
                    && wanted.arrows.iter().all(|arrow| {
                        !self.mentions(s, &arrow.vars) && self.serves_as(&own, arrow, gradual)
                    })
            }
            (_, Type::Both(var, known)) => {
                self.relate(s, var, gradual) && self.relate(s, known, gradual)
            }
            _ => false,
        }
    }

    fn part_fits(&mut self, s: Ty, t: Ty, is_invariant: bool, gradual: bool) -> bool {
        self.relate(s, t, gradual) && (!is_invariant || self.relate(t, s, gradual))
    }

    /// Whether an arrow's answers say all that those of `wanted` do, about the arguments of `wanted`.
    fn answers_as(&mut self, arrow: &Arrow, wanted: &Arrow, gradual: bool) -> bool {
        let Some(claim) = wanted.predicate else { return true };
        let Some(own) = arrow.predicate.filter(|own| own.negated == claim.negated) else {
            return gradual && self.is_dyn(arrow.result);
        };
        let passing = self.meet(own.maybe, wanted.param(0));
        let must_pass = self.meet(claim.surely, wanted.param(0));
        self.relate(passing, claim.maybe, gradual) && self.relate(must_pass, own.surely, gradual)
    }

    fn serves_as(&mut self, procedure: &ProcedureType, wanted: &Arrow, gradual: bool) -> bool {
        // One count past every fixed arity stands for all the greater ones.
        let least = wanted.params.len();
        let most = match wanted.rest {
            Some(_) => procedure.arrows.iter().fold(least, |n, a| n.max(a.params.len())) + 1,
            None => least,
        };
        (least..=most).all(|count| {
            let arguments: Vec<Ty> = (0..count).map(|index| wanted.param(index)).collect();
            procedure.candidates(count).any(|arrow| {
                let arrow = self.instance_for(arrow, &arguments, Some(wanted.result));
                self.takes(&arrow, &arguments, gradual)
                    && self.relate(arrow.result, wanted.result, gradual)
                    && self.answers_as(&arrow, wanted, gradual)
            })
        })
    }

    pub(super) fn takes(&mut self, arrow: &Arrow, arguments: &[Ty], gradual: bool) -> bool {
        let mut arguments = arguments.iter().enumerate();
        arguments.all(|(index, &argument)| self.relate(argument, arrow.param(index), gradual))
    }
}
