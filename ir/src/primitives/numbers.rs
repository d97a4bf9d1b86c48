//! Primitives on numbers. The commonest arithmetic is among the intrinsics.

use super::Effect::{Pure, Reads, Total};
use super::Form::Fold;
use super::Info;
use super::signatures;
use crate::types::Types;

const EXACT: Types = Types::FIXNUM.or(Types::OTHER_NUMBER);

const fn predicate(name: &'static str) -> Info {
    Info::new(name, 1, 1).effect(Pure).no_allocation().returns(Types::BOOLEAN)
}

const fn function(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).effect(Pure).returns(Types::NUMBER)
}

const fn float_function(name: &'static str, args: u8) -> Info {
    function(name, args, args).returns(Types::FLOAT)
}

table! { numbers_natives:
    predicate("rational?").effect(Total) => numbers::arithmetic::is_rational_number;
    predicate("exact?").typed("(-> Number Boolean)") => numbers::arithmetic::is_exact;
    predicate("inexact?").typed("(-> Number Boolean)") => numbers::arithmetic::is_inexact;
    predicate("nan?").typed("(-> Number Boolean)") => numbers::arithmetic::is_nan;
    predicate("finite?").typed("(-> Number Boolean)") => numbers::arithmetic::is_finite_number;
    predicate("infinite?").typed("(-> Number Boolean)") => numbers::arithmetic::is_infinite;
    function("gcd", 0, 2).form(Fold(Some(0))).typed(signatures::DIVISOR_OR_MULTIPLE)
        => numbers::division::gcd;
    function("lcm", 0, 2).form(Fold(Some(1))).typed(signatures::DIVISOR_OR_MULTIPLE)
        => numbers::division::least_common_multiple;
    function("%floor-quotient", 2, 2) => numbers::division::floor_quotient;
    // `(%check-division who n d)` fails in the name of `who` if `quotient` would.
    function("%check-division", 3, 3).no_allocation().returns(Types::OTHER_IMMEDIATE)
        => numbers::division::check_division;
    function("numerator", 1, 1).typed(signatures::TO_WHOLE) => numbers::arithmetic::numerator;
    function("denominator", 1, 1).typed(signatures::TO_WHOLE) => numbers::arithmetic::denominator;
    function("%exact-integer-sqrt", 1, 1).returns(EXACT) => numbers::division::exact_integer_sqrt;
    function("log", 1, 2)
        .typed("(case-> (-> Real Inexact) (-> Number Number) (-> Number Number Number))")
        => numbers::transcendental::log;
    function("tan", 1, 1).typed(signatures::TRANSCENDENTAL) => numbers::transcendental::tan;
    function("asin", 1, 1).typed(signatures::INVERSE_TRIGONOMETRIC)
        => numbers::transcendental::asin;
    function("acos", 1, 1).typed(signatures::INVERSE_TRIGONOMETRIC)
        => numbers::transcendental::acos;
    function("atan", 1, 2)
        .typed("(case-> (-> Real Float) (-> Number Number) (-> Real Real Float))")
        => numbers::transcendental::atan;
    function("make-rectangular", 2, 2).typed("(-> Real Real Number)")
        => numbers::arithmetic::make_rectangular;
    function("make-polar", 2, 2).typed("(-> Real Real Number)")
        => numbers::transcendental::make_polar;
    function("real-part", 1, 1).no_allocation().typed("(case-> (-> Float Float) (-> Number Real))")
        => numbers::arithmetic::real_part;
    function("imag-part", 1, 1).no_allocation().typed("(-> Number Real)")
        => numbers::arithmetic::imag_part;
    function("magnitude", 1, 1)
        .typed("(case-> (-> Integer Integer) (-> Float Float) (-> Number Real))")
        => numbers::transcendental::magnitude_of;
    function("angle", 1, 1).typed("(-> Number Real)") => numbers::transcendental::angle;
    Info::new("number->string", 1, 2).effect(Reads).returns(Types::STRING)
        .typed("(case-> (-> Number String) (-> Number Integer String))")
        => numbers::notation::number_to_string;
    Info::new("string->number", 1, 2).effect(Reads).returns(Types::NUMBER.or(Types::FALSE))
        .typed("(case-> (-> String (U Number False)) (-> String Integer (U Number False)))")
        => numbers::notation::string_to_number;
    // `(%bit-set? index n)`
    function("%bit-set?", 2, 2).no_allocation().returns(Types::BOOLEAN)
        => numbers::arithmetic::is_bit_set;
    Info::new("make-f64vector", 1, 2).effect(Reads).returns(Types::F64VECTOR)
        .typed("(case-> (-> Integer F64Vector) (-> Integer Real F64Vector))")
        => numbers::vectors::make_f64vector;
    // SRFI 4's vectors that are records. `(%numeric-type 's16)` gives a record type, and the others
    // start with the name that the user called and that type.
    function("%numeric-type", 1, 1).no_allocation().returns(Types::FIXNUM)
        => numbers::vectors::numeric_type;
    Info::new("%make-numeric", 4, 4).effect(Reads).returns(Types::OTHER_OBJECT)
        => numbers::vectors::make_numeric;
    // SRFI 144's procedures that have no generic counterpart, or that give NaN where it does not.
    float_function("%flsqrt", 1) => numbers::flonums::flsqrt;
    float_function("flcbrt", 1).typed("(-> Float Float)") => numbers::flonums::flcbrt;
    float_function("fllog", 1).typed("(-> Float Float)") => numbers::flonums::fllog;
    float_function("fllog1+", 1) => numbers::flonums::fllog1p;
    float_function("fllog2", 1) => numbers::flonums::fllog2;
    float_function("fllog10", 1) => numbers::flonums::fllog10;
    float_function("flexp2", 1) => numbers::flonums::flexp2;
    float_function("flexp-1", 1) => numbers::flonums::flexpm1;
    float_function("flasin", 1).typed("(-> Float Float)") => numbers::flonums::flasin;
    float_function("flacos", 1).typed("(-> Float Float)") => numbers::flonums::flacos;
    float_function("flsinh", 1).typed("(-> Float Float)") => numbers::flonums::flsinh;
    float_function("flcosh", 1).typed("(-> Float Float)") => numbers::flonums::flcosh;
    float_function("fltanh", 1).typed("(-> Float Float)") => numbers::flonums::fltanh;
    float_function("flasinh", 1) => numbers::flonums::flasinh;
    float_function("flacosh", 1) => numbers::flonums::flacosh;
    float_function("flatanh", 1) => numbers::flonums::flatanh;
    float_function("flgamma", 1) => numbers::flonums::flgamma;
    float_function("%flloggamma", 1) => numbers::flonums::flloggamma;
    float_function("flerf", 1) => numbers::flonums::flerf;
    float_function("flerfc", 1) => numbers::flonums::flerfc;
    float_function("flexponent", 1) => numbers::flonums::flexponent;
    float_function("flexpt", 2).typed("(-> Float Float Float)") => numbers::flonums::flexpt;
    float_function("flhypot", 2).typed("(-> Float Float Float)") => numbers::flonums::flhypot;
    float_function("flcopysign", 2) => numbers::flonums::flcopysign;
    float_function("fladjacent", 2) => numbers::flonums::fladjacent;
    float_function("flremainder", 2) => numbers::flonums::flremainder;
    float_function("make-flonum", 2) => numbers::flonums::make_flonum;
    float_function("flfirst-bessel", 2) => numbers::flonums::flfirst_bessel;
    float_function("flsecond-bessel", 2) => numbers::flonums::flsecond_bessel;
    float_function("fl+*", 3) => numbers::flonums::fused_multiply_add;
    // A generator's state is a bytevector. `(%random-state i j)` makes the one that two integers
    // name, or an unpredictable one if they are left out.
    Info::new("%random-state", 0, 2).returns(Types::BYTEVECTOR) => numbers::random::random_state;
    Info::new("%random-integer", 2, 2).returns(EXACT) => numbers::random::random_integer;
    Info::new("%random-real", 1, 1).returns(Types::FLOAT) => numbers::random::random_real;
}
