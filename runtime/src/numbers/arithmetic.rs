//! The primitives that classify, compare, combine, round and convert numbers.

use super::complex::Complex;
use super::integer::{self, ZERO};
use super::tower::{self, Computed, as_inexact_complex, parts};
use super::{Level, Rounding, bits, division_by_zero, exact_integer, is_number, level, number};
use super::{rational, real};
use crate::argument::{fixnum_of_size, requested_length, truth};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Heap, Value};
use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Sub};

pub(crate) fn is_fixnum(_: &mut Runtime, x: Value) -> Answer {
    truth(x.as_fixnum().is_some())
}

pub(crate) fn is_flonum(_: &mut Runtime, x: Value) -> Answer {
    truth(level(x) == Level::Float)
}

pub(crate) fn is_any_number(_: &mut Runtime, x: Value) -> Answer {
    truth(is_number(x))
}

pub(crate) fn is_real(_: &mut Runtime, x: Value) -> Answer {
    truth(level(x) <= Level::Float)
}

pub(crate) fn is_rational_number(_: &mut Runtime, x: Value) -> Answer {
    truth(is_rational(x))
}

pub(crate) fn is_integer(_: &mut Runtime, x: Value) -> Answer {
    truth(is_whole(x))
}

pub(crate) fn is_exact_integer(_: &mut Runtime, x: Value) -> Answer {
    truth(integer::is_integer(x))
}

pub(crate) fn is_exact(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(tower::is_exact(number(who, z)?))
}

pub(crate) fn is_inexact(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(!tower::is_exact(number(who, z)?))
}

pub(crate) fn is_nan(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(has_part(number(who, z)?, f64::is_nan))
}

pub(crate) fn is_infinite(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(has_part(number(who, z)?, f64::is_infinite))
}

pub(crate) fn is_finite_number(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(is_finite(number(who, z)?))
}

pub(crate) fn is_zero(_: &mut Runtime, who: Who, z: Value) -> Answer {
    truth(tower::equal(number(who, z)?, ZERO))
}

pub(crate) fn is_positive(_: &mut Runtime, who: Who, x: Value) -> Answer {
    compare(who, x, ZERO, Ordering::is_gt)
}

pub(crate) fn is_negative(_: &mut Runtime, who: Who, x: Value) -> Answer {
    compare(who, x, ZERO, Ordering::is_lt)
}

pub(crate) fn is_even(_: &mut Runtime, who: Who, n: Value) -> Answer {
    truth(!is_odd(who, n)?)
}

pub(crate) fn is_odd_integer(_: &mut Runtime, who: Who, n: Value) -> Answer {
    truth(is_odd(who, n)?)
}

pub(crate) fn less(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Ordering::is_lt)
}

pub(crate) fn greater(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Ordering::is_gt)
}

pub(crate) fn less_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Ordering::is_le)
}

pub(crate) fn greater_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Ordering::is_ge)
}

pub(crate) fn min(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    extreme(rt, who, a, b, Ordering::Less)
}

pub(crate) fn max(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    extreme(rt, who, a, b, Ordering::Greater)
}

pub(crate) fn negate(rt: &mut Runtime, z: Value) -> Answer {
    Ok(tower::negate(&mut rt.heap, number("-", z)?))
}

pub(crate) fn abs(rt: &mut Runtime, who: Who, x: Value) -> Answer {
    Ok(tower::abs(&mut rt.heap, real(who, x)?))
}

pub(crate) fn floor(rt: &mut Runtime, who: Who, x: Value) -> Answer {
    round(rt, who, x, Rounding::Floor)
}

pub(crate) fn ceiling(rt: &mut Runtime, who: Who, x: Value) -> Answer {
    round(rt, who, x, Rounding::Ceiling)
}

pub(crate) fn truncate(rt: &mut Runtime, who: Who, x: Value) -> Answer {
    round(rt, who, x, Rounding::Truncate)
}

