//! Upper, lower and folded case. Characters take Unicode's simple mappings, and strings the full
//! ones, which may change their length.

use super::properties::Properties;
use super::storage::{Text, TextMut, is_wide, new_string, string_argument};
use crate::argument::{character, truth};
use crate::{Answer, Runtime, Who};
use junco_gc::Value;
use junco_syntax::case::{fold_fully, fold_text};
use std::cmp::Ordering;

pub(crate) fn char_upcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::get(character(who, c)?, |it| it.upper)))
}

pub(crate) fn char_downcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::get(character(who, c)?, |it| it.lower)))
}

pub(crate) fn char_foldcase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::char(Properties::get(character(who, c)?, |it| it.folded)))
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
    convert(rt, who, s, u8::to_ascii_uppercase, |it| it.upper, str::to_uppercase)
}

pub(crate) fn string_downcase(rt: &mut Runtime, who: Who, s: Value) -> Answer {
    convert(rt, who, s, u8::to_ascii_lowercase, |it| it.lower, str::to_lowercase)
}

pub(crate) fn string_foldcase(rt: &mut Runtime, who: Who, s: Value) -> Answer {
    convert(rt, who, s, u8::to_ascii_lowercase, |it| it.folded, fold_text)
}

#[inline(always)]
fn chars(who: &str, a: Value, b: Value, holds: fn(Ordering) -> bool) -> Answer {
    let folded = |c| character(who, c).map(|c| Properties::get(c, |it| it.folded));
    truth(holds(folded(a)?.cmp(&folded(b)?)))
}

fn strings(who: &str, a: Value, b: Value, holds: fn(Ordering) -> bool) -> Answer {
    let (a, b) = (string_argument(who, a)?, string_argument(who, b)?);
    for at in 0..a.len().min(b.len()) {
        if a.at(at) == b.at(at) {
            continue;
        }
        let folded = |c| Properties::get(c, |it| it.has_simple_cases.then_some(it.folded));
        let (Some(x), Some(y)) = (folded(a.at(at)), folded(b.at(at))) else {
            let rest =
                |text: Text<'static>| text.slice(at..text.len()).chars().flat_map(fold_fully);
            return truth(holds(rest(a).cmp(rest(b))));
        };
        if x != y {
            return truth(holds(x.cmp(&y)));
        }
    }
    truth(holds(a.len().cmp(&b.len())))
}

/// The three mappings agree wherever they apply, and the first that does is the quickest.
#[inline(always)]
fn convert(
    rt: &mut Runtime,
    who: &str,
    string: Value,
    ascii: impl Fn(&u8) -> u8,
    simple: impl Fn(&Properties) -> char,
    full: fn(&str) -> String,
) -> Answer {
    let text = string_argument(who, string)?;
    if let Some(bytes) = text.as_ascii().map(str::as_bytes) {
        return Ok(new_string(&mut rt.heap, bytes.len(), false, |out| {
            if let TextMut::Latin1(out) = out {
                out.iter_mut().zip(bytes).for_each(|(to, from)| *to = ascii(from));
            }
        })?);
    }
    if text.chars().all(|c| Properties::get(c, |it| it.has_simple_cases)) {
        let mapped = || text.chars().map(|c| Properties::get(c, &simple));
        let wide = mapped().any(is_wide);
        return Ok(new_string(&mut rt.heap, text.len(), wide, |out| out.write(0, mapped()))?);
    }
    rt.heap.check_room(text.len())?;
    rt.try_string(&full(&text.to_str()))
}
