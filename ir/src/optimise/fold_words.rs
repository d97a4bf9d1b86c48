//! What facts about its operands say of an operation on raw words, or of a conversion to or from them.

use super::facts::Fact;
use super::fold::Simpler;
use super::range::{INFINITE, Range};
use super::unit::Unit;
use crate::function::{Args, ValueId};
use crate::low::{FixnumOp, Low, Sign, Test, WordOp};
use crate::types::Types;

const LOW_HALF: i64 = u32::MAX as i64;

fn reading(unit: &Unit, word: ValueId, sign: Sign) -> Range {
    unit.facts[word].range.read_as(sign)
}

pub fn decide(unit: &Unit, test: Test, a: ValueId, b: ValueId) -> Option<bool> {
    let settled = |always: bool, never: bool| (always || never).then_some(always);
    let fits = |range: Range| {
        let fact = unit.facts[a];
        settled(fact.is_integer_within(range), fact.range.meet(range).is_empty())
    };
    match test {
        Test::IsUnsignedWord => fits(Range::UNSIGNED_WORD),
        Test::IsOneLimb => fits(Range::ONE_LIMB),
        Test::WordEqual => {
            settled(a == b, unit.facts[a].range.meet(unit.facts[b].range).is_empty())
        }
        Test::WordLess(sign) => {
            let (x, y) = (reading(unit, a, sign), reading(unit, b, sign));
            settled(x.high < y.low, x.low >= y.high || a == b)
        }
        _ => None,
    }
}

pub fn result(unit: &Unit, low: Low, args: &[ValueId]) -> Option<Fact> {
    let word = |range: Range| Fact::integers(range.wrapped());
    let first = || unit.facts[args[0]];
    Some(match low {
        Low::Word(op) => word(word_range(unit, op, args[0], args[args.len() - 1])),
        Low::DivideDouble(..) => word(Range::ALL),
        Low::Untag => word(first().fixnum_range()),
        Low::LowWord => word(first().range),
        Low::HighWord => word(first().range.apply(FixnumOp::ShiftRight, Range::only(64))),
        Low::Tag => Fact::integers(first().fixnum_range()),
        Low::BoxInteger(sign) => Fact::integers(pair_range(unit, sign, args[0], args[1])),
        Low::Load(place) => word(Range::of_element(place.element()?)?),
        Low::CallC(result, _) => word(Range::of_element(result)?),
        _ => return None,
    })
}

/// Integers that are congruent to the result, modulo 2^64.
fn word_range(unit: &Unit, op: WordOp, a: ValueId, b: ValueId) -> Range {
    let read = |sign| (reading(unit, a, sign), reading(unit, b, sign));
    let apply = |op, (x, y): (Range, Range)| x.apply(op, y);
    let places = || Some(reading(unit, b, Sign::Signed)).filter(|n| n.within(Range::new(0, 63)));
    let shift = |op, sign| reading(unit, a, sign).apply(op, places().unwrap_or(Range::new(0, 63)));
    match op {
        WordOp::Add => apply(FixnumOp::Add, read(Sign::Signed)),
        WordOp::Subtract => apply(FixnumOp::Subtract, read(Sign::Signed)),
        WordOp::Multiply => apply(FixnumOp::Multiply, read(Sign::Signed)),
        WordOp::And => apply(FixnumOp::And, read(Sign::Signed)),
        WordOp::Or => apply(FixnumOp::Or, read(Sign::Signed)),
        WordOp::Xor => apply(FixnumOp::Xor, read(Sign::Signed)),
        WordOp::Quotient => apply(FixnumOp::Quotient, read(Sign::Unsigned)),
        WordOp::Remainder => apply(FixnumOp::Remainder, read(Sign::Unsigned)),
        WordOp::ShiftLeft => shift(FixnumOp::ShiftLeft, Sign::Signed),
        WordOp::ShiftRight(sign) => shift(FixnumOp::ShiftRight, sign),
        WordOp::MultiplyHigh => match read(Sign::Unsigned) {
            (x, y) if x.is_empty() || y.is_empty() => Range::EMPTY,
            (x, y) => {
                let high = |x: i128, y: i128| ((x as u128 * y as u128) >> 64) as u64;
                Range::new(high(x.low, y.low), high(x.high, y.high))
            }
        },
        WordOp::RotateLeft => Range::ALL,
        WordOp::RotateLeft32 => Range::new(0, LOW_HALF),
        WordOp::CountOnes | WordOp::LeadingZeros => Range::new(0, 64),
    }
}

/// The integers that a low and a high word may stand for.
fn pair_range(unit: &Unit, sign: Sign, low: ValueId, high: ValueId) -> Range {
    let extends_sign = sign == Sign::Signed
        && shift_of(unit, high, WordOp::ShiftRight(Sign::Signed)) == Some((low, 63));
    if extends_sign {
        return reading(unit, low, Sign::Signed);
    }
    let upper = reading(unit, high, sign).apply(FixnumOp::ShiftLeft, Range::only(64));
    let range = upper.apply(FixnumOp::Add, reading(unit, low, Sign::Unsigned));
    if sign == Sign::Unsigned { range.meet(Range::new(0, INFINITE)) } else { range }
}

