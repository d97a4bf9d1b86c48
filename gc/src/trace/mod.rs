//! The ways of walking the object graph that collectors share.

pub mod depth_first;
pub mod evacuate;
pub mod incremental;
pub mod parallel;
pub mod verify;
pub mod weak;
pub mod worklist;

use crate::mutator::Roots;
pub use junco_value::Slots;
use junco_value::Value;

/// Starts to bring memory into the cache. Any address will do.
#[inline(always)]
fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults, and changes nothing that a program can see.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        std::arch::asm!("prefetcht0 [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
}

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
