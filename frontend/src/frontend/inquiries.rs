//! What the REPL asks about names and forms in the interaction environment.

use super::Frontend;
use crate::descriptions::{Description, descriptions};
use junco_expand::binding::Binding;
use junco_expand::is_internal;
use junco_syntax::core::Form;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::print::print_form;
use junco_syntax::source::Span;
use junco_syntax::{Cursor, Name};
use std::collections::BTreeSet;

/// What a name means.
pub struct Meaning {
    /// Whether the interaction environment binds it.
    pub is_bound: bool,
    pub is_variable: bool,
    /// The built-in libraries that export it: with this meaning, if it is bound.
    pub libraries: Vec<String>,
    pub description: Option<&'static Description>,
}

impl Frontend {
    pub fn meaning(&mut self, name: &str) -> Meaning {
        self.interaction_environment();
        let (binding, image) = (self.expander.top_level_binding(name), &self.expander.image);
        let exports = |library: &str| {
            image.export(library, name).is_some_and(|own| binding.is_none_or(|bound| bound == own))
        };
        let libraries =
            image.library_names().filter(|library| !is_internal(library) && exports(library));
        let libraries: Vec<String> = libraries.map(str::to_owned).collect();
        let known = if libraries.is_empty() { &[] } else { descriptions(name) };
        Meaning {
            is_bound: binding.is_some(),
            is_variable: binding.is_some_and(Binding::is_variable),
            description: known.iter().find(|own| exports(own.library)).or(known.first()),
            libraries,
        }
    }

    /// The names that the interaction environment binds, and those that it could import.
    pub fn known_names(&mut self) -> BTreeSet<String> {
        let environment = self.interaction_environment();
        let exported = self.builtin_exports().map(|(_, name)| name);
        exported.chain(self.visible_names(environment)).map(str::to_owned).collect()
    }

    /// Each built-in library that a program may import, with each of its names.
    pub fn builtin_exports(&self) -> impl Iterator<Item = (&str, &str)> {
        let image = &self.expander.image;
        image.library_names().filter(|library| !is_internal(library)).flat_map(|library| {
            image.exports(library).into_iter().flatten().map(move |(name, _)| (library, name))
        })
    }

    /// The core forms of a text. Its definitions leave no trace.
    pub fn expansion(&mut self, source: &mut Cursor) -> Result<Vec<String>, Vec<Diagnostic>> {
        let environment = self.interaction_environment();
        self.expander.begin_unit(environment, false);
        if let Some(forms) = self.expander.attempt(|expander| expander.read_part(source)) {
            self.expander.expand_unit(&forms);
        }
        let forms = self.expander.unit.forms.iter().map(|(form, _)| form);
        let written = forms.filter(|form| !form.exprs[form.root].span.is_none());
        let printed = written.map(|form| print_form(form, &self.expander)).collect();
        // A unit is undone by its having an error.
        let has_failed = self.expander.failed();
        self.expander.diagnostics.extend((!has_failed).then(|| Diagnostic::error(Span::NONE, "")));
        self.expander.end_unit();
        let errors = self.expander.diagnostics.extract_if(.., |found| found.is_error()).collect();
        if has_failed { Err(errors) } else { Ok(printed) }
    }

    /// The next part of a text. Unless it is a definition, it becomes the body of a procedure with
    /// these parameters, and the flag is true.
    pub fn part_with_parameters(
        &mut self,
        source: &mut Cursor,
        names: &[Name],
    ) -> Result<(Vec<Form>, bool), Vec<Diagnostic>> {
        let (environment, mut is_procedure) = (self.interaction_environment(), false);
        let forms = self.unit(environment, false, |expander| {
            let body = expander.read_part(source)?;
            let procedure = expander.procedure_around(&body, names);
            is_procedure = procedure.is_some();
            Ok(procedure.map_or(body, |procedure| vec![procedure]))
        })?;
        Ok((forms, is_procedure))
    }
}
