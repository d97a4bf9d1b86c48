//! The arithmetic of optimised code, on each way of holding a number.

use super::Element;
use crate::function::Repr::{Float, Lanes, Word};
use crate::table::Class::Pure;
use crate::table::{Signature, named_enum, operations};

named_enum! {
    /// How the top bit of a word is read.
    pub enum Sign {
        Signed = "signed";
        Unsigned = "unsigned";
    }
}

named_enum! {
    pub enum FixnumOp {
        Add = "add";
        Subtract = "subtract";
        Multiply = "multiply";
        Quotient = "quotient";
        Remainder = "remainder";
        Modulo = "modulo";
        And = "and";
        Or = "or";
        Xor = "xor";
        /// By 0 to 60 places.
        ShiftLeft = "shift-left";
        /// By 0 to 60 places.
        ShiftRight = "shift-right";
    }
}

named_enum! {
    pub enum Division {
        Quotient = "quotient";
        Remainder = "remainder";
        Modulo = "modulo";
    }
}

impl FixnumOp {
    /// The operation that does the same to words, unless it is a division.
    pub fn on_words(self) -> Option<WordOp> {
        Some(match self {
            FixnumOp::Add => WordOp::Add,
            FixnumOp::Subtract => WordOp::Subtract,
            FixnumOp::Multiply => WordOp::Multiply,
            FixnumOp::And => WordOp::And,
            FixnumOp::Or => WordOp::Or,
            FixnumOp::Xor => WordOp::Xor,
            FixnumOp::ShiftLeft => WordOp::ShiftLeft,
            FixnumOp::ShiftRight => WordOp::ShiftRight(Sign::Signed),
            FixnumOp::Quotient | FixnumOp::Remainder | FixnumOp::Modulo => return None,
        })
    }
}

const ON_TWO_WORDS: Signature = Pure.on(&[Word, Word], Word);

operations! {
    /// Arithmetic modulo 2^64. Shifts and rotations take their counts modulo the width.
    pub enum WordOp {
        Add = "add" => ON_TWO_WORDS;
        Subtract = "subtract" => ON_TWO_WORDS;
        Multiply = "multiply" => ON_TWO_WORDS;
        /// Bits 64 to 127 of the unsigned product.
        MultiplyHigh = "multiply-high" => ON_TWO_WORDS;
        /// Unsigned, by a word other than zero.
        Quotient = "quotient" => ON_TWO_WORDS;
        /// Likewise.
        Remainder = "remainder" => ON_TWO_WORDS;
        And = "and" => ON_TWO_WORDS;
        Or = "or" => ON_TWO_WORDS;
        Xor = "xor" => ON_TWO_WORDS;
        ShiftLeft = "shift-left" => ON_TWO_WORDS;
        ShiftRight(sign: Sign) = "shift-right" => ON_TWO_WORDS;
        RotateLeft = "rotate-left" => ON_TWO_WORDS;
        /// Rotates the low half, and clears the high one.
        RotateLeft32 = "rotate-left-32" => ON_TWO_WORDS;
        CountOnes = "count-ones" => Pure.on(&[Word], Word);
        LeadingZeros = "leading-zeros" => Pure.on(&[Word], Word);
    }
}

const ON_ONE_FLOAT: Signature = Pure.on(&[Float], Float);
const ON_TWO_FLOATS: Signature = Pure.on(&[Float, Float], Float);

operations! {
    pub enum FloatOp {
        Add = "add" => ON_TWO_FLOATS;
        Subtract = "subtract" => ON_TWO_FLOATS;
        Multiply = "multiply" => ON_TWO_FLOATS;
        Divide = "divide" => ON_TWO_FLOATS;
        Min = "min" => ON_TWO_FLOATS;
        Max = "max" => ON_TWO_FLOATS;
        Negate = "negate" => ON_ONE_FLOAT;
        Abs = "abs" => ON_ONE_FLOAT;
        Sqrt = "sqrt" => ON_ONE_FLOAT;
        Floor = "floor" => ON_ONE_FLOAT;
        Ceiling = "ceiling" => ON_ONE_FLOAT;
        Truncate = "truncate" => ON_ONE_FLOAT;
        Round = "round" => ON_ONE_FLOAT;
        Sin = "sin" => ON_ONE_FLOAT;
        Cos = "cos" => ON_ONE_FLOAT;
        Exp = "exp" => ON_ONE_FLOAT;
    }
}

impl FloatOp {
    pub fn is_binary(self) -> bool {
        matches!(self.signature().operands, crate::table::Operands::Exactly([_, _]))
    }
}

named_enum! {
    /// What vector instructions do to each lane. Integer lanes wrap.
    pub enum LaneOp {
        /// `[word or raw float]`: the same value in every lane.
        Splat = "splat";
        /// `[word]`: that in the first lane, and one more in each of the others.
        Count = "count";
        /// A sum, difference, product or bitwise operation; or a shift by a word below the lane's width.
        Integer(op: WordOp) = "integer";
        Float(op: FloatOp) = "float";
        /// `[a, b, then, else]`, by a signed comparison.
        SelectLess = "select-less";
        SelectEqual = "select-equal";
        /// Adds the lanes in pairs, each into one lane of twice the width.
        AddPairs(sign: Sign) = "add-pairs";
        /// The sum of two lanes of 64 bits, as a word.
        Total = "total";
    }
}

impl LaneOp {
    pub fn signature(self, lane: Element) -> Signature {
        let operands: &[_] = match self {
            LaneOp::Splat if lane == Element::F64 => &[Float],
            LaneOp::Splat | LaneOp::Count => &[Word],
            LaneOp::Integer(WordOp::ShiftLeft | WordOp::ShiftRight(_)) => &[Lanes, Word],
            LaneOp::Float(op) if !op.is_binary() => &[Lanes],
            LaneOp::Integer(_) | LaneOp::Float(_) => &[Lanes, Lanes],
            LaneOp::SelectLess | LaneOp::SelectEqual => &[Lanes; 4],
            LaneOp::AddPairs(_) => &[Lanes],
            LaneOp::Total => return Pure.on(&[Lanes], Word),
        };
        Pure.on(operands, Lanes)
    }
}
