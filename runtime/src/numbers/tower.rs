//! Arithmetic across the kinds of number. Callers have checked the arguments.
//!
//! A complex number is two reals, each exact or not, and its imaginary part is never an exact zero.

use super::complex::Complex;
use super::integer::{self, ONE, ZERO};
use super::{Level, level, rational, two_fields};
use junco_gc::{Heap, Kind, OutOfMemory, Value};
use std::cmp::Ordering;

pub type Computed = Result<Value, OutOfMemory>;
type Operation = fn(&mut Heap, Value, Value) -> Computed;

/// The real and imaginary parts.
#[inline(always)]
pub fn parts(z: Value) -> (Value, Value) {
    two_fields(z, Kind::Complex).unwrap_or((z, ZERO))
}

#[inline(always)]
pub fn rectangular(heap: &mut Heap, real: Value, imaginary: Value) -> Value {
    if imaginary == ZERO { real } else { heap.object(Kind::Complex, &[real, imaginary]) }
}

pub fn is_exact(z: Value) -> bool {
    let (real, imaginary) = parts(z);
    real.as_float().is_none() && imaginary.as_float().is_none()
}

/// The double nearest to a real.
#[inline(always)]
pub fn to_float(x: Value) -> f64 {
    x.as_float().unwrap_or_else(|| rational::to_float(x))
}

pub fn to_complex(z: Value) -> Complex {
    let (real, imaginary) = parts(z);
    Complex::new(to_float(real), to_float(imaginary))
}

#[inline(always)]
pub fn from_complex(heap: &mut Heap, z: Complex) -> Value {
    match (Value::immediate_float(z.re), Value::immediate_float(z.im)) {
        (Some(real), Some(imaginary)) => heap.object(Kind::Complex, &[real, imaginary]),
        _ => from_boxed_parts(heap, z),
    }
}

/// Out of line, so that the usual case keeps its doubles in registers.
#[cold]
#[inline(never)]
fn from_boxed_parts(heap: &mut Heap, z: Complex) -> Value {
    let parts = [heap.float(z.re), heap.float(z.im)];
    heap.object(Kind::Complex, &parts)
}

/// A complex number, if both its parts are doubles with no box.
#[inline(always)]
pub fn as_inexact_complex(z: Value) -> Option<Complex> {
    let (real, imaginary) = two_fields(z, Kind::Complex)?;
    Some(Complex::new(real.as_immediate_float()?, imaginary.as_immediate_float()?))
}

#[inline(always)]
fn common_level(a: Value, b: Value) -> Level {
    level(a).max(level(b))
}

/// Applies `operation` to the real parts and to the imaginary parts.
fn partwise(
    heap: &mut Heap,
    (a, b): (Value, Value),
    (c, d): (Value, Value),
    operation: Operation,
) -> Computed {
    let (real, imaginary) = (operation(heap, a, c)?, operation(heap, b, d)?);
    Ok(rectangular(heap, real, imaginary))
}

/// Whether an exact real would lose its size as a double, by overflow or underflow.
pub fn is_beyond_floats(x: Value) -> bool {
    is_lost_in(x, to_float(x))
}

#[inline(always)]
fn is_lost_in(x: Value, nearest: f64) -> bool {
    !nearest.is_normal() && x != ZERO && x.as_float().is_none()
}

/// Combines two reals, of which at least one is a double.
#[inline(always)]
fn on_floats(
    heap: &mut Heap,
    a: Value,
    b: Value,
    inexact: impl Fn(f64, f64) -> f64,
    exact: Operation,
) -> Computed {
    let (x, y) = (to_float(a), to_float(b));
    let other = match (is_lost_in(a, x), is_lost_in(b, y)) {
        (false, false) => return Ok(heap.float(inexact(x, y))),
        (true, _) => y,
        (_, true) => x,
    };
    if other.is_finite() && other != 0.0 {
        return exactly(heap, a, b, exact);
    }
    // The other is a zero, an infinity or a NaN. Only a sum with zero depends on the exact number's
    // size. Any other result is that for a double of the same sign.
    let rounded = inexact(x, y);
    let sign = |n, x: f64| if is_lost_in(n, x) { 1.0_f64.copysign(x) } else { x };
    Ok(heap.float(if rounded.is_nan() { inexact(sign(a, x), sign(b, y)) } else { rounded }))
}

/// Works on the exact values of two finite numbers, and rounds only the result.
#[cold]
fn exactly(heap: &mut Heap, a: Value, b: Value, operation: Operation) -> Computed {
    let (a, b) = (to_exact(heap, a)?, to_exact(heap, b)?);
    let result = operation(heap, a, b)?;
    Ok(to_inexact(heap, result))
}

fn needs_exact_division(x: Value, y: Value) -> bool {
    let ((a, b), (c, d)) = (parts(x), parts(y));
    [a, b, c, d].into_iter().any(is_beyond_floats)
        && [a, b, c, d].into_iter().filter_map(Value::as_float).all(f64::is_finite)
        && !equal(y, ZERO)
}

pub fn add(heap: &mut Heap, a: Value, b: Value) -> Computed {
    match common_level(a, b) {
        Level::Integer => Ok(integer::add(heap, a, b)),
        Level::Ratio => rational::sum(heap, a, b, integer::add),
        Level::Float => on_floats(heap, a, b, |a, b| a + b, add),
        _ => partwise(heap, parts(a), parts(b), add),
    }
}

