//! The generator behind SRFI 27: Blackman and Vigna's xoshiro256++, whose state is a bytevector.

use super::bignum::{self, Int};
use super::integer::{self};
use super::{exact_integer, limbs};
use crate::text::bytes;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Kind, Value};
use std::hash::{BuildHasher, RandomState};

type State = [u64; 4];

/// Runs `draw` on a source of words, and advances the state past those that it takes.
fn with_words<T>(
    state: Value,
    draw: impl FnOnce(&mut dyn FnMut() -> u64) -> T,
) -> Result<T, Failure> {
    // A state of zeros would never leave zero.
    if !bytes(state).is_some_and(|b| b.len() == size_of::<State>() && b != [0; size_of::<State>()])
    {
        return Err(Failure::wrong_type("random source", "a generator's state", state));
    }
    // SAFETY: the bytevector has the size of a state, is word-aligned, and is not otherwise borrowed.
    let state = unsafe { &mut *state.field_address(0).cast::<State>() };
    Ok(draw(&mut || {
        let [a, b, c, d] = *state;
        *state = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ b << 17, (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }))
}

/// SplitMix64's step, which spreads each bit over the whole word.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

pub(crate) fn random_state(rt: &mut Runtime, i: Value, j: Value) -> Answer {
    let mut seed = 0;
    for n in [i, j] {
        seed = match n {
            Value::ABSENT => RandomState::new().hash_one(seed),
            _ => {
                let n = Int::of(exact_integer("random-source-pseudo-randomize!", n)?);
                n.limbs().iter().fold(mix(seed), |seed, limb| mix(seed ^ limb))
            }
        };
    }
    let state: State = std::array::from_fn(|_| {
        seed = mix(seed);
        seed
    });
    Ok(rt.heap.raw(Kind::Bytevector, &state))
}

pub(crate) fn random_integer(rt: &mut Runtime, who: Who, state: Value, bound: Value) -> Answer {
    if !integer::is_integer(bound) || integer::compare(bound, integer::ZERO).is_le() {
        return Err(Failure::wrong_type(who, "a positive exact integer", bound));
    }
    if let Some(bound) = bound.as_fixnum() {
        return with_words(state, |next| Value::fixnum(below(bound as u64, next) as i64));
    }
    let bound = Int::of(bound);
    let (bound, top) = (bound.limbs(), bound.limbs().len() - 1);
    with_words(state, |next| {
        bignum::build(&mut rt.heap, false, bound.len(), |_, out| {
            loop {
                out.fill_with(&mut *next);
                out[top] >>= bound[top].leading_zeros();
                if limbs::compare(limbs::trim(out), bound).is_lt() {
                    break;
                }
            }
        })
    })
}

/// Lemire's method: the high half of a product, drawn again in the few cases that would bias it.
fn below(bound: u64, next: &mut dyn FnMut() -> u64) -> u64 {
    loop {
        let (low, high) = next().carrying_mul(bound, 0);
        if low >= bound || low >= bound.wrapping_neg() % bound {
            return high;
        }
    }
}

/// An odd multiple of 2^-53, so that it is never 0 or 1.
pub(crate) fn random_real(rt: &mut Runtime, state: Value) -> Answer {
    with_words(state, |next| rt.float((next() >> 11 | 1) as f64 / (1_u64 << 53) as f64))
}
