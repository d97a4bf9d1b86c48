//! What a test on a value says about its type.

use super::atoms::Atoms;
use super::table::{Ty, Type, TypeConstructor, TypeTable};
use junco_syntax::Name;
use junco_syntax::annotation::TypeId;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Filter {
    /// The test may hold of the values in `maybe`, and holds of all those in `surely`.
    Atoms {
        maybe: Atoms,
        surely: Atoms,
    },
    Symbol(Name),
    Record(TypeId),
    /// `list?`
    List,
    /// Like `Atoms`, for a test that may look inside the value.
    Types {
        maybe: Ty,
        surely: Ty,
    },
}

impl Filter {
    pub const fn exactly(atoms: Atoms) -> Filter {
        Filter::Atoms { maybe: atoms, surely: atoms }
    }
}

/// A part of a pair, or of a tuple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PathElement {
    Car,
    Cdr,
    Element(u8),
}

/// How far into pairs [`TypeTable::meet`] looks for a difference.
const DEEPEST_MEET: u8 = 3;

impl TypeTable {
    /// The part of `ty` for which the test gives `outcome`. `Dyn` stays as it is.
    pub fn narrow(&mut self, ty: Ty, filter: &Filter, outcome: bool) -> Ty {
        self.refine_members(ty, |types, member| {
            if outcome { types.passing(member, filter) } else { types.failing(member, filter) }
        })
    }

    /// Keeps the type's name if no member changes.
    fn refine_members(&mut self, ty: Ty, mut refine: impl FnMut(&mut TypeTable, Ty) -> Ty) -> Ty {
        let members = self.members(ty);
        let refined: Vec<Ty> = members.iter().map(|&member| refine(self, member)).collect();
        if *refined == *members { ty } else { self.union(refined) }
    }

    fn passing(&mut self, member: Ty, filter: &Filter) -> Ty {
        match (self.get(member), filter) {
            (Type::Dyn, _) => member,
            (Type::Any, _) => self.all_passing(filter),
            (Type::Var(_), _) => {
                let known = self.all_passing(filter);
                self.both(member, known)
            }
            (Type::Both(var, known), _) => {
                let known = self.narrow(known, filter, true);
                self.both(var, known)
            }
            (_, Filter::Types { maybe, .. }) => self.meet(member, *maybe),
            (Type::Base(atoms), &Filter::Atoms { maybe, .. }) => {
                // A port of one direction may be one of R6RS's that have both.
                let is_two_way =
                    atoms.overlaps(Atoms::PORT) && !(atoms & maybe).overlaps(Atoms::PORT);
                let ports = if is_two_way { maybe & Atoms::PORT } else { Atoms::NONE };
                self.base(atoms & maybe | ports)
            }
            (Type::Base(atoms), Filter::List) => self.base(atoms & Atoms::NULL),
            (Type::Base(atoms), Filter::Symbol(_)) if atoms.overlaps(Atoms::SYMBOL) => {
                self.all_passing(filter)
            }
            (Type::Container(TypeConstructor::Pair, parts), Filter::List) => {
                let tail = if parts[1] == Ty::ANY { self.listof(Ty::ANY) } else { parts[1] };
                self.pair(parts[0], tail)
            }
            (Type::Symbol(own), Filter::Symbol(name)) if own == *name => member,
            (Type::Record(own, _), Filter::Record(record)) if self.inherits(own, *record) => member,
            (Type::Record(own, _), Filter::Record(record)) if self.inherits(*record, own) => {
                self.any_record(*record)
            }
            (_, Filter::Atoms { maybe, .. }) if self.lies_in(member, *maybe) => member,
            _ => Ty::NOTHING,
        }
    }

    fn failing(&mut self, member: Ty, filter: &Filter) -> Ty {
        match (self.get(member), filter) {
            (Type::Both(var, known), _) => {
                let known = self.narrow(known, filter, false);
                self.both(var, known)
            }
            (Type::Dyn, _) => member,
            (_, Filter::Types { surely, .. }) => self.outside(member, *surely),
            (Type::Base(atoms), Filter::Atoms { surely, .. }) => self.base(atoms - *surely),
            (Type::Base(atoms), Filter::List) => self.base(atoms - Atoms::NULL),
            (Type::Container(TypeConstructor::Pair, _), Filter::List) => {
                let lists = self.listof(Ty::ANY);
                if self.is_subtype(member, lists) { Ty::NOTHING } else { member }
            }
            (Type::Symbol(own), Filter::Symbol(name)) if own == *name => Ty::NOTHING,
            (Type::Record(own, _), Filter::Record(record)) if self.inherits(own, *record) => {
                Ty::NOTHING
            }
            (_, Filter::Atoms { surely, .. }) if self.lies_in(member, *surely) => Ty::NOTHING,
            _ => member,
        }
    }

    /// The part of a member that is not of the type `removed`.
    fn outside(&mut self, member: Ty, removed: Ty) -> Ty {
        if self.is_subtype(member, removed) {
            return Ty::NOTHING;
        }
        self.members(removed).iter().fold(member, |rest, &part| match self.get(part) {
            Type::Base(atoms) => self.failing(rest, &Filter::exactly(atoms)),
            // No test can tell one kind of vector from another, although they are not subtypes.
            Type::Container(kind, parts)
                if kind != TypeConstructor::Tuple && are_all_any(&parts) =>
            {
                self.failing(rest, &Filter::exactly(kind.atom()))
            }
            Type::Record(id, parts) if are_all_any(&parts) => {
                self.failing(rest, &Filter::Record(id))
            }
            _ => rest,
        })
    }

