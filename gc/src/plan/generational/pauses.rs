//! The three kinds of pause: a minor collection, a step of a cycle, and a whole major collection.
//!
//! Each requires what [`crate::plan::Plan::collect`] does: the heap is intact, and `roots` shows
//! every value that is used afterwards.

use super::Generational;
use super::cycle::{Batch, Cycle, Phase};
use super::tuning::Survival;
use crate::arena::Arena;
use crate::heap::Request;
use crate::mutator::Roots;
use crate::os;
use crate::space::Window;
use crate::space::blocks::BLOCK;
use crate::space::marks::Marks;
use crate::statistics::{Pause, Work};
use crate::trace::evacuate::{Evacuated, Evacuator, FULL, MINOR, Scope, TRACKED, Young};
use crate::trace::parallel::Team;
use std::ops::Range;
use std::time::Instant;

/// What an evacuation deals with besides the nursery.
#[derive(Default)]
struct Task {
    /// See [`Generational::new_old_objects`].
    new_old_objects: Vec<Range<usize>>,
    marks: Marks,
    batch: Batch,
}

impl Generational {
    fn task(&self, arena: &Arena) -> Task {
        let has_young = self.eden_used(arena) > 0 || !self.nursery.survivors().is_empty();
        let must_scan = has_young || self.cycle.is_some();
        let new_old_objects = if must_scan { self.new_old_objects(arena) } else { Vec::new() };
        Task { new_old_objects, ..Task::default() }
    }

    /// # Safety
    /// See the module.
    pub(super) unsafe fn collect_young(
        &mut self,
        arena: &mut Arena,
        roots: &mut dyn Roots,
    ) -> Work {
        // SAFETY: no cycle is under way, so no old block is condemned.
        let work = unsafe { self.minor::<MINOR>(arena, self.task(arena), roots) };
        arena.blocks.continue_trimming(self.budget.trimming());
        work
    }

    /// An evacuation of the nursery, from which its size is tuned.
    ///
    /// # Safety
    /// As for [`Generational::evacuate`].
    unsafe fn minor<const SCOPE: Scope>(
        &mut self,
        arena: &mut Arena,
        task: Task,
        roots: &mut dyn Roots,
    ) -> Work {
        let (allocated, aged) = (self.eden_used(arena), self.nursery.survivors().len());
        let (remembered, moved) = (self.remembered.slots.len(), task.batch.live);
        let is_plain = task.batch.is_empty();
        let clock = self.tuning.wants_time().then(os::thread_time);
        // SAFETY: this function requires the same.
        let done = unsafe { self.evacuate::<SCOPE>(arena, task, self.tuning.ages(), roots) };
        let copied = done.tenured + self.nursery.survivors().len();
        let promoted = done.tenured.saturating_sub(moved);
        if is_plain {
            let work = copied + (done.roots + remembered) * 4;
            let time = clock.map(|start| os::thread_time() - start).unwrap_or_default();
            self.tuning.observe(arena, &Survival { allocated, copied, work, aged, promoted, time });
        }
        Work { copied, promoted, ..Work::of(Pause::Minor) }
    }

