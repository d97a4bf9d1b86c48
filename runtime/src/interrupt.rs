//! Stops running code from another thread or a signal handler, by moving its stack limit.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicPtr, AtomicUsize};

/// The stack limit while an interrupt is waiting.
pub(crate) const INTERRUPTED: usize = usize::MAX;

/// It may outlive its VM, and then does nothing.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<Shared>);

#[derive(Debug)]
struct Shared {
    /// Null once the VM is gone.
    limit: AtomicPtr<AtomicUsize>,
    /// How many threads may be using `limit`. A lock would not be safe in a signal handler.
    users: AtomicUsize,
}

impl Interrupter {
    /// # Safety
    /// `limit` must stay valid until [`Interrupter::disconnect`] returns.
    pub(crate) unsafe fn new(limit: *mut AtomicUsize) -> Interrupter {
        Interrupter(Arc::new(Shared { limit: AtomicPtr::new(limit), users: AtomicUsize::new(0) }))
    }

    /// Stops the current run, or else the next. It may be called from a signal handler.
    pub fn interrupt(&self) {
        self.with_limit(|limit| limit.store(INTERRUPTED, SeqCst));
    }

    /// Whether there is an interrupt that running code has yet to notice.
    pub fn is_waiting(&self) -> bool {
        self.with_limit(|limit| limit.load(SeqCst)) == Some(INTERRUPTED)
    }

    fn with_limit<T>(&self, work: impl FnOnce(&AtomicUsize) -> T) -> Option<T> {
        self.0.users.fetch_add(1, SeqCst);
        // SAFETY: `disconnect` waits for every user that may have seen the address.
        let outcome = unsafe { self.0.limit.load(SeqCst).as_ref() }.map(work);
        self.0.users.fetch_sub(1, SeqCst);
        outcome
    }

    pub(crate) fn disconnect(&self) {
        self.0.limit.store(std::ptr::null_mut(), SeqCst);
        while self.0.users.load(SeqCst) != 0 {
            std::thread::yield_now();
        }
    }
}
