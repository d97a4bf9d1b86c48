//! The primitives whose common cases the engines carry out inline. Each also has a general
//! implementation in the runtime, which defines its meaning and reports its errors.

use super::Effect::{Pure, Reads, Total, Writes};
use super::Form::{Chain, Fold};
use super::Info;
use super::signatures;
use crate::types::Types;
use junco_syntax::powers::Powers;

macro_rules! intrinsics {
    ($($(#[$doc:meta])* $variant:ident = $($row:ident)::+ ($($argument:tt)*)
        $(.$method:ident $values:tt)* => $($body:ident)::+;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Intrinsic {
            $($(#[$doc])* $variant,)*
        }

        impl Intrinsic {
            pub const ALL: &[Intrinsic] = &[$(Intrinsic::$variant,)*];
        }

        table! { intrinsics_natives:
            $($($row)::+($($argument)*)$(.$method $values)* => $($body)::+;)*
        }
    };
}

const fn predicate(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).effect(Total).no_allocation().returns(Types::BOOLEAN)
}

const fn comparison(name: &'static str) -> Info {
    Info::new(name, 1, 2).form(Chain).effect(Pure).no_allocation().returns(Types::BOOLEAN)
}

const fn arithmetic(name: &'static str, min_args: u8, max_args: u8) -> Info {
    Info::new(name, min_args, max_args).effect(Pure).returns(Types::NUMBER)
}

const fn bit_count(name: &'static str) -> Info {
    Info::new(name, 1, 1)
        .effect(Pure)
        .no_allocation()
        .returns(Types::FIXNUM)
        .typed("(-> Integer Fixnum)")
}

const fn setter(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).effect(Writes).returns(Types::OTHER_IMMEDIATE)
}

intrinsics! {
    IsPair = predicate("pair?", 1) => data::is_pair;
    IsNull = predicate("null?", 1) => data::is_null;
    IsSymbol = predicate("symbol?", 1) => text::conversions::is_symbol;
    IsString = predicate("string?", 1) => text::strings::is_string;
    IsChar = predicate("char?", 1) => text::characters::is_char;
    IsVector = predicate("vector?", 1) => data::is_vector;
    IsBytevector = predicate("bytevector?", 1) => text::bytevectors::is_bytevector;
    IsF64Vector = predicate("f64vector?", 1) => numbers::vectors::is_f64vector;
    IsProcedure = predicate("procedure?", 1) => data::is_procedure;
    IsBoolean = predicate("boolean?", 1) => data::is_boolean;
    IsFixnum = predicate("fixnum?", 1) => numbers::arithmetic::is_fixnum;
    IsFloat = predicate("flonum?", 1) => numbers::arithmetic::is_flonum;
    IsNumber = predicate("number?", 1) => numbers::arithmetic::is_any_number;
    IsReal = predicate("real?", 1) => numbers::arithmetic::is_real;
    IsInteger = predicate("integer?", 1) => numbers::arithmetic::is_integer;
    IsExactInteger = predicate("exact-integer?", 1) => numbers::arithmetic::is_exact_integer;
    IsEof = predicate("eof-object?", 1) => ports::input::is_eof_object;
    Not = predicate("not", 1).typed("(-> Any Boolean)") => data::not;
    /// `(%record-of? value type)`
    IsRecordOf = predicate("%record-of?", 2) => data::records::is_record_of;
    /// `(%accepts? value count)`: whether it is a procedure that takes that many arguments.
    Accepts = predicate("%accepts?", 2) => data::accepts;
    /// The same as `eqv?`, so that no program can tell when a number is boxed again.
    Eq = predicate("eq?", 2).typed("(-> Any Any Boolean)") => data::are_eqv;
    Eqv = predicate("eqv?", 2).typed("(-> Any Any Boolean)") => data::are_eqv;
    Equal = predicate("equal?", 2).effect(Reads).typed("(-> Any Any Boolean)") => data::are_equal;
    Cons = Info::new("cons", 2, 2).effect(Reads).returns(Types::PAIR)
        .typed("(All (a b) (-> a b (Pairof a b)))")
        => data::cons;
    Car = Info::new("car", 1, 1).effect(Reads).no_allocation() => data::car;
    Cdr = Info::new("cdr", 1, 1).effect(Reads).no_allocation() => data::cdr;
    SetCar = setter("set-car!", 2).may(Powers::MUTATE_PAIRS).no_allocation().typed("(-> (U Null (Pairof Any Any)) Any Void)")
        => data::lists::set_car;
    SetCdr = setter("set-cdr!", 2).may(Powers::MUTATE_PAIRS).no_allocation().typed("(-> (U Null (Pairof Any Any)) Any Void)")
        => data::lists::set_cdr;
    MakeVector = Info::new("make-vector", 1, 2).effect(Reads).returns(Types::VECTOR)
        .typed("(All (a) (case-> (-> Integer (Vectorof a)) (-> Integer a (Vectorof a))))")
        => data::vectors::make_vector;
    VectorLength = Info::new("vector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM)
        .typed("(-> VectorTop Fixnum)")
        => data::vectors::vector_length;
    VectorRef = Info::new("vector-ref", 2, 2).effect(Reads).no_allocation()
        .typed("(All (a) (-> (Vectorof a) Integer a))")
        => data::vectors::vector_ref;
    VectorSet = setter("vector-set!", 3).may(Powers::STORE).no_allocation()
        .typed("(All (a) (-> (Vectorof a) Integer a Void))")
        => data::vectors::vector_set;
    StringLength = Info::new("string-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM)
        .typed("(-> String Fixnum)")
        => text::strings::string_length;
    StringRef = Info::new("string-ref", 2, 2).effect(Reads).no_allocation().returns(Types::CHAR)
        .typed("(-> String Integer Char)")
        => text::strings::string_ref;
    StringSet = setter("string-set!", 3).typed("(-> String Integer Char Void)")
        => text::strings::string_set;
    BytevectorLength = Info::new("bytevector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM)
        .typed("(-> Bytevector Fixnum)")
        => text::bytevectors::length;
    BytevectorRef = Info::new("bytevector-u8-ref", 2, 2).effect(Reads).no_allocation().returns(Types::FIXNUM)
        .typed("(-> Bytevector Integer Fixnum)")
        => text::bytevectors::get;
    BytevectorSet = setter("bytevector-u8-set!", 3).no_allocation()
        .typed("(-> Bytevector Integer Integer Void)")
        => text::bytevectors::set;
    F64VectorLength = Info::new("f64vector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM)
        .typed("(-> F64Vector Fixnum)")
        => numbers::vectors::f64vector_length;
    F64VectorRef = Info::new("f64vector-ref", 2, 2).effect(Reads).returns(Types::FLOAT)
        .typed("(-> F64Vector Integer Float)")
        => numbers::vectors::f64vector_ref;
    F64VectorSet = setter("f64vector-set!", 3).no_allocation()
        .typed("(-> F64Vector Integer Real Void)")
        => numbers::vectors::f64vector_set;
    CharToInteger = Info::new("char->integer", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM)
        .typed("(-> Char Fixnum)")
        => text::characters::char_to_integer;
    IntegerToChar = Info::new("integer->char", 1, 1).effect(Pure).no_allocation().returns(Types::CHAR)
        .typed("(-> Integer Char)")
        => text::characters::integer_to_char;
    CharEq = comparison("char=?").typed("(-> Char Char * Boolean)") => text::characters::char_equal;
    CharLess = comparison("char<?").typed("(-> Char Char * Boolean)")
        => text::characters::char_less;
    CharGreater = comparison("char>?").typed("(-> Char Char * Boolean)")
        => text::characters::char_greater;
    CharLessEq = comparison("char<=?").typed("(-> Char Char * Boolean)")
        => text::characters::char_less_or_equal;
    CharGreaterEq = comparison("char>=?").typed("(-> Char Char * Boolean)")
        => text::characters::char_greater_or_equal;
    NumEq = comparison("=").typed("(-> Number Number * Boolean)") => numbers::arithmetic::equal;
    Less = comparison("<").typed("(-> Real Real * Boolean)") => numbers::arithmetic::less;
    Greater = comparison(">").typed("(-> Real Real * Boolean)") => numbers::arithmetic::greater;
    LessEq = comparison("<=").typed("(-> Real Real * Boolean)")
        => numbers::arithmetic::less_or_equal;
    GreaterEq = comparison(">=").typed("(-> Real Real * Boolean)")
        => numbers::arithmetic::greater_or_equal;
    IsZero = predicate("zero?", 1).effect(Pure).typed("(-> Number Boolean)")
        => numbers::arithmetic::is_zero;
    IsPositive = predicate("positive?", 1).effect(Pure).typed("(-> Real Boolean)")
        => numbers::arithmetic::is_positive;
    IsNegative = predicate("negative?", 1).effect(Pure).typed("(-> Real Boolean)")
        => numbers::arithmetic::is_negative;
    IsEven = predicate("even?", 1).effect(Pure).typed("(-> Whole Boolean)")
        => numbers::arithmetic::is_even;
    IsOdd = predicate("odd?", 1).effect(Pure).typed("(-> Whole Boolean)")
        => numbers::arithmetic::is_odd_integer;
    Add = arithmetic("+", 0, 2).form(Fold(Some(0))).typed(signatures::SUM_OR_PRODUCT)
        => numbers::arithmetic::add;
    Subtract = arithmetic("-", 1, 2).form(Fold(Some(0)))
        .typed("(case-> (-> Integer Integer * Integer)
                (-> Exact-Rational Exact-Rational * Exact-Rational) (-> Float Real * Float)
                (-> Real Float Real * Float) (-> Real Real Float Real * Float)
                (-> Real Real Real Float Real * Float) (-> Whole Whole * Whole)
                (-> Real Real * Real) (-> Number Number * Number))")
        => numbers::arithmetic::subtract;
    Multiply = arithmetic("*", 0, 2).form(Fold(Some(1))).typed(signatures::SUM_OR_PRODUCT)
        => numbers::arithmetic::multiply;
    Divide = arithmetic("/", 1, 2).form(Fold(Some(1)))
        .typed("(case-> (-> Exact-Rational Exact-Rational * Exact-Rational) (-> Float Real * Float)
                (-> Real Float Real * Float) (-> Real Real Float Real * Float) (-> Real Real * Real)
                (-> Number Number * Number))")
        => numbers::arithmetic::divide;
    Min = arithmetic("min", 1, 2).form(Fold(None)).typed(signatures::EXTREME)
        => numbers::arithmetic::min;
    Max = arithmetic("max", 1, 2).form(Fold(None)).typed(signatures::EXTREME)
        => numbers::arithmetic::max;
    BitAnd = arithmetic("bitwise-and", 0, 2).form(Fold(Some(-1))).typed(signatures::BITWISE)
        => numbers::arithmetic::bitwise_and;
    BitOr = arithmetic("bitwise-ior", 0, 2).form(Fold(Some(0))).typed(signatures::BITWISE)
        => numbers::arithmetic::bitwise_ior;
    BitXor = arithmetic("bitwise-xor", 0, 2).form(Fold(Some(0))).typed(signatures::BITWISE)
        => numbers::arithmetic::bitwise_xor;
    Quotient = arithmetic("quotient", 2, 2)
        .typed("(case-> (-> Integer Integer Integer) (-> Whole Whole Whole))")
        => numbers::division::quotient;
    Remainder = arithmetic("remainder", 2, 2).typed(signatures::REMAINDER)
        => numbers::division::remainder;
    Modulo = arithmetic("modulo", 2, 2).typed(signatures::REMAINDER) => numbers::division::modulo;
    Shift = arithmetic("arithmetic-shift", 2, 2).typed("(-> Integer Integer Integer)")
        => numbers::arithmetic::shift;
    Negate = arithmetic("%negate", 1, 1) => numbers::arithmetic::negate;
    Abs = arithmetic("abs", 1, 1)
        .typed("(case-> (-> Integer Integer) (-> Exact-Rational Exact-Rational) (-> Float Float)
                (-> Whole Whole) (-> Real Real))")
        => numbers::arithmetic::abs;
    Sqrt = arithmetic("sqrt", 1, 1).typed("(case-> (-> Float Inexact) (-> Number Number))")
        => numbers::transcendental::square_root;
    Floor = arithmetic("floor", 1, 1).typed(signatures::TO_WHOLE) => numbers::arithmetic::floor;
    Ceiling = arithmetic("ceiling", 1, 1).typed(signatures::TO_WHOLE)
        => numbers::arithmetic::ceiling;
    Truncate = arithmetic("truncate", 1, 1).typed(signatures::TO_WHOLE)
        => numbers::arithmetic::truncate;
    Round = arithmetic("round", 1, 1).typed(signatures::TO_WHOLE)
        => numbers::arithmetic::round_to_even;
    Exact = arithmetic("exact", 1, 1)
        .typed("(case-> (-> Fixnum Fixnum) (-> Integer Integer) (-> Real Exact-Rational)
                (-> Number Number))")
        => numbers::arithmetic::exact;
    Inexact = arithmetic("inexact", 1, 1).typed("(case-> (-> Real Float) (-> Number Number))")
        => numbers::arithmetic::inexact;
    Sin = arithmetic("sin", 1, 1).typed(signatures::TRANSCENDENTAL) => numbers::transcendental::sin;
    Cos = arithmetic("cos", 1, 1).typed(signatures::TRANSCENDENTAL) => numbers::transcendental::cos;
    Exp = arithmetic("exp", 1, 1).typed(signatures::TRANSCENDENTAL) => numbers::transcendental::exp;
    Expt = arithmetic("expt", 2, 2)
        .typed("(case-> (-> Exact-Rational Integer Exact-Rational) (-> Real Integer Real)
                (-> Number Number Number))")
        => numbers::transcendental::expt;
    BitCount = bit_count("bit-count") => numbers::arithmetic::bit_count;
    IntegerLength = bit_count("integer-length") => numbers::arithmetic::integer_length;
    /// `(%numeric-ref who type vector index)`, for an SRFI 4 vector of the record type that
    /// `%numeric-type` gives. `who` is the name that the user called.
    NumericRef = Info::new("%numeric-ref", 4, 4).effect(Reads).returns(Types::NUMBER)
        => numbers::vectors::numeric_ref;
    NumericSet = setter("%numeric-set!", 5).no_allocation() => numbers::vectors::numeric_set;
    /// `(%packed-ref who type bytevector offset)`: the little-endian number at any byte.
    PackedRef = Info::new("%packed-ref", 4, 4).effect(Reads).returns(Types::NUMBER)
        => numbers::vectors::packed_ref;
    PackedSet = setter("%packed-set!", 5).no_allocation() => numbers::vectors::packed_set;
    /// `(%fail who expected value)` raises the error for a wrong argument: a symbol, a phrase such as
    /// "a list", and the offending value.
    Fail = Info::new("%fail", 3, 3).effect(Reads).returns(Types::NONE) => data::fail;
    /// `(%blame value type annotation)` raises the violation of a type by untyped code.
    Blame = Info::new("%blame", 3, 3).effect(Reads).returns(Types::NONE)
        => data::guards::blame_untyped;
    /// `(%unreachable)` marks a path that `(junco unsafe)` promises is never taken. Compiled code
    /// relies on that; the interpreter raises an error.
    Unreachable = Info::new("%unreachable", 0, 0).effect(Reads).returns(Types::NONE)
        => data::unreachable;
}
