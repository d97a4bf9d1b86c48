//! One collection of the old generation that is spread over many pauses.
//!
//! Each of those pauses starts with a minor collection. A cycle first marks (`trace::incremental`),
//! then frees the empty blocks, evacuates the sparse ones, a batch in each pause, and last frees the
//! dead large objects. Until it ends, the barrier reports old pointers as well as young ones.

use super::pacing::{Budget, Pacer};
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::space::blocks::{BLOCK, BlockState, Blocks};
use crate::space::bump::BumpSpace;
use crate::space::large::REACHED;
use crate::space::mature::{DENSE, Enrolled, MatureSpace};
use crate::space::remembered::RememberedSet;
use crate::trace::incremental::Incremental;
use crate::trace::weak;
use junco_value::Value;
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::time::Instant;

/// The slots to mark between two looks at the clock.
const FUEL: usize = 1024;

/// Less growth than this never lengthens the pauses.
const LEAST_OVERDUE: usize = 4 << 20;

/// Updating a slot or a weak reference costs about as much as copying this many bytes.
const SLOT_COST: usize = 16;

/// Roots and weak references that cost less than copying this many bytes never hinder evacuation.
const SLIGHT_OVERHEAD: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Marking,
    /// Marking is complete, and no block has been freed yet.
    Marked,
    Evacuating,
}

pub struct Cycle {
    pub phase: Phase,
    pub trace: Incremental,
    pub pacer: Pacer,
    /// What the old generation has gained since the cycle began, all of which it will spare.
    pub growth: usize,
    /// The size of the old generation when it began.
    pub initial_size: usize,
    /// A block that the cycle has done with is left as an empty run at zero.
    blocks: Enrolled,
    /// The number of blocks that it has not done with.
    held: usize,
    next_candidate: usize,
    old_roots: OldRoots,
    /// What a pause costs that evacuates anything at all, for its weak references.
    weak_overhead: usize,
    /// The regions whose identity hashes have not been swept since marking ended.
    unswept_regions: Vec<usize>,
    /// The bytes that evacuating every candidate would free.
    waste: usize,
    /// How many large objects have been found live.
    kept_large: usize,
}

/// How far marking has come through the roots that minor collections skip.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OldRoots {
    Unvisited,
    PartlyVisited,
    Visited,
}

/// The candidates that one pause deals with.
#[derive(Default)]
pub struct Batch {
    pub condemned: BumpSpace,
    /// The slots that point into `condemned`, with some that no longer do.
    pub incoming: Vec<Vec<*mut Value>>,
    /// The marked objects of the candidates that stay. They must be scanned, since their pointers
    /// into later candidates have not been recorded.
    pub staying: Vec<Value>,
    /// The size of the marked objects in `condemned`.
    pub live: usize,
}

impl Batch {
    /// Whether nothing old moves.
    pub fn is_empty(&self) -> bool {
        self.condemned.bytes() == 0
    }
}

impl Cycle {
    pub fn begin(arena: &mut Arena, old: &mut MatureSpace, budget: Budget, stack: usize) -> Cycle {
        let initial_size = old.bytes() + arena.large.bytes();
        // A deep stack is too long to update for each batch, unless pins have kept too much garbage.
        let pins_roots = stack > SLIGHT_OVERHEAD && old.waste() < (initial_size + stack) / 3;
        let (blocks, marks, candidates) = old.begin_in_steps(arena);
        let young = arena.mutator().young_range();
        let mut trace = Incremental::new(young, marks, blocks.runs.len(), candidates);
        trace.pins_roots = pins_roots;
        arena.mutator_mut().watch(0..usize::MAX);
        arena.large.birth_state = REACHED;
        Cycle {
            phase: Phase::Marking,
            trace,
            pacer: Pacer::new(budget, initial_size),
            growth: 0,
            initial_size,
            held: blocks.runs.len(),
            blocks,
            next_candidate: 0,
            old_roots: OldRoots::Unvisited,
            weak_overhead: 0,
            unswept_regions: Vec::new(),
            waste: 0,
            kept_large: 0,
        }
    }

    /// The memory of the blocks that it holds.
    pub fn bytes(&self) -> usize {
        self.held * BLOCK
    }

    /// Whether the program has so outrun the cycle that pauses must take as long as the debt needs.
    pub fn is_overdue(&self) -> bool {
        self.growth > self.initial_size.max(LEAST_OVERDUE)
    }

