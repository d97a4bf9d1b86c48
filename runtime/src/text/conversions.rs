//! Strings to and from lists, vectors, symbols and UTF-8.

use super::storage::{bytes_argument, copy_of, string_argument, symbol_name};
use super::strings::{from_values, part};
use super::utf8::{from_utf8, to_utf8};
use crate::argument::{range, truth};
use crate::data::proper_length;
use crate::{Answer, Failure, Runtime, Who, fields};
use junco_gc::{Kind, Value};

pub(crate) fn is_symbol(_: &mut Runtime, x: Value) -> Answer {
    truth(x.kind() == Some(Kind::Symbol))
}

pub(crate) fn string_to_list(
    rt: &mut Runtime,
    who: Who,
    string: Value,
    start: Value,
    end: Value,
) -> Answer {
    let text = part(who, string, start, end)?;
    if text.len() > 256 {
        rt.heap.check_room(text.len() * size_of::<[Value; 2]>())?;
    }
    Ok(text.chars().rfold(Value::NULL, |rest, c| rt.cons(Value::char(c), rest)))
}

pub(crate) fn list_to_string(rt: &mut Runtime, who: Who, list: Value) -> Answer {
    // Most lists are short and narrow, and need only one walk.
    let (mut narrow, mut length, mut rest) = ([0; 128], 0, list);
    while let (Some((item, more)), Some(place)) = (rest.as_pair(), narrow.get_mut(length))
        && let Some(Ok(byte)) = item.as_char().map(u8::try_from)
    {
        (*place, length, rest) = (byte, length + 1, more);
    }
    if rest == Value::NULL {
        return Ok(rt.heap.raw(Kind::Latin1String, &narrow[..length]));
    }
    proper_length(who, list)?;
    let pairs = std::iter::successors(list.as_pair(), |(_, rest)| rest.as_pair());
    from_values(rt, who, pairs.map(|(item, _)| item))
}

pub(crate) fn string_to_vector(
    rt: &mut Runtime,
    who: Who,
    string: Value,
    start: Value,
    end: Value,
) -> Answer {
    let text = part(who, string, start, end)?;
    // SAFETY: every field is written at once, and a character needs no barrier.
    unsafe {
        let vector = rt.heap.try_uninitialised(Kind::Vector, text.len())?;
        text.chars().enumerate().for_each(|(at, c)| vector.field_address(at).write(Value::char(c)));
        Ok(vector)
    }
}

pub(crate) fn vector_to_string(
    rt: &mut Runtime,
    who: Who,
    vector: Value,
    start: Value,
    end: Value,
) -> Answer {
    let items = fields(&vector, Kind::Vector)
        .ok_or_else(|| Failure::wrong_type(who, "a vector", vector))?;
    from_values(rt, who, items[range(who, start, end, items.len())?].iter().copied())
}

pub(crate) fn symbols_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    match [a, b].into_iter().find(|value| value.kind() != Some(Kind::Symbol)) {
        Some(other) => Err(Failure::wrong_type(who, "a symbol", other)),
        None => truth(a == b),
    }
}

pub(crate) fn string_to_symbol(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    let name = string_argument(who, string)?;
    rt.heap.check_room(name.len() * char::MAX.len_utf8())?;
    Ok(rt.symbol(&name.to_str()))
}

/// A copy, since the caller may change it.
pub(crate) fn symbol_to_string(rt: &mut Runtime, who: Who, symbol: Value) -> Answer {
    let name = symbol_name(symbol);
    let name = name.ok_or_else(|| Failure::wrong_type(who, "a symbol", symbol))?;
    Ok(copy_of(&mut rt.heap, name)?)
}

pub(crate) fn string_to_utf8(
    rt: &mut Runtime,
    who: Who,
    string: Value,
    start: Value,
    end: Value,
) -> Answer {
    to_utf8(&mut rt.heap, part(who, string, start, end)?)
}

pub(crate) fn utf8_to_string(
    rt: &mut Runtime,
    who: Who,
    bytevector: Value,
    start: Value,
    end: Value,
) -> Answer {
    let bytes = bytes_argument(who, bytevector)?;
    let bytes = &bytes[range(who, start, end, bytes.len())?];
    from_utf8(&mut rt.heap, bytes)?
        .ok_or_else(|| Failure::wrong_type(who, "valid UTF-8", bytevector))
}
