//! `ml`: functions, references, records, subtyping and threads.

mod check;
mod options;
mod parse;
mod print;
pub mod rules;
mod session;
mod subtype;
mod survey;
mod translate;

pub use check::{Typing, check};
pub use options::{Assign, Options, Order, Strategy};
pub use parse::parse;
pub(crate) use session::Session;
pub use subtype::is_subtype;
pub(super) use translate::translate;

use crate::terms::fields::Fields;
use crate::terms::substitute::Binds;
use crate::terms::tree::{Parts, Tree};
use dashu_int::IBig;
use junco_syntax::Name;

pub type Term = Tree<E>;
pub type Type = Tree<T>;

pub struct Program {
    pub options: Options,
    /// The first store: each [`E::Loc`] with its value.
    pub locations: Vec<(Term, Term)>,
    pub body: Term,
}

#[derive(Hash)]
pub enum E {
    Int(IBig),
    Bool(bool),
    Skip,
    Var(Name),
    /// A position in the store, named if it was declared. It has the place of its declaration or of
    /// the `ref` that made it.
    Loc(usize, Option<Name>),
    Op(Operator, Term, Term),
    If(Term, Term, Term),
    Seq(Term, Term),
    While(Term, Term),
    Do(Term, Term),
    Ref(Term),
    Deref(Term),
    Assign(Term, Term),
    Fn(Binder),
    App(Term, Term),
    Let(Term, Binder),
    Fix(Term),
    Record(Vec<(Name, Term)>),
    Field(Name, Term),
    Pair(Term, Term),
    /// `#1 e` and `#2 e`
    Project(Side, Term),
    /// `inl e : T` and `inr e : T`
    Inject(Side, Term, Type),
    Case(Term, Binder, Binder),
    Par(Term, Term),
    Choice(Term, Term),
    Await(Term, Term),
}

/// A variable, its declared type and its scope.
#[derive(Clone, Hash)]
pub struct Binder {
    pub name: Name,
    pub declared: Type,
    pub body: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    AtLeast,
    And,
    Or,
}

#[derive(Hash)]
pub enum T {
    Int,
    Bool,
    Unit,
    Proc,
    Arrow(Type, Type),
    Sum(Type, Type),
    Product(Type, Type),
    Ref(Type),
    Record(Fields<Type>),
    /// The type of what is already in error, which fits everywhere. It also stands for the type
    /// that `let x = e in e` leaves out.
    Unknown,
}

impl Side {
    pub fn pick<V>(self, left: V, right: V) -> V {
        if self == Side::Left { left } else { right }
    }
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", ">=", "and", "or"][self as usize]
    }
}

impl Term {
    pub fn is_value(&self) -> bool {
        match &**self {
            E::Int(_) | E::Bool(_) | E::Skip | E::Loc(..) | E::Fn(_) => true,
            E::Record(fields) => self.is_value_by(|| fields.iter().all(|(_, e)| e.is_value())),
            E::Pair(e1, e2) => self.is_value_by(|| e1.is_value() && e2.is_value()),
            E::Inject(_, e, _) => self.is_value_by(|| e.is_value()),
            _ => false,
        }
    }
}

impl Binder {
    pub fn is_annotated(&self) -> bool {
        !matches!(*self.declared, T::Unknown)
    }

    pub fn with_body(&self, body: Term) -> Binder {
        Binder { name: self.name.clone(), declared: self.declared.clone(), body }
    }
}

impl Parts for E {
    fn map_parts(&self, mut f: impl FnMut(&Term) -> Term) -> Option<E> {
        Some(match self {
            E::Int(_) | E::Bool(_) | E::Skip | E::Var(_) | E::Loc(..) => return None,
            E::Op(operator, e1, e2) => E::Op(*operator, f(e1), f(e2)),
            E::If(e, e1, e2) => E::If(f(e), f(e1), f(e2)),
            E::Seq(e1, e2) => E::Seq(f(e1), f(e2)),
            E::While(e1, e2) => E::While(f(e1), f(e2)),
            E::Do(e1, e2) => E::Do(f(e1), f(e2)),
            E::Ref(e) => E::Ref(f(e)),
            E::Deref(e) => E::Deref(f(e)),
            E::Assign(e1, e2) => E::Assign(f(e1), f(e2)),
            E::Fn(x) => E::Fn(x.with_body(f(&x.body))),
            E::App(e1, e2) => E::App(f(e1), f(e2)),
            E::Let(e, x) => E::Let(f(e), x.with_body(f(&x.body))),
            E::Fix(e) => E::Fix(f(e)),
            E::Record(fields) => E::Record(fields.iter().map(|(l, e)| (l.clone(), f(e))).collect()),
            E::Field(label, e) => E::Field(label.clone(), f(e)),
            E::Pair(e1, e2) => E::Pair(f(e1), f(e2)),
            E::Project(side, e) => E::Project(*side, f(e)),
            E::Inject(side, e, t) => E::Inject(*side, f(e), t.clone()),
            E::Case(e, x, y) => E::Case(f(e), x.with_body(f(&x.body)), y.with_body(f(&y.body))),
            E::Par(e1, e2) => E::Par(f(e1), f(e2)),
            E::Choice(e1, e2) => E::Choice(f(e1), f(e2)),
            E::Await(e1, e2) => E::Await(f(e1), f(e2)),
        })
    }
}

impl Binds for E {
    fn variable(name: Name) -> E {
        E::Var(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let E::Var(x) = self { Some(x) } else { None }
    }

    fn bound_in(&self, part: &Term) -> Option<&Name> {
        let binders = match self {
            E::Fn(x) | E::Let(_, x) => [x, x],
            E::Case(_, x, y) => [x, y],
            _ => return None,
        };
        binders.into_iter().find(|x| std::ptr::eq(&x.body, part)).map(|x| &x.name)
    }

    fn redeclared(&self, part: &Term, name: Name) -> Option<E> {
        let rename = |x: &Binder| {
            let name = if std::ptr::eq(&x.body, part) { &name } else { &x.name }.clone();
            Binder { name, ..x.clone() }
        };
        match self {
            E::Fn(x) => Some(E::Fn(rename(x))),
            E::Let(e, x) => Some(E::Let(e.clone(), rename(x))),
            E::Case(e, x, y) => Some(E::Case(e.clone(), rename(x), rename(y))),
            _ => None,
        }
    }
}
