//! Arithmetic on magnitudes, held as 64-bit limbs with the least significant first.
//!
//! These are the schoolbook methods, which are the quickest for small operands and need no copies.

use std::cmp::Ordering;

pub fn trim(limbs: &[u64]) -> &[u64] {
    &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)]
}

/// Both must be trimmed.
pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

pub fn bit_length(limbs: &[u64]) -> usize {
    limbs.last().map_or(0, |top| limbs.len() * 64 - top.leading_zeros() as usize)
}

/// Applies `step` along `long` and `short`, which is padded with zeros. Returns the last carry.
#[inline(always)]
fn with_carry(
    out: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    // Blocks of a fixed size let the carry stay in the processor's flag.
    let (blocks, _) = short.as_chunks::<8>();
    let mut carry = false;
    let columns = out.as_chunks_mut::<8>().0.iter_mut().zip(long.as_chunks::<8>().0).zip(blocks);
    for ((out, a), b) in columns {
        for i in 0..8 {
            (out[i], carry) = step(a[i], b[i], carry);
        }
    }
    for i in blocks.len() * 8..long.len() {
        (out[i], carry) = step(long[i], short.get(i).copied().unwrap_or(0), carry);
    }
    carry
}

/// `out` has one limb more than `long`.
pub fn add(out: &mut [u64], long: &[u64], short: &[u64]) {
    out[long.len()] = with_carry(out, long, short, u64::carrying_add).into();
}

/// `out` is as long as `large`.
pub fn subtract(out: &mut [u64], large: &[u64], small: &[u64]) {
    with_carry(out, large, small, u64::borrowing_sub);
}

/// Runs `work` with x86-64's `mulx` where there is one, which leaves the carry flag alone.
#[inline(always)]
fn with_best_multiplier(work: impl FnOnce()) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("bmi2") {
        #[target_feature(enable = "bmi2")]
        fn with_bmi2(work: impl FnOnce()) {
            work();
        }
        // SAFETY: the processor has the feature.
        return unsafe { with_bmi2(work) };
    }
    work();
}

