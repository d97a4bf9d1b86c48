//! The operations that only optimised functions use. None checks its operands: a [`Low::Guard`], a
//! branch or a proof has done that before, and `optimise/needs.rs` says what each one takes for granted.
//!
//! Tests, frames and virtual objects are *descriptions*. They make no code where they stand; each
//! use of one is a use of its operands.

mod arithmetic;
mod foreign;
mod memory;

pub use arithmetic::{Division, FixnumOp, FloatOp, LaneOp, Sign, WordOp};
pub use foreign::CType;
pub use junco_syntax::element::Element;
pub use memory::{Place, Shape};

use crate::function::Point;
use crate::function::Repr::{Flag, Float, Lanes, Nothing, Tagged, Word};
use crate::program::FuncId;
use crate::table::Class::{Checks, Description, Pure, Reads, Writes};
use crate::table::Operands::{Described, Special};
use crate::table::{named_enum, operations};
use crate::types::Types;
use junco_syntax::core::GlobalId;

operations! {
    pub enum Low {
        Test(test: Test) = "test" => test.signature();
        /// `[test, frame]`: exits to the frame unless the test has this outcome.
        Guard(outcome: bool, reason: ExitReason) = "guard" => Checks.on(&[Flag, Nothing], Nothing);
        /// `[test]`: states that the test has this outcome.
        Given(outcome: bool) = "given" => Checks.on(&[Flag], Nothing);
        /// `[value]`: states that from here on the value fits this instruction's own fact.
        Known = "known" => Checks.of(Described, Nothing);
        /// `[test]`: `#t` if the test has this outcome, else `#f`.
        Boolean(outcome: bool) = "boolean" => Pure.on(&[Flag], Tagged);
        /// `[test, then, else]`, which are held as the result is.
        Select = "select" => Pure.of(Special, Tagged);
        /// `[frame]`: exits if the stack is full or an interrupt is waiting.
        CheckStack = "check-stack" => Checks.on(&[Nothing], Nothing);
        /// `[frame]`: opens a loop whose guards may be moved in front of it. They then exit to this
        /// frame, as it is in the first round.
        LoopHead = "loop-head" => Checks.on(&[Nothing], Nothing);

        /// `[caller?, value…]`: an interpreted frame that goes on from a point, with the values that
        /// are live there. The caller is a `Waiting` frame.
        Frame(function: FuncId, point: Point) = "frame" => Description.of(Described, Nothing);
        /// As `Frame`, for a frame that waits in the call at the point.
        Waiting(function: FuncId, point: Point) = "waiting" => Description.of(Described, Nothing);
        /// `[field…]`: an object that is made only if an exit needs it.
        Virtual(shape: Shape) = "virtual" => Description.of(Described, Nothing);
        /// `[low, high?]`: as `BoxInteger`, made only if an exit needs it. With no high word, as `Tag`.
        VirtualInteger(sign: Sign) = "virtual-integer" => Description.of(Described, Nothing);

        /// `[fixnum, fixnum]`, with a result that fits.
        Fixnum(op: FixnumOp) = "fixnum" => Pure.on(&[Tagged, Tagged], Tagged);
        /// `[fixnum, fixnum]`: the quotient or remainder of one that is not negative by a positive one.
        Natural(op: FixnumOp) = "natural" => Pure.on(&[Tagged, Tagged], Tagged);
        /// `[fixnum, fixnum]`: their sum or difference, modulo the number of fixnums.
        Wrapping(op: FixnumOp) = "wrapping" => Pure.on(&[Tagged, Tagged], Tagged);
        Word(op: WordOp) = "word" => op.signature();
        /// `[low, high, divisor]`: the low word of dividing 128 bits by an unsigned word other than zero.
        DivideDouble(op: Division, sign: Sign) = "divide-double" => Pure.on(&[Word, Word, Word], Word);
        /// `[word]` that fits a fixnum.
        Tag = "tag" => Pure.on(&[Word], Tagged);
        /// `[fixnum]`
        Untag = "untag" => Pure.on(&[Tagged], Word);
        /// `[low, high]`: the exact integer with these 128 bits.
        BoxInteger(sign: Sign) = "box-integer" => Pure.on(&[Word, Word], Tagged);
        /// `[exact integer]`: bits 0 to 63 of its two's complement.
        LowWord = "low-word" => Pure.on(&[Tagged], Word);
        /// `[exact integer]`: bits 64 to 127.
        HighWord = "high-word" => Pure.on(&[Tagged], Word);

        Float(op: FloatOp) = "float" => op.signature();
        /// The raw float with these bits.
        FloatConstant(bits: u64) = "float-bits" => Pure.on(&[], Float);
        Box = "box-float" => Pure.on(&[Float], Tagged);
        /// `[tagged float]`
        Unbox = "unbox-float" => Pure.on(&[Tagged], Float);
        /// `[fixnum]`
        ToFloat = "to-float" => Pure.on(&[Tagged], Float);
        /// `[unsigned word]`
        WordToFloat = "word-to-float" => Pure.on(&[Word], Float);
        /// `[raw float]` that passed [`Test::IsWhole`].
        ToFixnum = "to-fixnum" => Pure.on(&[Float], Tagged);
        /// `[char]`
        CharCode = "char-code" => Pure.on(&[Tagged], Tagged);
        /// `[fixnum]`
        CodeChar = "code-char" => Pure.on(&[Tagged], Tagged);

        /// A global that already has the only value it will ever have.
        Fixed(global: GlobalId) = "fixed" => Pure.on(&[], Tagged);
        /// `[field…]`
        New(shape: Shape) = "new" => Reads.of(shape.operands(), Tagged);
        /// `[object]` of this type: a vector, string, bytevector or f64vector.
        Length(types: Types) = "length" => Pure.on(&[Tagged], Tagged);
        /// The operands are those that the place names.
        Load(place: Place) = "load" => place.load_signature();
        /// The place's operands, and then the value.
        Store(place: Place) = "store" => place.store_signature();

        /// `[description, argument…]`: calls the C function whose address starts the description. A
        /// tagged argument is a pointer: a fixnum, or storage whose bytes are lent. A raw float is
        /// passed in single precision if `singles` has the bit for its position.
        CallC(result: Element, singles: u64) = "call-c" => Writes.of(Special, foreign::result_repr(result));

        /// An operation on each lane of 128 bits, which are divided into elements of this type.
        Lanes(op: LaneOp, lane: Element) = "lanes" => op.signature(lane);
        /// `[storage, index]`: as many neighbouring elements as there are lanes, each widened to one.
        LoadLanes(element: Element, lane: Element) = "load-lanes" => Reads.on(&[Tagged, Tagged], Lanes);
        /// `[storage, index, lanes]`: the reverse.
        StoreLanes(element: Element, lane: Element) = "store-lanes" => Writes.on(&[Tagged, Tagged, Lanes], Nothing);
    }
}

