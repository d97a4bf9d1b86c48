//! `stlc`: the simply typed λ-calculus, with its types inferred.

mod check;
mod parse;
pub mod rules;
mod translate;

pub use check::check;
pub use parse::parse;
pub(super) use translate::translate;

use super::print::{ATOM, Print, Printer};
use super::tree::Tree;
use dashu_int::IBig;
use junco_syntax::Name;

pub type Term = Tree<E>;
pub type Type = Tree<T>;

/// `e ::= λx. e | x | e e | c`
#[derive(Hash)]
pub enum E {
    Lambda(Name, Term),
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

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Lambda(x, e) => out.text("λ").text(x).text(". ").tree(e),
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
