//! Values on their way from one VM's heap to another's, with their sharing, cycles and code.

mod pack;
mod shared;
mod unpack;

pub use pack::StandIns;
pub(crate) use shared::SharedObjects;

use junco_gc::{Header, Value};
use junco_ir::program::{FuncId, LiteralId, PortableCode};
use junco_syntax::core::GlobalId;
use shared::Shared;
use std::ops::Range;

/// A value that is no pointer, or else the index of an object.
#[derive(Clone, Copy)]
struct Word(u64);

impl Word {
    fn of_object(index: usize) -> Word {
        Word((index as u64) << 1 | 1)
    }

    fn value(self, objects: &[Value]) -> Value {
        if Value(self.0).is_pointer() { objects[(self.0 >> 1) as usize] } else { Value(self.0) }
    }
}

enum Object {
    Pair(Word, Word),
    /// The ranges are of [`Message::words`] or [`Message::bytes`].
    Fields(Header, Range<usize>),
    Raw(Header, Range<usize>),
    /// With the number of its type.
    FlatRecord(u32, Box<[f64]>),
    Symbol(Box<str>),
    Closure(FuncId, Range<usize>),
    /// Its key and its datum, unless it has broken.
    Ephemeron(Option<[Word; 2]>),
    /// The receiver's own value of a built-in variable.
    Builtin(GlobalId),
    /// The receiver's own channel of a standard port.
    StandardChannel(usize),
    Shared(Shared),
}

pub struct Message {
    root: Word,
    objects: Vec<Object>,
    words: Vec<Word>,
    bytes: Vec<u8>,
    /// Roughly what it will take in a heap.
    size: usize,
    /// Most messages are plain data.
    extras: Option<Box<Extras>>,
}

#[derive(Default)]
struct Extras {
    code: PortableCode,
    literals: Vec<(LiteralId, Word)>,
    variables: Vec<Variable>,
    builtins: Vec<GlobalId>,
    /// The identity hashes that objects have been given, so that tables still find their keys.
    hashes: Vec<(usize, u32)>,
}

/// The snapshot of a top-level variable.
struct Variable {
    id: GlobalId,
    name: String,
    mutable: bool,
    value: Word,
}

impl Message {
    pub fn size(&self) -> usize {
        self.size
    }

    /// The built-in variables that the receiver must have initialised.
    pub fn builtins(&self) -> &[GlobalId] {
        self.extras.as_ref().map_or(&[], |extras| &extras.builtins)
    }
}
