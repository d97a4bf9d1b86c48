//! How much of a cycle each pause does, so that pauses are short and the cycle still ends in time.
//!
//! Allocation runs up a debt of work, and each pause pays what its budget allows. While the pauses
//! fall behind, less is allocated between them.

use crate::config::Config;
use std::time::Duration;

const DEFAULT_BUDGET: Duration = Duration::from_millis(10);

/// A longer budget could overflow the clock.
const LONGEST_BUDGET: Duration = Duration::from_secs(1 << 20);

/// The bytes to trace for each byte that the old generation gains. It grows by the inverse of this
/// part of its live size during a cycle.
pub const WORK_PER_GROWTH: usize = 16;

/// Eden is not cut below this to keep pace.
pub const LEAST_EDEN: usize = 64 << 10;

/// The length that pauses aim at, and what can be expected to fit in it.
#[derive(Clone, Copy)]
pub struct Budget(pub Duration);

impl Budget {
    pub fn of(config: &Config) -> Budget {
        Budget(config.pause_budget.unwrap_or(DEFAULT_BUDGET).min(LONGEST_BUDGET))
    }

    fn at_rate(self, bytes_per_microsecond: usize) -> usize {
        self.0.as_micros() as usize * bytes_per_microsecond
    }

    /// The most live bytes that are traced in one pause, without a cycle.
    pub fn whole_heap(self) -> usize {
        self.at_rate(3 << 10)
    }

    /// The same for a heap in which tracing `bytes` has taken `time`. One whose objects are scattered
    /// can take several times as long as most.
    pub fn whole_heap_after(self, bytes: usize, time: Duration) -> usize {
        let usual = self.whole_heap();
        if time < self.0 / 4 {
            return usual;
        }
        ((bytes as f64 * self.0.div_duration_f64(time)) as usize).clamp(usual / 8, usual)
    }

    /// The bytes to copy in one pause.
    pub fn copying(self) -> usize {
        self.at_rate(512)
    }

    /// The bytes to give back to the system in one pause.
    pub fn trimming(self) -> usize {
        self.at_rate(4 << 10).max(4 << 20)
    }
}

pub struct Pacer {
    /// The bytes of marking or copying that are owed.
    debt: usize,
    largest_eden: usize,
    /// How many times eden is halved.
    throttle: u32,
}

impl Pacer {
    /// For an old generation of this `size`. The first pause may do all the marking, if little is live.
    pub fn new(budget: Budget, size: usize) -> Pacer {
        // All that is promoted during a cycle outlives it, so eden is kept small beside the heap.
        let largest_eden = (size / 64).max(1 << 20);
        Pacer { debt: budget.whole_heap(), largest_eden, throttle: 0 }
    }

    pub fn debt(&self) -> usize {
        self.debt
    }

    /// Charges for `growth` of the old generation. What was `allocated` counts a little too, so
    /// that the cycle ends and its barrier is lifted even if nothing survives.
    pub fn charge(&mut self, growth: usize, allocated: usize) {
        self.debt += growth * WORK_PER_GROWTH + allocated / 2;
    }

    pub fn pay(&mut self, work: usize) {
        self.debt = self.debt.saturating_sub(work);
    }

    /// Ends a pause, which was cut short by its budget or not, with eden at its `usual` size.
    pub fn adapt(&mut self, was_cut_short: bool, usual: usize) {
        if !was_cut_short {
            self.throttle = self.throttle.saturating_sub(1);
        } else if self.eden(usual) > LEAST_EDEN {
            self.throttle += 1;
        }
    }

    /// The bytes to allocate before the next pause.
    pub fn eden(&self, usual: usize) -> usize {
        ((usual.min(self.largest_eden) >> self.throttle) & !7).max(usual.min(LEAST_EDEN))
    }
}