/// Combines each limb of `limbs` times `factor` into `out` by `step`, and returns what is carried
/// out of the top. Multiplying four limbs before adding any keeps the chains of carries short.
#[inline(always)]
fn product_row(
    out: &mut [u64],
    limbs: &[u64],
    factor: u64,
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> u64 {
    let (out_blocks, out_rest) = out[..limbs.len()].as_chunks_mut::<4>();
    let (blocks, rest) = limbs.as_chunks::<4>();
    let mut high = 0;
    for (out, block) in out_blocks.iter_mut().zip(blocks) {
        let products = block.map(|limb| limb.carrying_mul(factor, 0));
        let (mut sums, mut carry) = ([0; 4], false);
        for (sum, product) in sums.iter_mut().zip(products) {
            (*sum, carry) = product.0.carrying_add(high, carry);
            high = product.1;
        }
        (high, carry) = (high + u64::from(carry), false);
        for (out, sum) in out.iter_mut().zip(sums) {
            (*out, carry) = step(*out, sum, carry);
        }
        high += u64::from(carry);
    }
    for (out, &limb) in out_rest.iter_mut().zip(rest) {
        let (low, above) = limb.carrying_mul(factor, high);
        let carry;
        (*out, carry) = step(*out, low, false);
        high = above + u64::from(carry);
    }
    high
}

/// The step of a product's first row.
fn overwrite(_: u64, limb: u64, _: bool) -> (u64, bool) {
    (limb, false)
}

/// `out` is as long as both together, and neither is empty.
pub fn multiply(out: &mut [u64], long: &[u64], short: &[u64]) {
    with_best_multiplier(
        #[inline(always)]
        || {
            out[long.len()] = product_row(out, long, short[0], overwrite);
            for (row, &factor) in short.iter().enumerate().skip(1) {
                out[row + long.len()] =
                    product_row(&mut out[row..], long, factor, u64::carrying_add);
            }
        },
    );
}

/// `out` is twice as long as `limbs`. Each product of two different limbs is made once, and doubled.
pub fn square(out: &mut [u64], limbs: &[u64]) {
    out.fill(0);
    with_best_multiplier(
        #[inline(always)]
        || {
            for (row, &factor) in limbs.iter().enumerate() {
                let (window, above) = (&mut out[2 * row + 1..], &limbs[row + 1..]);
                out[row + limbs.len()] = product_row(window, above, factor, u64::carrying_add);
            }
        },
    );
    let (mut below, mut carry) = (0, false);
    for (pair, &limb) in out.as_chunks_mut::<2>().0.iter_mut().zip(limbs) {
        let ([first, second], (low, high)) = (*pair, limb.carrying_mul(limb, 0));
        (pair[0], carry) = funnel(first, below, 1).carrying_add(low, carry);
        (pair[1], carry) = funnel(second, first, 1).carrying_add(high, carry);
        below = second;
    }
}

/// The bits of `high` moved up by `shift`, below 64, with those of `low` moving in behind.
#[inline(always)]
fn funnel(high: u64, low: u64, shift: u32) -> u64 {
    high << shift | (low >> 1) >> (63 - shift)
}

/// `out` has one limb more than `limbs`, and `shift` is below 64.
pub fn shift_left(out: &mut [u64], limbs: &[u64], shift: u32) {
    let mut low = 0;
    for (out, &limb) in out.iter_mut().zip(limbs) {
        *out = funnel(limb, low, shift);
        low = limb;
    }
    out[limbs.len()] = funnel(0, low, shift);
}

/// `out` is as long as `limbs`, and `shift` is below 64.
pub fn shift_right(out: &mut [u64], limbs: &[u64], shift: u32) {
    let mut high = 0;
    for (out, &limb) in out.iter_mut().zip(limbs).rev() {
        *out = limb >> shift | (high << 1) << (63 - shift);
        high = limb;
    }
}

/// Divides by multiplying (Möller and Granlund, "Improved division by invariant integers").
struct Divisor {
    /// Its top bit is set.
    limb: u64,
    reciprocal: u64,
}

impl Divisor {
    fn new(limb: u64) -> Divisor {
        let reciprocal = (join(!limb, u64::MAX) / u128::from(limb)) as u64;
        Divisor { limb, reciprocal }
    }

    /// The quotient and remainder of two limbs, of which `high` is below the divisor.
    #[inline(always)]
    fn divide(&self, high: u64, low: u64) -> (u64, u64) {
        let estimate =
            (u128::from(self.reciprocal) * u128::from(high)).wrapping_add(join(high, low));
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let remainder = low.wrapping_sub(quotient.wrapping_mul(self.limb));
        let (quotient, remainder) = std::hint::select_unpredictable(
            remainder > estimate as u64,
            (quotient.wrapping_sub(1), remainder.wrapping_add(self.limb)),
            (quotient, remainder),
        );
        if remainder >= self.limb {
            std::hint::cold_path();
            return (quotient + 1, remainder - self.limb);
        }
        (quotient, remainder)
    }
}

fn join(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Gives `emit` each limb of the quotient with its index, and returns the remainder.
#[inline(always)]
pub fn divide_by_limb(limbs: &[u64], divisor: u64, mut emit: impl FnMut(usize, u64)) -> u64 {
    let shift = divisor.leading_zeros();
    let divisor = Divisor::new(divisor << shift);
    let mut remainder = funnel(0, limbs.last().copied().unwrap_or(0), shift);
    for index in (0..limbs.len()).rev() {
        let below = if index > 0 { limbs[index - 1] } else { 0 };
        let quotient;
        (quotient, remainder) = divisor.divide(remainder, funnel(limbs[index], below, shift));
        emit(index, quotient);
    }
    remainder >> shift
}

/// Knuth's algorithm D. The divisor is trimmed, has at least two limbs, and is no longer than the
/// dividend. `remainder` is as long as it, and `quotient` has one limb more than their difference.
pub fn divide(quotient: &mut [u64], remainder: &mut [u64], dividend: &[u64], divisor: &[u64]) {
    let length = divisor.len();
    let shift = divisor[length - 1].leading_zeros();
    let (mut on_stack, mut on_heap) = ([0; 64], Vec::new());
    let size = dividend.len() + length + 2;
    let scratch = on_stack.get_mut(..size).unwrap_or_else(|| {
        on_heap = vec![0; size];
        &mut on_heap
    });
    let (rest, scaled) = scratch.split_at_mut(dividend.len() + 1);
    shift_left(rest, dividend, shift);
    shift_left(scaled, divisor, shift);
    let divisor = &scaled[..length];
    let top = Divisor::new(divisor[length - 1]);

    with_best_multiplier(
        #[inline(always)]
        || {
            for (index, digit) in quotient.iter_mut().enumerate().rev() {
                let (window, high) = rest[index..=index + length].split_at_mut(length);
                let mut high = high[0];
                *digit = estimate_digit(&top, divisor[length - 2], high, &window[length - 2..]);
                high = high.wrapping_sub(product_row(window, divisor, *digit, u64::borrowing_sub));
                while high != 0 {
                    *digit -= 1;
                    let mut carry = false;
                    for (limb, &addend) in window.iter_mut().zip(divisor) {
                        (*limb, carry) = limb.carrying_add(addend, carry);
                    }
                    high = high.wrapping_add(carry.into());
                }
            }
        },
    );
    shift_right(remainder, &rest[..length], shift);
}

/// A quotient digit that is never too small, and seldom too large.
#[inline(always)]
fn estimate_digit(top: &Divisor, second: u64, high: u64, next_two: &[u64]) -> u64 {
    if high >= top.limb {
        return u64::MAX;
    }
    let (digit, rest) = top.divide(high, next_two[1]);
    digit - u64::from(u128::from(digit) * u128::from(second) > join(rest, next_two[0]))
}

pub fn gcd_of_limbs(mut a: u64, mut b: u64) -> u64 {
    if a < b {
        (a, b) = (b, a);
    }
    if b == 0 {
        return a;
    }
    // One division brings unequal sizes together; then the binary method is quicker.
    a %= b;
    if a == 0 {
        return b;
    }
    let twos = (a | b).trailing_zeros();
    (a, b) = (a >> a.trailing_zeros(), b >> b.trailing_zeros());
    while a != b {
        let difference = a.abs_diff(b);
        (a, b) = (a.min(b), difference >> difference.trailing_zeros());
    }
    a << twos
}

/// The double nearest to `limbs` times two to the `exponent`. `inexact` says that the true
/// magnitude is a little more than `limbs`, which must then have at least 64 bits.
pub fn to_float(limbs: &[u64], exponent: i64, inexact: bool) -> f64 {
    let Some((&high, below)) = limbs.split_last() else { return 0.0 };
    let (&low, rest) = below.split_last().unwrap_or((&0, &[]));
    let top = join(high, low) << high.leading_zeros();
    let top = top | u128::from(inexact || rest.iter().any(|&limb| limb != 0));
    let leading_bit = bit_length(limbs) as i64 - 1 + exponent;
    if leading_bit > 1023 {
        return f64::INFINITY;
    }
    let precision = (leading_bit + 1075).min(53);
    if precision < 0 {
        return 0.0;
    }
    let kept = (top >> 1 >> (127 - precision)) as u64;
    let round_up = top << precision > 1 << 127 || (top << precision == 1 << 127 && kept & 1 == 1);
    // The implicit bit adds one to the exponent's field, as does a carry out of the rounding.
    f64::from_bits((((leading_bit + 1022).max(0) as u64) << 52) + kept + u64::from(round_up))
}
