//! `junco explore`: every interleaving and choice of an `ml` program.

mod cycle;
mod page;
mod report;

use crate::machine::Halt;
use crate::ml::Program;
use crate::ml::rules::{Search, State};
use crate::terms::tree::Fingerprint;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, VecDeque};

/// The work that a search may do, on average, for each state that it is allowed.
const WORK_PER_STATE: u64 = 100;

/// However few states are allowed, this much work is.
const MIN_WORK: u64 = 20_000_000;

/// A state's number. They are numbered breadth first, so a lower one is no further from the start.
type StateId = u32;

/// The states that a program can reach, without their terms, which can be found again from the start.
pub struct Graph<'a> {
    program: &'a Program,
    fingerprints: Vec<Fingerprint>,
    /// The state from which each was first reached.
    parents: Vec<StateId>,
    /// The successors of the states that have been expanded, which are the first.
    successors: Vec<Box<[StateId]>>,
    /// Each outcome, with the nearest state that has it.
    outcomes: BTreeMap<String, StateId>,
    /// Why the search stopped before it was done.
    pub incomplete: Option<String>,
}

impl<'a> Graph<'a> {
    /// Searches a program that has passed its type checker.
    pub fn explore(program: &'a Program, max_states: u32) -> Self {
        let mut graph = Graph {
            program,
            fingerprints: Vec::new(),
            parents: Vec::new(),
            successors: Vec::new(),
            outcomes: BTreeMap::new(),
            incomplete: None,
        };
        graph.incomplete = graph.search(max_states).err().map(|halt| match halt {
            Halt::OutOfSteps => format!("the search has passed its limit of {max_states} states"),
            Halt::TooLarge(message) => message,
            Halt::Stuck(error) | Halt::Refused(error) => error.message.clone(),
        });
        graph
    }

    fn search(&mut self, max_states: u32) -> Result<(), Halt> {
        let max_work = MIN_WORK.max(WORK_PER_STATE * u64::from(max_states));
        let mut search = Search::new(self.program.options, Some(max_work));
        let first = State::first(self.program);
        let mut numbers = FxHashMap::from_iter([(Fingerprint::of(&first), 0)]);
        self.fingerprints.extend(numbers.keys());
        self.parents.push(0);
        let mut frontier = VecDeque::from([first]);
        while let Some(state) = frontier.pop_front() {
            let from = self.successors.len() as StateId;
            let mut targets = Vec::new();
            for (next, _) in search.canonical_successors(&state)? {
                let fingerprint = Fingerprint::of(&next);
                targets.push(*numbers.entry(fingerprint).or_insert_with(|| {
                    self.fingerprints.push(fingerprint);
                    self.parents.push(from);
                    frontier.push_back(next);
                    self.parents.len() as StateId - 1
                }));
            }
            if targets.is_empty() {
                self.outcomes.entry(outcome(&state)).or_insert(from);
            }
            self.successors.push(targets.into());
            if self.states() > max_states as usize {
                return Err(Halt::OutOfSteps);
            }
        }
        Ok(())
    }

    pub fn states(&self) -> usize {
        self.parents.len()
    }

    fn successors_of(&self, state: StateId) -> &[StateId] {
        self.successors.get(state as usize).map_or(&[], |targets| targets)
    }

    /// A shortest path from the start, with both its ends.
    fn path_to(&self, state: StateId) -> Vec<StateId> {
        let earlier = |&state: &StateId| (state != 0).then(|| self.parents[state as usize]);
        let mut path: Vec<_> = std::iter::successors(Some(state), earlier).collect();
        path.reverse();
        path
    }
}

/// `skip | l = 1`, for a state that cannot step.
fn outcome(State { term, store }: &State) -> String {
    let result = if term.is_value() { store.written(term) } else { "deadlock".to_owned() };
    let declared = store.declared(", ");
    if declared.is_empty() { result } else { format!("{result} | {declared}") }
}
