//! The primitives that convert, compare and classify characters.

use super::properties::{Properties, digit, is_whitespace};
use crate::argument::{character, truth};
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::Value;

pub(crate) fn is_char(_: &mut Runtime, x: Value) -> Answer {
    truth(x.as_char().is_some())
}

pub(crate) fn char_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, char::eq)
}

pub(crate) fn char_less(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, char::lt)
}

pub(crate) fn char_greater(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, char::gt)
}

pub(crate) fn char_less_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, char::le)
}

pub(crate) fn char_greater_or_equal(_: &mut Runtime, who: Who, a: Value, b: Value) -> Answer {
    compare(who, a, b, char::ge)
}

pub(crate) fn is_char_alphabetic(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(Properties::get(character(who, c)?, |it| it.is_alphabetic))
}

pub(crate) fn is_char_numeric(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(digit(character(who, c)?).is_some())
}

pub(crate) fn is_char_whitespace(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(is_whitespace(character(who, c)?))
}

pub(crate) fn is_char_upper_case(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(Properties::get(character(who, c)?, |it| it.is_upper_case))
}

pub(crate) fn is_char_lower_case(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(Properties::get(character(who, c)?, |it| it.is_lower_case))
}

pub(crate) fn digit_value(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(digit(character(who, c)?).map_or(Value::FALSE, |digit| Value::fixnum(digit.into())))
}

pub(crate) fn char_to_integer(_: &mut Runtime, who: Who, c: Value) -> Answer {
    Ok(Value::fixnum(character(who, c)? as i64))
}

pub(crate) fn integer_to_char(_: &mut Runtime, who: Who, code: Value) -> Answer {
    let c = code.as_fixnum().and_then(|code| char::from_u32(code.try_into().ok()?));
    c.map(Value::char).ok_or_else(|| Failure::wrong_type(who, "a Unicode scalar value", code))
}

fn compare(who: &str, a: Value, b: Value, holds: impl Fn(&char, &char) -> bool) -> Answer {
    truth(holds(&character(who, a)?, &character(who, b)?))
}
