//! A space that never moves its objects: each block is cut into cells of one size class.
//!
//! A block starts with a table of one state byte for each 16 bytes, whose meaning is the
//! collector's. Blocks are swept lazily, one at a time, when a free list runs out.

use super::blocks::{BLOCK, BlockState, Blocks};
use super::large::{LARGE, LargeSpace};
use crate::arena::Arena;
use crate::mutator::FREE_LIST_WORDS;
use junco_value::Value;

/// The smallest cell.
const GRANULE: usize = 16;

/// The size of a block's table. The table's first word, which describes no cell, is the cell size.
const TABLE: usize = BLOCK / GRANULE;

const CLASSES: usize = class_of(LARGE) + 1;

/// Sizes with a free list in the mutator have a class each; then there are four for each doubling.
const fn class_of(size: usize) -> usize {
    if size <= FREE_LIST_WORDS * 8 {
        return size / 8;
    }
    let doubling = (size - 1).ilog2();
    let quarter = (size - 1) >> (doubling - 2) & 3;
    FREE_LIST_WORDS + 1 + (doubling - (FREE_LIST_WORDS * 8).ilog2()) as usize * 4 + quarter
}

#[inline(always)]
fn cell_size(class: usize) -> usize {
    match class.checked_sub(FREE_LIST_WORDS + 1) {
        None => (class * 8).max(GRANULE),
        Some(step) => (FREE_LIST_WORDS * 2 * (5 + step % 4)) << (step / 4),
    }
}

#[derive(Default)]
struct Class {
    /// The blocks that have not been swept since [`CellSpace::restart_sweep`].
    unswept: Vec<usize>,
    swept: Vec<usize>,
    /// The first free cell, when the list is not the mutator's.
    free: usize,
}

pub struct CellSpace {
    classes: [Class; CLASSES],
    /// The class and index of the next block for [`CellSpace::release_empty`] to look at.
    releasing: (usize, usize),
    /// How much of [`Arena::allocated`] has been found dead.
    pub freed: usize,
}

impl Default for CellSpace {
    fn default() -> Self {
        CellSpace {
            classes: std::array::from_fn(|_| Class::default()),
            releasing: (0, 0),
            freed: 0,
        }
    }
}

impl CellSpace {
    /// The state of an object in a cell or in the large space; `None` if it is outside the heap.
    #[inline(always)]
    pub fn state(blocks: &Blocks, object: Value) -> Option<*mut u8> {
        match blocks.state(object.0 as usize) {
            BlockState::Outside => LargeSpace::state(object),
            _ => Some(cell_state(object.address() as usize)),
        }
    }

    /// The state of the cell that `address` lies in, if it lies in one.
    #[inline]
    pub fn state_around(blocks: &Blocks, address: usize) -> Option<*mut u8> {
        (blocks.state(address) == BlockState::Held).then(|| {
            // SAFETY: a held block starts with its cell size.
            let size = unsafe { *((address / BLOCK * BLOCK) as *const u32) };
            cell_state(address - ((address % BLOCK - TABLE) as u32 % size) as usize)
        })
    }

    /// Room for an object of any size. Cells whose state `is_free` are reused, and get the state
    /// `fresh` when they join a free list.
    pub fn allocate(
        &mut self,
        arena: &mut Arena,
        size: usize,
        fresh: u8,
        is_free: impl Fn(u8) -> bool,
    ) -> *mut u64 {
        if size >= LARGE {
            return arena.allocate_large(size, fresh);
        }
        let index = class_of(size);
        let inline = index <= FREE_LIST_WORDS && !arena.config.stress;
        let class = &mut self.classes[index];
        let mut cell = if inline { arena.mutator().free_lists[index] } else { class.free };
        while cell == 0 {
            let block = class.unswept.pop().unwrap_or_else(|| new_block(&mut arena.blocks, index));
            class.swept.push(block);
            // SAFETY: the block is this class's, and none of its cells is on a free list.
            let (first, bytes) = unsafe { sweep(block, cell_size(index), fresh, &is_free) };
            arena.allocated += bytes;
            cell = first;
        }
        // SAFETY: a free cell starts with the address of the next.
        let next = unsafe { *(cell as *const usize) };
        *(if inline { &mut arena.mutator_mut().free_lists[index] } else { &mut class.free }) = next;
        cell as *mut u64
    }

    /// The room that an object takes.
    #[inline(always)]
    pub fn footprint(object: Value) -> usize {
        match object.size_in_bytes() {
            size @ LARGE.. => size,
            size => cell_size(class_of(size)),
        }
    }

