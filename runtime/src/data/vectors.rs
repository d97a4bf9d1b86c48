//! Vectors.

use super::lists::{elements, proper_length, try_list};
use crate::argument::{self, requested_length};
use crate::{Answer, Failure, Runtime, Who, fields};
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

pub(crate) fn make_vector(rt: &mut Runtime, who: Who, length: Value, fill: Value) -> Answer {
    let fill = if fill == Value::ABSENT { Value::fixnum(0) } else { fill };
    Ok(rt.heap.try_vector(requested_length(who, length)?, fill)?)
}

pub(crate) fn vector_length(_: &mut Runtime, who: Who, vector: Value) -> Answer {
    Ok(Value::fixnum(items(who, &vector)?.len() as i64))
}

pub(crate) fn vector_ref(_: &mut Runtime, who: Who, vector: Value, index: Value) -> Answer {
    let items = items(who, &vector)?;
    Ok(items[argument::index(who, index, items.len())?])
}

pub(crate) fn vector_set(
    rt: &mut Runtime,
    who: Who,
    vector: Value,
    index: Value,
    value: Value,
) -> Answer {
    let length = items(who, &vector)?.len();
    let at = argument::index(who, index, length)?;
    // SAFETY: the index is within the vector.
    unsafe { rt.heap.store(vector.field_address(at), value) };
    Ok(Value::VOID)
}

pub(crate) fn list_to_vector(rt: &mut Runtime, who: Who, list: Value) -> Answer {
    collect(rt, proper_length(who, list)?, elements(list))
}

pub(crate) fn vector_to_list(
    rt: &mut Runtime,
    who: Who,
    vector: Value,
    start: Value,
    end: Value,
) -> Answer {
    let range = range(who, vector, start, end)?;
    try_list(rt, &items(who, &vector)?[range], Value::NULL)
}

pub(crate) fn vector_copy(
    rt: &mut Runtime,
    who: Who,
    vector: Value,
    start: Value,
    end: Value,
) -> Answer {
    let range = range(who, vector, start, end)?;
    collect(rt, range.len(), items(who, &vector)?[range].iter().copied())
}

pub(crate) fn vector_append(rt: &mut Runtime, who: Who, vectors: Value) -> Answer {
    let mut length = 0;
    for vector in elements(vectors) {
        length += items(who, &vector)?.len();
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

pub(crate) fn vector_copy_into(
    rt: &mut Runtime,
    who: Who,
    to: Value,
    at: Value,
    from: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (length, source) = (items(who, &to)?.len(), range(who, from, start, end)?);
    let at = argument::destination(who, at, source.len(), length)?;
    let (target, first) = (to.field_address(at), from.field_address(source.start));
    // SAFETY: both ranges lie within their vectors.
    unsafe { rt.heap.store_all(target, first, source.len()) };
    Ok(Value::VOID)
}

pub(crate) fn vector_fill(
    rt: &mut Runtime,
    who: Who,
    vector: Value,
    fill: Value,
    start: Value,
    end: Value,
) -> Answer {
    let range = range(who, vector, start, end)?;
    // SAFETY: the range lies within the vector.
    unsafe { rt.heap.fill(vector.field_address(range.start), range.len(), fill) };
    Ok(Value::VOID)
}
