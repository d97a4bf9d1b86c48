//! Upper, lower and folded case. Characters take Unicode's simple mappings, and strings the full
//! ones, which may change their length.

use super::storage::{Text, string_argument};
use crate::argument::{character, truth};
use crate::{Answer, Runtime, Who};
use junco_gc::Value;
use std::cmp::Ordering;

pub(crate) fn char_upcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(upcase(character(who, c)?)))
}

pub(crate) fn char_downcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(downcase(character(who, c)?)))
}

pub(crate) fn char_foldcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(foldcase(character(who, c)?)))
}

pub(crate) fn char_ci_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    chars(who, a, b, Ordering::is_eq)
}

pub(crate) fn char_ci_less(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    chars(who, a, b, Ordering::is_lt)
}

pub(crate) fn char_ci_greater(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    chars(who, a, b, Ordering::is_gt)
}

pub(crate) fn char_ci_less_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    chars(who, a, b, Ordering::is_le)
}

pub(crate) fn char_ci_greater_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    chars(who, a, b, Ordering::is_ge)
}

pub(crate) fn string_ci_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    strings(who, a, b, Ordering::is_eq)
}

pub(crate) fn string_ci_less(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    strings(who, a, b, Ordering::is_lt)
}

pub(crate) fn string_ci_greater(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    strings(who, a, b, Ordering::is_gt)
}

pub(crate) fn string_ci_less_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    strings(who, a, b, Ordering::is_le)
}

pub(crate) fn string_ci_greater_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    strings(who, a, b, Ordering::is_ge)
}

pub(crate) fn string_upcase(rt: &mut Runtime, who: Who, s: Value) -> Answer {
    convert(rt, who, s, str::to_uppercase)
}

pub(crate) fn string_downcase(rt: &mut Runtime, who: Who, s: Value) -> Answer {
    convert(rt, who, s, str::to_lowercase)
}

pub(crate) fn string_foldcase(rt: &mut Runtime, who: Who, s: Value) -> Answer {
    convert(rt, who, s, fold_text)
}

fn only(mut mapping: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if mapping.len() == 1 { mapping.next() } else { None }
}

fn upcase(c: char) -> char {
    // Greek letters with an iota below become two letters in a string, but have a capital too.
    let distance = match u32::from(c) {
        0x1f80..=0x1f87 | 0x1f90..=0x1f97 | 0x1fa0..=0x1fa7 => 8,
        0x1fb3 | 0x1fc3 | 0x1ff3 => 9,
        _ => return only(c.to_uppercase()).unwrap_or(c),
    };
    char::from_u32(u32::from(c) + distance).unwrap_or(c)
}

fn downcase(c: char) -> char {
    c.to_lowercase().next().unwrap_or(c)
}

fn foldcase(c: char) -> char {
    match c {
        '\0'..='\x7f' => c.to_ascii_lowercase(),
        // The Turkish dotted and dotless i fold to no plain i.
        'İ' | 'ı' => c,
        // Cherokee folds to its capitals.
        '\u{13a0}'..='\u{13fd}' | '\u{ab70}'..='\u{abbf}' => upcase(c),
        _ => downcase(upcase(c)),
    }
}

fn fold_fully(c: char) -> impl Iterator<Item = char> {
    let keeps_case = c == 'ı';
    let expanded = c.to_lowercase().flat_map(char::to_uppercase);
    expanded.map(move |part| if keeps_case { c } else { foldcase(part) })
}

fn fold_text(text: &str) -> String {
    if text.is_ascii() {
        text.to_ascii_lowercase()
    } else {
        text.chars().flat_map(fold_fully).collect()
    }
}

fn chars(who: &str, a: Value, b: Value, holds: fn(Ordering) -> bool) -> Answer {
    truth(holds(foldcase(character(who, a)?).cmp(&foldcase(character(who, b)?))))
}

fn strings(who: &str, a: Value, b: Value, holds: fn(Ordering) -> bool) -> Answer {
    let (a, b) = (string_argument(who, a)?, string_argument(who, b)?);
    let folded = |text: Text<'static>| text.chars().flat_map(fold_fully);
    let lowered = |text: &'static str| text.bytes().map(|byte| byte.to_ascii_lowercase());
    truth(holds(match a.as_ascii().zip(b.as_ascii()) {
        Some((a, b)) => lowered(a).cmp(lowered(b)),
        None => folded(a).cmp(folded(b)),
    }))
}

fn convert(rt: &mut Runtime, who: &str, string: Value, mapping: fn(&str) -> String) -> Answer {
    let text = string_argument(who, string)?;
    rt.heap.check_room(text.len())?;
    rt.try_string(&mapping(&text.to_str()))
}
