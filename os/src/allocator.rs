//! An allocator that keeps small freed blocks for use again.
//!
//! Expanding and lowering a form makes hundreds of small vectors that die at once, and the C library's
//! `malloc`, which keeps only seven blocks of each size at hand, would take a third of `eval`'s time.
//! Every block here is still the system's own, so any thread may free it.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

const ALIGNMENT: usize = 16;
/// A block of class `n` has `8 + 16n` bytes, which the C library gives with none to spare.
const CLASSES: usize = 64;
/// The most that a thread keeps.
const BUDGET: usize = 2 << 20;

struct FreeBlocks {
    /// By class. Each block starts with the address of the next.
    lists: [Cell<*mut u8>; CLASSES],
    room: Cell<usize>,
}

thread_local! {
    static FREE: FreeBlocks = const {
        FreeBlocks { lists: [const { Cell::new(std::ptr::null_mut()) }; CLASSES], room: Cell::new(0) }
    };
}

pub struct Recycling;

impl Recycling {
    /// Until then a thread keeps nothing. What it keeps is lost if it ends, so this is for the main one.
    pub fn start_on_this_thread() {
        FREE.with(|free| free.room.set(BUDGET));
    }
}

#[inline(always)]
fn class_of(size: usize, alignment: usize) -> Option<usize> {
    Some((size + 7) / 16).filter(|&class| class < CLASSES && alignment <= ALIGNMENT)
}

#[inline(always)]
fn layout_of(class: usize) -> Layout {
    // SAFETY: the size is small, and the alignment a power of two.
    unsafe { Layout::from_size_align_unchecked((8 + 16 * class).max(ALIGNMENT), ALIGNMENT) }
}

// SAFETY: a block is always taken from the system, and given back, with the layout of its class or else
// with its own. One in a list has been freed, and has room for the link.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let class = class_of(layout.size(), layout.align());
        // SAFETY: as above, and no layout has a size of zero.
        FREE.with(|free| unsafe {
            let Some(class) = class else { return System.alloc(layout) };
            let block = free.lists[class].get();
            if block.is_null() {
                return System.alloc(layout_of(class));
            }
            free.lists[class].set(*block.cast());
            free.room.set(free.room.get() + layout_of(class).size());
            block
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let class = class_of(layout.size(), layout.align());
        // SAFETY: as above.
        FREE.with(|free| unsafe {
            let Some(class) = class else { return System.dealloc(block, layout) };
            let Some(room) = free.room.get().checked_sub(layout_of(class).size()) else {
                return System.dealloc(block, layout_of(class));
            };
            free.room.set(room);
            *block.cast() = free.lists[class].replace(block);
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above; a new block has the layout's size.
        unsafe {
            if class_of(layout.size(), layout.align()).is_none() {
                return System.alloc_zeroed(layout);
            }
            let block = self.alloc(layout);
            if !block.is_null() {
                block.write_bytes(0, layout.size());
            }
            block
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above; the caller vouches for the new layout, and both blocks hold what is copied.
        unsafe {
            match (class_of(layout.size(), layout.align()), class_of(size, layout.align())) {
                (None, None) => System.realloc(block, layout, size),
                (old, new) if old == new => block,
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    if !moved.is_null() {
                        moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                        self.dealloc(block, layout);
                    }
                    moved
                }
            }
        }
    }
}

#[test]
fn a_block_keeps_its_contents_through_every_class_and_is_used_again() {
    Recycling::start_on_this_thread();
    let layout = |size| Layout::from_size_align(size, 8).unwrap();
    // SAFETY: each block is used within its size, and with the layout that it last had.
    unsafe {
        let mut block = Recycling.alloc(layout(1));
        for size in 1..1200 {
            block.add(size - 1).write(size as u8);
            block = Recycling.realloc(block, layout(size), size + 1);
        }
        assert!((1..1200).all(|size| *block.add(size - 1) == size as u8));
        block = Recycling.realloc(block, layout(1200), 40);
        Recycling.dealloc(block, layout(40));
        assert_eq!(Recycling.alloc_zeroed(layout(33)), block);
        assert!((0..33).all(|at| *block.add(at) == 0));
    }
}
