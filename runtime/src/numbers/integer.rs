//! Exact integers. Every argument here must be one, and a result that fits a fixnum is one.

use super::bignum::{Int, build, small};
use super::limbs;
use crate::is_a;
use dashu_base::{DivRem, Sign, SquareRoot};
use dashu_int::IBig;
use junco_gc::{Heap, Kind, OutOfMemory, Value};
use junco_syntax::number;
use std::cmp::Ordering;

pub const ZERO: Value = Value::fixnum(0);
pub const ONE: Value = Value::fixnum(1);

/// No integer is longer.
const MAX_BITS: usize = 1 << 32;

/// Multiplying by transforms takes up to this many bytes of working space for each bit of the product.
const SCRATCH_PER_BIT: usize = 3;

/// From this many limbs on, dashu's methods repay the copying.
const SCHOOLBOOK_LIMBS: usize = 48;
const SCHOOLBOOK_SQUARE_LIMBS: usize = 80;

#[inline(always)]
pub fn is_integer(value: Value) -> bool {
    value.as_fixnum().is_some() || is_a(value, Kind::Bignum)
}

/// Refuses a result of `bits` bits if it and the space for working it out would not fit.
pub fn check_size(heap: &mut Heap, bits: usize) -> Result<(), OutOfMemory> {
    match bits {
        ..0x10000 => Ok(()),
        0x10000..=MAX_BITS => heap.check_room(bits / 2),
        _ => Err(OutOfMemory),
    }
}

pub fn from_limbs(heap: &mut Heap, negative: bool, limbs: &[u64]) -> Value {
    small(negative, limbs)
        .unwrap_or_else(|| build(heap, negative, limbs.len(), |_, out| out.copy_from_slice(limbs)))
}

#[inline(always)]
pub fn from_i128(heap: &mut Heap, n: i128) -> Value {
    let fixnum = i64::try_from(n).ok().and_then(Value::try_fixnum);
    fixnum.unwrap_or_else(|| from_u128(heap, n < 0, n.unsigned_abs()))
}

#[inline(always)]
pub fn from_u128(heap: &mut Heap, negative: bool, magnitude: u128) -> Value {
    let (low, high) = (magnitude as u64, (magnitude >> 64) as u64);
    if let (0, Some(fixnum)) = (high, small(negative, &[low])) {
        return fixnum;
    }
    let count = 1 + i64::from(high != 0);
    heap.raw(Kind::Bignum, &[(if negative { -count } else { count }) as u64, low, high])
}

pub fn from_big(heap: &mut Heap, n: &IBig) -> Value {
    let (sign, limbs) = n.as_sign_words();
    from_limbs(heap, sign == Sign::Negative, limbs)
}

pub fn to_big(n: Value) -> IBig {
    let n = Int::of(n);
    IBig::from_parts(Sign::from(n.negative), n.magnitude())
}

pub fn to_float(n: Value) -> f64 {
    if let Some(n) = n.as_fixnum() {
        return n as f64;
    }
    let n = Int::of(n);
    let magnitude = limbs::to_float(n.limbs(), 0, false);
    if n.negative { -magnitude } else { magnitude }
}

pub fn is_negative(n: Value) -> bool {
    Int::of(n).negative
}

pub fn is_odd(n: Value) -> bool {
    Int::of(n).limbs().first().is_some_and(|limb| limb & 1 == 1)
}

pub fn compare(a: Value, b: Value) -> Ordering {
    let (a, b) = (Int::of(a), Int::of(b));
    match (a.negative, b.negative) {
        (false, false) => limbs::compare(a.limbs(), b.limbs()),
        (true, true) => limbs::compare(b.limbs(), a.limbs()),
        (a, b) => b.cmp(&a),
    }
}

#[inline(always)]
pub fn fixnums(a: Value, b: Value) -> Option<(i64, i64)> {
    a.as_fixnum().zip(b.as_fixnum())
}

pub fn negate(heap: &mut Heap, n: Value) -> Value {
    let n = Int::of(n);
    from_limbs(heap, !n.negative, n.limbs())
}

pub fn abs(heap: &mut Heap, n: Value) -> Value {
    if is_negative(n) { negate(heap, n) } else { n }
}

#[inline]
pub fn add(heap: &mut Heap, a: Value, b: Value) -> Value {
    match fixnums(a, b) {
        Some((a, b)) => from_i128(heap, (a + b).into()),
        None => add_signed(heap, a, b, false),
    }
}

