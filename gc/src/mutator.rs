//! What the engines and a collector agree on: inline allocation, the barrier and the roots.

use junco_value::Value;
use std::ops::Range;

/// The largest object, in words, that has a free list in the [`Mutator`].
pub const FREE_LIST_WORDS: usize = 16;

pub const RECENT_SLOTS: usize = 32;

/// The part of a heap's state that compiled code and the interpreter read and write directly.
///
/// To allocate `n` bytes inline: if `cursor + n <= limit`, take `cursor` and advance it. Otherwise
/// call [`crate::Heap::allocate_or_collect`]. Every word taken must be written before the next
/// collection. Objects made since the last collection may be written without the barrier.
#[repr(C)]
#[derive(Debug, Default)]
pub struct Mutator {
    pub cursor: usize,
    /// Zero while the heap wants a collection, so `cursor > limit` is the test for that.
    pub limit: usize,
    /// A word is young when `word - young_start < young_size`, unsigned. Neither ever changes.
    pub young_start: usize,
    pub young_size: usize,
    /// Likewise for the words that [`Barrier::OldToYoung`] watches: the young ones, or all while the
    /// old generation is collected in steps. A collection or a reported store may change them.
    pub watched_start: usize,
    pub watched_size: usize,
    /// For [`Barrier::Logged`]: one while stores must be reported, and otherwise zero.
    pub logging: u64,
    /// For [`Allocation::FreeLists`]: by size in words, the first free cell or zero. A free cell's
    /// first word is the address of the next.
    pub free_lists: [usize; FREE_LIST_WORDS + 1],
    /// For [`Barrier::OldToYoung`]: slots that are remembered until the next pause, each at its address in
    /// words modulo the length. One that keeps changing between a young object and a fixnum or `#f`
    /// would otherwise be reported each time.
    pub recent_slots: [usize; RECENT_SLOTS],
}

impl Mutator {
    /// Whether `word`, an address or a pointer value, lies in the young generation.
    #[inline(always)]
    pub fn is_young(&self, word: usize) -> bool {
        word.wrapping_sub(self.young_start) < self.young_size
    }

    #[inline(always)]
    pub fn is_young_pointer(&self, value: Value) -> bool {
        value.is_pointer() && self.is_young(value.0 as usize)
    }

    #[inline(always)]
    pub fn is_watched_pointer(&self, value: Value) -> bool {
        value.is_pointer()
            && (value.0 as usize).wrapping_sub(self.watched_start) < self.watched_size
    }

    pub(crate) fn young_range(&self) -> Range<usize> {
        self.young_start..self.young_start + self.young_size
    }

    pub(crate) fn watch(&mut self, addresses: Range<usize>) {
        (self.watched_start, self.watched_size) = (addresses.start, addresses.len());
    }

    /// The test of every [`Barrier`] at once, for code that is not specialised to one: whether the
    /// collector must be told that `new` replaces `old` in `slot`.
    #[inline(always)]
    pub fn must_report(&self, slot: *mut Value, old: Value, new: Value) -> bool {
        self.is_watched_pointer(new) && !self.is_young(slot as usize) && !self.is_young_pointer(old)
            || (old.0 | new.0) & self.logging != 0
    }
}

/// How an engine allocates without a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allocation {
    /// By advancing the cursor. Several objects may be taken in one step.
    Bump,
    /// From [`Mutator::free_lists`], one object at a time. Advancing the cursor never fits.
    FreeLists,
}

/// What a collector must be told of each store of a value into an existing object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    None,
    /// Tell it when a watched pointer goes into a slot that is not young and held no young pointer.
    OldToYoung,
    /// Tell it when `(old | new) & logging` is not zero: logging is on, and either is a pointer.
    Logged,
}

/// The values that a collection starts from.
pub trait Roots {
    /// Shows `visit` each root once. It may update the slot, and says whether the value is still
    /// young. A `minor` collection may skip roots that were not young last time and are unchanged.
    fn visit_roots(&mut self, minor: bool, visit: &mut dyn FnMut(*mut Value) -> bool);

    /// Divides a visit of the roots that minor collections skip between pauses. Shows `visit` those of
    /// about `frames` more frames, from the first if `restart`, and says whether none is left.
    ///
    /// Each call must follow a minor visit in the same pause, and may leave out what any minor visit
    /// has shown since the restart. `visit` is as for [`Roots::visit_roots`], but moves nothing.
    fn visit_old_roots(
        &mut self,
        restart: bool,
        frames: usize,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool;

    /// The size of the stack, which a full collection must walk however few roots it holds.
    fn stack_bytes(&self) -> usize;

    /// Shows `visit` each value in the [`crate::Kind::Frames`] object `frames`.
    fn visit_frames(&mut self, frames: Value, visit: &mut dyn FnMut(*mut Value));

    /// About how many keys the program hashes again after each pause that may move an old object.
    fn keys_hashed_by_address(&self) -> usize {
        0
    }

    /// Called once tracing is over. `survivor` gives an object's new address, or `None` if it died.
    fn sweep_weak(&mut self, minor: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>);
}
