//! Stands in for a running VM, with a profile that is read from the frequencies of the IR's text.

use junco_ir::function::Function;
use junco_ir::low::ExitReason;
use junco_ir::optimise::{Fact, GlobalState, RunningVm};
use junco_ir::profile::Profile;
use junco_ir::program::{Baseline, FuncId, LiteralId, Program};
use junco_syntax::core::GlobalId;
use std::collections::HashMap;
use std::rc::Rc;

pub struct Profiled {
    pub program: Program,
    profiles: HashMap<FuncId, Profile>,
}

impl Profiled {
    /// A block with no frequency has never run, and arithmetic has met only fixnums.
    pub fn new(mut program: Program, functions: Vec<(FuncId, Function)>) -> Profiled {
        let mut profiles = HashMap::new();
        for (id, function) in functions {
            let mut profile = Profile::default();
            for (block, data) in function.blocks.iter() {
                profile.counts[block] = (data.frequency * 1000.0) as u32;
            }
            profiles.insert(id, profile);
            program.set_baseline(id, function);
        }
        Profiled { program, profiles }
    }
}

impl RunningVm for Profiled {
    fn program(&self) -> &Program {
        &self.program
    }

    fn baseline(&mut self, id: FuncId) -> Option<Rc<Baseline>> {
        Some(self.program.baseline(id))
    }

    fn profile(&self, id: FuncId) -> Option<Profile> {
        self.profiles.get(&id).cloned()
    }

    fn global(&self, _: GlobalId) -> GlobalState {
        GlobalState::Variable
    }

    fn literal(&self, _: LiteralId) -> Fact {
        Fact::default()
    }

    fn may_be_flat(&mut self, _: u32) -> bool {
        false
    }

    fn c_types(&self, _: LiteralId) -> Option<Vec<junco_ir::low::CType>> {
        None
    }

    fn mispredictions(&self, _: ExitReason) -> u8 {
        0
    }
}
