//! Code that the frontend writes on behalf of the Rust API and the REPL.

use super::Expander;
use super::binding::{Binding, Keyword};
use junco_syntax::Name;
use junco_syntax::core::GlobalId;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Stx};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
}

impl Expander {
    /// The variable that an accessor for `name` would use, unless it must first define one.
    pub fn accessed_global(&self, name: &str, access: Access) -> Option<GlobalId> {
        let found = self.look_up(self.syntax.find(name)?.into(), self.scopes.here());
        let (Some(Binding::Global(id)), false) = (found.binding, found.provisional) else {
            return None;
        };
        (access == Access::Read || !found.imported && self.globals.get(id).mutable).then_some(id)
    }

    /// `(lambda () name)`, or `(lambda (value) (set! name value))` after any definition that it needs.
    pub fn accessor(&mut self, name: &str, access: Access) -> Vec<Stx> {
        let must_define = self.accessed_global(name, access).is_none();
        let value = self.fixed("value", None);
        let [define, lambda, set] =
            [Keyword::Define, Keyword::Lambda, Keyword::Set].map(|keyword| self.keyword(keyword));
        let name = self.syntax.symbol(name, Span::NONE);
        let mut list = |items: &[Stx]| self.syntax.proper_list(items, Span::NONE);
        if access == Access::Read {
            let formals = list(&[]);
            return vec![list(&[lambda, formals, name])];
        }
        let (formals, body) = (list(&[value]), list(&[set, name, value]));
        let definition = must_define.then(|| list(&[define, name]));
        definition.into_iter().chain([list(&[lambda, formals, body])]).collect()
    }

    /// A procedure around the forms with an annotated parameter, which makes the checker give them
    /// their precise types.
    pub fn annotated_procedure(&mut self, body: &[Stx]) -> Stx {
        let parameter =
            [self.fixed("unused", None), self.keyword(Keyword::Colon), self.fixed("Dyn", None)];
        let parameter = self.syntax.proper_list(&parameter, Span::NONE);
        let head =
            [self.keyword(Keyword::Lambda), self.syntax.proper_list(&[parameter], Span::NONE)];
        self.syntax.proper_list(&[&head, body].concat(), Span::NONE)
    }

    /// `(lambda (name …) form)`, unless the form must stand at top level.
    pub fn procedure_around(&mut self, forms: &[Stx], names: &[Name]) -> Option<Stx> {
        let &[form] = forms else { return None };
        let head =
            self.syntax.pair(form).and_then(|(head, _)| self.spelling(head)).unwrap_or_default();
        if head.starts_with("define") || matches!(head, "import" | "library" | "typed" | ":") {
            return None;
        }
        let names: Vec<Stx> =
            names.iter().map(|name| self.syntax.symbol(name, Span::NONE)).collect();
        let head = [self.keyword(Keyword::Lambda), self.syntax.proper_list(&names, Span::NONE)];
        Some(self.syntax.proper_list(&[head[0], head[1], form], self.syntax.span(form)))
    }

    /// What a name is bound to at the current top level.
    pub fn top_level_binding(&mut self, name: &str) -> Option<Binding> {
        let ident = self.syntax.intern(name).into();
        self.resolve(ident).binding
    }

    /// An identifier whose meaning no definition can change.
    pub(super) fn fixed(&mut self, name: &str, binding: Option<Binding>) -> Stx {
        let ident = self.scopes.fix(self.syntax.intern(name), binding);
        self.syntax.add(Datum::Ident(ident), Span::NONE)
    }

    pub(super) fn keyword(&mut self, keyword: Keyword) -> Stx {
        self.fixed(keyword.name(), Some(Binding::Keyword(keyword)))
    }
}
