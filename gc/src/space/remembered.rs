//! The slots of old objects that may hold watched pointers, which are usually the young ones.
//!
//! Slots are remembered one by one, so a store into a huge vector costs a minor collection one
//! visit. The barrier reports only a slot that held nothing young, which keeps repeats rare.

use crate::mutator::Mutator;
use junco_value::Value;
use std::ops::Range;

#[derive(Default)]
pub struct RememberedSet {
    pub slots: Vec<*mut Value>,
    /// The addresses of long runs of slots that were written at once.
    pub runs: Vec<Range<usize>>,
    /// The total length of `runs`, or more.
    covered: usize,
    /// The bytes that the last weeding left.
    weeded: usize,
}

impl RememberedSet {
    /// The size of the slots. One in a run counts for less, since it is quicker to visit.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.slots) + self.covered / 4
    }

    pub fn add_run(&mut self, run: Range<usize>) {
        self.covered += run.len();
        self.runs.push(run);
    }

    /// Drops repeats, and slots that no longer hold anything watched, once the set has grown by
    /// `bytes`. A loop that stores but never allocates would otherwise grow it without bound.
    #[cold]
    pub fn weed_above(&mut self, bytes: usize, mutator: &Mutator) {
        if self.bytes() <= bytes + 2 * self.weeded {
            return;
        }
        // SAFETY: a pause that moves or frees old objects takes their slots out of this set.
        self.slots.retain(|&slot| mutator.is_watched_pointer(unsafe { *slot }));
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
        self.covered = self.runs.iter().map(Range::len).sum();
        self.weeded = self.bytes();
    }

    /// Drops the slots, and the runs, whose address fails the test.
    pub fn retain(&mut self, is_kept: impl Fn(usize) -> bool) {
        self.slots.retain(|&slot| is_kept(slot as usize));
        self.runs.retain(|run| is_kept(run.start));
    }

    pub fn clear(&mut self) {
        self.slots.clear();
        self.runs.clear();
        (self.covered, self.weeded) = (0, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weeding_keeps_each_young_slot_once_and_joins_runs() {
        let mutator = Mutator { watched_start: 0x1000, watched_size: 0x1000, ..Mutator::default() };
        let mut fields = [Value(0x1001), Value(0x2001), Value(0x1008)];
        let [young, old, fixnum] = fields.each_mut().map(std::ptr::from_mut);
        let slots = vec![young, old, young, fixnum];
        let mut set = RememberedSet { slots, ..RememberedSet::default() };
        [32..40, 8..16, 0..24].into_iter().for_each(|run| set.add_run(run));
        set.weed_above(0, &mutator);
        assert_eq!((set.slots, set.runs), (vec![young], vec![0..24, 32..40]));
    }
}