    /// As [`crate::plan::Plan::demand`]. Free cells count as room, though they may be of the wrong
    /// size, for as long as the blocks that hold them stay near the limit.
    pub fn demand(&self, arena: &Arena, small: usize) -> usize {
        let in_cells = (arena.allocated - self.freed).saturating_sub(arena.large.bytes()) + small;
        let with_tables = in_cells + in_cells / (GRANULE - 1);
        // Each class in use may have a block that is nearly empty.
        let in_use = self.classes.iter().filter(|c| c.unswept.len() + c.swept.len() > 0).count();
        let in_blocks = (arena.blocks.held_bytes() - in_use * BLOCK) / 16 * 15;
        with_tables.max(in_blocks) + arena.large.bytes()
    }

    /// The bytes on free lists, which [`Arena::allocated`] already counts.
    pub fn unused_bytes(&self, arena: &Arena) -> usize {
        let own = self.classes.iter().map(|class| class.free).enumerate();
        let lists = own.chain(arena.mutator().free_lists.into_iter().enumerate());
        let length = |first: usize| {
            // SAFETY: a free cell starts with the address of the next.
            let next = |&cell: &usize| (cell != 0).then(|| unsafe { *(cell as *const usize) });
            std::iter::successors(Some(first), next).count() - 1
        };
        lists.map(|(class, first)| cell_size(class) * length(first)).sum()
    }

    /// Forgets the free lists. Their cells keep their state, and come back with a later sweep.
    pub fn drop_free_lists(&mut self, arena: &mut Arena) {
        arena.allocated -= self.unused_bytes(arena);
        arena.mutator_mut().free_lists.fill(0);
        self.classes.iter_mut().for_each(|class| class.free = 0);
    }

    /// Makes every block due for sweeping. No cell that is still on a free list may count as free.
    pub fn restart_sweep(&mut self) {
        for class in &mut self.classes {
            class.unswept.append(&mut class.swept);
        }
        self.releasing = (0, 0);
    }

    /// Looks at up to `count` more unswept blocks, and releases those in which no state `is_live`.
    /// Says whether it has now seen them all.
    pub fn release_empty(
        &mut self,
        blocks: &mut Blocks,
        mut count: usize,
        is_live: impl Fn(u8) -> bool,
    ) -> bool {
        while count > 0 {
            let (class, index) = self.releasing;
            let Some(Class { unswept, .. }) = self.classes.get_mut(class) else { return true };
            let Some(&block) = unswept.get(index) else {
                self.releasing = (class + 1, 0);
                continue;
            };
            // SAFETY: the block is this space's.
            let states = unsafe { &*states(block) };
            // Without an early exit inside a chunk, the search is vectorised.
            let any_live = |chunk: &[u8]| chunk.iter().fold(false, |any, &s| any | is_live(s));
            if states.chunks(64).any(any_live) {
                self.releasing.1 += 1;
            } else {
                blocks.release(unswept.swap_remove(index));
            }
            count -= 1;
        }
        false
    }

    /// Sets the state of every cell to zero.
    pub fn clear_states(&mut self) {
        for &block in self.classes.iter().flat_map(|c| c.unswept.iter().chain(&c.swept)) {
            // SAFETY: the block is this space's.
            unsafe { (*states(block)).fill(0) };
        }
    }
}

#[inline(always)]
fn cell_state(cell: usize) -> *mut u8 {
    (cell / BLOCK * BLOCK + cell % BLOCK / GRANULE) as *mut u8
}

fn states(block: usize) -> *mut [u8] {
    std::ptr::slice_from_raw_parts_mut(cell_state(block + TABLE), TABLE - TABLE / GRANULE)
}

/// A block whose cells all have the state zero, which every collector takes to be free.
fn new_block(blocks: &mut Blocks, class: usize) -> usize {
    let block = blocks.acquire();
    // SAFETY: the block was just acquired.
    unsafe {
        (*states(block)).fill(0);
        (block as *mut u32).write(cell_size(class) as u32);
    }
    block
}

/// Links a block's free cells in order of address, and gives the first and their total size.
///
/// # Safety
/// `block` must be cut into cells of this size, of which none is on a free list.
unsafe fn sweep(
    block: usize,
    size: usize,
    fresh: u8,
    is_free: impl Fn(u8) -> bool,
) -> (usize, usize) {
    let (mut first, mut bytes) = (0, 0);
    for index in (0..(BLOCK - TABLE) / size).rev() {
        let cell = block + TABLE + index * size;
        // SAFETY: the block has a cell here and a state for it, and nothing refers to a free cell.
        unsafe {
            if is_free(*cell_state(cell)) {
                *cell_state(cell) = fresh;
                (cell as *mut usize).write(first);
                first = cell;
                bytes += size;
            }
        }
    }
    (first, bytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_small_size_gets_the_smallest_cell_that_holds_it() {
        for size in (24..LARGE).step_by(8) {
            let class = class_of(size);
            assert!(cell_size(class - 1) < size && size <= cell_size(class), "{size}");
        }
    }
}
