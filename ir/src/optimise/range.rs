//! Interval arithmetic on exact integers.

use super::facts::{FIXNUM_MAX, FIXNUM_MIN, MAX_LENGTH};
use crate::low::{Element, FixnumOp, Sign};

/// As a bound, this and its negation mean that there is none.
pub const INFINITE: i128 = i128::MAX;

/// The integers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const EMPTY: Range = Range { low: INFINITE, high: -INFINITE };
    pub const ALL: Range = Range { low: -INFINITE, high: INFINITE };
    /// Those whose bounds are exact, and which a signed pair of words can hold.
    pub const FINITE: Range = Range { low: 1 - INFINITE, high: INFINITE - 1 };
    pub const FIXNUM: Range = Range { low: FIXNUM_MIN as i128, high: FIXNUM_MAX as i128 };
    pub const SIGNED_WORD: Range = Range { low: i64::MIN as i128, high: i64::MAX as i128 };
    pub const UNSIGNED_WORD: Range = Range { low: 0, high: u64::MAX as i128 };
    pub const ONE_LIMB: Range = Range { low: -(u64::MAX as i128), high: u64::MAX as i128 };

    /// A bound that has saturated on the far side is pulled in, so that it is not taken for none.
    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Range {
        // A negative result saturates at one less than `-INFINITE`, which must not empty the range.
        let (low, high) = (low.into(), high.into().max(-INFINITE));
        if low > high {
            return Range::EMPTY;
        }
        Range { low: low.clamp(-INFINITE, INFINITE - 1), high: high.max(1 - INFINITE) }
    }

    pub fn only(n: impl Into<i128> + Copy) -> Range {
        Range::new(n, n)
    }

    /// What this many bits hold, up to 64.
    pub fn of_bits(bits: usize, sign: Sign) -> Range {
        let count = 1_i128 << bits;
        match sign {
            Sign::Signed => Range::new(-count / 2, count / 2 - 1),
            Sign::Unsigned => Range::new(0, count - 1),
        }
    }

    /// `None` for a float type.
    pub fn of_element(element: Element) -> Option<Range> {
        element.bounds().map(|(low, high)| Range { low, high })
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn within(self, other: Range) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn contains(self, n: i128) -> bool {
        self.low <= n && n <= self.high
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high && self.within(Range::FINITE)).then_some(self.low)
    }

    pub fn join(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Range) -> Range {
        Range::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// As [`Range::join`], but a bound that moves goes straight to the next of a few landmarks.
    pub fn widen(self, other: Range) -> Range {
        const LOWS: [i128; 5] = [0, -1, Range::FIXNUM.low, Range::SIGNED_WORD.low, -(1 << 66)];
        const HIGHS: [i128; 4] =
            [MAX_LENGTH as i128, Range::FIXNUM.high, u64::MAX as i128, 1 << 66];
        let Range { mut low, mut high } = self.join(other);
        if !self.is_empty() && low < self.low {
            low = LOWS.into_iter().find(|&landmark| landmark <= low).unwrap_or(-INFINITE);
        }
        // A mask is a landmark of its own, since a loop that applies one stays within it.
        let is_mask = high >= 0xff && high.count_ones() == high.trailing_ones();
        if !self.is_empty() && high > self.high && !(is_mask && self.high <= high >> 8) {
            high = HIGHS.into_iter().find(|&landmark| landmark >= high).unwrap_or(INFINITE);
        }
        Range { low, high }
    }

    /// The signed readings of the words that hold the low 64 bits of these integers.
    pub fn wrapped(self) -> Range {
        if self.is_empty() {
            return self;
        }
        let wrapped = Range::new(self.low as i64, self.high as i64);
        let keeps_order = self.within(Range::FINITE)
            && !wrapped.is_empty()
            && self.high.checked_sub(self.low) == Some(wrapped.high - wrapped.low);
        if keeps_order { wrapped } else { Range::SIGNED_WORD }
    }

    /// Given the signed readings of some words, their readings with this sign.
    pub fn read_as(self, sign: Sign) -> Range {
        let signed = self.meet(Range::SIGNED_WORD);
        match sign {
            Sign::Unsigned if signed.is_empty() || signed.low >= 0 => signed,
            Sign::Unsigned if signed.high < 0 => Range::new(signed.low as u64, signed.high as u64),
            Sign::Unsigned => Range::UNSIGNED_WORD,
            Sign::Signed => signed,
        }
    }

    /// Bounds on the mathematical result, which are exact for two single integers unless they saturate.
    /// A divisor of zero and a negative count of places are taken not to occur.
    pub fn apply(self, op: FixnumOp, b: Range) -> Range {
        use FixnumOp::*;
        let a = self;
        if a.is_empty() || b.is_empty() {
            return Range::EMPTY;
        }
        // An infinite bound stays so, whatever finite amount it is divided by or shifted.
        let corners = |f: fn(i128, i128) -> i128| {
            let at = |x: i128, y: i128| match f(x, y) {
                result if x.abs() == INFINITE => result.signum() * INFINITE,
                result => result,
            };
            let all = [at(a.low, b.low), at(a.low, b.high), at(a.high, b.low), at(a.high, b.high)];
            let (low, high) = all.iter().fold((all[0], all[0]), |(l, h), &x| (l.min(x), h.max(x)));
            Range::new(low, high)
        };
        let are_single = a.single().is_some() && b.single().is_some();
        let is_shift = b.within(Range::new(0, 126));
        let below = |bound: i128| if bound == INFINITE { bound } else { bound - 1 };
        let largest_remainder = below(b.low.abs().max(b.high.abs()).max(1));
        match op {
            Add => Range::new(sum(a.low, b.low), sum(a.high, b.high)),
            Subtract => Range::new(sum(a.low, -b.high), sum(a.high, -b.low)),
            Multiply => corners(i128::saturating_mul),
            Quotient if !b.contains(0) && b.within(Range::FINITE) => corners(|x, y| x / y),
            Quotient if b.low >= 0 => Range::new(a.low.min(0), a.high.max(0)),
            Remainder if are_single && b.low != 0 => corners(|x, y| x % y),
            Remainder => Range::new(
                a.low.max(-largest_remainder).min(0),
                a.high.min(largest_remainder).max(0),
            ),
            Modulo if are_single && b.low > 0 => corners(i128::rem_euclid),
            Modulo => Range::new((-below(-b.low)).min(0), below(b.high).max(0)),
            And if are_single => corners(|x, y| x & y),
            Or if are_single => corners(|x, y| x | y),
            Xor if are_single => corners(|x, y| x ^ y),
            And if a.low >= 0 && b.low >= 0 => Range::new(0, a.high.min(b.high)),
            And if a.low >= 0 => Range::new(0, a.high),
            And if b.low >= 0 => Range::new(0, b.high),
            And | Or | Xor => {
                let both = a.join(b);
                let magnitude = both.high.max(!both.low).max(0);
                let mask = INFINITE >> (magnitude.leading_zeros() - 1);
                Range::new(if both.low >= 0 { 0 } else { !mask }, mask)
            }
            ShiftLeft if is_shift => corners(|x, y| x.saturating_mul(1 << y)),
            ShiftRight if is_shift => corners(|x, y| x >> y),
            ShiftRight => Range::new(a.low.min(0), a.high.max(0)),
            Quotient | ShiftLeft => Range::ALL,
        }
    }
}

