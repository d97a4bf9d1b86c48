//! The default collector: a nursery with ageing, a copied old generation, and large objects.
//!
//! A small old generation is collected in one pause, and a large one by a [`Cycle`] of many. While
//! nearly everything survives, the mutator's window lies in the old generation, and nothing is young.

mod cycle;
mod pacing;
mod pauses;
mod tuning;

use super::{Invariant, Moment, Needs, Plan, allocate_in, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::{OutOfMemory, Request};
use crate::mutator::RECENT_SLOTS;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::Window;
use crate::space::bump::Position;
use crate::space::large::LARGE;
use crate::space::mature::MatureSpace;
use crate::space::nursery::Nursery;
use crate::space::remembered::RememberedSet;
use crate::statistics::Work;
use cycle::Cycle;
use junco_value::Value;
use pacing::{Budget, WORK_PER_GROWTH};
use rustc_hash::FxHashSet;
use std::ops::Range;
use tuning::{LARGEST_PROBE, Tuning};

/// Under stress, one collection in this many is major. Every other such is one pause, whatever the budget.
const STRESS_PERIOD: usize = 64;

/// Under stress, one collection in this many starts to pretenure.
const STRESS_PRETENURING: usize = 53;

/// A run of stores that is shorter than this is remembered slot by slot.
const LONG_RUN: usize = 256;

/// The remembered set may take as many bytes as eden, and at least this many.
const LEAST_REMEMBERED: usize = 1 << 20;

/// A store that the barrier reports costs about as much as marking this many bytes.
const REPORT_COST: usize = 64;

pub fn needs(_: &Config) -> Needs {
    Needs {
        allocation: Allocation::Bump,
        barrier: Barrier::OldToYoung,
        uses_nursery: true,
        uses_pause_budget: true,
        uses_threads: true,
    }
}

pub struct Generational {
    nursery: Nursery,
    tuning: Tuning,
    budget: Budget,
    old: MatureSpace,
    cycle: Option<Cycle>,
    remembered: RememberedSet,
    /// The stores that were reported since the last collection, after `remembered` was full.
    excess_reports: usize,
    /// While objects are pretenured, the values of [`Arena::total_allocated`] at the last pause and at
    /// the next.
    pretenuring: Option<Range<usize>>,
    /// Where the objects start that were born in `old` since the last collection, because they were
    /// pretenured or eden was full.
    overflow: Position,
    /// The large objects made since the last collection, which were written without the barrier.
    new_large: Vec<Range<usize>>,
    /// The size of the old generation, large objects included, after the last pause.
    settled: usize,
    /// The size at which it is collected.
    threshold: usize,
    /// The part of it that the last trace found live.
    survival: f64,
    /// The most live bytes that can be expected to be traced within the budget.
    traceable: usize,
    collections: usize,
    /// The cycles that were abandoned since the old generation was last collected.
    abandoned: u32,
}

impl Generational {
    pub fn new(arena: &mut Arena) -> Result<Generational, OutOfMemory> {
        let tuning = Tuning::new(arena);
        // Rust code allocates on past a full eden, and should rarely have to overflow.
        let capacity = tuning.largest_eden().saturating_add(1 << 20);
        let nursery = Nursery::new(capacity).ok_or(OutOfMemory)?;
        let mutator = arena.mutator_mut();
        (mutator.young_start, mutator.young_size) = (nursery.range().start, nursery.range().len());
        mutator.watch(nursery.range());
        let mut plan = Generational {
            nursery,
            tuning,
            budget: Budget::of(&arena.config),
            old: MatureSpace::default(),
            cycle: None,
            remembered: RememberedSet::default(),
            excess_reports: 0,
            pretenuring: None,
            overflow: Position::default(),
            new_large: Vec::new(),
            settled: 0,
            threshold: 0,
            survival: 1.0,
            traceable: Budget::of(&arena.config).whole_heap(),
            collections: 0,
            abandoned: 0,
        };
        plan.set_threshold(arena, 0, 0);
        plan.open_window(arena);
        Ok(plan)
    }

    /// Gives the mutator its window, after a pause.
    fn open_window(&mut self, arena: &mut Arena) {
        // With nothing young, pretenured objects need not be searched for young pointers.
        let pretenures = self.tuning.stretch() > 0 && self.nursery.survivors().is_empty();
        let size = match &self.cycle {
            Some(cycle) if arena.config.nursery.is_none() => cycle.pacer.eden(self.tuning.eden()),
            None if pretenures => self.tuning.stretch(),
            _ => self.tuning.eden(),
        };
        if pretenures {
            self.pretenuring = Some(arena.total_allocated()..arena.total_allocated() + size);
            arena.set_window(self.old.recent.window());
            if self.tuning.has_settled_on_pretenuring() {
                // SAFETY: a pause has just emptied eden.
                unsafe { self.nursery.trim(LARGEST_PROBE) };
            }
        } else {
            let cursor = self.nursery.eden().start;
            arena.set_window(Window { cursor, end: cursor + size });
        }
        arena.nursery_bytes = self.tuning.eden() + self.nursery.survivors().len();
    }

    /// Before a pause, moves a window in the old generation back to eden, which is then empty.
    fn close_window(&mut self, arena: &mut Arena) {
        if let Some(interval) = self.pretenuring.take() {
            self.old.recent.filled_to(arena.window().cursor);
            self.tuning.observe_pretenured(arena.total_allocated() - interval.start);
            let cursor = self.nursery.eden().start;
            arena.set_window(Window { cursor, end: cursor });
        }
    }

    fn eden_used(&self, arena: &Arena) -> usize {
        match self.pretenuring {
            Some(_) => 0,
            None => arena.window().cursor - self.nursery.eden().start,
        }
    }

    /// Of the old generation, `untraced` bytes came during the last trace, and may well be dead.
    fn set_threshold(&mut self, arena: &Arena, untraced: usize, stack: usize) {
        let (held, waste) = (self.old_bytes(arena), self.old.waste());
        let live = (held - waste).saturating_sub(untraced);
        // Waste uses up part of the growth that is allowed, so that it is freed sooner.
        let growth = next_threshold(live, stack) - live;
        let goal = (live + waste + growth - waste.min(growth) / 2).max(arena.min_heap() / 3 * 2);
        (self.threshold, self.abandoned) = (goal, 0);
        if !self.fits_one_pause(goal, stack) {
            // A cycle starts early enough to end at the goal, and before the limit forces a long pause.
            let usable = arena.at_most_max(goal + goal / 4) / 5 * 4;
            let early = if usable > held + held / 8 { goal.min(usable) } else { goal };
            self.threshold = early.saturating_sub(live / WORK_PER_GROWTH);
        }
        self.threshold = self.threshold.max(held + growth / 16);
    }

    fn old_bytes(&self, arena: &Arena) -> usize {
        self.old.bytes() + self.cycle.as_ref().map_or(0, Cycle::bytes) + arena.large.bytes()
    }

    /// Whether to collect an old generation of this size without a cycle. It is expected to survive
    /// as well as the last time, and never by less than a third.
    fn fits_one_pause(&self, size: usize, stack: usize) -> bool {
        (size as f64 * self.survival.clamp(1.0 / 3.0, 1.0)) as usize + stack <= self.traceable
    }

    fn is_born_old(&self, size: usize) -> bool {
        size >= LARGE && size > self.tuning.eden() / 2
    }

    /// The objects that are not young, yet may point anywhere.
    fn new_old_objects(&self, arena: &Arena) -> Vec<Range<usize>> {
        let cursor = self.pretenuring.is_some().then(|| arena.window().cursor);
        let mut runs = self.old.recent.runs_from(self.overflow, cursor);
        runs.extend_from_slice(&self.new_large);
        runs
    }

    fn abandon_cycle(&mut self, arena: &mut Arena) {
        if let Some(cycle) = self.cycle.take() {
            cycle.abandon(arena, &mut self.old);
            self.abandoned += 1;
        }
    }

    fn make_room_to_remember(&mut self, arena: &mut Arena) {
        let allowance = self.tuning.eden().max(LEAST_REMEMBERED);
        if self.remembered.bytes() > allowance {
            // Promoting what is being stored ends the reports.
            arena.request_collection();
            // A loop that never allocates would keep a cycle's barrier for ever. Once that has cost
            // as much as the whole cycle, it is cheaper to start again later.
            self.excess_reports += 1;
            if self.excess_reports * REPORT_COST > self.settled {
                self.abandon_cycle(arena);
            }
            self.remembered.weed_above(2 * allowance, arena.mutator());
            arena.mutator_mut().recent_slots.fill(0);
        }
    }
}

impl Plan for Generational {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        if self.pretenuring.is_some() {
            if size < LARGE {
                return allocate_in(&mut self.old.recent, arena, size);
            }
        } else if !self.is_born_old(size) {
            let mut rest = Window { cursor: arena.window().cursor, end: self.nursery.eden().end };
            if let Some(address) = rest.take(size) {
                arena.allocated += size;
                // A little at a time, so that the heap sees how much is in use.
                arena.set_window(Window { end: rest.end.min(rest.cursor + (64 << 10)), ..rest });
                arena.nursery_bytes =
                    rest.cursor - self.nursery.eden().start + self.nursery.survivors().len();
                return address;
            }
        }
        if size < LARGE {
            arena.allocated += size;
            return self.old.recent.allocate(&mut arena.blocks, size);
        }
        let address = arena.allocate_large(size, arena.large.birth_state);
        self.new_large.push(address as usize..address as usize + size);
        address
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        let is_old_due = self.old_bytes(arena) + size > self.threshold;
        match &self.pretenuring {
            Some(interval) if arena.total_allocated() + size > interval.end => true,
            Some(_) => is_old_due && self.cycle.is_none(),
            None => is_old_due || !self.is_born_old(size),
        }
    }

    fn demand(&self, arena: &Arena, small: usize) -> usize {
        // There must be room to promote the whole nursery, and to copy some old blocks.
        let movable = self.old_bytes(arena) - arena.large.bytes() + small;
        movable + movable / 16 + arena.large.bytes() + 2 * arena.nursery_bytes
    }

    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        self.collections += 1;
        self.close_window(arena);
        let is_turn = |period| arena.config.stress && self.collections.is_multiple_of(period);
        let is_due = self.old_bytes(arena) > self.threshold || is_turn(STRESS_PERIOD);
        // Cycles that are abandoned again and again must not let the heap grow without bound.
        let at_once = self.fits_one_pause(self.old_bytes(arena), roots.stack_bytes())
            || self.abandoned > 1
            || is_turn(2 * STRESS_PERIOD);
        // SAFETY: each of these requires only what `Plan::collect` does.
        let work = unsafe {
            if request == Request::Major || self.cycle.is_none() && is_due && at_once {
                self.collect_all(arena, request, roots)
            } else if self.cycle.is_some() || is_due {
                self.step(arena, roots)
            } else {
                self.collect_young(arena, roots)
            }
        };
        (self.settled, self.excess_reports) = (self.old_bytes(arena), 0);
        self.overflow = self.old.recent.end();
        if arena.config.stress && self.collections.is_multiple_of(STRESS_PRETENURING) {
            self.tuning.force_stretch();
        }
        self.open_window(arena);
        Some(work)
    }

    fn record_store(&mut self, arena: &mut Arena, slot: *mut Value, _: Value) {
        self.make_room_to_remember(arena);
        self.remembered.slots.push(slot);
        arena.mutator_mut().recent_slots[slot as usize / 8 % RECENT_SLOTS] = slot as usize;
    }

    fn record_run(&mut self, arena: &mut Arena, first: *mut Value, count: usize) {
        self.make_room_to_remember(arena);
        if count < LONG_RUN {
            self.remembered.slots.extend((0..count).map(|index| first.wrapping_add(index)));
        } else {
            self.remembered.add_run(first as usize..first as usize + count * 8);
        }
    }

    fn exempt_from_scan(&mut self, arena: &Arena, object: Value, content: Value) {
        let is_born_old = self.new_large.pop_if(|last| last.start == object.address() as usize);
        if let Some(cycle) = &mut self.cycle
            && is_born_old.is_some()
            && content.is_pointer()
        {
            cycle.trace.pin(&arena.blocks, content);
        }
    }

    fn invariant<'a>(&'a self, arena: &'a Arena, _: Moment) -> Invariant<'a> {
        let mut runs = self.new_old_objects(arena);
        runs.extend_from_slice(&self.remembered.runs);
        let slots = self.remembered.slots.iter().map(|&slot| slot as usize);
        let known: FxHashSet<usize> =
            slots.chain(runs.into_iter().flat_map(|run| run.step_by(8))).collect();
        let eden = self.nursery.eden().start;
        let filled = [eden..eden + self.eden_used(arena), self.nursery.survivors()];
        let of_cycle = self.cycle.as_ref().map(|cycle| cycle.invariant(&arena.blocks));
        Box::new(move |slot, object| {
            let mutator = arena.mutator();
            let unknown = slot.filter(|&slot| {
                !mutator.is_young(slot as usize) && !known.contains(&(slot as usize))
            });
            if !mutator.is_young_pointer(object) {
                of_cycle.as_ref().map_or(Ok(()), |invariant| invariant(unknown, object))
            } else if !filled.iter().any(|part| part.contains(&(object.0 as usize))) {
                Err("which points into an empty part of the nursery")
            } else if unknown.is_some() {
                Err("which is young, but the slot is old and not remembered: a barrier is missing")
            } else {
                Ok(())
            }
        })
    }
}
