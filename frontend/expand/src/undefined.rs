//! Variables that nothing defines.

use super::Expander;
use super::binding::Binding;
use super::library::is_internal;
use super::other_schemes::advice_on_name;
use super::prelude::is_released;
use super::scopes::{EnvironmentId, Space, Vantage};
use junco_syntax::annotation::BUILTIN_TYPES;
use junco_syntax::core::GlobalId;
use junco_syntax::diagnostic::{Diagnostic, closest};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};
use rustc_hash::FxHashSet;

/// Looking for advice takes time in proportion to the program, so only the first few get it.
const MOST_ADVISED: usize = 50;
const MOST_SUSPECTED: usize = 3;

impl Expander {
    /// The variable for an unbound name. Using it is an error only if it is still undefined by then.
    pub(super) fn undefined(&mut self, name: Ident, home: EnvironmentId, span: Span) -> GlobalId {
        if self.stage.is_some() {
            return self.unbound_in_transformer(name.symbol, home);
        }
        let undefined = &mut self.scopes.environments[home].undefined;
        *undefined.entry(name.symbol).or_insert_with(|| {
            self.progress.undefined.push((name, home, span));
            self.globals.add(self.syntax.name(name).clone(), true)
        })
    }

    pub fn warn_of_undefined(&mut self) {
        for (index, (name, home, span)) in
            std::mem::take(&mut self.progress.undefined).into_iter().enumerate()
        {
            self.warned.push((name.symbol, home, span));
            let name = self.syntax.name(name);
            let mut warning = Diagnostic::warning(span, format!("undefined variable: {name}"));
            if index < MOST_ADVISED
                && let Some(advice) = self.advice(name, home)
            {
                warning = warning.help(advice);
            }
            self.diagnostics.push(warning);
        }
    }

    /// Takes back the warnings of variables that a later part of the program has defined.
    pub fn withdraw_needless_warnings(&mut self) {
        let defined = self.warned.drain(..).filter(|&(name, home, _)| {
            self.scopes.environments[home].definitions.contains_key(&(name.into(), Space::Value))
        });
        let places: FxHashSet<Span> = defined.map(|(_, _, span)| span).collect();
        self.diagnostics.retain(|found| found.is_error() || !places.contains(&found.span));
    }

    /// The operands of a macro that is misspelt or not imported are taken for expressions, and often
    /// fail as such. Adds that explanation to their error, or leads with it where it is certain.
    #[cold]
    pub(super) fn suspect_operator(&mut self, error: Diagnostic, operator: Stx) -> Diagnostic {
        let Some(name) = self.syntax.ident(operator) else { return error };
        let found = self.resolve(name);
        if found.binding.is_some() || error.labels.len() >= MOST_SUSPECTED {
            return error;
        }
        let (name, span) = (self.syntax.name(name), self.syntax.span(operator));
        let advice = (self.diagnostics.len() < MOST_ADVISED)
            .then(|| self.advice(name, found.environment))
            .flatten();
        if let Some(advice) = advice.as_ref().filter(|_| self.is_syntax_elsewhere(name)) {
            return Diagnostic::error(span, format!("{name} is undefined"))
                .label(error.span, format!("so this fails as an expression: {}", error.message))
                .help(advice.clone());
        }
        let advice = advice.map(|advice| format!("; {advice}")).unwrap_or_default();
        error.label(span, format!("{name} is undefined{advice}"))
    }

    /// Whether another Scheme has syntax of this name, or a library beyond R7RS does.
    fn is_syntax_elsewhere(&self, name: &str) -> bool {
        let exporter = self.best_exporter(name).filter(|library| !is_released(library));
        let export = exporter.and_then(|library| self.image.export(library, name));
        advice_on_name(name).is_some() || export.is_some_and(Binding::is_syntax)
    }

    /// What the user may have meant by a name that was found undefined.
    pub fn advise(&self, name: &str) -> Option<String> {
        let symbol = self.syntax.find(name)?;
        let mut environments = self.scopes.environments.iter().rev();
        let (home, _) =
            environments.find(|(_, environment)| environment.undefined.contains_key(&symbol))?;
        self.advice(name, home)
    }

    /// The top level in which the variable stands for a name that is still unbound.
    pub(super) fn home_of_undefined(&self, id: GlobalId) -> Option<EnvironmentId> {
        let name = self.syntax.find(&self.globals.get(id).name)?;
        let mut environments = self.scopes.environments.iter();
        let (home, _) = environments.find(|(_, found)| found.undefined.get(&name) == Some(&id))?;
        let vantage = Vantage { environment: home, ..self.scopes.top() };
        self.look_up(name.into(), vantage).binding.is_none().then_some(home)
    }

    pub(super) fn advice(&self, name: &str, home: EnvironmentId) -> Option<String> {
        if let Some(advice) = name.chars().find_map(junco_syntax::decode::typographic_advice) {
            return Some(format!("the name holds a {advice}"));
        }
        if self.visible_names(home).any(|visible| visible == name) {
            return None;
        }
        let can_import = !self.scopes.environments[home].is_translated;
        if let Some(library) =
            self.best_exporter(name).filter(|_| can_import && !BUILTIN_TYPES.contains(&name))
        {
            return Some(format!("it is exported by {library}, so import that library"));
        }
        advice_on_name(name).filter(|_| can_import).or_else(|| {
            let is_type = |near: &&str| {
                let key = self.syntax.find(near).map(|symbol| (symbol.into(), Space::Value));
                let vantage = Vantage { environment: home, ..self.scopes.top() };
                let defined = key.and_then(|key| self.scopes.resolve(key, vantage).binding);
                BUILTIN_TYPES.contains(near) && defined.is_none()
                    || matches!(defined, Some(Binding::BuiltinType(_) | Binding::Type(_)))
            };
            closest(name, self.visible_names(home).filter(|near| !is_type(near)))
                .map(|near| format!("did you mean {near}?"))
        })
    }

    /// Of the libraries that export a name, the one that suits the program best.
    fn best_exporter(&self, name: &str) -> Option<&str> {
        let symbol = self.syntax.find(name)?;
        let seen = self.libraries.finished().filter(|(_, exports)| exports.contains_key(&symbol));
        let builtin = self.image.library_names();
        let builtin = builtin.filter(|library| self.image.export(library, name).is_some());
        let is_r6rs = self.libraries.finished().any(|(library, _)| library.starts_with("(rnrs"));
        let rank = |library: &str| match library {
            "(junco prelude)" => 6,
            _ if library.starts_with("(rnrs") => 5 * u8::from(!is_r6rs),
            "(scheme r5rs)" => 3,
            _ if library.starts_with("(scheme ") => 4 - 3 * u8::from(is_released(library)),
            _ => 2,
        };
        let exporters = seen.map(|(library, _)| library).chain(builtin);
        let exporters = exporters.filter(|library| !is_internal(library));
        exporters
            .min_by_key(|&library| (rank(library), library == "(rnrs)", library.len(), library))
    }

    /// The names that a top level defines or imports.
    pub fn visible_names(&self, environment: EnvironmentId) -> impl Iterator<Item = &str> {
        let environment = &self.scopes.environments[environment];
        let defined = environment.definitions.keys();
        let defined =
            defined.filter(|&&(name, space)| space == Space::Value && name == name.symbol.into());
        let names = defined.map(|(name, _)| name.symbol).chain(environment.imports.keys().copied());
        let prelude = environment.has_prelude.then(|| self.image.prelude_names());
        names.map(|symbol| &**self.syntax.name(symbol)).chain(prelude.into_iter().flatten())
    }
}
