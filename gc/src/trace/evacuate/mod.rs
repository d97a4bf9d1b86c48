//! Copying the reachable objects out of condemned memory.

mod copying;
mod shared;
mod young;

pub use young::Young;

use super::Slots;
use super::incremental::Incremental;
use super::prefetch::prefetch;
use super::weak::{self, Holder, Trace};
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::space::Window;
use crate::space::blocks::BlockState;
use crate::space::bump::{BumpSpace, objects_in};
use crate::space::large::{LargeSpace, REACHED};
use crate::space::marks::Marks;
use copying::forwarded;
use junco_value::Value;
use std::mem::take;
use std::ops::Range;
use std::time::Duration;
use young::Span;

/// What an evacuation does besides emptying [`Young::condemned`].
pub type Scope = u8;
/// Nothing.
pub const MINOR: Scope = 0;
/// It empties the condemned blocks, and shows an [`Incremental`] trace every other old pointer.
pub const TRACKED: Scope = 1;
/// It empties the condemned blocks, marks objects in [`BlockState::Marking`] ones, and frees
/// unreachable large objects.
pub const FULL: Scope = 2;

/// How many slots ahead of a scan to prefetch.
const AHEAD: usize = 8;

/// What an evacuation did.
#[derive(Default)]
pub struct Evacuated {
    pub young: Young,
    /// The bytes that went to the target space or the large space.
    pub tenured: usize,
    /// The bytes that were reached and stayed in place.
    pub marked: usize,
    /// Those of them that are in blocks.
    pub marks: Marks,
    pub roots: usize,
    pub helper_time: Duration,
}

/// What becomes of an object when it is reached.
enum Fate {
    Copy,
    /// It stays in the block with this ordinal.
    Mark(usize),
    /// It is large, or else outside the heap.
    MarkIfLarge,
    /// It is for the incremental trace to decide.
    Track,
    /// It is a copy already, or is not being collected.
    Stay,
}

/// One evacuation. If `AGEING`, it uses [`Young::survivors`].
pub struct Evacuator<'a, const SCOPE: Scope, const AGEING: bool> {
    arena: &'a mut Arena,
    target: &'a mut BumpSpace,
    window: Window,
    /// Where `window` began, for counting the bytes copied.
    window_start: usize,
    /// Slots of copied objects that may still point at condemned memory.
    pending: Vec<*mut Value>,
    /// Large objects, frames and ephemerons whose slots are still to be visited.
    unscanned: Vec<Value>,
    ephemerons: Vec<Value>,
    /// The root being visited, which must not be remembered.
    root: *mut Value,
    /// Whether to visit even the roots that hold nothing young, and likewise the weak references.
    pub visits_old_roots: bool,
    pub sweeps_old: bool,
    has_visited_roots: bool,
    /// The trace of a [`TRACKED`] evacuation.
    pub incremental: Option<&'a mut Incremental>,
    result: Evacuated,
}

impl<'a, const SCOPE: Scope, const AGEING: bool> Evacuator<'a, SCOPE, AGEING> {
    /// # Safety
    /// The heap must be intact, and what the evacuator is shown must include every pointer into
    /// condemned memory that is used afterwards.
    pub unsafe fn new(
        arena: &'a mut Arena,
        target: &'a mut BumpSpace,
        young: Young,
        marks: Marks,
    ) -> Self {
        let window = target.window();
        Evacuator {
            arena,
            target,
            window,
            window_start: window.cursor,
            pending: Vec::new(),
            unscanned: Vec::new(),
            ephemerons: Vec::new(),
            root: std::ptr::null_mut(),
            visits_old_roots: SCOPE == FULL,
            sweeps_old: SCOPE == FULL,
            has_visited_roots: false,
            incremental: None,
            result: Evacuated { young, marks, ..Evacuated::default() },
        }
    }