    /// Marks until the debt is paid or the `deadline` has passed, and says whether that cut it short.
    ///
    /// # Safety
    /// A tracked minor collection must have just run, with all the roots of the heap.
    pub unsafe fn mark(
        &mut self,
        arena: &mut Arena,
        roots: &mut dyn Roots,
        deadline: Option<Instant>,
    ) -> bool {
        loop {
            let before = self.trace.marker.marked;
            // SAFETY: no old object moves or is freed in this phase.
            let is_dry = unsafe { self.trace.advance(&arena.blocks, roots, arena.fuel(FUEL)) };
            if is_dry && !self.find_grey(arena, roots) {
                break;
            }
            // A huge vector is counted at once and scanned later, and a raw one costs nothing.
            self.pacer.pay((self.trace.marker.marked - before).clamp(FUEL * 8, FUEL * 64));
            if self.pacer.debt() == 0 || deadline.is_some_and(|end| Instant::now() >= end) {
                return self.pacer.debt() > 0;
            }
        }
        let ephemerons = std::mem::take(&mut self.trace.doubtful_ephemerons);
        let trace = &mut (&mut self.trace.marker, &arena.blocks);
        // SAFETY: ephemerons are old when they are marked, and no old object has moved or been freed.
        unsafe { weak::settle(trace, ephemerons, &mut arena.weak, false, roots) };
        self.weak_overhead = size_of_val(&*arena.weak.old);
        roots.sweep_weak(false, &mut |value| {
            self.weak_overhead += SLOT_COST;
            self.trace.marker.has_reached(&arena.blocks, value).then_some(value)
        });
        self.unswept_regions = arena.weak.hashes.regions().collect();
        self.phase = Phase::Marked;
        false
    }

    /// With no grey object left, looks for more among the roots and then the ephemerons. Says whether
    /// marking must go on.
    fn find_grey(&mut self, arena: &Arena, roots: &mut dyn Roots) -> bool {
        let (fuel, blocks) = (arena.fuel(FUEL), &arena.blocks);
        if self.old_roots != OldRoots::Visited {
            let restart = self.old_roots == OldRoots::Unvisited;
            let is_done = roots.visit_old_roots(restart, fuel / 4, &mut |slot| {
                // SAFETY: roots hold values.
                let value = unsafe { *slot };
                if value.is_pointer() {
                    self.trace.note(blocks, None, value);
                }
                arena.mutator().is_young_pointer(value)
            });
            self.old_roots = if is_done { OldRoots::Visited } else { OldRoots::PartlyVisited };
            return true;
        }
        self.trace.sift_ephemerons(blocks, fuel / 4)
    }

    /// Forgets the hashes of dead objects, which must come before their memory is used again. Stops
    /// at a cost of about `allowance`, and says whether it has finished.
    pub fn sweep_hashes(&mut self, arena: &mut Arena, allowance: usize) -> bool {
        let (marker, least, mut cost) = (&self.trace.marker, arena.fuel(FUEL) * SLOT_COST, 0);
        while cost <= allowance.max(least)
            && let Some(region) = self.unswept_regions.pop()
        {
            let survivor = |value| marker.has_reached(&arena.blocks, value).then_some(value);
            cost += (1 + arena.weak.hashes.sweep_old([region], survivor)) * SLOT_COST;
        }
        self.unswept_regions.is_empty()
    }

    /// Frees the empty blocks, and gives `old` the others that are no candidates. Gives the live and
    /// the whole size of what was promoted since the last trace.
    pub fn sweep(
        &mut self,
        arena: &mut Arena,
        old: &mut MatureSpace,
        set: &mut RememberedSet,
    ) -> (usize, usize) {
        assert!(self.phase == Phase::Marked);
        old.learn_from(&self.blocks, &self.trace.marker.marks);
        let mut empty = BumpSpace::default();
        for ordinal in 0..self.blocks.runs.len() {
            let marker = &self.trace.marker;
            let live = marker.marks.live_in(ordinal);
            if live == 0 && !marker.has_outgoing[ordinal] {
                empty.push(self.take_block(ordinal));
            } else if ordinal >= marker.incoming.len() {
                old.take_back(&mut arena.blocks, self.take_block(ordinal), live);
            } else if live < DENSE {
                self.waste += BLOCK - live;
            }
        }
        // SAFETY: marking is complete, and found nothing in these blocks.
        unsafe { empty.release(arena) };
        set.retain(|slot| arena.blocks.state(slot) != BlockState::Free);
        self.phase = Phase::Evacuating;
        let (recent, marks) = (self.blocks.recent.clone(), &self.trace.marker.marks);
        (recent.clone().map(|ordinal| marks.live_in(ordinal)).sum(), recent.len() * BLOCK)
    }

    fn take_block(&mut self, ordinal: usize) -> Range<usize> {
        let run = std::mem::take(&mut self.blocks.runs[ordinal]);
        self.held -= usize::from(run.start != 0);
        run
    }

