//! The loop that copies or marks all that one slot leads to.
//!
//! It goes depth first, so a list or tree ends up in the order in which programs walk it, and the
//! next collection reads it in sequence.

use super::{Evacuator, Fate, REACHED};
use crate::space::Window;
use crate::space::large::{LARGE, LargeSpace};
use crate::trace::{Slots, prefetch};
use junco_value::{Header, Layout};
use junco_value::{Value, tag};

/// The low byte of a moved object's first word, with the new pointer above it. No value and no
/// header ends in this byte.
const FORWARDED: u8 = 0xfe;

/// The slot that the copy loop should take next, and its value. Passing it on in registers saves a
/// trip through the stack of pending slots.
type Next = Option<(*mut Value, Value)>;

/// The new pointer to an object, if it has moved.
#[inline(always)]
pub(super) unsafe fn forwarded(object: Value) -> Option<Value> {
    // SAFETY: the caller gives an object whose memory has not been freed.
    let first = unsafe { *object.address() };
    (first as u8 == FORWARDED).then_some(Value(first >> 8))
}

impl<const FULL: bool, const AGEING: bool> Evacuator<'_, FULL, AGEING> {
    /// The copy loop. `slot` must hold a value that [`Self::may_move`].
    pub(super) unsafe fn evacuate(&mut self, slot: *mut Value) {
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
    pub(super) unsafe fn update(&mut self, slot: *mut Value, moved: Value) {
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

    pub(super) fn close_window(&mut self) {
        self.result.tenured += self.window.cursor - self.window_start;
        self.target.filled_to(self.window.cursor);
    }
}