pub fn subtract(heap: &mut Heap, a: Value, b: Value) -> Computed {
    match common_level(a, b) {
        Level::Integer => Ok(integer::subtract(heap, a, b)),
        Level::Ratio => rational::sum(heap, a, b, integer::subtract),
        Level::Float => on_floats(heap, a, b, |a, b| a - b, subtract),
        _ => partwise(heap, parts(a), parts(b), subtract),
    }
}

pub fn multiply(heap: &mut Heap, x: Value, y: Value) -> Computed {
    match common_level(x, y) {
        Level::Integer => integer::multiply(heap, x, y),
        Level::Ratio => rational::multiply(heap, x, y),
        Level::Float => on_floats(heap, x, y, |x, y| x * y, multiply),
        _ if parts(y).1 == ZERO => partwise(heap, parts(x), (y, y), multiply),
        _ if parts(x).1 == ZERO => partwise(heap, (x, x), parts(y), multiply),
        _ => {
            let ((a, b), (c, d)) = (parts(x), parts(y));
            let (ac, bd) = (multiply(heap, a, c)?, multiply(heap, b, d)?);
            let (ad, bc) = (multiply(heap, a, d)?, multiply(heap, b, c)?);
            let (real, imaginary) = (subtract(heap, ac, bd)?, add(heap, ad, bc)?);
            Ok(rectangular(heap, real, imaginary))
        }
    }
}

/// The divisor must not be an exact zero.
pub fn divide(heap: &mut Heap, x: Value, y: Value) -> Computed {
    match common_level(x, y) {
        Level::Integer | Level::Ratio => rational::divide(heap, x, y),
        Level::Float => on_floats(heap, x, y, |x, y| x / y, divide),
        _ if parts(y).1 == ZERO => partwise(heap, parts(x), (y, y), divide),
        _ if is_exact(x) && is_exact(y) => {
            let (c, d) = parts(y);
            let d = negate(heap, d);
            let conjugate = rectangular(heap, c, d);
            let (x, y) = (multiply(heap, x, conjugate)?, multiply(heap, y, conjugate)?);
            divide(heap, x, y)
        }
        _ if needs_exact_division(x, y) => exactly(heap, x, y, divide),
        _ => Ok(from_complex(heap, to_complex(x) / to_complex(y))),
    }
}

pub fn negate(heap: &mut Heap, z: Value) -> Value {
    match level(z) {
        Level::Integer | Level::Ratio => rational::negate(heap, z),
        Level::Float => heap.float(-to_float(z)),
        _ => {
            let (real, imaginary) = parts(z);
            let (real, imaginary) = (negate(heap, real), negate(heap, imaginary));
            rectangular(heap, real, imaginary)
        }
    }
}

/// Compares two reals exactly. `None` if one is NaN.
pub fn compare(a: Value, b: Value) -> Option<Ordering> {
    match (a.as_float(), b.as_float()) {
        (Some(a), Some(b)) => a.partial_cmp(&b),
        (None, Some(b)) => rational::compare_with_float(a, b),
        (Some(a), None) => rational::compare_with_float(b, a).map(Ordering::reverse),
        (None, None) => Some(rational::compare(a, b)),
    }
}

/// How a real compares with zero.
pub fn sign(x: Value) -> Option<Ordering> {
    match x.as_float() {
        Some(x) => x.partial_cmp(&0.0),
        None => Some(integer::compare(rational::parts(x).0, ZERO)),
    }
}

pub fn is_negative(x: Value) -> bool {
    sign(x) == Some(Ordering::Less)
}

pub fn abs(heap: &mut Heap, x: Value) -> Value {
    match x.as_float() {
        Some(x) => heap.float(x.abs()),
        None if is_negative(x) => negate(heap, x),
        None => x,
    }
}

pub fn equal(x: Value, y: Value) -> bool {
    let ((a, b), (c, d)) = (parts(x), parts(y));
    compare(a, c) == Some(Ordering::Equal) && (b == ZERO && d == ZERO || equal(b, d))
}

pub fn to_inexact(heap: &mut Heap, z: Value) -> Value {
    match level(z) {
        Level::Float => z,
        Level::Complex => from_complex(heap, to_complex(z)),
        _ => heap.float(rational::to_float(z)),
    }
}

/// Both parts must be finite.
pub fn to_exact(heap: &mut Heap, z: Value) -> Computed {
    match level(z) {
        Level::Float => rational::from_float(heap, to_float(z)),
        Level::Complex => partwise(heap, parts(z), parts(z), |heap, part, _| to_exact(heap, part)),
        _ => Ok(z),
    }
}

pub fn power(heap: &mut Heap, mut base: Value, mut exponent: u64) -> Computed {
    if level(base) <= Level::Ratio {
        let (numerator, denominator) = rational::parts(base);
        let numerator = integer::power(heap, numerator, exponent)?;
        let denominator = integer::power(heap, denominator, exponent)?;
        return Ok(rational::from_lowest_terms(heap, numerator, denominator));
    }
    if is_exact(base) {
        let (real, imaginary) = parts(base);
        let is_unit = real == ZERO && abs(heap, imaginary) == ONE;
        // Any other power has at least half a bit for each factor.
        integer::check_size(heap, if is_unit { 0 } else { exponent as usize / 2 })?;
    }
    let mut result = ONE;
    while exponent > 0 {
        if exponent % 2 == 1 {
            result = multiply(heap, result, base)?;
        }
        exponent /= 2;
        if exponent > 0 {
            base = multiply(heap, base, base)?;
        }
    }
    Ok(result)
}
