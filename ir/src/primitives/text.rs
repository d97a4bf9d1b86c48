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

table! { text_natives:
    char_class("%char-alphabetic?") => text::characters::is_char_alphabetic;
    char_class("%char-numeric?") => text::characters::is_char_numeric;
    char_class("%char-whitespace?") => text::characters::is_char_whitespace;
    char_class("%char-upper-case?") => text::characters::is_char_upper_case;
    char_class("%char-lower-case?") => text::characters::is_char_lower_case;
    maker("%unicode-class", 1, 1, Types::VECTOR) => text::classes::unicode_class;
    char_case("%char-upcase") => text::case::char_upcase;
    char_case("%char-downcase") => text::case::char_downcase;
    char_case("%char-foldcase") => text::case::char_foldcase;
    on_char("digit-value", Types::FIXNUM.or(Types::FALSE)).typed("(-> Char (U Fixnum False))")
        => text::characters::digit_value;
    char_comparison("char-ci=?").typed("(-> Char Char * Boolean)") => text::case::char_ci_equal;
    char_comparison("char-ci<?").typed("(-> Char Char * Boolean)") => text::case::char_ci_less;
    char_comparison("char-ci>?").typed("(-> Char Char * Boolean)") => text::case::char_ci_greater;
    char_comparison("char-ci<=?").typed("(-> Char Char * Boolean)")
        => text::case::char_ci_less_or_equal;
    char_comparison("char-ci>=?").typed("(-> Char Char * Boolean)")
        => text::case::char_ci_greater_or_equal;
    string_comparison("string=?").typed("(-> String String * Boolean)")
        => text::strings::string_equal;
    string_comparison("string<?").typed("(-> String String * Boolean)")
        => text::strings::string_less;
    string_comparison("string>?").typed("(-> String String * Boolean)")
        => text::strings::string_greater;
    string_comparison("string<=?").typed("(-> String String * Boolean)")
        => text::strings::string_less_or_equal;
    string_comparison("string>=?").typed("(-> String String * Boolean)")
        => text::strings::string_greater_or_equal;
    string_comparison("string-ci=?").typed("(-> String String * Boolean)")
        => text::case::string_ci_equal;
    string_comparison("string-ci<?").typed("(-> String String * Boolean)")
        => text::case::string_ci_less;
    string_comparison("string-ci>?").typed("(-> String String * Boolean)")
        => text::case::string_ci_greater;
    string_comparison("string-ci<=?").typed("(-> String String * Boolean)")
        => text::case::string_ci_less_or_equal;
    string_comparison("string-ci>=?").typed("(-> String String * Boolean)")
        => text::case::string_ci_greater_or_equal;
    comparison("symbol=?").effect(Pure).typed("(-> Symbol Symbol Symbol * Boolean)")
        => text::conversions::symbols_equal;
    maker("make-string", 1, 2, Types::STRING)
        .typed("(case-> (-> Integer String) (-> Integer Char String))")
        => text::strings::make_string;
    variadic_maker("string", Types::STRING).typed("(-> Char * String)") => text::strings::string;
    variadic_maker("string-append", Types::STRING).typed("(-> String * String)")
        => text::strings::string_append;
    maker("substring", 2, 3, Types::STRING)
        .typed("(case-> (-> String Integer String) (-> String Integer Integer String))")
        => text::strings::substring;
    maker("string-copy", 1, 3, Types::STRING)
        .typed("(case-> (-> String String) (-> String Integer String)
                (-> String Integer Integer String))")
        => text::strings::string_copy;
    mutator("string-copy!", 3, 5)
        .typed("(case-> (-> String Integer String Void) (-> String Integer String Integer Void)
                (-> String Integer String Integer Integer Void))")
        => text::strings::string_copy_into;
    mutator("string-fill!", 2, 4)
        .typed("(case-> (-> String Char Void) (-> String Char Integer Void)
                (-> String Char Integer Integer Void))")
        => text::strings::string_fill;
    maker("string-upcase", 1, 1, Types::STRING).typed("(-> String String)")
        => text::case::string_upcase;
    maker("string-downcase", 1, 1, Types::STRING).typed("(-> String String)")
        => text::case::string_downcase;
    maker("string-foldcase", 1, 1, Types::STRING).typed("(-> String String)")
        => text::case::string_foldcase;
    maker("string->list", 1, 3, Types::LIST)
        .typed("(case-> (-> String (Listof Char)) (-> String Integer (Listof Char))
                (-> String Integer Integer (Listof Char)))")
        => text::conversions::string_to_list;
    maker("list->string", 1, 1, Types::STRING).typed("(-> (Listof Char) String)")
        => text::conversions::list_to_string;
    maker("string->vector", 1, 3, Types::VECTOR)
        .typed("(case-> (-> String (Vectorof Char)) (-> String Integer (Vectorof Char))
                (-> String Integer Integer (Vectorof Char)))")
        => text::conversions::string_to_vector;
    maker("vector->string", 1, 3, Types::STRING)
        .typed("(case-> (-> (Vectorof Char) String) (-> (Vectorof Char) Integer String)
                (-> (Vectorof Char) Integer Integer String))")
        => text::conversions::vector_to_string;
    maker("string->symbol", 1, 1, Types::SYMBOL).typed("(-> String Symbol)")
        => text::conversions::string_to_symbol;
    maker("symbol->string", 1, 1, Types::STRING).typed("(-> Symbol String)")
        => text::conversions::symbol_to_string;
    maker("string->utf8", 1, 3, Types::BYTEVECTOR)
        .typed("(case-> (-> String Bytevector) (-> String Integer Bytevector)
                (-> String Integer Integer Bytevector))")
        => text::conversions::string_to_utf8;
    maker("utf8->string", 1, 3, Types::STRING)
        .typed("(case-> (-> Bytevector String) (-> Bytevector Integer String)
                (-> Bytevector Integer Integer String))")
        => text::conversions::utf8_to_string;
    maker("make-bytevector", 1, 2, Types::BYTEVECTOR)
        .typed("(case-> (-> Integer Bytevector) (-> Integer Integer Bytevector))")
        => text::bytevectors::make_bytevector;
    variadic_maker("bytevector", Types::BYTEVECTOR).typed("(-> Integer * Bytevector)")
        => text::bytevectors::bytevector;
    variadic_maker("bytevector-append", Types::BYTEVECTOR).typed("(-> Bytevector * Bytevector)")
        => text::bytevectors::append;
    maker("bytevector-copy", 1, 3, Types::BYTEVECTOR)
        .typed("(case-> (-> Bytevector Bytevector) (-> Bytevector Integer Bytevector)
                (-> Bytevector Integer Integer Bytevector))")
        => text::bytevectors::copy;
    mutator("bytevector-copy!", 3, 5).no_allocation()
        .typed("(case-> (-> Bytevector Integer Bytevector Void)
                (-> Bytevector Integer Bytevector Integer Void)
                (-> Bytevector Integer Bytevector Integer Integer Void))")
        => text::bytevectors::copy_into;
}
