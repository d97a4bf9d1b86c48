//! Exact rationals: integers, and ratios in lowest terms whose denominator is above one.

use super::bignum::Int;
use super::integer::{self, ONE, ZERO, gcd, quotient};
use super::{Rounding, bits, limbs, roots, two_fields};
use dashu_base::DivRem;
use dashu_int::IBig;
use junco_gc::{Heap, Kind, OutOfMemory, Value};
use std::cmp::Ordering;

/// The numerator and the denominator.
#[inline]
pub fn parts(q: Value) -> (Value, Value) {
    two_fields(q, Kind::Ratio).unwrap_or((q, ONE))
}

/// The parts must have no common factor, and the denominator must be positive.
pub fn from_lowest_terms(heap: &mut Heap, numerator: Value, denominator: Value) -> Value {
    if denominator == ONE { numerator } else { heap.object(Kind::Ratio, &[numerator, denominator]) }
}

/// Divides both by their greatest common divisor, which is the third result.
fn cancel(heap: &mut Heap, a: Value, b: Value) -> (Value, Value, Value) {
    match gcd(heap, a, b) {
        ONE => (a, b, ONE),
        common => (quotient(heap, a, common), quotient(heap, b, common), common),
    }
}

/// The parts, if their products with any others of the kind are fixnums, and so are sums of those.
#[inline(always)]
fn small((numerator, denominator): (Value, Value)) -> Option<(i64, i64)> {
    integer::fixnums(numerator, denominator).filter(|&(n, d)| (n.abs() | d) < 1 << 29)
}

/// The denominator must be positive.
fn from_small(heap: &mut Heap, numerator: i64, denominator: i64) -> Value {
    let (numerator, denominator) =
        match limbs::gcd_of_limbs(numerator.unsigned_abs(), denominator as u64) as i64 {
            1 => (numerator, denominator),
            common => (numerator / common, denominator / common),
        };
    from_lowest_terms(heap, Value::fixnum(numerator), Value::fixnum(denominator))
}

/// Adds or subtracts. Cancelling first keeps the operands of the second gcd small (Knuth, 4.5.1).
pub fn sum(
    heap: &mut Heap,
    x: Value,
    y: Value,
    combine: fn(&mut Heap, Value, Value) -> Value,
) -> Result<Value, OutOfMemory> {
    let ((a, b), (c, d)) = (parts(x), parts(y));
    if let Some(((a, b), (c, d))) = small((a, b)).zip(small((c, d)))
        && let Some(numerator) =
            combine(heap, Value::fixnum(a * d), Value::fixnum(c * b)).as_fixnum()
    {
        return Ok(from_small(heap, numerator, b * d));
    }
    let (b, d, common) = cancel(heap, b, d);
    let (left, right) = (integer::multiply(heap, a, d)?, integer::multiply(heap, c, b)?);
    let numerator = combine(heap, left, right);
    let (numerator, common, _) = cancel(heap, numerator, common);
    let denominator = integer::multiply(heap, d, common)?;
    let denominator = integer::multiply(heap, b, denominator)?;
    Ok(from_lowest_terms(heap, numerator, denominator))
}

fn product(
    heap: &mut Heap,
    (a, b): (Value, Value),
    (c, d): (Value, Value),
) -> Result<Value, OutOfMemory> {
    if let Some(((a, b), (c, d))) = small((a, b)).zip(small((c, d))) {
        return Ok(from_small(heap, a * c, b * d));
    }
    let ((a, d, _), (c, b, _)) = (cancel(heap, a, d), cancel(heap, c, b));
    let (numerator, denominator) = (integer::multiply(heap, a, c)?, integer::multiply(heap, b, d)?);
    Ok(from_lowest_terms(heap, numerator, denominator))
}

pub fn multiply(heap: &mut Heap, x: Value, y: Value) -> Result<Value, OutOfMemory> {
    product(heap, parts(x), parts(y))
}

/// The divisor must not be zero.
pub fn divide(heap: &mut Heap, x: Value, y: Value) -> Result<Value, OutOfMemory> {
    let reciprocal = match parts(y) {
        (c, d) if integer::is_negative(c) => (integer::negate(heap, d), integer::negate(heap, c)),
        (c, d) => (d, c),
    };
    product(heap, parts(x), reciprocal)
}

pub fn negate(heap: &mut Heap, q: Value) -> Value {
    let (numerator, denominator) = parts(q);
    let numerator = integer::negate(heap, numerator);
    from_lowest_terms(heap, numerator, denominator)
}

