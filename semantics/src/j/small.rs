//! The machine `small`: `Σ / E[redex] → Σ' / E[contractum]`, finding `E` afresh at each step.

use super::context::{Reify, callcc, frames, plug, push, throw};
use super::convert::Program;
use super::print::written;
use super::reduce::{Contraction, Store};
use super::term::{Continuation, Term};
use crate::machine::{Chain, Halt, SmallStep, fire};
use junco_frontend::calculi::print::Printer;

pub struct Rewriter {
    store: Store,
}

impl Rewriter {
    /// The machine and its first term.
    pub fn start(program: &Program) -> (Self, Term) {
        (Rewriter { store: program.substituting_store() }, program.body.clone())
    }
}

/// The `E` and the redex of a term that is not a value.
fn decompose(mut term: &Term) -> (Continuation, &Term) {
    let mut context = None;
    while let Some((hole, operand)) = term.operands().enumerate().find(|(_, e)| !e.is_value()) {
        context = push(term, hole, &None, context);
        term = operand;
    }
    (context, term)
}

impl SmallStep for Rewriter {
    type Term = Term;

    fn step(&mut self, term: &Term, chain: &mut Chain<Term>) -> Result<Term, Halt> {
        let (context, redex) = decompose(term);
        let (rule, e, context) = match self.store.reduce(redex, &None)? {
            (rule, Contraction::Value(e) | Contraction::Term(e) | Contraction::Body(e, _)) => {
                (rule, e, context)
            }
            (rule, Contraction::Abort(e)) => (rule, e, None),
            (rule, Contraction::CallCc(f)) => {
                (rule, callcc(redex, f, &context, Reify::AsLambda), context)
            }
            (_, Contraction::Throw(v)) => throw(v, &context, &self.store, Reify::AsLambda)?,
            (_, Contraction::Continue(..) | Contraction::Resume(..)) => {
                return Err(Halt::no_rule(redex));
            }
        };
        Ok(fire(chain, rule, term, plug(frames(&context), e)))
    }

    fn result(&self, term: &Term) -> Option<String> {
        term.is_value().then(|| written(term, &self.store))
    }

    fn store(&self) -> String {
        if self.store.cells.is_empty() { String::new() } else { self.store.show() }
    }

    fn print(&self, term: &Term, store: &str, out: &mut Printer) {
        out.text(store).text(if store.is_empty() { "" } else { " / " }).tree(term);
    }

    fn redex(&self, chain: &Chain<Term>) -> Vec<usize> {
        let (context, redex) = decompose(&chain[0].from);
        let around = frames(&context).map(|frame| frame.term.address());
        std::iter::once(redex.address()).chain(around).collect()
    }
}
