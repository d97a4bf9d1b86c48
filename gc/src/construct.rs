//! Making objects from Rust. Nothing here collects.
//!
//! The `try_` forms are for sizes that the program chose. When one is refused, collect with
//! [`crate::Request::Major`] and ask once more.

use crate::heap::{Heap, OutOfMemory};
use crate::space::large::LARGE;
use junco_value::{Header, Kind, Layout};
use junco_value::{Value, tag};

/// No object has more elements, so a length neither overflows a header nor a size in bytes.
const MAX_LENGTH: usize = 1 << 48;

impl Heap {
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        let address = self.allocate(16);
        // SAFETY: two words were just allocated.
        unsafe { address.cast::<[Value; 2]>().write([car, cdr]) };
        Value(address as u64 | tag::PAIR)
    }

    /// The list of `items`, ending in `tail`.
    pub fn list_with_tail(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rev().fold(tail, |rest, &item| self.cons(item, rest))
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.list_with_tail(items, Value::NULL)
    }

    /// A float, boxed only if it must be.
    #[inline(always)]
    pub fn float(&mut self, x: f64) -> Value {
        Value::immediate_float(x).unwrap_or_else(|| {
            self.raw(Kind::Float, &[if x.is_nan() { junco_value::CANONICAL_NAN } else { x }])
        })
    }

    /// An object of a kind whose layout is [`Layout::Values`].
    #[inline]
    pub fn object(&mut self, kind: Kind, fields: &[Value]) -> Value {
        assert_eq!(kind.layout(), Layout::Values);
        self.copy_of(Header::new(kind, fields.len()), fields)
    }

    /// An object of a kind whose layout is [`Layout::Identified`].
    #[inline]
    pub fn identified(&mut self, kind: Kind, identity: u32, fields: &[Value]) -> Value {
        assert!(kind.layout() == Layout::Identified && fields.len() < 1 << 24);
        self.copy_of(Header::identified(kind, fields.len(), identity), fields)
    }

    #[inline]
    pub fn flat_record(&mut self, identity: u32, fields: &[f64]) -> Value {
        assert!((1..1 << 24).contains(&fields.len()));
        self.copy_of(Header::identified(Kind::FlatRecord, fields.len(), identity), fields)
    }

    /// A raw object that holds a copy of `elements`. Its length counts the kind's own elements.
    #[inline]
    pub fn raw<T: Copy>(&mut self, kind: Kind, elements: &[T]) -> Value {
        let Layout::Raw(width) = kind.layout() else { panic!("{kind:?} is not raw") };
        assert!(size_of_val(elements).is_multiple_of(width));
        self.copy_of(Header::new(kind, size_of_val(elements) / width), elements)
    }

    /// Unlike other new objects, it must be written with the barrier from the start.
    #[inline]
    pub fn try_vector(&mut self, length: usize, fill: Value) -> Result<Value, OutOfMemory> {
        // SAFETY: every field is written at once.
        unsafe {
            let vector = self.try_uninitialised(Kind::Vector, length)?;
            (0..length).for_each(|index| vector.field_address(index).write(fill));
            if length >= LARGE / 8 && !self.mutator().is_young_pointer(fill) {
                self.plan.exempt_from_scan(&self.arena, vector, fill);
            }
            Ok(vector)
        }
    }

    /// A raw object of `length` elements, all zero.
    pub fn try_raw(&mut self, kind: Kind, length: usize) -> Result<Value, OutOfMemory> {
        let Layout::Raw(width) = kind.layout() else { panic!("{kind:?} is not raw") };
        // SAFETY: the whole payload is written at once.
        unsafe {
            let object = self.try_uninitialised(kind, length)?;
            object.field_address(0).cast::<u8>().write_bytes(0, length * width);
            Ok(object)
        }
    }

    /// # Safety
    /// The payload must be written before it is read, and any values before the next collection.
    #[inline(always)]
    pub unsafe fn uninitialised(&mut self, header: Header) -> Value {
        let address = self.allocate(header.size_in_bytes());
        // SAFETY: the object was just allocated.
        unsafe { address.write(header.0) };
        Value(address as u64 | header.kind().tag())
    }

    /// # Safety
    /// As for [`Heap::uninitialised`].
    #[inline(always)]
    pub unsafe fn try_uninitialised(
        &mut self,
        kind: Kind,
        length: usize,
    ) -> Result<Value, OutOfMemory> {
        if length > MAX_LENGTH {
            return Err(OutOfMemory);
        }
        let header = Header::new(kind, length);
        let address = self.try_allocate(header.size_in_bytes())?;
        // SAFETY: the object was just allocated.
        unsafe { address.write(header.0) };
        Ok(Value(address as u64 | kind.tag()))
    }

    /// `header` must describe exactly `payload`.
    #[inline(always)]
    fn copy_of<T: Copy>(&mut self, header: Header, payload: &[T]) -> Value {
        // SAFETY: `header` makes room for exactly this payload, which is written at once.
        unsafe {
            let object = self.uninitialised(header);
            let start = object.field_address(0).cast::<u8>();
            start.copy_from_nonoverlapping(payload.as_ptr().cast(), size_of_val(payload));
            object
        }
    }
}
