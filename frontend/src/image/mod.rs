//! The built-in libraries, expanded when junco is built and decoded piece by piece as they are used.
//!
//! An image starts with the position of each [`Table`], which is a count and that many 32-bit
//! positions of entries. An entry is a run of `postcard` values that starts with a name, so a reader
//! stops as soon as it has what it wants.

mod build;
mod powers;

pub use build::{Built, build};

use cranelift_entity::EntityRef;
use junco_expand::binding::{Binding, MacroId};
use junco_expand::scopes::Scopes;
use junco_expand::{BuiltinLibraries, PreludeName};
use junco_syntax::Name;
use junco_syntax::core::{Expr, ExprId, Form, Global, GlobalId};
use junco_syntax::literal::Literal;
use junco_syntax::powers::PowersByUse;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Stx, Syntax};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// With what follows the name in each entry.
#[derive(Clone, Copy)]
enum Table {
    /// Sorted by name. A list of exports, each a name and a [`Binding`].
    Libraries,
    /// Whether it is mutable, its powers, and its [`Definition`].
    Globals,
    /// Its [`MacroSource`], unless it is local.
    Macros,
    /// Sorted by name. A [`PreludeName`].
    Prelude,
}

#[derive(Serialize, Deserialize)]
struct Definition {
    root: ExprId,
    exprs: Vec<Expr>,
    vars: Vec<Name>,
}

/// A `syntax-rules` form whose identifiers have already been looked up.
#[derive(Serialize, Deserialize)]
struct MacroSource<'a> {
    #[serde(borrow)]
    idents: Vec<(&'a str, Option<Binding>)>,
    form: Literal,
    /// For each symbol of the form, which of `idents` it is.
    uses: Vec<u32>,
}

/// The rest of an entry.
struct Entry<'a>(&'a [u8]);

impl<'a> Entry<'a> {
    fn take<T: Deserialize<'a>>(&mut self) -> T {
        let value;
        (value, self.0) = postcard::take_from_bytes(self.0).expect("the image is as it was built");
        value
    }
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

    fn entry(&self, table: Table, index: usize) -> (&str, Entry<'_>) {
        let position = self.word(self.word(4 * table as usize) + 4 * (index + 1));
        let mut entry = Entry(&self.0[position..]);
        (entry.take(), entry)
    }

    fn names(&self, table: Table) -> Box<dyn Iterator<Item = &str> + '_> {
        Box::new((0..self.count(table)).map(move |index| self.entry(table, index).0))
    }

    /// Searches a sorted table.
    fn find(&self, table: Table, wanted: &str) -> Option<Entry<'_>> {
        let mut range = 0..self.count(table);
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match self.entry(table, middle) {
                (name, entry) if name == wanted => return Some(entry),
                (name, _) if name < wanted => range.start = middle + 1,
                _ => range.end = middle,
            }
        }
        None
    }
}

impl BuiltinLibraries for Image {
    fn library_names(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        self.names(Table::Libraries)
    }

    fn exports(&self, library: &str) -> Option<Box<dyn Iterator<Item = (&str, Binding)> + '_>> {
        let mut entry = self.find(Table::Libraries, library)?;
        Some(Box::new((0..entry.take::<usize>()).map(move |_| entry.take())))
    }

    fn prelude_names(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        self.names(Table::Prelude)
    }

    fn prelude_name(&self, name: &str) -> Option<PreludeName> {
        Some(self.find(Table::Prelude, name)?.take())
    }

    fn global_count(&self) -> usize {
        self.count(Table::Globals)
    }

    fn global(&self, id: GlobalId) -> Global {
        let (name, mut entry) = self.entry(Table::Globals, id.index());
        Global { name: name.into(), mutable: entry.take(), builtin: true, powers: entry.take() }
    }

    fn definition(&self, id: GlobalId) -> Form {
        let (_, mut entry) = self.entry(Table::Globals, id.index());
        let (_, _, Definition { root, exprs, vars }): (bool, PowersByUse, _) = entry.take();
        Form { defines: Some(id), root, exprs: exprs.into(), vars: vars.into() }
    }

    fn macro_count(&self) -> usize {
        self.count(Table::Macros)
    }

    fn macro_name(&self, id: MacroId) -> &str {
        self.entry(Table::Macros, id.index()).0
    }

    fn macro_source(&self, id: MacroId, syntax: &mut Syntax, scopes: &mut Scopes) -> Stx {
        let MacroSource { idents, form, uses } = self.entry(Table::Macros, id.index()).1.take();
        let fix = |(name, binding)| scopes.fix(syntax.intern(name), binding);
        let idents: Vec<_> = idents.into_iter().map(fix).collect();
        let mut uses = uses.into_iter().map(|index| idents[index as usize]);
        syntax.add_literal_with(&form, Span::NONE, |_, _| uses.next().expect("one for each symbol"))
    }
}