/// Adds two lower bounds, or two upper ones.
fn sum(x: i128, y: i128) -> i128 {
    [x, y].into_iter().find(|bound| bound.abs() == INFINITE).unwrap_or(x.saturating_add(y))
}

#[cfg(test)]
mod tests {
    use super::*;
    use FixnumOp::*;

    const EDGES: [i128; 13] =
        [-(1 << 100), -(1 << 64), -(1 << 63), -257, -2, -1, 0, 1, 3, 60, 255, 1 << 63, 1 << 100];

    /// `None` where the operation is undefined, or its result too large to state.
    fn exactly(op: FixnumOp, x: i128, y: i128) -> Option<i128> {
        match op {
            Add => x.checked_add(y),
            Subtract => x.checked_sub(y),
            Multiply => x.checked_mul(y),
            Quotient => x.checked_div(y),
            Remainder => x.checked_rem(y),
            Modulo => {
                x.checked_rem(y).map(|r| if r != 0 && (r < 0) != (y < 0) { r + y } else { r })
            }
            And => Some(x & y),
            Or => Some(x | y),
            Xor => Some(x ^ y),
            ShiftLeft => (0..127).contains(&y).then(|| x.checked_mul(1 << y))?,
            ShiftRight => (y >= 0).then(|| x >> y.min(127)),
        }
    }

    fn ranges_around(n: i128) -> impl Iterator<Item = Range> {
        [(n, n), (n - 5, n), (n, n + 70), (-INFINITE, n), (n, INFINITE)]
            .into_iter()
            .map(|(low, high)| Range::new(low, high))
    }

    #[test]
    fn every_result_lies_in_the_range_that_is_claimed() {
        let ops = [Add, Subtract, Multiply, Quotient, Remainder, Modulo, And, Or, Xor];
        for op in ops.into_iter().chain([ShiftLeft, ShiftRight]) {
            for (x, y) in EDGES.into_iter().flat_map(|x| EDGES.map(|y| (x, y))) {
                let stated = exactly(op, x, y).filter(|&result| Range::FINITE.contains(result));
                let Some(result) = stated else { continue };
                for (a, b) in ranges_around(x).flat_map(|a| ranges_around(y).map(move |b| (a, b))) {
                    let range = a.apply(op, b);
                    assert!(range.contains(result), "{op:?} of {x} in {a:?} and {y} in {b:?}");
                    assert!(range.wrapped().contains((result as i64).into()));
                    assert!(
                        range.wrapped().read_as(Sign::Unsigned).contains((result as u64).into())
                    );
                }
            }
        }
    }
}
