//! How threads that reach one object at once agree on the one that counts it.
//!
//! Relaxed order is enough. A mark says nothing about other memory. `tests/loom.rs` checks this file too.

use super::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

/// Sets mark `bits` that this thread has gathered, and gives those that another had set sooner.
#[inline(always)]
pub fn publish(word: &AtomicU64, bits: u64) -> u64 {
    word.fetch_or(bits, Relaxed) & bits
}

/// Sets a state to `mark`, and says whether this thread was the one to do so.
#[inline(always)]
pub fn set_state(state: &AtomicU8, mark: u8) -> bool {
    state.load(Relaxed) != mark && state.swap(mark, Relaxed) != mark
}
