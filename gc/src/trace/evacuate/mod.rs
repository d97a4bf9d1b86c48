//! Copying the reachable objects out of condemned memory.

mod copying;
mod young;

pub use young::Young;

use super::{Slots, prefetch};
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::space::Window;
use crate::space::blocks::BlockState;
use crate::space::bump::{BumpSpace, objects_in};
use crate::space::large::LargeSpace;
use crate::space::marks::Marks;
use copying::forwarded;
use junco_value::Value;
use std::ops::Range;
use young::Span;

/// The state of a large object that a full evacuation has reached. Others have zero.
const REACHED: u8 = 1;

/// How many slots ahead of a scan to prefetch.
const AHEAD: usize = 8;

/// What an evacuation did.
pub struct Evacuated {
    pub young: Young,
    /// The bytes that went to the target space or the large space.
    pub tenured: usize,
    /// The bytes that were reached and stayed in place.
    pub marked: usize,
    /// Those of them that are in blocks.
    pub marks: Marks,
    pub roots: usize,
}

/// What becomes of an object when it is reached.
enum Fate {
    Copy,
    Mark,
    /// It is large, or else outside the heap.
    MarkIfLarge,
    /// It is a copy already, or is not being collected.
    Stay,
}

/// One evacuation. It always empties [`Young::condemned`]. If `FULL`, it also empties the condemned
/// blocks, marks objects in [`BlockState::Marking`] ones, and frees unreachable large objects. If
/// `AGEING`, it uses [`Young::survivors`].
pub struct Evacuator<'a, const FULL: bool, const AGEING: bool> {
    arena: &'a mut Arena,
    target: &'a mut BumpSpace,
    window: Window,
    /// Where `window` began, for counting the bytes copied.
    window_start: usize,
    /// Slots of copied objects that may still point at condemned memory.
    pending: Vec<*mut Value>,
    /// Large objects and frames whose slots are still to be visited.
    unscanned: Vec<Value>,
    /// The root being visited, which must not be remembered.
    root: *mut Value,
    result: Evacuated,
}

impl<'a, const FULL: bool, const AGEING: bool> Evacuator<'a, FULL, AGEING> {
    /// # Safety
    /// The heap must be intact, and what the evacuator is shown must include every pointer into
    /// condemned memory that is used afterwards.
    pub unsafe fn new(arena: &'a mut Arena, target: &'a mut BumpSpace, young: Young) -> Self {
        let window = target.window();
        Evacuator {
            arena,
            target,
            window,
            window_start: window.cursor,
            pending: Vec::new(),
            unscanned: Vec::new(),
            root: std::ptr::null_mut(),
            result: Evacuated { young, tenured: 0, marked: 0, marks: Marks::default(), roots: 0 },
        }
    }

    /// Evacuates what a slot of an object outside condemned memory leads to.
    ///
    /// # Safety
    /// `slot` must hold a value.
    #[inline(always)]
    pub unsafe fn visit(&mut self, slot: *mut Value) {
        // SAFETY: the caller's promise.
        unsafe {
            let value = *slot;
            if !Self::may_move(self.result.young.condemned, value) {
                return;
            }
            match forwarded(value) {
                Some(moved) => self.update(slot, moved),
                None => self.evacuate(slot),
            }
        }
    }

    /// As [`Self::visit`], for slots that lie anywhere.
    ///
    /// # Safety
    /// Each slot must hold a value.
    pub unsafe fn visit_scattered(&mut self, slots: &[*mut Value]) {
        // SAFETY: the caller's promise.
        unsafe {
            for (index, &slot) in slots.iter().enumerate() {
                if let Some(&far) = slots.get(index + 2 * AHEAD) {
                    prefetch(far as usize);
                    prefetch((*slots[index + AHEAD]).0 as usize);
                }
                self.visit(slot);
            }
        }
    }

    /// Treats all objects in `run` as reachable.
    ///
    /// # Safety
    /// `run` must be whole objects, outside condemned memory.
    pub unsafe fn visit_objects(&mut self, run: Range<usize>, roots: &mut dyn Roots) {
        // SAFETY: the caller's promise.
        unsafe { objects_in(run).for_each(|object| self.scan(object, roots)) }
    }

    /// Evacuates all that the roots lead to, and sweeps the weak references.
    pub fn finish(mut self, roots: &mut dyn Roots) -> Evacuated {
        roots.visit_roots(!FULL, &mut |slot| {
            self.result.roots += 1;
            self.root = slot;
            // SAFETY: roots hold values.
            unsafe {
                self.visit(slot);
                AGEING && self.result.young.whole.contains_pointer(*slot)
            }
        });
        self.root = std::ptr::null_mut();
        while let Some(object) = self.unscanned.pop() {
            // SAFETY: only objects in their final place are listed.
            unsafe { self.scan(object, roots) };
        }
        roots.sweep_weak(!FULL, &mut |object| self.survivor(object));
        self.close_window();
        self.arena.note_peak();
        self.result.marked += self.result.marks.live();
        if FULL {
            // SAFETY: the trace is complete, so what it did not reach is dead.
            unsafe { self.arena.large.sweep(|state| std::mem::take(state) == REACHED) };
        }
        self.result
    }

    unsafe fn scan(&mut self, object: Value, roots: &mut dyn Roots) {
        // SAFETY: the caller gives an intact object, whose slots hold values.
        unsafe {
            match object.slots() {
                Slots::Run(first, count) => {
                    for index in 0..count {
                        if index + AHEAD < count && (*first.add(index + AHEAD)).is_pointer() {
                            prefetch((*first.add(index + AHEAD)).0 as usize);
                        }
                        self.visit(first.add(index));
                    }
                }
                Slots::Frames => roots.visit_frames(object, &mut |slot| self.visit(slot)),
            }
        }
    }

    /// A quick test that is true of every pointer that needs work.
    #[inline(always)]
    fn may_move(condemned: Span, value: Value) -> bool {
        if FULL { value.is_pointer() } else { condemned.contains_pointer(value) }
    }

    /// The whole test, for a value that [`Self::may_move`].
    #[inline(always)]
    fn fate(&self, object: Value) -> Fate {
        if !FULL {
            return Fate::Copy;
        }
        match self.arena.blocks.state(object.0 as usize) {
            BlockState::Marking => Fate::Mark,
            BlockState::Condemned => Fate::Copy,
            BlockState::Held | BlockState::Free => Fate::Stay,
            BlockState::Outside if self.result.young.condemned.contains(object.0) => Fate::Copy,
            BlockState::Outside if self.result.young.whole.contains(object.0) => Fate::Stay,
            BlockState::Outside => Fate::MarkIfLarge,
        }
    }

    fn survivor(&self, object: Value) -> Option<Value> {
        if !Self::may_move(self.result.young.condemned, object) {
            return Some(object);
        }
        // SAFETY: condemned memory and large objects are freed only after the weak sweep.
        let survives = unsafe {
            match self.fate(object) {
                Fate::Copy => return forwarded(object),
                Fate::Mark => self.result.marks.is_marked(object.address() as usize),
                Fate::MarkIfLarge => {
                    LargeSpace::state(object).is_none_or(|state| *state == REACHED)
                }
                Fate::Stay => true,
            }
        };
        survives.then_some(object)
    }
}
