//! Types, each held once, so that a [`Ty`] compares and hashes as a number.

use super::atoms::Atoms;
use super::with_stack;
use crate::Name;
use crate::annotation::TypeId;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ty(u32);
entity_impl!(Ty, "ty");

impl Ty {
    pub const DYN: Ty = Ty(0);
    pub const ANY: Ty = Ty(1);
    pub const NOTHING: Ty = Ty(2);
    pub const NULL: Ty = Ty(3);
    pub const VOID: Ty = Ty(4);
    pub const FALSE: Ty = Ty(5);

    pub fn is_top(self) -> bool {
        self == Ty::DYN || self == Ty::ANY
    }
}

/// A type variable. Each binder makes its own.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TyVar(u32);
entity_impl!(TyVar, "a");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AliasId(u32);
entity_impl!(AliasId, "alias");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Dyn,
    Any,
    /// Every value of these classes. With none, this is `Nothing`.
    Base(Atoms),
    Symbol(Name),
    Listof(Ty),
    Container(Container, Rc<[Ty]>),
    Record(TypeId),
    Procedure(Rc<Procedure>),
    Values(Rc<[Ty]>),
    Union(Rc<[Ty]>),
    Var(TyVar),
    /// The values of a type variable that a test has also shown to have the second type.
    Both(Ty, Ty),
    All(Rc<[TyVar]>, Ty),
    /// A `define-type` or a `Rec`, with its arguments. All recursion goes through these.
    Alias(AliasId, Rc<[Ty]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Container {
    Pair,
    Vector,
    Box,
    Inl,
    Inr,
    Promise,
    HashTable,
}

impl Container {
    pub const ALL: [Container; 7] = {
        use Container::*;
        [Pair, Vector, Box, Inl, Inr, Promise, HashTable]
    };

    pub fn atom(self) -> Atoms {
        match self {
            Container::Pair => Atoms::PAIR,
            Container::Vector => Atoms::VECTOR,
            Container::Box => Atoms::BOX,
            Container::Inl => Atoms::INL,
            Container::Inr => Atoms::INR,
            Container::Promise => Atoms::PROMISE,
            Container::HashTable => Atoms::HASH_TABLE,
        }
    }

    pub fn is_invariant(self) -> bool {
        matches!(self, Container::Vector | Container::Box | Container::HashTable)
    }

    pub fn arity(self) -> usize {
        if matches!(self, Container::Pair | Container::HashTable) { 2 } else { 1 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Procedure {
    pub arrows: Vec<Arrow>,
    /// Every arrow describes the procedure. Otherwise a call gets the first of its arity, as in
    /// `case-lambda`.
    pub overloaded: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// Quantified over this arrow alone.
    pub vars: Vec<TyVar>,
    pub params: Vec<Ty>,
    /// The type of each further argument.
    pub rest: Option<Ty>,
    pub result: Ty,
}

impl Arrow {
    pub fn new(params: Vec<Ty>, result: Ty) -> Arrow {
        Arrow { vars: Vec::new(), params, rest: None, result }
    }

    pub fn accepts(&self, count: usize) -> bool {
        count == self.params.len() || self.rest.is_some() && count > self.params.len()
    }

    /// The type of an argument, in a call that the arrow accepts.
    pub fn param(&self, index: usize) -> Ty {
        self.params.get(index).copied().or(self.rest).unwrap_or(Ty::NOTHING)
    }

    pub fn inputs(&self) -> impl Iterator<Item = Ty> + '_ {
        self.params.iter().copied().chain(self.rest)
    }

    pub fn map(&self, mut change: impl FnMut(Ty) -> Ty) -> Arrow {
        Arrow {
            vars: self.vars.clone(),
            params: self.params.iter().map(|&param| change(param)).collect(),
            rest: self.rest.map(&mut change),
            result: change(self.result),
        }
    }
}

impl Procedure {
    /// The arrows that may describe a call with this many arguments.
    pub fn candidates(&self, count: usize) -> impl Iterator<Item = &Arrow> {
        let most = if self.overloaded { usize::MAX } else { 1 };
        self.arrows.iter().filter(move |arrow| arrow.accepts(count)).take(most)
    }
}

#[derive(Clone, Debug)]
pub struct Alias {
    /// `None` for a `Rec`, whose parameters are the variables in scope around it.
    pub name: Option<Name>,
    /// What a `Rec` calls itself.
    pub binder: Name,
    pub params: Vec<TyVar>,
    pub body: Ty,
}

struct Entry {
    ty: Type,
    /// Its free variables, sorted.
    free: Box<[TyVar]>,
}

pub struct Types {
    entries: PrimaryMap<Ty, Entry>,
    known: FxHashMap<Type, Ty>,
    pub var_names: PrimaryMap<TyVar, Name>,
    pub aliases: PrimaryMap<AliasId, Alias>,
    pub record_names: FxHashMap<TypeId, Name>,
    members: FxHashMap<Ty, Rc<[Ty]>>,
    holds_dyn: FxHashMap<Ty, bool>,
    pub(super) relations: super::relate::Memo,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            entries: PrimaryMap::new(),
            known: FxHashMap::default(),
            var_names: PrimaryMap::new(),
            aliases: PrimaryMap::new(),
            record_names: FxHashMap::default(),
            members: FxHashMap::default(),
            holds_dyn: FxHashMap::default(),
            relations: Default::default(),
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

impl Types {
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
        let id = self.entries.push(Entry { ty: ty.clone(), free: free.into() });
        self.known.insert(ty, id);
        id
    }

    pub fn base(&mut self, atoms: Atoms) -> Ty {
        self.intern(Type::Base(atoms))
    }

    pub fn var(&mut self, var: TyVar) -> Ty {
        self.intern(Type::Var(var))
    }

    pub fn container(&mut self, kind: Container, contents: &[Ty]) -> Ty {
        let must_be_filled = matches!(kind, Container::Pair | Container::Inl | Container::Inr);
        if must_be_filled && contents.contains(&Ty::NOTHING) {
            return Ty::NOTHING;
        }
        self.intern(Type::Container(kind, contents.into()))
    }

    pub fn pair(&mut self, car: Ty, cdr: Ty) -> Ty {
        self.container(Container::Pair, &[car, cdr])
    }

    pub fn as_pair(&self, ty: Ty) -> Option<(Ty, Ty)> {
        match &self.entries[ty].ty {
            Type::Container(Container::Pair, parts) => Some((parts[0], parts[1])),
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
        self.intern(Type::Procedure(Rc::new(Procedure { arrows, overloaded: false })))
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

    pub fn substitute(&mut self, ty: Ty, vars: &[TyVar], values: &[Ty]) -> Ty {
        Substitution { types: self, vars, values, done: FxHashMap::default() }.apply(ty)
    }

    pub fn instantiate(&mut self, arrow: &Arrow, values: &[Ty]) -> Arrow {
        let mut substitution =
            Substitution { types: self, vars: &arrow.vars, values, done: FxHashMap::default() };
        Arrow { vars: Vec::new(), ..arrow.map(|ty| substitution.apply(ty)) }
    }

    pub fn erase(&mut self, ty: Ty, vars: &[TyVar]) -> Ty {
        self.substitute(ty, vars, &vec![Ty::DYN; vars.len()])
    }

    pub fn unfold(&mut self, alias: AliasId, arguments: &[Ty]) -> Ty {
        let Alias { params, body, .. } = self.aliases[alias].clone();
        self.substitute(body, &params, arguments)
    }

    /// The alternatives of a type, none of which is a union, a list, an alias or an `All`. `Dyn`
    /// and `Any` stand alone, and all atoms are in one `Base`, which comes first.
    pub fn members(&mut self, ty: Ty) -> Rc<[Ty]> {
        if let Some(members) = self.members.get(&ty) {
            return members.clone();
        }
        let members: Rc<[Ty]> = with_stack(|| self.find_members(ty)).into();
        self.members.insert(ty, members.clone());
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
        let mut procedure = Procedure::clone(&procedure);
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
    pub fn procedures(&mut self, ty: Ty) -> Vec<Rc<Procedure>> {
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
    pub fn any_part(&mut self, ty: Ty, mut wanted: impl FnMut(&mut Types, Ty) -> bool) -> bool {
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
            match self.holds_dyn.get(&part).copied().or((part == Ty::DYN).then_some(true)) {
                Some(true) => {
                    self.holds_dyn.insert(ty, true);
                    return true;
                }
                None if seen.insert(part) => pending.extend(self.parts(part)),
                _ => {}
            }
        }
        self.holds_dyn.extend(seen.into_iter().map(|part| (part, false)));
        false
    }
}

fn children(ty: &Type) -> Vec<Ty> {
    match ty {
        Type::Listof(inner) | Type::All(_, inner) => vec![*inner],
        Type::Both(var, known) => vec![*var, *known],
        Type::Container(_, parts)
        | Type::Values(parts)
        | Type::Union(parts)
        | Type::Alias(_, parts) => parts.to_vec(),
        Type::Procedure(procedure) => {
            procedure.arrows.iter().flat_map(|arrow| arrow.inputs().chain([arrow.result])).collect()
        }
        _ => Vec::new(),
    }
}

struct Substitution<'a> {
    types: &'a mut Types,
    vars: &'a [TyVar],
    values: &'a [Ty],
    done: FxHashMap<Ty, Ty>,
}

impl Substitution<'_> {
    fn apply(&mut self, ty: Ty) -> Ty {
        if !self.types.mentions(ty, self.vars) {
            return ty;
        }
        if let Some(&done) = self.done.get(&ty) {
            return done;
        }
        let result = with_stack(|| self.rebuild(ty));
        self.done.insert(ty, result);
        result
    }

    fn apply_all(&mut self, parts: &[Ty]) -> Vec<Ty> {
        parts.iter().map(|&part| self.apply(part)).collect()
    }

    fn rebuild(&mut self, ty: Ty) -> Ty {
        match self.types.get(ty) {
            Type::Var(var) => {
                self.vars.iter().position(|&v| v == var).map_or(ty, |index| self.values[index])
            }
            Type::Listof(element) => {
                let element = self.apply(element);
                self.types.listof(element)
            }
            Type::Container(kind, parts) => {
                let parts = self.apply_all(&parts);
                self.types.container(kind, &parts)
            }
            Type::Values(parts) => {
                let parts = self.apply_all(&parts);
                self.types.values(&parts)
            }
            Type::Union(parts) => {
                let parts = self.apply_all(&parts);
                self.types.union(parts)
            }
            Type::Alias(alias, arguments) => {
                let arguments = self.apply_all(&arguments).into();
                self.types.intern(Type::Alias(alias, arguments))
            }
            Type::Both(var, known) => {
                let (value, known) = (self.apply(var), self.apply(known));
                self.types.meet(value, known)
            }
            Type::All(vars, body) => {
                let (vars, body) = self.under(&vars, |inner| inner.apply(body));
                self.types.intern(Type::All(vars.into(), body))
            }
            Type::Procedure(procedure) => {
                let arrows = procedure.arrows.iter().map(|arrow| {
                    let (vars, arrow) = self.under(&arrow.vars, |s| arrow.map(|ty| s.apply(ty)));
                    Arrow { vars, ..arrow }
                });
                let procedure = Procedure { arrows: arrows.collect(), ..*procedure };
                self.types.intern(Type::Procedure(Rc::new(procedure)))
            }
            Type::Dyn | Type::Any | Type::Base(_) | Type::Symbol(_) | Type::Record(_) => ty,
        }
    }

    /// Substitutes beneath a binder, and renames those of its variables that would capture.
    fn under<T>(
        &mut self,
        bound: &[TyVar],
        work: impl FnOnce(&mut Substitution) -> T,
    ) -> (Vec<TyVar>, T) {
        if bound.is_empty() {
            return (Vec::new(), work(self));
        }
        let mut renamed = bound.to_vec();
        for var in &mut renamed {
            if self.values.iter().any(|&value| self.types.mentions(value, &[*var])) {
                *var = self.types.var_names.push(self.types.var_names[*var].clone());
            }
        }
        let mut values: Vec<Ty> = renamed.iter().map(|&var| self.types.var(var)).collect();
        values.extend(self.values);
        let (vars, done) = (&[bound, self.vars].concat(), FxHashMap::default());
        (renamed, work(&mut Substitution { types: self.types, vars, values: &values, done }))
    }
}
