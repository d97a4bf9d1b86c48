//! Primitives on numbers. The commonest arithmetic is among the intrinsics.

use super::Effect::{Pure, Reads, Total};
use super::Form::Fold;
use super::Info;
use crate::types::Types;

const EXACT: Types = Types::FIXNUM.or(Types::OTHER_NUMBER);

const fn predicate(name: &'static str) -> Info {
    Info::new(name, 1, 1).effect(Pure).no_allocation().returns(Types::BOOLEAN)
}

const fn function(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).effect(Pure).returns(Types::NUMBER)
}

const fn count(name: &'static str) -> Info {
    function(name, 1, 1).no_allocation().returns(Types::FIXNUM)
}

const fn float_function(name: &'static str, args: u8) -> Info {
    function(name, args, args).returns(Types::FLOAT)
}

pub const TABLE: &[Info] = &[
    predicate("rational?").effect(Total),
    predicate("exact?"),
    predicate("inexact?"),
    predicate("nan?"),
    predicate("finite?"),
    predicate("infinite?"),
    function("gcd", 0, 2).form(Fold(Some(0))),
    function("lcm", 0, 2).form(Fold(Some(1))),
    function("%floor-quotient", 2, 2),
    // `(%check-division who n d)` fails in the name of `who` if `quotient` would.
    function("%check-division", 3, 3).no_allocation().returns(Types::OTHER_IMMEDIATE),
    function("numerator", 1, 1),
    function("denominator", 1, 1),
    function("%exact-integer-sqrt", 1, 1).returns(EXACT),
    function("expt", 2, 2),
    function("log", 1, 2),
    function("tan", 1, 1),
    function("asin", 1, 1),
    function("acos", 1, 1),
    function("atan", 1, 2),
    function("make-rectangular", 2, 2),
    function("make-polar", 2, 2),
    function("real-part", 1, 1).no_allocation(),
    function("imag-part", 1, 1).no_allocation(),
    function("magnitude", 1, 1),
    function("angle", 1, 1),
    Info::new("number->string", 1, 2).effect(Reads).returns(Types::STRING),
    Info::new("string->number", 1, 2).effect(Reads).returns(Types::NUMBER.or(Types::FALSE)),
    count("bit-count"),
    count("integer-length"),
    // `(%bit-set? index n)`
    function("%bit-set?", 2, 2).no_allocation().returns(Types::BOOLEAN),
    Info::new("make-f64vector", 1, 2).effect(Reads).returns(Types::F64VECTOR),
    // SRFI 4's vectors that are records. `(%numeric-type 's16)` gives a record type, and the others
    // start with the name that the user called and that type.
    function("%numeric-type", 1, 1).no_allocation().returns(Types::FIXNUM),
    Info::new("%make-numeric", 4, 4).effect(Reads).returns(Types::OTHER_OBJECT),
    function("%numeric-ref", 4, 4).effect(Reads),
    Info::new("%numeric-set!", 5, 5).no_allocation().returns(Types::OTHER_IMMEDIATE),
    // SRFI 144's procedures that have no generic counterpart, or that give NaN where it does not.
    float_function("%flsqrt", 1),
    float_function("flcbrt", 1),
    float_function("fllog", 1),
    float_function("fllog1+", 1),
    float_function("fllog2", 1),
    float_function("fllog10", 1),
    float_function("flexp2", 1),
    float_function("flexp-1", 1),
    float_function("flasin", 1),
    float_function("flacos", 1),
    float_function("flsinh", 1),
    float_function("flcosh", 1),
    float_function("fltanh", 1),
    float_function("flasinh", 1),
    float_function("flacosh", 1),
    float_function("flatanh", 1),
    float_function("flgamma", 1),
    float_function("%flloggamma", 1),
    float_function("flerf", 1),
    float_function("flerfc", 1),
    float_function("flexponent", 1),
    float_function("flexpt", 2),
    float_function("flhypot", 2),
    float_function("flcopysign", 2),
    float_function("fladjacent", 2),
    float_function("flremainder", 2),
    float_function("make-flonum", 2),
    float_function("flfirst-bessel", 2),
    float_function("flsecond-bessel", 2),
    float_function("fl+*", 3),
    // A generator's state is a bytevector. `(%random-state i j)` makes the one that two integers
    // name, or an unpredictable one if they are left out.
    Info::new("%random-state", 0, 2).returns(Types::BYTEVECTOR),
    Info::new("%random-integer", 2, 2).returns(EXACT),
    Info::new("%random-real", 1, 1).returns(Types::FLOAT),
];
