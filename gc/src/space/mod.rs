//! The kinds of memory that collectors are composed from.

pub mod blocks;
pub mod bump;
pub mod cells;
pub mod large;
pub mod lines;
pub mod marks;
pub mod mature;
pub mod nursery;
mod prefault;
pub mod remembered;

use std::ops::Range;

/// Free memory that is taken from its low end.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub cursor: usize,
    pub end: usize,
}

impl Default for Window {
    /// An empty window. It is not at zero, so that a limit of zero is below its cursor.
    fn default() -> Window {
        Window { cursor: 8, end: 8 }
    }
}

impl Window {
    #[inline(always)]
    pub fn take(&mut self, size: usize) -> Option<*mut u64> {
        let start = self.cursor;
        (start + size <= self.end).then(|| {
            self.cursor = start + size;
            start as *mut u64
        })
    }
}

/// Overwrites dead objects with a word that is neither a value nor a header, so that a stale
/// pointer fails at once.
///
/// # Safety
/// The range must be the heap's, and hold nothing live.
pub unsafe fn poison(range: Range<usize>) {
    // SAFETY: the range is the heap's own memory, and nothing live is in it.
    unsafe { (range.start as *mut u8).write_bytes(0xf6, range.len()) }
}
