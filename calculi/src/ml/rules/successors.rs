//! The steps that a state can make: all of them, or one that a seed picks.

use super::Store;
use super::decisions::Decisions;
use super::small::{NoStep, Try};
use crate::derivation::Derivation;
use crate::machine::{Chain, Halt, Link, SmallStep, check_memory, path_of};
use crate::ml::{E, Options, Program, Term};
use crate::terms::print::Printer;
use crate::terms::tree::Fingerprint;
use rustc_hash::FxHashSet;

/// How many states the test or the body of one `await` may pass through.
const MAX_ATOMIC_STATES: usize = 1_000_000;

/// How many rules one step of a trace may use, those inside an `await` included.
const MAX_WORK_PER_STEP: u64 = 20_000_000;

/// `⟨e, s⟩`
#[derive(Clone, Hash)]
pub struct State {
    pub term: Term,
    pub store: Store,
}

impl State {
    pub fn first(program: &Program) -> Self {
        State { term: program.body.clone(), store: Store::of(program) }
    }

    pub fn show(&self) -> String {
        format!("⟨{}, {}⟩", self.term, self.store.show())
    }
}

pub struct Search {
    pub(super) options: Options,
    /// Rules used and nodes visited. A count of states would not bound the time, as states grow.
    work: u64,
    /// `None` for no limit on time or memory.
    max_work: Option<u64>,
}

impl Search {
    pub fn new(options: Options, max_work: Option<u64>) -> Self {
        Search { options, work: 0, max_work }
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.work += work;
        let Some(max_work) = self.max_work else { return Ok(()) };
        if self.work > max_work {
            return Err(Halt::TooLarge("the states have grown too large to search".to_owned()));
        }
        check_memory()
    }

    fn try_step(
        &mut self,
        state: &State,
        decisions: &mut Decisions,
    ) -> Result<(State, Chain<Term>), NoStep> {
        // A write copies the store.
        self.spend(state.store.entries().len() as u64 / 8)?;
        let mut attempt =
            Try { search: self, decisions, store: state.store.clone(), chain: vec![] };
        let term = attempt.step(&state.term)?;
        Ok((State { term, store: attempt.store }, attempt.chain))
    }

    /// Calls `found` for each step that the state can make.
    pub fn successors(
        &mut self,
        state: &State,
        mut found: impl FnMut(State, Chain<Term>),
    ) -> Result<(), Halt> {
        let mut decisions = Decisions::default();
        let mut untried = !state.term.is_value();
        while untried {
            match self.try_step(state, &mut decisions) {
                Ok((next, chain)) => found(next, chain),
                Err(NoStep::Blocked(_)) => {}
                Err(NoStep::Halt(halt)) => return Err(halt),
            }
            untried = decisions.advance();
        }
        Ok(())
    }

    /// The steps that the state can make, to states that have no garbage and whose locations are
    /// numbered in a fixed order.
    pub fn canonical_successors(
        &mut self,
        state: &State,
    ) -> Result<Vec<(State, Chain<Term>)>, Halt> {
        let mut steps = Vec::new();
        self.successors(state, |next, chain| steps.push((next, chain)))?;
        for (next, _) in &mut steps {
            next.term = next.store.collect(&next.term, &mut self.work);
            self.spend(0)?;
        }
        Ok(steps)
    }

    /// Every `⟨v, s'⟩` such that `start →* ⟨v, s'⟩`.
    pub(super) fn values(&mut self, start: State) -> Result<Vec<State>, Halt> {
        let (mut pending, mut finished) = (vec![start], Vec::new());
        let mut seen = FxHashSet::default();
        while let Some(state) = pending.pop() {
            if seen.len() > MAX_ATOMIC_STATES {
                let message =
                    format!("an `await` has not finished after {MAX_ATOMIC_STATES} states");
                return Err(Halt::TooLarge(message));
            }
            self.successors(&state, |next, _| {
                if seen.insert(Fingerprint::of(&next)) {
                    pending.push(next);
                }
            })?;
            finished.extend(state.term.is_value().then_some(state));
        }
        Ok(finished)
    }
}

/// The small-step machine, which follows one schedule.
#[derive(Clone)]
pub struct Machine {
    pub store: Store,
    options: Options,
    decisions: Decisions,
}

impl Machine {
    pub fn new(program: &Program, seed: u64) -> Self {
        let (store, options) = (Store::of(program), program.options);
        Machine { store, options, decisions: Decisions::seeded(seed) }
    }

    /// The store between the test and the body of an `await` that has led from `before` to here.
    fn store_after_test(&self, before: &Store, test: &Term, body: &Term) -> Option<Store> {
        let mut search = Search::new(self.options, Some(MAX_WORK_PER_STEP));
        let tested = search.values(State { term: test.clone(), store: before.clone() }).ok()?;
        let passed = tested.into_iter().filter(|state| matches!(*state.term, E::Bool(true)));
        passed.map(|state| state.store).find(|store| {
            let ends = search.values(State { term: body.clone(), store: store.clone() });
            let is_here = |end: &State| Fingerprint::of(&end.store) == Fingerprint::of(&self.store);
            ends.is_ok_and(|ends| ends.iter().any(is_here))
        })
    }
}

impl SmallStep for Machine {
    type Term = Term;

    fn step(&mut self, term: &Term, chain: &mut Chain<Term>) -> Result<Term, Halt> {
        let state = State { term: term.clone(), store: self.store.clone() };
        let mut search = Search::new(self.options, Some(MAX_WORK_PER_STEP));
        self.decisions.reset();
        loop {
            match search.try_step(&state, &mut self.decisions) {
                Ok((next, rules)) => {
                    (self.store, *chain) = (next.store, rules);
                    return Ok(next.term);
                }
                // One thread may be stuck while another can move.
                Err(NoStep::Blocked(_) | NoStep::Halt(Halt::Stuck(_)))
                    if self.decisions.advance() => {}
                Err(NoStep::Blocked(span)) => {
                    return Err(Halt::stuck(span, "deadlock: no thread can move"));
                }
                Err(NoStep::Halt(halt)) => return Err(halt),
            }
        }
    }

    fn result(&self, term: &Term) -> Option<String> {
        term.is_value().then(|| self.store.written(term))
    }

    fn stores(&self) -> Vec<String> {
        vec![self.store.show()]
    }

    fn print(&self, term: &Term, stores: &[String], out: &mut Printer) {
        out.text("⟨").register("e", |out| out.tree(term)).text(", ");
        out.register("s", |out| out.text(&stores[0])).text("⟩");
    }

    fn premises(
        &self,
        before: &Self,
        Link { from, to, .. }: &Link<Term>,
        derivation: &mut Derivation,
    ) {
        match &**from {
            E::Op(..) => derivation.condition(|| format!("{to} = ({from})")),
            E::Deref(l) => derivation.condition(|| format!("s({l}) = {to}")),
            E::Ref(_) => derivation.condition(|| format!("{to} ∉ dom(s)")),
            E::Assign(l, _) => derivation.condition(|| format!("{l} ∈ dom(s)")),
            E::Await(e1, e2)
                if let Some(between) = self.store_after_test(&before.store, e1, e2) =>
            {
                let [s, s1, s2] = [&before.store, &between, &self.store].map(Store::show);
                derivation.condition(|| format!("⟨{e1}, {s}⟩ ⟶* ⟨true, {s1}⟩"));
                derivation.condition(|| format!("⟨{e2}, {s1}⟩ ⟶* ⟨skip, {s2}⟩"));
            }
            _ => {}
        }
    }

    fn redex(&self, chain: &Chain<Term>) -> Vec<usize> {
        path_of(chain)
    }
}
