//! Variables that live only while they can be used: those of an environment that a program made for
//! `eval`, and the snapshots that come with a closure from another worker. Any other lives for good.

use super::{Program, Reached};
use junco_syntax::core::GlobalId;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Transient {
    globals: FxHashSet<GlobalId>,
    /// By an environment's number, the variables that code evaluated in it could yet name.
    environments: FxHashMap<u32, Vec<GlobalId>>,
    /// Whether there is any that no search has looked at.
    has_grown: bool,
    dead: Dead,
}

/// What nothing mentions any more, so that its number can be used again.
#[derive(Default)]
pub struct Dead {
    pub environments: Vec<u32>,
    pub globals: Vec<GlobalId>,
}

impl Transient {
    pub fn add_environment(&mut self, number: u32) {
        self.environments.insert(number, Vec::new());
        self.has_grown = true;
    }

    pub fn has_environment(&self, number: u32) -> bool {
        self.environments.contains_key(&number)
    }

    /// The variable lives as long as any code reads it, or its environment can be reached.
    pub fn add_global(&mut self, id: GlobalId, environment: Option<u32>) {
        if self.globals.insert(id) {
            self.has_grown = true;
            if let Some(variables) =
                environment.and_then(|number| self.environments.get_mut(&number))
            {
                variables.push(id);
            }
        }
    }

    pub fn has_global(&self, id: GlobalId) -> bool {
        self.globals.contains(&id)
    }

    pub fn globals(&self) -> impl Iterator<Item = GlobalId> {
        self.globals.iter().copied()
    }

    pub fn has_grown(&self) -> bool {
        self.has_grown
    }

    pub fn take_dead(&mut self) -> Dead {
        std::mem::take(&mut self.dead)
    }
}

impl Reached {
    pub fn environment(&mut self, program: &Program, number: u32) {
        if self.environments.insert(number) {
            let variables = program.transient.environments.get(&number);
            variables.into_iter().flatten().for_each(|&id| self.global(id));
        }
    }
}

impl Program {
    pub(super) fn reclaim_globals(&mut self, reached: &Reached) {
        let Transient { globals, environments, has_grown, dead } = &mut self.transient;
        *has_grown = false;
        let unreached = environments.extract_if(|number, _| !reached.environments.contains(number));
        dead.environments.extend(unreached.map(|(number, _)| number));
        for id in globals.extract_if(|&id| !reached.mentions_global(id)) {
            self.lowering.forget_global(id);
            dead.globals.push(id);
        }
    }
}
