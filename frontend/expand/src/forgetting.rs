//! Frees the environments and macros that nothing can use any more, so that a program which keeps
//! calling `eval` runs in bounded space.

use crate::Expander;
use crate::binding::Binding;
use crate::scopes::{EnvironmentId, Space};
use cranelift_entity::EntityRef;
use junco_syntax::core::GlobalId;

impl Expander {
    /// Whether `id` is the environment's own variable of that name.
    pub fn is_defined_in(&self, environment: EnvironmentId, id: GlobalId) -> bool {
        let name = self.syntax.find(&self.globals.get(id).name);
        let definitions = &self.scopes.environments[environment].definitions;
        name.and_then(|name| definitions.get(&(name.into(), Space::Value)))
            == Some(&Binding::Global(id))
    }

    /// Its number will be used again.
    pub fn forget_environment(&mut self, id: EnvironmentId) {
        let environment = std::mem::take(&mut self.scopes.environments[id]);
        environment.definitions.into_values().for_each(|binding| self.forget_macro(binding, id));
        self.steps.forget_environment(id);
        self.scopes.vacant.push(id);
    }

    /// Likewise.
    pub fn forget_variable(&mut self, id: GlobalId) {
        self.steps.forget_variable(id);
        self.globals.vacant.push(id);
    }

    /// For a binding that an open top level has lost. A macro is only ever found by its names.
    pub(super) fn forget_macro(&mut self, binding: Binding, environment: EnvironmentId) {
        if let Binding::Macro(id) = binding
            && !self.image.has_macro(id)
            && !self.renamed_macros.contains(&id)
            && let Some(definition) = self.macros.get_mut(id.index())
        {
            definition.take_if(|definition| definition.home.environment == environment);
        }
    }
}
