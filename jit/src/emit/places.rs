//! Loads and stores.

use super::Emitter;
use super::instructions::Instructions;
use super::lanes::{integer_type, unaligned};
use cranelift_codegen::ir::types::{F32, F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_gc::{Header, Value as Word, tag};
use junco_ir::function::ValueId;
use junco_ir::low::{Element, Place};
use junco_ir::types::Types;
use junco_runtime::context::global_offset;

impl Emitter<'_> {
    /// A base and an offset. The base may point inside an object, so it must be used at once.
    pub(super) fn address(&mut self, place: Place, args: &[ValueId]) -> (clif::Value, i32) {
        let after_header = |index: u32| 8 + 8 * index as i32;
        let (tag, offset) = match place {
            Place::Global(id) => return (self.context_once(), global_offset(id) as i32),
            Place::Car => (tag::PAIR, 0),
            Place::Cdr => (tag::PAIR, 8),
            Place::Capture(index) => (tag::CLOSURE, after_header(index)),
            Place::Field(index) | Place::FlatField(index) | Place::Item(index) => {
                (tag::OBJECT, after_header(index))
            }
            Place::Element => (tag::VECTOR, after_header(0)),
            Place::Cell
            | Place::Storage
            | Place::Numeric(_)
            | Place::Packed(_)
            | Place::Char
            | Place::WideChar => (tag::OBJECT, after_header(0)),
        };
        let (object, offset) = (self.register(args[0]), offset - tag as i32);
        let size = match place {
            Place::Element => 8,
            Place::WideChar => size_of::<char>(),
            Place::Numeric(element) => element.size(),
            Place::Packed(_) | Place::Char => 1,
            _ => return (object, offset),
        };
        if let Some(index @ 0..0x10_0000) = self.unit.facts[args[1]].fixnum() {
            return (object, offset + index as i32 * size as i32);
        }
        // A fixnum is its value times eight. A constant that was added to it goes into the offset.
        let index = self.register(args[1]);
        let (index, added) = self
            .sum_parts(index)
            .filter(|(_, n)| n.abs() < 0x10_0000 && n % 8 == 0)
            .unwrap_or((index, 0));
        let distance = self.scaled(index, size);
        (self.cursor.ins().iadd(object, distance), offset + added as i32 / 8 * size as i32)
    }

    /// A tagged index times the size of an element. Neighbouring accesses share it.
    fn scaled(&mut self, index: clif::Value, size: usize) -> clif::Value {
        let mut recent = self.state.scaled_indices.iter().rev().take(8);
        if let Some(&(.., distance)) = recent.find(|known| (known.0, known.1) == (index, size)) {
            return distance;
        }
        let distance = self.shifted(index, size.ilog2() as i32 - Word::FIXNUM_SHIFT as i32);
        self.state.scaled_indices.push((index, size, distance));
        distance
    }

    pub(super) fn load_place(&mut self, place: Place, args: &[ValueId]) -> clif::Value {
        let (base, offset) = self.address(place, args);
        let (ins, flags) = (self.cursor.ins(), unaligned());
        match place.element() {
            Some(Element::U8) => ins.uload8(I64, flags, base, offset),
            Some(Element::S8) => ins.sload8(I64, flags, base, offset),
            Some(Element::U16) => ins.uload16(I64, flags, base, offset),
            Some(Element::S16) => ins.sload16(I64, flags, base, offset),
            Some(Element::U32) => ins.uload32(flags, base, offset),
            Some(Element::S32) => ins.sload32(flags, base, offset),
            Some(Element::U64 | Element::S64) => ins.load(I64, flags, base, offset),
            Some(Element::F32) => {
                let single = ins.load(F32, flags, base, offset);
                self.cursor.ins().fpromote(F64, single)
            }
            Some(Element::F64) => ins.load(F64, flags, base, offset),
            None if matches!(place, Place::Char | Place::WideChar) => {
                let code = match place {
                    Place::Char => ins.uload8(I64, flags, base, offset),
                    _ => ins.uload32(flags, base, offset),
                };
                let shifted = self.shifted(code, Word::CHAR_SHIFT as i32);
                self.plus(shifted, Word::CHAR_TAG as i64)
            }
            None if matches!(place, Place::FlatField(_)) => ins.load(F64, flags, base, offset),
            None => self.load(base, offset),
        }
    }

    pub(super) fn store_place(&mut self, place: Place, args: &[ValueId]) {
        let value = self.register(args[args.len() - 1]);
        let stored = match place {
            // The bytes of a bytevector can be read one by one, which would show which NaN it was.
            Place::Packed(element @ (Element::F32 | Element::F64)) => {
                let canonical = self.canonical(value);
                self.narrowed(element, canonical)
            }
            Place::Numeric(element) | Place::Packed(element) => self.narrowed(element, value),
            Place::Char | Place::WideChar => {
                let code = self.shifted(value, -(Word::CHAR_SHIFT as i32));
                self.narrowed(if place == Place::Char { Element::U8 } else { Element::U32 }, code)
            }
            Place::Global(_) | Place::FlatField(_) => value,
            _ => {
                // What the barrier works out on its own paths is not there on the others.
                let known = self.state.scaled_indices.len();
                self.barrier(place, args, value);
                self.state.scaled_indices.truncate(known);
                value
            }
        };
        let (base, offset) = self.address(place, args);
        match place {
            Place::Packed(_) => _ = self.cursor.ins().store(unaligned(), stored, base, offset),
            _ => self.store(stored, base, offset),
        }
    }

    /// A word or a raw float, as an element of this type.
    fn narrowed(&mut self, element: Element, value: clif::Value) -> clif::Value {
        match element {
            Element::F32 => self.cursor.ins().fdemote(F32, value),
            _ if element.size() == 8 => value,
            _ => self.cursor.ins().ireduce(integer_type(element.size()), value),
        }
    }

    pub(super) fn length(&mut self, types: Types, object: ValueId) -> clif::Value {
        let object = self.register(object);
        if types == Types::VECTOR {
            let header = self.load(object, -(tag::VECTOR as i32));
            return self.shifted(header, Word::FIXNUM_SHIFT as i32 - Header::LENGTH_SHIFT as i32);
        }
        let header = self.load(object, -(tag::OBJECT as i32));
        let length = self.shifted(header, -(Header::LENGTH_SHIFT as i32));
        self.tagged(length)
    }
}
