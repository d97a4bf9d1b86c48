//! The built-in libraries, expanded when junco is built and decoded piece by piece as they are used.
//!
//! An image starts with the position of three tables, each a count and that many 32-bit positions:
//! of the libraries, of the globals and of the macros. Every entry starts with a name. A library's
//! goes on with its exports, a global's with whether it is mutable, its powers and its definition, and a macro's
//! with its `syntax-rules` form, whose identifiers have already been looked up.

mod build;
mod decode;
mod encode;
mod powers;

pub use build::{Built, build};

use cranelift_entity::EntityRef;
use decode::Decoder;
use junco_expand::BuiltinLibraries;
use junco_expand::binding::{Binding, MacroId};
use junco_expand::scopes::Scopes;
use junco_syntax::core::{Form, Global, GlobalId};
use junco_syntax::syntax::{Stx, Syntax};
use std::borrow::Cow;

#[derive(Clone, Copy)]
enum Table {
    Libraries,
    Globals,
    Macros,
}

/// What [`build`] wrote, for the same table of primitives. The default has no libraries.
#[derive(Clone, Default)]
pub struct Image(Cow<'static, [u8]>);

impl Image {
    pub fn new(bytes: impl Into<Cow<'static, [u8]>>) -> Image {
        Image(bytes.into())
    }

    fn word(&self, position: usize) -> usize {
        let bytes = self.0.get(position..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn count(&self, table: Table) -> usize {
        self.word(self.word(4 * table as usize))
    }

    fn entry(&self, table: Table, index: usize) -> (&str, Decoder<'_>) {
        let position = self.word(self.word(4 * table as usize) + 4 * (index + 1));
        let mut decoder = Decoder(&self.0[position..]);
        (decoder.text(), decoder)
    }

    fn libraries(&self) -> impl Iterator<Item = (&str, Decoder<'_>)> {
        (0..self.count(Table::Libraries)).map(|index| self.entry(Table::Libraries, index))
    }
}

impl BuiltinLibraries for Image {
    fn library_names(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        Box::new(self.libraries().map(|(name, _)| name))
    }

    fn exports(&self, library: &str) -> Option<Box<dyn Iterator<Item = (&str, Binding)> + '_>> {
        let (_, mut decoder) = self.libraries().find(|&(name, _)| name == library)?;
        let indices = 0..decoder.number();
        Some(Box::new(indices.filter_map(move |_| Some((decoder.text(), decoder.binding()?)))))
    }

    fn global_count(&self) -> usize {
        self.count(Table::Globals)
    }

    fn global(&self, id: GlobalId) -> Global {
        let (name, mut decoder) = self.entry(Table::Globals, id.index());
        Global {
            name: name.into(),
            mutable: decoder.flag(),
            builtin: true,
            powers: decoder.powers(),
        }
    }

    fn definition(&self, id: GlobalId) -> Form {
        let (_, mut decoder) = self.entry(Table::Globals, id.index());
        let (_mutable, _powers) = (decoder.flag(), decoder.powers());
        decoder.form(id)
    }

    fn macro_count(&self) -> usize {
        self.count(Table::Macros)
    }

    fn macro_name(&self, id: MacroId) -> &str {
        self.entry(Table::Macros, id.index()).0
    }

    fn macro_source(&self, id: MacroId, syntax: &mut Syntax, scopes: &mut Scopes) -> Stx {
        self.entry(Table::Macros, id.index()).1.macro_source(syntax, scopes)
    }
}
