//! Blackburn and McKinley's mark-region collector.
//!
//! Objects are marked in place, and the program then bumps through the runs of free lines between
//! them. A block that is still sparse at the next collection, because its holes were too small or
//! were not needed, is evacuated in the same trace.

use super::{Invariant, Moment, Needs, Plan, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::blocks::BLOCK;
use crate::space::bump::BumpSpace;
use crate::space::large::LARGE;
use crate::space::lines::LineSpace;
use crate::space::mature::DENSE;
use crate::statistics::Work;
use crate::trace::evacuate::{Evacuator, FULL, Young};

/// Unless all possible room is wanted, only a block with less than this in use is evacuated.
const SPARSE: usize = BLOCK / 2;

pub fn needs(_: &Config) -> Needs {
    Needs {
        allocation: Allocation::Bump,
        barrier: Barrier::None,
        uses_nursery: false,
        uses_pause_budget: false,
        uses_threads: true,
    }
}

pub struct Immix {
    space: LineSpace,
    /// The value of [`Arena::total_allocated`] at which the next collection is due.
    next_collection: usize,
    collections: usize,
}

impl Immix {
    pub fn new(arena: &Arena) -> Immix {
        let next_collection = next_threshold(0, 0).max(arena.min_heap());
        Immix { space: LineSpace::default(), next_collection, collections: 0 }
    }
}

impl Plan for Immix {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        if size >= LARGE { arena.allocate_large(size, 0) } else { self.space.allocate(arena, size) }
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        arena.total_allocated() + size > self.next_collection
    }

    fn demand(&self, arena: &Arena, small: usize) -> usize {
        // A little is held back for evacuation. Holes may be too small, so few of them count as room.
        let in_blocks = arena.blocks.held_bytes() + small;
        in_blocks + in_blocks / 32 - self.space.hole_bytes().min(in_blocks / 12)
            + arena.large.bytes()
    }

    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        self.collections += 1;
        let sparse = match request {
            // The more that moves, the more stale pointers show.
            _ if arena.config.stress && self.collections.is_multiple_of(2) => usize::MAX,
            Request::Major => DENSE,
            Request::Minor => SPARSE,
        };
        let (collection, marks) = self.space.begin(arena, sparse);
        let (mut copies, condemned) = (BumpSpace::default(), collection.condemned_bytes());
        // SAFETY: `Plan::collect` is given all the roots, so each live object is copied or marked.
        let (copied, marked, helper_time) = unsafe {
            let mut evacuator =
                Evacuator::<FULL, false>::new(arena, &mut copies, Young::default(), marks);
            evacuator.share_roots(condemned, roots);
            let done = evacuator.finish(roots);
            self.space.finish(arena, collection, done.marks, copies);
            (done.tenured, done.marked, done.helper_time)
        };
        let live = copied + marked;
        let room = next_threshold(live, roots.stack_bytes()).max(arena.min_heap()) - live;
        self.next_collection = arena.total_allocated() + room;
        arena.blocks.trim(room);
        let thorough = self.space.waste(DENSE) <= (arena.blocks.held_bytes() / 32).max(2 * BLOCK);
        Some(Work { thorough, copied, marked, helper_time, ..Work::full(live) })
    }

    fn invariant<'a>(&'a self, arena: &'a Arena, moment: Moment) -> Invariant<'a> {
        Box::new(move |_, object| {
            if moment == Moment::BeforeCollection || self.space.has_kept(&arena.blocks, object) {
                Ok(())
            } else {
                Err("which marking did not reach: a root is missing")
            }
        })
    }
}
