//! Flat records: those whose fields are all floats hold them raw, as a C struct would.
//!
//! No program can tell. A flat record that is given anything else becomes an ordinary one, in its own
//! place and for good. So compiled code must ask which a record is, but not for most types: one that
//! has had no flat record by the time that code is compiled for it never will have.

use super::records::FIRST_RECORD_TYPE;
use crate::Runtime;
use junco_gc::{Kind, Value};
use smallvec::SmallVec;

/// A record of one field is more likely to be a box for any value.
pub const LEAST_FLAT_FIELDS: usize = 2;
/// Later types have no flat records, since a program that makes so many makes them as it goes.
const MAX_TYPES: usize = 4096;

/// For each record type, whether it may have flat records, once that has been settled.
#[derive(Default)]
pub(crate) struct FlatTypes(Vec<Option<bool>>);

impl FlatTypes {
    fn settle(&mut self, record_type: u32, wish: bool) -> bool {
        let index = (record_type as usize).wrapping_sub(FIRST_RECORD_TYPE);
        if index >= MAX_TYPES {
            return false;
        }
        self.0.resize(self.0.len().max(index + 1), None);
        *self.0[index].get_or_insert(wish)
    }
}

impl Runtime {
    /// If it says no, that holds for good.
    pub fn may_be_flat(&mut self, record_type: u32) -> bool {
        self.flat_types.settle(record_type, false)
    }

    /// A record that is flat if it can be.
    pub fn record(&mut self, record_type: u32, fields: &[Value]) -> Value {
        let floats: Option<SmallVec<[f64; 8]>> =
            fields.iter().map(|field| field.as_float()).collect();
        match floats.filter(|floats| floats.len() >= LEAST_FLAT_FIELDS) {
            Some(floats) if self.flat_types.settle(record_type, true) => {
                self.heap.flat_record(record_type, &floats)
            }
            _ => self.heap.identified(Kind::Record, record_type, fields),
        }
    }

    /// # Safety
    /// The record must have this field.
    pub unsafe fn record_field(&mut self, record: Value, index: usize) -> Value {
        match record.as_flat_record() {
            Some(floats) => self.float(floats[index]),
            // SAFETY: an ordinary record's fields are values, and it has this one.
            None => unsafe { *record.field_address(index) },
        }
    }

    /// # Safety
    /// The record must have this field.
    pub unsafe fn set_record_field(&mut self, record: Value, index: usize, value: Value) {
        let field = record.field_address(index);
        if let Some(floats) = record.as_flat_record() {
            if let Some(float) = value.as_float() {
                // SAFETY: the record has this field, which holds a raw double.
                return unsafe { field.cast::<f64>().write(float) };
            }
            let boxed: Vec<Value> = floats.iter().map(|&float| self.float(float)).collect();
            self.heap.unflatten(record, &boxed);
        }
        // SAFETY: the record is an ordinary one by now, and has this field.
        unsafe { self.heap.store(field, value) };
    }
}
