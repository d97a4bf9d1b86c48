//! The default collector: a nursery with ageing, a copied old generation, and large objects.

use super::tuning::{Survival, Tuning};
use super::{Invariant, Moment, Plan, next_threshold};
use crate::arena::Arena;
use crate::heap::{OutOfMemory, Request};
use crate::mutator::Roots;
use crate::space::Window;
use crate::space::blocks::BLOCK;
use crate::space::bump::Position;
use crate::space::large::LARGE;
use crate::space::mature::MatureSpace;
use crate::space::nursery::Nursery;
use crate::space::remembered::RememberedSet;
use crate::statistics::{Pause, Work};
use crate::trace::evacuate::{Evacuated, Evacuator, Young};
use junco_value::Value;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Under stress, one collection in this many is major.
const STRESS_PERIOD: usize = 64;

/// A run of stores that is shorter than this is remembered slot by slot.
const LONG_RUN: usize = 256;

/// The remembered set may take as many bytes as eden, and at least this many.
const LEAST_REMEMBERED: usize = 1 << 20;

pub struct Generational {
    nursery: Nursery,
    tuning: Tuning,
    old: MatureSpace,
    remembered: RememberedSet,
    /// Where the objects start that went to `old` since the last collection because eden was full.
    overflow: Position,
    /// The large objects made since the last collection, which were written without the barrier.
    new_large: Vec<Range<usize>>,
    /// The size of the old generation, large objects included, at which it is collected.
    threshold: usize,
    collections: usize,
}

impl Generational {
    pub fn new(arena: &mut Arena) -> Result<Generational, OutOfMemory> {
        let tuning = Tuning::new(arena);
        // Rust code allocates on past a full eden, and should rarely have to overflow.
        let capacity = tuning.largest_eden().saturating_add(1 << 20);
        let nursery = Nursery::new(capacity).ok_or(OutOfMemory)?;
        let mutator = arena.mutator_mut();
        (mutator.young_start, mutator.young_size) = (nursery.range().start, nursery.range().len());
        let mut plan = Generational {
            nursery,
            tuning,
            old: MatureSpace::default(),
            remembered: RememberedSet::default(),
            overflow: Position::default(),
            new_large: Vec::new(),
            threshold: 0,
            collections: 0,
        };
        plan.set_threshold(arena, 0);
        plan.open_eden(arena);
        Ok(plan)
    }

    fn open_eden(&mut self, arena: &mut Arena) {
        let cursor = self.nursery.eden().start;
        arena.set_window(Window { cursor, end: cursor + self.tuning.eden() });
        arena.nursery_bytes = self.tuning.eden() + self.nursery.survivors().len();
    }

    fn set_threshold(&mut self, arena: &Arena, stack: usize) {
        let (held, waste) = (self.old_bytes(arena), self.old.waste());
        // Waste uses up part of the growth that is allowed, so that it is freed sooner.
        let growth = next_threshold(held - waste, stack) - (held - waste);
        self.threshold = (held + growth - waste.min(growth) / 2).max(arena.min_heap() / 3 * 2);
    }

    fn old_bytes(&self, arena: &Arena) -> usize {
        self.old.bytes() + arena.large.bytes()
    }

    fn is_born_old(&self, size: usize) -> bool {
        size >= LARGE && size > self.tuning.eden() / 2
    }

    /// The objects that are not young, yet may point anywhere.
    fn new_old_objects(&self) -> Vec<Range<usize>> {
        let mut runs = self.old.recent.runs_from(self.overflow);
        runs.extend_from_slice(&self.new_large);
        runs
    }

    /// # Safety
    /// As for [`Plan::collect`]. If `FULL`, the old generation's collection must have begun.
    unsafe fn evacuate<const FULL: bool, const AGEING: bool>(
        &mut self,
        arena: &mut Arena,
        new_old_objects: Vec<Range<usize>>,
        roots: &mut dyn Roots,
    ) -> Evacuated {
        let young = Young {
            whole: self.nursery.range().into(),
            condemned: self.nursery.occupied().into(),
            eden: self.nursery.eden().into(),
            survivors: self.nursery.spare_survivor_space(self.tuning.survivor_space()),
            remembered: Vec::new(),
        };
        // SAFETY: an old object that points at a young one is remembered or new. A full evacuation
        // reaches the live ones from the roots.
        unsafe {
            let mut evacuator = Evacuator::<FULL, AGEING>::new(arena, &mut self.old.recent, young);
            if !FULL {
                evacuator.visit_scattered(&self.remembered.slots);
                for run in &self.remembered.runs {
                    run.clone().step_by(8).for_each(|slot| evacuator.visit(slot as *mut Value));
                }
                new_old_objects.into_iter().for_each(|run| evacuator.visit_objects(run, roots));
            }
            evacuator.finish(roots)
        }
    }

