//! The ways of walking the object graph that collectors share.

pub mod depth_first;
pub mod evacuate;
pub mod incremental;
pub mod parallel;
mod prefetch;
pub mod verify;
pub mod weak;
pub mod worklist;

use crate::mutator::Roots;
pub use junco_value::Slots;
use junco_value::Value;

/// Shows `visit` each slot of `object`. An ephemeron's are shown like any others.
#[inline]
pub fn for_each_slot(object: Value, roots: &mut dyn Roots, mut visit: impl FnMut(*mut Value)) {
    let (first, count) = match object.slots() {
        Slots::Run(first, count) => (first, count),
        Slots::Ephemeron(key) => (key, 2),
        Slots::Frames => return roots.visit_frames(object, &mut visit),
    };
    (0..count).for_each(|index| visit(first.wrapping_add(index)));
}
