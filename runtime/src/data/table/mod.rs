//! The storage of hash tables, which are records of `(junco internal tables)`.
//!
//! Keys and values alternate in one vector, in the order in which they were added, and an [`Index`]
//! finds them. So the order of a table depends on no hash, and an object can be hashed by its address.
//! Scheme knows an entry by its *position*, which is that of its key in the vector.
//!
//! Only that library calls these primitives, and always with a table.

mod index;
mod keys;
mod moves;

pub(crate) use moves::Epochs;

use super::equal;
use crate::argument::{self, fixnum_of_size};
use crate::{Answer, Failure, Runtime, Who};
use index::{BYTES_PER_ENTRY, Code, Index};
use junco_gc::{Header, Kind, Value};
use keys::{Equivalence, Hashed, hash_key, immediate_code, integer_code};
use std::slice::from_raw_parts;

/// Takes the place of a removed key until the table is next rebuilt.
const REMOVED: Value = Value::ABSENT;
const LEAST_CAPACITY: usize = 4;
/// A candidate holds a position in this many bits, and a count of slots above them.
const POSITION_BITS: u32 = 30;
const GREATEST_CAPACITY: usize = 1 << (POSITION_BITS - 1);

/// The record's first fields.
#[derive(Clone, Copy)]
enum Field {
    Entries,
    /// A bytevector.
    Index,
    /// How many entries have been taken, counting those since removed.
    Used,
    Size,
    Multiplier,
    /// The number of an [`Equivalence`], or `#f` if Scheme hashes and compares the keys.
    Equivalence,
    /// No earlier entry is in use.
    First,
    /// When the codes of addresses were last right, and where the table then lay.
    Epoch,
    Address,
    /// No earlier entry then had a young key that is hashed by its address.
    Settled,
}

#[derive(Clone, Copy)]
struct Table(Value);

impl Table {
    #[inline(always)]
    fn get(self, field: Field) -> Value {
        // SAFETY: a table has every field.
        unsafe { *self.0.field_address(field as usize) }
    }

    #[inline(always)]
    fn number(self, field: Field) -> usize {
        (self.get(field).0 >> Value::FIXNUM_SHIFT) as usize
    }

    #[inline(always)]
    fn set_number(self, field: Field, n: usize) {
        // SAFETY: a table has every field, and a fixnum replaces a fixnum with no barrier.
        unsafe { *self.0.field_address(field as usize) = Value::fixnum(n as i64) }
    }

    #[inline(always)]
    fn equivalence(self) -> Equivalence {
        Equivalence::from_number(self.number(Field::Equivalence))
    }

    #[inline(always)]
    fn capacity(self) -> usize {
        // SAFETY: the entries are a vector.
        (unsafe { *self.get(Field::Entries).address() } >> Header::LENGTH_SHIFT) as usize / 2
    }

    /// Valid until the table is next rebuilt.
    #[inline(always)]
    fn index<'a>(self) -> Index<'a> {
        let (start, capacity) = (self.get(Field::Index).field_address(0), self.capacity());
        // SAFETY: the bytevector has a word of slots for each entry and then a code for each, and no
        // program holds it.
        let (slots, codes) = unsafe {
            let codes = start.add(capacity);
            (from_raw_parts(start.cast(), 2 * capacity), from_raw_parts(codes.cast(), capacity))
        };
        Index::new(slots, codes, self.number(Field::Multiplier) as u32)
    }

    /// Where an entry's key lies. Its value follows.
    #[inline(always)]
    fn place(self, entry: usize) -> *mut Value {
        debug_assert!(entry < self.capacity());
        self.get(Field::Entries).field_address(2 * entry)
    }

    #[inline(always)]
    fn key(self, entry: usize) -> Value {
        // SAFETY: the index and the count of those used name only entries that the vector has.
        unsafe { *self.place(entry) }
    }

    #[inline(always)]
    fn value(self, entry: usize) -> Value {
        // SAFETY: as for `key`.
        unsafe { *self.place(entry).add(1) }
    }

    #[inline(always)]
    fn search(self, code: Code, matches: impl Fn(Value) -> bool) -> Option<usize> {
        self.index().search(code, 0, |entry| matches(self.key(entry))).map(|(entry, _)| entry)
    }

    /// Gives `then` the key's code and its entry. Keys that are no pointers need few registers, so
    /// their path is kept apart from the others.
    #[inline(always)]
    fn look_up(
        self,
        rt: &mut Runtime,
        key: Value,
        then: impl FnOnce(&mut Runtime, Code, Option<usize>) -> Answer,
    ) -> Answer {
        if key.is_pointer() || self.equivalence() == Equivalence::String {
            return self.look_up_object(rt, key, then);
        }
        let code = immediate_code(key);
        then(rt, code, self.search(code, |other| other == key))
    }

    #[inline(never)]
    fn look_up_object(
        self,
        rt: &mut Runtime,
        key: Value,
        then: impl FnOnce(&mut Runtime, Code, Option<usize>) -> Answer,
    ) -> Answer {
        let same_word = |code| self.search(code, |other| other == key);
        let (code, entry) = match hash_key(rt, self.equivalence(), key)? {
            Hashed::Word(code) => (code, same_word(code)),
            Hashed::Spelling(code) => {
                let index = self.index();
                let found = index.search(code, 0, |entry| index.codes[entry].get() == code);
                (code, found.map(|(entry, _)| entry))
            }
            Hashed::Contents(code) => (code, self.search(code, |other| equal(key, other))),
            Hashed::Address(code) => match same_word(code) {
                None if self.may_have_stale_codes(rt) => {
                    self.refresh_codes(rt);
                    (code, same_word(code))
                }
                entry => (code, entry),
            },
        };
        then(rt, code, entry)
    }

