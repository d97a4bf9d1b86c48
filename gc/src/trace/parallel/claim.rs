//! How threads that reach one object at once agree on the one that counts or copies it.
//!
//! Relaxed order is enough. The losers learn at most an address, and never read through it before
//! the threads are joined. `tests/loom.rs` checks this file too.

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

/// Replaces an object's `first` word with `forwarding`, or gives the one that came sooner.
#[inline(always)]
pub fn forward(word: &AtomicU64, first: u64, forwarding: u64) -> Result<(), u64> {
    word.compare_exchange(first, forwarding, Relaxed, Relaxed).map(drop)
}
