//! Exact arithmetic on integers that are held as a low and a high raw word.
//!
//! Sums, products, bitwise operations and left shifts give the right low words whatever the size of
//! the result. So a mask or a power-of-two modulus brings any of them back to an exact value, and the
//! high words, which nothing then uses, go as dead code.

use super::Builder;
use super::emit::Condition;
use crate::function::ValueId;
use crate::low::{Division, FixnumOp, Low, Sign, Test, WordOp};
use crate::optimise::range::{INFINITE, Range};

/// An exact integer, by its low 128 bits and what is known of its size.
#[derive(Clone, Copy)]
pub struct Wide {
    pub low: ValueId,
    /// `None` where only the low word has been worked out.
    pub high: Option<ValueId>,
    pub range: Range,
    /// Its greatest value, if it lies from 0 to 2^128 - 1. That is beyond what a range can say, and
    /// where the product of two unsigned words lies.
    ceiling: Option<u128>,
    /// No fewer bits than its magnitude has.
    pub bits: u32,
}

impl Wide {
    /// How to read its two words, if they hold all of it.
    pub fn sign(self) -> Option<Sign> {
        self.high?;
        let unsigned = self.ceiling.map(|_| Sign::Unsigned);
        self.range.within(Range::FINITE).then_some(Sign::Signed).or(unsigned)
    }

    /// Its high word, if the two hold all of it.
    pub fn exact_high(self) -> Option<ValueId> {
        self.sign().and(self.high)
    }

    pub fn is_unsigned_word(self) -> bool {
        self.range.within(Range::UNSIGNED_WORD)
    }

    pub fn is_signed_word(self) -> bool {
        self.range.within(Range::SIGNED_WORD)
    }
}

