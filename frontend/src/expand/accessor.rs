//! Procedures through which Rust reads and sets a top-level variable.

use super::Expander;
use super::binding::{Binding, Keyword};
use super::scopes::Space;
use crate::core::GlobalId;
use crate::source::Span;
use crate::syntax::{Datum, Stx};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Read,
    Write,
}

impl Expander {
    /// The variable that an accessor for `name` would use, unless it must first define one.
    pub fn accessed_global(&self, name: &str, access: Access) -> Option<GlobalId> {
        let key = (self.syntax.find(name)?.into(), Space::Value);
        let found = self.scopes.resolve(key, self.scopes.here());
        let Some(Binding::Global(id)) = found.binding else { return None };
        (access == Access::Read || !found.imported && self.globals.get(id).mutable).then_some(id)
    }

    /// `(lambda () name)`, or `(lambda (value) (set! name value))` after any definition that it needs.
    pub fn accessor(&mut self, name: &str, access: Access) -> Vec<Stx> {
        let must_define = self.accessed_global(name, access).is_none();
        let mut fixed = |name, binding| {
            let ident = self.scopes.fix(self.syntax.intern(name), binding);
            self.syntax.add(Datum::Ident(ident), Span::NONE)
        };
        let value = fixed("value", None);
        let [define, lambda, set] = [Keyword::Define, Keyword::Lambda, Keyword::Set]
            .map(|keyword| fixed(keyword.name(), Some(Binding::Keyword(keyword))));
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
}
