//! Commands run in a straight line, so which variables are assigned is known at every read.

use super::{E, Expression, P, Program, check};
use crate::Checked;
use crate::derivation::Derivation;
use crate::terms::tree::deeper;
use crate::translation::emit::Emitter;
use junco_syntax::Name;
use junco_syntax::syntax::Stx;
use std::collections::BTreeSet;

pub fn translate(program: &Program, out: Emitter<'_>) -> Checked<Stx> {
    check(program, &mut Derivation::default())?;
    let (mut assigned, mut body) = (BTreeSet::new(), vec![out.form("skip", [])]);
    let mut pending = vec![program];
    while let Some(program) = pending.pop() {
        match &**program {
            P::Declare(..) => {}
            P::Assign(v, e) => {
                let value = expression(e, &assigned, out);
                body.push(out.at(program.span()).form("set!", [out.variable(v.target()), value]));
                assigned.insert(v.target());
            }
            P::Seq(c, p) => pending.extend([p, c]),
        }
    }
    let print = |v: &&Name| out.form("print-variable", [out.string(v), out.variable(v)]);
    body.extend(assigned.iter().map(print));
    let bindings = assigned.iter().map(|v| out.list([out.variable(v), out.boolean(false)]));
    Ok(out.form("let", [out.list(bindings), out.form("begin", body)]))
}

fn expression(e: &Expression, assigned: &BTreeSet<&Name>, out: Emitter<'_>) -> Stx {
    let out = out.at(e.span());
    let part = |e| deeper(|| expression(e, assigned, out));
    let number = |e| out.assume(Some("integer"), part(e));
    match &**e {
        E::Num(n) => out.integer(n.clone()),
        E::Bool(b) => out.boolean(*b),
        E::Negate(e) => out.form("-", [number(e)]),
        E::Add(e1, e2) => out.form("+", [number(e1), number(e2)]),
        E::Leq(e1, e2) => out.form("<=", [number(e1), number(e2)]),
        E::Nand(e1, e2) => out.form("not", [out.form("both", [part(e1), part(e2)])]),
        E::If(e, e1, e2) => out.form("if", [part(e), part(e1), part(e2)]),
        E::Var(v) if assigned.contains(v) => out.variable(v),
        E::Var(v) => {
            out.form("error", [out.string(&format!("`{v}` is read before it is assigned"))])
        }
    }
}
