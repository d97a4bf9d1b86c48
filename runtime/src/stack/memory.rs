//! The stack's addresses, and the limit that running code checks.
//!
//! From the highest address down lie the frames, a reserve for the handlers of overflows, a margin
//! for natives and for compiled frames that have not checked yet, and a guard.
//!
//! Mapping the frames' room costs nothing, but to touch more memory than the machine or the control
//! group has would get the process killed. So the limit starts shallow, and goes down in steps, each
//! of which first asks the system how much is left. Only then do the pages become writable, so that
//! the stacks of many workers do not use up a limit on data.

use super::Record;
use crate::Failure;
use crate::interrupt::INTERRUPTED;
use crate::os::{Reservation, memory_left, page_size};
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
/// The stack may grow this deep without asking, so most programs never ask.
const SURELY_AVAILABLE: usize = 4 << 20;
const LEAST_STEP: usize = 256 << 10;

pub(super) struct Memory {
    mapping: Reservation,
    /// The context's limit.
    shared: *const AtomicUsize,
    pub top: Record,
    /// The lowest address that frames may ever reach, but for the reserve.
    bottom: usize,
    /// How far frames may reach without asking the system.
    usual_limit: usize,
    /// The lowest that `usual_limit` has been. A continuation may come from there.
    deepest: usize,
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
        let size = size.min(junco_os::resource_limit() / 2);
        let mut size = size.clamp(LEAST_SIZE, 1 << 46).next_multiple_of(guard);
        let mapping = loop {
            let total = guard + MARGIN + RESERVE + size;
            let shallow = guard + size.saturating_sub(SURELY_AVAILABLE)..total;
            match Reservation::new(total).and_then(|new| new.commit(shallow).map(|()| new)) {
                Ok(mapping) => break mapping,
                Err(_) if size > RESERVE => size = (size / 4).next_multiple_of(guard),
                Err(_) => return Err(Failure::out_of_memory()),
            }
        };
        mapping.prefer_huge_pages(guard..guard + MARGIN + RESERVE + size.saturating_sub(SHALLOW));
        let bottom = mapping.start() as usize + guard + MARGIN + RESERVE;
        let top = Record((bottom + size - Record::SIZE) as *mut usize);
        let limit = bottom + size.saturating_sub(SURELY_AVAILABLE);
        let memory =
            Memory { mapping, shared, top, bottom, usual_limit: limit, deepest: limit, limit };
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

    /// Every address that can be read, the margin's too.
    pub fn addresses(&self) -> std::ops::Range<usize> {
        self.deepest - RESERVE - MARGIN..self.top.address() + Record::SIZE
    }

    pub fn is_in_reserve(&self) -> bool {
        self.limit != self.usual_limit
    }

    fn set_usual_limit(&mut self, limit: usize) {
        self.usual_limit = limit.max(self.bottom);
        self.deepest = self.deepest.min(self.usual_limit);
        self.set_limit(self.usual_limit);
    }

    /// Lowers the limit by a step, if the stack's size and the system's memory allow.
    pub fn deepen(&mut self) -> bool {
        if self.is_in_reserve() || self.usual_limit == self.bottom {
            return false;
        }
        // Half as much as the stack has is left to the heap, the compiler and the reserve.
        let depth = self.top.address() - self.usual_limit;
        let step = depth.min(memory_left().saturating_sub(depth / 2 + SURELY_AVAILABLE) / 2);
        let limit = self.usual_limit.saturating_sub(step).max(self.bottom);
        let offset = |limit: usize| limit - RESERVE - MARGIN - self.mapping.start() as usize;
        let is_granted = step >= LEAST_STEP
            && self.mapping.commit(offset(limit)..offset(self.usual_limit)).is_ok();
        if is_granted {
            self.set_usual_limit(limit);
        }
        is_granted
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
        if newest.address() < self.usual_limit && self.usual_limit > self.deepest {
            self.set_usual_limit(self.deepest.max(newest.address().saturating_sub(LEAST_STEP)));
        }
        if newest.address() < self.limit {
            self.grant(newest);
        } else if newest.address() >= self.usual_limit && self.is_in_reserve() {
            // What is given back below must be asked for again, as the heap may take it.
            self.set_usual_limit(self.usual_limit.max(newest.address().saturating_sub(KEPT)));
            let unused = newest.address() - self.mapping.start() as usize;
            // SAFETY: nothing beneath the newest record is in use.
            unsafe { self.mapping.discard(0..unused.saturating_sub(KEPT)) };
        }
    }
}