#[inline]
pub fn subtract(heap: &mut Heap, a: Value, b: Value) -> Value {
    match fixnums(a, b) {
        Some((a, b)) => from_i128(heap, (a - b).into()),
        None => add_signed(heap, a, b, true),
    }
}

fn add_signed(heap: &mut Heap, a: Value, b: Value, negate_b: bool) -> Value {
    let (a, b) = (Int::of(a), Int::of(b));
    let same_sign = a.negative == (b.negative != negate_b);
    if let Some((x, y)) = a.as_u128().zip(b.as_u128()) {
        match x.checked_add(y) {
            _ if !same_sign => return from_u128(heap, a.negative != (x < y), x.abs_diff(y)),
            Some(sum) => return from_u128(heap, a.negative, sum),
            None => {}
        }
    }
    let (mut x, mut y) = (a.limbs(), b.limbs());
    if same_sign {
        let (long, short) = if x.len() >= y.len() { (x, y) } else { (y, x) };
        return build(heap, a.negative, long.len() + 1, |_, out| limbs::add(out, long, short));
    }
    while x.len() == y.len() && !x.is_empty() && x.last() == y.last() {
        (x, y) = (&x[..x.len() - 1], &y[..y.len() - 1]);
    }
    let swapped = (x.len(), x.last()) < (y.len(), y.last());
    let (large, small) = if swapped { (y, x) } else { (x, y) };
    build(heap, a.negative != swapped, large.len(), |_, out| limbs::subtract(out, large, small))
}

#[inline]
pub fn multiply(heap: &mut Heap, a: Value, b: Value) -> Result<Value, OutOfMemory> {
    match fixnums(a, b) {
        Some((a, b)) => Ok(from_i128(heap, i128::from(a) * i128::from(b))),
        None => multiply_big(heap, a, b),
    }
}

fn multiply_big(heap: &mut Heap, a: Value, b: Value) -> Result<Value, OutOfMemory> {
    let (a, b) = (Int::of(a), Int::of(b));
    let (long, short) = if a.length >= b.length { (a, b) } else { (b, a) };
    let (negative, length) = (a.negative != b.negative, a.length + b.length);
    check_size(heap, length * 64)?;
    if short.length >= SCHOOLBOOK_LIMBS {
        heap.check_scratch(length * 64 * SCRATCH_PER_BIT)?;
    }
    Ok(match short.length {
        0 => ZERO,
        _ if short.value == ONE => long.value,
        1 if long.length == 1 => {
            from_u128(heap, negative, u128::from(a.limbs()[0]) * u128::from(b.limbs()[0]))
        }
        8..SCHOOLBOOK_SQUARE_LIMBS if a.value == b.value => {
            build(heap, false, length, |_, out| limbs::square(out, a.limbs()))
        }
        _ if short.length < SCHOOLBOOK_LIMBS => build(heap, negative, length, |_, out| {
            limbs::multiply(out, long.limbs(), short.limbs());
        }),
        _ if a.value == b.value => from_limbs(heap, false, a.magnitude().sqr().as_words()),
        _ => from_limbs(heap, negative, (a.magnitude() * b.magnitude()).as_words()),
    })
}

/// The quotient, rounded towards zero, and the remainder. The divisor must not be zero.
#[inline]
pub fn divide(heap: &mut Heap, a: Value, b: Value) -> (Value, Value) {
    match fixnums(a, b) {
        Some((a, b)) => (from_i128(heap, (a / b).into()), Value::fixnum(a % b)),
        None => divide_big(heap, a, b),
    }
}

fn divide_big(heap: &mut Heap, a: Value, b: Value) -> (Value, Value) {
    let (a, b) = (Int::of(a), Int::of(b));
    let (x, y, negative) = (a.limbs(), b.limbs(), a.negative != b.negative);
    if x.len() < y.len() {
        return (ZERO, a.value);
    }
    if let Some((x, y)) = a.as_u128().zip(b.as_u128()) {
        let quotient = if y.is_power_of_two() { x >> y.trailing_zeros() } else { x / y };
        return (
            from_u128(heap, negative, quotient),
            from_u128(heap, a.negative, x - quotient * y),
        );
    }
    let length = x.len() - y.len() + 1;
    let mut remainder = ZERO;
    let quotient = match *y {
        _ if b.value == ONE => a.value,
        [limb] if limb.is_power_of_two() => build(heap, negative, length, |heap, out| {
            limbs::shift_right(out, x, limb.trailing_zeros());
            remainder = from_limbs(heap, a.negative, &[x[0] & (limb - 1)]);
        }),
        [limb] => build(heap, negative, length, |heap, out| {
            let rest = limbs::divide_by_limb(x, limb, |index, digit| out[index] = digit);
            remainder = from_limbs(heap, a.negative, &[rest]);
        }),
        _ if length.min(y.len()) < 2 * SCHOOLBOOK_LIMBS => {
            build(heap, negative, length, |heap, out| {
                remainder =
                    build(heap, a.negative, y.len(), |_, rest| limbs::divide(out, rest, x, y));
            })
        }
        _ => {
            let (quotient, rest) = a.magnitude().div_rem(b.magnitude());
            remainder = from_limbs(heap, a.negative, rest.as_words());
            from_limbs(heap, negative, quotient.as_words())
        }
    };
    (quotient, remainder)
}

