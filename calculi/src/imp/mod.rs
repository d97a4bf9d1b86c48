//! `imp`: assignments and loops over integers.

mod parse;
pub mod rules;
mod session;
mod translate;

pub(crate) use session::Session;

pub use parse::parse;
pub(super) use translate::translate;

use crate::terms::print::{ATOM, Print, Printer};
use crate::terms::tree::Tree;
use dashu_int::IBig;
use junco_syntax::Name;

pub type Statement = Tree<S>;
pub type Expression = Tree<E>;

/// `s ::= skip | x := e | s; s | if e s s | while e s`
#[derive(Hash)]
pub enum S {
    Skip,
    Assign(Name, Expression),
    Seq(Statement, Statement),
    If(Expression, Statement, Statement),
    While(Expression, Statement),
}

/// `e ::= c | x | e + e | e * e`
#[derive(Hash)]
pub enum E {
    Const(IBig),
    Var(Name),
    Add(Expression, Expression),
    Mult(Expression, Expression),
}

impl Print for S {
    fn print(&self, out: &mut Printer) {
        match self {
            S::Skip => out.text("skip"),
            S::Assign(x, e) => out.text(x).text(" := ").tree(e),
            S::Seq(s1, s2) => out.operand(s1, 1).text("; ").tree(s2),
            S::If(e, s1, s2) => {
                out.text("if ").tree(e).text(" ").operand(s1, ATOM).text(" ").operand(s2, ATOM)
            }
            S::While(e, s) => out.text("while ").tree(e).text(" ").operand(s, ATOM),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            S::Seq(..) => 0,
            S::Assign(..) | S::If(..) | S::While(..) => 1,
            S::Skip => ATOM,
        }
    }
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        match self {
            E::Const(c) => _ = out.integer(c),
            E::Var(x) => _ = out.text(x),
            E::Add(e1, e2) => _ = out.infix(e1, "+", e2, self.precedence()),
            E::Mult(e1, e2) => _ = out.infix(e1, "*", e2, self.precedence()),
        }
    }

    fn precedence(&self) -> u8 {
        match self {
            E::Add(..) => 0,
            E::Mult(..) => 1,
            E::Const(_) | E::Var(_) => ATOM,
        }
    }
}
