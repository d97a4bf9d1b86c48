//! Finding and defining libraries.

use super::binding::{Binding, Keyword};
use super::import::suggest;
use super::scopes::{Names, Space};
use super::{Expanded, Expander};
use junco_syntax::annotation::BUILTIN_TYPES;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Node, Number, Real};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Stx};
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
}

impl Libraries {
    pub fn forget(&mut self, name: &str) {
        self.known.remove(name);
    }
}

pub struct LibraryName {
    pub text: String,
    pub parts: Vec<String>,
}

/// What the declarations of a library add up to.
#[derive(Default)]
struct Contents {
    exports: Vec<Stx>,
    body: Vec<Stx>,
}

impl Expander {
    pub(super) fn library_name(&self, stx: Stx) -> Expanded<LibraryName> {
        let part = |part: Stx| match self.syntax[part] {
            Datum::Ident(ident) => Some(self.syntax.name(ident).to_string()),
            Datum::Constant(index) => match self.syntax.constant(index) {
                Node::Number(Number::Real(Real::Integer(number))) => Some(number.to_string()),
                _ => None,
            },
            _ => None,
        };
        let items = self.syntax.items(stx).filter(|items| !items.is_empty());
        let parts = items.and_then(|items| items.into_iter().map(part).collect::<Option<Vec<_>>>());
        let parts = parts.ok_or_else(|| {
            let found = self.syntax.show(stx);
            self.error(
                stx,
                format!("expected a library's name, such as (scheme base), but found {found}"),
            )
        })?;
        Ok(LibraryName { text: format!("({})", parts.join(" ")), parts })
    }

    fn is_withheld(&self, name: &str) -> Option<&'static str> {
        if is_internal(name) && !self.progress.trusted {
            Some("is internal to junco")
        } else if name == "(junco unsafe)" && !self.options.allow_unsafe {
            Some("has been withheld")
        } else {
            None
        }
    }

    pub(super) fn library_exists(&self, name: &LibraryName) -> bool {
        self.is_withheld(&name.text).is_none()
            && (self.libraries.known.contains_key(&name.text)
                || self.progress.libraries_ahead.contains_key(&name.text)
                || self.image.exports(&name.text).is_some()
                || self.find_library_file(name).is_some())
    }

    /// Lets the libraries in a program's own file stand in any order.
    pub(super) fn note_libraries_ahead(&mut self, forms: &[Stx]) {
        for &form in forms {
            if self.head_spelling(form) == Some(WHO)
                && let Some(&[_, name, ..]) = self.syntax.items(form).as_deref()
                && let Ok(name) = self.library_name(name)
            {
                self.progress.libraries_ahead.entry(name.text).or_insert(form);
            }
        }
    }

    /// The exports of a library, which is read and expanded if this is its first import.
    pub fn library(&mut self, stx: Stx) -> Expanded<Exports> {
        let name = self.library_name(stx)?;
        if let Some(reason) = self.is_withheld(&name.text) {
            return Err(self.error(stx, format!("the library {} {reason}", name.text)));
        }
        if !self.libraries.known.contains_key(&name.text) {
            self.load_library(&name, stx)?;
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
        if let Some(exports) = self.builtin_exports(&name.text) {
            self.libraries.known.insert(name.text.clone(), Some(Rc::new(exports)));
            return Ok(());
        }
        if let Some(&form) = self.progress.libraries_ahead.get(&name.text) {
            self.nested(self.syntax.span(stx), |this| this.define_library(form))?;
            self.progress.libraries_taken_early.insert(form);
            return Ok(());
        }
        let Some(path) = self.find_library_file(name) else {
            let error = self.error(stx, format!("cannot find the library {}", name.text));
            let error = error.note(self.describe_search(name));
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
            if self.head_spelling(form) != Some(WHO) {
                return Err(self.error(form, "a library's file may hold only define-library forms"));
            }
            self.nested(span, |this| this.define_library(form))?;
        }
        Ok(())
    }

    fn builtin_exports(&mut self, name: &str) -> Option<Names> {
        let intern = |(name, binding)| (self.syntax.intern(name), binding);
        if name != PRIMITIVES {
            return Some(self.image.exports(name)?.map(intern).collect());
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
        let name = name.text;
        self.progress.libraries_ahead.remove(&name);
        self.libraries.known.insert(name.clone(), None);
        self.libraries.chain.push(name.clone());
        self.progress.new_libraries.push(name.clone());
        let (environment, importer) = (self.new_environment(false), self.scopes.current);
        self.scopes.current = environment;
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
        self.declarations(declarations, &mut contents)?;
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
                Some("import") => self.import(stx)?,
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
        let (inner, outer) = match self.syntax.items(stx).as_deref() {
            Some(&[rename, inner, outer]) if self.spelling(rename) == Some("rename") => {
                (inner, outer)
            }
            _ => (stx, stx),
        };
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
