//! Each low operation as one token: words joined by dots, such as `load.field.2`.

use super::{ExitReason, FixnumOp, FloatOp, Low, Place, Shape, Test};
use crate::function::{Block, Point};
use crate::program::FuncId;
use crate::types::Types;
use junco_syntax::core::GlobalId;
use std::fmt;
use std::str::{FromStr, Split};

trait Words: Sized {
    fn write(&self, words: &mut Vec<String>);
    fn read(words: &mut Split<'_, char>) -> Option<Self>;
}

macro_rules! single_words {
    ($($type:ty),*) => {$(
        impl Words for $type {
            fn write(&self, words: &mut Vec<String>) {
                words.push(self.to_string());
            }

            fn read(words: &mut Split<'_, char>) -> Option<Self> {
                words.next()?.parse().ok()
            }
        }
    )*};
}

macro_rules! entity_words {
    ($($type:ty = $prefix:literal),*) => {$(
        impl Words for $type {
            fn write(&self, words: &mut Vec<String>) {
                words.push(self.to_string());
            }

            fn read(words: &mut Split<'_, char>) -> Option<Self> {
                let number: u32 = words.next()?.strip_prefix($prefix)?.parse().ok()?;
                (number != u32::MAX).then(|| Self::from_u32(number))
            }
        }
    )*};
}

macro_rules! enum_words {
    ($type:ident: $($variant:ident $(($($field:ident),*))? = $word:literal),*) => {
        impl Words for $type {
            fn write(&self, words: &mut Vec<String>) {
                match self {
                    $($type::$variant $(($($field),*))? => {
                        words.push($word.to_owned());
                        $($($field.write(words);)*)?
                    })*
                }
            }

            fn read(words: &mut Split<'_, char>) -> Option<Self> {
                match words.next()? {
                    $($word => {
                        $($(let $field = Words::read(words)?;)*)?
                        Some($type::$variant $(($($field),*))?)
                    })*
                    _ => None,
                }
            }
        }
    };
}

macro_rules! tokens {
    ($($type:ty),*) => {$(
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut words = Vec::new();
                self.write(&mut words);
                f.write_str(&words.join("."))
            }
        }

        impl FromStr for $type {
            type Err = ();
            fn from_str(text: &str) -> Result<Self, ()> {
                let mut words = text.split('.');
                Self::read(&mut words).filter(|_| words.next().is_none()).ok_or(())
            }
        }
    )*};
}

single_words!(bool, u32, u64, Types);
entity_words!(FuncId = "f", GlobalId = "g", Block = "b");
tokens!(Low, ExitReason);

impl Words for Point {
    fn write(&self, words: &mut Vec<String>) {
        self.block.write(words);
        self.index.write(words);
    }

    fn read(words: &mut Split<'_, char>) -> Option<Self> {
        Some(Point { block: Words::read(words)?, index: Words::read(words)? })
    }
}

enum_words!(Low:
    Test(test) = "test", Guard(outcome, reason) = "guard", Given(outcome) = "given",
    Boolean(outcome) = "boolean", Select = "select", CheckStack = "check-stack",
    Frame(function, point) = "frame", Waiting(function, point) = "waiting",
    Virtual(shape) = "virtual", Fixnum(op) = "fixnum", Float(op) = "float",
    FloatConstant(bits) = "float-bits", Box = "box-float", Unbox = "unbox-float",
    ToFloat = "to-float", ToFixnum = "to-fixnum", CharCode = "char-code", CodeChar = "code-char",
    Fixed(global) = "fixed", New(shape) = "new", Length(types) = "length", Load(place) = "load",
    Store(place) = "store"
);

enum_words!(Test:
    Is(types) = "is", IsRecord = "record", IsClosure(function) = "closure",
    IsValues(count) = "values", Failed = "failed", Same = "same", Less = "less", Below = "below",
    Overflows(op) = "overflows", FloatEqual = "float-equal", FloatLess = "float-less",
    FloatLessEq = "float-less-eq", IsWhole = "whole", IsNarrow = "narrow",
    Accepts(count) = "accepts"
);

enum_words!(FixnumOp:
    Add = "add", Subtract = "subtract", Multiply = "multiply", Quotient = "quotient",
    Remainder = "remainder", Modulo = "modulo", And = "and", Or = "or", Xor = "xor",
    ShiftLeft = "shift-left", ShiftRight = "shift-right"
);

enum_words!(FloatOp:
    Add = "add", Subtract = "subtract", Multiply = "multiply", Divide = "divide", Min = "min", Max = "max", Negate = "negate",
    Abs = "abs", Sqrt = "sqrt", Floor = "floor", Ceiling = "ceiling", Truncate = "truncate",
    Round = "round", Sin = "sin", Cos = "cos", Exp = "exp"
);

enum_words!(Shape:
    Pair = "pair", Cell = "cell", Vector = "vector", Values = "values",
    Closure(function) = "closure", Record = "record"
);

enum_words!(Place:
    Car = "car", Cdr = "cdr", Cell = "cell", Capture(index) = "capture", Field(index) = "field",
    Item(index) = "item", Element = "element", Byte = "byte", Double = "double", Char = "char",
    Global(global) = "global"
);

enum_words!(ExitReason:
    Unreached = "unreached", OuterLoop = "outer-loop", Guess = "guess",
    Failed = "failed", Stack = "stack"
);
