//! Variables become locals, and objects become vectors.

use super::{E, Term, check};
use crate::Checked;
use crate::derivation::Derivation;
use crate::terms::tree::{Parts, deeper};
use crate::translation::emit::Emitter;
use crate::translation::layout::Layout;
use junco_syntax::Name;
use junco_syntax::syntax::Stx;

pub fn translate(program: &Term, out: Emitter<'_>) -> Checked<Stx> {
    check(program, &mut Derivation::default())?;
    let mut objects = Vec::new();
    find_objects(program, &mut objects);
    let mut variables: Vec<&Name> = (program.statements())
        .filter_map(|s| if let E::Declare(i, _) = &**s { Some(i) } else { None })
        .collect();
    variables.sort();
    let print = |i: &Name| out.form("print-variable", [out.string(i), out.variable(i)]);
    let ending = variables.into_iter().map(print).chain([out.form("skip", [])]).collect();
    Ok(Translator { out, layout: Layout::new(&objects) }.list(program, ending))
}

/// Collects the labels of each object.
fn find_objects(term: &Term, objects: &mut Vec<Vec<Name>>) {
    if let E::Object(members) = &**term {
        objects.push(members.iter().map(|(i, _)| i.clone()).collect());
    }
    term.for_each_part(|part| deeper(|| find_objects(part, objects)));
}

struct Translator<'a> {
    out: Emitter<'a>,
    layout: Layout,
}

impl Translator<'_> {
    /// Runs the statements and then, still in the scope of their variables, `ending`.
    fn list(&self, list: &Term, ending: Vec<Stx>) -> Stx {
        let out = self.out.at(list.span());
        let statements: Vec<&Term> = list.statements().collect();
        let mut reversed: Vec<Stx> = ending.into_iter().rev().collect();
        let sequence = |reversed: Vec<Stx>| out.form("begin", reversed.into_iter().rev());
        for s in statements.into_iter().rev() {
            if let E::Declare(i, e) = &**s {
                reversed = vec![out.bind(out.variable(i), self.term(e), sequence(reversed))];
            } else {
                reversed.push(self.term(s));
            }
        }
        sequence(reversed)
    }

    fn block(&self, list: &Term) -> Stx {
        self.list(list, vec![self.out.form("skip", [])])
    }

    fn term(&self, term: &Term) -> Stx {
        let out = self.out.at(term.span());
        let typed = |shape, e| out.assume(Some(shape), self.term(e));
        let slot = |i: &Name| out.integer(self.layout.slot(i));
        deeper(|| match &**term {
            E::Assign(i, e) => out.form("set!", [self.term(i), self.term(e)]),
            E::SetField(e1, i, e2) => {
                out.form("vector-set!", [typed("vector", e1), slot(i), self.term(e2)])
            }
            E::Block(list) => self.block(list),
            E::While(e, list) => out.form("while", [self.term(e), self.block(list)]),
            E::IfBlock(e, list1, list2) => {
                out.form("if", [self.term(e), self.block(list1), self.block(list2)])
            }
            E::Num(n) => out.integer(n.clone()),
            E::Bool(b) => out.boolean(*b),
            E::Fun(i, _, body) => {
                let has_result = body.statements().last().is_some_and(|s| s.is_expression());
                let body = if has_result { self.list(body, Vec::new()) } else { self.block(body) };
                out.lambda([out.variable(i)], body)
            }
            E::Var(i) => out.variable(i),
            E::Binary(operator, e1, e2) => {
                out.form(operator.symbol(), [typed("integer", e1), typed("integer", e2)])
            }
            E::Call(e1, e2) => out.list([typed("procedure", e1), self.term(e2)]),
            E::Field(e, i) => out.form("vector-ref", [typed("vector", e), slot(i)]),
            E::Object(members) => {
                self.layout.construct(out, members.iter().map(|(i, e)| (i, self.term(e))).collect())
            }
            E::If(e, e1, e2) => out.form("if", [e, e1, e2].map(|part| self.term(part))),
            E::Paren(e) => self.term(e),
            E::Cons(..) | E::Empty | E::Declare(..) => unreachable!("`list` translates these"),
            E::Skip | E::Cell(..) | E::Label(_) | E::Body(_) => unreachable!("not in source text"),
        })
    }
}
