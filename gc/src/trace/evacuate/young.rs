//! What an evacuation knows of the young generation.

use crate::space::Window;
use junco_value::Value;
use std::ops::Range;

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
    pub fn contains(self, word: u64) -> bool {
        word.wrapping_sub(self.start) < self.size
    }

    /// One comparison: the rotation makes any word that is not a pointer huge.
    #[inline(always)]
    pub fn contains_pointer(self, value: Value) -> bool {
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
