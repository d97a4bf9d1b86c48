//! Stop and copy: every collection moves all live objects to fresh blocks.

use super::{Needs, Plan, allocate_in, demand_with_copy, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::bump::BumpSpace;
use crate::space::marks::Marks;
use crate::statistics::Work;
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

pub struct Semispace {
    space: BumpSpace,
    /// The size of the heap at which to collect.
    threshold: usize,
}

impl Semispace {
    pub fn new(arena: &Arena) -> Semispace {
        let threshold = next_threshold(0, 0).max(arena.min_heap() / 2);
        Semispace { space: BumpSpace::default(), threshold }
    }
}

impl Plan for Semispace {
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
        _: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        self.space.filled_to(arena.window().cursor);
        let from = self.space.condemn(&mut arena.blocks);
        // SAFETY: `Plan::collect` is given roots that lead to every live object, so none is left in `from`.
        let done = unsafe {
            let (young, marks) = (Young::default(), Marks::default());
            let mut evacuator = Evacuator::<FULL, false>::new(arena, &mut self.space, young, marks);
            evacuator.share_roots(from.bytes(), roots);
            let done = evacuator.finish(roots);
            from.release(arena);
            done
        };
        self.threshold =
            next_threshold(arena.held(), roots.stack_bytes()).max(arena.min_heap() / 2);
        arena.blocks.trim(self.threshold);
        arena.set_window(self.space.window());
        let (copied, marked, helper_time) = (done.tenured, done.marked, done.helper_time);
        Some(Work { copied, marked, helper_time, ..Work::full(copied + marked) })
    }
}
