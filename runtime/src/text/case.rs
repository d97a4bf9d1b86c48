//! Upper, lower and folded case. Characters take Unicode's simple mappings, and strings the full
//! ones, which may change their length.

use super::properties::Properties;
use super::storage::{Text, string_argument};
use crate::argument::{character, truth};
use crate::{Answer, Runtime, Who};
use junco_gc::Value;
use junco_syntax::case::{fold_fully, fold_text, foldcase};
use std::cmp::Ordering;

pub(crate) fn char_upcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::of(character(who, c)?).upper))
}

pub(crate) fn char_downcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::of(character(who, c)?).lower))
}

pub(crate) fn char_foldcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::of(character(who, c)?).folded))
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
