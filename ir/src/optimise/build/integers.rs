//! The inline forms of arithmetic on exact integers that outgrow the fixnums, such as 64-bit hashes
//! and the 128-bit products in between.
//!
//! An operand is taken as raw words, from the operation that made it or else from its box. The result
//! is boxed at once, but the next operation takes its words, so a box that nothing needs is dead code.

use super::Builder;
use super::wide::Wide;
use crate::function::{Op, Repr, ValueId};
use crate::low::{Division, FixnumOp, Low, Sign, Test, WordOp};
use crate::optimise::Fact;
use crate::optimise::range::Range;
use crate::options::Pass;
use crate::primitives::Intrinsic::{self, *};
use crate::profile::Seen;
use crate::types::Types;

/// Results stay this short, so that the general primitive cannot fail for want of memory.
const MAX_BITS: u32 = 1024;

/// What to take an operand for, where nothing is known of it. The profile cannot tell of negative
/// fixnums, so each compilation that exits for one makes the next more general.
#[derive(Clone, Copy, PartialEq)]
enum Expected {
    Fixnum,
    UnsignedWord,
    OneLimb,
    /// Only its low word matters.
    AnyInteger,
}

enum Outcome {
    Integer(Wide),
    Tagged(ValueId),
}

impl Builder<'_> {
    /// `None` if the operation is better done on fixnums or by the general primitive.
    pub fn integer_arithmetic(
        &mut self,
        intrinsic: Intrinsic,
        args: &[ValueId],
        seen: Option<Seen>,
    ) -> Option<ValueId> {
        let expected = self.expected_operands(intrinsic, args, seen)?;
        let a = self.integer_operand(args[0], expected);
        let outcome = match *args {
            [_, places] if intrinsic == Shift => {
                Outcome::Integer(self.shift_wide(a, places, seen)?)
            }
            [_, b] => {
                let b = self.integer_operand(b, expected);
                self.on_two_integers(intrinsic, a, b)?
            }
            _ => self.on_one_integer(intrinsic, a)?,
        };
        let wide = match outcome {
            Outcome::Tagged(value) => return Some(value),
            Outcome::Integer(wide) => wide,
        };
        let general = |builder: &mut Self| {
            let result = builder.push(Op::Prim(intrinsic.into()), args, Repr::Tagged);
            builder.unit.facts[result] = Fact::of(Types::INTEGER);
            builder.wides.insert(result, wide);
            result
        };
        self.box_integer(wide).or_else(|| (wide.bits <= MAX_BITS).then(|| general(self)))
    }

    /// A power of constants, of two or to the power of two. The profile is of a shift or of a product.
    pub fn power(&mut self, [base, exponent]: [ValueId; 2], seen: Option<Seen>) -> Option<ValueId> {
        let [known_base, known_exponent] = [base, exponent].map(|it| self.unit.facts[it].fixnum());
        let constant = known_base
            .zip(known_exponent)
            .and_then(|(base, exponent)| i128::from(base).checked_pow(exponent.try_into().ok()?));
        if let Some(power) = constant.filter(|_| self.runs(Pass::Words)) {
            let wide = self.wide_constant(power);
            return self.box_integer(wide);
        }
        // On floats and ratios the primitive may round, or reduce, in its own way.
        let seen = seen.filter(|seen| seen.0 & !(Seen::FIXNUM | Seen::ANY_BIGNUM) == 0)?;
        if known_exponent == Some(2) {
            self.require_type(Types::INTEGER, base);
            return Some(self.arithmetic(Multiply, &[base, base], Some(seen)));
        }
        known_base.filter(|&base| base == 2)?;
        self.require_type(Types::FIXNUM, exponent);
        let [minus_one, one] = [-1, 1].map(|n| self.unit.fixnum(n));
        let is_natural = self.test(Test::Less, &[minus_one, exponent]);
        self.require(is_natural);
        Some(self.arithmetic(Shift, &[one, exponent], Some(seen)))
    }

    /// `None` unless its words hold all of it.
    pub fn box_integer(&mut self, wide: Wide) -> Option<ValueId> {
        let (sign, high) = (wide.sign()?, wide.high?);
        let first_new = self.unit.function.insts.next_key();
        let value = match wide.range.within(Range::FIXNUM) {
            true => self.emit(Low::Tag, &[wide.low]),
            false => self.emit(Low::BoxInteger(sign), &[wide.low, high]),
        };
        // Folding may give an earlier value, and what holds of it here need not hold everywhere.
        if value >= first_new && self.unit.function.as_constant(value).is_none() {
            self.unit.facts[value] = self.unit.facts[value].meet(Fact::integers(wide.range));
            self.wides.insert(value, wide);
        }
        Some(value)
    }

    fn is_known_integer(&self, value: ValueId) -> bool {
        self.wides.contains_key(&value) || self.unit.facts[value].is_integer_within(Range::FINITE)
    }

    /// Whether it is a known integer that may lie outside this range.
    fn may_exceed(&self, value: ValueId, range: Range) -> bool {
        self.is_known_integer(value) && !self.unit.facts[value].range.within(range)
    }

    fn expected_operands(
        &self,
        intrinsic: Intrinsic,
        args: &[ValueId],
        seen: Option<Seen>,
    ) -> Option<Expected> {
        let has_inline_form = !matches!(intrinsic, Divide | Sqrt | Sin | Cos | Exp);
        let mispredictions = self.host.mispredictions(self.operand_reason);
        if !self.runs(Pass::Words) || !has_inline_form || mispredictions >= 2 {
            return None;
        }
        // Bits are counted on words even for a fixnum.
        let wants_words = matches!(intrinsic, BitCount | IntegerLength)
            || args.iter().any(|&arg| self.may_exceed(arg, Range::FIXNUM));
        if wants_words && args.iter().all(|&arg| self.is_known_integer(arg)) {
            return Some(Expected::Fixnum);
        }
        let Seen(seen) = seen.filter(|seen| seen.0 & !(Seen::FIXNUM | Seen::ANY_BIGNUM) == 0)?;
        let is_mask = |&arg: &ValueId| self.unit.facts[arg].is_integer_within(Range::UNSIGNED_WORD);
        let is_word_modulus = || {
            let modulus = self.unit.facts[args[1]];
            modulus.is_integer_within(Range::new(1, 1_i128 << 64))
                && modulus.range.single().is_some_and(|n| n.count_ones() == 1)
        };
        let is_long = |&arg: &ValueId| self.may_exceed(arg, Range::ONE_LIMB);
        match intrinsic {
            _ if seen & Seen::BIGNUM == 0 => wants_words.then_some(Expected::Fixnum),
            BitAnd if args.iter().any(is_mask) => Some(Expected::AnyInteger),
            Modulo if is_word_modulus() => Some(Expected::AnyInteger),
            _ if seen & Seen::LONG != 0 && !args.iter().any(is_long) => None,
            Shift if mispredictions == 0 => Some(Expected::UnsignedWord),
            _ if seen & Seen::NEGATIVE == 0 && mispredictions == 0 => Some(Expected::UnsignedWord),
            _ => Some(Expected::OneLimb),
        }
    }

    fn integer_operand(&mut self, value: ValueId, expected: Expected) -> Wide {
        if let Some(&wide) = self.wides.get(&value) {
            return wide;
        }
        let (test, range) = match expected {
            _ if self.is_known_integer(value) => (Test::Is(Types::INTEGER), Range::ALL),
            Expected::Fixnum => (Test::Is(Types::FIXNUM), Range::FIXNUM),
            Expected::UnsignedWord => (Test::IsUnsignedWord, Range::UNSIGNED_WORD),
            Expected::OneLimb => (Test::IsOneLimb, Range::ONE_LIMB),
            Expected::AnyInteger => (Test::Is(Types::INTEGER), Range::ALL),
        };
        let fits = self.test(test, &[value]);
        match expected {
            Expected::Fixnum | Expected::AnyInteger => self.require(fits),
            _ => self.guard(fits, self.operand_reason),
        }
        // Where the guard is sure to fail, any range will do.
        let known =
            Some(range.meet(self.unit.facts[value].range)).filter(|known| !known.is_empty());
        let [low, high] = [Low::LowWord, Low::HighWord].map(|part| self.emit(part, &[value]));
        self.wide(low, Some(high), known.unwrap_or(range))
    }

    /// The words of a value that a store needs to be an integer of at most one limb.
    pub fn stored_integer(&mut self, value: ValueId) -> Wide {
        match self.wides.get(&value) {
            Some(&wide) if wide.sign().is_some() => wide,
            _ => {
                let fits = self.test(Test::IsOneLimb, &[value]);
                self.check(fits);
                let [low, high] =
                    [Low::LowWord, Low::HighWord].map(|part| self.emit(part, &[value]));
                self.wide(low, Some(high), Range::ONE_LIMB)
            }
        }
    }

    fn on_one_integer(&mut self, intrinsic: Intrinsic, a: Wide) -> Option<Outcome> {
        let zero = self.wide_constant(0);
        let condition = match intrinsic {
            Negate => return Some(Outcome::Integer(self.combine(FixnumOp::Subtract, zero, a))),
            Floor | Ceiling | Truncate | Round | Exact => return Some(Outcome::Integer(a)),
            Inexact if a.is_unsigned_word() => {
                let raw = self.emit(Low::WordToFloat, &[a.low]);
                return Some(Outcome::Tagged(self.emit(Low::Box, &[raw])));
            }
            BitCount | IntegerLength if a.range.within(Range::new(-1_i128 << 64, u64::MAX)) => {
                return Some(Outcome::Integer(self.count_bits(intrinsic, a.low, a.high?)));
            }
            IsEven | IsOdd => {
                let bit = self.word_op_with(WordOp::And, a.low, 1);
                let is_even = self.test(Test::WordEqual, &[bit, zero.low]);
                if intrinsic == IsEven { is_even } else { !is_even }
            }
            IsZero => self.is_equal(a, zero)?,
            IsPositive => self.is_less(zero, a)?,
            IsNegative => self.is_less(a, zero)?,
            _ => return None,
        };
        Some(Outcome::Tagged(self.boolean(condition)))
    }

    /// Both counts are of the bits that differ from the sign.
    fn count_bits(&mut self, intrinsic: Intrinsic, low: ValueId, sign: ValueId) -> Wide {
        let bits = self.word_op(WordOp::Xor, low, sign);
        let count = match intrinsic {
            BitCount => self.emit(Low::Word(WordOp::CountOnes), &[bits]),
            _ => {
                let (width, zeros) =
                    (self.unit.word(64), self.emit(Low::Word(WordOp::LeadingZeros), &[bits]));
                self.word_op(WordOp::Subtract, width, zeros)
            }
        };
        self.wide(count, None, Range::new(0, 64))
    }

    fn on_two_integers(&mut self, intrinsic: Intrinsic, a: Wide, b: Wide) -> Option<Outcome> {
        let condition = match intrinsic {
            NumEq => self.is_equal(a, b)?,
            Less => self.is_less(a, b)?,
            Greater => self.is_less(b, a)?,
            LessEq => !self.is_less(b, a)?,
            GreaterEq => !self.is_less(a, b)?,
            _ => return self.integer_result(intrinsic, a, b).map(Outcome::Integer),
        };
        Some(Outcome::Tagged(self.boolean(condition)))
    }

    fn integer_result(&mut self, intrinsic: Intrinsic, a: Wide, b: Wide) -> Option<Wide> {
        let op = match intrinsic {
            Add => FixnumOp::Add,
            Subtract => FixnumOp::Subtract,
            Multiply => FixnumOp::Multiply,
            BitAnd => FixnumOp::And,
            BitOr => FixnumOp::Or,
            BitXor => FixnumOp::Xor,
            Quotient => return self.divide_wide(Division::Quotient, a, b),
            Remainder => return self.divide_wide(Division::Remainder, a, b),
            Modulo => return self.divide_wide(Division::Modulo, a, b),
            Min | Max => {
                let is_less = self.is_less(a, b)?;
                return Some(self.select_wide(
                    if intrinsic == Min { is_less } else { !is_less },
                    a,
                    b,
                ));
            }
            _ => return None,
        };
        Some(self.combine(op, a, b))
    }

    /// Exits unless the integer is at least `least`, and gives it with that knowledge.
    fn expect_at_least(&mut self, a: Wide, least: i128) -> Option<Wide> {
        if a.range.low >= least {
            return Some(a);
        }
        let range =
            Some(a.range.meet(Range::new(least, a.range.high))).filter(|it| !it.is_empty())?;
        let bound = self.wide_constant(least);
        let is_less = self.is_less(a, bound)?;
        self.guard(!is_less, self.operand_reason);
        Some(self.wide(a.low, a.high, range))
    }

    fn divide_wide(&mut self, op: Division, mut a: Wide, divisor: Wide) -> Option<Wide> {
        // Truncation is floor division for a dividend that is not negative, as most are.
        if op != Division::Modulo && self.host.mispredictions(self.operand_reason) == 0 {
            a = self.expect_at_least(a, 0)?;
        }
        if let Some(power) = divisor.range.single().filter(|&n| n > 0 && n.count_ones() == 1)
            && (op == Division::Modulo || a.range.low >= 0)
        {
            let mask = self.wide_constant(power - 1);
            return match op {
                Division::Quotient => self.shift_by(a, -i64::from(power.ilog2())),
                _ => Some(self.combine(FixnumOp::And, a, mask)),
            };
        }
        let divisor =
            self.expect_at_least(divisor, 0).filter(|divisor| divisor.is_unsigned_word())?;
        let zero = self.unit.word(0);
        let is_zero = self.test(Test::WordEqual, &[divisor.low, zero]);
        self.require(!is_zero);
        self.divide(op, a, divisor)
    }

    fn shift_wide(&mut self, a: Wide, places: ValueId, seen: Option<Seen>) -> Option<Wide> {
        if let Some(places) = self.unit.facts[places].fixnum() {
            return (places.abs() < 128).then(|| self.shift_by(a, places))?;
        }
        let known = self.unit.facts[places].range;
        let saw_right = seen.is_some_and(|seen| seen.0 & Seen::NEGATIVE != 0);
        let is_right = known.high <= 0 || known.low < 0 && saw_right;
        self.require_type(Types::FIXNUM, places);
        let mut count = self.emit(Low::Untag, &[places]);
        if is_right {
            let zero = self.unit.word(0);
            count = self.word_op(WordOp::Subtract, zero, count);
        }
        // A rotation by zero shifts by a whole word, which takes two steps.
        let steps = if self.unit.facts[count].range.within(Range::new(0, 63)) {
            vec![(count, self.unit.facts[count].range)]
        } else {
            let limit = self.unit.word(65);
            let is_short = self.test(Test::WordLess(Sign::Unsigned), &[count, limit]);
            self.guard(is_short, self.operand_reason);
            let half = self.word_op_with(WordOp::ShiftRight(Sign::Unsigned), count, 1);
            let rest = self.word_op(WordOp::Subtract, count, half);
            vec![(half, Range::new(0, 32)), (rest, Range::new(0, 32))]
        };
        steps.into_iter().try_fold(a, |a, (count, counts)| match is_right {
            true => self.shift_right(a, count, counts),
            false => Some(self.shift_left(a, count, counts)),
        })
    }
}
