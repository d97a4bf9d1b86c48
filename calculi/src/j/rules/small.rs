//! The machine `small`: `Σ / E[redex] → Σ' / E[contractum]`.

use super::context::{Reify, callcc, push, throw};
use super::delta::Primitive;
use super::print::{print_in_context, written};
use super::program::Program;
use super::reduce::{Contraction, Store};
use super::term::{Continuation, J, Term};
use crate::machine::{Chain, Halt, SmallStep, fire};
use crate::terms::print::Printer;

/// A term as `E[redex]`, or a value in the empty context.
#[derive(Clone)]
pub struct Decomposed {
    context: Continuation,
    focus: Term,
}

/// The one decomposition of `E[e]`. The search starts at `e`, as nothing before it can be a redex.
fn decompose(mut context: Continuation, mut e: Term, store: &mut Store) -> Decomposed {
    loop {
        let pending = e.operands().enumerate().find(|(_, operand)| !operand.is_value());
        (context, e) = match (pending, context) {
            (Some((hole, operand)), context) => (push(&e, hole, &None, context), operand.clone()),
            (None, Some(frame)) if e.is_value() => (frame.outer.clone(), frame.plug(e.clone())),
            (None, context) => match constructed(&e, store) {
                Some(v) => (context, v),
                None => return Decomposed { context, focus: e },
            },
        };
    }
}

/// The value that a constructor makes of values. It is written as the term is, so it takes no step.
fn constructed(e: &Term, store: &mut Store) -> Option<Term> {
    use Primitive::{AndC, Arrow, ConsC, Inl, Inr, ListOf, OrC, Pair};
    let is_constructor = match &**e {
        J::App(parts) => matches!(
            *parts[0],
            J::Primitive(Pair | Inl | Inr | AndC | OrC | ConsC | ListOf | Arrow)
        ),
        other => matches!(other, J::MakeObject(..)),
    };
    match is_constructor.then(|| store.rule(e, &None))? {
        Ok((_, Contraction::Value(v))) => Some(v),
        _ => None,
    }
}

#[derive(Clone)]
pub struct Rewriter {
    store: Store,
}

impl Rewriter {
    /// The machine and its first term.
    pub fn start(program: &Program) -> (Self, Decomposed) {
        let mut store = program.substituting_store();
        let first = decompose(None, program.body.clone(), &mut store);
        (Rewriter { store }, first)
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
        Ok(fire(chain, rule, term, decompose(context, e, &mut self.store)))
    }

    fn result(&self, term: &Decomposed) -> Option<String> {
        term.focus.is_value().then(|| written(&term.focus, &self.store))
    }

    fn stores(&self) -> Vec<String> {
        Vec::from_iter((!self.store.cells.is_empty()).then(|| self.store.show()))
    }

    fn print(&self, term: &Decomposed, stores: &[String], out: &mut Printer) {
        stores.iter().for_each(|store| _ = out.register("Σ", |out| out.text(store)).text(" / "));
        out.register("e", |out| print_in_context(&term.context, term.focus.clone(), out));
    }

    fn redex(&self, chain: &Chain<Decomposed>) -> Vec<usize> {
        vec![chain[0].from.focus.address()]
    }
}
