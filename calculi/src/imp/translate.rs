//! Each variable becomes a local. One that might never be assigned also has a flag, which says
//! whether it is in the heap that the program prints.

use super::{E, Expression, S, Statement};
use crate::terms::tree::deeper;
use crate::translation::emit::Emitter;
use junco_syntax::Name;
use junco_syntax::syntax::Stx;
use std::collections::BTreeMap;

/// How surely a variable is in the final heap.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Assigned {
    Never,
    Perhaps,
    Surely,
}

pub fn translate(program: &Statement, out: Emitter<'_>) -> Stx {
    let mut translator = Translator { out, variables: BTreeMap::new() };
    let mut body = vec![translator.statement(program, Assigned::Surely)];
    let mut bindings = Vec::new();
    for (name, &assigned) in &translator.variables {
        let print = out.form("print-variable", [out.string(name), out.variable(name)]);
        bindings.push(out.list([out.variable(name), out.integer(0)]));
        bindings.push(out.list([flag(out, name), out.boolean(false)]));
        match assigned {
            Assigned::Never => {}
            Assigned::Perhaps => body.push(out.form("when", [flag(out, name), print])),
            Assigned::Surely => body.push(print),
        }
    }
    out.form("let", [out.list(bindings), out.form("begin", body)])
}

fn flag(out: Emitter<'_>, name: &str) -> Stx {
    out.symbol(&format!("assigned:{name}"))
}

struct Translator<'a> {
    out: Emitter<'a>,
    variables: BTreeMap<Name, Assigned>,
}

impl Translator<'_> {
    fn note(&mut self, name: &Name, assigned: Assigned) -> Assigned {
        let known = self.variables.entry(name.clone()).or_insert(assigned);
        *known = assigned.max(*known);
        *known
    }

    /// `reached` says whether the statement is sure to run.
    fn statement(&mut self, s: &Statement, reached: Assigned) -> Stx {
        let out = self.out.at(s.span());
        deeper(|| match &**s {
            S::Skip => out.form("skip", []),
            S::Assign(x, e) => {
                let store = out.form("set!", [out.variable(x), self.expression(e)]);
                if self.note(x, reached) == Assigned::Surely {
                    return store;
                }
                out.form("begin", [store, out.form("set!", [flag(out, x), out.boolean(true)])])
            }
            S::Seq(..) => {
                let (mut parts, mut rest) = (Vec::new(), s);
                while let S::Seq(first, second) = &**rest {
                    parts.push(self.statement(first, reached));
                    rest = second;
                }
                parts.push(self.statement(rest, reached));
                out.form("begin", parts)
            }
            S::If(e, s1, s2) => {
                let [then, otherwise] = [s1, s2].map(|s| self.statement(s, Assigned::Perhaps));
                out.form("if", [self.test(e), then, otherwise])
            }
            S::While(e, s) => {
                out.form("while", [self.test(e), self.statement(s, Assigned::Perhaps)])
            }
        })
    }

    fn test(&mut self, e: &Expression) -> Stx {
        let out = self.out.at(e.span());
        out.form(">", [self.expression(e), out.integer(0)])
    }

    fn expression(&mut self, e: &Expression) -> Stx {
        let out = self.out.at(e.span());
        deeper(|| match &**e {
            E::Const(c) => out.integer(c.clone()),
            E::Var(x) => {
                self.note(x, Assigned::Never);
                out.assume(Some("integer"), out.variable(x))
            }
            E::Add(e1, e2) => out.form("+", [self.expression(e1), self.expression(e2)]),
            E::Mult(e1, e2) => out.form("*", [self.expression(e1), self.expression(e2)]),
        })
    }
}
