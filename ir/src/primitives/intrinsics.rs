//! The primitives whose common cases the engines carry out inline. Each also has a general
//! implementation in the runtime, which defines its meaning and reports its errors.

use super::Effect::{Pure, Reads, Total, Writes};
use super::Form::{Chain, Fold};
use super::Info;
use crate::types::Types;

macro_rules! intrinsics {
    ($($(#[$doc:meta])* $variant:ident = $info:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Intrinsic {
            $($(#[$doc])* $variant,)*
        }

        impl Intrinsic {
            pub const ALL: &[Intrinsic] = &[$(Intrinsic::$variant,)*];
        }

        pub const TABLE: &[Info] = &[$($info,)*];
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

const fn setter(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args).effect(Writes).returns(Types::OTHER_IMMEDIATE)
}

intrinsics! {
    IsPair = predicate("pair?", 1);
    IsNull = predicate("null?", 1);
    IsSymbol = predicate("symbol?", 1);
    IsString = predicate("string?", 1);
    IsChar = predicate("char?", 1);
    IsVector = predicate("vector?", 1);
    IsBytevector = predicate("bytevector?", 1);
    IsF64Vector = predicate("f64vector?", 1);
    IsProcedure = predicate("procedure?", 1);
    IsBoolean = predicate("boolean?", 1);
    IsFixnum = predicate("fixnum?", 1);
    IsFloat = predicate("flonum?", 1);
    IsNumber = predicate("number?", 1);
    IsReal = predicate("real?", 1);
    IsInteger = predicate("integer?", 1);
    IsExactInteger = predicate("exact-integer?", 1);
    IsEof = predicate("eof-object?", 1);
    Not = predicate("not", 1);
    /// `(%record-of? value type)`
    IsRecordOf = predicate("%record-of?", 2);
    /// `(%accepts? value count)`: whether it is a procedure that takes that many arguments.
    Accepts = predicate("%accepts?", 2);
    Eq = predicate("eq?", 2);
    Eqv = predicate("eqv?", 2);
    Equal = predicate("equal?", 2).effect(Reads);
    Cons = Info::new("cons", 2, 2).effect(Reads).returns(Types::PAIR);
    Car = Info::new("car", 1, 1).effect(Reads).no_allocation();
    Cdr = Info::new("cdr", 1, 1).effect(Reads).no_allocation();
    SetCar = setter("set-car!", 2).no_allocation();
    SetCdr = setter("set-cdr!", 2).no_allocation();
    MakeVector = Info::new("make-vector", 1, 2).effect(Reads).returns(Types::VECTOR);
    VectorLength = Info::new("vector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM);
    VectorRef = Info::new("vector-ref", 2, 2).effect(Reads).no_allocation();
    VectorSet = setter("vector-set!", 3).no_allocation();
    StringLength = Info::new("string-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM);
    StringRef = Info::new("string-ref", 2, 2).effect(Reads).no_allocation().returns(Types::CHAR);
    StringSet = setter("string-set!", 3);
    BytevectorLength = Info::new("bytevector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM);
    BytevectorRef = Info::new("bytevector-u8-ref", 2, 2).effect(Reads).no_allocation().returns(Types::FIXNUM);
    BytevectorSet = setter("bytevector-u8-set!", 3).no_allocation();
    F64VectorLength = Info::new("f64vector-length", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM);
    F64VectorRef = Info::new("f64vector-ref", 2, 2).effect(Reads).returns(Types::FLOAT);
    F64VectorSet = setter("f64vector-set!", 3).no_allocation();
    CharToInteger = Info::new("char->integer", 1, 1).effect(Pure).no_allocation().returns(Types::FIXNUM);
    IntegerToChar = Info::new("integer->char", 1, 1).effect(Pure).no_allocation().returns(Types::CHAR);
    CharEq = comparison("char=?");
    CharLess = comparison("char<?");
    CharGreater = comparison("char>?");
    CharLessEq = comparison("char<=?");
    CharGreaterEq = comparison("char>=?");
    NumEq = comparison("=");
    Less = comparison("<");
    Greater = comparison(">");
    LessEq = comparison("<=");
    GreaterEq = comparison(">=");
    IsZero = predicate("zero?", 1).effect(Pure);
    IsPositive = predicate("positive?", 1).effect(Pure);
    IsNegative = predicate("negative?", 1).effect(Pure);
    IsEven = predicate("even?", 1).effect(Pure);
    IsOdd = predicate("odd?", 1).effect(Pure);
    Add = arithmetic("+", 0, 2).form(Fold(Some(0)));
    Subtract = arithmetic("-", 1, 2).form(Fold(Some(0)));
    Multiply = arithmetic("*", 0, 2).form(Fold(Some(1)));
    Divide = arithmetic("/", 1, 2).form(Fold(Some(1)));
    Min = arithmetic("min", 1, 2).form(Fold(None));
    Max = arithmetic("max", 1, 2).form(Fold(None));
    BitAnd = arithmetic("bitwise-and", 0, 2).form(Fold(Some(-1)));
    BitOr = arithmetic("bitwise-ior", 0, 2).form(Fold(Some(0)));
    BitXor = arithmetic("bitwise-xor", 0, 2).form(Fold(Some(0)));
    Quotient = arithmetic("quotient", 2, 2);
    Remainder = arithmetic("remainder", 2, 2);
    Modulo = arithmetic("modulo", 2, 2);
    Shift = arithmetic("arithmetic-shift", 2, 2);
    Negate = arithmetic("%negate", 1, 1);
    Abs = arithmetic("abs", 1, 1);
    Sqrt = arithmetic("sqrt", 1, 1);
    Floor = arithmetic("floor", 1, 1);
    Ceiling = arithmetic("ceiling", 1, 1);
    Truncate = arithmetic("truncate", 1, 1);
    Round = arithmetic("round", 1, 1);
    Exact = arithmetic("exact", 1, 1);
    Inexact = arithmetic("inexact", 1, 1);
    Sin = arithmetic("sin", 1, 1);
    Cos = arithmetic("cos", 1, 1);
    Exp = arithmetic("exp", 1, 1);
    /// `(%fail who expected value)` raises the error for a wrong argument: a symbol, a phrase such as
    /// "a list", and the offending value.
    Fail = Info::new("%fail", 3, 3).effect(Reads).returns(Types::NONE);
    /// `(%blame value type annotation)` raises the violation of a type by untyped code.
    Blame = Info::new("%blame", 3, 3).effect(Reads).returns(Types::NONE);
    /// `(%unreachable)` marks a path that `(junco unsafe)` promises is never taken. Compiled code
    /// relies on that; the interpreter raises an error.
    Unreachable = Info::new("%unreachable", 0, 0).effect(Reads).returns(Types::NONE);
}
