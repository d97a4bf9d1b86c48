//! Primitives on characters, strings, symbols and bytevectors.

use super::Effect::{Pure, Reads};
use super::Form::{Chain, Rest};
use super::{Info, MAX_ARGS};
use crate::types::Types;

const fn on_char(name: &'static str, result: Types) -> Info {
    Info::new(name, 1, 1).effect(Pure).no_allocation().returns(result)
}

const fn char_class(name: &'static str) -> Info {
    on_char(name, Types::BOOLEAN)
}

const fn char_case(name: &'static str) -> Info {
    on_char(name, Types::CHAR)
}

const fn comparison(name: &'static str) -> Info {
    Info::new(name, 1, 2).form(Chain).effect(Reads).no_allocation().returns(Types::BOOLEAN)
}

const fn char_comparison(name: &'static str) -> Info {
    comparison(name).effect(Pure)
}

const fn string_comparison(name: &'static str) -> Info {
    comparison(name)
}

const fn maker(name: &'static str, min_args: u8, max_args: u8, result: Types) -> Info {
    Info::new(name, min_args, max_args).effect(Reads).returns(result)
}

const fn variadic_maker(name: &'static str, result: Types) -> Info {
    maker(name, 0, MAX_ARGS as u8, result).form(Rest)
}

const fn mutator(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).returns(Types::OTHER_IMMEDIATE)
}

pub const TABLE: &[Info] = &[
    char_class("%char-alphabetic?"),
    char_class("%char-numeric?"),
    char_class("%char-whitespace?"),
    char_class("%char-upper-case?"),
    char_class("%char-lower-case?"),
    char_case("%char-upcase"),
    char_case("%char-downcase"),
    char_case("%char-foldcase"),
    on_char("digit-value", Types::FIXNUM.or(Types::FALSE)),
    char_comparison("char-ci=?"),
    char_comparison("char-ci<?"),
    char_comparison("char-ci>?"),
    char_comparison("char-ci<=?"),
    char_comparison("char-ci>=?"),
    string_comparison("string=?"),
    string_comparison("string<?"),
    string_comparison("string>?"),
    string_comparison("string<=?"),
    string_comparison("string>=?"),
    string_comparison("string-ci=?"),
    string_comparison("string-ci<?"),
    string_comparison("string-ci>?"),
    string_comparison("string-ci<=?"),
    string_comparison("string-ci>=?"),
    comparison("symbol=?").effect(Pure),
    maker("make-string", 1, 2, Types::STRING),
    variadic_maker("string", Types::STRING),
    variadic_maker("string-append", Types::STRING),
    maker("substring", 2, 3, Types::STRING),
    maker("string-copy", 1, 3, Types::STRING),
    mutator("string-copy!", 3, 5),
    mutator("string-fill!", 2, 4),
    maker("string-upcase", 1, 1, Types::STRING),
    maker("string-downcase", 1, 1, Types::STRING),
    maker("string-foldcase", 1, 1, Types::STRING),
    maker("string->list", 1, 3, Types::LIST),
    maker("list->string", 1, 1, Types::STRING),
    maker("string->vector", 1, 3, Types::VECTOR),
    maker("vector->string", 1, 3, Types::STRING),
    maker("string->symbol", 1, 1, Types::SYMBOL),
    maker("symbol->string", 1, 1, Types::STRING),
    maker("string->utf8", 1, 3, Types::BYTEVECTOR),
    maker("utf8->string", 1, 3, Types::STRING),
    maker("make-bytevector", 1, 2, Types::BYTEVECTOR),
    variadic_maker("bytevector", Types::BYTEVECTOR),
    variadic_maker("bytevector-append", Types::BYTEVECTOR),
    maker("bytevector-copy", 1, 3, Types::BYTEVECTOR),
    mutator("bytevector-copy!", 3, 5).no_allocation(),
];
