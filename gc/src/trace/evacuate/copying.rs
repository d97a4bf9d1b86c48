//! The loop that copies or marks all that one slot leads to.
//!
//! It goes depth first, so a list or tree ends up in the order in which programs walk it, and the
//! next collection reads it in sequence.

use super::{Evacuator, FULL, Fate, Scope};
use crate::space::Window;
use crate::space::large::{LARGE, LargeSpace, REACHED};
use crate::trace::Slots;
use crate::trace::prefetch::{Trail, prefetch};
use junco_value::{Header, Value, tag};

/// The low byte of a moved object's first word, with the new pointer above it. No value and no
/// header ends in this byte.
const FORWARDED: u8 = 0xfe;

/// The slot that the copy loop should take next, and its value. Passing it on in registers saves a
/// trip through the stack of pending slots.
type Next = Option<(*mut Value, Value)>;

/// The first word of an object that has moved to `copy`.
#[inline(always)]
pub(super) fn forwarding_to(copy: Value) -> u64 {
    copy.0 << 8 | FORWARDED as u64
}

/// The new pointer in an object's first word, if it has moved.
#[inline(always)]
pub(super) fn moved_to(first: u64) -> Option<Value> {
    (first as u8 == FORWARDED).then_some(Value(first >> 8))
}

/// The new pointer to an object, if it has moved.
///
/// # Safety
/// The object's memory must not have been freed.
#[inline(always)]
pub(super) unsafe fn forwarded(object: Value) -> Option<Value> {
    // SAFETY: every object has a first word.
    moved_to(unsafe { *object.address() })
}

impl<const SCOPE: Scope, const AGEING: bool> Evacuator<'_, SCOPE, AGEING> {
    /// The copy loop.
    ///
    /// # Safety
    /// `slot` must hold a value that [`Self::may_move`].
    pub(super) unsafe fn evacuate(&mut self, slot: *mut Value) {
        // The window is a local copy, which can stay in registers.
        let (mut window, mut trail) = (self.window, Trail::default());
        // SAFETY: `slot` and the pending slots point at intact or forwarded objects, since `new`
        // requires an intact heap.
        unsafe {
            let mut next = Some((slot, *slot));
            while let Some((slot, object)) = next {
                trail.step_to(object.0 as usize);
                next = match self.fate(object) {
                    Fate::Copy => self.copy(&mut window, slot, object),
                    Fate::Mark(ordinal) => self.mark(ordinal, object),
                    Fate::MarkIfLarge => {
                        if self.mark_if_large(object) {
                            self.unscanned.push(object);
                        }
                        None
                    }
                    Fate::Track => {
                        self.track(slot, object);
                        None
                    }
                    Fate::Stay => None,
                }
                .or_else(|| self.pending.pop().map(|slot| (slot, *slot)));
            }
        }
        self.window = window;
    }

    /// # Safety
    /// `object` must be in `slot`, and be condemned: intact or forwarded.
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
            let count = header.length();
            if header.is_raw() || count >= LARGE / 8 - 1 {
                self.window = *window;
                self.copy_whole(slot, object);
                *window = self.window;
                if !matches!((*slot).slots(), Slots::Run(_, 0)) {
                    self.unscanned.push(*slot);
                }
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

    /// # Safety
    /// `object` must be intact, and lie in the block with this ordinal.
    #[inline(always)]
    unsafe fn mark(&mut self, ordinal: usize, object: Value) -> Next {
        // SAFETY: the slots of an intact object hold values.
        let read = |first: *mut Value| move |index| unsafe { *first.add(index) };
        if object.tag() == tag::PAIR {
            let (is_new, first) =
                (self.result.marks.mark(ordinal, object), object.address().cast());
            return is_new.then(|| self.follow(first, 2, read(first)))?;
        }
        if !self.result.marks.mark(ordinal, object) {
            return None;
        }
        match object.slots() {
            Slots::Run(first, count) => self.follow(first, count, read(first)),
            Slots::Frames | Slots::Ephemeron(_) => {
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

    /// Copies an object of any kind and size, without looking at its slots.
    ///
    /// # Safety
    /// `object` must be in `slot`, and be condemned and not yet forwarded.
    #[inline(never)]
    pub(super) unsafe fn copy_whole(&mut self, slot: *mut Value, object: Value) {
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
            let state = if SCOPE == FULL { REACHED } else { self.arena.large.birth_state };
            self.arena.large.allocate(size, state)
        };
        // SAFETY: `to` is fresh room of the object's size, and `slot` holds the object.
        unsafe {
            to.copy_from_nonoverlapping(object.address(), size / 8);
            self.forward(slot, object, to);
        }
    }

    /// Says whether `object` is large and was unmarked.
    ///
    /// # Safety
    /// It must be intact, and lie in no block and no nursery.
    #[inline(never)]
    pub(super) unsafe fn mark_if_large(&mut self, object: Value) -> bool {
        let Some(state) = LargeSpace::state(object) else { return false };
        // SAFETY: a large object that is intact has a state.
        let is_new = unsafe { state.replace(REACHED) } != REACHED;
        if is_new {
            self.result.marked += object.size_in_bytes();
        }
        is_new
    }

    /// # Safety
    /// `object` must be in `slot`, and its first word must have been copied to `to`.
    #[inline(always)]
    unsafe fn forward(&mut self, slot: *mut Value, object: Value, to: *mut u64) {
        let moved = Value(to as u64 | object.tag());
        // SAFETY: the object's first word is no longer needed, and `slot` holds the object.
        unsafe {
            object.address().write(forwarding_to(moved));
            self.update(slot, moved);
        }
    }

    /// # Safety
    /// `slot` must be a root, or a field of an object in its final place.
    #[inline(always)]
    pub(super) unsafe fn update(&mut self, slot: *mut Value, moved: Value) {
        // SAFETY: a root or a field can be written.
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

    pub(super) fn close_window(&mut self) {
        self.result.tenured += self.window.cursor - self.window_start;
        self.target.filled_to(self.window.cursor);
    }
}
