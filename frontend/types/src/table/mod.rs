//! Types, each held once, so that a [`Ty`] compares and hashes as a number.

mod forms;
mod substitute;

pub use forms::{
    AliasId, Arrow, Predicate, ProcedureConstructor, ProcedureType, RecordHeader, Ty, TyVar, Type,
    TypeAlias, TypeConstructor,
};

use super::atoms::Atoms;
use super::with_stack;
use cranelift_entity::PrimaryMap;
use forms::children;
use junco_syntax::Name;
use junco_syntax::annotation::TypeId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

struct Interned {
    ty: Type,
    /// Its free variables, sorted.
    free: Box<[TyVar]>,
}

pub struct TypeTable {
    entries: PrimaryMap<Ty, Interned>,
    known: FxHashMap<Type, Ty>,
    pub var_names: PrimaryMap<TyVar, Name>,
    pub aliases: PrimaryMap<AliasId, TypeAlias>,
    pub records: FxHashMap<TypeId, RecordHeader>,
    /// Whether constants and built-ins tell the signs of integers. See [`crate::signs`].
    pub tracks_signs: bool,
    pub(super) answers: Answers,
}

/// What has been worked out about types. It holds until the body of an alias changes.
#[derive(Default)]
pub(super) struct Answers {
    members: FxHashMap<Ty, Rc<[Ty]>>,
    holds_dyn: FxHashMap<Ty, bool>,
    pub relations: super::relate::Memo,
    pub fields: FxHashMap<(Ty, super::narrow::PathElement), Option<Ty>>,
    pub variants: super::variants::Indices,
}

impl Default for TypeTable {
    fn default() -> TypeTable {
        let mut types = TypeTable {
            entries: PrimaryMap::new(),
            known: FxHashMap::default(),
            var_names: PrimaryMap::new(),
            aliases: PrimaryMap::new(),
            records: FxHashMap::default(),
            tracks_signs: false,
            answers: Answers::default(),
        };
        // In the order of the constants of `Ty`.
        types.intern(Type::Dyn);
        types.intern(Type::Any);
        for atoms in [Atoms::NONE, Atoms::NULL, Atoms::VOID, Atoms::FALSE] {
            types.base(atoms);
        }
        types
    }
}

impl TypeTable {
    pub fn get(&self, ty: Ty) -> Type {
        self.entries[ty].ty.clone()
    }

    pub fn free(&self, ty: Ty) -> &[TyVar] {
        &self.entries[ty].free
    }

    pub fn mentions(&self, ty: Ty, vars: &[TyVar]) -> bool {
        self.free(ty).iter().any(|var| vars.contains(var))
    }