pub(crate) fn round_to_even(rt: &mut Runtime, who: Who, x: Value) -> Answer {
    round(rt, who, x, Rounding::Nearest)
}

pub(crate) fn inexact(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    Ok(tower::to_inexact(&mut rt.heap, number(who, z)?))
}

pub(crate) fn numerator(rt: &mut Runtime, who: Who, q: Value) -> Answer {
    term(rt, who, q, |parts| parts.0)
}

pub(crate) fn denominator(rt: &mut Runtime, who: Who, q: Value) -> Answer {
    term(rt, who, q, |parts| parts.1)
}

pub(crate) fn real_part(_: &mut Runtime, who: Who, z: Value) -> Answer {
    Ok(parts(number(who, z)?).0)
}

pub(crate) fn imag_part(_: &mut Runtime, who: Who, z: Value) -> Answer {
    Ok(parts(number(who, z)?).1)
}

pub(crate) fn bitwise_and(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    bitwise(rt, who, a, b, BitAnd::bitand)
}

pub(crate) fn bitwise_ior(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    bitwise(rt, who, a, b, BitOr::bitor)
}

pub(crate) fn bitwise_xor(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    bitwise(rt, who, a, b, BitXor::bitxor)
}

pub(crate) fn bit_count(_: &mut Runtime, who: Who, n: Value) -> Answer {
    fixnum_of_size(bits::count(exact_integer(who, n)?))
}

/// Whether either part is a double that passes `test`.
fn has_part(z: Value, test: impl Fn(f64) -> bool) -> bool {
    <[Value; 2]>::from(parts(z)).into_iter().filter_map(Value::as_float).any(test)
}

fn is_finite(z: Value) -> bool {
    !has_part(z, |x| !x.is_finite())
}

fn is_rational(value: Value) -> bool {
    level(value) <= Level::Float && is_finite(value)
}

pub fn is_whole(value: Value) -> bool {
    integer::is_integer(value) || value.as_float().is_some_and(|x| x.fract() == 0.0)
}

fn is_odd(who: &str, n: Value) -> Result<bool, Failure> {
    match n.as_float() {
        _ if !is_whole(n) => Err(Failure::wrong_type(who, "an integer", n)),
        Some(x) => Ok(x % 2.0 != 0.0),
        None => Ok(integer::is_odd(n)),
    }
}

pub(crate) fn equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    if integer::is_integer(a) && integer::is_integer(b) {
        return truth(integer::compare(a, b).is_eq());
    }
    truth(tower::equal(number(who, a)?, number(who, b)?))
}

#[inline(always)]
fn compare(who: &str, a: Value, b: Value, holds: impl Fn(Ordering) -> bool) -> Answer {
    if integer::is_integer(a) && integer::is_integer(b) {
        return truth(holds(integer::compare(a, b)));
    }
    truth(tower::compare(real(who, a)?, real(who, b)?).is_some_and(holds))
}

/// As IEEE 754's `minimum` and `maximum`: NaN wins, and -0.0 lies below 0.0.
fn extreme(rt: &mut Runtime, who: &str, a: Value, b: Value, wanted: Ordering) -> Answer {
    if level(real(who, a)?).max(level(real(who, b)?)) < Level::Float {
        return Ok(if rational::compare(a, b) == wanted { a } else { b });
    }
    let (x, y) = (tower::to_float(a), tower::to_float(b));
    Ok(rt.float(if x.is_nan() || (!y.is_nan() && x.total_cmp(&y) == wanted) { x } else { y }))
}

#[inline(always)]
fn combine(
    rt: &mut Runtime,
    who: &str,
    a: Value,
    b: Value,
    on_complex: impl Fn(Complex, Complex) -> Complex,
    on_integers: impl Fn(&mut Heap, Value, Value) -> Computed,
    general: impl Fn(&mut Heap, Value, Value) -> Computed,
) -> Answer {
    if let Some(a) = as_inexact_complex(a)
        && let Some(b) = as_inexact_complex(b)
    {
        return Ok(tower::from_complex(&mut rt.heap, on_complex(a, b)));
    }
    if integer::is_integer(a) && integer::is_integer(b) {
        return Ok(on_integers(&mut rt.heap, a, b)?);
    }
    Ok(general(&mut rt.heap, number(who, a)?, number(who, b)?)?)
}

