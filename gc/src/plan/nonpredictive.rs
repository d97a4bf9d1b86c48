//! Clinger and Hansen's non-predictive collector.
//!
//! When age says nothing about death, the objects that have had the least time to die are the worst
//! ones to collect. So a collection spares the blocks that were filled last, and copies the rest.
//! The spared blocks then count as the oldest, and are collected the next time.
//!
//! The spared blocks are scanned for roots. A new object's initial fields would have to be scanned
//! in any case, so a barrier could save nothing, and there is none.

use super::{Needs, Plan, allocate_in, demand_with_copy, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::bump::{BumpSpace, Position};
use crate::space::marks::Marks;
use crate::statistics::{Pause, Work};
use crate::trace::evacuate::{Evacuator, FULL, Young};

pub fn needs(_: &Config) -> Needs {
    Needs {
        allocation: Allocation::Bump,
        barrier: Barrier::None,
        uses_nursery: false,
        uses_pause_budget: false,
        uses_threads: true,
    }
}

pub struct NonPredictive {
    /// The steps of the algorithm are this space's blocks.
    space: BumpSpace,
    /// The size of `space` after the last collection.
    retained: usize,
    /// The size of the heap at which to collect.
    threshold: usize,
}

impl NonPredictive {
    pub fn new(arena: &Arena) -> NonPredictive {
        let threshold = next_threshold(0, 0).max(arena.min_heap() / 2);
        NonPredictive { space: BumpSpace::default(), retained: 0, threshold }
    }
}

impl Plan for NonPredictive {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        allocate_in(&mut self.space, arena, size)
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        arena.held() + size > self.threshold
    }

    fn demand(&self, arena: &Arena, small: usize) -> usize {
        demand_with_copy(arena, small)
    }

    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        self.space.filled_to(arena.window().cursor);
        let allocated = self.space.bytes() - self.retained;
        let spare = if request == Request::Major { 0 } else { allocated / 2 };
        let mut spared = self.space.split_off_newest(spare);
        let (scanned, from) = (spared.bytes(), self.space.condemn(&mut arena.blocks));
        // SAFETY: all the roots and the spared objects lead to every live object in `from`.
        let done = unsafe {
            let (young, marks) = (Young::default(), Marks::default());
            let mut evacuator = Evacuator::<FULL, false>::new(arena, &mut self.space, young, marks);
            evacuator.share_roots(from.bytes(), roots);
            for run in spared.runs_from(Position::default(), None) {
                evacuator.visit_objects(run, roots);
            }
            let done = evacuator.finish(roots);
            from.release(arena);
            done
        };
        // The spared blocks may be all garbage, so they do not make the heap grow.
        let threshold = next_threshold(arena.held() - scanned, roots.stack_bytes()) + scanned / 2;
        self.threshold = threshold.max(arena.held() * 5 / 4).max(arena.min_heap() / 2);
        spared.append(std::mem::take(&mut self.space));
        self.space = spared;
        self.retained = self.space.bytes();
        arena.blocks.trim(self.threshold);
        arena.set_window(self.space.window());
        let (copied, marked, helper_time) = (done.tenured, done.marked, done.helper_time);
        let work = if scanned == 0 { Work::full(copied + marked) } else { Work::of(Pause::Minor) };
        Some(Work { copied, marked, scanned, helper_time, ..work })
    }
}
