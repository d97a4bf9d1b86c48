//! Deferred, coalescing reference counting, with a backup trace for cycles.
//!
//! An object's state is its count, which changes only in a collection. Roots are counted then, and
//! uncounted in the next one. The barrier logs what each slot first held, so many stores to one slot
//! cost one increment and one decrement. A new object has the count zero, as a free cell does, and
//! its fields are counted when it first gains a reference: one that dies young costs nothing.
//!
//! Cycles, and counts that have stuck at their maximum, are left to the backup trace, which clears
//! all counts and counts again from the roots. So are ephemerons and guardians: their references are
//! counted like any others, and only that trace finds what nothing else keeps.

use super::{Invariant, Moment, Needs, Plan, next_threshold};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::blocks::Blocks;
use crate::space::cells::CellSpace;
use crate::space::large::LARGE;
use crate::statistics::{Pause, Work};
use crate::trace::weak::{self, Holder, Trace};
use crate::trace::worklist::Worklist;
use junco_value::Value;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const STUCK: u8 = u8::MAX;

/// The least that is allocated between collections, unless the nursery size is set.
const LEAST_INTERVAL: usize = 1 << 20;

/// About the memory that one logged slot takes.
const LOG_ENTRY: usize = 32;

pub fn needs(_: &Config) -> Needs {
    Needs {
        allocation: Allocation::FreeLists,
        barrier: Barrier::Logged,
        uses_nursery: true,
        uses_pause_budget: false,
        uses_threads: false,
    }
}

pub struct RefCount {
    cells: CellSpace,
    counts: Counts,
    /// The slots of counted objects that were written, each with the value that is counted for it.
    log: FxHashMap<*mut Value, Value>,
    /// The roots that the last collection counted.
    counted_roots: Vec<Value>,
    /// How many of them, at the start, are not from the guardians' tables.
    strong_roots: usize,
    /// The start and end of each large object made since the last collection.
    new_large: BTreeMap<usize, usize>,
    /// The value of [`Arena::allocated`] at which the next collection is due.
    next_collection: usize,
    /// The size of the heap at which the backup trace runs.
    backup_threshold: usize,
}

#[derive(Default)]
struct Counts {
    /// Objects whose count has left or reached zero, and whose fields must follow.
    changed: Worklist,
    /// The bytes of the objects whose count is not zero.
    live: usize,
}

impl Counts {
    /// Adds a reference to each of `values`, and counts the fields of objects that had none.
    ///
    /// # Safety
    /// The values must be live.
    unsafe fn increment(&mut self, blocks: &Blocks, values: &[Value], roots: &mut dyn Roots) {
        let step = |count: u8| count.saturating_add(1);
        // SAFETY: a live object is intact, and so is all that it leads to.
        self.live += unsafe { self.propagate(blocks, values, roots, step) };
    }

    /// Takes a reference from each of `values`, and uncounts the fields of objects left with none.
    ///
    /// # Safety
    /// The values must have been counted.
    unsafe fn decrement(&mut self, blocks: &Blocks, values: &[Value], roots: &mut dyn Roots) {
        let step = |count: u8| if count == STUCK { count } else { count.saturating_sub(1) };
        // SAFETY: a counted object is intact until a later sweep, and so are its fields.
        self.live -= unsafe { self.propagate(blocks, values, roots, step) };
    }

    /// Gives the size of the objects whose count left or reached zero.
    ///
    /// # Safety
    /// The objects among `values`, and all that they lead to, must be intact.
    unsafe fn propagate(
        &mut self,
        blocks: &Blocks,
        values: &[Value],
        roots: &mut dyn Roots,
        step: impl Fn(u8) -> u8,
    ) -> usize {
        let mut bytes = 0;
        let mut adjust = |object: Value| {
            let Some(count) = CellSpace::state(blocks, object) else { return false };
            // SAFETY: an intact object has a state.
            let crossed = unsafe { (count.replace(step(*count)) == 0) != (*count == 0) };
            if crossed {
                bytes += CellSpace::footprint(object);
            }
            crossed
        };
        for &value in values {
            if value.is_pointer() && adjust(value) {
                self.changed.push(value);
                // SAFETY: the value is an intact object, and so is all that it leads to.
                unsafe { self.changed.walk(roots, usize::MAX, |_, object| adjust(object)) };
            }
        }
        bytes
    }
}

