//! Top-level definitions and assignments of imported names.
//!
//! Such a definition makes a new variable, which the whole program then refers to. Programs written
//! for a REPL expect the imported value until the definition runs, as in
//! `(define old-car car) (define (car x) …)`. So where code may read the variable that early, it
//! starts with that value. Anywhere else it is defined once, and stays a constant.

use super::Expander;
use super::binding::Binding;
use super::scopes::{EnvironmentId, Space};
use junco_syntax::annotation::Annotations;
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

impl Expander {
    /// Whether `set!` may be used on this import: only on a built-in variable that the program did
    /// not ask for. If so, the top level must be expanded again, with the name as its own.
    pub(super) fn note_assigned_import(
        &mut self,
        name: Symbol,
        binding: Binding,
        home: EnvironmentId,
    ) -> bool {
        let is_builtin = !matches!(binding, Binding::Global(id) if !self.globals.get(id).builtin);
        let allowed =
            is_builtin && home == self.scopes.current && self.scopes.environment().has_prelude;
        if allowed {
            self.progress.assigned_imports.insert(name, binding);
        }
        allowed
    }

    /// Gives whether there were any.
    pub(super) fn shadow_assigned_imports(&mut self) -> bool {
        let assigned = std::mem::take(&mut self.progress.assigned_imports);
        let mut variables = FxHashMap::default();
        for (&name, &import) in &assigned {
            let id = self.globals.add(self.syntax.name(name).clone(), true);
            self.redefine((name.into(), Space::Value), Some(Binding::Global(id)));
            self.start_with(id, import);
            variables.insert(name, id);
        }
        if !assigned.is_empty() {
            self.define_users_again(&variables);
        }
        !assigned.is_empty()
    }

    /// Follows the forms in order, and marks each variable that the code run so far could reach.
    pub(super) fn inherit_shadowed_values(&mut self, forms: &[(Form, Annotations)]) {
        if self.progress.shadowed.is_empty() {
            return;
        }
        let mut reached = FxHashSet::default();
        let mut unreached_procedures: FxHashMap<GlobalId, Vec<&Form>> = FxHashMap::default();
        for (form, _) in forms {
            let is_procedure = matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. });
            let mut running = Vec::new();
            match form.defines.filter(|id| is_procedure && !reached.contains(id)) {
                Some(id) => unreached_procedures.entry(id).or_default().push(form),
                None => running.push(form),
            }
            while let Some(form) = running.pop() {
                for id in form.mentioned_globals().filter(|&id| reached.insert(id)) {
                    running.extend(unreached_procedures.remove(&id).into_iter().flatten());
                }
            }
            if let Some(id) = form.defines
                && let Some(import) = self.progress.shadowed.remove(&id)
                && reached.contains(&id)
            {
                self.start_with(id, import);
            }
        }
    }

    fn start_with(&mut self, id: GlobalId, import: Binding) {
        let kind = match import {
            Binding::Global(imported) => ExprKind::Global(imported),
            Binding::Primitive(index) => ExprKind::Primitive(index),
            _ => return,
        };
        self.globals.make_mutable(id);
        let form = Form { defines: Some(id), ..Form::leaf(kind) };
        self.unit.forms.push((form, Annotations::default()));
    }
}
