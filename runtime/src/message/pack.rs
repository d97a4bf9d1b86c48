//! Copies a value out of the heap.

use super::{Extras, Message, Object, Variable, Word};
use crate::ports::standard::{Attachment, attachment};
use crate::text::symbol_name;
use crate::{Failure, Runtime, fields, function_of};
use junco_gc::{Kind, Layout, Value};
use junco_ir::program::Reference;
use junco_syntax::core::GlobalId;
use rustc_hash::{FxHashMap, FxHashSet};

/// The built-in variables whose values take the place of what cannot be copied, where only a variable
/// holds that. Using one is an error.
#[derive(Clone, Copy)]
pub struct StandIns {
    pub continuation: GlobalId,
    pub port: GlobalId,
    pub other: GlobalId,
}

struct Packer<'a> {
    rt: &'a mut Runtime,
    who: &'a str,
    stand_ins: StandIns,
    message: Message,
    indices: FxHashMap<Value, usize>,
    /// The objects that have an index and no content yet. Closures wait until all the data is done,
    /// since whatever is found from then on is only in a variable.
    data: Vec<(usize, Value)>,
    closures: Vec<(usize, Value)>,
    is_in_variable: bool,
    referred: FxHashSet<Reference>,
    references: Vec<Reference>,
    /// Empty until a record or a closure is met, through which alone a library's own object is found.
    builtin_objects: FxHashMap<Value, GlobalId>,
}

impl Runtime {
    /// With `is_lenient`, anything that cannot be copied gets its stand-in, and is no error yet.
    pub fn pack(
        &mut self,
        who: &str,
        root: Value,
        stand_ins: StandIns,
        is_lenient: bool,
    ) -> Result<Message, Failure> {
        let message = Message {
            root: Word(root.0),
            objects: Vec::new(),
            words: Vec::new(),
            bytes: Vec::new(),
            size: 0,
            extras: None,
        };
        if !root.is_pointer() {
            return Ok(message);
        }
        let mut packer = Packer {
            rt: self,
            who,
            stand_ins,
            message,
            indices: FxHashMap::default(),
            data: Vec::new(),
            closures: Vec::new(),
            is_in_variable: is_lenient,
            referred: FxHashSet::default(),
            references: Vec::new(),
            builtin_objects: FxHashMap::default(),
        };
        packer.message.root = packer.word(root)?;
        packer.finish()?;
        Ok(packer.message)
    }
}

