//! Writing to existing objects from Rust, with the barrier.

use crate::heap::Heap;
use junco_value::Value;
use junco_value::{Header, Kind};

impl Heap {
    /// Stores into an object, with the barrier.
    ///
    /// # Safety
    /// `slot` must be a field of a live object, and hold a value.
    #[inline(always)]
    pub unsafe fn store(&mut self, slot: *mut Value, value: Value) {
        // SAFETY: `slot` is a field of a live object, and holds a value.
        unsafe {
            let old = slot.replace(value);
            if self.mutator().must_report(slot, old, value) {
                self.report_store(slot, old);
            }
        }
    }

    /// The slow path of the inline barrier. It may come before or after the store itself.
    ///
    /// # Safety
    /// As for [`Heap::store`]; `old` is what the slot held.
    pub unsafe fn report_store(&mut self, slot: *mut Value, old: Value) {
        self.totals.barrier_hits += 1;
        self.plan.record_store(&mut self.arena, slot, old);
    }

    /// Copies `count` values into an object, with the barrier. The ranges may overlap.
    ///
    /// # Safety
    /// `from` must be `count` values, and `to` as many fields as [`Heap::store`] requires.
    pub unsafe fn store_all(&mut self, to: *mut Value, from: *const Value, count: usize) {
        // SAFETY: `from` is `count` values, and `to` as many fields that hold values.
        unsafe {
            self.report_run(to, count, |index| *from.add(index));
            to.copy_from(from, count);
        }
    }

    /// Stores `value` into `count` fields, with the barrier.
    ///
    /// # Safety
    /// `to` must be `count` fields as [`Heap::store`] requires.
    pub unsafe fn fill(&mut self, to: *mut Value, count: usize, value: Value) {
        // SAFETY: `to` is `count` fields of a live object, which hold values.
        unsafe {
            self.report_run(to, count, |_| value);
            std::slice::from_raw_parts_mut(to, count).fill(value);
        }
    }

    /// Makes a Latin-1 string stand for the wide string `wide` from now on.
    pub fn widen_string(&mut self, narrow: Value, wide: Value) {
        let header = narrow.header().filter(|header| header.kind() == Kind::Latin1String);
        let length = header.expect("only a Latin-1 string is widened").length();
        // SAFETY: a raw object has a word of payload, which holds a value before the store.
        unsafe {
            narrow.address().write(Header::new(Kind::WidenedString, length).0);
            narrow.field_address(0).write(Value::FALSE);
            self.store(narrow.field_address(0), wide);
        }
    }

    /// Makes a flat record an ordinary one with these fields, in its own place.
    pub fn unflatten(&mut self, record: Value, fields: &[Value]) {
        assert_eq!(record.as_flat_record().map(<[f64]>::len), Some(fields.len()));
        let identity = record.record_type().expect("it is a record");
        // SAFETY: the record keeps its size, and each field holds a value before its store.
        unsafe {
            record.address().write(Header::identified(Kind::Record, fields.len(), identity).0);
            std::slice::from_raw_parts_mut(record.field_address(0), fields.len())
                .fill(Value::FALSE);
            for (index, &field) in fields.iter().enumerate() {
                self.store(record.field_address(index), field);
            }
        }
    }

    /// The barrier for `count` slots that are about to receive the values that `new` gives.
    ///
    /// # Safety
    /// `to` must be `count` fields as [`Heap::store`] requires.
    #[inline(always)]
    unsafe fn report_run(&mut self, to: *mut Value, count: usize, new: impl Fn(usize) -> Value) {
        let mutator = self.mutator();
        if mutator.logging != 0 {
            for index in 0..count {
                // SAFETY: this is one of those fields, and holds a value.
                unsafe {
                    let old = *to.add(index);
                    if old.is_pointer() || new(index).is_pointer() {
                        self.report_store(to.add(index), old);
                    }
                }
            }
        } else if mutator.young_size != 0
            && !mutator.is_young(to as usize)
            && (0..count).any(|index| mutator.is_watched_pointer(new(index)))
        {
            self.totals.barrier_hits += 1;
            self.plan.record_run(&mut self.arena, to, count);
        }
    }
}