fn is_counted(blocks: &Blocks, value: Value) -> bool {
    // SAFETY: an object has a state until its block is released.
    !value.is_pointer()
        || CellSpace::state(blocks, value).is_none_or(|count| unsafe { *count } != 0)
}

/// The end of a backup trace, which counts what ephemerons and guardians keep.
struct Recount<'a> {
    blocks: &'a Blocks,
    live: &'a mut usize,
    counted_roots: &'a mut Vec<Value>,
}

impl Trace for Recount<'_> {
    fn survivor(&self, value: Value) -> Option<Value> {
        is_counted(self.blocks, value).then_some(value)
    }

    unsafe fn reach(&mut self, slot: *mut Value, holder: Holder) -> bool {
        // SAFETY: `Trace::reach` is given a slot whose object is intact, and so has a state.
        unsafe {
            let Some(count) = CellSpace::state(self.blocks, *slot) else { return false };
            if holder == Holder::Table {
                self.counted_roots.push(*slot);
            }
            let is_new = count.replace((*count).saturating_add(1)) == 0;
            if is_new {
                *self.live += CellSpace::footprint(*slot);
            }
            is_new
        }
    }
}

impl RefCount {
    pub fn new(arena: &Arena) -> RefCount {
        RefCount {
            cells: CellSpace::default(),
            counts: Counts::default(),
            log: FxHashMap::default(),
            counted_roots: Vec::new(),
            strong_roots: 0,
            new_large: BTreeMap::new(),
            next_collection: arena.config.nursery.unwrap_or(LEAST_INTERVAL),
            backup_threshold: next_threshold(0, 0).max(arena.min_heap()),
        }
    }

    fn is_in_new_object(&self, blocks: &Blocks, slot: usize) -> bool {
        match CellSpace::state_around(blocks, slot) {
            // SAFETY: a cell has a state.
            Some(count) => unsafe { *count == 0 },
            None => self.new_large.range(..slot).next_back().is_some_and(|(_, &end)| slot < end),
        }
    }

    /// Brings the counts up to date, and gives the bytes that were counted for the first time.
    ///
    /// # Safety
    /// As for [`Plan::collect`].
    unsafe fn reconcile(&mut self, arena: &Arena, roots: &mut dyn Roots) -> usize {
        let blocks = &arena.blocks;
        let mut lost = std::mem::take(&mut self.counted_roots);
        roots.visit_roots(false, &mut |slot| {
            // SAFETY: roots hold values.
            self.counted_roots.extend(Some(unsafe { *slot }).filter(|value| value.is_pointer()));
            false
        });
        self.strong_roots = self.counted_roots.len();
        self.counted_roots.extend(arena.weak.values());
        let before = self.counts.live;
        let log = std::mem::take(&mut self.log);
        // SAFETY: nothing has been freed since the last collection, so logged slots and all values
        // are intact. Increments come first, so a count reaches zero only if its object is dead.
        unsafe {
            let gained: Vec<Value> = log.keys().map(|&slot| *slot).collect();
            lost.extend(log.into_values());
            self.counts.increment(blocks, &self.counted_roots, roots);
            self.counts.increment(blocks, &gained, roots);
            let newly_counted = self.counts.live - before;
            self.counts.decrement(blocks, &lost, roots);
            newly_counted
        }
    }