    pub fn intern(&mut self, ty: Type) -> Ty {
        if let Some(&known) = self.known.get(&ty) {
            return known;
        }
        let mut free: Vec<TyVar> =
            children(&ty).into_iter().flat_map(|child| self.free(child)).copied().collect();
        match &ty {
            Type::Var(var) => free.push(*var),
            Type::All(vars, _) => free.retain(|var| !vars.contains(var)),
            Type::Procedure(procedure) => {
                free.retain(|var| !procedure.arrows.iter().any(|arrow| arrow.vars.contains(var)));
            }
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        let id = self.entries.push(Interned { ty: ty.clone(), free: free.into() });
        self.known.insert(ty, id);
        id
    }

    pub fn base(&mut self, atoms: Atoms) -> Ty {
        self.intern(Type::Base(atoms))
    }

    pub fn var(&mut self, var: TyVar) -> Ty {
        self.intern(Type::Var(var))
    }

    pub fn container(&mut self, kind: TypeConstructor, contents: &[Ty]) -> Ty {
        let must_be_filled =
            matches!(kind, TypeConstructor::Pair | TypeConstructor::Inl | TypeConstructor::Inr);
        if must_be_filled && contents.contains(&Ty::NOTHING) {
            return Ty::NOTHING;
        }
        self.intern(Type::Container(kind, contents.into()))
    }

    pub fn pair(&mut self, car: Ty, cdr: Ty) -> Ty {
        self.container(TypeConstructor::Pair, &[car, cdr])
    }

    pub fn as_pair(&self, ty: Ty) -> Option<(Ty, Ty)> {
        match &self.entries[ty].ty {
            Type::Container(TypeConstructor::Pair, parts) => Some((parts[0], parts[1])),
            _ => None,
        }
    }

    pub fn listof(&mut self, element: Ty) -> Ty {
        if element == Ty::NOTHING { Ty::NULL } else { self.intern(Type::Listof(element)) }
    }

    pub fn list(&mut self, elements: &[Ty], tail: Ty) -> Ty {
        elements.iter().rev().fold(tail, |tail, &element| self.pair(element, tail))
    }

    pub fn values(&mut self, values: &[Ty]) -> Ty {
        match values {
            [only] => *only,
            _ if values.contains(&Ty::NOTHING) => Ty::NOTHING,
            _ => self.intern(Type::Values(values.into())),
        }
    }

    pub fn procedure(&mut self, arrows: Vec<Arrow>) -> Ty {
        self.procedure_from(ProcedureConstructor::Arrows, arrows)
    }

    pub fn procedure_from(&mut self, constructor: ProcedureConstructor, arrows: Vec<Arrow>) -> Ty {
        self.intern(Type::Procedure(Rc::new(ProcedureType {
            arrows,
            overloaded: false,
            constructor,
        })))
    }

    pub fn parameter(&mut self, takes: Ty, gives: Ty) -> Ty {
        let arrows = vec![Arrow::new(Vec::new(), gives), Arrow::new(vec![takes], Ty::VOID)];
        self.procedure_from(ProcedureConstructor::Parameter, arrows)
    }

    /// A procedure's type with other arrows. Any other type stays as it is.
    pub fn change_arrows(
        &mut self,
        ty: Ty,
        change: impl FnOnce(&mut TypeTable, &mut Vec<Arrow>),
    ) -> Ty {
        let [only] = *self.members(ty) else { return ty };
        let Type::Procedure(original) = self.get(only) else { return ty };
        let mut procedure = ProcedureType::clone(&original);
        change(self, &mut procedure.arrows);
        if procedure == *original { ty } else { self.intern(Type::Procedure(Rc::new(procedure))) }
    }

    /// All that a record type's predicate accepts.
    pub fn any_record(&mut self, id: TypeId) -> Ty {
        self.intern(Type::Record(id, vec![Ty::ANY; self.records[&id].params.len()].into()))
    }

    /// Whether one record type is the other, or inherits from it.
    pub fn inherits(&self, id: TypeId, ancestor: TypeId) -> bool {
        self.lineage(id).any(|id| id == ancestor)
    }

    /// A record type, and then its ancestors.
    pub fn lineage(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |id| self.records[id].parent)
    }

    /// Whether a member has contents that can be replaced, so that their types are invariant.
    pub fn is_invariant(&self, member: Ty) -> bool {
        match self.get(member) {
            Type::Container(kind, _) => kind.is_invariant(),
            Type::Record(id, _) => self.records[&id].invariant.contains(&true),
            _ => false,
        }
    }

    pub fn redefine(&mut self, alias: AliasId, body: Ty) {
        self.aliases[alias].body = body;
        self.answers = Answers::default();
    }

    pub fn union(&mut self, parts: impl IntoIterator<Item = Ty>) -> Ty {
        let (mut atoms, mut others, mut has_any) = (Atoms::NONE, Vec::new(), false);
        let mut pending: Vec<Ty> = parts.into_iter().collect();
        while let Some(part) = pending.pop() {
            match &self.entries[part].ty {
                Type::Dyn => return Ty::DYN,
                Type::Any => has_any = true,
                Type::Base(more) => atoms |= *more,
                Type::Union(inner) => pending.extend(inner.iter()),
                _ => others.push(part),
            }
        }
        if has_any {
            return Ty::ANY;
        }
        if atoms.overlaps(Atoms::SYMBOL) {
            others.retain(|&other| !matches!(self.entries[other].ty, Type::Symbol(_)));
        }
        others.sort_unstable();
        others.dedup();
        if !atoms.is_empty() {
            others.insert(0, self.base(atoms));
        }
        match others[..] {
            [] => Ty::NOTHING,
            [only] => only,
            _ => self.intern(Type::Union(others.into())),
        }
    }

