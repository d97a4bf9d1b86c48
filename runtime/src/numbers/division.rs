//! The primitives that divide integers, which may be inexact.

use super::arithmetic::is_whole;
use super::division_by_zero;
use super::integer::{self, ZERO};
use super::tower::{self, Computed};
use crate::argument::label;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Heap, Value};

pub(crate) fn quotient(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    divide(rt, who, a, b, integer::quotient)
}

pub(crate) fn remainder(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    divide(rt, who, a, b, integer::remainder)
}

pub(crate) fn modulo(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    divide(rt, who, a, b, integer::modulo)
}

pub(crate) fn least_common_multiple(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    on_integers(rt, who, a, b, lcm)
}

/// Works on the exact values, and gives an inexact result if either argument is inexact.
#[inline(always)]
fn on_integers(
    rt: &mut Runtime,
    who: &str,
    a: Value,
    b: Value,
    operation: impl Fn(&mut Heap, Value, Value) -> Computed,
) -> Answer {
    let heap = &mut rt.heap;
    if integer::is_integer(a) && integer::is_integer(b) {
        return Ok(operation(heap, a, b)?);
    }
    let (a, b) = (exact_value(heap, who, a)?, exact_value(heap, who, b)?);
    let result = operation(heap, a, b)?;
    Ok(tower::to_inexact(heap, result))
}

fn exact_value(heap: &mut Heap, who: &str, n: Value) -> Answer {
    if !is_whole(n) {
        return Err(Failure::wrong_type(who, "an integer", n));
    }
    Ok(tower::to_exact(heap, n)?)
}

#[inline(always)]
fn divide(
    rt: &mut Runtime,
    who: &str,
    a: Value,
    b: Value,
    operation: impl Fn(&mut Heap, Value, Value) -> Value,
) -> Answer {
    if is_zero(b) && is_whole(a) {
        return Err(division_by_zero(who, a));
    }
    on_integers(rt, who, a, b, |heap, a, b| Ok(operation(heap, a, b)))
}

#[inline(always)]
fn is_zero(n: Value) -> bool {
    n == ZERO || n.as_immediate_float() == Some(0.0)
}

pub(crate) fn check_division(_: &mut Runtime, who: Value, a: Value, b: Value) -> Answer {
    match [a, b].into_iter().find(|&n| !is_whole(n)) {
        Some(other) => Err(Failure::wrong_type(&label(who), "an integer", other)),
        None if is_zero(b) => Err(division_by_zero(&label(who), a)),
        None => Ok(Value::VOID),
    }
}

pub(crate) fn floor_quotient(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    divide(rt, who, a, b, integer::floor_quotient)
}

pub(crate) fn gcd(rt: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    on_integers(rt, who, a, b, |heap, a, b| Ok(integer::gcd(heap, a, b)))
}

fn lcm(heap: &mut Heap, a: Value, b: Value) -> Computed {
    if a == ZERO || b == ZERO {
        return Ok(ZERO);
    }
    let common = integer::gcd(heap, a, b);
    let factor = integer::quotient(heap, a, common);
    let product = integer::multiply(heap, factor, b)?;
    Ok(integer::abs(heap, product))
}

pub(crate) fn exact_integer_sqrt(rt: &mut Runtime, who: Who, n: Value) -> Answer {
    if !integer::is_integer(n) || integer::is_negative(n) {
        return Err(Failure::wrong_type(who, "a non-negative exact integer", n));
    }
    Ok(integer::square_root(&mut rt.heap, n))
}
