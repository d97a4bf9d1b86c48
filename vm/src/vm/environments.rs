//! The requests behind `eval` and `environment`. Scheme holds an environment by an opaque *key*, and
//! its variables and macros are freed once nothing can reach that.

use super::datum::to_literal;
use crate::Vm;
use junco_frontend::EnvironmentId;
use junco_gc::Value;
use junco_runtime::{Answer, environment_number};
use junco_syntax::core::Form;

impl Vm {
    /// The procedure that evaluates a datum.
    pub(super) fn expand_datum(&mut self, datum: Value, key: Value) -> Answer {
        let (literal, objects) = to_literal(&mut self.machine.runtime, datum)?;
        let macros = self.frontend.macro_count();
        let forms = self.expand_to_run(|frontend, runtime| {
            let mut object = |index: u32| runtime.opaque_literal(objects[index as usize]).ok();
            frontend.datum(&literal, environment_at(key), &mut object)
        });
        if self.frontend.macro_count() > macros {
            self.machine.runtime.program.pin_objects(&literal);
        }
        self.load_into(key, forms.map_err(|errors| self.refuse(&errors))?)
    }

    /// The procedure that runs forms which were expanded in the key's environment.
    pub(super) fn load_into(&mut self, key: Value, forms: Vec<Form>) -> Answer {
        let (environment, _alive) = (environment_at(key), self.hold(key));
        let number = environment.as_u32();
        let mut variables = Vec::new();
        if self.machine.runtime.program.transient.has_environment(number) {
            variables.extend(forms.iter().filter_map(|form| form.defines));
            variables.retain(|&id| self.frontend.is_defined_in(environment, id));
        }
        let unit = self.load_unit(forms)?;
        let transient = &mut self.machine.runtime.program.transient;
        variables.into_iter().for_each(|id| transient.add_global(id, Some(number)));
        Ok(unit)
    }

    /// A new environment's key, paired with the procedure that runs its libraries.
    pub(super) fn new_environment(&mut self, sets: Value) -> Answer {
        self.forget_the_dead();
        let (sets, _) = to_literal(&mut self.machine.runtime, sets)?;
        let made = self.expand_to_run(|frontend, _| frontend.environment(&sets));
        let (environment, forms) = made.map_err(|errors| self.refuse(&errors))?;
        let unit = self.load_unit(forms)?;
        let runtime = &mut self.machine.runtime;
        runtime.program.transient.add_environment(environment.as_u32());
        let key = runtime.environment(environment.as_u32());
        Ok(runtime.cons(key, unit))
    }

    pub(super) fn interaction_key(&mut self, known: Value) -> Value {
        let number = self.frontend.interaction_environment().as_u32();
        if environment_number(known) == Some(number) {
            return known;
        }
        self.machine.runtime.environment(number)
    }

    /// Tells the frontend which environments and variables the machine has found unreachable.
    pub(crate) fn forget_the_dead(&mut self) {
        let dead = self.machine.runtime.program.transient.take_dead();
        let environments = dead.environments.into_iter().map(EnvironmentId::from_u32);
        self.frontend.forget(environments, dead.globals);
    }
}

pub(super) fn environment_at(key: Value) -> EnvironmentId {
    EnvironmentId::from_u32(environment_number(key).expect("the library passes a key"))
}
