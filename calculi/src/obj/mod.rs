//! `obj`: statements, functions and mutable objects, with structural subtyping.

mod check;
mod parse;
mod print;
pub mod rules;
mod session;
mod translate;

pub(crate) use session::Session;

pub use check::{Typing, check};
pub use parse::parse;
pub(super) use translate::translate;

use crate::terms::fields::Fields;
use crate::terms::substitute::Binds;
use crate::terms::tree::{Parts, Tree};
use dashu_int::IBig;
use junco_syntax::Name;

/// A list of statements, a statement or an expression.
pub type Term = Tree<E>;
pub type Type = Tree<T>;

#[derive(Hash)]
pub enum E {
    // L ::= s; L | ε
    Cons(Term, Term),
    Empty,

    /// The first `i := e`, whose variable lives to the end of the list.
    Declare(Name, Term),
    /// Any later one. The target is a [`E::Var`] or a [`E::Cell`].
    Assign(Term, Term),
    SetField(Term, Name, Term),
    Block(Term),
    While(Term, Term),
    IfBlock(Term, Term, Term),

    Num(IBig),
    Bool(bool),
    Fun(Name, Type, Term),
    Var(Name),
    Binary(Operator, Term, Term),
    Call(Term, Term),
    Field(Term, Name),
    Object(Vec<(Name, Term)>),
    If(Term, Term, Term),
    Paren(Term),

    // The rest arise only as a program runs.
    /// A finished statement, and the result of a function that has no other.
    Skip,
    /// A variable, by its position in σ. It has the place of its declaration.
    Cell(Name, usize),
    /// An object, by its position in Σ. It has the place of the expression that made it.
    Label(usize),
    /// The statements of a function that has been called.
    Body(Term),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    AtLeast,
}

#[derive(Hash)]
pub enum T {
    Top,
    Number,
    Boolean,
    Arrow(Type, Type),
    Object(Fields<Type>),
    /// The type of what is already in error. It fits everywhere.
    Unknown,
}

impl Operator {
    /// In Scheme too.
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", ">="][self as usize]
    }
}

impl E {
    pub fn is_value(&self) -> bool {
        matches!(self, E::Num(_) | E::Bool(_) | E::Fun(..) | E::Label(_) | E::Skip)
    }

    /// Whether this statement is an expression, and so can be the result of a function.
    pub fn is_expression(&self) -> bool {
        !matches!(
            self,
            E::Declare(..)
                | E::Assign(..)
                | E::SetField(..)
                | E::Block(_)
                | E::While(..)
                | E::IfBlock(..)
        )
    }

    /// The statements of a list.
    pub fn statements(&self) -> impl Iterator<Item = &Term> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let E::Cons(first, others) = rest else { return None };
            rest = others;
            Some(first)
        })
    }
}

impl Parts for E {
    fn map_parts(&self, mut f: impl FnMut(&Term) -> Term) -> Option<E> {
        Some(match self {
            E::Cons(s, rest) => E::Cons(f(s), f(rest)),
            E::Declare(i, e) => E::Declare(i.clone(), f(e)),
            E::Assign(i, e) => E::Assign(f(i), f(e)),
            E::SetField(e1, i, e2) => E::SetField(f(e1), i.clone(), f(e2)),
            E::Block(list) => E::Block(f(list)),
            E::While(e, list) => E::While(f(e), f(list)),
            E::IfBlock(e, list1, list2) => E::IfBlock(f(e), f(list1), f(list2)),
            E::Fun(i, t, list) => E::Fun(i.clone(), t.clone(), f(list)),
            E::Binary(operator, e1, e2) => E::Binary(*operator, f(e1), f(e2)),
            E::Call(e1, e2) => E::Call(f(e1), f(e2)),
            E::Field(e, i) => E::Field(f(e), i.clone()),
            E::Object(members) => {
                E::Object(members.iter().map(|(i, e)| (i.clone(), f(e))).collect())
            }
            E::If(e, e1, e2) => E::If(f(e), f(e1), f(e2)),
            E::Paren(e) => E::Paren(f(e)),
            E::Body(list) => E::Body(f(list)),
            E::Empty | E::Num(_) | E::Bool(_) | E::Var(_) | E::Skip | E::Cell(..) | E::Label(_) => {
                return None;
            }
        })
    }
}

impl Binds for E {
    fn variable(name: Name) -> E {
        E::Var(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let E::Var(i) = self { Some(i) } else { None }
    }

    fn bound_in(&self, part: &Term) -> Option<&Name> {
        match self {
            E::Fun(i, ..) => Some(i),
            E::Cons(s, rest) if let E::Declare(i, _) = &**s => {
                std::ptr::eq(rest, part).then_some(i)
            }
            _ => None,
        }
    }

    fn redeclared(&self, part: &Term, name: Name) -> Option<E> {
        match self {
            E::Fun(_, t, _) => Some(E::Fun(name, t.clone(), part.clone())),
            E::Cons(s, _) if let E::Declare(_, e) = &**s => {
                Some(E::Cons(s.with(E::Declare(name, e.clone())), part.clone()))
            }
            _ => None,
        }
    }
}