pub(crate) fn add(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    combine(rt, who, a, b, Add::add, |heap, a, b| Ok(integer::add(heap, a, b)), tower::add)
}

pub(crate) fn subtract(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    combine(
        rt,
        who,
        a,
        b,
        Sub::sub,
        |heap, a, b| Ok(integer::subtract(heap, a, b)),
        tower::subtract,
    )
}

pub(crate) fn multiply(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    combine(rt, who, a, b, Mul::mul, integer::multiply, tower::multiply)
}

/// An inexact number divided by an exact zero is an infinity or NaN, as it is by an inexact zero.
pub(crate) fn divide(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    let (a, mut b) = (number(who, a)?, number(who, b)?);
    if b == ZERO {
        if tower::is_exact(a) {
            return Err(division_by_zero(who, a));
        }
        b = rt.float(0.0);
    }
    Ok(tower::divide(&mut rt.heap, a, b)?)
}

#[inline(always)]
fn round(rt: &mut Runtime, who: &str, x: Value, rounding: Rounding) -> Answer {
    let Some(x) = real(who, x)?.as_float() else {
        return Ok(rational::round(&mut rt.heap, x, rounding));
    };
    Ok(rt.float(match rounding {
        Rounding::Floor => x.floor(),
        Rounding::Ceiling => x.ceil(),
        Rounding::Truncate => x.trunc(),
        Rounding::Nearest => x.round_ties_even(),
    }))
}

pub(crate) fn exact(rt: &mut Runtime, who: Who, z: Value) -> Answer {
    if !is_finite(number(who, z)?) {
        return Err(Failure::wrong_type(who, "a finite number", z));
    }
    Ok(tower::to_exact(&mut rt.heap, z)?)
}

fn term(rt: &mut Runtime, who: &str, q: Value, select: fn((Value, Value)) -> Value) -> Answer {
    if !is_rational(q) {
        return Err(Failure::wrong_type(who, "a rational number", q));
    }
    let term = select(rational::parts(tower::to_exact(&mut rt.heap, q)?));
    Ok(if level(q) == Level::Float { rt.float(integer::to_float(term)) } else { term })
}

pub(crate) fn make_rectangular(rt: &mut Runtime, who: Who, x: Value, y: Value) -> Answer {
    Ok(tower::rectangular(&mut rt.heap, real(who, x)?, real(who, y)?))
}

#[inline(always)]
fn bitwise(
    rt: &mut Runtime,
    who: &str,
    a: Value,
    b: Value,
    on_limbs: impl Fn(u64, u64) -> u64,
) -> Answer {
    Ok(bits::combine(&mut rt.heap, exact_integer(who, a)?, exact_integer(who, b)?, on_limbs))
}

pub(crate) fn shift(rt: &mut Runtime, who: Who, n: Value, count: Value) -> Answer {
    let (n, count) = (exact_integer(who, n)?, exact_integer(who, count)?);
    let distance = count.as_fixnum().map_or(usize::MAX, |count| count.unsigned_abs() as usize);
    match integer::is_negative(count) {
        true => Ok(bits::shift_right(&mut rt.heap, n, distance)),
        false => Ok(bits::shift_left(&mut rt.heap, n, distance)?),
    }
}

pub(crate) fn is_bit_set(_: &mut Runtime, who: Who, index: Value, n: Value) -> Answer {
    truth(bits::is_set(exact_integer(who, n)?, requested_length(who, index)?))
}

pub(crate) fn integer_length(_: &mut Runtime, who: Who, n: Value) -> Answer {
    fixnum_of_size(bits::length(exact_integer(who, n)?))
}
