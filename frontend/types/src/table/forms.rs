//! The forms that a type can take.

use crate::atoms::Atoms;
use cranelift_entity::entity_impl;
use junco_syntax::Name;
use junco_syntax::annotation::TypeId;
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

pub(super) fn children(ty: &Type) -> Vec<Ty> {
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
