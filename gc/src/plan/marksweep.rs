//! Mark and sweep: nothing moves, and blocks are swept when their cells are wanted.
//!
//! An object's state is the number of the last cycle that marked it, so marks are never cleared.
//! Under a pause budget a cycle is spread over steps. It then marks what was reachable when it
//! began: the barrier marks each pointer that is overwritten, and new objects are born marked.
//! Objects that are marked and still on the worklist are the grey ones.

use super::{Invariant, Moment, Needs, Plan, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::blocks::Blocks;
use crate::space::cells::CellSpace;
use crate::statistics::{Pause, Work};
use crate::trace::parallel::{Team, Visitor, claim};
use crate::trace::weak::{self, Holder, Trace};
use crate::trace::worklist::Worklist;
use junco_value::Value;
use std::sync::atomic::AtomicU8;
use std::time::{Duration, Instant};

/// A longer budget could overflow the clock.
const LONGEST_STEP: Duration = Duration::from_secs(1 << 20);

/// The slots to mark, and the blocks to release, between two looks at the clock.
const MARKING_FUEL: usize = 2048;
const RELEASING_FUEL: usize = 32;

/// The most that a cycle gives back to the system under a pause budget.
const TRIM_STEP: usize = 8 << 20;

/// The least that is allocated between two steps.
const LEAST_INTERVAL: usize = 32 << 10;

pub fn needs(config: &Config) -> Needs {
    Needs {
        allocation: Allocation::FreeLists,
        barrier: if config.pause_budget.is_some() { Barrier::Logged } else { Barrier::None },
        uses_nursery: false,
        uses_pause_budget: true,
        uses_threads: true,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Idle,
    Marking,
    /// Giving back the blocks in which nothing was marked.
    Releasing,
}

pub struct MarkSweep {
    cells: CellSpace,
    phase: Phase,
    marker: Marker,
    /// The mark of the last cycle whose marking is complete.
    settled: u8,
    grey: Worklist,
    /// The value of [`Arena::allocated`] when the last cycle began.
    cycle_start: usize,
    /// The value of [`Arena::allocated`] at which the next step is due.
    next_step: usize,
    /// The time that other threads have spent in this pause.
    helper_time: Duration,
}

struct Marker {
    mark: u8,
    /// The bytes marked in this cycle.
    marked: usize,
}

impl Marker {
    /// Marks an object, and says whether it was unmarked.
    #[inline(always)]
    fn shade(&mut self, blocks: &Blocks, object: Value) -> bool {
        let Some(state) = CellSpace::state(blocks, object) else { return false };
        // SAFETY: a live object has a state.
        let was_white = unsafe { state.replace(self.mark) } != self.mark;
        if was_white {
            self.marked += CellSpace::footprint(object);
        }
        was_white
    }

    fn has_marked(&self, blocks: &Blocks, object: Value) -> bool {
        // SAFETY: an object has a state until its block is released.
        CellSpace::state(blocks, object).is_none_or(|state| unsafe { *state } == self.mark)
    }
}

impl Trace for (&mut Marker, &Blocks) {
    fn survivor(&self, value: Value) -> Option<Value> {
        (!value.is_pointer() || self.0.has_marked(self.1, value)).then_some(value)
    }

    unsafe fn reach(&mut self, slot: *mut Value, _: Holder) -> bool {
        // SAFETY: `Trace::reach` is given a slot that holds a pointer.
        self.0.shade(self.1, unsafe { *slot })
    }
}

/// One thread's marker. They lie side by side, and must not share a line of the cache.
#[repr(align(128))]
struct SharedMarker<'a>(Marker, &'a Blocks);

impl Visitor for SharedMarker<'_> {
    #[inline(always)]
    unsafe fn reach(&mut self, _: *mut Value, object: Value) -> Option<Value> {
        // SAFETY: a live object has a state, which threads use only as an atomic.
        let state = unsafe { AtomicU8::from_ptr(CellSpace::state(self.1, object)?) };
        claim::set_state(state, self.0.mark).then(|| {
            self.0.marked += CellSpace::footprint(object);
            object
        })
    }
}

impl MarkSweep {
    pub fn new(arena: &Arena) -> MarkSweep {
        let mut plan = MarkSweep {
            cells: CellSpace::default(),
            phase: Phase::Idle,
            marker: Marker { mark: 1, marked: 0 },
            settled: 1,
            grey: Worklist::weak(),
            cycle_start: 0,
            next_step: 0,
            helper_time: Duration::ZERO,
        };
        plan.schedule_cycle(arena, 0);
        plan
    }

    fn schedule_cycle(&mut self, arena: &Arena, stack: usize) {
        let live = self.marker.marked;
        let mut room = next_threshold(live, stack).max(arena.min_heap()) - live;
        if arena.config.pause_budget.is_some() && !arena.fits(2 * live + room) {
            // Start early enough to finish in steps before the limit forces one long pause.
            room = room.min(arena.max_heap().saturating_sub(live) / 2);
        }
        self.next_step = arena.allocated + room;
    }

    fn shade(&mut self, blocks: &Blocks, value: Value) {
        if self.phase == Phase::Marking && value.is_pointer() && self.marker.shade(blocks, value) {
            self.grey.push(value);
        }
    }

