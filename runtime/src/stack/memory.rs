//! The stack's addresses, and the limit that running code checks.
//!
//! From the highest address down lie the frames, a reserve for the handlers of overflows, a margin
//! for natives and for compiled frames that have not checked yet, and a guard.

use super::Record;
use crate::Failure;
use crate::interrupt::INTERRUPTED;
use crate::os::{Reservation, page_size};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

const RESERVE: usize = 1 << 20;
/// Each overflow in the handler of another gets half of the reserve that is left, but at least this.
const LEAST_GRANT: usize = 16 << 10;
const MARGIN: usize = 512 << 10;
const LEAST_SIZE: usize = 16 << 10;
/// Deeper than this, huge pages spare a recursion most of its page faults.
const SHALLOW: usize = 1 << 20;
/// What stays resident after an overflow.
const KEPT: usize = 8 << 20;

pub(super) struct Memory {
    mapping: Reservation,
    /// The context's limit.
    shared: *const AtomicUsize,
    pub top: Record,
    usual_limit: usize,
    /// Below `usual_limit` while an overflow is being handled.
    limit: usize,
}

impl Memory {
    /// Settles for less than `size` where addresses are scarce, and leaves half of them to the heap.
    ///
    /// # Safety
    /// `shared` must stay valid while the memory is used.
    pub unsafe fn new(size: usize, shared: *const AtomicUsize) -> Result<Memory, Failure> {
        let guard = page_size();
        let size = size.min(junco_gc::resource_limit() / 2);
        let mut size = size.clamp(LEAST_SIZE, 1 << 46).next_multiple_of(guard);
        let mapping = loop {
            let total = guard + MARGIN + RESERVE + size;
            match Reservation::new(total).and_then(|new| new.commit(guard..total).map(|()| new)) {
                Ok(mapping) => break mapping,
                Err(_) if size > RESERVE => size = (size / 4).next_multiple_of(guard),
                Err(_) => return Err(Failure::out_of_memory()),
            }
        };
        mapping.prefer_huge_pages(guard..guard + MARGIN + RESERVE + size.saturating_sub(SHALLOW));
        let limit = mapping.start() as usize + guard + MARGIN + RESERVE;
        let top = Record((limit + size - Record::SIZE) as *mut usize);
        let memory = Memory { mapping, shared, top, usual_limit: limit, limit };
        memory.shared().store(limit, Relaxed);
        Ok(memory)
    }

    fn shared(&self) -> &AtomicUsize {
        // SAFETY: promised to `new`.
        unsafe { &*self.shared }
    }

    /// As [`super::Segment::floor`].
    #[inline(always)]
    pub fn floor(&self) -> usize {
        if self.limit == self.usual_limit { self.limit } else { usize::MAX }
    }

    fn set_limit(&mut self, limit: usize) {
        // This fails only if an interrupt is waiting, and `take_interrupt` then stores the limit.
        _ = self.shared().compare_exchange(self.limit, limit, Relaxed, Relaxed);
        self.limit = limit;
    }

    pub fn take_interrupt(&mut self) -> bool {
        self.shared().compare_exchange(INTERRUPTED, self.limit, Relaxed, Relaxed).is_ok()
    }

    /// Lowers the limit so that a handler can run beneath `newest`, if the reserve allows.
    pub fn grant(&mut self, newest: Record) -> bool {
        let floor = self.usual_limit - RESERVE;
        let from = self.limit.min(newest.address());
        let grant = from.saturating_sub(floor) / 2;
        if grant >= LEAST_GRANT {
            self.set_limit(from - grant);
        }
        grant >= LEAST_GRANT
    }

    /// Sets the limit for a stack that has been replaced by one that ends at `newest`.
    #[inline(always)]
    pub fn moved_to(&mut self, newest: Record) {
        if self.limit != self.usual_limit || newest.address() < self.limit {
            self.adjust_limit(newest);
        }
    }

    #[cold]
    fn adjust_limit(&mut self, newest: Record) {
        if newest.address() < self.limit {
            self.grant(newest);
        } else if newest.address() >= self.usual_limit {
            self.set_limit(self.usual_limit);
            let unused = newest.address() - self.mapping.start() as usize;
            // SAFETY: nothing beneath the newest record is in use.
            unsafe { self.mapping.discard(0..unused.saturating_sub(KEPT)) };
        }
    }
}
