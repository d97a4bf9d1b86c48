//! What the translation must know about the whole program before it starts.

use super::{Binder, E, Order, Program, Strategy, Term};
use crate::terms::scope::Scope;
use crate::terms::tree::{Parts, deeper};
use junco_syntax::Name;
use rustc_hash::FxHashSet;

/// A reference that the text names.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Reference {
    /// By its position in the store.
    Declared(usize),
    /// `let x : ref T = ref e in …`, by the address of that term.
    Let(usize),
}

#[derive(Default)]
pub struct Survey {
    /// The labels of each record.
    pub records: Vec<Vec<Name>>,
    pub has_choice: bool,
    /// The operators, by address, whose operands run as threads because `order=any` can be seen.
    pub interleaved: FxHashSet<usize>,
    needs_scheduler: bool,
    has_assignment: bool,
    /// The references that are used other than as the subject of `!` or `:=`.
    escaping: FxHashSet<Reference>,
    scope: Scope<Option<Reference>>,
}

impl Survey {
    pub fn of(program: &Program) -> Self {
        let mut survey = Survey::default();
        for term in program.locations.iter().map(|(_, value)| value).chain([&program.body]) {
            survey.visit(term, program.options.strategy);
        }
        if program.options.order != Order::Any || !survey.has_assignment && !survey.needs_scheduler
        {
            survey.interleaved.clear();
        }
        survey
    }

    pub fn needs_scheduler(&self) -> bool {
        self.needs_scheduler || !self.interleaved.is_empty()
    }

    /// Whether a plain variable can stand for the reference.
    pub fn is_variable(&self, reference: Reference) -> bool {
        !self.needs_scheduler() && !self.escaping.contains(&reference)
    }

    fn named(&self, term: &Term) -> Option<Reference> {
        match &**term {
            E::Loc(position, _) => Some(Reference::Declared(*position)),
            E::Var(x) => *self.scope.get(x)?,
            _ => None,
        }
    }

    fn visit(&mut self, term: &Term, strategy: Strategy) -> Effect {
        let mut effect = match &**term {
            E::Var(_) if strategy == Strategy::ByName => Effect::Any,
            E::Deref(_) => Effect::Reads,
            E::Assign(..) | E::App(..) | E::Fix(_) | E::While(..) => Effect::Any,
            E::Par(..) | E::Choice(..) | E::Await(..) => Effect::Any,
            _ => Effect::None,
        };
        self.has_assignment |= matches!(**term, E::Assign(..));
        self.has_choice |= matches!(**term, E::Choice(..));
        self.needs_scheduler |= matches!(**term, E::Par(..) | E::Choice(..) | E::Await(..));
        self.escaping.extend(self.named(term));
        let mut part = |this: &mut Self, part: &Term| {
            let found = deeper(|| this.visit(part, strategy));
            effect = effect.max(found);
            found
        };
        match &**term {
            E::Deref(subject) if self.named(subject).is_some() => {}
            E::Assign(subject, value) if self.named(subject).is_some() => _ = part(self, value),
            E::Op(_, e1, e2) => {
                let effects = [part(self, e1), part(self, e2)];
                if !effects.contains(&Effect::None) && effects.contains(&Effect::Any) {
                    self.interleaved.insert(term.address());
                }
            }
            E::Fn(x) => {
                self.under(x, None, &mut part);
                return Effect::None;
            }
            E::Let(e, x) => {
                part(self, e);
                let is_fresh = strategy == Strategy::ByValue && matches!(**e, E::Ref(_));
                self.under(x, is_fresh.then_some(Reference::Let(term.address())), &mut part);
            }
            E::Case(e, x, y) => {
                part(self, e);
                [x, y].into_iter().for_each(|arm| self.under(arm, None, &mut part));
            }
            other => {
                if let E::Record(fields) = other {
                    self.records.push(fields.iter().map(|(label, _)| label.clone()).collect());
                }
                other.for_each_part(|inner| _ = part(self, inner));
            }
        }
        effect
    }

    fn under(
        &mut self,
        x: &Binder,
        names: Option<Reference>,
        visit: &mut impl FnMut(&mut Self, &Term) -> Effect,
    ) {
        self.scope.push(&x.name, names);
        visit(self, &x.body);
        self.scope.pop();
    }
}

/// What evaluating a term might do that its neighbour could notice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effect {
    None,
    Reads,
    Any,
}
