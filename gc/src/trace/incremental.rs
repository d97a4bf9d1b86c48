//! Marking the old generation in steps, while the program goes on changing it.
//!
//! This is incremental update, after Dijkstra: a pointer is marked when it is stored, not when it
//! is overwritten, so storing a number needs no barrier. The barrier only remembers the slot. Each
//! minor collection then shows [`Incremental::note`] the old pointers in remembered slots, roots
//! and young objects. So when no grey object is left straight after one, marking is complete.
//! Blocks that are filled meanwhile are not enrolled, which makes their objects black.
//!
//! The same pass prepares for evacuation. Candidate blocks will be copied out in the order of their
//! ordinals, a few in each pause, and each gathers the slots that point into it. A slot in the same
//! or an earlier candidate is left out: it is seen again, at its new address, when it is copied.

use super::prefetch::{Queue, is_near, prefetch, prefetch_around};
use super::weak::{Holder, Trace};
use super::{Slots, for_each_slot};
use crate::mutator::Roots;
use crate::space::blocks::{BLOCK, BlockState, Blocks, Finder};
use crate::space::large::{LargeSpace, REACHED};
use crate::space::marks::Marks;
use junco_value::Value;
use std::ops::Range;

/// A block with more slots pointing into it is left in place, which bounds a pause and the lists.
const POPULAR: usize = BLOCK / 4;

/// A longer object is scanned in pieces of this many slots.
const PIECE: usize = 32;

pub struct Incremental {
    /// The objects that are marked, and neither scanned nor counted.
    grey: Vec<Value>,
    /// The addresses of the slots of long objects that are still to be visited.
    long_runs: Vec<Range<usize>>,
    /// Whether many of the objects that were marked lately lay far from the slots that led to them.
    is_scattered: bool,
    /// Whether what a root refers to must stay in place, so that evacuation need not visit every root.
    pub pins_roots: bool,
    /// The ephemerons that have been marked, and whose keys have not been looked at.
    ephemerons: Vec<Value>,
    /// Those whose keys were white when nothing else was left to mark.
    pub doubtful_ephemerons: Vec<Value>,
    pub marker: Marker,
}

pub struct Marker {
    young: Range<usize>,
    pub marks: Marks,
    /// By ordinal, the slots that point into each candidate; `None` if it is pinned or too popular.
    pub incoming: Vec<Option<Vec<*mut Value>>>,
    /// By ordinal, whether a slot of the block is in `incoming`. Such a block must stay until the
    /// candidates have gone, even if the slot's object has died.
    pub has_outgoing: Vec<bool>,
    /// The size of all that has been scanned, large objects included.
    pub marked: usize,
}

impl Incremental {
    /// `marks` has `enrolled` blocks, of which the first `candidates` are to be evacuated.
    pub fn new(young: Range<usize>, marks: Marks, enrolled: usize, candidates: usize) -> Self {
        let (incoming, has_outgoing) = (vec![Some(Vec::new()); candidates], vec![false; enrolled]);
        let marker = Marker { young, marks, incoming, has_outgoing, marked: 0 };
        Incremental {
            grey: Vec::new(),
            long_runs: Vec::new(),
            is_scattered: false,
            pins_roots: false,
            ephemerons: Vec::new(),
            doubtful_ephemerons: Vec::new(),
            marker,
        }
    }

    /// Takes note of a pointer, and of its `slot` unless that is a root.
    #[inline(always)]
    pub fn note(&mut self, blocks: &Blocks, slot: Option<*mut Value>, object: Value) {
        if self.marker.shade(&mut blocks.finder(), slot, object) {
            self.grey.push(object);
        }
        if slot.is_none() && self.pins_roots {
            self.marker.pin(blocks, object);
        }
    }

    /// Takes note of an object that slots point to without being recorded, so that it must not move.
    pub fn pin(&mut self, blocks: &Blocks, object: Value) {
        self.note(blocks, None, object);
        self.marker.pin(blocks, object);
    }