    /// A minor collection, and the next part of a cycle, which it begins if there is none.
    ///
    /// # Safety
    /// See the module.
    pub(super) unsafe fn step(&mut self, arena: &mut Arena, roots: &mut dyn Roots) -> Work {
        let deadline = Instant::now() + self.budget.0;
        let is_overdue = self.cycle.as_ref().is_some_and(Cycle::is_overdue);
        let size = self.old_bytes(arena);
        let born_old = if self.cycle.is_some() { size.saturating_sub(self.settled) } else { 0 };
        let (allocated, mut task) = (self.eden_used(arena), self.task(arena));
        let (stack, budget) = (roots.stack_bytes(), self.budget);
        let cycle =
            self.cycle.get_or_insert_with(|| Cycle::begin(arena, &mut self.old, budget, stack));
        let allowance = if is_overdue { usize::MAX } else { self.budget.copying() };
        let mut was_cut_short;
        (task.batch, was_cut_short) = cycle.next_batch(arena, &mut self.old, allowance, roots);
        let marked_before = cycle.trace.marker.marked;
        // SAFETY: the batch has the slots that point into its blocks.
        let mut work = unsafe { self.minor::<TRACKED>(arena, task, roots) };

        let mut cycle = self.cycle.take().expect("it was just begun or continued");
        work.pause = Pause::Step;
        cycle.growth += born_old + work.promoted;
        cycle.pacer.charge(born_old + work.promoted, allocated);
        if cycle.phase == Phase::Marking {
            // Marking gets some time even if the minor collection has used it all.
            let deadline = (!is_overdue).then(|| deadline.max(Instant::now() + self.budget.0 / 4));
            // SAFETY: the tracked minor collection has just run.
            was_cut_short = unsafe { cycle.mark(arena, roots, deadline) };
            work.marked = cycle.trace.marker.marked - marked_before;
            if cycle.phase == Phase::Marked {
                (work.pause, work.live) = (Pause::Major, Some(cycle.trace.marker.marked));
            }
        }
        // Sweeping waits for the next pause unless half of this one is left.
        if cycle.phase == Phase::Marked
            && (work.pause == Pause::Step || Instant::now() + self.budget.0 / 2 < deadline)
            && cycle.sweep_hashes(arena, allowance)
        {
            let (live, promoted) = cycle.sweep(arena, &mut self.old, &mut self.remembered);
            self.tuning.observe_cycle(live, promoted);
        }
        cycle.pacer.adapt(was_cut_short, self.tuning.eden());
        if cycle.has_evacuated() && cycle.sweep_large(arena, &mut self.remembered, allowance) {
            self.survival = cycle.trace.marker.marked as f64 / cycle.initial_size.max(1) as f64;
            let growth = cycle.growth;
            cycle.end(arena);
            self.set_threshold(arena, growth, stack);
            arena.blocks.trim_gradually(self.threshold + self.tuning.eden());
        } else {
            self.cycle = Some(cycle);
        }
        work
    }

