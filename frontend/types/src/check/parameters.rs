//! `parameterize`, which writes to its parameters.

use super::{FormChecker, Found, Mode, Reason, Want};
use crate::table::Ty;
use junco_syntax::core::ExprId;

impl FormChecker<'_> {
    pub(super) fn parameterize(&mut self, parameter: ExprId, value: ExprId) -> Found {
        let found = self.check(parameter, Want::ANYTHING);
        let (procedures, members) =
            (self.types().procedures(found.ty), self.types().members(found.ty));
        let is_builtin = self.builtin_of(parameter).is_some();
        let takes = procedures.iter().map(|procedure| match &procedure.arrows[..] {
            // A built-in parameter, such as `current-output-port`, checks what it is given.
            [reader] if is_builtin && reader.params.is_empty() => Some(reader.result),
            _ => procedure.as_parameter().map(|(takes, _)| takes),
        });
        let takes = takes.collect::<Option<Vec<Ty>>>().filter(|all| all.len() == members.len());
        let Some([first, others @ ..]) = takes.as_deref() else {
            // It may be a parameter that typed code knows by another name.
            self.unseal();
            if self.mode == Mode::Strict {
                let any_procedure = self.any_procedure();
                if !self.types().is_consistent(found.ty, any_procedure) && found.ty != Ty::ANY {
                    let wanted = self.types().parameter(Ty::ANY, Ty::ANY);
                    self.coerce(parameter, found, Want::firm(wanted, Reason::None));
                }
            }
            self.check(value, Want::ANYTHING);
            return Ty::DYN.into();
        };
        let reason = match found.annotation.is_none() {
            true => Reason::Operator(parameter),
            false => Reason::Annotation(found.annotation),
        };
        let mut given = self.check(value, Want::firm(*first, reason));
        for &other in others {
            given = self.coerce(value, given, Want::firm(other, reason));
        }
        Ty::DYN.into()
    }
}
