//! The slots of old objects that may hold young pointers.
//!
//! Slots are remembered one by one, so a store into a huge vector costs a minor collection one
//! visit. The barrier reports only a slot that held nothing young, which keeps repeats rare.

use crate::mutator::Mutator;
use crate::value::Value;
use std::ops::Range;

/// The number of entries at which repeats are first weeded out.
const FIRST_WEEDING: usize = 1 << 16;

#[derive(Default)]
pub struct RememberedSet {
    pub slots: Vec<*mut Value>,
    /// The addresses of long runs of slots that were written at once.
    pub runs: Vec<Range<usize>>,
    /// The number of entries that the last weeding left.
    weeded: usize,
}

impl RememberedSet {
    /// Whether it is time for [`RememberedSet::weed`]. A loop that stores but never allocates
    /// would otherwise grow the set without bound.
    #[inline]
    pub fn is_crowded(&self) -> bool {
        self.slots.len() + self.runs.len() >= FIRST_WEEDING + 4 * self.weeded
    }

    /// Drops repeats, and slots that no longer hold anything young.
    #[cold]
    pub fn weed(&mut self, mutator: &Mutator) {
        // SAFETY: old objects stay in place until a major collection, which empties this set.
        self.slots.retain(|&slot| mutator.is_young_pointer(unsafe { *slot }));
        self.slots.sort_unstable();
        self.slots.dedup();
        self.runs.sort_unstable_by_key(|run| run.start);
        self.runs.dedup_by(|next, run| {
            let overlaps = next.start <= run.end;
            if overlaps {
                run.end = run.end.max(next.end);
            }
            overlaps
        });
        self.weeded = self.slots.len() + self.runs.len();
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.runs.clear();
        self.weeded = 0;
    }
}