    /// Evacuates what a slot of an object outside condemned memory leads to.
    ///
    /// # Safety
    /// `slot` must hold a value.
    #[inline(always)]
    pub unsafe fn visit(&mut self, slot: *mut Value) {
        // SAFETY: the slot holds a value, and no object is freed before the evacuation is over.
        unsafe {
            let value = *slot;
            if !Self::may_move(self.result.young.condemned, value) {
                return;
            }
            // Its object is not read, since that would often miss the cache.
            if SCOPE == TRACKED && matches!(self.fate(value), Fate::Track) {
                return self.track(slot, value);
            }
            match forwarded(value) {
                Some(moved) => self.update(slot, moved),
                None => self.evacuate(slot),
            }
        }
    }

    /// As [`Self::visit`], for slots that lie anywhere. One in a condemned block is skipped: if its
    /// object lives, it is visited in the copy.
    ///
    /// # Safety
    /// Each slot must hold a value, or lie in a condemned block.
    pub unsafe fn visit_scattered(&mut self, slots: &[*mut Value]) {
        // SAFETY: each slot is mapped, and those that are visited hold values.
        unsafe {
            for (index, &slot) in slots.iter().enumerate() {
                if let Some(&far) = slots.get(index + 2 * AHEAD) {
                    prefetch(far as usize);
                    prefetch((*slots[index + AHEAD]).0 as usize);
                }
                if !self.is_in_condemned_block(slot as usize) {
                    self.visit(slot);
                }
            }
        }
    }

    /// As [`Self::visit_scattered`], for the slots at these addresses in one object.
    ///
    /// # Safety
    /// As for [`Self::visit_scattered`].
    pub unsafe fn visit_slots(&mut self, run: Range<usize>) {
        if !self.is_in_condemned_block(run.start) {
            // SAFETY: outside condemned blocks, each of these slots holds a value.
            run.step_by(8).for_each(|slot| unsafe { self.visit(slot as *mut Value) });
        }
    }

    #[inline(always)]
    fn is_in_condemned_block(&self, address: usize) -> bool {
        SCOPE != MINOR && self.arena.blocks.state(address) == BlockState::Condemned
    }

    /// Treats all objects in `run` as reachable.
    ///
    /// # Safety
    /// `run` must be whole objects, outside condemned memory.
    pub unsafe fn visit_objects(&mut self, run: Range<usize>, roots: &mut dyn Roots) {
        // SAFETY: objects outside condemned memory are intact, and stay in place.
        unsafe { objects_in(run).for_each(|object| self.scan(object, roots)) }
    }

    /// Evacuates all that the roots lead to, and sweeps the weak references.
    pub fn finish(mut self, roots: &mut dyn Roots) -> Evacuated {
        let minor = !self.sweeps_old;
        if !self.has_visited_roots {
            roots.visit_roots(!self.visits_old_roots, &mut |slot| {
                self.result.roots += 1;
                self.root = slot;
                // SAFETY: roots hold values.
                unsafe {
                    self.visit(slot);
                    AGEING && self.result.young.whole.contains_pointer(*slot)
                }
            });
        }
        self.root = std::ptr::null_mut();
        while let Some(object) = self.unscanned.pop() {
            // SAFETY: only objects in their final place are listed.
            unsafe { self.scan(object, roots) };
        }
        let (ephemerons, mut state) = (take(&mut self.ephemerons), take(&mut self.arena.weak));
        // SAFETY: ephemerons are listed in their final place, and nothing has been freed.
        unsafe { weak::settle(&mut self, ephemerons, &mut state, minor, roots) };
        roots.sweep_weak(minor, &mut |object| self.survivor(object));
        let is_collected = |&region: &usize| SCOPE == FULL || self.is_in_condemned_block(region);
        let regions: Vec<_> =
            if minor { Vec::new() } else { state.hashes.regions().filter(is_collected).collect() };
        state.hashes.sweep(regions, |object| self.survivor(object));
        self.arena.weak = state;
        self.close_window();
        self.arena.note_peak();
        if SCOPE == FULL {
            self.result.marked += self.result.marks.live();
            // SAFETY: the trace is complete, so what it did not reach is dead.
            unsafe { self.arena.large.sweep_unreached() };
        }
        self.result
    }

