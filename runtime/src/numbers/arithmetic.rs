//! The primitives that classify, compare, combine, round and convert numbers.

use super::complex::Complex;
use super::integer::{self, ZERO};
use super::tower::{self, Computed, as_inexact_complex, parts};
use super::{Level, Rounding, bits, division_by_zero, exact_integer, is_number, level, number};
use super::{rational, real};
use crate::argument::{fixnum_of_size, requested_length, truth};
use crate::{Answer, Entry, Failure, Runtime};
use junco_gc::{Heap, Value};
use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Sub};

pub const NATIVES: &[Entry] = crate::natives![
    "fixnum?" => |_: &mut Runtime, x: Value| truth(x.as_fixnum().is_some()),
    "flonum?" => |_: &mut Runtime, x: Value| truth(level(x) == Level::Float),
    "number?" => |_: &mut Runtime, x: Value| truth(is_number(x)),
    "real?" => |_: &mut Runtime, x: Value| truth(level(x) <= Level::Float),
    "rational?" => |_: &mut Runtime, x: Value| truth(is_rational(x)),
    "integer?" => |_: &mut Runtime, x: Value| truth(is_whole(x)),
    "exact-integer?" => |_: &mut Runtime, x: Value| truth(integer::is_integer(x)),
    "exact?" => |_: &mut Runtime, z: Value| truth(tower::is_exact(number("exact?", z)?)),
    "inexact?" => |_: &mut Runtime, z: Value| truth(!tower::is_exact(number("inexact?", z)?)),
    "nan?" => |_: &mut Runtime, z: Value| truth(has_part(number("nan?", z)?, f64::is_nan)),
    "infinite?" => |_: &mut Runtime, z: Value| truth(has_part(number("infinite?", z)?, f64::is_infinite)),
    "finite?" => |_: &mut Runtime, z: Value| truth(is_finite(number("finite?", z)?)),
    "zero?" => |_: &mut Runtime, z: Value| truth(tower::equal(number("zero?", z)?, ZERO)),
    "positive?" => |_: &mut Runtime, x: Value| compare("positive?", x, ZERO, Ordering::is_gt),
    "negative?" => |_: &mut Runtime, x: Value| compare("negative?", x, ZERO, Ordering::is_lt),
    "even?" => |_: &mut Runtime, n: Value| truth(!is_odd("even?", n)?),
    "odd?" => |_: &mut Runtime, n: Value| truth(is_odd("odd?", n)?),
    "=" => equal,
    "<" => |_: &mut Runtime, a: Value, b: Value| compare("<", a, b, Ordering::is_lt),
    ">" => |_: &mut Runtime, a: Value, b: Value| compare(">", a, b, Ordering::is_gt),
    "<=" => |_: &mut Runtime, a: Value, b: Value| compare("<=", a, b, Ordering::is_le),
    ">=" => |_: &mut Runtime, a: Value, b: Value| compare(">=", a, b, Ordering::is_ge),
    "min" => |rt: &mut Runtime, a: Value, b: Value| extreme(rt, "min", a, b, Ordering::Less),
    "max" => |rt: &mut Runtime, a: Value, b: Value| extreme(rt, "max", a, b, Ordering::Greater),
    "+" => add,
    "-" => subtract,
    "*" => multiply,
    "/" => divide,
    "%negate" => |rt: &mut Runtime, z: Value| Ok(tower::negate(&mut rt.heap, number("-", z)?)),
    "abs" => |rt: &mut Runtime, x: Value| Ok(tower::abs(&mut rt.heap, real("abs", x)?)),
    "floor" => |rt: &mut Runtime, x: Value| round(rt, "floor", x, Rounding::Floor),
    "ceiling" => |rt: &mut Runtime, x: Value| round(rt, "ceiling", x, Rounding::Ceiling),
    "truncate" => |rt: &mut Runtime, x: Value| round(rt, "truncate", x, Rounding::Truncate),
    "round" => |rt: &mut Runtime, x: Value| round(rt, "round", x, Rounding::Nearest),
    "exact" => exact,
    "inexact" => |rt: &mut Runtime, z: Value| Ok(tower::to_inexact(&mut rt.heap, number("inexact", z)?)),
    "numerator" => |rt: &mut Runtime, q: Value| term(rt, "numerator", q, |parts| parts.0),
    "denominator" => |rt: &mut Runtime, q: Value| term(rt, "denominator", q, |parts| parts.1),
    "real-part" => |_: &mut Runtime, z: Value| Ok(parts(number("real-part", z)?).0),
    "imag-part" => |_: &mut Runtime, z: Value| Ok(parts(number("imag-part", z)?).1),
    "make-rectangular" => make_rectangular,
    "bitwise-and" => |rt: &mut Runtime, a: Value, b: Value| bitwise(rt, "bitwise-and", a, b, BitAnd::bitand),
    "bitwise-ior" => |rt: &mut Runtime, a: Value, b: Value| bitwise(rt, "bitwise-ior", a, b, BitOr::bitor),
    "bitwise-xor" => |rt: &mut Runtime, a: Value, b: Value| bitwise(rt, "bitwise-xor", a, b, BitXor::bitxor),
    "arithmetic-shift" => shift,
    "bit-count" => |_: &mut Runtime, n: Value| fixnum_of_size(bits::count(exact_integer("bit-count", n)?)),
    "integer-length" => integer_length,
    "%bit-set?" => is_bit_set,
];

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

