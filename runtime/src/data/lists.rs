//! Pairs, and the walks that must end on circular lists.

use super::{label, requested_length};
use crate::{Answer, Failure, Runtime, Who, fields};
use junco_gc::{Kind, Value};
use smallvec::SmallVec;

const PAIR_SIZE: usize = 2 * size_of::<Value>();

#[inline(always)]
pub(super) fn pair(who: &str, value: Value) -> Result<(Value, Value), Failure> {
    value.as_pair().ok_or_else(|| Failure::wrong_type(who, "a pair", value))
}

pub(crate) fn set_car(rt: &mut Runtime, who: Who, target: Value, value: Value) -> Answer {
    pair(who, target)?;
    // SAFETY: a pair's first word is its car.
    unsafe { rt.heap.store(target.address().cast(), value) };
    Ok(Value::VOID)
}

pub(crate) fn set_cdr(rt: &mut Runtime, who: Who, target: Value, value: Value) -> Answer {
    pair(who, target)?;
    // SAFETY: a pair's second word is its cdr.
    unsafe { rt.heap.store(target.address().add(1).cast(), value) };
    Ok(Value::VOID)
}

/// The number of pairs and what follows the last, or `None` for a circular list (Brent's method).
#[inline]
fn measure(list: Value) -> Option<(usize, Value)> {
    let (mut rest, mut length) = (list, 0);
    let (mut mark, mut next_mark) = (list, 64);
    while let Some((_, cdr)) = rest.as_pair() {
        rest = cdr;
        length += 1;
        if rest == mark {
            return None;
        }
        if length == next_mark {
            (mark, next_mark) = (rest, next_mark * 2);
        }
    }
    Some((length, rest))
}

pub(super) fn is_proper(list: Value) -> bool {
    matches!(measure(list), Some((_, Value::NULL)))
}

pub(super) fn is_circular(list: Value) -> bool {
    measure(list).is_none()
}

/// Fails, in the name of `who`, unless `list` is a proper list.
#[inline]
pub fn proper_length(who: &str, list: Value) -> Result<usize, Failure> {
    match measure(list) {
        Some((length, Value::NULL)) => Ok(length),
        Some(_) => Err(Failure::wrong_type(who, "a list", list)),
        None => Err(Failure::wrong_type(who, "a finite list", list)),
    }
}

/// The cars of a list's pairs, without end if it is circular.
#[inline]
pub fn elements(mut list: Value) -> impl Iterator<Item = Value> {
    std::iter::from_fn(move || {
        let (car, cdr) = list.as_pair()?;
        list = cdr;
        Some(car)
    })
}

pub(crate) fn list_length(_: &mut Runtime, who: Value, list: Value) -> Answer {
    let length = match measure(list) {
        Some((length, Value::NULL)) => length,
        _ => proper_length(&label(who), list)?,
    };
    Ok(Value::fixnum(length as i64))
}

pub(crate) fn make_list(rt: &mut Runtime, who: Who, length: Value, fill: Value) -> Answer {
    let length = requested_length(who, length)?;
    let fill = if fill == Value::ABSENT { Value::VOID } else { fill };
    rt.heap.check_room(length.saturating_mul(PAIR_SIZE))?;
    Ok((0..length).fold(Value::NULL, |rest, _| rt.cons(fill, rest)))
}

/// A list of as many elements as the program chose, ending in `tail`.
pub(super) fn try_list(rt: &mut Runtime, items: &[Value], tail: Value) -> Answer {
    rt.heap.check_room(items.len() * PAIR_SIZE)?;
    Ok(rt.heap.list_with_tail(items, tail))
}

fn gather(who: &str, list: Value) -> Result<SmallVec<[Value; 16]>, Failure> {
    Ok(elements(list).take(proper_length(who, list)?).collect())
}

pub(crate) fn splice(rt: &mut Runtime, list: Value, tail: Value) -> Answer {
    try_list(rt, &gather("unquote-splicing", list)?, tail)
}

pub(crate) fn list_to_values(rt: &mut Runtime, list: Value) -> Answer {
    Ok(rt.values(&gather("values", list)?))
}

pub(crate) fn values_to_list(rt: &mut Runtime, result: Value) -> Answer {
    Ok(rt.list(fields(&result, Kind::Values).unwrap_or(&[result])))
}
