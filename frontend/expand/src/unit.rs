//! One unit's expansion from start to finish. A unit with an error leaves no trace.

use super::binding::Binding;
use super::scopes::{Environment, EnvironmentId, Key, Names, Space, Vantage};
use super::{Expanded, Expander};
use junco_syntax::annotation::{Host, Unit};
use junco_syntax::core::GlobalId;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::powers::Powers;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Default)]
pub struct Progress {
    /// Any further error would only follow from one that has been reported.
    pub abandoned: bool,
    /// An error is not to be reported, since there is another way to read the form.
    pub is_tentative: bool,
    /// Something that outlasts the unit mentions an alias or a macro that it made.
    pub keeps_names: bool,
    /// The unit may import junco's internal libraries.
    pub trusted: bool,
    aliases_before: usize,
    macros_before: usize,
    imports_before: Option<(EnvironmentId, Rc<Names>)>,
    replaced: Vec<(EnvironmentId, Key, Option<Binding>)>,
    pub new_libraries: Vec<String>,
    /// The unit's own `define-library` forms that have not been reached, by name.
    pub libraries_ahead: FxHashMap<String, Stx>,
    /// Those that an import needed before they were reached.
    pub libraries_taken_early: FxHashSet<Stx>,
    /// The libraries whose errors have been reported.
    pub failed_libraries: FxHashSet<String>,
    /// The identifiers in the templates of `syntax` forms, and where they are looked up.
    pub template_names: Vec<(Ident, Vantage)>,
    /// The variables for the record descriptors that macros have quoted, by their recipes.
    pub descriptors: FxHashMap<String, GlobalId>,
    pub provisional: super::provisional::Provisional,
    /// For each new variable that hides an import, that import.
    pub shadowed: FxHashMap<GlobalId, Binding>,
    pub assigned_imports: FxHashMap<Symbol, Binding>,
    pub builtins: crate::assigned_builtins::Pending,
    /// The first use of each undefined variable.
    pub undefined: Vec<(Ident, EnvironmentId, Span)>,
}

impl Expander {
    pub fn begin_unit(&mut self, environment: EnvironmentId, trusted: bool) {
        self.scopes.current = environment;
        self.budget = Default::default();
        self.progress = Progress {
            trusted,
            aliases_before: self.scopes.alias_count(),
            macros_before: self.macros.len(),
            imports_before: Some((environment, self.scopes.environment().imports.clone())),
            ..Progress::default()
        };
        self.progress.builtins.environment = Some(environment);
    }

    /// Expands the unit's own forms, which must be all the syntax that there is.
    pub fn expand_unit(&mut self, forms: &[Stx]) {
        self.budget.source_nodes = self.syntax.size();
        self.note_libraries_ahead(forms);
        self.top_level(forms, true);
        self.keep_open_to_eval();
        self.settle_record_types();
        if self.unit.open && !self.failed() {
            self.steps.keep(&self.unit.forms, self.scopes.current);
        }
        self.note_definitions();
        if self.options.warn_of_undefined && !self.failed() {
            self.warn_of_undefined();
        }
    }

    /// Gives the unit, unless it has an error.
    pub fn end_unit(&mut self) -> Option<Unit> {
        let (progress, unit) = (std::mem::take(&mut self.progress), std::mem::take(&mut self.unit));
        self.syntax.clear();
        self.live_nodes = 0;
        self.steps.end_unit(!self.failed());
        if !progress.keeps_names {
            self.scopes.truncate_aliases(progress.aliases_before);
            self.macros.truncate(progress.macros_before);
        }
        if !self.failed() {
            self.globals.seal();
            self.remember_definitions(progress.builtins);
            for (id, key, before) in progress.replaced {
                let Environment { open, definitions, .. } = &self.scopes.environments[id];
                if let Some(before) =
                    before.filter(|before| *open && definitions.get(&key) != Some(before))
                {
                    self.forget_macro(before, id);
                }
            }
            return Some(unit);
        }
        for (environment, key, binding) in progress.replaced.into_iter().rev() {
            self.scopes.environments[environment].set(key, binding);
        }
        if let Some((environment, imports)) = progress.imports_before {
            self.scopes.environments[environment].imports = imports;
        }
        progress.new_libraries.iter().for_each(|name| self.libraries.forget(name));
        None
    }

    pub fn failed(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        if !self.progress.abandoned {
            self.diagnostics.push(diagnostic);
        }
    }

    /// Reports an error after which nothing more is worth saying, and gives it back to unwind with.
    pub(super) fn abandon(&mut self, error: Diagnostic) -> Diagnostic {
        self.report(error.clone());
        self.give_up();
        error
    }

    pub(super) fn give_up(&mut self) {
        self.progress.abandoned = true;
    }

    /// Reports an error in one form of a body, so that those in the next are found too. Gives it
    /// back if that is of no use.
    pub(super) fn recover(&mut self, error: Diagnostic) -> Expanded<()> {
        const MOST_ERRORS: usize = 1000;
        let Progress { abandoned, is_tentative, .. } = self.progress;
        if abandoned || is_tentative || self.diagnostics.len() >= MOST_ERRORS {
            return Err(error);
        }
        self.report(error);
        Ok(())
    }

    /// Does one piece of work, whose failure is reported and does not stop the next.
    pub fn attempt<T>(&mut self, work: impl FnOnce(&mut Self) -> Expanded<T>) -> Option<T> {
        if self.progress.abandoned {
            return None;
        }
        work(self).map_err(|error| self.report(error)).ok()
    }

    /// Changes a top-level definition, and gives the one that it replaces.
    pub(super) fn redefine(&mut self, key: Key, binding: Option<Binding>) -> Option<Binding> {
        let before = self.scopes.environment().set(key, binding);
        self.progress.replaced.push((self.scopes.current, key, before));
        before
    }

    /// Decides whether the unit is open, and marks as mutable whatever later units could assign: the
    /// program's own variables if it exposes them, and those that its macros mention if it evaluates.
    fn keep_open_to_eval(&mut self) {
        let forms = self.unit.forms.iter();
        let powers = forms.fold(Powers::NONE, |powers, (form, _)| powers | self.powers(form));
        let (evaluates, interacts) = (powers.has(Powers::EVALUATE), powers.has(Powers::INTERACT));
        self.unit.powers = powers;
        let Environment { open, definitions, .. } =
            &mut self.scopes.environments[self.scopes.current];
        let mut assignable = Vec::new();
        if interacts && !std::mem::replace(open, true) {
            assignable.extend(definitions.values().copied());
        }
        self.unit.open = *open || evaluates || self.options.embedded;
        if self.unit.open {
            let macros = self.macros[self.progress.macros_before..].iter().flatten();
            let names = macros.flat_map(|rules| rules.introduced().map(|name| (name, rules.home)));
            let names = names.chain(self.progress.template_names.iter().copied());
            for (name, home) in names.filter(|(_, home)| home.depth == 0) {
                let found = self.scopes.resolve((name, Space::Value), home);
                assignable.extend(found.binding.filter(|_| !found.imported));
            }
        }
        for binding in assignable {
            if let Binding::Global(id) = binding {
                self.globals.make_mutable(id);
            }
        }
    }
}
