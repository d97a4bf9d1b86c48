//! The numeric tower: fixnums, bignums, ratios, doubles and complex numbers.

pub(crate) mod arithmetic;
mod bignum;
mod bits;
mod complex;
pub(crate) mod division;
pub(crate) mod flonums;
pub mod integer;
mod limbs;
pub(crate) mod notation;
pub(crate) mod random;
mod rational;
mod roots;
#[cfg(test)]
mod tests;
mod tower;
pub(crate) mod transcendental;
pub(crate) mod vectors;

pub use bignum::Int;
pub use notation::{fixnum_digits, from_literal, size_in_bits, to_literal, write_number};
pub(crate) use vectors::numeric_record_types;
pub use vectors::{numeric_vector, numeric_vector_of};

use crate::{Answer, Failure, FailureKind, is_a};
use junco_gc::{Header, Kind, Value, tag};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;

/// An operation on two numbers is carried out at the higher of their levels.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Integer,
    Ratio,
    Float,
    Complex,
    NotANumber,
}

#[derive(Clone, Copy)]
enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// Halves go to the even neighbour.
    Nearest,
}

#[inline(always)]
fn level(value: Value) -> Level {
    match value.tag() {
        tag::FIXNUM => Level::Integer,
        tag::FLOAT => Level::Float,
        _ if is_a(value, Kind::Bignum) => Level::Integer,
        _ if is_a(value, Kind::Complex) => Level::Complex,
        _ if is_a(value, Kind::Float) => Level::Float,
        _ if is_a(value, Kind::Ratio) => Level::Ratio,
        _ => Level::NotANumber,
    }
}

#[inline(always)]
fn two_fields(value: Value, kind: Kind) -> Option<(Value, Value)> {
    // SAFETY: an object's tag says that it has a header, and this header that it has two fields.
    unsafe {
        let matches = value.tag() == tag::OBJECT && *value.address() == Header::new(kind, 2).0;
        matches.then(|| (*value.field_address(0), *value.field_address(1)))
    }
}

#[inline(always)]
pub fn is_number(value: Value) -> bool {
    level(value) <= Level::Complex
}

/// The double nearest to a real number, or `None` for any other value.
pub fn to_float(value: Value) -> Option<f64> {
    (level(value) <= Level::Float).then(|| tower::to_float(value))
}

/// Whether both are the same word, or the same number with the same exactness.
pub fn eqv(a: Value, b: Value) -> bool {
    match a.kind() {
        _ if a == b => true,
        kind if kind != b.kind() => false,
        Some(Kind::Bignum) => integer::compare(a, b).is_eq(),
        Some(Kind::Float) => float_bits(a) == float_bits(b),
        Some(kind @ (Kind::Ratio | Kind::Complex)) => two_fields(a, kind)
            .zip(two_fields(b, kind))
            .is_some_and(|(a, b)| eqv(a.0, b.0) && eqv(a.1, b.1)),
        _ => false,
    }
}

fn float_bits(value: Value) -> Option<u64> {
    value.as_float().map(f64::to_bits)
}

/// A hash of a number that agrees with [`eqv`].
pub fn hash(number: Value) -> u64 {
    match number.kind() {
        Some(Kind::Bignum) => {
            let n = Int::of(number);
            FxBuildHasher.hash_one((n.negative, n.limbs()))
        }
        Some(Kind::Float) => FxBuildHasher.hash_one(float_bits(number)),
        Some(kind @ (Kind::Ratio | Kind::Complex)) => {
            FxBuildHasher.hash_one(two_fields(number, kind).map(|(a, b)| (hash(a), hash(b))))
        }
        _ => number.0,
    }
}

#[inline(always)]
fn require(who: &str, value: Value, highest: Level, expected: &str) -> Answer {
    if level(value) <= highest { Ok(value) } else { Err(Failure::wrong_type(who, expected, value)) }
}

#[inline(always)]
fn number(who: &str, value: Value) -> Answer {
    require(who, value, Level::Complex, "a number")
}

#[inline(always)]
fn real(who: &str, value: Value) -> Answer {
    require(who, value, Level::Float, if is_number(value) { "a real number" } else { "a number" })
}

#[inline(always)]
fn exact_integer(who: &str, value: Value) -> Answer {
    require(who, value, Level::Integer, "an exact integer")
}

#[cold]
fn division_by_zero(who: &str, dividend: Value) -> Failure {
    Failure::new(FailureKind::Range, format!("{who}: division by zero:"), &[dividend])
}
