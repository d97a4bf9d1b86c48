//! The young generation: an eden between two survivor spaces, in one range of addresses.
//!
//! Eden and whichever survivor space is in use are adjacent, so one comparison tells whether a
//! pointer is to be evacuated, and one whether it is young.

use super::{Window, poison};
use crate::os::{self, HUGE_PAGE, Mapping};
use std::ops::Range;

pub struct Nursery {
    mapping: Mapping,
    eden: Range<usize>,
    /// The objects that have survived one collection.
    survivors: Range<usize>,
    /// How much of eden may have pages in memory.
    touched: usize,
}

impl Nursery {
    /// A nursery whose eden can hold at least `capacity` bytes.
    pub fn new(capacity: usize) -> Option<Nursery> {
        let capacity = capacity.checked_next_multiple_of(2 * HUGE_PAGE)?;
        let mapping = Mapping::new(capacity.checked_mul(2)?)?;
        let start = mapping.start();
        let eden = start + capacity / 2..start + capacity / 2 + capacity;
        os::prefer_huge_pages(eden.clone());
        for survivors in [start..eden.start, eden.end..eden.end + capacity / 2] {
            // Most programs keep too little here to fill a huge page.
            os::prefer_huge_pages(survivors.start + HUGE_PAGE..survivors.end);
        }
        Some(Nursery { mapping, eden, survivors: start..start, touched: 0 })
    }

    pub fn range(&self) -> Range<usize> {
        self.mapping.start()..self.eden.end + self.eden.len() / 2
    }

    pub fn eden(&self) -> Range<usize> {
        self.eden.clone()
    }

    pub fn survivors(&self) -> Range<usize> {
        self.survivors.clone()
    }

    fn survivors_are_below(&self) -> bool {
        self.survivors.start < self.eden.start
    }

    /// A range with all young objects in it, and none of [`Nursery::spare_survivor_space`].
    pub fn occupied(&self) -> Range<usize> {
        if self.survivors_are_below() {
            self.survivors.start..self.eden.end
        } else {
            self.eden.start..self.survivors.end
        }
    }

    /// At most `size` bytes of the survivor space that is not in use.
    pub fn spare_survivor_space(&self, size: usize) -> Window {
        let cursor = if self.survivors_are_below() { self.eden.end } else { self.mapping.start() };
        Window { cursor, end: cursor + size.min(self.eden.len() / 2) }
    }

    /// Ends a collection that emptied eden up to `cursor`, and filled the spare space to `filled`.
    ///
    /// # Safety
    /// Nothing that was young before the collection may be used again at its old address.
    pub unsafe fn flip(&mut self, cursor: usize, filled: usize, with_poison: bool) {
        if with_poison {
            // SAFETY: nothing that was young is used again at its old address.
            unsafe {
                poison(self.eden.start..cursor);
                poison(self.survivors());
            }
        }
        self.touched = self.touched.max(cursor - self.eden.start);
        self.survivors = self.spare_survivor_space(0).cursor..filled;
    }

    /// Gives the system the pages of eden beyond `size`, and those of empty survivor spaces.
    ///
    /// # Safety
    /// Eden must be empty.
    pub unsafe fn trim(&mut self, size: usize) {
        let size = size.next_multiple_of(HUGE_PAGE);
        if self.touched > size {
            let whole = self.range();
            let halves = [whole.start..self.eden.start, self.eden.end..whole.end];
            let empty = halves
                .into_iter()
                .filter(|half| self.survivors.is_empty() || half.start != self.survivors.start);
            for range in empty.chain(Some(self.eden.start + size..self.eden.end)) {
                // SAFETY: this is the nursery's own memory, and is empty.
                unsafe { os::discard(range) };
            }
            self.touched = size;
        }
    }
}
