//! `stlc`: the simply typed λ-calculus, with its types inferred.

mod check;
mod parse;
pub mod rules;
mod session;
mod translate;

pub(crate) use session::Session;

pub use check::check;
pub use parse::parse;
pub(super) use translate::translate;

use crate::terms::print::{ATOM, Print, Printer};
use crate::terms::substitute::Binds;
use crate::terms::tree::{Parts, Tree};
use dashu_int::IBig;
use junco_syntax::Name;

pub type Term = Tree<E>;
pub type Type = Tree<T>;

/// `e ::= λx. e | λx:T. e | x | e e | c`
#[derive(Hash)]
pub enum E {
    Lambda(Name, Option<Type>, Term),
    Var(Name),
    App(Term, Term),
    Const(IBig),
}

#[derive(Hash)]
pub enum T {
    Int,
    Arrow(Type, Type),
    /// A type that nothing constrains. They are numbered in the order in which they are printed.
    Var(usize),
    /// Where a type would contain itself. Only messages have it.
    Itself,
}

impl Parts for E {
    fn map_parts(&self, mut f: impl FnMut(&Term) -> Term) -> Option<E> {
        match self {
            E::Lambda(x, t, e) => Some(E::Lambda(x.clone(), t.clone(), f(e))),
            E::App(e1, e2) => Some(E::App(f(e1), f(e2))),
            E::Var(_) | E::Const(_) => None,
        }
    }
}

impl Binds for E {
    fn variable(name: Name) -> E {
        E::Var(name)
    }

    fn as_variable(&self) -> Option<&Name> {
        if let E::Var(x) = self { Some(x) } else { None }
    }

    fn bound_in(&self, _: &Term) -> Option<&Name> {
        if let E::Lambda(x, ..) = self { Some(x) } else { None }
    }

    fn redeclared(&self, body: &Term, name: Name) -> Option<E> {
        if let E::Lambda(_, t, _) = self {
            Some(E::Lambda(name, t.clone(), body.clone()))
        } else {
            None
        }
    }
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Lambda(x, None, e) => out.text("λ").text(x).text(". ").tree(e),
            E::Lambda(x, Some(t), e) => out.text("λ").text(x).text(":").tree(t).text(". ").tree(e),
            E::Var(x) => out.text(x),
            E::App(e1, e2) => out.operand(e1, 1).text(" ").operand(e2, ATOM),
            E::Const(c) => out.integer(c),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            E::Lambda(..) => 0,
            E::App(..) => 1,
            E::Const(c) if *c < IBig::ZERO => 1,
            E::Var(_) | E::Const(_) => ATOM,
        }
    }
}

impl Print for T {
    fn print(&self, out: &mut Printer) {
        match self {
            T::Int => out.text("int"),
            T::Arrow(from, to) => out.operand(from, ATOM).text(" -> ").tree(to),
            T::Var(number) => {
                out.text("'").show(char::from(b'a' + (number % 26) as u8));
                if *number < 26 { out } else { out.show(number / 26) }
            }
            T::Itself => out.text("..."),
        };
    }

    fn precedence(&self) -> u8 {
        if let T::Arrow(..) = self { 0 } else { ATOM }
    }
}
