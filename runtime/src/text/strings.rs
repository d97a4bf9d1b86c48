//! The primitives that make, compare, read and change strings.

use super::storage::{Text, TextMut, copy_of, is_wide, new_string, string_argument, widen};
use crate::argument::{character, destination, fixnum_of_size, index, range};
use crate::argument::{requested_length, spread, truth};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;
use smallvec::SmallVec;

pub(crate) fn is_string(_: &mut Runtime, x: Value) -> Answer {
    truth(Text::of(x).is_some())
}

pub(crate) fn string_length(_: &mut Runtime, who: Who, s: Value) -> Answer {
    fixnum_of_size(string_argument(who, s)?.len())
}

pub(crate) fn string_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Text::eq)
}

pub(crate) fn string_less(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Text::lt)
}

pub(crate) fn string_greater(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Text::gt)
}

pub(crate) fn string_less_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Text::le)
}

pub(crate) fn string_greater_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, Text::ge)
}

pub(crate) fn substring(rt: &mut Runtime, who: Who, s: Value, start: Value, end: Value) -> Answer {
    copy(rt, who, s, start, end)
}

pub(crate) fn string_copy(
    rt: &mut Runtime,
    who: Who,
    s: Value,
    start: Value,
    end: Value,
) -> Answer {
    copy(rt, who, s, start, end)
}

/// The characters of a string between two optional bounds.
#[inline(always)]
pub fn part<'a>(who: &str, string: Value, start: Value, end: Value) -> Result<Text<'a>, Failure> {
    let text = string_argument(who, string)?;
    Ok(text.slice(range(who, start, end, text.len())?))
}

/// The string of `items`, which must be characters.
#[inline(always)]
pub fn from_values(
    rt: &mut Runtime,
    who: &str,
    items: impl Iterator<Item = Value> + Clone,
) -> Answer {
    let (mut length, mut wide) = (0, false);
    for item in items.clone() {
        wide |= is_wide(character(who, item)?);
        length += 1;
    }
    Ok(new_string(&mut rt.heap, length, wide, |out| {
        out.write(0, items.filter_map(Value::as_char))
    })?)
}

/// A view for storing into `string`, after making it `wide` if that is wanted.
///
/// # Safety
/// As for [`TextMut::of`].
#[inline(always)]
unsafe fn writable<'a>(
    rt: &mut Runtime,
    string: Value,
    wide: bool,
) -> Result<TextMut<'a>, Failure> {
    if wide {
        widen(&mut rt.heap, string)?;
    }
    // SAFETY: no other view of the string is in use.
    Ok(unsafe { TextMut::of(string) })
}

pub(crate) fn string_ref(_: &mut Runtime, who: Who, string: Value, at: Value) -> Answer {
    let text = string_argument(who, string)?;
    Ok(Value::char(text.at(index(who, at, text.len())?)))
}

pub(crate) fn string_set(rt: &mut Runtime, who: Who, string: Value, at: Value, c: Value) -> Answer {
    let at = index(who, at, string_argument(who, string)?.len())?;
    let c = character(who, c)?;
    // SAFETY: it is a string, and this is its only view.
    unsafe { writable(rt, string, is_wide(c)) }?.fill(at..at + 1, c);
    Ok(Value::VOID)
}

#[inline(always)]
fn compare<'a>(
    who: &str,
    a: Value,
    b: Value,
    holds: impl Fn(&Text<'a>, &Text<'a>) -> bool,
) -> Answer {
    truth(holds(&string_argument(who, a)?, &string_argument(who, b)?))
}

pub(crate) fn make_string(rt: &mut Runtime, who: Who, length: Value, fill: Value) -> Answer {
    let length = requested_length(who, length)?;
    let fill = if fill == Value::ABSENT { ' ' } else { character(who, fill)? };
    Ok(new_string(&mut rt.heap, length, is_wide(fill), |out| out.fill(0..length, fill))?)
}

pub(crate) fn string(
    rt: &mut Runtime,
    who: Who,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
    rest: Value,
) -> Answer {
    if a != Value::ABSENT && b == Value::ABSENT {
        return from_values(rt, who, std::iter::once(a));
    }
    from_values(rt, who, spread([a, b, c, d], rest))
}

pub(crate) fn string_append(
    rt: &mut Runtime,
    a: Value,
    b: Value,
    c: Value,
    d: Value,
    rest: Value,
) -> Answer {
    if let (Some(a), Some(b), Value::ABSENT) = (Text::of_narrow(a), Text::of_narrow(b), c) {
        return Ok(new_string(&mut rt.heap, a.len() + b.len(), false, |out| {
            out.copy(0, a);
            out.copy(a.len(), b);
        })?);
    }
    match (c, d, rest) {
        (Value::ABSENT, ..) => concatenate(rt, spread([a, b, c, d], rest)),
        (_, Value::ABSENT, _) => concatenate(rt, [a, b, c].iter().copied()),
        (.., Value::NULL | Value::ABSENT) => concatenate(rt, [a, b, c, d].iter().copied()),
        _ => {
            let strings: SmallVec<[Value; 16]> = spread([a, b, c, d], rest).collect();
            concatenate(rt, strings.iter().copied())
        }
    }
}

fn concatenate(rt: &mut Runtime, strings: impl Iterator<Item = Value> + Clone) -> Answer {
    let (mut length, mut wide) = (0_usize, false);
    strings.clone().try_for_each(|string| {
        let text = string_argument("string-append", string)?;
        length = length.saturating_add(text.len());
        wide = wide || text.needs_width();
        Ok::<_, Failure>(())
    })?;
    Ok(new_string(&mut rt.heap, length, wide, |out| {
        let mut at = 0;
        for string in strings {
            let Some(text) = Text::of(string) else { continue };
            out.copy(at, text);
            at += text.len();
        }
    })?)
}

#[inline(always)]
fn copy(rt: &mut Runtime, who: &str, string: Value, start: Value, end: Value) -> Answer {
    Ok(copy_of(&mut rt.heap, part(who, string, start, end)?)?)
}

pub(crate) fn string_copy_into(
    rt: &mut Runtime,
    who: Who,
    to: Value,
    at: Value,
    from: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (length, source) = (string_argument(who, to)?.len(), string_argument(who, from)?);
    let range = range(who, start, end, source.len())?;
    let at = destination(who, at, range.len(), length)?;
    if to == from {
        // SAFETY: it is a string, and `source` is not used again.
        unsafe { TextMut::of(to) }.copy_within(at, range);
    } else {
        let source = source.slice(range);
        // SAFETY: it is a string, and `source` views another.
        unsafe { writable(rt, to, source.needs_width()) }?.copy(at, source);
    }
    Ok(Value::VOID)
}

pub(crate) fn string_fill(
    rt: &mut Runtime,
    who: Who,
    string: Value,
    c: Value,
    start: Value,
    end: Value,
) -> Answer {
    let (length, c) = (string_argument(who, string)?.len(), character(who, c)?);
    let range = range(who, start, end, length)?;
    // SAFETY: it is a string, and this is its only view.
    unsafe { writable(rt, string, is_wide(c) && !range.is_empty()) }?.fill(range, c);
    Ok(Value::VOID)
}
