//! A full evacuation's main trace, shared between threads. There must be nothing young.
//!
//! Each thread copies into blocks of its own. It moves an object only while it holds a [`Lease`] on it.
//! Others read the forwarding word without one, but never read through it.

use super::copying::{forwarding_to, moved_to};
use super::{Evacuator, FULL};
use crate::mutator::Roots;
use crate::space::blocks::{BLOCK, BlockState, Finder};
use crate::space::large::{LargeSpace, REACHED};
use crate::space::marks::SharedMarks;
use crate::trace::parallel::lease::{Lease, Lock};
use crate::trace::parallel::{Team, Visitor, claim};
use junco_value::{Header, Value, tag};
use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize, Ordering::Relaxed};

const LOCKS: usize = 256;

impl Evacuator<'_, FULL, false> {
    /// Evacuates nearly all that the roots lead to, if the heap has a team of threads for that.
    /// The condemned blocks hold `condemned` bytes at most.
    pub fn share_roots(&mut self, condemned: usize, roots: &mut dyn Roots) {
        let Some(team) = Team::for_heap(self.arena) else { return };
        // The table of blocks must not grow while threads read it. Any two blocks that a thread
        // fills in turn hold more than one block's worth.
        let wanted = 2 * condemned.div_ceil(BLOCK) + team.threads;
        let Some(spare) = self.arena.blocks.reserve(wanted) else { return };
        let (blocks, marks, taken) = (&self.arena.blocks, &self.result.marks, AtomicUsize::new(0));
        let locks = std::array::from_fn(|_| Lock::default());
        let copier = |_| Copier {
            blocks: blocks.finder(),
            lease: Lease::new(&locks),
            marks: SharedMarks::new(marks),
            spare: (&spare, &taken),
            filled: Vec::new(),
            filling: 0..0,
            large: 0,
        };
        let mut copiers: Vec<_> = (0..team.threads).map(copier).collect();
        // SAFETY: `new` was given an intact heap, and this evacuator waits for the team.
        let mut outcome = unsafe { team.trace(&mut copiers, roots) };
        let mut filled = Vec::new();
        for mut copier in copiers {
            copier.marks.publish(true);
            filled.extend(copier.filled.into_iter().chain([copier.filling]));
            self.result.marked += copier.large;
        }
        self.close_window();
        self.arena.blocks.acquire_reserved(taken.into_inner());
        for run in filled.into_iter().filter(|run| run.start != 0) {
            self.result.tenured += run.len();
            self.target.push(run);
        }
        self.window = self.target.window();
        self.window_start = self.window.cursor;
        outcome.leftovers.sort_unstable_by_key(|object| object.0);
        outcome.leftovers.dedup();
        self.unscanned.append(&mut outcome.leftovers);
        self.result.helper_time = outcome.helper_time;
        self.has_visited_roots = true;
    }
}

/// Copiers lie side by side, and must not share a line of the cache.
#[repr(align(128))]
struct Copier<'a> {
    blocks: Finder<'a>,
    lease: Lease<'a, LOCKS>,
    marks: SharedMarks<'a>,
    /// The blocks that all threads draw on, and how many they have taken.
    spare: (&'a [usize], &'a AtomicUsize),
    filled: Vec<Range<usize>>,
    /// The filled part of the present block, which is at zero until there is one.
    filling: Range<usize>,
    /// The size of the large objects that this thread has marked.
    large: usize,
}

impl Visitor for Copier<'_> {
    #[inline(always)]
    unsafe fn reach(&mut self, slot: *mut Value, object: Value) -> Option<Value> {
        if let Some(ordinal) = self.marks.ordinal_at_hand(object) {
            return self.marks.mark(ordinal, object).then_some(object);
        }
        match self.blocks.entry(object.0 as usize) {
            // SAFETY: `Visitor::reach` requires what `copy` does.
            (BlockState::Condemned, _) => unsafe { self.copy(slot, object) },
            (BlockState::Marking, ordinal) => self.marks.mark(ordinal, object).then_some(object),
            (BlockState::Outside, _) => {
                // SAFETY: a live large object has a state, which threads use only as an atomic.
                let state = unsafe { AtomicU8::from_ptr(LargeSpace::state(object)?) };
                claim::set_state(state, REACHED).then(|| {
                    self.large += object.size_in_bytes();
                    object
                })
            }
            _ => None,
        }
    }

    fn rest(&mut self) {
        self.lease.release();
    }
}

impl Copier<'_> {
    /// # Safety
    /// `object` must be condemned, and be in `slot`, which other threads use only atomically.
    #[inline(always)]
    unsafe fn copy(&mut self, slot: *mut Value, object: Value) -> Option<Value> {
        // SAFETY: of a condemned object only the first word is ever written, and that atomically.
        // The copy goes to room of its size in this thread's own block.
        unsafe {
            let update = |new: Value| AtomicU64::from_ptr(slot.cast()).store(new.0, Relaxed);
            let word = AtomicU64::from_ptr(object.address());
            if moved_to(word.load(Relaxed)).is_none() {
                self.lease.cover(object.0 as usize);
            }
            let first = word.load(Relaxed);
            if let Some(moved) = moved_to(first) {
                update(moved);
                return None;
            }
            let size = if object.tag() == tag::PAIR { 16 } else { Header(first).size_in_bytes() };
            if self.filling.start == 0 || self.filling.end + size > self.filling.start + BLOCK {
                self.start_block();
            }
            let to = self.filling.end as *mut u64;
            to.write(first);
            if size == 16 {
                to.add(1).write(*object.address().add(1));
            } else {
                to.add(1).copy_from_nonoverlapping(object.address().add(1), size / 8 - 1);
            }
            let copy = Value(to as u64 | object.tag());
            word.store(forwarding_to(copy), Relaxed);
            self.filling.end += size;
            update(copy);
            Some(copy)
        }
    }

    #[cold]
    fn start_block(&mut self) {
        let block = self.spare.0[self.spare.1.fetch_add(1, Relaxed)];
        self.filled.push(std::mem::replace(&mut self.filling, block..block));
    }
}
