//! How a bignum lies in the heap.
//!
//! Its payload is a count of limbs, negated if the number is negative, and then the limbs. There may
//! be unused limbs after them, because results are computed in place.

use super::limbs;
use crate::is_a;
use dashu_int::UBig;
use junco_gc::{Header, Heap, Kind, Value};

/// An integer as a sign and a magnitude.
#[derive(Clone, Copy)]
pub struct Int {
    pub negative: bool,
    pub value: Value,
    pub length: usize,
    fixnum_limb: u64,
}

impl Int {
    /// `None` unless the value is an exact integer.
    #[inline]
    pub fn try_of(value: Value) -> Option<Int> {
        (value.as_fixnum().is_some() || is_a(value, Kind::Bignum)).then(|| Int::of(value))
    }

    #[inline(always)]
    pub fn of(value: Value) -> Int {
        if let Some(n) = value.as_fixnum() {
            let length = usize::from(n != 0);
            return Int { negative: n < 0, value, length, fixnum_limb: n.unsigned_abs() };
        }
        assert!(is_a(value, Kind::Bignum));
        // SAFETY: a bignum's payload starts with its count.
        let count = unsafe { *value.field_address(0).cast::<i64>() };
        Int { negative: count < 0, value, length: count.unsigned_abs() as usize, fixnum_limb: 0 }
    }

    #[inline(always)]
    pub fn limbs(&self) -> &[u64] {
        let start = match self.value.is_pointer() {
            true => self.value.field_address(1).cast_const().cast(),
            false => &raw const self.fixnum_limb,
        };
        // SAFETY: `length` limbs follow a bignum's count, and a fixnum has at most one.
        unsafe { std::slice::from_raw_parts(start, self.length) }
    }

    pub fn bit_length(&self) -> usize {
        limbs::bit_length(self.limbs())
    }

    /// The magnitude, if it is short enough for the processor's own arithmetic.
    #[inline(always)]
    pub fn as_u128(&self) -> Option<u128> {
        match *self.limbs() {
            [] => Some(0),
            [low] => Some(low.into()),
            [low, high] => Some(u128::from(high) << 64 | u128::from(low)),
            _ => None,
        }
    }

    pub fn magnitude(&self) -> UBig {
        UBig::from_words(self.limbs())
    }
}

/// The integer whose magnitude `fill` writes to all of `capacity` limbs.
#[inline(always)]
pub fn build(
    heap: &mut Heap,
    negative: bool,
    capacity: usize,
    fill: impl FnOnce(&mut Heap, &mut [u64]),
) -> Value {
    // SAFETY: the object is raw, has room for the count and the limbs, and nothing else refers to it.
    let (bignum, count, out) = unsafe {
        let bignum = heap.uninitialised(Header::new(Kind::Bignum, 8 * (capacity + 1)));
        let out = std::slice::from_raw_parts_mut(bignum.field_address(1).cast(), capacity);
        (bignum, &mut *bignum.field_address(0).cast::<i64>(), out)
    };
    fill(heap, out);
    let used = limbs::trim(out);
    *count = if negative { -(used.len() as i64) } else { used.len() as i64 };
    small(negative, used).unwrap_or(bignum)
}

#[inline(always)]
pub fn small(negative: bool, limbs: &[u64]) -> Option<Value> {
    match *limbs {
        [] => Some(Value::fixnum(0)),
        [limb] => Value::try_fixnum(i64::try_from(limb).ok()? * if negative { -1 } else { 1 }),
        _ => None,
    }
}