    /// The alternatives of a type, none of which is a union, a list, an alias or an `All`. `Dyn`
    /// and `Any` stand alone, and all atoms are in one `Base`, which comes first.
    pub fn members(&mut self, ty: Ty) -> Rc<[Ty]> {
        if let Some(members) = self.answers.members.get(&ty) {
            return members.clone();
        }
        let members: Rc<[Ty]> = with_stack(|| self.find_members(ty)).into();
        self.answers.members.insert(ty, members.clone());
        members
    }

    fn find_members(&mut self, ty: Ty) -> Vec<Ty> {
        let parts = match self.get(ty) {
            Type::Listof(element) => vec![Ty::NULL, self.pair(element, ty)],
            Type::Alias(alias, arguments) => {
                let body = self.unfold(alias, &arguments);
                return self.members(body).to_vec();
            }
            Type::Union(parts) => parts.iter().flat_map(|&p| self.members(p).to_vec()).collect(),
            Type::All(vars, body) => {
                self.members(body).iter().map(|&member| self.quantify(&vars, member)).collect()
            }
            _ => vec![ty],
        };
        let union = self.union(parts);
        match self.get(union) {
            Type::Union(members) => members.to_vec(),
            _ if union == Ty::NOTHING => Vec::new(),
            _ => vec![union],
        }
    }

    /// Only procedures are polymorphic. Elsewhere the variables stand for `Dyn`.
    fn quantify(&mut self, vars: &[TyVar], member: Ty) -> Ty {
        let Type::Procedure(procedure) = self.get(member) else { return self.erase(member, vars) };
        let mut procedure = ProcedureType::clone(&procedure);
        for arrow in &mut procedure.arrows {
            arrow.vars.splice(0..0, vars.iter().copied());
        }
        self.intern(Type::Procedure(Rc::new(procedure)))
    }

    /// Whether the type is `Dyn`, under any name.
    pub fn is_dyn(&mut self, ty: Ty) -> bool {
        ty == Ty::DYN || *self.members(ty) == [Ty::DYN]
    }

    /// The procedure types among the alternatives.
    pub fn procedures(&mut self, ty: Ty) -> Vec<Rc<ProcedureType>> {
        let members = self.members(ty);
        let procedure = |&member: &Ty| match self.get(member) {
            Type::Procedure(procedure) => Some(procedure),
            _ => None,
        };
        members.iter().filter_map(procedure).collect()
    }

    /// Whether every value is a procedure, described by one arrow with no rest parameter.
    pub fn is_fixed_arrow(&mut self, ty: Ty) -> bool {
        let [only] = &self.procedures(ty)[..] else { return false };
        self.members(ty).len() == 1 && matches!(&only.arrows[..], [arrow] if arrow.rest.is_none())
    }

    /// Whether `wanted` holds of the type or of any part of it, with aliases unfolded.
    pub fn any_part(&mut self, ty: Ty, mut wanted: impl FnMut(&mut TypeTable, Ty) -> bool) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            if !seen.insert(ty) {
                continue;
            }
            if wanted(self, ty) {
                return true;
            }
            pending.extend(self.parts(ty));
        }
        false
    }

    /// The types directly inside this one. An alias holds what it stands for.
    pub fn parts(&mut self, ty: Ty) -> Vec<Ty> {
        match self.get(ty) {
            Type::Alias(alias, arguments) => vec![self.unfold(alias, &arguments)],
            other => children(&other),
        }
    }

    pub fn holds_dyn(&mut self, ty: Ty) -> bool {
        let (mut pending, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(part) = pending.pop() {
            match self.answers.holds_dyn.get(&part).copied().or((part == Ty::DYN).then_some(true)) {
                Some(true) => {
                    self.answers.holds_dyn.insert(ty, true);
                    return true;
                }
                None if seen.insert(part) => pending.extend(self.parts(part)),
                _ => {}
            }
        }
        self.answers.holds_dyn.extend(seen.into_iter().map(|part| (part, false)));
        false
    }
}
