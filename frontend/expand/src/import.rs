//! Import sets, and the environments that are made from them.

use super::binding::{Binding, Keyword};
use super::index::Role;
use super::library::Exports;
use super::scopes::{Environment, EnvironmentId, Names, Scopes, Space};
use super::{Expanded, Expander};
use junco_syntax::diagnostic::{Diagnostic, closest};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx, Symbol};
use std::rc::Rc;

const MODIFIERS: [&str; 6] = ["only", "except", "prefix", "rename", "for", "library"];

impl Expander {
    /// A later import of a name hides an earlier one, as a definition does.
    pub(super) fn import(&mut self, stx: Stx) -> Expanded<()> {
        let sets = self.operands(stx, Keyword::Import).map_err(|error| self.abandon(error))?;
        // Without what it imports, the rest of a program makes no sense. Its other imports do.
        let (mut outcome, mut abandoned) = (Ok(()), std::mem::take(&mut self.progress.abandoned));
        for set in sets {
            outcome = outcome.and(self.import_names(set).map_err(|error| self.abandon(error)));
            abandoned |= std::mem::take(&mut self.progress.abandoned);
        }
        self.progress.abandoned = abandoned;
        outcome
    }

    fn import_names(&mut self, set: Stx) -> Expanded<()> {
        let names = self.import_set(set)?;
        let names = self.without_yielding_types(names);
        if self.scopes.environment().is_r6rs {
            self.check_conflicts(&names, set)?;
        }
        let environment = self.scopes.environment();
        Rc::make_mut(&mut environment.imports).extend(names.iter());
        if environment.open {
            for &name in names.keys() {
                self.redefine((name.into(), Space::Value), None);
            }
        }
        Ok(())
    }

    /// R6RS forbids importing one name with two meanings. Which names two built-in libraries share
    /// differs between systems, so a portable program cannot avoid every clash between those.
    fn check_conflicts(&self, names: &Names, set: Stx) -> Expanded<()> {
        let imports = &self.scopes.environments[self.scopes.current].imports;
        let is_builtin = |binding| match binding {
            Binding::Global(id) => self.globals.get(id).builtin,
            Binding::Macro(id) => self.image.has_macro(id),
            _ => !matches!(binding, Binding::Type(_)),
        };
        let clashes = names.iter().filter(|&(name, &new)| {
            imports
                .get(name)
                .is_some_and(|&old| old != new && !(is_builtin(old) && is_builtin(new)))
        });
        match clashes.map(|(&name, _)| self.syntax.name(name)).min() {
            Some(name) => Err(self
                .error(set, format!("import: {name} is already imported with another meaning"))
                .help("leave one out with except, or give it another name with rename")),
            None => Ok(()),
        }
    }

    /// R6RS forbids a library to define a name that it imports.
    pub(super) fn check_not_imported(&self, name: Ident, span: Span) -> Expanded<()> {
        let environment = &self.scopes.environments[self.scopes.current];
        if environment.is_r6rs
            && self.scopes.at_top_level()
            && name == name.symbol.into()
            && environment.imports.contains_key(&name.symbol)
        {
            let message = format!("cannot define {}, which is imported", self.syntax.name(name));
            return Err(Diagnostic::error(span, message)
                .help("an R6RS library must leave it out of the import, with except"));
        }
        Ok(())
    }

    fn import_set(&mut self, stx: Stx) -> Expanded<Exports> {
        let items = self.syntax.items(stx).unwrap_or_default();
        let (modifier, inner, operands) = match items[..] {
            [head, inner, ref operands @ ..]
                if self.syntax.pair(inner).is_some()
                    && (!operands.is_empty()
                        || self.spelling(head).is_some_and(|head| MODIFIERS.contains(&head))) =>
            {
                (self.spelling(head).unwrap_or_default().to_owned(), inner, operands)
            }
            _ => return self.library(stx),
        };
        if modifier == "library" && operands.is_empty() {
            return self.library(inner);
        }
        let span = self.syntax.span(stx);
        let inner = self.nested(span, |this| this.import_set(inner))?;
        // Phases are implicit, so R6RS's levels change nothing.
        if modifier == "for" {
            return Ok(inner);
        }
        self.spend(inner.len(), span)?;
        Ok(Rc::new(match (&modifier[..], operands) {
            ("only", _) => {
                operands.iter().map(|&name| self.member(&inner, name)).collect::<Expanded<_>>()?
            }
            ("except", _) => {
                let mut names = Names::clone(&inner);
                for &name in operands {
                    names.remove(&self.member(&inner, name)?.0);
                }
                names
            }
            ("prefix", &[prefix]) => {
                let prefix = self.syntax.name(self.name_in("prefix", prefix)?).clone();
                let mut names = Names::default();
                for (&name, &binding) in inner.iter() {
                    let name = format!("{prefix}{}", self.syntax.name(name));
                    self.spend(name.len(), span)?;
                    names.insert(self.syntax.intern(&name), binding);
                }
                names
            }
            ("rename", _) => self.renamed(&inner, operands)?,
            _ => {
                let sets = "a library's name, or an only, except, prefix or rename form";
                return Err(self.expected("import", sets, stx));
            }
        }))
    }

    fn renamed(&mut self, inner: &Names, renamings: &[Stx]) -> Expanded<Names> {
        let (mut names, mut renamed) = (inner.clone(), Vec::new());
        for &renaming in renamings {
            let Some(&[old, new]) = self.syntax.items(renaming).as_deref() else {
                return Err(self.expected("rename", "(old-name new-name)", renaming));
            };
            let (symbol, binding) = self.member(inner, old)?;
            self.index_renaming(old, new, Some(binding));
            names.remove(&symbol);
            renamed.push((self.name_in("rename", new)?.symbol, binding));
        }
        names.extend(renamed);
        Ok(names)
    }

    fn member(&mut self, names: &Names, stx: Stx) -> Expanded<(Symbol, Binding)> {
        let symbol = self.name_in("import", stx)?.symbol;
        self.index_as(Role::Use, stx, names.get(&symbol).copied());
        names.get(&symbol).map(|&binding| (symbol, binding)).ok_or_else(|| {
            let name = self.syntax.name(symbol);
            let error = self.error(stx, format!("import: {name} is not among the imported names"));
            suggest(error, name, names.keys().map(|&other| &**self.syntax.name(other)))
        })
    }

    /// Whether a program says for itself what it imports.
    pub fn starts_with_import(&self, forms: &[Stx]) -> bool {
        let first = forms.iter().find(|&&form| !self.defines_library(form));
        first.is_some_and(|&form| self.head_spelling(form) == Some("import"))
    }

    pub fn new_environment(&mut self, open: bool) -> EnvironmentId {
        let Scopes { environments, vacant, .. } = &mut self.scopes;
        let id = vacant.pop().unwrap_or_else(|| environments.push(Environment::default()));
        environments[id].open = open;
        id
    }
}

/// Adds the candidate that `name` may be a misspelling of.
pub(super) fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    match closest(name, candidates) {
        Some(near) => error.help(format!("did you mean {near}?")),
        None => error,
    }
}
