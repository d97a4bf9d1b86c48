//! Values on their way from one VM's heap to another's, with their sharing, cycles and code.

mod pack;
mod unpack;

pub use pack::StandIns;

use crate::Runtime;
use junco_gc::{Header, Value};
use junco_ir::program::{FuncId, LiteralId, PortableCode};
use junco_syntax::core::GlobalId;
use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

/// Marks the opaque object that holds a [`Shared`].
const SHARED: u32 = u32::from_be_bytes(*b"\0shr");

/// What VMs hold in common and never copy, such as a channel.
#[derive(Clone)]
struct Shared(Arc<dyn Any + Send + Sync>);

impl Runtime {
    pub fn share<T: Any + Send + Sync>(&mut self, thing: Arc<T>) -> Value {
        self.foreign(SHARED, &[], Box::new(Shared(thing)))
    }

    /// `None` unless [`Runtime::share`] made the object, or one that it is a copy of, with a `T`.
    pub fn shared<T: Any + Send + Sync>(&mut self, object: Value) -> Option<Arc<T>> {
        self.foreign_data::<Shared>(object)?.0.clone().downcast().ok()
    }
}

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