impl Builder<'_> {
    pub fn word_op(&mut self, op: WordOp, a: ValueId, b: ValueId) -> ValueId {
        self.emit(Low::Word(op), &[a, b])
    }

    pub fn word_op_with(&mut self, op: WordOp, a: ValueId, n: i64) -> ValueId {
        let n = self.unit.word(n);
        self.word_op(op, a, n)
    }

    /// All ones if the word's top bit is set, and otherwise zero.
    pub fn sign_of(&mut self, word: ValueId) -> ValueId {
        self.word_op_with(WordOp::ShiftRight(Sign::Signed), word, 63)
    }

    /// An integer in this range. If it fits one word, the other follows from that.
    pub fn wide(&mut self, low: ValueId, high: Option<ValueId>, range: Range) -> Wide {
        let high = match high {
            _ if range.within(Range::UNSIGNED_WORD) => Some(self.unit.word(0)),
            _ if range.within(Range::SIGNED_WORD) => Some(self.sign_of(low)),
            high => high,
        };
        let ceiling = range.within(Range::new(0, INFINITE - 1)).then_some(range.high as u128);
        let magnitude = range.low.unsigned_abs().max(range.high.unsigned_abs());
        Wide { low, high, range, ceiling, bits: 128 - magnitude.leading_zeros() }
    }

    pub fn wide_constant(&mut self, n: i128) -> Wide {
        let [low, high] = [n as i64, (n >> 64) as i64].map(|word| self.unit.word(word));
        self.wide(low, Some(high), Range::only(n))
    }

    /// A sum, difference, product or bitwise operation.
    pub fn combine(&mut self, op: FixnumOp, a: Wide, b: Wide) -> Wide {
        let word_op = op.on_words().expect("it is no division");
        let low = self.word_op(word_op, a.low, b.low);
        let high = a.high.zip(b.high).map(|(a_high, b_high)| match op {
            FixnumOp::Add => self.with_carry(word_op, [a_high, b_high], [low, a.low]),
            FixnumOp::Subtract => self.with_carry(word_op, [a_high, b_high], [a.low, b.low]),
            FixnumOp::Multiply => {
                let parts = [(a.low, b_high), (a_high, b.low)];
                let start = self.word_op(WordOp::MultiplyHigh, a.low, b.low);
                parts.into_iter().fold(start, |sum, (x, y)| {
                    let product = self.word_op(WordOp::Multiply, x, y);
                    self.word_op(WordOp::Add, sum, product)
                })
            }
            _ => self.word_op(word_op, a_high, b_high),
        });
        let result = self.wide(low, high, a.range.apply(op, b.range));
        if result.range.within(Range::FINITE) {
            return result;
        }
        let ceiling = a.ceiling.zip(b.ceiling).and_then(|(x, y)| match op {
            FixnumOp::Add => x.checked_add(y),
            FixnumOp::Subtract => None,
            FixnumOp::Multiply => x.checked_mul(y),
            _ => Some(u128::MAX),
        });
        let bits = if op == FixnumOp::Multiply { a.bits + b.bits } else { a.bits.max(b.bits) + 1 };
        Wide { ceiling, bits, ..result }
    }

    /// Adds or subtracts the high words, and one more if the first of `lows` is below the second.
    fn with_carry(&mut self, op: WordOp, [a, b]: [ValueId; 2], lows: [ValueId; 2]) -> ValueId {
        let carries = self.test(Test::WordLess(Sign::Unsigned), &lows);
        let [one, zero] = [1, 0].map(|n| self.unit.word(n));
        let carry = self.select(carries, one, zero);
        let high = self.word_op(op, a, b);
        self.word_op(op, high, carry)
    }

    /// By a word that lies in `counts`, from 0 to 63.
    pub fn shift_left(&mut self, a: Wide, places: ValueId, counts: Range) -> Wide {
        let low = self.word_op(WordOp::ShiftLeft, a.low, places);
        let high = a.high.map(|high| {
            let kept = self.word_op(WordOp::ShiftLeft, high, places);
            let entering = self.crossing(WordOp::ShiftRight(Sign::Unsigned), a.low, places);
            self.word_op(WordOp::Or, kept, entering)
        });
        let result = self.wide(low, high, a.range.apply(FixnumOp::ShiftLeft, counts));
        // The range is empty behind a guard that always fails.
        let most = counts.high.max(0) as u32;
        let ceiling = a.ceiling.and_then(|ceiling| ceiling.checked_mul(1 << most));
        Wide { ceiling, bits: a.bits + most, ..result }
    }

    /// Likewise. `None` unless the words hold all of `a`.
    pub fn shift_right(&mut self, a: Wide, places: ValueId, counts: Range) -> Option<Wide> {
        let (sign, high) = (a.sign()?, a.high?);
        let shifted_ceiling = a.ceiling.and_then(|n| i128::try_from(n >> counts.low.min(63)).ok());
        let bound = shifted_ceiling.map_or(Range::ALL, |high| Range::new(0, high));
        let range = a.range.apply(FixnumOp::ShiftRight, counts).meet(bound);
        let low_sign = if a.is_signed_word() { Sign::Signed } else { Sign::Unsigned };
        let mut low = self.word_op(WordOp::ShiftRight(low_sign), a.low, places);
        if !a.is_signed_word() {
            let entering = self.crossing(WordOp::ShiftLeft, high, places);
            low = self.word_op(WordOp::Or, low, entering);
        }
        let high = self.word_op(WordOp::ShiftRight(sign), high, places);
        let result = self.wide(low, Some(high), range);
        Some(Wide { ceiling: result.ceiling.or(a.ceiling), ..result })
    }

    /// Shifts a word by 64 less `places`, in two steps because the processor cannot shift by 64.
    fn crossing(&mut self, shift: WordOp, word: ValueId, places: ValueId) -> ValueId {
        if let Some(places @ 1..) = self.unit.word_constant(places) {
            return self.word_op_with(shift, word, 64 - places);
        }
        let started = self.word_op_with(shift, word, 1);
        let rest = self.word_op_with(WordOp::Xor, places, 63);
        self.word_op(shift, started, rest)
    }

    /// By a constant number of places: to the left if that is positive.
    pub fn shift_by(&mut self, mut a: Wide, mut places: i64) -> Option<Wide> {
        if places <= -64 {
            let (sign, high) = (a.sign()?, a.high?);
            let range = self.unit.facts[high].range.read_as(sign);
            let range = range.meet(a.range.apply(FixnumOp::ShiftRight, Range::only(64)));
            (a, places) = (self.wide(high, None, range), places + 64);
        }
        while places != 0 {
            let step = places.clamp(-63, 63);
            let (word, counts) = (self.unit.word(step.abs()), Range::only(step.abs()));
            a = if step > 0 {
                self.shift_left(a, word, counts)
            } else {
                self.shift_right(a, word, counts)?
            };
            places -= step;
        }
        Some(a)
    }

    /// By an unsigned word other than zero.
    pub fn divide(&mut self, op: Division, a: Wide, divisor: Wide) -> Option<Wide> {
        let low = match op {
            Division::Quotient if a.is_unsigned_word() => {
                self.word_op(WordOp::Quotient, a.low, divisor.low)
            }
            _ if a.is_unsigned_word() => self.word_op(WordOp::Remainder, a.low, divisor.low),
            _ => self.emit(Low::DivideDouble(op, a.sign()?), &[a.low, a.high?, divisor.low]),
        };
        let op = match op {
            Division::Quotient => FixnumOp::Quotient,
            Division::Remainder => FixnumOp::Remainder,
            Division::Modulo => FixnumOp::Modulo,
        };
        Some(self.wide(low, None, a.range.apply(op, divisor.range)))
    }

    pub fn is_less(&mut self, a: Wide, b: Wide) -> Option<Condition> {
        let (sign, operands) = match () {
            _ if a.is_unsigned_word() && b.is_unsigned_word() => (Sign::Unsigned, [a.low, b.low]),
            _ if a.is_signed_word() && b.is_signed_word() => (Sign::Signed, [a.low, b.low]),
            _ => {
                let difference = self.combine(FixnumOp::Subtract, a, b);
                (Sign::Signed, [difference.exact_high()?, self.unit.word(0)])
            }
        };
        Some(self.test(Test::WordLess(sign), &operands))
    }

    pub fn is_equal(&mut self, a: Wide, b: Wide) -> Option<Condition> {
        if a.is_unsigned_word() && b.is_unsigned_word() || a.is_signed_word() && b.is_signed_word()
        {
            return Some(self.test(Test::WordEqual, &[a.low, b.low]));
        }
        let differing = self.combine(FixnumOp::Xor, a, b);
        let either = self.word_op(WordOp::Or, differing.low, differing.exact_high()?);
        let zero = self.unit.word(0);
        Some(self.test(Test::WordEqual, &[either, zero]))
    }

    pub fn select_wide(&mut self, condition: Condition, a: Wide, b: Wide) -> Wide {
        let low = self.select(condition, a.low, b.low);
        let high = a.high.zip(b.high).map(|(a, b)| self.select(condition, a, b));
        self.wide(low, high, a.range.join(b.range))
    }
}