    /// Marks the roots, and with a `team` nearly all that they lead to.
    fn start_marking(&mut self, arena: &mut Arena, roots: &mut dyn Roots, team: Option<Team>) {
        // Cells on free lists have the old mark, and objects born in them would be swept.
        self.cells.drop_free_lists(arena);
        self.marker = Marker { mark: self.marker.mark % u8::MAX + 1, marked: 0 };
        (self.phase, self.cycle_start) = (Phase::Marking, arena.allocated);
        arena.mutator_mut().logging = 1;
        if let Some(team) = team {
            let marker = |_| SharedMarker(Marker { ..self.marker }, &arena.blocks);
            let mut markers: Vec<_> = (0..team.threads).map(marker).collect();
            // SAFETY: nothing that is reachable has been freed, and the program waits for the team.
            let outcome = unsafe { team.trace(&mut markers, roots) };
            self.marker.marked = markers.iter().map(|marker| marker.0.marked).sum();
            outcome.leftovers.into_iter().for_each(|object| self.grey.push(object));
            self.helper_time += outcome.helper_time;
            return;
        }
        roots.visit_roots(false, &mut |slot| {
            // SAFETY: roots hold values.
            self.shade(&arena.blocks, unsafe { *slot });
            false
        });
    }

    fn finish_marking(&mut self, arena: &mut Arena, roots: &mut dyn Roots) {
        arena.mutator_mut().logging = 0;
        let trace = &mut (&mut self.marker, &arena.blocks);
        // SAFETY: nothing moves, and only cells that were dead before this cycle have been reused.
        unsafe { weak::settle(trace, self.grey.take_ephemerons(), &mut arena.weak, false, roots) };
        roots.sweep_weak(false, &mut |value| trace.survivor(value));
        arena.weak.hashes.sweep_all(|value| trace.survivor(value));
        self.settled = self.marker.mark;
        // SAFETY: marking is complete, so what is unmarked is dead.
        unsafe { arena.large.sweep(|state| *state == self.settled) };
        self.cells.freed = self.cycle_start - self.marker.marked;
        self.cells.restart_sweep();
        self.phase = Phase::Releasing;
    }

    /// Works until the cycle is over or the deadline has passed.
    ///
    /// # Safety
    /// As for [`Plan::collect`].
    unsafe fn advance(
        &mut self,
        arena: &mut Arena,
        roots: &mut dyn Roots,
        deadline: Option<Instant>,
    ) {
        loop {
            let mark = self.marker.mark;
            match self.phase {
                Phase::Idle => {
                    let team = Team::for_heap(arena).filter(|_| deadline.is_none());
                    self.start_marking(arena, roots, team);
                }
                Phase::Marking => {
                    let shade = |_, object| self.marker.shade(&arena.blocks, object);
                    // SAFETY: nothing is freed between being marked and being scanned.
                    if unsafe { self.grey.walk(roots, arena.fuel(MARKING_FUEL), shade) } {
                        self.finish_marking(arena, roots);
                    }
                }
                Phase::Releasing => {
                    if self.cells.release_empty(&mut arena.blocks, RELEASING_FUEL, |s| s == mark) {
                        self.phase = Phase::Idle;
                        return;
                    }
                }
            }
            if deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return;
            }
        }
    }
}

impl Plan for MarkSweep {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        let (mark, settled) = (self.marker.mark, self.settled);
        self.cells.allocate(arena, size, mark, |state| state != mark && state != settled)
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        arena.allocated + size > self.next_step
    }

    fn demand(&self, arena: &Arena, small: usize) -> usize {
        self.cells.demand(arena, small)
    }

    fn unused_bytes(&self, arena: &Arena) -> usize {
        self.cells.unused_bytes(arena)
    }

    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        let budget = arena.config.pause_budget.filter(|_| request == Request::Minor);
        let deadline = budget.map(|budget| Instant::now() + budget.min(LONGEST_STEP));
        let mut marked = 0;
        // A cycle under way spares what died since it began, so a major request needs another.
        let cycles = if request == Request::Major && self.phase != Phase::Idle { 2 } else { 1 };
        for _ in 0..cycles {
            let before = if self.phase == Phase::Idle { 0 } else { self.marker.marked };
            // SAFETY: `Plan::collect` is given all the roots.
            unsafe { self.advance(arena, roots, deadline) };
            marked += self.marker.marked - before;
        }
        if self.phase != Phase::Idle {
            // Marking four times as fast as the program allocates ends a cycle within a quarter
            // of the live size.
            self.next_step = arena.allocated + (marked / 4).max(LEAST_INTERVAL);
            return Some(Work { marked, ..Work::of(Pause::Step) });
        }
        self.schedule_cycle(arena, roots.stack_bytes());
        let untrimmed = deadline.map_or(0, |_| arena.blocks.free_bytes().saturating_sub(TRIM_STEP));
        arena.blocks.trim(untrimmed.max(self.next_step - arena.allocated));
        let (thorough, helper_time) = (deadline.is_none(), std::mem::take(&mut self.helper_time));
        Some(Work { marked, thorough, helper_time, ..Work::full(self.marker.marked) })
    }

    fn record_store(&mut self, arena: &mut Arena, _: *mut Value, old: Value) {
        self.shade(&arena.blocks, old);
    }

    fn revive(&mut self, arena: &mut Arena, object: Value) {
        self.shade(&arena.blocks, object);
    }

    fn invariant<'a>(&'a self, arena: &'a Arena, _: Moment) -> Invariant<'a> {
        Box::new(|_, object| {
            if self.phase == Phase::Marking || self.marker.has_marked(&arena.blocks, object) {
                Ok(())
            } else {
                Err("which marking did not reach: a root or a barrier is missing")
            }
        })
    }
}
