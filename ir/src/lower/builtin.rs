//! The procedures that every program can find by name.

use super::globals::Variable;
use super::{Origin, State, constants};
use crate::function::Constant;
use crate::primitives::Prim;
use crate::program::{FuncId, Program};
use junco_syntax::core::{Global, GlobalId};

#[derive(Clone, Copy)]
pub(crate) enum Builtin {
    Primitive(Prim),
    Definition(GlobalId),
}

impl Builtin {
    /// Its first clause. A definition must have been loaded.
    pub fn procedure_in(self, program: &mut Program) -> FuncId {
        match self {
            Builtin::Primitive(prim) => constants::primitive(program, prim),
            Builtin::Definition(id) => match program.lowering.globals[&id].value {
                Some(Constant::Procedure(first)) => first,
                _ => unreachable!("a built-in definition is the same in every program"),
            },
        }
    }
}

impl State {
    /// The built-in procedure whose first clause this is.
    pub fn builtin_at(&self, first: FuncId) -> Option<Builtin> {
        match self.origins.get(&first)? {
            Origin::Primitive(prim) => Some(Builtin::Primitive(*prim)),
            Origin::Lambda(source, _) => {
                let id = source.form.defines.filter(|_| source.builtin)?;
                (self.globals.get(&id)?.value == Some(Constant::Procedure(first)))
                    .then_some(Builtin::Definition(id))
            }
        }
    }

    /// Adds a variable that gets its value from no form.
    pub fn add_defined(&mut self, id: GlobalId, global: Global) {
        let is_assigned = global.mutable;
        let variable =
            Variable { global, value: None, defined_from: 0, is_final: true, is_assigned };
        self.globals.insert(id, variable);
    }
}