operations! {
    pub enum Test {
        Is(types: Types) = "is" => Description.on(&[Tagged], Flag);
        /// `[value, record type]`
        IsRecord = "record" => Description.on(&[Tagged, Tagged], Flag);
        /// A closure of this procedure.
        IsClosure(function: FuncId) = "closure" => Description.on(&[Tagged], Flag);
        /// A procedure that takes this many arguments, which are fewer than 64.
        Accepts(count: u32) = "accepts" => Description.on(&[Tagged], Flag);
        /// The object that holds this many values. For 1, any such object.
        IsValues(count: u32) = "values" => Description.on(&[Tagged], Flag);
        /// `[string]`: it has one byte for each character. A store of a wider one changes that.
        IsNarrow = "narrow" => Description.on(&[Tagged], Flag);
        /// `[string]`: it has four bytes for each character, and always had.
        IsWide = "wide" => Description.on(&[Tagged], Flag);
        /// `[record]`: its fields are raw floats. A call may change that, but never the reverse.
        IsFlat = "flat" => Description.on(&[Tagged], Flag);
        /// A number that lies in the heap, so that an equal one may be another word.
        IsBoxedNumber = "boxed-number" => Description.on(&[Tagged], Flag);
        /// An exact integer from 0 to 2^64 - 1.
        IsUnsignedWord = "unsigned-word" => Description.on(&[Tagged], Flag);
        /// An exact integer whose magnitude is below 2^64.
        IsOneLimb = "one-limb" => Description.on(&[Tagged], Flag);
        /// `[result]` of a primitive.
        Failed = "failed" => Description.on(&[Tagged], Flag);
        /// The same word.
        Same = "same" => Description.on(&[Tagged, Tagged], Flag);
        /// Two fixnums or two characters.
        Less = "less" => Description.on(&[Tagged, Tagged], Flag);
        /// `[index, length]`: two fixnums, the first at least zero and less than the second.
        Below = "below" => Description.on(&[Tagged, Tagged], Flag);
        /// `[fixnum, fixnum]`: the sum, difference or product is no fixnum.
        Overflows(op: FixnumOp) = "overflows" => Description.on(&[Tagged, Tagged], Flag);
        WordEqual = "word-equal" => Description.on(&[Word, Word], Flag);
        WordLess(sign: Sign) = "word-less" => Description.on(&[Word, Word], Flag);
        FloatEqual = "float-equal" => Description.on(&[Float, Float], Flag);
        FloatLess = "float-less" => Description.on(&[Float, Float], Flag);
        FloatLessEq = "float-less-eq" => Description.on(&[Float, Float], Flag);
        /// Some bit is set.
        AnyLane = "any-lane" => Description.on(&[Lanes], Flag);
        /// Equal to some fixnum.
        IsWhole = "whole" => Description.on(&[Float], Flag);
    }
}

