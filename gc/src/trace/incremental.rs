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

use super::weak::{Holder, Trace};
use super::{depth_first::DepthFirst, for_each_slot};
use crate::mutator::Roots;
use crate::space::blocks::{BLOCK, BlockState, Blocks};
use crate::space::large::{LargeSpace, REACHED};
use crate::space::marks::Marks;
use junco_value::Value;
use std::ops::Range;

/// A block with more slots pointing into it is left in place, which bounds a pause and the lists.
const POPULAR: usize = BLOCK / 4;

pub struct Incremental {
    grey: DepthFirst,
    /// The ephemerons that have been marked.
    pub ephemerons: Vec<Value>,
    pub marker: Marker,
}

pub struct Marker {
    young: Range<usize>,
    pub marks: Marks,
    /// By ordinal, the slots that point into each candidate; `None` if it is too popular to move.
    pub incoming: Vec<Option<Vec<*mut Value>>>,
    /// By ordinal, whether a slot of the block is in `incoming`. Such a block must stay until the
    /// candidates have gone, even if the slot's object has died.
    pub has_outgoing: Vec<bool>,
    /// The size of all that has been marked, large objects included.
    pub marked: usize,
}

impl Incremental {
    /// `marks` has `enrolled` blocks, of which the first `candidates` are to be evacuated.
    pub fn new(young: Range<usize>, marks: Marks, enrolled: usize, candidates: usize) -> Self {
        let (incoming, has_outgoing) = (vec![Some(Vec::new()); candidates], vec![false; enrolled]);
        let marker = Marker { young, marks, incoming, has_outgoing, marked: 0 };
        Incremental { grey: DepthFirst::default(), ephemerons: Vec::new(), marker }
    }

    /// Takes note of a pointer, and of its `slot` unless that is a root.
    #[inline(always)]
    pub fn note(&mut self, blocks: &Blocks, slot: Option<*mut Value>, object: Value) {
        if self.marker.shade(blocks, slot, object) {
            self.grey.push(object);
        }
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
        while fuel > 0 {
            let marker = &mut self.marker;
            let shade = |slot, object| marker.shade(blocks, Some(slot), object).then_some(object);
            // SAFETY: grey objects are old, so they stay in place, and only this thread runs.
            fuel = unsafe { self.grey.walk(fuel, shade) };
            match self.grey.leftovers.pop() {
                None => break,
                Some(object) if object.as_ephemeron().is_some() => self.ephemerons.push(object),
                Some(frames) => for_each_slot(frames, roots, |slot| {
                    // SAFETY: the runtime shows only slots that hold values.
                    let value = unsafe { *slot };
                    if value.is_pointer() {
                        self.note(blocks, Some(slot), value);
                    }
                    fuel = fuel.saturating_sub(1);
                }),
            }
            fuel = fuel.saturating_sub(1);
        }
        self.grey.runs.is_empty() && self.grey.leftovers.is_empty()
    }
}

impl Marker {
    /// Marks an old object, and says whether it was white.
    #[inline(always)]
    fn shade(&mut self, blocks: &Blocks, slot: Option<*mut Value>, object: Value) -> bool {
        let (state, ordinal) = blocks.entry(object.0 as usize);
        let was_white = match state {
            BlockState::Marking => self.marks.mark(ordinal, object),
            BlockState::Candidate => {
                if let Some(slot) = slot.filter(|&slot| (slot as u64 ^ object.0) >= BLOCK as u64) {
                    self.record(blocks, slot, ordinal);
                }
                self.marks.mark(ordinal, object)
            }
            BlockState::Outside if !self.young.contains(&(object.0 as usize)) => {
                // SAFETY: large objects are freed only when the trace is over.
                LargeSpace::state(object).is_some_and(|s| unsafe { s.replace(REACHED) } != REACHED)
            }
            _ => false,
        };
        if was_white {
            self.marked += object.size_in_bytes();
        }
        was_white
    }

    /// Whether the evacuation of the candidate `target` would miss `slot`, were it not recorded.
    #[inline(always)]
    pub fn must_record(&self, blocks: &Blocks, slot: *mut Value, target: usize) -> bool {
        let (state, holder) = blocks.entry(slot as usize);
        !(state == BlockState::Candidate && holder <= target
            || self.young.contains(&(slot as usize)))
    }

    #[inline(never)]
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
        self.0.shade(self.1, (holder == Holder::Object).then_some(slot), unsafe { *slot })
    }
}