    /// Looks at up to `count` ephemerons, and says whether there were any. One whose key is marked is
    /// an ordinary object from then on, so the last pause of marking has only the others to settle.
    pub fn sift_ephemerons(&mut self, blocks: &Blocks, count: usize) -> bool {
        let sifted = self.ephemerons.split_off(self.ephemerons.len().saturating_sub(count));
        for &ephemeron in &sifted {
            let contents = ephemeron.as_ephemeron().expect("only ephemerons are listed");
            if !self.marker.has_reached(blocks, contents[0]) {
                self.doubtful_ephemerons.push(ephemeron);
                continue;
            }
            for (index, value) in contents.into_iter().enumerate() {
                if value.is_pointer() {
                    self.note(blocks, Some(ephemeron.field_address(index)), value);
                }
            }
        }
        !sifted.is_empty()
    }

    /// Scans about `fuel` slots of grey objects, and says whether none is left.
    ///
    /// # Safety
    /// No old object may have been moved or freed since the trace began.
    pub unsafe fn advance(
        &mut self,
        blocks: &Blocks,
        roots: &mut dyn Roots,
        mut fuel: usize,
    ) -> bool {
        loop {
            // SAFETY: this function requires the same.
            let special = unsafe {
                match self.is_scattered {
                    true => self.scan_ordinary::<true>(blocks, &mut fuel),
                    false => self.scan_ordinary::<false>(blocks, &mut fuel),
                }
            };
            let Some(object) = special else {
                return self.grey.is_empty() && self.long_runs.is_empty();
            };
            if object.as_ephemeron().is_some() {
                self.ephemerons.push(object);
                continue;
            }
            for_each_slot(object, roots, |slot| {
                // SAFETY: the runtime shows only slots that hold values.
                let value = unsafe { *slot };
                if value.is_pointer() {
                    self.note(blocks, Some(slot), value);
                }
                fuel = fuel.saturating_sub(1);
            });
        }
    }

    /// The marking loop. It stops early at frames or an ephemeron, which it gives.
    ///
    /// It goes depth first, which suits objects that lie together. `SCATTERED` ones instead wait
    /// their turn in a short queue, while they are fetched.
    ///
    /// # Safety
    /// As for [`Incremental::advance`].
    #[inline(never)]
    unsafe fn scan_ordinary<const SCATTERED: bool>(
        &mut self,
        blocks: &Blocks,
        fuel: &mut usize,
    ) -> Option<Value> {
        let Incremental { grey, long_runs, marker, .. } = self;
        let (finder, mut queue) = (&mut blocks.finder(), Queue::default());
        // The top of `grey`, and a count that passes zero if a quarter of the new objects are far.
        let (mut newest, mut farness, mut special) = (None::<Value>, 0isize, None);
        while *fuel > 0 {
            let mut pop = || newest.take().or_else(|| grey.pop()).map(|object| object.0 as usize);
            let next = if SCATTERED { queue.next(pop) } else { pop() };
            let (first, count) = if let Some(object) = next.map(|address| Value(address as u64)) {
                if !SCATTERED {
                    prefetch_around(object.0 as usize);
                }
                let (size, slots) = (object.size_in_bytes(), object.slots());
                marker.count(finder, object, size);
                match slots {
                    Slots::Run(first, count @ ..=PIECE) => (first, count),
                    Slots::Run(first, count) => {
                        long_runs.push(first as usize..first as usize + count * 8);
                        continue;
                    }
                    Slots::Frames | Slots::Ephemeron(_) => {
                        (*fuel, special) = (*fuel - 1, Some(object));
                        break;
                    }
                }
            } else {
                let Some(run) = long_runs.last_mut() else { break };
                let piece = (run.start as *mut Value, PIECE.min(run.len() / 8));
                run.start += piece.1 * 8;
                long_runs.pop_if(|run| run.start == run.end);
                piece
            };
            *fuel = fuel.saturating_sub(1 + count);
            for slot in (0..count).rev().map(|index| first.wrapping_add(index)) {
                // SAFETY: grey objects are old, so they stay in place.
                let value = unsafe { *slot };
                if !value.is_pointer() || !marker.shade(finder, Some(slot), value) {
                    continue;
                }
                farness += if is_near(value.0 as usize, slot as usize) { -1 } else { 3 };
                if let Some(later) = newest.replace(value) {
                    prefetch(later.0 as usize);
                    grey.push(later);
                }
            }
        }
        grey.extend(newest);
        grey.extend(queue.into_rest().map(|address| Value(address as u64)));
        self.is_scattered = farness > 0;
        special
    }
}

