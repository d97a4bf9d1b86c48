//! Objects that are too large to be worth moving. Each is one allocation from the system's allocator.

use crate::os;
use junco_value::Value;
use std::alloc::{self, Layout};
use std::ops::Range;

/// The size from which an object is large.
pub const LARGE: usize = 8 << 10;

/// For collectors that copy: the state of an object that a trace has reached. Others have zero.
pub const REACHED: u8 = 1;

/// The bytes before each object, of which the first is its state.
const PREFIX: usize = 16;

/// The least work of [`LargeSpace::sweep_part`], which keeps it ahead of the objects that are made.
const LEAST_SWEEP: usize = 64 << 10;

#[derive(Default)]
pub struct LargeSpace {
    /// Each object's address and size.
    objects: Vec<(usize, usize)>,
    bytes: usize,
    /// The state for objects that are made or promoted: [`REACHED`] while a trace is under way.
    pub birth_state: u8,
}

impl LargeSpace {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Room for an object, with the byte that [`LargeSpace::state`] finds set to `state`.
    pub fn allocate(&mut self, size: usize, state: u8) -> *mut u64 {
        // SAFETY: the layout is not empty, and starts with the state.
        let address = unsafe {
            let start = alloc::alloc(layout(size));
            if start.is_null() {
                alloc::handle_alloc_error(layout(size));
            }
            start.write(state);
            start as usize + PREFIX
        };
        os::prefer_huge_pages(address..address + size);
        self.objects.push((address, size));
        self.bytes += size;
        address as *mut u64
    }

    /// The collector's byte for an object that lies in no block and no nursery. There is none if the
    /// object is small, for then it lies outside the heap.
    #[inline]
    pub fn state(object: Value) -> Option<*mut u8> {
        (object.size_in_bytes() >= LARGE)
            .then(|| object.address().cast::<u8>().wrapping_sub(PREFIX))
    }

    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.objects.iter().map(|&(address, _)| address)
    }

    /// Sets the state of every object to zero.
    pub fn clear_states(&mut self) {
        // SAFETY: `allocate` made each prefix.
        self.addresses().for_each(|address| unsafe { ((address - PREFIX) as *mut u8).write(0) });
    }

    /// Frees some objects that are not [`REACHED`], for about as long as copying `allowance` bytes
    /// would take. `kept` counts those that earlier calls have passed. Gives the addresses that were
    /// freed, and whether it came to the end.
    ///
    /// # Safety
    /// Those objects must be dead.
    pub unsafe fn sweep_part(
        &mut self,
        kept: &mut usize,
        allowance: usize,
    ) -> (Vec<Range<usize>>, bool) {
        let (mut freed, mut cost) = (Vec::new(), 0);
        while cost <= allowance.max(LEAST_SWEEP)
            && let Some(&(address, size)) = self.objects.get(*kept)
        {
            let start = (address - PREFIX) as *mut u8;
            // SAFETY: `allocate` made this prefix.
            if unsafe { *start } == REACHED {
                (*kept, cost) = (*kept + 1, cost + 32);
                continue;
            }
            self.objects.swap_remove(*kept);
            (self.bytes, cost) = (self.bytes - size, cost + size / 4);
            // SAFETY: it came from `allocate` with this layout, and is dead.
            unsafe { alloc::dealloc(start, layout(size)) };
            freed.push(address..address + size);
        }
        (freed, *kept == self.objects.len())
    }

    /// Frees the objects that are not [`REACHED`], and clears the others' states.
    ///
    /// # Safety
    /// Those objects must be dead.
    pub unsafe fn sweep_unreached(&mut self) {
        // SAFETY: `sweep` requires the same of the objects that are not kept.
        unsafe { self.sweep(|state| std::mem::take(state) == REACHED) }
    }

    /// Frees each object for whose state `keep` is false.
    ///
    /// # Safety
    /// Those objects must be dead.
    pub unsafe fn sweep(&mut self, mut keep: impl FnMut(&mut u8) -> bool) {
        self.objects.retain(|&(address, size)| {
            let start = (address - PREFIX) as *mut u8;
            // SAFETY: `allocate` made this prefix.
            let kept = keep(unsafe { &mut *start });
            if !kept {
                self.bytes -= size;
                // SAFETY: it came from `allocate` with this layout, and what is not kept is dead.
                unsafe { alloc::dealloc(start, layout(size)) };
            }
            kept
        });
    }
}

impl Drop for LargeSpace {
    fn drop(&mut self) {
        // SAFETY: no object outlives its heap.
        unsafe { self.sweep(|_| false) }
    }
}

fn layout(size: usize) -> Layout {
    Layout::from_size_align(PREFIX + size, PREFIX).expect("lengths are bounded")
}