    /// Condemns the next candidates, as many as the debt asks for and `allowance` bytes of copying
    /// admit. Also says whether the allowance cut it short.
    pub fn next_batch(
        &mut self,
        arena: &mut Arena,
        old: &mut MatureSpace,
        allowance: usize,
        roots: &dyn Roots,
    ) -> (Batch, bool) {
        let stack = if self.trace.pins_roots { 0 } else { roots.stack_bytes() };
        let overhead = self.weak_overhead + stack + roots.keys_hashed_by_address() * SLOT_COST;
        let mut batch = Batch::default();
        if self.phase != Phase::Evacuating || self.has_evacuated() {
            return (batch, false);
        }
        // Each batch must update all the roots, weak references and hashes of addresses. If they are
        // many, blocks stay until much would be freed, and then go in a few large batches.
        if overhead > allowance.max(SLIGHT_OVERHEAD)
            && self.waste < (self.trace.marker.marked + overhead) / 2
        {
            self.give_back_blocks(arena, old);
        }
        if self.pacer.debt() < overhead {
            return (batch, false);
        }
        let (wanted, mut cost) = (self.pacer.debt().min(allowance.max(overhead)), 0);
        while cost <= wanted && !self.has_evacuated() {
            let (ordinal, run) = (self.next_candidate, self.take_block(self.next_candidate));
            self.next_candidate += 1;
            if run.start == 0 {
                continue;
            }
            let marker = &mut self.trace.marker;
            let live = marker.marks.live_in(ordinal);
            cost += live + SLOT_COST;
            match marker.incoming[ordinal].take() {
                Some(slots) if live < DENSE || arena.config.stress => {
                    let hashes = arena.weak.hashes.count_in(run.start);
                    cost += (slots.len() + 2 * hashes) * SLOT_COST;
                    batch.incoming.push(slots);
                    batch.condemned.push(run);
                    batch.live += live;
                }
                _ => {
                    let marked = marker.marks.addresses_in(ordinal, run.start);
                    // SAFETY: a marked object starts at each, and its block has not been touched.
                    batch.staying.extend(marked.map(|at| unsafe { Value::object_at(at) }));
                    old.take_back(&mut arena.blocks, run, live);
                }
            }
        }
        batch.condemned = batch.condemned.condemn(&mut arena.blocks);
        self.pacer.pay(cost);
        (batch, self.pacer.debt() > 0)
    }

    pub fn has_evacuated(&self) -> bool {
        self.phase == Phase::Evacuating
            && (self.held == 0 || self.next_candidate == self.trace.marker.incoming.len())
    }

    /// Frees dead large objects, which had to stay while their slots might be on a list. Stops at a
    /// cost of about `allowance`, and says whether it has finished.
    pub fn sweep_large(
        &mut self,
        arena: &mut Arena,
        set: &mut RememberedSet,
        allowance: usize,
    ) -> bool {
        assert!(self.has_evacuated());
        // SAFETY: marking is complete, and objects made since it began were born reached.
        let (mut dead, is_done) =
            unsafe { arena.large.sweep_part(&mut self.kept_large, allowance) };
        dead.sort_unstable_by_key(|object| object.start);
        if !dead.is_empty() {
            set.retain(|slot| {
                let next = dead.partition_point(|object| object.end <= slot);
                dead.get(next).is_none_or(|object| slot < object.start)
            });
        }
        is_done
    }

    /// Lifts the cycle's barrier.
    pub fn end(self, arena: &mut Arena) {
        assert!(self.held == 0);
        let young = arena.mutator().young_range();
        arena.mutator_mut().watch(young);
        arena.large.clear_states();
        arena.large.birth_state = 0;
    }

    /// Ends it early. What has not been freed yet stays.
    pub fn abandon(mut self, arena: &mut Arena, old: &mut MatureSpace) {
        self.give_back_blocks(arena, old);
        self.end(arena);
    }

    fn give_back_blocks(&mut self, arena: &mut Arena, old: &mut MatureSpace) {
        for ordinal in 0..self.blocks.runs.len() {
            let (run, marker) = (self.take_block(ordinal), &self.trace.marker);
            let live = match self.phase {
                Phase::Marking => run.len(),
                Phase::Marked | Phase::Evacuating => marker.marks.live_in(ordinal),
            };
            if run.start != 0 {
                old.take_back(&mut arena.blocks, run, live);
            }
        }
    }

    /// For verification: a test of a reachable pointer, and of its slot if that is not about to be
    /// visited anyway.
    pub fn invariant<'a>(
        &'a self,
        blocks: &'a Blocks,
    ) -> impl Fn(Option<*mut Value>, Value) -> Result<(), &'static str> {
        let marker = &self.trace.marker;
        let recorded: FxHashSet<_> = marker.incoming.iter().flatten().flatten().copied().collect();
        move |slot, object| {
            let (state, target) = blocks.entry(object.0 as usize);
            let is_missed = |slot| {
                marker.incoming[target].is_some()
                    && marker.must_record(blocks, slot, target)
                    && !recorded.contains(&slot)
            };
            if self.phase == Phase::Marking {
                Ok(())
            } else if !marker.has_reached(blocks, object) {
                Err("which marking did not reach: a root or a barrier is missing")
            } else if state == BlockState::Candidate && slot.is_some_and(is_missed) {
                Err("which is about to move, but the slot is not recorded: a barrier is missing")
            } else {
                Ok(())
            }
        }
    }
}