named_enum! {
    /// Why compiled code hands over to the interpreter.
    pub enum ExitReason {
        /// The profile had never seen this path.
        Unreached = "unreached";
        /// Code compiled for one loop has reached the head of a loop around it.
        OuterLoop = "outer-loop";
        /// An operand is not what the profile saw, or not what the operation takes.
        Guess = "guess";
        /// The baseline operation at this point met an operand that the profile cannot describe, such
        /// as a negative fixnum among 64-bit words.
        Operand(function: FuncId, point: Point) = "operand";
        /// A guard that was moved in front of the loop at this point has failed.
        Hoisted(function: FuncId, point: Point) = "hoisted";
        /// In front of the loop at this point, an integer was outside the range that was guessed.
        Bounds(function: FuncId, point: Point) = "bounds";
        /// The primitive at the frame's point has run, and failed.
        Failed = "failed";
        Stack = "stack";
    }
}

impl Low {
    /// How the result is held, where that does not depend on the operands.
    pub fn repr(self) -> crate::function::Repr {
        self.signature().result
    }

    pub fn is_description(self) -> bool {
        self.signature().class == Description
    }

    pub fn is_pure(self) -> bool {
        self.signature().class == Pure
    }

    /// Whether it may allocate, and so collect.
    pub fn allocates(self) -> bool {
        matches!(self, Low::New(_) | Low::Box | Low::BoxInteger(_))
    }

    /// Whether it calls a function that is written in Rust or C.
    pub fn is_call(self) -> bool {
        matches!(
            self,
            Low::Float(FloatOp::Sin | FloatOp::Cos | FloatOp::Exp)
                | Low::DivideDouble(..)
                | Low::CallC(..)
        )
    }

    /// Whether it only states a fact, and so makes no code unless facts are being checked.
    pub fn is_statement_of_fact(self) -> bool {
        matches!(self, Low::Given(_) | Low::Known)
    }
}

impl ExitReason {
    /// Whether compiling again, with what the exit has taught, may avoid it.
    pub fn is_misprediction(self) -> bool {
        use ExitReason::*;
        matches!(self, Unreached | Guess | Operand(..) | Hoisted(..) | Bounds(..))
    }
}
