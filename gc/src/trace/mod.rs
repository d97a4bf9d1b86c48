//! The ways of walking the object graph that collectors share.

pub mod evacuate;
pub mod verify;
pub mod worklist;

pub use junco_value::Slots;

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
