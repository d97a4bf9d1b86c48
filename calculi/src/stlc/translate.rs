use super::{E, Term, check};
use crate::Checked;
use crate::derivation::Derivation;
use crate::terms::tree::deeper;
use crate::translation::emit::Emitter;
use junco_syntax::syntax::Stx;

pub fn translate(term: &Term, out: Emitter<'_>) -> Checked<Stx> {
    let found = check(term, &mut Derivation::default())?;
    Ok(out.form("print-result", [expression(term, out), out.string(&found.in_full())]))
}

fn expression(term: &Term, out: Emitter<'_>) -> Stx {
    let out = out.at(term.span());
    deeper(|| match &**term {
        E::Lambda(x, _, e) => out.lambda([out.variable(x)], expression(e, out)),
        E::Var(x) => out.variable(x),
        E::App(e1, e2) => {
            out.list([out.assume(Some("procedure"), expression(e1, out)), expression(e2, out)])
        }
        E::Const(c) => out.integer(c.clone()),
    })
}