    /// Counts afresh from the roots, and gives the bytes that counting alone would have kept.
    ///
    /// # Safety
    /// [`RefCount::reconcile`] must have just run.
    unsafe fn backup_trace(&mut self, arena: &mut Arena, roots: &mut dyn Roots) -> usize {
        let before = std::mem::take(&mut self.counts.live);
        self.cells.clear_states();
        arena.large.clear_states();
        self.counted_roots.truncate(self.strong_roots);
        self.counts.changed = Worklist::weak();
        // SAFETY: `reconcile` has gathered the roots, and nothing has been freed since.
        unsafe {
            self.counts.increment(&arena.blocks, &self.counted_roots, roots);
            let ephemerons = std::mem::take(&mut self.counts.changed).take_ephemerons();
            let (live, counted_roots) = (&mut self.counts.live, &mut self.counted_roots);
            let trace = &mut Recount { blocks: &arena.blocks, live, counted_roots };
            weak::settle(trace, ephemerons, &mut arena.weak, false, roots);
        }
        before.saturating_sub(self.counts.live)
    }
}

impl Plan for RefCount {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        let address = self.cells.allocate(arena, size, 0, |count| count == 0);
        if size >= LARGE {
            self.new_large.insert(address as usize, address as usize + size);
        }
        address
    }

    fn is_due(&self, arena: &Arena, size: usize) -> bool {
        arena.allocated + size + self.log.len() * LOG_ENTRY > self.next_collection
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
        self.cells.drop_free_lists(arena);
        self.new_large.clear();
        // Until now every object was new, and no store mattered.
        arena.mutator_mut().logging = 1;
        // SAFETY: `Plan::collect` is given all the roots.
        let marked = unsafe { self.reconcile(arena, roots) };
        let mut work = Work { marked, ..Work::of(Pause::Minor) };
        if request == Request::Major || self.counts.live > self.backup_threshold {
            // SAFETY: `reconcile` gathered the roots.
            let freed_by_backup = unsafe { self.backup_trace(arena, roots) };
            work = Work {
                marked: marked + self.counts.live,
                freed_by_backup,
                ..Work::full(self.counts.live)
            };
            let threshold = next_threshold(self.counts.live, roots.stack_bytes());
            self.backup_threshold = threshold.max(arena.min_heap());
        }
        let mut survivor = |value| is_counted(&arena.blocks, value).then_some(value);
        roots.sweep_weak(false, &mut survivor);
        arena.weak.hashes.sweep_all(survivor);
        // SAFETY: the counts are up to date, so an object without one is dead.
        unsafe { arena.large.sweep(|count| *count != 0) };
        self.cells.freed = arena.allocated - self.counts.live;
        self.cells.restart_sweep();
        self.cells.release_empty(&mut arena.blocks, usize::MAX, |count| count != 0);
        // Each collection visits the whole stack and every block, so the interval grows with them.
        let interval = (self.counts.live / 4 + roots.stack_bytes()).max(LEAST_INTERVAL);
        let interval = arena.config.nursery.unwrap_or(interval.max(arena.min_heap() / 8));
        self.next_collection = arena.allocated.saturating_add(interval);
        arena.blocks.trim(interval.saturating_add(self.backup_threshold));
        Some(work)
    }

    fn record_store(&mut self, arena: &mut Arena, slot: *mut Value, old: Value) {
        if !self.is_in_new_object(&arena.blocks, slot as usize) {
            self.log.entry(slot).or_insert(old);
            if self.is_due(arena, 0) {
                arena.request_collection();
            }
        }
    }

    fn invariant<'a>(&'a self, arena: &'a Arena, moment: Moment) -> Invariant<'a> {
        Box::new(move |slot, object| {
            let will_be_counted = moment == Moment::BeforeCollection
                && slot.is_none_or(|slot| {
                    self.log.contains_key(&slot)
                        || self.is_in_new_object(&arena.blocks, slot as usize)
                });
            if will_be_counted || is_counted(&arena.blocks, object) {
                Ok(())
            } else {
                Err("whose count is zero: a barrier is missing")
            }
        })
    }
}
