//! Import sets, and the environments that are made from them.

use super::binding::{Binding, Keyword};
use super::library::{Exports, is_internal};
use super::scopes::{Environment, EnvironmentId, Names, Space};
use super::{Expanded, Expander};
use junco_syntax::diagnostic::{Diagnostic, closest};
use junco_syntax::syntax::{Stx, Symbol};
use std::rc::Rc;

/// Whether a program with no `import` sees this library.
fn in_prelude(library: &str) -> bool {
    (library.starts_with("(scheme ") || library.starts_with("(junco "))
        && library != "(junco unsafe)"
        && !is_internal(library)
}

impl Expander {
    /// A later import of a name hides an earlier one, as a definition does.
    pub(super) fn import(&mut self, stx: Stx) -> Expanded<()> {
        let sets = self.operands(stx, Keyword::Import)?;
        // Without what it imports, the rest of a program makes no sense.
        self.import_sets(&sets).map_err(|error| self.abandon(error))
    }

    fn import_sets(&mut self, sets: &[Stx]) -> Expanded<()> {
        for &set in sets {
            let names = self.import_set(set)?;
            let environment = self.scopes.environment();
            Rc::make_mut(&mut environment.imports).extend(names.iter());
            if environment.open {
                for &name in names.keys() {
                    self.redefine((name.into(), Space::Value), None);
                }
            }
        }
        Ok(())
    }

    fn import_set(&mut self, stx: Stx) -> Expanded<Exports> {
        let items = self.syntax.items(stx).unwrap_or_default();
        let (modifier, inner, operands) = match items[..] {
            [head, inner, ref operands @ ..] if self.syntax.pair(inner).is_some() => {
                (self.spelling(head).unwrap_or_default().to_owned(), inner, operands)
            }
            _ => return self.library(stx),
        };
        let span = self.syntax.span(stx);
        let inner = self.nested(span, |this| this.import_set(inner))?;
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

    fn renamed(&self, inner: &Names, renamings: &[Stx]) -> Expanded<Names> {
        let (mut names, mut renamed) = (inner.clone(), Vec::new());
        for &renaming in renamings {
            let Some(&[old, new]) = self.syntax.items(renaming).as_deref() else {
                return Err(self.expected("rename", "(old-name new-name)", renaming));
            };
            let (old, binding) = self.member(inner, old)?;
            names.remove(&old);
            renamed.push((self.name_in("rename", new)?.symbol, binding));
        }
        names.extend(renamed);
        Ok(names)
    }

    fn member(&self, names: &Names, stx: Stx) -> Expanded<(Symbol, Binding)> {
        let symbol = self.name_in("import", stx)?.symbol;
        names.get(&symbol).map(|&binding| (symbol, binding)).ok_or_else(|| {
            let name = self.syntax.name(symbol);
            let error = self.error(stx, format!("import: {name} is not among the imported names"));
            suggest(error, name, names.keys().map(|&other| &**self.syntax.name(other)))
        })
    }

    /// Lets the current top level see the built-in libraries, behind whatever it has imported.
    pub fn add_prelude(&mut self) {
        if std::mem::replace(&mut self.scopes.environment().has_prelude, true) {
            return;
        }
        let imports = Rc::make_mut(&mut self.scopes.environments[self.scopes.current].imports);
        for library in self.image.library_names().filter(|library| in_prelude(library)) {
            for (name, binding) in self.image.exports(library).into_iter().flatten() {
                imports.entry(self.syntax.intern(name)).or_insert(binding);
            }
        }
    }

    /// Whether a program says for itself what it imports.
    pub fn starts_with_import(&self, forms: &[Stx]) -> bool {
        let mut heads = forms.iter().map(|&form| self.head_spelling(form));
        heads.find(|&head| head != Some("define-library")) == Some(Some("import"))
    }

    pub fn new_environment(&mut self, open: bool) -> EnvironmentId {
        self.scopes.environments.push(Environment { open, ..Environment::default() })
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
