//! Clears away what lowering leaves behind, and gives a function the shape of a baseline.

mod cells;
mod compact;
mod params;
mod thread;

use crate::cfg::Cfg;
use crate::function::{Function, ValueId};
use crate::options::Pass;
use crate::program::Program;
use cranelift_entity::SecondaryMap;

pub fn run(program: &Program, function: Function) -> Function {
    let mut function = round(function);
    let may_reenter = program.may_reenter();
    if program.options.runs(Pass::PromoteCells) && cells::promote(&mut function, may_reenter) {
        function = round(function);
    }
    function
}

fn round(mut function: Function) -> Function {
    let mut cfg = Cfg::of(&function);
    params::remove_trivial(&mut function, &cfg);
    if thread::run(&mut function, &cfg) {
        cfg = Cfg::of(&function);
        params::remove_trivial(&mut function, &cfg);
    }
    compact::run(function, cfg)
}

/// Values that have been found equal to earlier ones.
#[derive(Default)]
struct Aliases(SecondaryMap<ValueId, Option<ValueId>>);

impl Aliases {
    fn set(&mut self, value: ValueId, original: ValueId) {
        self.0[value] = Some(original);
    }

    fn contains(&self, value: ValueId) -> bool {
        self.0[value].is_some()
    }

    fn resolve(&mut self, mut value: ValueId) -> ValueId {
        let mut original = value;
        while let Some(next) = self.0[original] {
            original = next;
        }
        while let Some(next) = self.0[value] {
            self.0[value] = Some(original);
            value = next;
        }
        original
    }

    fn apply(mut self, function: &mut Function) {
        for arg in function.insts.values_mut().flat_map(|inst| &mut inst.args) {
            *arg = self.resolve(*arg);
        }
        function.variables.iter_mut().for_each(|note| note.value = self.resolve(note.value));
    }
}
