//! Finding and defining libraries.

use super::binding::{Binding, Keyword};
use super::import::suggest;
use super::library_name::{LibraryName, srfi_behind};
use super::other_schemes::advice_on_library;
use super::prelude::is_released;
use super::scopes::{Names, Space};
use super::{Expanded, Expander};
use junco_syntax::annotation::BUILTIN_TYPES;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use junco_syntax::syntax::Stx;
use rustc_hash::FxHashMap;
use std::path::Path;
use std::rc::Rc;

const WHO: &str = "define-library";
const PRIMITIVES: &str = "(junco primitives)";

pub type Exports = Rc<Names>;

/// Whether a library is only for junco's own use. These can break memory safety.
pub fn is_internal(name: &str) -> bool {
    name == PRIMITIVES || name.starts_with("(junco internal")
}

/// Libraries go by their names as written, such as `(scheme base)`.
#[derive(Default)]
pub struct Libraries {
    /// `None` while the library is being defined.
    known: FxHashMap<String, Option<Exports>>,
    /// Those being read or defined, each of which imports the next or is the next.
    chain: Vec<String>,
    /// Those that have one.
    versions: FxHashMap<String, Vec<u64>>,
}

impl Libraries {
    pub fn forget(&mut self, name: &str) {
        self.known.remove(name);
    }

    /// Those that have been defined or imported, with their exports.
    pub fn finished(&self) -> impl Iterator<Item = (&str, &Exports)> {
        self.known.iter().filter_map(|(name, exports)| Some((name.as_str(), exports.as_ref()?)))
    }
}

/// What the declarations of a library add up to.
#[derive(Default)]
struct Contents {
    exports: Vec<Stx>,
    body: Vec<Stx>,
}

