//! Loads and stores.

use super::Emitter;
use super::instructions::Instructions;
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use junco_gc::{Header, Value as Word, tag};
use junco_ir::function::Value;
use junco_ir::low::Place;
use junco_ir::types::Types;
use junco_runtime::context::global_offset;

impl Emitter<'_> {
    /// A base and an offset. The base may point inside an object, so it must be used at once.
    pub(super) fn address(&mut self, place: Place, args: &[Value]) -> (clif::Value, i32) {
        let after_header = |index: u32| 8 + 8 * index as i32;
        let (tag, offset) = match place {
            Place::Global(id) => return (self.context_once(), global_offset(id) as i32),
            Place::Car => (tag::PAIR, 0),
            Place::Cdr => (tag::PAIR, 8),
            Place::Capture(index) => (tag::CLOSURE, after_header(index)),
            Place::Field(index) | Place::Item(index) => (tag::OBJECT, after_header(index)),
            Place::Element => (tag::VECTOR, after_header(0)),
            Place::Cell | Place::Byte | Place::Double | Place::Char => {
                (tag::OBJECT, after_header(0))
            }
        };
        let object = self.register(args[0]);
        // A fixnum is its value times the size of a word.
        let distance = match place {
            Place::Element | Place::Double => self.register(args[1]),
            Place::Byte | Place::Char => self.integer(args[1]),
            _ => return (object, offset - tag as i32),
        };
        (self.cursor.ins().iadd(object, distance), offset - tag as i32)
    }

    pub(super) fn load_place(&mut self, place: Place, args: &[Value]) -> clif::Value {
        let (base, offset) = self.address(place, args);
        let flags = MemFlagsData::trusted();
        match place {
            Place::Double => self.cursor.ins().load(F64, flags, base, offset),
            Place::Byte => {
                let byte = self.cursor.ins().uload8(I64, flags, base, offset);
                self.tagged(byte)
            }
            Place::Char => {
                let byte = self.cursor.ins().uload8(I64, flags, base, offset);
                let code = self.shifted(byte, Word::CHAR_SHIFT as i32);
                self.plus(code, Word::CHAR_TAG as i64)
            }
            _ => self.load(base, offset),
        }
    }

    pub(super) fn store_place(&mut self, place: Place, args: &[Value]) {
        let value = self.register(args[args.len() - 1]);
        let byte = match place {
            Place::Byte => Some(self.untagged(value)),
            Place::Char => Some(self.shifted(value, -(Word::CHAR_SHIFT as i32))),
            Place::Double | Place::Global(_) => None,
            _ => {
                self.barrier(place, args, value);
                None
            }
        };
        let (base, offset) = self.address(place, args);
        match byte {
            Some(byte) => {
                _ = self.cursor.ins().istore8(MemFlagsData::trusted(), byte, base, offset)
            }
            None => self.store(value, base, offset),
        }
    }

    pub(super) fn length(&mut self, types: Types, object: Value) -> clif::Value {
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
