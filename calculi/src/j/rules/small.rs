//! The machine `small`: `Σ / E[redex] → Σ' / E[contractum]`.

use super::context::{Reify, callcc, push, throw};
use super::print::{print_in_context, written};
use super::program::Program;
use super::reduce::{Contraction, Store};
use super::term::{Continuation, Term};
use crate::machine::{Chain, Halt, SmallStep, fire};
use crate::print::Printer;

/// A term as `E[redex]`, or a value in the empty context.
#[derive(Clone)]
pub struct Decomposed {
    context: Continuation,
    focus: Term,
}

/// The one decomposition of `E[e]`. The search starts at `e`, as nothing before it can be a redex.
fn decompose(mut context: Continuation, mut e: Term) -> Decomposed {
    loop {
        let pending = e.operands().enumerate().find(|(_, operand)| !operand.is_value());
        (context, e) = match (pending, context) {
            (Some((hole, operand)), context) => (push(&e, hole, &None, context), operand.clone()),
            (None, Some(frame)) if e.is_value() => (frame.outer.clone(), frame.plug(e.clone())),
            (None, context) => return Decomposed { context, focus: e },
        };
    }
}

pub struct Rewriter {
    store: Store,
}

impl Rewriter {
    /// The machine and its first term.
    pub fn start(program: &Program) -> (Self, Decomposed) {
        (Rewriter { store: program.substituting_store() }, decompose(None, program.body.clone()))
    }
}

impl SmallStep for Rewriter {
    type Term = Decomposed;

    fn step(
        &mut self,
        term: &Decomposed,
        chain: &mut Chain<Decomposed>,
    ) -> Result<Decomposed, Halt> {
        let Decomposed { context, focus: redex } = term.clone();
        let (rule, e, context) = match self.store.reduce(&redex, &None)? {
            (rule, Contraction::Value(e) | Contraction::Term(e) | Contraction::Body(e, _)) => {
                (rule, e, context)
            }
            (rule, Contraction::Abort(e)) => (rule, e, None),
            (rule, Contraction::CallCc(f)) => {
                (rule, callcc(&redex, f, &context, Reify::AsLambda), context)
            }
            (_, Contraction::Throw(v)) => throw(v, &context, &self.store, Reify::AsLambda)?,
            (_, Contraction::Continue(..) | Contraction::Resume(..)) => {
                return Err(Halt::no_rule(&redex));
            }
        };
        Ok(fire(chain, rule, term, decompose(context, e)))
    }

    fn result(&self, term: &Decomposed) -> Option<String> {
        term.focus.is_value().then(|| written(&term.focus, &self.store))
    }

    fn store(&self) -> String {
        if self.store.cells.is_empty() { String::new() } else { self.store.show() }
    }

    fn print(&self, term: &Decomposed, store: &str, out: &mut Printer) {
        out.text(store).text(if store.is_empty() { "" } else { " / " });
        print_in_context(&term.context, term.focus.clone(), out);
    }

    fn redex(&self, chain: &Chain<Decomposed>) -> Vec<usize> {
        vec![chain[0].from.focus.address()]
    }
}