    fn make_room_to_remember(&mut self, arena: &mut Arena) {
        let allowance = self.tuning.eden().max(LEAST_REMEMBERED);
        if self.remembered.bytes() > allowance {
            // Promoting what is being stored ends the reports.
            arena.request_collection();
            self.remembered.weed_above(2 * allowance, arena.mutator());
        }
    }
}

impl Plan for Generational {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        if !self.is_born_old(size) {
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
        let address = arena.allocate_large(size, 0);
        self.new_large.push(address as usize..address as usize + size);
        address
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        !self.is_born_old(size) || self.old_bytes(arena) + size > self.threshold
    }

    fn demand(&self, arena: &Arena, small: usize) -> usize {
        // There must be room to promote the whole nursery, and to copy some old blocks.
        let movable = self.old.bytes() + small;
        movable + movable / 16 + arena.large.bytes() + 2 * arena.nursery_bytes
    }

    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work> {
        self.collections += 1;
        let major = request == Request::Major
            || self.old_bytes(arena) > self.threshold
            || arena.config.stress && self.collections.is_multiple_of(STRESS_PERIOD);
        if major {
            // A dead old object keeps all that was chained to it alive, as in a queue or a lazy
            // stream. That ends only if the chain's live end stays young through this collection.
            self.tuning.resume_ageing();
        }
        let new_old_objects = self.new_old_objects();
        // Long runs of old slots that all pointed at survivors would flood the remembered set.
        let ageing =
            self.tuning.ages() && new_old_objects.is_empty() && self.remembered.runs.is_empty();
        let (cursor, aged) = (arena.window().cursor, self.nursery.survivors().len());
        let allocated = cursor - self.nursery.eden().start;
        let old = major.then(|| self.old.begin(arena, allocated + aged));
        // SAFETY: the caller's promise. Afterwards nothing live is left in condemned memory.
        let mut done = unsafe {
            let done = match (major, ageing) {
                (false, false) => self.evacuate::<false, false>(arena, new_old_objects, roots),
                (false, true) => self.evacuate::<false, true>(arena, new_old_objects, roots),
                (true, false) => self.evacuate::<true, false>(arena, new_old_objects, roots),
                (true, true) => self.evacuate::<true, true>(arena, new_old_objects, roots),
            };
            old.into_iter().for_each(|old| self.old.finish(arena, old, &done.marks));
            self.nursery.flip(cursor, done.young.survivors.cursor, arena.poisons());
            done
        };
        let copied = done.tenured + self.nursery.survivors().len();
        let mut work = Work { copied, marked: done.marked, ..Work::of(Pause::Major) };
        if major {
            work.thorough = self.old.waste() <= (self.old.bytes() / 32).max(BLOCK);
            self.set_threshold(arena, roots.stack_bytes());
            arena.blocks.trim(self.threshold + self.tuning.eden());
            // SAFETY: eden was just emptied.
            unsafe { self.nursery.trim(self.tuning.eden() * 4) };
        } else {
            work = Work { copied, promoted: done.tenured, ..Work::of(Pause::Minor) };
            let survival = Survival {
                allocated,
                work: copied + (done.roots + self.remembered.slots.len()) * 4,
                aged,
                promoted: done.tenured,
            };
            self.tuning.observe(arena, &survival);
        }
        self.remembered.clear();
        self.remembered.slots.append(&mut done.young.remembered);
        self.new_large.clear();
        self.overflow = self.old.recent.end();
        self.open_eden(arena);
        Some(work)
    }

    fn record_store(&mut self, arena: &mut Arena, slot: *mut Value, _: Value) {
        self.make_room_to_remember(arena);
        self.remembered.slots.push(slot);
    }

    fn record_run(&mut self, arena: &mut Arena, first: *mut Value, count: usize) {
        self.make_room_to_remember(arena);
        if count < LONG_RUN {
            self.remembered.slots.extend((0..count).map(|index| first.wrapping_add(index)));
        } else {
            self.remembered.runs.push(first as usize..first as usize + count * 8);
        }
    }

    fn invariant<'a>(&'a self, arena: &'a Arena, _: Moment) -> Invariant<'a> {
        let mut runs = self.new_old_objects();
        runs.extend_from_slice(&self.remembered.runs);
        let slots = self.remembered.slots.iter().map(|&slot| slot as usize);
        let known: FxHashSet<usize> =
            slots.chain(runs.into_iter().flat_map(|run| run.step_by(8))).collect();
        let filled = [self.nursery.eden().start..arena.window().cursor, self.nursery.survivors()];
        Box::new(move |slot, object| {
            let mutator = arena.mutator();
            let unknown = |slot| !mutator.is_young(slot) && !known.contains(&slot);
            if !mutator.is_young_pointer(object) {
                Ok(())
            } else if !filled.iter().any(|part| part.contains(&(object.0 as usize))) {
                Err("which points into an empty part of the nursery")
            } else if slot.is_some_and(|slot| unknown(slot as usize)) {
                Err("which is young, but the slot is old and not remembered: a barrier is missing")
            } else {
                Ok(())
            }
        })
    }
}
