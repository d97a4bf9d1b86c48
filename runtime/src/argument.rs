//! Checks of arguments that many primitives share. `who` is the name that the user called.

use crate::text::{Text, symbol_name};
use crate::{Answer, Failure, FailureKind};
use junco_gc::{Kind, Value};
use std::ops::Range;

pub fn truth(holds: bool) -> Answer {
    Ok(Value::boolean(holds))
}

pub fn fixnum_of_size(size: usize) -> Answer {
    Ok(Value::fixnum(size as i64))
}

/// The characters of a symbol or string that a library passes to describe something.
pub fn label(value: Value) -> String {
    symbol_name(value).or_else(|| Text::of(value)).map(|text| text.to_string()).unwrap_or_default()
}

#[inline(always)]
fn at_most(value: Value, limit: usize) -> Option<usize> {
    value.as_fixnum().map(|n| n as usize).filter(|&n| n <= limit)
}

/// An index into a sequence of `length` elements.
#[inline(always)]
pub fn index(who: &str, index: Value, length: usize) -> Result<usize, Failure> {
    at_most(index, length)
        .filter(|&i| i < length)
        .ok_or_else(|| Failure::bad_index(who, index, length))
}

/// The part of a sequence of `length` elements between two optional bounds.
#[inline(always)]
pub fn range(who: &str, start: Value, end: Value, length: usize) -> Result<Range<usize>, Failure> {
    let bound = |bound: Value, default: usize| match bound {
        Value::ABSENT => Ok(default),
        _ => at_most(bound, length).ok_or_else(|| Failure::bad_index(who, bound, length)),
    };
    let range = bound(start, 0)?..bound(end, length)?;
    if range.start > range.end {
        return Err(reversed_range(who, start, end));
    }
    Ok(range)
}

#[cold]
fn reversed_range(who: &str, start: Value, end: Value) -> Failure {
    Failure::new(FailureKind::Range, format!("{who}: the start lies after the end:"), &[start, end])
}

/// Where a copy of `count` elements starts, in a sequence of `length`.
#[inline]
pub fn destination(who: &str, at: Value, count: usize, length: usize) -> Result<usize, Failure> {
    match at_most(at, length) {
        Some(start) if count <= length - start => Ok(start),
        Some(_) => {
            let message = format!("{who}: {count} elements do not fit in length {length} at index");
            Err(Failure::new(FailureKind::Range, message, &[at]))
        }
        None => Err(Failure::bad_index(who, at, length)),
    }
}

/// A number of elements to allocate. A bignum is the right type, but cannot fit.
#[inline]
pub fn requested_length(who: &str, length: Value) -> Result<usize, Failure> {
    match length.as_fixnum().map(usize::try_from) {
        Some(Ok(length)) => Ok(length),
        None if length.kind() == Some(Kind::Bignum) => Err(Failure::out_of_range(who, length)),
        _ => Err(Failure::wrong_type(who, "a non-negative exact integer", length)),
    }
}

#[inline(always)]
pub fn character(who: &str, value: Value) -> Result<char, Failure> {
    value.as_char().ok_or_else(|| Failure::wrong_type(who, "a character", value))
}

#[inline(always)]
pub fn byte(who: &str, value: Value) -> Result<u8, Failure> {
    let byte = at_most(value, u8::MAX.into()).map(|byte| byte as u8);
    byte.ok_or_else(|| Failure::wrong_type(who, "a byte, from 0 to 255", value))
}

/// Each argument of a variadic primitive, which gets four in words and the others in a list.
#[inline(always)]
pub fn spread(first: [Value; 4], mut rest: Value) -> impl Iterator<Item = Value> + Clone {
    let others = std::iter::from_fn(move || {
        let item;
        (item, rest) = rest.as_pair()?;
        Some(item)
    });
    first.into_iter().take_while(|&argument| argument != Value::ABSENT).chain(others)
}
