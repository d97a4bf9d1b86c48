//! The ways of walking the object graph that collectors share.

pub mod evacuate;
pub mod verify;
pub mod worklist;

use crate::object::{Header, Kind, Layout};
use crate::value::{Value, tag};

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

/// Where an object keeps its values.
pub enum Slots {
    /// This many, side by side.
    Run(*mut Value, usize),
    /// Where [`crate::Roots::visit_frames`] says.
    Frames,
}

impl Value {
    /// # Safety
    /// An object must start at `address`.
    #[inline(always)]
    pub(crate) unsafe fn object_at(address: usize) -> Value {
        // SAFETY: the caller's promise.
        let first = unsafe { *(address as *const u64) };
        let has_header = first & tag::MASK == tag::HEADER;
        Value(address as u64 | if has_header { Header(first).kind().tag() } else { tag::PAIR })
    }

    /// The size of the object that this pointer refers to.
    #[inline(always)]
    pub(crate) fn size_in_bytes(self) -> usize {
        self.header().map_or(16, Header::size_in_bytes)
    }

    /// The slots of the object that this pointer refers to.
    #[inline(always)]
    pub(crate) fn slots(self) -> Slots {
        let Some(header) = self.header() else { return Slots::Run(self.address().cast(), 2) };
        let count = match (header.kind(), header.kind().layout()) {
            (Kind::Frames, _) => return Slots::Frames,
            (Kind::WidenedString, _) => 1,
            (_, Layout::Raw(_)) => 0,
            _ => header.length(),
        };
        Slots::Run(self.field_address(0), count)
    }
}
