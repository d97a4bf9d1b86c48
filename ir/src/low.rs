//! The operations that only optimised functions use. None checks its operands: a [`Low::Guard`], a
//! branch or a proof has done that before.
//!
//! Tests, frames and virtual objects are *descriptions*. They make no code where they stand; each
//! use of one is a use of its operands.

use crate::function::{Point, Repr};
use crate::program::FuncId;
use crate::types::Types;
use junco_syntax::core::GlobalId;

mod text;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Low {
    Test(Test),
    /// `[test, frame]`: exits to the frame unless the test has this outcome.
    Guard(bool, ExitReason),
    /// `[test]`: states that the test has this outcome.
    Given(bool),
    /// `[test]`: `#t` if the test has this outcome, else `#f`.
    Boolean(bool),
    /// `[test, then, else]`
    Select,
    /// `[frame]`: exits if the stack is full or an interrupt is waiting.
    CheckStack,

    /// `[caller?, value…]`: an interpreted frame that goes on from a point, with the values that are
    /// live there. The caller is a `Waiting` frame.
    Frame(FuncId, Point),
    /// As `Frame`, for a frame that waits in the call at the point.
    Waiting(FuncId, Point),
    /// `[field…]`: an object that is made only if an exit needs it.
    Virtual(Shape),

    /// `[fixnum, fixnum]`, with a result that fits.
    Fixnum(FixnumOp),
    /// One or two raw floats.
    Float(FloatOp),
    /// The raw float with these bits.
    FloatConstant(u64),
    /// `[raw float]`
    Box,
    /// `[tagged float]`
    Unbox,
    /// `[fixnum]`, to a raw float.
    ToFloat,
    /// `[raw float]` that passed [`Test::IsWhole`].
    ToFixnum,
    /// `[char]`
    CharCode,
    /// `[fixnum]`
    CodeChar,

    /// A global that already has the only value it will ever have.
    Fixed(GlobalId),
    /// `[field…]`
    New(Shape),
    /// `[object]` of this type: a vector, string, bytevector or f64vector.
    Length(Types),
    /// The operands are those that the place names.
    Load(Place),
    /// The place's operands, and then the value.
    Store(Place),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Test {
    /// `[value]`
    Is(Types),
    /// `[value, record type]`
    IsRecord,
    /// `[value]`: a closure of this procedure.
    IsClosure(FuncId),
    /// `[value]`: a procedure that takes this many arguments, which are fewer than 64.
    Accepts(u32),
    /// `[value]`: the object that holds this many values. For 1, any such object.
    IsValues(u32),
    /// `[string]`: it has one byte for each character. A store of a wider one changes that.
    IsNarrow,
    /// `[result]` of a primitive.
    Failed,
    /// `[value, value]`: the same word.
    Same,
    /// Two fixnums or two characters.
    Less,
    /// `[index, length]`: two fixnums, the first at least zero and less than the second.
    Below,
    /// `[fixnum, fixnum]`: the sum, difference or product is no fixnum.
    Overflows(FixnumOp),
    FloatEqual,
    FloatLess,
    FloatLessEq,
    /// `[raw float]`: equal to some fixnum.
    IsWhole,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FixnumOp {
    Add,
    Subtract,
    Multiply,
    Quotient,
    Remainder,
    Modulo,
    And,
    Or,
    Xor,
    /// By 0 to 60 places.
    ShiftLeft,
    /// By 0 to 60 places.
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Min,
    Max,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Ceiling,
    Truncate,
    Round,
    Sin,
    Cos,
    Exp,
}

/// A kind of object that compiled code makes inline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Pair,
    Cell,
    Vector,
    Values,
    Closure(FuncId),
    /// Its first operand is the record type.
    Record,
}

/// Somewhere that holds a value. The operands are `[object]`, unless stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    Car,
    Cdr,
    Cell,
    Capture(u32),
    Field(u32),
    /// One of several values.
    Item(u32),
    /// `[vector, index]`
    Element,
    /// `[bytevector, index]`
    Byte,
    /// `[f64vector, index]`, a raw float.
    Double,
    /// `[string, index]`, of a string that passed [`Test::IsNarrow`]. A store needs a Latin-1 character.
    Char,
    /// `[]`
    Global(GlobalId),
}

/// Why compiled code hands over to the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExitReason {
    /// The profile had never seen this path.
    Unreached,
    /// Code compiled for one loop has reached the head of a loop around it.
    OuterLoop,
    /// An operand is not what the profile saw, or not what the operation takes.
    Guess,
    /// The primitive at the frame's point has run, and failed.
    Failed,
    Stack,
}

impl Low {
    /// How the result is held, where that does not depend on the operands.
    pub fn repr(self) -> Repr {
        use Low::*;
        match self {
            Test(_) => Repr::Flag,
            Guard(..) | Given(_) | CheckStack | Store(_) => Repr::Nothing,
            Frame(..) | Waiting(..) | Virtual(_) => Repr::Nothing,
            Float(_) | FloatConstant(_) | Unbox | ToFloat | Load(Place::Double) => Repr::Float,
            _ => Repr::Tagged,
        }
    }

    pub fn is_description(self) -> bool {
        use Low::*;
        matches!(self, Test(_) | Frame(..) | Waiting(..) | Virtual(_))
    }

    /// Whether equal operands always give the same result, and nothing else happens.
    pub fn is_pure(self) -> bool {
        use Low::*;
        match self {
            Fixnum(_) | Float(_) | FloatConstant(_) | Box | Unbox | ToFloat | ToFixnum => true,
            CharCode | CodeChar | Length(_) | Boolean(_) | Select | Fixed(_) => true,
            Load(place) => place.is_constant(),
            _ => false,
        }
    }
}

impl FloatOp {
    pub fn is_binary(self) -> bool {
        use FloatOp::*;
        matches!(self, Add | Subtract | Multiply | Divide | Min | Max)
    }

    /// Whether it takes a call of the C library.
    pub fn is_call(self) -> bool {
        matches!(self, FloatOp::Sin | FloatOp::Cos | FloatOp::Exp)
    }
}

impl Place {
    /// Whether it never changes once a program can read it.
    pub fn is_constant(self) -> bool {
        matches!(self, Place::Capture(_) | Place::Item(_))
    }

    /// Its position among the operands that made the object, if it has a fixed one.
    pub fn operand(self) -> Option<usize> {
        match self {
            Place::Car | Place::Cell => Some(0),
            Place::Cdr => Some(1),
            Place::Capture(index) | Place::Item(index) => Some(index as usize),
            Place::Field(index) => Some(index as usize + 1),
            _ => None,
        }
    }
}

impl Shape {
    /// The place that operand `index` initialises. Vectors and record types have no fixed one.
    pub fn place(self, index: usize) -> Option<Place> {
        let number = index as u32;
        match self {
            Shape::Pair => Some(if index == 0 { Place::Car } else { Place::Cdr }),
            Shape::Cell => Some(Place::Cell),
            Shape::Values => Some(Place::Item(number)),
            Shape::Closure(_) => Some(Place::Capture(number)),
            Shape::Record => number.checked_sub(1).map(Place::Field),
            Shape::Vector => None,
        }
    }
}
