//! Copying the reachable objects out of condemned memory.
//!
//! The copy is depth first, so a list or tree ends up in the order in which programs walk it, and
//! the next collection reads it in sequence.

use super::{Slots, prefetch};
use crate::arena::Arena;
use crate::mutator::Roots;
use crate::object::{Header, Layout};
use crate::space::Window;
use crate::space::blocks::BlockState;
use crate::space::bump::{BumpSpace, objects_in};
use crate::space::large::{LARGE, LargeSpace};
use crate::space::marks::Marks;
use crate::value::{Value, tag};
use std::ops::Range;

/// The low byte of a moved object's first word, with the new pointer above it. No value and no
/// header ends in this byte.
const FORWARDED: u8 = 0xfe;

/// The state of a large object that a full evacuation has reached. Others have zero.
const REACHED: u8 = 1;

/// How many slots ahead of a scan to prefetch.
const AHEAD: usize = 8;

/// A range of addresses, in the form that is quickest to test.
#[derive(Clone, Copy, Default)]
pub struct Span {
    start: u64,
    size: u64,
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start as u64, size: range.len() as u64 }
    }
}

impl Span {
    #[inline(always)]
    fn contains(self, word: u64) -> bool {
        word.wrapping_sub(self.start) < self.size
    }

    /// One comparison: the rotation makes any word that is not a pointer huge.
    #[inline(always)]
    fn contains_pointer(self, value: Value) -> bool {
        value.0.wrapping_sub(self.start + 1).rotate_right(1) < self.size / 2
    }
}

/// The young generation's part in an evacuation. The default is to have none.
#[derive(Default)]
pub struct Young {
    pub whole: Span,
    pub condemned: Span,
    /// With ageing, objects from here go to `survivors` while there is room.
    pub eden: Span,
    pub survivors: Window,
    /// Gains the slots of old objects that are left pointing at `survivors`.
    pub remembered: Vec<*mut Value>,
}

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

/// The slot that the copy loop should take next, and its value. Passing it on in registers saves a
/// trip through the stack of pending slots.
type Next = Option<(*mut Value, Value)>;