impl Packer<'_> {
    fn finish(&mut self) -> Result<(), Failure> {
        loop {
            while let Some((index, object)) = self.data.pop() {
                self.message.objects[index] = self.content(object)?;
            }
            self.is_in_variable = true;
            if let Some((index, closure)) = self.closures.pop() {
                self.message.objects[index] = self.content(closure)?;
            } else if let Some(reference) = self.references.pop() {
                self.follow(reference)?;
            } else {
                return Ok(());
            }
        }
    }

    fn extras(&mut self) -> &mut Extras {
        self.message.extras.get_or_insert_default()
    }

    fn word(&mut self, value: Value) -> Result<Word, Failure> {
        if !value.is_pointer() {
            return Ok(Word(value.0));
        }
        let index = self.message.objects.len();
        if let Some(&known) = self.indices.get(&value) {
            return Ok(Word::of_object(known));
        }
        self.indices.insert(value, index);
        if index.is_power_of_two() && index > 1 << 16 {
            self.rt.heap.check_scratch(4 * index * size_of::<Object>())?;
        }
        if let Some(id) = self.builtin_for(value)? {
            self.refer(Reference::Global(id));
            self.message.objects.push(Object::Builtin(id));
            return Ok(Word::of_object(index));
        }
        if let Some(hash) = self.rt.heap.known_identity_hash(value) {
            self.extras().hashes.push((index, hash));
        }
        self.message.size += value.header().map_or(16, |header| header.size_in_bytes());
        self.message.objects.push(Object::Ephemeron(None));
        match function_of(value) {
            Some(_) => self.closures.push((index, value)),
            None => self.data.push((index, value)),
        }
        Ok(Word::of_object(index))
    }

    /// The built-in variable that holds the object, or that stands in for it.
    fn builtin_for(&mut self, object: Value) -> Result<Option<GlobalId>, Failure> {
        let kind = object.kind();
        if self.builtin_objects.is_empty() && matches!(kind, Some(Kind::Record | Kind::Closure)) {
            let ids = self.rt.program.builtin_objects().iter();
            self.builtin_objects.extend(ids.map(|&id| (self.rt.global(id), id)));
        }
        if let Some(&id) = self.builtin_objects.get(&object).filter(|_| kind != Some(Kind::Symbol))
        {
            return Ok(Some(id));
        }
        // Any closure may hold a stack, if a call of a continuation has been inlined into it.
        let is_continuation = || {
            let captured = fields(&object, Kind::Closure).unwrap_or_default();
            captured.iter().any(|field| field.kind() == Some(Kind::Frames))
                && self.rt.procedure_name(object).is_some_and(|name| &**name == "continuation")
        };
        let (what, stand_in) = match kind {
            Some(Kind::Closure) if is_continuation() => {
                ("a continuation", self.stand_ins.continuation)
            }
            Some(Kind::Frames) => ("a continuation", self.stand_ins.continuation),
            Some(Kind::Record | Kind::Opaque)
                if attachment(object) == Some(Attachment::External) =>
            {
                ("a file port", self.stand_ins.port)
            }
            Some(Kind::Opaque)
                if attachment(object).is_none() && self.rt.shared_in(object).is_none() =>
            {
                ("an environment, a callback or a host's object", self.stand_ins.other)
            }
            _ => return Ok(None),
        };
        if self.is_in_variable {
            return Ok(Some(stand_in));
        }
        Err(Failure::error(
            format!("{}: {what} cannot be copied to another worker:", self.who),
            &[object],
        ))
    }

    fn content(&mut self, object: Value) -> Result<Object, Failure> {
        let Some(header) = object.header() else {
            let (car, cdr) = object.as_pair().expect("only a pair has no header");
            return Ok(Object::Pair(self.word(car)?, self.word(cdr)?));
        };
        let kind = header.kind();
        if let Some(name) = symbol_name(object) {
            return Ok(Object::Symbol(name.to_str().into()));
        }
        if let Some(floats) = object.as_flat_record() {
            return Ok(Object::FlatRecord(header.identity(), floats.into()));
        }
        if kind == Kind::Opaque {
            if let Some(Attachment::Standard(number)) = attachment(object) {
                return Ok(Object::StandardChannel(number));
            }
            if let Some(shared) = self.rt.shared_in(object) {
                return Ok(Object::Shared(shared.clone()));
            }
        }
        Ok(match (kind, kind.layout()) {
            // SAFETY: such a string's first word is the wide string that has replaced it.
            (Kind::WidenedString, _) => self.content(unsafe { *object.field_address(0) })?,
            (Kind::Ephemeron, _) => {
                Object::Ephemeron(match self.rt.heap.ephemeron_contents(object) {
                    Some([key, datum]) => Some([self.word(key)?, self.word(datum)?]),
                    None => None,
                })
            }
            (_, Layout::Raw(width)) => {
                let (start, size) = (self.message.bytes.len(), header.length() * width);
                self.rt.heap.check_scratch(size)?;
                // SAFETY: the header of a live raw object counts the elements that follow it.
                let bytes =
                    unsafe { std::slice::from_raw_parts(object.field_address(0).cast(), size) };
                self.message.bytes.extend_from_slice(bytes);
                Object::Raw(header, start..start + size)
            }
            _ => {
                let start = self.message.words.len();
                for &field in fields(&object, kind).unwrap_or_default() {
                    let word = self.word(field)?;
                    self.message.words.push(word);
                }
                let words = start..self.message.words.len();
                let Some(id) = function_of(object) else {
                    return Ok(Object::Fields(header, words));
                };
                self.refer(Reference::Function(id));
                Object::Closure(id, words)
            }
        })
    }

    fn refer(&mut self, reference: Reference) {
        if self.referred.insert(reference) {
            self.references.push(reference);
        }
    }

    fn follow(&mut self, reference: Reference) -> Result<(), Failure> {
        match reference {
            Reference::Function(id) => {
                let mut needed = Vec::new();
                let code = &mut self.message.extras.get_or_insert_default().code;
                code.add(&mut self.rt.program, id, |reference| needed.push(reference));
                needed.into_iter().for_each(|reference| self.refer(reference));
                self.rt.sync()?;
            }
            Reference::Literal(id) => {
                let word = self.word(self.rt.literal(id))?;
                self.extras().literals.push((id, word));
            }
            Reference::Global(id) => {
                match self.rt.program.global(id).filter(|global| !global.builtin) {
                    None => self.extras().builtins.push(id),
                    Some(global) => {
                        let (name, mutable) = (global.name.to_string(), global.mutable);
                        let value = self.word(self.rt.global(id))?;
                        self.extras().variables.push(Variable { id, name, mutable, value });
                    }
                }
            }
        }
        Ok(())
    }
}
