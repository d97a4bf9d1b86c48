//! The machines CC, CK, CEK and CESK, whose states keep the context apart from the term.
//!
//! CC holds the context as a term with a hole, and CK as a continuation. CEK adds an environment in
//! place of substitution, and CESK keeps every variable in the store.

use super::address;
use super::context::{Reify, callcc, push, throw};
use super::print::{print_continuation, print_environment, print_in_context, written};
use super::program::Program;
use super::reduce::{Contraction, Store};
use super::term::{Continuation, Environment, J, Term};
use super::variables::{Scoping, Variables};
use crate::derivation::Rule;
use crate::machine::{Chain, Halt, SmallStep, fire};
use crate::terms::print::Printer;
use crate::trace::MachineKind;

/// `⟨e, env, k⟩`
#[derive(Clone)]
pub struct State {
    control: Term,
    environment: Environment,
    continuation: Continuation,
}

#[derive(Clone)]
pub struct Machine {
    kind: MachineKind,
    store: Store,
}

impl Machine {
    /// The machine and its first state. Only CEK and CESK heed `scoping`.
    pub fn start(
        program: &Program,
        kind: MachineKind,
        scoping: Scoping,
    ) -> Result<(Self, State), Halt> {
        let (mut store, mut control) = (program.substituting_store(), program.body.clone());
        if let MachineKind::Cek | MachineKind::Cesk = kind {
            let in_store = store.variables.in_store.filter(|_| kind == MachineKind::Cek);
            store.variables = Variables { scoping: Some(scoping), in_store };
        }
        if let Some(Scoping::Lexical(Some(closures))) = store.variables.scoping {
            for term in store.definitions.iter_mut().flatten().chain([&mut control]) {
                *term = address::resolve(term, closures)?;
            }
        }
        Ok((Machine { kind, store }, State { control, environment: None, continuation: None }))
    }

    fn has_environments(&self) -> bool {
        self.store.variables.scoping.is_some()
    }

    fn is_value(&self, e: &Term, environment: &Environment) -> bool {
        match &**e {
            J::Lambda(_) => !self.has_environments(),
            J::Function(name, _) => self.store.variables.dynamic(name, environment).is_none(),
            other => other.is_value(),
        }
    }

    fn transition(
        &mut self,
        State { control, environment, continuation }: State,
    ) -> Result<(Rule, State), Halt> {
        let (term, hole, environment, outer) = match continuation {
            Some(frame) if self.is_value(&control, &environment) => (
                frame.plug(control),
                frame.hole + 1,
                frame.environment.clone(),
                frame.outer.clone(),
            ),
            _ => (control, 0, environment, continuation),
        };
        let Some(operand) = term.operands().nth(hole) else {
            return self.reduce(&term, environment, outer);
        };
        let rule = match (&*term, hole) {
            (J::If(..), _) => "if",
            (J::Case(..), _) => "case",
            (J::App(_), 0) => "app",
            (J::App(_), _) => "app-next",
            (J::Try(..), 0) => "try-handler",
            (J::Try(..), _) => "try-body",
            _ => "operand",
        };
        let continuation = push(&term, hole, &environment, outer);
        Ok((rule, State { control: operand.clone(), environment, continuation }))
    }

    fn reduce(
        &mut self,
        redex: &Term,
        environment: Environment,
        k: Continuation,
    ) -> Result<(Rule, State), Halt> {
        let reify = if self.kind == MachineKind::Cc { Reify::AsLambda } else { Reify::AsFrames };
        let (rule, contraction) = self.store.reduce(redex, &environment)?;
        let (rule, control, environment, continuation) = match contraction {
            Contraction::Value(v) => (rule, v, None, k),
            Contraction::Term(e) => (rule, e, environment, k),
            Contraction::Body(e, environment) => (rule, e, environment, k),
            Contraction::Abort(e) => (rule, e, environment, None),
            Contraction::CallCc(f) => (rule, callcc(redex, f, &k, reify), environment, k),
            Contraction::Continue(k, v) => (rule, v, None, k),
            Contraction::Throw(v) => {
                let (rule, e, k) = throw(v, &k, &self.store, reify)?;
                (rule, e, None, k)
            }
            Contraction::Resume(frames, v) => {
                let k = frames
                    .iter()
                    .rfold(k, |k, frame| push(&frame.term, frame.hole, &frame.environment, k));
                (rule, v, None, k)
            }
        };
        Ok((rule, State { control, environment, continuation }))
    }
}

impl SmallStep for Machine {
    type Term = State;

    fn step(&mut self, state: &State, chain: &mut Chain<State>) -> Result<State, Halt> {
        let (rule, next) = self.transition(state.clone())?;
        Ok(fire(chain, rule, state, next))
    }

    fn result(&self, State { control, environment, continuation }: &State) -> Option<String> {
        let is_final = continuation.is_none() && self.is_value(control, environment);
        is_final.then(|| written(control, &self.store))
    }

    fn stores(&self) -> Vec<String> {
        let is_shown = self.kind == MachineKind::Cesk || !self.store.cells.is_empty();
        Vec::from_iter(is_shown.then(|| self.store.show()))
    }

    fn print(
        &self,
        State { control, environment, continuation }: &State,
        stores: &[String],
        out: &mut Printer,
    ) {
        out.text("⟨").register("e", |out| out.tree(control)).text(", ");
        if self.has_environments() {
            out.register("env", |out| print_environment(environment, out)).text(", ");
        }
        stores.iter().for_each(|store| _ = out.register("sto", |out| out.text(store)).text(", "));
        match self.kind {
            MachineKind::Cc => {
                out.register("E", |out| print_in_context(continuation, J::Hole.into(), out))
            }
            _ => out.register("k", |out| {
                print_continuation(continuation, self.has_environments(), out)
            }),
        };
        out.text("⟩");
    }

    fn redex(&self, chain: &Chain<State>) -> Vec<usize> {
        vec![chain[0].from.control.address()]
    }
}
