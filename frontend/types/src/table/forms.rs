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
    Container(TypeConstructor, Rc<[Ty]>),
    /// With its type arguments.
    Record(TypeId, Rc<[Ty]>),
    Procedure(Rc<ProcedureType>),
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
pub enum TypeConstructor {
    Pair,
    Vector,
    /// A vector of one length, with a type for each element.
    Tuple,
    Box,
    Inl,
    Inr,
    Promise,
    HashTable,
}

impl TypeConstructor {
    /// Those that a predicate recognises.
    pub const ALL: [TypeConstructor; 7] = {
        use TypeConstructor::*;
        [Pair, Vector, Box, Inl, Inr, Promise, HashTable]
    };

    pub fn atom(self) -> Atoms {
        match self {
            TypeConstructor::Pair => Atoms::PAIR,
            TypeConstructor::Vector | TypeConstructor::Tuple => Atoms::VECTOR,
            TypeConstructor::Box => Atoms::BOX,
            TypeConstructor::Inl => Atoms::INL,
            TypeConstructor::Inr => Atoms::INR,
            TypeConstructor::Promise => Atoms::PROMISE,
            TypeConstructor::HashTable => Atoms::HASH_TABLE,
        }
    }

    pub fn is_invariant(self) -> bool {
        matches!(
            self,
            TypeConstructor::Vector
                | TypeConstructor::Tuple
                | TypeConstructor::Box
                | TypeConstructor::HashTable
        )
    }

    pub fn arity(self) -> usize {
        if matches!(self, TypeConstructor::Pair | TypeConstructor::HashTable) { 2 } else { 1 }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ProcedureType {
    pub arrows: Vec<Arrow>,
    /// Every arrow describes the procedure. Otherwise a call gets the first of its arity, as in
    /// `case-lambda`.
    pub overloaded: bool,
    pub constructor: ProcedureConstructor,
}

/// How a procedure's type was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProcedureConstructor {
    /// `->` or `case->`
    Arrows,
    /// `->*`: each arrow takes one more argument than the last.
    Optional,
    /// `Parameterof`: an arrow that reads, and one that writes. No other procedure has this type.
    Parameter,
}

/// What the truth of a procedure's result says about its one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Predicate {
    /// The test holds of nothing outside this type,
    pub maybe: Ty,
    /// and of everything inside this one.
    pub surely: Ty,
    /// The result is false when the test holds, and true otherwise.
    pub negated: bool,
}

impl Predicate {
    pub fn exactly(ty: Ty) -> Predicate {
        Predicate { maybe: ty, surely: ty, negated: false }
    }

    /// The `T` of `(-> Any Boolean : T)`, if it can be written so.
    pub fn exact_type(self) -> Option<Ty> {
        (self == Predicate::exactly(self.maybe)).then_some(self.maybe)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arrow {
    /// Quantified over this arrow alone.
    pub vars: Vec<TyVar>,
    pub params: Vec<Ty>,
    /// The type of each further argument.
    pub rest: Option<Ty>,
    pub result: Ty,
    pub predicate: Option<Predicate>,
}

impl Arrow {
    pub fn new(params: Vec<Ty>, result: Ty) -> Arrow {
        Arrow { vars: Vec::new(), params, rest: None, result, predicate: None }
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
            predicate: self.predicate.map(|Predicate { maybe, surely, negated }| Predicate {
                maybe: change(maybe),
                surely: change(surely),
                negated,
            }),
        }
    }
}

impl ProcedureType {
    /// The types that a parameter object takes and gives.
    pub fn as_parameter(&self) -> Option<(Ty, Ty)> {
        (self.constructor == ProcedureConstructor::Parameter)
            .then(|| (self.arrows[1].params[0], self.arrows[0].result))
    }
    /// The arrows that may describe a call with this many arguments.
    pub fn candidates(&self, count: usize) -> impl Iterator<Item = &Arrow> {
        let most = if self.overloaded { usize::MAX } else { 1 };
        self.arrows.iter().filter(move |arrow| arrow.accepts(count)).take(most)
    }
}

#[derive(Clone, Debug)]
pub struct TypeAlias {
    /// `None` for a `Rec` or an inferred type, whose parameters are the variables in scope around it.
    pub name: Option<Name>,
    /// What a `Rec` calls itself.
    pub binder: Name,
    pub params: Vec<TyVar>,
    pub body: Ty,
}

/// What the relations between types need to know of a record type.
#[derive(Clone, Debug)]
pub struct RecordHeader {
    pub name: Name,
    pub params: Vec<TyVar>,
    /// For each parameter. Otherwise it is covariant.
    pub invariant: Vec<bool>,
    pub parent: Option<TypeId>,
    pub may_have_children: bool,
}

pub(super) fn children(ty: &Type) -> Vec<Ty> {
    match ty {
        Type::Listof(inner) | Type::All(_, inner) => vec![*inner],
        Type::Both(var, known) => vec![*var, *known],
        Type::Container(_, parts)
        | Type::Record(_, parts)
        | Type::Values(parts)
        | Type::Union(parts)
        | Type::Alias(_, parts) => parts.to_vec(),
        Type::Procedure(procedure) => {
            let parts = procedure.arrows.iter().flat_map(|arrow| {
                let tested = arrow.predicate.into_iter().flat_map(|p| [p.maybe, p.surely]);
                arrow.inputs().chain([arrow.result]).chain(tested)
            });
            parts.collect()
        }
        _ => Vec::new(),
    }
}