pub fn quotient(heap: &mut Heap, a: Value, b: Value) -> Value {
    divide(heap, a, b).0
}

pub fn remainder(heap: &mut Heap, a: Value, b: Value) -> Value {
    let (dividend, divisor) = (Int::of(a), Int::of(b));
    if let Some((x, y)) = dividend.as_u128().zip(divisor.as_u128()) {
        return from_u128(
            heap,
            dividend.negative,
            if y.is_power_of_two() { x & (y - 1) } else { x % y },
        );
    }
    match *divisor.limbs() {
        [limb] => {
            let rest = match limb.is_power_of_two() {
                true => dividend.limbs()[0] & (limb - 1),
                false => limbs::divide_by_limb(dividend.limbs(), limb, |_, _| ()),
            };
            from_limbs(heap, dividend.negative, &[rest])
        }
        _ => divide(heap, a, b).1,
    }
}

/// Whether a division towards zero that left `remainder` must step down to reach the floor.
fn overshot(remainder: Value, divisor: Value) -> bool {
    remainder != ZERO && is_negative(remainder) != is_negative(divisor)
}

pub fn floor_quotient(heap: &mut Heap, a: Value, b: Value) -> Value {
    let (quotient, rest) = divide(heap, a, b);
    if overshot(rest, b) { subtract(heap, quotient, ONE) } else { quotient }
}

pub fn modulo(heap: &mut Heap, a: Value, b: Value) -> Value {
    let rest = remainder(heap, a, b);
    if overshot(rest, b) { add(heap, rest, b) } else { rest }
}

pub fn gcd(heap: &mut Heap, a: Value, b: Value) -> Value {
    let (x, y) = (Int::of(a), Int::of(b));
    let limb = match (x.limbs(), y.limbs()) {
        ([], _) => return abs(heap, b),
        (_, []) => return abs(heap, a),
        ([1], _) | (_, [1]) => 1,
        (&[a], &[b]) => limbs::gcd_of_limbs(a, b),
        (&[limb], long) | (long, &[limb]) => {
            limbs::gcd_of_limbs(limb, limbs::divide_by_limb(long, limb, |_, _| ()))
        }
        _ => return from_limbs(heap, false, number::gcd(x.magnitude(), y.magnitude()).as_words()),
    };
    from_u128(heap, false, limb.into())
}

pub fn power(heap: &mut Heap, base: Value, exponent: u64) -> Result<Value, OutOfMemory> {
    if let (Some(base), Ok(exponent)) = (base.as_fixnum(), u32::try_from(exponent))
        && let Some(result) = base.checked_pow(exponent)
    {
        return Ok(from_i128(heap, result.into()));
    }
    let base = Int::of(base);
    if base.bit_length() <= 1 {
        return Ok(if exponent % 2 == 1 { base.value } else { abs(heap, base.value) });
    }
    if exponent == 2 {
        return multiply(heap, base.value, base.value);
    }
    let bits = (base.bit_length() - 1).saturating_mul(exponent as usize);
    check_size(heap, bits)?;
    // A power of two is only shifted.
    if !matches!(base.limbs(), [limb] if limb.is_power_of_two()) {
        heap.check_scratch(bits * SCRATCH_PER_BIT)?;
    }
    let magnitude = base.magnitude().pow(exponent as usize);
    Ok(from_limbs(heap, base.negative && exponent % 2 == 1, magnitude.as_words()))
}

/// The largest integer whose square is at most the magnitude of `n`.
pub fn square_root(heap: &mut Heap, n: Value) -> Value {
    match n.as_fixnum() {
        Some(n) => Value::fixnum(n.abs().isqrt()),
        None => from_limbs(heap, false, Int::of(n).magnitude().sqrt().as_words()),
    }
}