/// The new pointer to an object, if it has moved.
#[inline(always)]
unsafe fn forwarded(object: Value) -> Option<Value> {
    // SAFETY: the caller gives an object whose memory has not been freed.
    let first = unsafe { *object.address() };
    (first as u8 == FORWARDED).then_some(Value(first >> 8))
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

    /// The copy loop. `slot` must hold a value that [`Self::may_move`].
    unsafe fn evacuate(&mut self, slot: *mut Value) {
        // A local copy, which can stay in registers.
        let mut window = self.window;
        // SAFETY: `slot` and the pending slots point at intact or forwarded objects, as promised to
        // `new`.
        unsafe {
            let mut next = Some((slot, *slot));
            while let Some((slot, object)) = next {
                next = match self.fate(object) {
                    Fate::Copy => self.copy(&mut window, slot, object),
                    Fate::Mark => self.mark(object),
                    Fate::MarkIfLarge => {
                        self.mark_if_large(object);
                        None
                    }
                    Fate::Stay => None,
                }
                .or_else(|| self.pending.pop().map(|slot| (slot, *slot)));
            }
        }
        self.window = window;
    }

    #[inline(always)]
    unsafe fn copy(&mut self, window: &mut Window, slot: *mut Value, object: Value) -> Next {
        let from = object.address().cast::<Value>();
        // SAFETY: the object is intact or forwarded, and its copy goes to room of its size.
        unsafe {
            if let Some(moved) = forwarded(object) {
                self.update(slot, moved);
                return None;
            }
            if object.tag() == tag::PAIR {
                let fields = *from.cast::<[Value; 2]>();
                let to = self.room(window, object, 16);
                to.cast::<[Value; 2]>().write(fields);
                self.forward(slot, object, to);
                return self.follow(to.cast(), 2, |index| fields[index]);
            }
            let header = Header(*object.address());
            let count = match header.kind().layout() {
                Layout::Raw(_) => usize::MAX,
                _ => header.length(),
            };
            if count >= LARGE / 8 - 1 {
                self.window = *window;
                self.copy_whole(slot, object);
                *window = self.window;
                return None;
            }
            let to = self.room(window, object, 8 + count * 8);
            to.write(header.0);
            self.forward(slot, object, to);
            let fields = to.add(1).cast::<Value>();
            self.follow(fields, count, |index| {
                let field = *from.add(1 + index);
                fields.add(index).write(field);
                field
            })
        }
    }

    #[inline(always)]
    unsafe fn mark(&mut self, object: Value) -> Next {
        let address = object.address() as usize;
        // SAFETY: the caller gives an intact object.
        let read = |first: *mut Value| move |index| unsafe { *first.add(index) };
        if object.tag() == tag::PAIR {
            let first = object.address().cast();
            return self
                .result
                .marks
                .mark(address, 16)
                .then(|| self.follow(first, 2, read(first)))?;
        }
        if !self.result.marks.mark(address, object.size_in_bytes()) {
            return None;
        }
        match object.slots() {
            Slots::Run(first, count) => self.follow(first, count, read(first)),
            Slots::Frames => {
                self.unscanned.push(object);
                None
            }
        }
    }

    /// Gives the first of `count` slots that needs work, and leaves the others pending. It asks
    /// `field` once for the value of each.
    #[inline(always)]
    fn follow(&mut self, first: *mut Value, count: usize, field: impl Fn(usize) -> Value) -> Next {
        let mut next = None;
        for index in (0..count).rev() {
            let value = field(index);
            if Self::may_move(self.result.young.condemned, value)
                && let Some((later, target)) = next.replace((first.wrapping_add(index), value))
            {
                prefetch(target.0 as usize);
                self.pending.push(later);
            }
        }
        next
    }

    /// Copies a raw or large object, and leaves any slots for later.
    #[inline(never)]
    unsafe fn copy_whole(&mut self, slot: *mut Value, object: Value) {
        let size = object.size_in_bytes();
        let to = if size < LARGE {
            let mut window = self.window;
            let to = self.room(&mut window, object, size);
            self.window = window;
            to
        } else if let Some(to) = self.survivor_room(object, size) {
            to
        } else {
            self.result.tenured += size;
            self.arena.large.allocate(size, if FULL { REACHED } else { 0 })
        };
        // SAFETY: `to` is fresh room of the object's size, and the caller's `slot` holds the object.
        unsafe {
            to.copy_from_nonoverlapping(object.address(), size / 8);
            self.forward(slot, object, to);
            if !matches!((*slot).slots(), Slots::Run(_, 0)) {
                self.unscanned.push(*slot);
            }
        }
    }

    #[inline(never)]
    unsafe fn mark_if_large(&mut self, object: Value) {
        let Some(state) = LargeSpace::state(object) else { return };
        // SAFETY: the caller gives a live object, and a large one has a state.
        if unsafe { state.replace(REACHED) } != REACHED {
            self.result.marked += object.size_in_bytes();
            self.unscanned.push(object);
        }
    }

    #[inline(always)]
    unsafe fn forward(&mut self, slot: *mut Value, object: Value, to: *mut u64) {
        let moved = Value(to as u64 | object.tag());
        // SAFETY: the caller has read the object's first word, and `slot` holds the object.
        unsafe {
            object.address().write(moved.0 << 8 | FORWARDED as u64);
            self.update(slot, moved);
        }
    }

    #[inline(always)]
    unsafe fn update(&mut self, slot: *mut Value, moved: Value) {
        // SAFETY: the caller gives a slot.
        unsafe { slot.write(moved) };
        let young = &mut self.result.young;
        if AGEING
            && young.whole.contains(moved.0)
            && !young.whole.contains(slot as u64)
            && slot != self.root
        {
            young.remembered.push(slot);
        }
    }

    #[inline(always)]
    fn survivor_room(&mut self, object: Value, size: usize) -> Option<*mut u64> {
        let young = &mut self.result.young;
        if AGEING && young.eden.contains(object.0) { young.survivors.take(size) } else { None }
    }

    /// Room for the copy of a small object.
    #[inline(always)]
    fn room(&mut self, window: &mut Window, object: Value, size: usize) -> *mut u64 {
        if let Some(to) = self.survivor_room(object, size).or_else(|| window.take(size)) {
            return to;
        }
        let to = self.room_in_next_block(window.cursor, size);
        *window = self.window;
        to
    }

    #[cold]
    fn room_in_next_block(&mut self, cursor: usize, size: usize) -> *mut u64 {
        self.window.cursor = cursor;
        self.close_window();
        let to = self.target.allocate(&mut self.arena.blocks, size);
        (self.window, self.window_start) = (self.target.window(), to as usize);
        to
    }

    fn close_window(&mut self) {
        self.result.tenured += self.window.cursor - self.window_start;
        self.target.filled_to(self.window.cursor);
    }
}