impl Marker {
    /// Marks an old object, and says whether it was white. If so, it must be counted.
    #[inline(always)]
    fn shade(&mut self, finder: &mut Finder, slot: Option<*mut Value>, object: Value) -> bool {
        let (state, ordinal) = finder.entry(object.0 as usize);
        if state != BlockState::Marking {
            if state != BlockState::Candidate {
                return state == BlockState::Outside && self.shade_if_large(object);
            }
            if let Some(slot) = slot.filter(|&slot| (slot as u64 ^ object.0) >= BLOCK as u64) {
                self.record(finder.blocks, slot, ordinal);
            }
        }
        self.marks.set(ordinal, object)
    }

    /// As [`Marker::shade`], for an object that lies in no block.
    #[cold]
    fn shade_if_large(&self, object: Value) -> bool {
        !self.young.contains(&(object.0 as usize))
            // SAFETY: a large object is freed only once marking has found it dead.
            && LargeSpace::state(object).is_some_and(|s| unsafe { s.replace(REACHED) } != REACHED)
    }

    #[inline(always)]
    fn count(&mut self, finder: &mut Finder, object: Value, size: usize) {
        self.marked += size;
        let (state, ordinal) = finder.entry(object.0 as usize);
        if state != BlockState::Outside {
            self.marks.count(ordinal, size);
        }
    }

    fn pin(&mut self, blocks: &Blocks, object: Value) {
        if let (BlockState::Candidate, ordinal) = blocks.entry(object.0 as usize) {
            self.incoming[ordinal] = None;
        }
    }

    /// Whether the evacuation of the candidate `target` would miss `slot`, were it not recorded.
    #[inline(always)]
    pub fn must_record(&self, blocks: &Blocks, slot: *mut Value, target: usize) -> bool {
        let (state, holder) = blocks.entry(slot as usize);
        !(state == BlockState::Candidate && holder <= target
            || self.young.contains(&(slot as usize)))
    }

    #[cold]
    fn record(&mut self, blocks: &Blocks, slot: *mut Value, target: usize) {
        if !self.must_record(blocks, slot, target) {
            return;
        }
        match &mut self.incoming[target] {
            Some(slots) if slots.len() < POPULAR => slots.push(slot),
            popular => return *popular = None,
        }
        if let (BlockState::Marking | BlockState::Candidate, holder) = blocks.entry(slot as usize) {
            self.has_outgoing[holder] = true;
        }
    }

    /// Whether a value is anything but a white object.
    pub fn has_reached(&self, blocks: &Blocks, value: Value) -> bool {
        if !value.is_pointer() || self.young.contains(&(value.0 as usize)) {
            return true;
        }
        match blocks.entry(value.0 as usize) {
            (BlockState::Marking | BlockState::Candidate, ordinal) => {
                self.marks.is_marked(ordinal, value)
            }
            (BlockState::Outside, _) => {
                // SAFETY: large objects are freed only when the trace is over.
                LargeSpace::state(value).is_none_or(|state| unsafe { *state } == REACHED)
            }
            _ => true,
        }
    }
}

impl Trace for (&mut Marker, &Blocks) {
    fn survivor(&self, value: Value) -> Option<Value> {
        self.0.has_reached(self.1, value).then_some(value)
    }

    unsafe fn reach(&mut self, slot: *mut Value, holder: Holder) -> bool {
        // SAFETY: `Trace::reach` is given a slot that holds a pointer.
        let (object, finder) = (unsafe { *slot }, &mut self.1.finder());
        let was_white = self.0.shade(finder, (holder == Holder::Object).then_some(slot), object);
        if was_white {
            self.0.count(finder, object, object.size_in_bytes());
        }
        was_white
    }
}