/// The word and the count, if `value` is this shift by a constant.
fn shift_of(unit: &Unit, value: ValueId, op: WordOp) -> Option<(ValueId, i64)> {
    let shifted = unit.operand_of(Low::Word(op), value)?;
    Some((shifted, unit.word_constant(unit.args(value)[1])?))
}

fn operation(low: Low, args: &[ValueId]) -> Option<Simpler> {
    Some(Simpler::Operation(low, Args::from_slice(args)))
}

pub fn simplify(unit: &mut Unit, low: Low, args: &[ValueId]) -> Option<Simpler> {
    let first = args[0];
    let is_fixnum = unit.facts[first].types == Types::FIXNUM;
    match (low, unit.low(first)) {
        (Low::Untag | Low::LowWord, Some(Low::Tag | Low::BoxInteger(_)))
        | (Low::Tag, Some(Low::Untag)) => Some(Simpler::Value(unit.args(first)[0])),
        (Low::HighWord, Some(Low::BoxInteger(_))) => Some(Simpler::Value(unit.args(first)[1])),
        (Low::HighWord, Some(Low::Tag)) => {
            let args = [unit.args(first)[0], unit.word(63)];
            operation(Low::Word(WordOp::ShiftRight(Sign::Signed)), &args)
        }
        (Low::LowWord, _) if is_fixnum => operation(Low::Untag, args),
        (Low::BoxInteger(sign), _)
            if pair_range(unit, sign, first, args[1]).within(Range::FIXNUM) =>
        {
            operation(Low::Tag, &[first])
        }
        (Low::Test(Test::IsUnsignedWord), _) if is_fixnum => {
            operation(Low::Test(Test::Less), &[unit.fixnum(-1), first])
        }
        (Low::Test(Test::IsUnsignedWord), Some(Low::BoxInteger(_))) => {
            operation(Low::Test(Test::WordEqual), &[unit.args(first)[1], unit.word(0)])
        }
        (Low::Word(op), _) if args.len() == 2 => simplify_word(unit, op, first, args[1]),
        _ => None,
    }
}

fn simplify_word(unit: &mut Unit, op: WordOp, a: ValueId, b: ValueId) -> Option<Simpler> {
    use WordOp::*;
    let range = reading(unit, a, Sign::Signed);
    let is_power_of_two = |n: i64| n.count_ones() == 1;
    let (op, n) = match (op, unit.word_constant(b)) {
        (Add | Multiply | MultiplyHigh | And | Or | Xor, None)
            if unit.word_constant(a).is_some() =>
        {
            return operation(Low::Word(op), &[b, a]);
        }
        (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight(_), Some(0))
        | (Multiply | Quotient, Some(1))
        | (And, Some(-1)) => return Some(Simpler::Value(a)),
        (And, Some(mask @ 0..))
            if is_power_of_two(mask.wrapping_add(1)) && range.within(Range::new(0, mask)) =>
        {
            return Some(Simpler::Value(a));
        }
        (And, Some(LOW_HALF)) => return rotation_under_mask(unit, a),
        (ShiftRight(Sign::Signed), _) if range.low >= 0 => {
            return operation(Low::Word(ShiftRight(Sign::Unsigned)), &[a, b]);
        }
        (Multiply, Some(n)) if is_power_of_two(n) => (ShiftLeft, n.trailing_zeros().into()),
        (Add | Or | Xor, None) => return rotation(unit, a, b).or_else(|| rotation(unit, b, a)),
        _ => return None,
    };
    operation(Low::Word(op), &[a, unit.word(n)])
}

/// The word and the count, if these are the two halves of its rotation within `width` bits.
fn halves(unit: &Unit, left: ValueId, right: ValueId, width: usize) -> Option<(ValueId, ValueId)> {
    let (word, places) = shift_of(unit, left, WordOp::ShiftLeft)?;
    let opposite = shift_of(unit, right, WordOp::ShiftRight(Sign::Unsigned))?;
    let fits = reading(unit, word, Sign::Unsigned).within(Range::of_bits(width, Sign::Unsigned));
    let is_rotation =
        (1..width as i64).contains(&places) && opposite == (word, width as i64 - places);
    (fits && is_rotation).then(|| (word, unit.args(left)[1]))
}

/// For joining two shifts, whose bits do not overlap.
fn rotation(unit: &Unit, left: ValueId, right: ValueId) -> Option<Simpler> {
    let is_masked = unit.low(left) == Some(Low::Word(WordOp::And))
        && unit.word_constant(unit.args(left)[1]) == Some(LOW_HALF);
    let (op, (word, places)) = match is_masked {
        true => (WordOp::RotateLeft32, halves(unit, unit.args(left)[0], right, 32)?),
        false => (WordOp::RotateLeft, halves(unit, left, right, 64)?),
    };
    operation(Low::Word(op), &[word, places])
}

fn rotation_under_mask(unit: &Unit, joined: ValueId) -> Option<Simpler> {
    let Low::Word(WordOp::Add | WordOp::Or | WordOp::Xor) = unit.low(joined)? else { return None };
    let &[a, b] = unit.args(joined) else { return None };
    let (word, places) = halves(unit, a, b, 32).or_else(|| halves(unit, b, a, 32))?;
    operation(Low::Word(WordOp::RotateLeft32), &[word, places])
}