fn equal(_: &mut Runtime, a: Value, b: Value) -> Answer {
    if integer::is_integer(a) && integer::is_integer(b) {
        return truth(integer::compare(a, b).is_eq());
    }
    truth(tower::equal(number("=", a)?, number("=", b)?))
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

fn add(rt: &mut Runtime, a: Value, b: Value) -> Answer {
    combine(rt, "+", a, b, Add::add, |heap, a, b| Ok(integer::add(heap, a, b)), tower::add)
}

fn subtract(rt: &mut Runtime, a: Value, b: Value) -> Answer {
    combine(
        rt,
        "-",
        a,
        b,
        Sub::sub,
        |heap, a, b| Ok(integer::subtract(heap, a, b)),
        tower::subtract,
    )
}

fn multiply(rt: &mut Runtime, a: Value, b: Value) -> Answer {
    combine(rt, "*", a, b, Mul::mul, integer::multiply, tower::multiply)
}

/// An inexact number divided by an exact zero is an infinity or NaN, as it is by an inexact zero.
fn divide(rt: &mut Runtime, a: Value, b: Value) -> Answer {
    let (a, mut b) = (number("/", a)?, number("/", b)?);
    if b == ZERO {
        if tower::is_exact(a) {
            return Err(division_by_zero("/", a));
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

fn exact(rt: &mut Runtime, z: Value) -> Answer {
    if !is_finite(number("exact", z)?) {
        return Err(Failure::wrong_type("exact", "a finite number", z));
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

fn make_rectangular(rt: &mut Runtime, x: Value, y: Value) -> Answer {
    let who = "make-rectangular";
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

fn shift(rt: &mut Runtime, n: Value, count: Value) -> Answer {
    let who = "arithmetic-shift";
    let (n, count) = (exact_integer(who, n)?, exact_integer(who, count)?);
    let distance = count.as_fixnum().map_or(usize::MAX, |count| count.unsigned_abs() as usize);
    match integer::is_negative(count) {
        true => Ok(bits::shift_right(&mut rt.heap, n, distance)),
        false => Ok(bits::shift_left(&mut rt.heap, n, distance)?),
    }
}

fn is_bit_set(_: &mut Runtime, index: Value, n: Value) -> Answer {
    truth(bits::is_set(exact_integer("bit-set?", n)?, requested_length("bit-set?", index)?))
}

fn integer_length(_: &mut Runtime, n: Value) -> Answer {
    fixnum_of_size(bits::length(exact_integer("integer-length", n)?))
}