    /// Collects both generations in one pause.
    ///
    /// # Safety
    /// See the module.
    pub(super) unsafe fn collect_all(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Work {
        self.abandon_cycle(arena);
        // A dead old object keeps all that was chained to it alive, as in a queue or a lazy stream.
        // That ends only if the chain's live end stays young through this collection or the next.
        self.tuning.resume_ageing();
        // Threads trace only the old generation, so the nursery is promoted first. That is not worth
        // it for the small heaps that come here unasked, unless the budget is a long one.
        let is_shared = Team::for_heap(arena).is_some()
            && (request == Request::Major || arena.config.verify || self.settled > 32 << 20);
        let mut promoted = 0;
        if is_shared {
            // SAFETY: no old block is condemned yet.
            promoted =
                unsafe { self.evacuate::<MINOR>(arena, self.task(arena), false, roots) }.tenured;
        }
        let (task, young) = (self.task(arena), self.eden_used(arena));
        let start = os::thread_time();
        let (young, old) = (young + self.nursery.survivors().len(), self.old_bytes(arena));
        let (collection, marks) = self.old.begin(arena, young);
        // SAFETY: a full evacuation reaches all that is live from the roots, and copies or marks it.
        let done = unsafe {
            let done = if is_shared {
                let (target, young) = (&mut self.old.recent, Young::default());
                let mut evacuator = Evacuator::<FULL, false>::new(arena, target, young, marks);
                evacuator.share_roots(collection.condemned_bytes(), roots);
                evacuator.finish(roots)
            } else {
                self.evacuate::<FULL>(arena, Task { marks, ..task }, true, roots)
            };
            self.old.finish(arena, collection, &done.marks);
            done
        };
        self.survival = (done.tenured + done.marked) as f64 / (old + young).max(1) as f64;
        if !is_shared {
            // A byte that is copied takes about twice as long as one that is marked.
            let work = 2 * (done.tenured + self.nursery.survivors().len()) + done.marked;
            self.traceable = self.budget.whole_heap_after(work, os::thread_time() - start);
        }
        if self.survival < 0.75 {
            self.tuning.end_streak();
        }
        self.set_threshold(arena, 0, roots.stack_bytes());
        arena.blocks.trim(self.threshold + self.tuning.eden());
        // SAFETY: eden was just emptied.
        unsafe { self.nursery.trim(self.tuning.eden() * 4) };
        let copied = done.tenured + self.nursery.survivors().len();
        Work {
            thorough: self.old.waste() <= (self.old.bytes() / 32).max(BLOCK),
            copied: copied + promoted,
            marked: done.marked,
            helper_time: done.helper_time,
            ..Work::full(copied + done.marked)
        }
    }

    /// Empties eden, the survivor space in use and any condemned blocks.
    ///
    /// # Safety
    /// See the module. Unless `SCOPE` is `FULL`, the condemned blocks must be the task's batch.
    unsafe fn evacuate<const SCOPE: Scope>(
        &mut self,
        arena: &mut Arena,
        task: Task,
        may_age: bool,
        roots: &mut dyn Roots,
    ) -> Evacuated {
        // Long runs of old slots that all pointed at survivors would flood the remembered set.
        let ageing = may_age && task.new_old_objects.is_empty() && self.remembered.runs.is_empty();
        let eden = self.nursery.eden().start;
        let cursor = arena.window().cursor;
        // SAFETY: this function requires the same. Afterwards nothing live is left in eden.
        let mut done = unsafe {
            let done = match ageing {
                true => self.run_evacuator::<SCOPE, true>(arena, task, roots),
                false => self.run_evacuator::<SCOPE, false>(arena, task, roots),
            };
            self.nursery.flip(cursor, done.young.survivors.cursor, arena.poisons());
            done
        };
        arena.set_window(Window { cursor: eden, end: eden });
        self.remembered.clear();
        self.remembered.slots.append(&mut done.young.remembered);
        self.new_large.clear();
        self.overflow = self.old.recent.end();
        done
    }

    /// # Safety
    /// As for [`Generational::evacuate`].
    unsafe fn run_evacuator<const SCOPE: Scope, const AGEING: bool>(
        &mut self,
        arena: &mut Arena,
        task: Task,
        roots: &mut dyn Roots,
    ) -> Evacuated {
        let Task { new_old_objects, marks, batch } = task;
        let young = Young {
            whole: self.nursery.range().into(),
            condemned: self.nursery.occupied().into(),
            eden: self.nursery.eden().into(),
            survivors: self.nursery.spare_survivor_space(self.tuning.survivor_space()),
            remembered: Vec::new(),
        };
        // SAFETY: an old object that points at a young one is remembered or new, and one that points
        // into the batch may also be among its slots. A full evacuation needs only the roots.
        unsafe {
            let target = &mut self.old.recent;
            let mut evacuator = Evacuator::<SCOPE, AGEING>::new(arena, target, young, marks);
            let pins_roots = self.cycle.as_ref().is_some_and(|cycle| cycle.trace.pins_roots);
            evacuator.visits_old_roots |= !batch.is_empty() && !pins_roots;
            evacuator.sweeps_old |= !batch.is_empty();
            evacuator.incremental = self.cycle.as_mut().map(|cycle| &mut cycle.trace);
            if SCOPE != FULL {
                evacuator.visit_scattered(&self.remembered.slots);
                self.remembered.runs.iter().for_each(|run| evacuator.visit_slots(run.clone()));
                new_old_objects.into_iter().for_each(|run| evacuator.visit_objects(run, roots));
                batch.incoming.iter().for_each(|slots| evacuator.visit_scattered(slots));
                batch.staying.iter().for_each(|&object| evacuator.scan(object, roots));
            }
            let done = evacuator.finish(roots);
            batch.condemned.release(arena);
            done
        }
    }
}
