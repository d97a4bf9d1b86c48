//! The instructions on records, which note whether they met ordinary or flat ones.

use super::Cursor;
use super::data::object_header;
use junco_gc::{Header, Heap, Kind, Value, tag};
use junco_ir::profile::Seen;
use junco_runtime::Runtime;

impl Cursor {
    #[inline(always)]
    unsafe fn record_type(&self) -> u32 {
        // SAFETY: the interpreter's rule.
        (unsafe { self.value(2) }.0 >> Value::FIXNUM_SHIFT) as u32
    }

    #[inline(always)]
    pub unsafe fn record_header(&self) -> Header {
        // SAFETY: the interpreter's rule.
        unsafe { Header::identified(Kind::Record, self.operand(3) as usize, self.record_type()) }
    }

    /// Only a record has a record type's number in the upper half of its header.
    #[inline(always)]
    pub unsafe fn if_record(&mut self, number: u32) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            self.branch(object_header(self.value(3)).is_some_and(|it| it.identity() == number))
        }
    }

    /// Says whether the record is flat.
    #[inline(always)]
    unsafe fn note_layout(&self, record: Value) -> bool {
        // SAFETY: the interpreter's rule; a record has a header, and instructions are kept in cells.
        unsafe {
            let is_flat = *record.address() as u8 == Kind::FlatRecord.header_byte();
            match is_flat {
                true => (*self.pc.head()).seen_others |= Seen::FLAT_RECORD,
                false => (*self.pc.head()).seen_fixnums = Seen::ORDINARY_RECORD,
            }
            is_flat
        }
    }

    /// Gives up if the first and last fields may be floats.
    #[inline(always)]
    pub unsafe fn make_unless_flat(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; instructions are kept in cells.
        unsafe {
            let is_float = |field: usize| self.value(3 + field).as_float().is_some();
            (!is_float(1) || !is_float(self.operand(3) as usize)).then_some(())?;
            (*self.pc.head()).seen_fixnums = Seen::ORDINARY_RECORD;
            self.make(self.record_header(), 3)
        }
    }

    #[inline(always)]
    pub unsafe fn load_field(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; a flat record's field is a raw double.
        unsafe {
            let word = *self.field(2, 3);
            match self.note_layout(self.value(2)) {
                true => self.give(Value::immediate_float(f64::from_bits(word.0))?, 3),
                false => self.give(word, 3),
            }
        }
    }

    #[inline(always)]
    pub unsafe fn store_field(&mut self, heap: &mut Heap) -> Option<()> {
        // SAFETY: the interpreter's rule; a flat record's field is a raw double, which needs no barrier.
        unsafe {
            match self.note_layout(self.value(1)) {
                true => self.field(1, 2).cast::<f64>().write(self.value(3).as_float()?),
                false => heap.store(self.field(1, 2), self.value(3)),
            }
            self.advance(3)
        }
    }

    /// The index of the field at the offset that this operand gives.
    unsafe fn field_index(&self, operand: usize) -> usize {
        // SAFETY: the interpreter's rule.
        (unsafe { self.operand(operand) } as usize + tag::OBJECT as usize) / 8 - 1
    }

    /// The general path of `MakeFlatRecord`. Like the next two, it allocates and does not advance.
    pub unsafe fn make_any_record(&self, runtime: &mut Runtime) -> Value {
        // SAFETY: the interpreter's rule.
        unsafe {
            let fields: Vec<Value> =
                (1..=self.operand(3) as usize).map(|at| self.value(3 + at)).collect();
            let record = runtime.record(self.record_type(), &fields);
            self.note_layout(record);
            record
        }
    }

    pub unsafe fn load_any_field(&self, runtime: &mut Runtime) -> Value {
        // SAFETY: the interpreter's rule; an earlier test has shown the record to have this field.
        unsafe { runtime.record_field(self.value(2), self.field_index(3)) }
    }

    pub unsafe fn store_any_field(&self, runtime: &mut Runtime) {
        // SAFETY: as for a load; instructions are kept in cells.
        unsafe {
            (*self.pc.head()).seen_others |= Seen::OTHER;
            runtime.set_record_field(self.value(1), self.field_index(2), self.value(3));
        }
    }
}
