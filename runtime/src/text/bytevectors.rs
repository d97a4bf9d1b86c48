//! The primitives on bytevectors.

use super::storage::{bytes, bytes_argument, bytes_mut, new_bytevector};
use crate::argument::{byte, destination, fixnum_of_size, index, range};
use crate::argument::{requested_length, spread, truth};
use crate::{Answer, Runtime, Who};
use junco_gc::{Kind, Value};

pub(crate) fn is_bytevector(_: &mut Runtime, x: Value) -> Answer {
    truth(bytes(x).is_some())
}

pub(crate) fn length(_: &mut Runtime, who: Who, bytevector: Value) -> Answer {
    fixnum_of_size(bytes_argument(who, bytevector)?.len())
}

pub(crate) fn get(_: &mut Runtime, who: Who, bytevector: Value, at: Value) -> Answer {
    let bytes = bytes_argument(who, bytevector)?;
    Ok(Value::fixnum(bytes[index(who, at, bytes.len())?].into()))
}

pub(crate) fn set(_: &mut Runtime, who: Who, bytevector: Value, at: Value, value: Value) -> Answer {
    let at = index(who, at, bytes_argument(who, bytevector)?.len())?;
    // SAFETY: it is a bytevector, and this is its only view.
    (unsafe { bytes_mut(bytevector) })[at] = byte(who, value)?;
    Ok(Value::VOID)
}

pub(crate) fn make_bytevector(rt: &mut Runtime, who: Who, length: Value, fill: Value) -> Answer {
    let length = requested_length(who, length)?;
    match if fill == Value::ABSENT { 0 } else { byte(who, fill)? } {
        0 => Ok(rt.heap.try_raw(Kind::Bytevector, length)?),
        fill => new_bytevector(&mut rt.heap, length, |out| out.fill(fill)),
    }
}

pub(crate) fn bytevector(
    rt: &mut Runtime,
    who: Who,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
    rest: Value,
) -> Answer {
    let items = spread([a, b, c, d], rest);
    let length = items.clone().try_fold(0, |length, item| byte(who, item).map(|_| length + 1))?;
    new_bytevector(&mut rt.heap, length, |out| {
        out.iter_mut().zip(items.filter_map(Value::as_fixnum)).for_each(|(to, n)| *to = n as u8);
    })
}

pub(crate) fn append(
    rt: &mut Runtime,
    who: Who,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
    rest: Value,
) -> Answer {
    let parts = spread([a, b, c, d], rest);
    let length = parts.clone().try_fold(0_usize, |length, part| {
        bytes_argument(who, part).map(|part| length.saturating_add(part.len()))
    })?;
    new_bytevector(&mut rt.heap, length, |out| {
        parts.filter_map(bytes).fold(0, |at, part| {
            out[at..][..part.len()].copy_from_slice(part);
            at + part.len()
        });
    })
}

pub(crate) fn copy(
    rt: &mut Runtime,
    who: Who,
    bytevector: Value,
    start: Value,
    end: Value,
) -> Answer {
    let bytes = bytes_argument(who, bytevector)?;
    let part = &bytes[range(who, start, end, bytes.len())?];
    new_bytevector(&mut rt.heap, part.len(), |out| out.copy_from_slice(part))
}

pub(crate) fn copy_into(
    _: &mut Runtime,
    who: Who,
    to: Value,
    at: Value,
    from: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (length, source) = (bytes_argument(who, to)?.len(), bytes_argument(who, from)?);
    let range = range(who, start, end, source.len())?;
    let at = destination(who, at, range.len(), length)?;
    // SAFETY: it is a bytevector, and `source` is used again only if it views another.
    let target = unsafe { bytes_mut(to) };
    if to == from {
        target.copy_within(range, at);
    } else {
        target[at..][..range.len()].copy_from_slice(&source[range]);
    }
    Ok(Value::VOID)
}