impl Expander {
    fn is_withheld(&self, name: &str) -> Option<&'static str> {
        if is_internal(name) && !self.progress.trusted {
            Some("is internal to junco")
        } else if name == "(junco unsafe)" && !self.options.allow_unsafe || self.is_unlisted(name) {
            Some("has been withheld")
        } else {
            None
        }
    }

    fn is_unlisted(&self, name: &str) -> bool {
        let allowed = self.options.allowed_libraries.as_ref().filter(|_| !self.progress.trusted);
        allowed.is_some_and(|names| !names.iter().any(|own| own == name))
            && self.image.exports(name).is_some()
    }

    pub(super) fn library_exists(&self, name: &LibraryName) -> bool {
        self.is_withheld(&name.text).is_none()
            && (self
                .image
                .exports(srfi_behind(&name.text).as_ref().unwrap_or(&name.text))
                .is_some()
                || self.is_supplied(name)
                || name.r7rs_spellings().iter().any(|other| self.library_exists(other))
                || self.find_library_file(name, &name.escaped_stem()).is_some())
    }

    /// Whether a library of just this name has been seen, or is in the program's file or its own.
    fn is_supplied(&self, name: &LibraryName) -> bool {
        self.libraries.known.contains_key(&name.text)
            || self.progress.libraries_ahead.contains_key(&name.text)
            || self.find_library_file(name, &name.stem()).is_some()
    }

    /// Whether a form has the shape of either standard's definition of a library.
    pub(super) fn defines_library(&self, form: Stx) -> bool {
        self.head_spelling(form) == Some(WHO) || self.is_r6rs_library(form)
    }

    /// `library` is no keyword, since an R7RS program may use that name for anything.
    pub(super) fn is_r6rs_library(&self, form: Stx) -> bool {
        self.head_spelling(form) == Some("library")
            && matches!(self.syntax.items(form).as_deref(), Some(&[_, name, exports, ..])
                if self.syntax.pair(name).is_some() && self.head_spelling(exports) == Some("export"))
    }

    pub(super) fn starts_r6rs_library(&self, form: Stx) -> bool {
        self.scopes.at_top_level()
            && self.is_r6rs_library(form)
            && self.syntax.pair(form).is_some_and(|(head, _)| self.binding(head).is_none())
    }

    /// Lets the libraries in a program's own file stand in any order.
    pub(super) fn note_libraries_ahead(&mut self, forms: &[Stx]) {
        for &form in forms {
            if self.defines_library(form)
                && let Some(&[_, name, ..]) = self.syntax.items(form).as_deref()
                && let Ok(name) = self.library_name(name)
            {
                self.progress.libraries_ahead.entry(name.text).or_insert(form);
            }
        }
    }

    /// The exports of a library, which is read and expanded if this is its first import.
    pub fn library(&mut self, stx: Stx) -> Expanded<Exports> {
        let mut name = self.library_name(stx)?;
        if let Some(other) =
            name.r7rs_spellings().into_iter().find(|other| self.library_exists(other))
            && !self.is_supplied(&name)
        {
            name = other;
        }
        let exports = self.library_named(&name, stx);
        if exports.is_err() || self.progress.abandoned {
            self.progress.failed_libraries.insert(name.text);
            return exports;
        }
        let version = self.libraries.versions.get(&name.text).cloned();
        let version = version.or((name.parts[0] == "rnrs").then(|| vec![6])).unwrap_or_default();
        if let Some(wanted) = name.version
            && !self.version_matches(wanted, &version)?
        {
            let version: Vec<_> = version.iter().map(u64::to_string).collect();
            let message = format!("the library {} has version ({})", name.text, version.join(" "));
            return Err(self.error(wanted, message + ", which is not what this import asks for"));
        }
        exports
    }

    fn library_named(&mut self, name: &LibraryName, stx: Stx) -> Expanded<Exports> {
        if self.progress.failed_libraries.contains(&name.text) {
            self.give_up();
            return Err(self.error(stx, format!("the library {} has errors", name.text)));
        }
        if let Some(reason) = self.is_withheld(&name.text) {
            return Err(self.error(stx, format!("the library {} {reason}", name.text)));
        }
        if !self.libraries.known.contains_key(&name.text) {
            self.load_library(name, stx)?;
        }
        self.libraries.known.get(&name.text).cloned().flatten().ok_or_else(|| {
            let cycle = self.libraries.chain.iter().skip_while(|&link| *link != name.text);
            let mut cycle: Vec<_> = cycle.map(String::as_str).collect();
            cycle.dedup();
            cycle.push(&name.text);
            self.error(stx, format!("circular import: {}", cycle.join(" imports ")))
        })
    }

    fn load_library(&mut self, name: &LibraryName, stx: Stx) -> Expanded<()> {
        // A program may bring its own copy of a library that an earlier junco did not have.
        let is_fixed = is_released(&name.text) || is_internal(&name.text) || self.progress.trusted;
        if (is_fixed || !self.is_supplied(name))
            && let Some(exports) = self.builtin_exports(&name.text)
        {
            self.libraries.known.insert(name.text.clone(), Some(Rc::new(exports)));
            return Ok(());
        }
        if let Some(&form) = self.progress.libraries_ahead.get(&name.text) {
            self.nested(self.syntax.span(stx), |this| this.define_library(form))?;
            self.progress.libraries_taken_early.insert(form);
            return Ok(());
        }
        let path = self.find_library_file(name, &name.stem());
        let Some(path) = path.or_else(|| self.find_library_file(name, &name.escaped_stem())) else {
            let error = self.error(stx, format!("cannot find the library {}", name.text));
            let error = error.note(self.describe_search(name));
            if let Some(advice) = advice_on_library(&name.parts[0]) {
                return Err(error.help(advice));
            }
            let public = self.image.library_names().filter(|name| !is_internal(name));
            return Err(suggest(error, &name.text, public));
        };
        // Another library in the file may import this one, which must not read the file again.
        self.libraries.known.insert(name.text.clone(), None);
        self.libraries.chain.push(name.text.clone());
        let outcome = self.define_libraries_in(&path, self.syntax.span(stx));
        self.libraries.chain.pop();
        if self.libraries.known.get(&name.text).is_some_and(Option::is_some) {
            return outcome;
        }
        self.libraries.forget(&name.text);
        outcome?;
        Err(self.error(stx, format!("{} does not define {}", path.display(), name.text)))
    }

    fn define_libraries_in(&mut self, path: &Path, span: Span) -> Expanded<()> {
        for form in self.read_path(path, span, false)? {
            if !self.defines_library(form) {
                let message =
                    "a library's file may hold only define-library forms or library forms";
                return Err(self.error(form, message));
            }
            self.nested(span, |this| this.define_library(form))?;
        }
        Ok(())
    }

    fn builtin_exports(&mut self, name: &str) -> Option<Names> {
        let intern = |(name, binding)| (self.syntax.intern(name), binding);
        if name != PRIMITIVES {
            let srfi = srfi_behind(name);
            return Some(
                self.image.exports(srfi.as_deref().unwrap_or(name))?.map(intern).collect(),
            );
        }
        let keywords =
            Keyword::ALL.iter().map(|&keyword| (keyword.name(), Binding::Keyword(keyword)));
        let types =
            BUILTIN_TYPES.iter().zip(0..).map(|(&name, index)| (name, Binding::BuiltinType(index)));
        let primitives = self.primitives.iter().zip(0..);
        let primitives =
            primitives.map(|(primitive, index)| (primitive.name, Binding::Primitive(index)));
        Some(keywords.chain(types).chain(primitives).map(intern).collect())
    }

    pub(super) fn define_library(&mut self, stx: Stx) -> Expanded<()> {
        if self.progress.libraries_taken_early.remove(&stx) {
            return Ok(());
        }
        let [name, ref declarations @ ..] = self.operands(stx, Keyword::DefineLibrary)?[..] else {
            return Err(self.misuse(stx, Keyword::DefineLibrary));
        };
        let name = self.library_name(name)?;
        self.note_library_root(&name, self.syntax.span(stx));
        let (version, name) = (self.version(&name)?, name.text);
        self.libraries.versions.insert(name.clone(), version);
        self.progress.libraries_ahead.remove(&name);
        self.libraries.known.insert(name.clone(), None);
        self.libraries.chain.push(name.clone());
        self.progress.new_libraries.push(name.clone());
        let (environment, importer) = (self.new_environment(false), self.scopes.current);
        self.scopes.current = environment;
        self.scopes.environment().is_r6rs = self.is_r6rs_library(stx);
        let exports = self.library_body(declarations);
        self.scopes.current = importer;
        self.libraries.chain.pop();
        self.libraries.forget(&name);
        let exports = exports.map_err(|error| self.abandon(error))?;
        self.libraries.known.insert(name, Some(Rc::new(exports)));
        Ok(())
    }

    fn library_body(&mut self, declarations: &[Stx]) -> Expanded<Names> {
        let mut contents = Contents::default();
        let mut header = declarations.len();
        if self.scopes.environment().is_r6rs {
            let imports = declarations.get(1).and_then(|&form| self.head_spelling(form));
            header = 1 + usize::from(imports == Some("import"));
        }
        self.declarations(&declarations[..header], &mut contents)?;
        contents.body.extend(&declarations[header..]);
        let reported = self.diagnostics.len();
        self.top_level(&contents.body, false);
        let mut exports = Names::default();
        for &export in &contents.exports {
            self.attempt(|this| this.export(export, &mut exports));
        }
        if self.diagnostics[reported..].iter().any(Diagnostic::is_error) {
            self.give_up();
        }
        Ok(exports)
    }

    fn declarations(&mut self, declarations: &[Stx], contents: &mut Contents) -> Expanded<()> {
        for &stx in declarations {
            let items = self.syntax.items(stx).unwrap_or_default();
            let operands = items.get(1..).unwrap_or_default();
            let mut more = Vec::new();
            match self.head_spelling(stx).filter(|_| !items.is_empty()) {
                Some("export") => contents.exports.extend(operands),
                // A failure has been reported, and the next import may have one of its own.
                Some("import") => _ = self.import(stx),
                Some("begin") => contents.body.extend(operands),
                Some("include") => contents.body.extend(self.include(operands, false)?),
                Some("include-ci") => contents.body.extend(self.include(operands, true)?),
                Some("include-library-declarations") => more = self.include(operands, false)?,
                Some("cond-expand") => more = self.cond_expand(operands)?,
                _ => {
                    let kinds = "export, import, begin, include, include-ci, \
                                 include-library-declarations or cond-expand";
                    return Err(self
                        .expected(WHO, kinds, stx)
                        .help("definitions go inside (begin ...)"));
                }
            }
            self.nested(self.syntax.span(stx), |this| this.declarations(&more, contents))?;
        }
        Ok(())
    }

    fn export(&mut self, stx: Stx, exports: &mut Names) -> Expanded<()> {
        let items = self.syntax.items(stx).filter(|_| self.head_spelling(stx) == Some("rename"));
        match items.as_deref() {
            Some(&[_, inner, outer]) if self.syntax.ident(inner).is_some() => {
                self.export_as(stx, inner, outer, exports)
            }
            Some([_, renamings @ ..]) => {
                renamings.iter().try_for_each(|&pair| match self.syntax.items(pair).as_deref() {
                    Some(&[inner, outer]) => self.export_as(pair, inner, outer, exports),
                    _ => Err(self.expected("export", "(inner-name outer-name)", pair)),
                })
            }
            _ => self.export_as(stx, stx, stx, exports),
        }
    }

    fn export_as(&mut self, stx: Stx, inner: Stx, outer: Stx, exports: &mut Names) -> Expanded<()> {
        self.index_renaming(inner, outer, self.binding(inner));
        let (inner, outer) = (self.name_in("export", inner)?, self.name_in("export", outer)?);
        let Some(binding) = self.scopes.resolve((inner, Space::Value), self.scopes.here()).binding
        else {
            let name = self.syntax.name(inner);
            let error = self.error(stx, format!("export: {name} is neither defined nor imported"));
            return Err(suggest(error, name, self.visible_names(self.scopes.current).take(5000)));
        };
        if exports.insert(outer.symbol, binding).is_some_and(|other| other != binding) {
            let name = self.syntax.name(outer);
            return Err(self.error(stx, format!("export: two things are exported as {name}")));
        }
        Ok(())
    }
}