    /// The types for which a test may hold, and those for which it must.
    pub fn extent(&mut self, filter: &Filter) -> (Ty, Ty) {
        let maybe = self.all_passing(filter);
        match *filter {
            Filter::Atoms { surely, .. } => (maybe, self.all_passing(&Filter::exactly(surely))),
            Filter::Types { surely, .. } => (maybe, surely),
            _ => (maybe, maybe),
        }
    }

    fn lies_in(&self, member: Ty, atoms: Atoms) -> bool {
        self.atoms_of(member).is_some_and(|own| own.within(atoms))
    }

    fn both(&mut self, var: Ty, known: Ty) -> Ty {
        if known == Ty::NOTHING { known } else { self.intern(Type::Both(var, known)) }
    }

    fn all_passing(&mut self, filter: &Filter) -> Ty {
        match filter {
            Filter::Symbol(name) => self.intern(Type::Symbol(name.clone())),
            Filter::Record(record) => self.any_record(*record),
            Filter::Types { maybe, .. } => *maybe,
            Filter::List => self.listof(Ty::ANY),
            &Filter::Atoms { mut maybe, .. } => {
                let mut parts = Vec::new();
                for kind in TypeConstructor::ALL {
                    if maybe.overlaps(kind.atom()) {
                        maybe = maybe - kind.atom();
                        parts.push(self.container(kind, &[Ty::ANY; 2][..kind.arity()]));
                    }
                }
                parts.push(self.base(maybe));
                self.union(parts)
            }
        }
    }

    /// A type for the values that have both types. It may hold others too.
    pub fn meet(&mut self, a: Ty, b: Ty) -> Ty {
        self.meet_to_depth(a, b, DEEPEST_MEET)
    }

    fn meet_to_depth(&mut self, a: Ty, b: Ty, depth: u8) -> Ty {
        if self.is_dyn(a) || self.is_subtype(a, b) {
            return a;
        }
        if self.is_subtype(b, a) {
            return b;
        }
        let others = self.members(b);
        self.refine_members(a, |types, member| {
            if types.is_subtype(member, b) {
                return member;
            }
            if let Type::Var(_) = types.get(member) {
                return types.both(member, b);
            }
            let parts =
                others.iter().map(|&other| match (types.get(other), types.atoms_of(other)) {
                    (Type::Symbol(name), _) => types.passing(member, &Filter::Symbol(name)),
                    (Type::Record(record, _), _) => types.passing(member, &Filter::Record(record)),
                    (Type::Container(TypeConstructor::Pair, wanted), _)
                        if depth > 0 && types.as_pair(member).is_some() =>
                    {
                        let (car, cdr) = types.as_pair(member).unwrap_or((Ty::ANY, Ty::ANY));
                        match types.meet_to_depth(car, wanted[0], depth - 1) {
                            Ty::NOTHING => Ty::NOTHING,
                            car => {
                                let cdr = types.meet_to_depth(cdr, wanted[1], depth - 1);
                                types.pair(car, cdr)
                            }
                        }
                    }
                    (_, Some(atoms)) => types.passing(member, &Filter::exactly(atoms)),
                    (_, None) => member,
                });
            let parts: Vec<Ty> = parts.collect();
            types.union(parts)
        })
    }

    /// Narrows the part of a value that `path` leads to, outermost field first.
    pub fn narrow_at(
        &mut self,
        ty: Ty,
        path: &[PathElement],
        filter: &Filter,
        outcome: bool,
    ) -> Ty {
        let Some((field, deeper)) = path.split_first() else {
            return self.narrow(ty, filter, outcome);
        };
        self.refine_members(ty, |types, member| match (types.as_pair(member), field) {
            (Some((car, cdr)), PathElement::Car) => {
                let car = types.narrow_at(car, deeper, filter, outcome);
                types.pair(car, cdr)
            }
            (Some((car, cdr)), PathElement::Cdr) => {
                let cdr = types.narrow_at(cdr, deeper, filter, outcome);
                types.pair(car, cdr)
            }
            // An element may be replaced, so its test only picks among the tuples.
            (_, &PathElement::Element(index)) => {
                let Type::Container(TypeConstructor::Tuple, parts) = types.get(member) else {
                    return member;
                };
                let part = parts.get(usize::from(index)).copied().unwrap_or(Ty::NOTHING);
                let is_possible = types.narrow_at(part, deeper, filter, outcome) != Ty::NOTHING;
                if is_possible { member } else { Ty::NOTHING }
            }
            (None, _) if member == Ty::NULL => Ty::NOTHING,
            (None, _) => member,
        })
    }

    /// The type of a field. `None` unless `ty` is a pair, or a pair or the empty list.
    pub fn field(&mut self, ty: Ty, field: PathElement) -> Option<Ty> {
        if let Some(&known) = self.answers.fields.get(&(ty, field)) {
            return known;
        }
        let joined = self.join_field(ty, field);
        self.answers.fields.insert((ty, field), joined);
        joined
    }

    fn join_field(&mut self, ty: Ty, field: PathElement) -> Option<Ty> {
        let members = self.members(ty);
        let mut joined = Ty::NOTHING;
        for &member in members.iter() {
            let part = match (self.as_pair(member), self.get(member)) {
                (Some((car, _)), _) if field == PathElement::Car => car,
                (Some((_, cdr)), _) => cdr,
                (_, Type::Dyn) => Ty::DYN,
                (_, Type::Both(_, known)) => self.field(known, field)?,
                _ if member == Ty::NULL && members.len() > 1 => Ty::NOTHING,
                _ => return None,
            };
            joined = self.join(joined, part);
        }
        Some(joined)
    }
}

fn are_all_any(parts: &[Ty]) -> bool {
    parts.iter().all(|&part| part == Ty::ANY)
}
