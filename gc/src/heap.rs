//! What the rest of junco sees of a collector.

use crate::value::Value;

/// The part of a heap's state that compiled code and the interpreter read and write directly.
///
/// To allocate `n` bytes inline: if `cursor + n <= limit`, take `cursor` and advance it. Otherwise
/// collect if the heap wants to, and allocate through the heap.
#[repr(C)]
#[derive(Debug, Default)]
pub struct Mutator {
    pub cursor: usize,
    /// Zero while the heap wants a collection, so `cursor > limit` is the test for that.
    pub limit: usize,
    /// A word is young when `word - young_start < young_size`, unsigned.
    pub young_start: usize,
    pub young_size: usize,
}

/// What a collector must be told of each store of a value into an existing object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Barrier {
    None,
    /// Tell it when a young pointer goes into a slot that is not young and held no young pointer.
    OldToYoung,
}

/// The values that a collection starts from.
pub trait Roots {
    /// Shows `visit` each root once. It may update the slot, and says whether the value is still
    /// young. A `minor` collection may skip roots that were not young last time and are unchanged.
    fn visit_roots(&mut self, minor: bool, visit: &mut dyn FnMut(*mut Value) -> bool);

    /// Shows `visit` each value in the [`crate::Kind::Frames`] object `frames`.
    fn visit_frames(&mut self, frames: Value, visit: &mut dyn FnMut(*mut Value));

    /// Called once tracing is over. `survivor` gives an object's new address, or `None` if it died.
    fn sweep_weak(&mut self, minor: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>);
}
