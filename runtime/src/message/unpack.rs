//! Copies a message into the heap.

use super::{Extras, Message, Object, Word};
use crate::context::function_offset;
use crate::ports::opening::open_standard;
use crate::text::symbol_name;
use crate::{Answer, Failure, Runtime};
use junco_gc::{Header, Kind, Value};
use junco_ir::program::{LiteralId, Renumbering};
use junco_syntax::core::{Global, GlobalId};
use junco_syntax::literal::Node;

impl Runtime {
    /// The message's [built-ins](Message::builtins) must have been initialised. `new_variable` gives
    /// a number for a snapshot, given its name and whether it is mutable.
    pub fn unpack(
        &mut self,
        message: &Message,
        new_variable: impl FnMut(&str, bool) -> GlobalId,
    ) -> Answer {
        if message.objects.is_empty() {
            return Ok(message.root.value(&[]));
        }
        self.record_types.catch_up();
        let mut numbers = Renumbering::default();
        if let Some(extras) = &message.extras {
            numbers = extras.code.install_functions(&mut self.program);
            self.sync()?;
        }
        let shells =
            message.objects.iter().map(|object| self.empty_object(message, object, &numbers));
        let mut objects = shells.collect::<Result<Vec<_>, _>>()?;
        self.fill(message, &mut objects);
        if let Some(extras) = &message.extras {
            self.install(extras, &objects, numbers, new_variable)?;
        }
        Ok(message.root.value(&objects))
    }

    /// The object, with `#f` in each field.
    fn empty_object(
        &mut self,
        message: &Message,
        object: &Object,
        numbers: &Renumbering,
    ) -> Answer {
        let mut with_fields = |header: Header| {
            // SAFETY: every field is written at once.
            unsafe {
                let object = self.heap.uninitialised(header);
                (0..header.length())
                    .for_each(|index| object.field_address(index).write(Value::FALSE));
                object
            }
        };
        Ok(match object {
            Object::Fields(header, _) => with_fields(*header),
            Object::Closure(id, words) if !words.is_empty() => {
                let identity = function_offset(numbers.functions[id]) as u32;
                with_fields(Header::identified(Kind::Closure, words.len(), identity))
            }
            Object::Closure(id, _) => self.procedure(numbers.functions[id]),
            Object::Pair(..) => self.cons(Value::FALSE, Value::FALSE),
            Object::Raw(header, bytes) => {
                self.heap.raw(header.kind(), &message.bytes[bytes.clone()])
            }
            Object::FlatRecord(record_type, floats) => {
                let fields: Vec<Value> = floats.iter().map(|&float| self.float(float)).collect();
                self.record(*record_type, &fields)
            }
            Object::Symbol(name) => self.symbol(name),
            // It is made in `fill`, once its key and its datum exist.
            Object::Ephemeron(_) => Value::FALSE,
            Object::Builtin(id) => self.global(*id),
            Object::StandardChannel(number) => open_standard(self, Value::fixnum(*number as i64))?,
            Object::Shared(shared) => self.object_for(shared),
        })
    }

    fn fill(&mut self, message: &Message, objects: &mut [Value]) {
        for (index, object) in message.objects.iter().enumerate().rev() {
            if let Object::Ephemeron(contents) = object {
                // Nothing holds a fresh pair, so one that had broken breaks again.
                let [key, datum] = match contents {
                    Some(words) => words.map(|word| word.value(objects)),
                    None => [self.cons(Value::FALSE, Value::FALSE), Value::FALSE],
                };
                objects[index] = self.heap.ephemeron(key, datum);
            }
        }
        for (object, &made) in message.objects.iter().zip(&*objects) {
            let (first, words): (*mut Value, &[Word]) = match object {
                Object::Pair(car, cdr) => (made.address().cast(), &[*car, *cdr]),
                Object::Fields(_, words) | Object::Closure(_, words) => {
                    (made.field_address(0), &message.words[words.clone()])
                }
                _ => continue,
            };
            for (index, word) in words.iter().enumerate() {
                // SAFETY: the object has a field for each word, and a fresh object needs no barrier.
                unsafe { first.add(index).write(word.value(objects)) };
            }
        }
    }

    fn install(
        &mut self,
        extras: &Extras,
        objects: &[Value],
        mut numbers: Renumbering,
        mut new_variable: impl FnMut(&str, bool) -> GlobalId,
    ) -> Result<(), Failure> {
        for &(index, hash) in &extras.hashes {
            self.heap.set_identity_hash(objects[index], hash);
        }
        for &(id, word) in &extras.literals {
            let value = word.value(objects);
            let own = match symbol_name(value) {
                Some(name) => self.program.symbol(&name.to_str().into()),
                None => match self.opaque_literal(value)? {
                    Node::Opaque(slot) => LiteralId::from_u32(slot),
                    _ => unreachable!("an opaque literal has an opaque node"),
                },
            };
            numbers.literals.insert(id, own);
        }
        for variable in &extras.variables {
            let (id, mutable) = (new_variable(&variable.name, variable.mutable), variable.mutable);
            let name = variable.name.as_str().into();
            self.program.add_snapshot(
                id,
                Global { name, mutable, builtin: false, powers: Default::default() },
            );
            self.set_global(id, variable.value.value(objects))?;
            numbers.globals.insert(variable.id, id);
        }
        extras.code.install_bodies(&mut self.program, &numbers);
        self.sync()
    }
}
