//! The work that tracing threads have to spare, and how they learn that none is left anywhere.
//!
//! `tests/loom.rs` compiles this file against loom's primitives, and tries every interleaving.

use super::sync::atomic::{AtomicBool, Ordering::Relaxed};
use super::sync::{Condvar, Mutex};

const UNPOISONED: &str = "nothing panics while it holds the pool";

pub struct Pool<T> {
    state: Mutex<State<T>>,
    changed: Condvar,
    /// Whether a thread waits that no packet is there for. It is a hint, read without the lock.
    hungry: AtomicBool,
}

struct State<T> {
    packets: Vec<T>,
    /// The threads that have work in hand, and so may yet give some.
    busy: usize,
    waiting: usize,
}

impl<T> Pool<T> {
    /// A pool whose maker has work in hand.
    pub fn new() -> Pool<T> {
        let state = Mutex::new(State { packets: Vec::new(), busy: 1, waiting: 0 });
        Pool { state, changed: Condvar::new(), hungry: AtomicBool::new(false) }
    }

    pub fn is_hungry(&self) -> bool {
        self.hungry.load(Relaxed)
    }

    /// For a busy thread. The lock makes all that it has written visible to the packet's taker.
    pub fn give(&self, packet: T) {
        let mut state = self.state.lock().expect(UNPOISONED);
        state.packets.push(packet);
        self.hungry.store(state.waiting > state.packets.len(), Relaxed);
        self.changed.notify_one();
    }

    /// The first packet for a thread that has just started, or `None` if the work is all done.
    pub fn join(&self) -> Option<T> {
        self.take(0)
    }

    /// The next packet for a busy thread that has run dry, or `None` once all threads have.
    pub fn refill(&self) -> Option<T> {
        self.take(1)
    }

    fn take(&self, finished: usize) -> Option<T> {
        let mut state = self.state.lock().expect(UNPOISONED);
        state.busy -= finished;
        loop {
            if let Some(packet) = state.packets.pop() {
                state.busy += 1;
                self.hungry.store(state.waiting > state.packets.len(), Relaxed);
                return Some(packet);
            }
            if state.busy == 0 {
                self.changed.notify_all();
                return None;
            }
            state.waiting += 1;
            self.hungry.store(true, Relaxed);
            state = self.changed.wait(state).expect(UNPOISONED);
            state.waiting -= 1;
        }
    }
}