    /// Treats `object` as reachable.
    ///
    /// # Safety
    /// It must be intact, and outside condemned memory.
    pub unsafe fn scan(&mut self, object: Value, roots: &mut dyn Roots) {
        // SAFETY: the slots of an intact object hold values.
        unsafe {
            match object.slots() {
                Slots::Run(first, count) => {
                    for index in 0..count {
                        let later = *first.add((index + AHEAD).min(count - 1));
                        if Self::may_move(self.result.young.condemned, later) {
                            prefetch(later.0 as usize);
                        }
                        self.visit(first.add(index));
                    }
                }
                Slots::Frames => roots.visit_frames(object, &mut |slot| self.visit(slot)),
                Slots::Ephemeron(_) => self.ephemerons.push(object),
            }
        }
    }

    /// A quick test that is true of every pointer that needs work.
    #[inline(always)]
    fn may_move(condemned: Span, value: Value) -> bool {
        if SCOPE == MINOR { condemned.contains_pointer(value) } else { value.is_pointer() }
    }

    /// The whole test, for a value that [`Self::may_move`].
    #[inline(always)]
    fn fate(&self, object: Value) -> Fate {
        let young = &self.result.young;
        if SCOPE == MINOR || SCOPE == TRACKED && young.condemned.contains(object.0) {
            return Fate::Copy;
        }
        match self.arena.blocks.entry(object.0 as usize) {
            (BlockState::Condemned, _) => Fate::Copy,
            _ if SCOPE == TRACKED => Fate::Track,
            (BlockState::Marking, ordinal) => Fate::Mark(ordinal),
            (BlockState::Held | BlockState::Free | BlockState::Candidate, _) => Fate::Stay,
            (BlockState::Outside, _) if young.condemned.contains(object.0) => Fate::Copy,
            (BlockState::Outside, _) if young.whole.contains(object.0) => Fate::Stay,
            (BlockState::Outside, _) => Fate::MarkIfLarge,
        }
    }

    #[inline(always)]
    fn track(&mut self, slot: *mut Value, object: Value) {
        let incremental = self.incremental.as_mut().expect("a tracked evacuation has a trace");
        incremental.note(&self.arena.blocks, (slot != self.root).then_some(slot), object);
    }
}

impl<const SCOPE: Scope, const AGEING: bool> Trace for Evacuator<'_, SCOPE, AGEING> {
    fn survivor(&self, object: Value) -> Option<Value> {
        if !Self::may_move(self.result.young.condemned, object) {
            return Some(object);
        }
        // SAFETY: condemned memory and large objects are freed only after the weak sweep.
        let survives = unsafe {
            match self.fate(object) {
                Fate::Copy => return forwarded(object),
                Fate::Mark(ordinal) => self.result.marks.is_marked(ordinal, object),
                Fate::MarkIfLarge => {
                    LargeSpace::state(object).is_none_or(|state| *state == REACHED)
                }
                Fate::Track | Fate::Stay => true,
            }
        };
        survives.then_some(object)
    }

    unsafe fn reach(&mut self, slot: *mut Value, holder: Holder) -> bool {
        self.root = if holder == Holder::Table { slot } else { std::ptr::null_mut() };
        // SAFETY: `Trace::reach` is given a slot whose object is intact or forwarded.
        unsafe {
            let object = *slot;
            if !Self::may_move(self.result.young.condemned, object) {
                return false;
            }
            match self.fate(object) {
                Fate::Copy => match forwarded(object) {
                    Some(moved) => self.update(slot, moved),
                    None => {
                        self.copy_whole(slot, object);
                        return true;
                    }
                },
                Fate::Mark(ordinal) => return self.result.marks.mark(ordinal, object),
                Fate::MarkIfLarge => return self.mark_if_large(object),
                // Whether a guardian's old object lives is decided when marking ends.
                Fate::Track if holder == Holder::Object => self.track(slot, object),
                Fate::Track | Fate::Stay => {}
            }
        }
        false
    }
}
