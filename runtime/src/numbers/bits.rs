//! Exact integers as endless strings of bits in two's complement.

use super::bignum::{self, Int};
use super::integer::{self, ONE, ZERO};
use super::limbs;
use junco_gc::{Heap, OutOfMemory, Value};

/// Negates a number that arrives one limb at a time, if `negative`.
fn complementer(negative: bool) -> impl FnMut(u64) -> u64 {
    let (mask, mut carry) = (if negative { u64::MAX } else { 0 }, negative);
    move |limb| {
        let sum;
        (sum, carry) = (limb ^ mask).overflowing_add(carry.into());
        sum
    }
}

fn twos_complement(n: &Int) -> impl Iterator<Item = u64> {
    n.limbs().iter().copied().chain(std::iter::repeat(0)).map(complementer(n.negative))
}

/// Applies `operation`, which must treat each bit alike and give zero for two zeros.
#[inline(always)]
pub fn combine(heap: &mut Heap, a: Value, b: Value, operation: impl Fn(u64, u64) -> u64) -> Value {
    if integer::fixnums(a, b).is_some() {
        return Value(operation(a.0, b.0));
    }
    let (a, b) = (Int::of(a), Int::of(b));
    let negative = operation(a.negative.into(), b.negative.into()) == 1;
    let mut columns = twos_complement(&a).zip(twos_complement(&b)).map(|(a, b)| operation(a, b));
    // A mask that is not negative bounds the result, however long the other operand is.
    let is_mask = |n: &&Int| operation(0, 1) == 0 && !n.negative;
    let length = match [&a, &b].into_iter().filter(is_mask).map(|n| n.limbs().len()).min() {
        Some(0) => return ZERO,
        Some(1) => return integer::from_limbs(heap, false, &[columns.next().unwrap_or(0)]),
        Some(length) => length,
        None => a.limbs().len().max(b.limbs().len()) + 1,
    };
    bignum::build(heap, negative, length, |_, out| {
        out.iter_mut().zip(columns.map(complementer(negative))).for_each(|(out, limb)| *out = limb);
    })
}

pub fn shift_left(heap: &mut Heap, n: Value, count: usize) -> Result<Value, OutOfMemory> {
    match n.as_fixnum() {
        Some(0) => return Ok(ZERO),
        Some(n) if count <= 64 => return Ok(integer::from_i128(heap, i128::from(n) << count)),
        _ => {}
    }
    let n = Int::of(n);
    integer::check_size(heap, count.saturating_add(n.bit_length()))?;
    Ok(bignum::build(heap, n.negative, count / 64 + n.limbs().len() + 1, |_, out| {
        let (zeros, out) = out.split_at_mut(count / 64);
        zeros.fill(0);
        limbs::shift_left(out, n.limbs(), count as u32 % 64);
    }))
}

/// Rounds down.
pub fn shift_right(heap: &mut Heap, n: Value, count: usize) -> Value {
    if let Some(n) = n.as_fixnum() {
        return Value::fixnum(n >> count.min(63));
    }
    let n = Int::of(n);
    let (dropped, kept) = n.limbs().split_at(n.limbs().len().min(count / 64));
    let shift = count as u32 % 64;
    let truncated =
        bignum::build(heap, n.negative, kept.len(), |_, out| limbs::shift_right(out, kept, shift));
    let lost_bits = || {
        dropped.iter().any(|&limb| limb != 0)
            || kept.first().is_some_and(|limb| limb.trailing_zeros() < shift)
    };
    if n.negative && lost_bits() { integer::subtract(heap, truncated, ONE) } else { truncated }
}

/// The limbs with each bit inverted if the number is negative, so that they end in zeros.
fn unsigned_bits(n: &Int) -> impl Iterator<Item = u64> {
    twos_complement(n).take(n.limbs().len()).map(|limb| if n.negative { !limb } else { limb })
}

pub fn is_set(n: Value, index: usize) -> bool {
    let n = Int::of(n);
    let Some(&limb) = n.limbs().get(index / 64) else { return n.negative };
    let limb = match n.negative {
        false => limb,
        true => {
            (!limb).wrapping_add(n.limbs()[..index / 64].iter().all(|&below| below == 0).into())
        }
    };
    limb >> (index % 64) & 1 == 1
}

/// How many bits differ from the sign.
pub fn count(n: Value) -> usize {
    unsigned_bits(&Int::of(n)).map(|limb| limb.count_ones() as usize).sum()
}

/// How many bits there are up to the last that differs from the sign.
pub fn length(n: Value) -> usize {
    let n = Int::of(n);
    let is_power_of_two =
        || n.limbs().iter().map(|limb| limb.count_ones() as usize).sum::<usize>() == 1;
    n.bit_length() - usize::from(n.negative && is_power_of_two())
}
