//! `cmd`: declarations and assignments over numbers and Booleans.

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
use crate::terms::tree::Tree;
use dashu_int::IBig;
use junco_syntax::Name;

pub type Program = Tree<P>;
pub type Expression = Tree<E>;

/// A command, or a command and the program after it.
#[derive(Hash)]
pub enum P {
    Declare(Type, Name),
    /// The target is an [`E::Var`].
    Assign(Expression, Expression),
    Seq(Program, Program),
}

#[derive(Hash)]
pub enum E {
    Num(IBig),
    Bool(bool),
    Negate(Expression),
    Add(Expression, Expression),
    Leq(Expression, Expression),
    Nand(Expression, Expression),
    If(Expression, Expression, Expression),
    Var(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Number,
    Boolean,
}

impl E {
    /// The name of the variable that this target of an assignment is.
    pub fn target(&self) -> &Name {
        let E::Var(name) = self else { unreachable!("only a variable is assigned") };
        name
    }
}

impl Print for P {
    fn print(&self, out: &mut Printer) {
        match self {
            P::Declare(t, v) => out.show(format_args!("{t:?} {v}")),
            P::Assign(v, e) => out.tree(v).text(" = ").tree(e),
            P::Seq(c, p) => out.tree(c).text("; ").tree(p),
        };
    }
}

impl Print for E {
    fn print(&self, out: &mut Printer) {
        let level = self.precedence();
        match self {
            E::Num(n) => _ = out.integer(n),
            E::Bool(b) => _ = out.show(b),
            E::Var(v) => _ = out.text(v),
            E::Negate(e) => _ = out.text("Δ ").operand(e, level),
            E::Add(e1, e2) => _ = out.infix(e1, "⊙", e2, level),
            E::Leq(e1, e2) => _ = out.infix(e1, "≤", e2, level),
            E::Nand(e1, e2) => _ = out.infix(e1, "nand", e2, level),
            E::If(e, e1, e2) => {
                out.text("if ").tree(e).text(" then ").tree(e1).text(" else ").tree(e2);
            }
        }
    }

    fn precedence(&self) -> u8 {
        match self {
            E::If(..) => 0,
            E::Nand(..) => 1,
            E::Leq(..) => 2,
            E::Add(..) => 3,
            E::Negate(_) => 4,
            E::Num(_) | E::Bool(_) | E::Var(_) => ATOM,
        }
    }
}