    /// The key must be new. If memory runs out, nothing changes.
    #[inline(never)]
    fn add(self, rt: &mut Runtime, code: Code, key: Value, value: Value) -> Answer {
        if self.number(Field::Used) == self.capacity() {
            self.rebuild(rt)?;
        }
        let entry = self.number(Field::Used);
        self.index().insert(entry, code);
        self.fill(rt, entry, key, value);
        self.set_number(Field::Used, entry + 1);
        self.set_number(Field::Size, self.number(Field::Size) + 1);
        Ok(Value::VOID)
    }

    #[inline(always)]
    fn fill(self, rt: &mut Runtime, entry: usize, key: Value, value: Value) {
        // SAFETY: the callers pass an entry that the vector has.
        unsafe {
            rt.heap.store(self.place(entry), key);
            rt.heap.store(self.place(entry).add(1), value);
        }
    }

    /// Moves the entries that are in use to a new vector, with room for half as many again. The old
    /// one stays as it was, for any walk that is under way.
    #[cold]
    fn rebuild(self, rt: &mut Runtime) -> Result<(), Failure> {
        let (size, used) = (self.number(Field::Size), self.number(Field::Used));
        let capacity = (size + size / 2 + 1).next_power_of_two().max(LEAST_CAPACITY);
        if capacity > GREATEST_CAPACITY {
            return Err(Failure::out_of_memory());
        }
        let old_codes = self.index().codes;
        // SAFETY: the vector is written whole before anything else can fail, `size` of the old entries
        // are in use, and `refill` clears the slots of the raw index.
        unsafe {
            let index = rt.heap.try_uninitialised(Kind::Bytevector, capacity * BYTES_PER_ENTRY)?;
            let entries = rt.heap.try_uninitialised(Kind::Vector, 2 * capacity)?;
            let codes = index.field_address(capacity).cast::<Code>();
            let kept = (0..used).filter(|&entry| self.key(entry) != REMOVED);
            for (new, old) in kept.enumerate() {
                entries.field_address(2 * new).copy_from_nonoverlapping(self.place(old), 2);
                codes.add(new).write(old_codes[old].get());
            }
            (2 * size..2 * capacity).for_each(|at| entries.field_address(at).write(REMOVED));
            rt.heap.store(self.0.field_address(Field::Entries as usize), entries);
            rt.heap.store(self.0.field_address(Field::Index as usize), index);
        }
        self.set_number(Field::Used, size);
        self.set_number(Field::First, 0);
        self.set_number(Field::Settled, self.number(Field::Settled).saturating_sub(used - size));
        // Any multiplier bunches some patterns of keys. Chance alone would pass a third as many slots.
        if self.index().refill(0..size) > size * 3 / 4 + 8 {
            let another = (self.number(Field::Multiplier) as u32).wrapping_mul(0x85eb_ca6b);
            self.set_number(Field::Multiplier, another as usize);
            self.index().refill(0..size);
        }
        Ok(())
    }
}

pub(crate) fn find(rt: &mut Runtime, table: Value, key: Value) -> Answer {
    Table(table).look_up(rt, key, |_, _, entry| {
        entry.map_or(Ok(Value::FALSE), |entry| fixnum_of_size(2 * entry))
    })
}

pub(crate) fn get(rt: &mut Runtime, table: Value, key: Value, default: Value) -> Answer {
    let table = Table(table);
    table.look_up(rt, key, move |_, _, entry| Ok(entry.map_or(default, |entry| table.value(entry))))
}

pub(crate) fn set(rt: &mut Runtime, table: Value, key: Value, value: Value) -> Answer {
    let table = Table(table);
    table.look_up(rt, key, move |rt, code, entry| {
        let Some(entry) = entry else { return table.add(rt, code, key, value) };
        // SAFETY: the index names only entries that the vector has.
        unsafe { rt.heap.store(table.place(entry).add(1), value) };
        Ok(Value::VOID)
    })
}

/// Scheme's own hash of a key, as a code.
#[inline(always)]
fn given_code(hash: Value) -> Code {
    integer_code(hash.0 as i64 >> Value::FIXNUM_SHIFT)
}

pub(crate) fn candidate(_: &mut Runtime, table: Value, hash: Value, previous: Value) -> Answer {
    let skipped = (previous.0 >> (Value::FIXNUM_SHIFT + POSITION_BITS)) as usize;
    match Table(table).index().search(given_code(hash), skipped, |_| true) {
        Some((entry, skipped)) => fixnum_of_size((skipped << POSITION_BITS) | (2 * entry)),
        None => Ok(Value::FALSE),
    }
}

pub(crate) fn add(rt: &mut Runtime, table: Value, hash: Value, key: Value, value: Value) -> Answer {
    Table(table).add(rt, given_code(hash), key, value)
}

pub(crate) fn remove(rt: &mut Runtime, who: Who, table: Value, position: Value) -> Answer {
    let table = Table(table);
    let entry = argument::index(who, position, 2 * table.number(Field::Used))? / 2;
    if table.key(entry) != REMOVED {
        table.index().remove(entry);
        table.fill(rt, entry, REMOVED, REMOVED);
        table.set_number(Field::Size, table.number(Field::Size) - 1);
    }
    Ok(Value::VOID)
}

pub(crate) fn rebuild(rt: &mut Runtime, table: Value) -> Answer {
    Table(table).rebuild(rt).map(|()| Value::VOID)
}
