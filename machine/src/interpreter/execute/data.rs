//! Quick paths that make, read and write objects.

use super::Cursor;
use junco_gc::{Header, Heap, Kind, Value, tag};

/// The header of anything that has the general object tag.
#[inline(always)]
pub fn object_header(value: Value) -> Option<Header> {
    value.header().filter(|_| value.tag() == tag::OBJECT)
}

#[inline(always)]
pub fn header_of(value: Value, kind: Kind) -> Option<Header> {
    (value.tag() == kind.tag()).then_some(())?;
    // SAFETY: a value with such a tag points to a live header.
    let header = Header(unsafe { *value.address() });
    (kind.tag() != tag::OBJECT || header.0 as u8 == kind.header_byte()).then_some(header)
}

/// For a kind that has no identity.
#[inline(always)]
pub fn length(header: Header) -> usize {
    (header.0 >> Header::LENGTH_SHIFT) as usize
}

#[inline(always)]
pub fn code_point(value: Value) -> Option<i64> {
    (value.0 as u8 == Value::CHAR_TAG as u8).then_some((value.0 >> Value::CHAR_SHIFT) as i64)
}

impl Cursor {
    #[inline(always)]
    unsafe fn bump(&mut self, words: usize) -> Option<*mut u64> {
        // SAFETY: the context outlives the run, and the heap is not in use.
        let mutator = unsafe { &mut (*self.context).mutator };
        let (start, end) = (mutator.cursor, mutator.cursor.wrapping_add(words.wrapping_mul(8)));
        (end <= mutator.limit).then_some(())?;
        mutator.cursor = end;
        Some(start as *mut u64)
    }

    #[inline(always)]
    pub unsafe fn cons(&mut self) -> Option<()> {
        // SAFETY: the interpreter's rule; two words have just been allocated.
        unsafe {
            let address = self.bump(2)?;
            address.write(self.value(2).0);
            address.add(1).write(self.value(3).0);
            self.give(Value(address as u64 | tag::PAIR), 3)
        }
    }

    /// Operand `count` is the number of fields, which follow it.
    #[inline(always)]
    pub unsafe fn make(&mut self, header: Header, count: usize) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let fields = self.operand(count) as usize;
            let address = self.bump(1 + fields)?;
            self.give(self.initialise(address, header, count), count + fields)
        }
    }

    /// `address` must have room for the header and the fields.
    #[inline(always)]
    pub unsafe fn initialise(&self, address: *mut u64, header: Header, count: usize) -> Value {
        // SAFETY: the interpreter's rule, and `address` has room for the object.
        unsafe {
            address.write(header.0);
            for index in 1..1 + self.operand(count) as usize {
                // Volatile, since unrolling and vectorising so short a loop only slows it.
                address.add(index).write_volatile(self.value(count + index).0);
            }
        }
        Value(address as u64 | header.kind().tag())
    }

    #[inline(always)]
    pub unsafe fn set_in_pair(&mut self, heap: &mut Heap, field: usize) -> Option<()> {
        // SAFETY: the interpreter's rule; a pair has two fields.
        unsafe {
            let pair = Some(self.value(1)).filter(|pair| pair.tag() == tag::PAIR)?;
            heap.store(pair.address().add(field).cast(), self.value(2));
            self.advance(2)
        }
    }

    #[inline(always)]
    pub unsafe fn length(&mut self, kind: Kind) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe { self.give(Value::fixnum(length(header_of(self.value(2), kind)?) as i64), 2) }
    }

    /// The element that operand `object` and the next one name. `T` must be the kind's element.
    #[inline(always)]
    pub unsafe fn element<T>(&self, kind: Kind, object: usize) -> Option<*mut T> {
        // SAFETY: the interpreter's rule.
        let (object, index) = unsafe { (self.value(object), self.value(object + 1)) };
        // Any tag but a fixnum's lands in the top bits, and so out of range.
        let index = index.0.rotate_right(Value::FIXNUM_SHIFT) as usize;
        let first = object.0.wrapping_add(8).wrapping_sub(kind.tag()) as *mut T;
        (index < length(header_of(object, kind)?)).then(|| first.wrapping_add(index))
    }

    #[inline(always)]
    pub unsafe fn set_raw<T>(&mut self, kind: Kind, element: T) -> Option<()> {
        // SAFETY: the interpreter's rule; raw elements need no barrier.
        unsafe { self.element::<T>(kind, 1)?.write(element) };
        self.advance(3)
    }

    /// Distinct words can be equivalent only if both `has_content`.
    #[inline(always)]
    pub unsafe fn if_equivalent(&mut self, has_content: impl Fn(Value) -> bool) -> Option<()> {
        // SAFETY: the interpreter's rule.
        unsafe {
            let (a, b) = (self.value(3), self.value(4));
            let is_compared_by_content =
                |value| has_content(value) && header_of(value, Kind::Symbol).is_none();
            (a == b || !is_compared_by_content(a) || !is_compared_by_content(b)).then_some(())?;
            self.branch(a == b)
        }
    }
}