pub fn compare(x: Value, y: Value) -> Ordering {
    let ((a, b), (c, d)) = (parts(x), parts(y));
    if b == d {
        return integer::compare(a, c);
    }
    match integer::fixnums(a, b).zip(integer::fixnums(c, d)) {
        Some(((a, b), (c, d))) => {
            (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
        }
        None => {
            let [a, b, c, d] = [a, b, c, d].map(integer::to_big);
            (a * d).cmp(&(c * b))
        }
    }
}

/// A finite double as an odd or zero integer and a power of two.
pub fn decompose(x: f64) -> (i64, i32) {
    if x == 0.0 {
        return (0, 0);
    }
    let (field, fraction) =
        ((x.to_bits() >> 52 & 0x7ff) as i32, x.to_bits() as i64 & ((1 << 52) - 1));
    let mantissa = if field == 0 { fraction } else { fraction | 1 << 52 };
    let zeros = mantissa.trailing_zeros() as i32;
    ((mantissa >> zeros) * x.signum() as i64, field.max(1) - 1075 + zeros)
}

/// Compares exactly, and without touching the heap.
pub fn compare_with_float(q: Value, x: f64) -> Option<Ordering> {
    if !x.is_finite() {
        return 0.0.partial_cmp(&x);
    }
    // Rounding keeps order, so only a tie needs more work.
    match to_float(q).partial_cmp(&x)? {
        Ordering::Equal => {}
        order => return Some(order),
    }
    if let Some(n) = q.as_fixnum() {
        return Some(n.cmp(&(x as i64)));
    }
    let (mantissa, exponent) = decompose(x);
    let (numerator, denominator) = parts(q);
    let left = integer::to_big(numerator) << (-exponent).max(0) as usize;
    let right = (integer::to_big(denominator) * IBig::from(mantissa)) << exponent.max(0) as usize;
    Some(left.cmp(&right))
}

/// The double must be finite.
pub fn from_float(heap: &mut Heap, x: f64) -> Result<Value, OutOfMemory> {
    let (mantissa, exponent) = decompose(x);
    let numerator = bits::shift_left(heap, Value::fixnum(mantissa), exponent.max(0) as usize)?;
    let denominator = bits::shift_left(heap, ONE, (-exponent).max(0) as usize)?;
    Ok(from_lowest_terms(heap, numerator, denominator))
}

/// The power of two that is within a factor of two of `q`'s magnitude.
pub fn binary_exponent(q: Value) -> i64 {
    let (numerator, denominator) = parts(q);
    Int::of(numerator).bit_length() as i64 - Int::of(denominator).bit_length() as i64
}

/// The double nearest to `q` times two to the `exponent`.
pub fn to_scaled_float(q: Value, exponent: i64) -> f64 {
    let (numerator, denominator) = parts(q);
    let (numerator, denominator) = (Int::of(numerator), Int::of(denominator));
    let shift = 65 - binary_exponent(q);
    let (digits, rest) = (numerator.magnitude() << shift.max(0) as usize)
        .div_rem(denominator.magnitude() << (-shift).max(0) as usize);
    let magnitude = limbs::to_float(digits.as_words(), exponent - shift, !rest.is_zero());
    if numerator.negative { -magnitude } else { magnitude }
}

#[inline]
pub fn to_float(q: Value) -> f64 {
    let Some((numerator, denominator)) = two_fields(q, Kind::Ratio) else {
        return integer::to_float(q);
    };
    match integer::fixnums(numerator, denominator) {
        Some((n, d)) if n.abs() | d < 1 << 53 => n as f64 / d as f64,
        _ => to_scaled_float(q, 0),
    }
}

pub fn round(heap: &mut Heap, q: Value, rounding: Rounding) -> Value {
    let (numerator, denominator) = parts(q);
    let (whole, rest) = integer::divide(heap, numerator, denominator);
    let negative = integer::is_negative(numerator);
    let away_from_zero = rest != ZERO
        && match rounding {
            Rounding::Truncate => false,
            Rounding::Floor => negative,
            Rounding::Ceiling => !negative,
            Rounding::Nearest => {
                let twice = integer::add(heap, rest, rest);
                let order = limbs::compare(Int::of(twice).limbs(), Int::of(denominator).limbs());
                order.is_gt() || (order.is_eq() && integer::is_odd(whole))
            }
        };
    let step = i64::from(away_from_zero) * if negative { -1 } else { 1 };
    integer::add(heap, whole, Value::fixnum(step))
}

/// The exact square root of `q`'s magnitude, if it has one.
pub fn square_root(heap: &mut Heap, q: Value) -> Result<Option<Value>, OutOfMemory> {
    if let Some(n) = q.as_fixnum().map(i64::abs) {
        // A perfect square's root has at most 31 bits, so rounding `n` cannot hide it.
        let root = ((n as f64).sqrt() + 0.5) as i64;
        return Ok((root * root == n).then_some(Value::fixnum(root)));
    }
    let mut roots = <[Value; 2]>::from(parts(q));
    for part in &mut roots {
        let root = integer::square_root(heap, *part);
        let square = integer::multiply(heap, root, root)?;
        if Int::of(square).limbs() != Int::of(*part).limbs() {
            return Ok(None);
        }
        *part = root;
    }
    Ok(Some(from_lowest_terms(heap, roots[0], roots[1])))
}

/// The exact root of this degree, if `q` has one. `q` must not be negative.
pub fn root(heap: &mut Heap, q: Value, degree: u64) -> Result<Option<Value>, OutOfMemory> {
    let mut roots = <[Value; 2]>::from(parts(q));
    for part in roots.iter_mut().filter(|part| !matches!(**part, ZERO | ONE)) {
        let n = Int::of(*part);
        if degree >= n.bit_length() as u64 {
            return Ok(None);
        }
        let root = roots::floor_root(&n.magnitude(), degree as usize);
        let root = integer::from_limbs(heap, false, root.as_words());
        if integer::compare(integer::power(heap, root, degree)?, *part).is_ne() {
            return Ok(None);
        }
        *part = root;
    }
    Ok(Some(from_lowest_terms(heap, roots[0], roots[1])))
}
