//! How copying threads agree on the one that moves an object.
//!
//! An atomic exchange for each object would cost more than a second thread saves. So a thread locks a
//! whole page of the objects that it is copying, and keeps the lock until it comes to another page. It
//! holds one lock at most, so threads cannot deadlock. `tests/loom.rs` checks this file too.

use super::sync::atomic::AtomicBool;
use super::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use super::thread::yield_now;

const PAGE: usize = 4096;

/// Each has a line of the cache to itself.
#[derive(Default)]
#[repr(align(64))]
pub struct Lock(AtomicBool);

/// One thread's hold on a page. Pages take the `N` locks in turn.
pub struct Lease<'a, const N: usize> {
    locks: &'a [Lock; N],
    /// The index of the lock that is held, or else `N`.
    held: usize,
}

impl<'a, const N: usize> Lease<'a, N> {
    pub fn new(locks: &'a [Lock; N]) -> Self {
        Lease { locks, held: N }
    }

    /// Waits until this thread holds the page around `address`. It then sees all that was written
    /// by those that held the page before.
    #[inline(always)]
    pub fn cover(&mut self, address: usize) {
        let index = address / PAGE % N;
        if index != self.held {
            self.release();
            while self.locks[index].0.compare_exchange(false, true, Acquire, Relaxed).is_err() {
                yield_now();
            }
            self.held = index;
        }
    }

    /// To be called before the thread waits for anything else.
    #[inline(always)]
    pub fn release(&mut self) {
        if let Some(lock) = self.locks.get(std::mem::replace(&mut self.held, N)) {
            lock.0.store(false, Release);
        }
    }
}
