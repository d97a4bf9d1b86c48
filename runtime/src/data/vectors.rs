//! Vectors.

use super::lists::{elements, proper_length, try_list};
use crate::argument::{self, requested_length};
use crate::{Answer, Failure, Runtime, fields};
use junco_gc::{Kind, Value};
use std::ops::Range;

#[inline(always)]
fn items<'v>(who: &str, vector: &'v Value) -> Result<&'v [Value], Failure> {
    fields(vector, Kind::Vector).ok_or_else(|| Failure::wrong_type(who, "a vector", *vector))
}

/// The part of `vector` that an optional start and end select.
#[inline(always)]
fn range(who: &str, vector: Value, start: Value, end: Value) -> Result<Range<usize>, Failure> {
    argument::range(who, start, end, items(who, &vector)?.len())
}

/// A new vector of the first `length` of `values`, which must have that many.
#[inline(always)]
fn collect(rt: &mut Runtime, length: usize, values: impl Iterator<Item = Value>) -> Answer {
    // SAFETY: each of the `length` fields is written at once.
    unsafe {
        let vector = rt.heap.try_uninitialised(Kind::Vector, length)?;
        (0..length).zip(values).for_each(|(at, value)| vector.field_address(at).write(value));
        Ok(vector)
    }
}

pub(super) fn make_vector(rt: &mut Runtime, length: Value, fill: Value) -> Answer {
    let fill = if fill == Value::ABSENT { Value::fixnum(0) } else { fill };
    Ok(rt.heap.try_vector(requested_length("make-vector", length)?, fill)?)
}

pub(super) fn vector_length(_: &mut Runtime, vector: Value) -> Answer {
    Ok(Value::fixnum(items("vector-length", &vector)?.len() as i64))
}

pub(super) fn vector_ref(_: &mut Runtime, vector: Value, index: Value) -> Answer {
    let items = items("vector-ref", &vector)?;
    Ok(items[argument::index("vector-ref", index, items.len())?])
}

pub(super) fn vector_set(rt: &mut Runtime, vector: Value, index: Value, value: Value) -> Answer {
    let length = items("vector-set!", &vector)?.len();
    let at = argument::index("vector-set!", index, length)?;
    // SAFETY: the index is within the vector.
    unsafe { rt.heap.store(vector.field_address(at), value) };
    Ok(Value::VOID)
}

pub(super) fn list_to_vector(rt: &mut Runtime, list: Value) -> Answer {
    collect(rt, proper_length("list->vector", list)?, elements(list))
}

pub(super) fn vector_to_list(rt: &mut Runtime, vector: Value, start: Value, end: Value) -> Answer {
    let range = range("vector->list", vector, start, end)?;
    try_list(rt, &items("vector->list", &vector)?[range], Value::NULL)
}

pub(super) fn vector_copy(rt: &mut Runtime, vector: Value, start: Value, end: Value) -> Answer {
    let range = range("vector-copy", vector, start, end)?;
    collect(rt, range.len(), items("vector-copy", &vector)?[range].iter().copied())
}

pub(super) fn vector_append(rt: &mut Runtime, vectors: Value) -> Answer {
    let mut length = 0;
    for vector in elements(vectors) {
        length += items("vector-append", &vector)?.len();
    }
    // SAFETY: the parts were just measured, so they fill the new vector exactly.
    unsafe {
        let joined = rt.heap.try_uninitialised(Kind::Vector, length)?;
        let mut at = 0;
        for vector in elements(vectors) {
            let part = fields(&vector, Kind::Vector).unwrap_or_default();
            joined.field_address(at).copy_from_nonoverlapping(part.as_ptr(), part.len());
            at += part.len();
        }
        Ok(joined)
    }
}

pub(super) fn vector_copy_into(
    rt: &mut Runtime,
    to: Value,
    at: Value,
    from: Value,
    start: Value,
    end: Value,
) -> Answer {
    const WHO: &str = "vector-copy!";
    let (length, source) = (items(WHO, &to)?.len(), range(WHO, from, start, end)?);
    let at = argument::destination(WHO, at, source.len(), length)?;
    let (target, first) = (to.field_address(at), from.field_address(source.start));
    // SAFETY: both ranges lie within their vectors.
    unsafe { rt.heap.store_all(target, first, source.len()) };
    Ok(Value::VOID)
}

pub(super) fn vector_fill(
    rt: &mut Runtime,
    vector: Value,
    fill: Value,
    start: Value,
    end: Value,
) -> Answer {
    let range = range("vector-fill!", vector, start, end)?;
    // SAFETY: the range lies within the vector.
    unsafe { rt.heap.fill(vector.field_address(range.start), range.len(), fill) };
    Ok(Value::VOID)
}
