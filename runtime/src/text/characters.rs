//! The primitives that convert, compare and classify characters.

use super::properties::Properties;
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
    truth(Properties::of(character(who, c)?).is_alphabetic)
}

pub(crate) fn is_char_numeric(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(digit(character(who, c)?).is_some())
}

pub(crate) fn is_char_whitespace(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(character(who, c)?.is_whitespace())
}

pub(crate) fn is_char_upper_case(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(Properties::of(character(who, c)?).is_upper_case)
}

pub(crate) fn is_char_lower_case(_: &mut Runtime, who: Who, c: Value) -> Answer {
    truth(Properties::of(character(who, c)?).is_lower_case)
}

/// Unicode's decimal digits come in runs of ten. This is the zero of each run.
const ZEROS: &[u32] = &[
    0x30, 0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66,
    0xde6, 0xe50, 0xed0, 0xf20, 0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90,
    0x1b50, 0x1bb0, 0x1c40, 0x1c50, 0xa620, 0xa8d0, 0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0, 0xff10,
    0x104a0, 0x10d30, 0x10d40, 0x11066, 0x110f0, 0x11136, 0x111d0, 0x112f0, 0x11450, 0x114d0,
    0x11650, 0x116c0, 0x116d0, 0x116da, 0x11730, 0x118e0, 0x11950, 0x11bf0, 0x11c50, 0x11d50,
    0x11da0, 0x11de0, 0x11f50, 0x16130, 0x16a60, 0x16ac0, 0x16b50, 0x16d70, 0x1ccf0, 0x1d7ce,
    0x1d7d8, 0x1d7e2, 0x1d7ec, 0x1d7f6, 0x1e140, 0x1e2f0, 0x1e4f0, 0x1e5f1, 0x1e950, 0x1fbf0,
];

fn digit(c: char) -> Option<u32> {
    let code = u32::from(c);
    let zero = if c.is_ascii() {
        &ZEROS[0]
    } else {
        ZEROS[..ZEROS.partition_point(|&zero| zero <= code)].last()?
    };
    code.checked_sub(*zero).filter(|&digit| digit < 10)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_of_digits_is_sorted_and_holds_only_numeric_characters() {
        assert!(ZEROS.is_sorted());
        let digits: Vec<_> = ('\0'..=char::MAX).filter(|&c| digit(c).is_some()).collect();
        assert_eq!(digits.len(), 10 * ZEROS.len());
        assert_eq!(digits.iter().find(|c| !c.is_numeric()), None);
    }
}
