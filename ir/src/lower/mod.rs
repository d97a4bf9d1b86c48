//! From the core language to baseline functions.

use crate::function::Function;
use crate::program::{FuncId, Program};
use junco_frontend::core::{Form, Global, GlobalId, Globals};

#[derive(Default)]
pub(crate) struct State {}

impl State {
    pub fn global(&self, _: GlobalId) -> Option<&Global> {
        None
    }
}

pub(crate) fn load(_: &mut Program, _: Vec<Form>, _: &mut dyn Globals) -> FuncId {
    unimplemented!()
}

pub(crate) fn function(_: &mut Program, _: FuncId) -> Function {
    unimplemented!()
}
