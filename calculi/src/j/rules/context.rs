//! Evaluation contexts and continuations, which are both chains of frames.

use super::reduce::Store;
use super::term::{Continuation, Environment, Frame, J, Lambda, Term};
use crate::derivation::Rule;
use crate::machine::Halt;
use crate::terms::tree::Tree;

/// The frames, innermost first.
pub fn frames(k: &Continuation) -> impl Iterator<Item = &Tree<Frame>> {
    std::iter::successors(k.as_ref(), |frame| frame.outer.as_ref())
}

pub fn push(
    term: &Term,
    hole: usize,
    environment: &Environment,
    outer: Continuation,
) -> Continuation {
    Some(Frame { term: term.clone(), hole, environment: environment.clone(), outer }.into())
}

impl Frame {
    /// Its term, with `e` in the hole.
    pub fn plug(&self, e: Term) -> Term {
        let hole = self.term.operands().nth(self.hole).expect("a frame's hole is an operand");
        self.term.replacing(hole, e)
    }

    /// The handler, if this is `(try □ catch v)`.
    pub fn handler(&self) -> Option<&Term> {
        if let (J::Try(handler, _), 1) = (&*self.term, self.hole) { Some(handler) } else { None }
    }
}

/// `E[e]`
pub fn plug<'a>(frames: impl IntoIterator<Item = &'a Tree<Frame>>, e: Term) -> Term {
    frames.into_iter().fold(e, |inner, frame| frame.plug(inner))
}

/// How a machine turns a context into a procedure.
#[derive(Clone, Copy, PartialEq)]
pub enum Reify {
    AsLambda,
    AsFrames,
}

/// `(λ (x) body)`, where `body` is made from `x`.
fn lambda(body: impl FnOnce(Term) -> Term) -> Term {
    J::Lambda(Lambda::new(["x".into()], body(J::Var("x".into(), None).into()))).into()
}

/// `E[(callcc f)] → E[(f (λ (x) (abort E[x])))]`
pub fn callcc(redex: &Term, f: Term, k: &Continuation, reify: Reify) -> Term {
    let continuation = match reify {
        Reify::AsLambda => lambda(|x| J::Abort(plug(frames(k), x)).into()),
        Reify::AsFrames => J::Continuation(k.clone()).into(),
    };
    redex.with(J::App(vec![f, continuation]))
}

/// `E[(try L[(throw v)] catch u)] → E[(u v)]`, or `E[(u v (λ (x) (try L[x] catch u)))]` if `u`
/// takes two arguments. Gives the rule, the new term and `E`.
pub fn throw(
    v: Term,
    k: &Continuation,
    store: &Store,
    reify: Reify,
) -> Result<(Rule, Term, Continuation), Halt> {
    let mut unwound = Vec::new();
    for frame in frames(k) {
        unwound.push(frame.clone());
        let Some(handler) = frame.handler() else { continue };
        let (rule, resume) = match reify {
            _ if !store.accepts(handler, 2) => ("catch", None),
            Reify::AsLambda => ("catch-resumable", Some(lambda(|x| plug(&unwound, x)))),
            Reify::AsFrames => ("catch-resumable", Some(J::Resumption(unwound).into())),
        };
        let parts = [handler.clone(), v].into_iter().chain(resume).collect();
        return Ok((rule, frame.term.with(J::App(parts)), frame.outer.clone()));
    }
    Ok(("uncaught", uncaught(v)?, None))
}

/// The result of a program that has thrown `v` past every handler.
pub fn uncaught(v: Term) -> Result<Term, Halt> {
    if let J::Error(message) = &*v { Err(Halt::stuck(v.span(), message)) } else { Ok(v) }
}
