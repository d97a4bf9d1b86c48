//! The pool of aligned blocks from which spaces of small objects are built.

use super::prefault::Prefaulter;
use crate::config::Config;
use crate::os::{self, HUGE_PAGE, Mapping};
use std::alloc::{Layout, handle_alloc_error};
use std::ops::Range;
use std::time::Duration;

pub const BLOCK: usize = 1 << BLOCK_BITS;
const BLOCK_BITS: u32 = 16;

/// The least that is mapped at a time.
const CHUNK: usize = 4 << 20;

/// From this size on, a heap has a sixteenth as much again prefaulted, within these bounds.
const PREFAULTING_HEAP: usize = 16 << 20;
const PREFAULTED: Range<usize> = HUGE_PAGE..16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum BlockState {
    /// Not a block of this heap.
    Outside = 0,
    Free,
    Held,
    /// Held, and being evacuated.
    Condemned,
    /// Held, and its live objects are being marked in place.
    Marking,
    /// Held, marked in place like that, and to be evacuated in a later pause.
    Candidate,
}

/// For each block in 4 GiB of addresses, its state in the low bits, and its ordinal above them.
type Leaf = [u32; 1 << 16];
const STATE_BITS: u32 = 3;

#[inline(always)]
fn entry_in(leaf: Option<&Leaf>, address: usize) -> (BlockState, usize) {
    let entry = leaf.map_or(0, |leaf| leaf[address as u32 as usize >> BLOCK_BITS]);
    let state = (entry % (1 << STATE_BITS)) as u8;
    // SAFETY: an entry is zero, which is `Outside`, or `set_entry` made it from a state.
    (unsafe { std::mem::transmute::<u8, BlockState>(state) }, (entry >> STATE_BITS) as usize)
}

/// [`Blocks::entry`], with the leaf that it used last at hand.
pub struct Finder<'a> {
    pub blocks: &'a Blocks,
    key: usize,
    leaf: Option<&'a Leaf>,
}

impl Finder<'_> {
    #[inline(always)]
    pub fn entry(&mut self, address: usize) -> (BlockState, usize) {
        #[cold]
        fn leaf_around(blocks: &Blocks, address: usize) -> Option<&Leaf> {
            blocks.leaf_around(address)
        }
        if address >> 32 != self.key {
            (self.key, self.leaf) = (address >> 32, leaf_around(self.blocks, address));
        }
        entry_in(self.leaf, address)
    }
}

#[derive(Default)]
pub struct Blocks {
    /// It comes first, so that its thread has ended before the chunks are unmapped.
    prefaulter: Option<Prefaulter>,
    /// Nothing is prefaulted that would take the heap past this size.
    prefaulting_limit: usize,
    chunks: Vec<Mapping>,
    /// Keyed by the high half of an address. A heap has very few, so they are searched in turn.
    leaves: Vec<(usize, Box<Leaf>)>,
    /// Free blocks whose pages are in memory, which are used first.
    warm: Vec<usize>,
    cold: Vec<usize>,
    held: usize,
    /// The free memory that is still to be given back to the system, a little in each pause.
    untrimmed: usize,
}

impl Blocks {
    pub fn new(config: &Config) -> Blocks {
        let is_alone = config.threads.is_some_and(|threads| threads < 2);
        let prefaulting_limit = if is_alone { 0 } else { config.max_heap.unwrap_or(usize::MAX) };
        Blocks { prefaulting_limit, ..Blocks::default() }
    }

    pub fn held_bytes(&self) -> usize {
        self.held * BLOCK
    }

    /// The free memory that is mapped, whether or not it has pages.
    pub fn spare_bytes(&self) -> usize {
        (self.warm.len() + self.cold.len()) * BLOCK
    }

    /// The free memory that the system has not been given back.
    pub fn free_bytes(&self) -> usize {
        self.warm.len() * BLOCK
    }

    #[inline(always)]
    pub fn state(&self, address: usize) -> BlockState {
        self.entry(address).0
    }

    /// The state of the block around `address`, and the ordinal that was set with it.
    #[inline(always)]
    pub fn entry(&self, address: usize) -> (BlockState, usize) {
        entry_in(self.leaf_around(address), address)
    }

    #[inline(always)]
    fn leaf_around(&self, address: usize) -> Option<&Leaf> {
        self.leaves.iter().find(|(key, _)| *key == address >> 32).map(|(_, leaf)| &**leaf)
    }

    /// For a loop that looks up many addresses.
    #[inline(always)]
    pub fn finder(&self) -> Finder<'_> {
        Finder { blocks: self, key: usize::MAX, leaf: None }
    }

    pub fn set_state(&mut self, block: usize, state: BlockState) {
        self.set_entry(block, state, 0);
    }

    pub fn set_entry(&mut self, block: usize, state: BlockState, ordinal: usize) {
        let index = self.leaves.iter().position(|(key, _)| *key == block >> 32);
        let index = index.unwrap_or_else(|| {
            // Made this way, its pages cost nothing until they are touched.
            let leaf = vec![0; 1 << 16].try_into().expect("a leaf has that length");
            self.leaves.push((block >> 32, leaf));
            self.leaves.len() - 1
        });
        let entry = (ordinal as u32) << STATE_BITS | state as u32;
        self.leaves[index].1[block as u32 as usize >> BLOCK_BITS] = entry;
    }

    /// A block with any contents. The heap's limit is its callers' business.
    pub fn acquire(&mut self) -> usize {
        if self.held_bytes() >= PREFAULTING_HEAP && self.free_bytes() < PREFAULTED.end {
            self.prefault();
        }
        if self.warm.is_empty() {
            let Some(page) = self.take_cold_page() else {
                handle_alloc_error(Layout::new::<[u8; CHUNK]>())
            };
            self.warm.extend(page.step_by(BLOCK).rev());
        }
        self.hold_next()
    }

    fn hold_next(&mut self) -> usize {
        let block = self.warm.pop().or_else(|| self.cold.pop()).expect("a block is free");
        self.set_state(block, BlockState::Held);
        self.held += 1;
        block
    }

    /// The next cold blocks, as far as they share a huge page.
    fn take_cold_page(&mut self) -> Option<Range<usize>> {
        if self.cold.is_empty() {
            self.grow()?;
        }
        let start = self.cold.pop()?;
        let mut end = start + BLOCK;
        while !end.is_multiple_of(HUGE_PAGE) && self.cold.pop_if(|next| *next == end).is_some() {
            end += BLOCK;
        }
        Some(start..end)
    }

    /// Takes in the blocks that have been prefaulted, and sends for more.
    fn prefault(&mut self) {
        let wanted = (self.held_bytes() / 16).clamp(PREFAULTED.start, PREFAULTED.end);
        let has_room = self.held_bytes() + wanted + HUGE_PAGE <= self.prefaulting_limit;
        if self.prefaulter.is_none() && has_room && self.free_bytes() < wanted {
            self.prefaulter = Prefaulter::start();
            if self.prefaulter.is_none() {
                self.prefaulting_limit = 0;
            }
        }
        let Some(mut prefaulter) = self.prefaulter.take() else { return };
        while let Some(page) = prefaulter.take_back() {
            // Blocks that were used lately stay on top, since they may be in the cache.
            self.warm.splice(..0, page.step_by(BLOCK).rev());
        }
        while has_room
            && self.free_bytes() + prefaulter.lent < wanted
            && let Some(page) = self.take_cold_page()
        {
            // SAFETY: these blocks are on no list, so they are neither given out nor unmapped.
            unsafe { prefaulter.lend(page) };
        }
        self.prefaulter = Some(prefaulter);
    }

    /// The processor time of the prefaulting thread since this was last called.
    pub fn take_prefaulting_time(&mut self) -> Duration {
        self.prefaulter.as_mut().map(|thread| std::mem::take(&mut thread.time)).unwrap_or_default()
    }

    /// Takes the first `count` of the blocks that [`Blocks::reserve`] has just listed.
    pub fn acquire_reserved(&mut self, count: usize) {
        (0..count).for_each(|_| _ = self.hold_next());
    }

    /// Lists `count` free blocks, if the system has that many.
    pub fn reserve(&mut self, count: usize) -> Option<Vec<usize>> {
        while self.spare_bytes() / BLOCK < count {
            self.grow()?;
        }
        Some(self.warm.iter().rev().chain(self.cold.iter().rev()).take(count).copied().collect())
    }

    pub fn release(&mut self, block: usize) {
        self.set_state(block, BlockState::Free);
        self.held -= 1;
        self.warm.push(block);
    }

    /// Gives the system all free memory but `keep` bytes.
    pub fn trim(&mut self, keep: usize) {
        self.untrimmed = 0;
        let surplus = self.warm.len().saturating_sub(keep / BLOCK);
        if surplus * BLOCK < CHUNK {
            return;
        }
        self.warm.sort_unstable_by(|a, b| b.cmp(a));
        for run in self.warm[..surplus].chunk_by(|above, below| below + BLOCK == *above) {
            // SAFETY: these blocks are free.
            unsafe { os::discard(run[run.len() - 1]..run[0] + BLOCK) };
        }
        self.cold.extend(self.warm.drain(..surplus));
        self.unmap_cold_chunks();
    }

    /// As [`Blocks::trim`], but leaves the work to [`Blocks::continue_trimming`].
    pub fn trim_gradually(&mut self, keep: usize) {
        self.untrimmed = self.free_bytes().saturating_sub(keep);
    }

    /// Gives the system up to `most` more bytes.
    #[inline]
    pub fn continue_trimming(&mut self, most: usize) {
        if self.untrimmed > 0 {
            let (now, rest) = (self.untrimmed.min(most), self.untrimmed.saturating_sub(most));
            self.trim(self.free_bytes().saturating_sub(now));
            self.untrimmed = rest;
        }
    }

    /// Even an untouched mapping counts against a process's resource limits.
    fn unmap_cold_chunks(&mut self) {
        self.cold.sort_unstable_by(|a, b| b.cmp(a));
        for chunk in std::mem::take(&mut self.chunks) {
            let [first, last] = [chunk.range().end, chunk.start()]
                .map(|address| self.cold.partition_point(|&block| block >= address));
            if (last - first) * BLOCK == chunk.range().len() {
                self.cold.drain(first..last);
                chunk.range().step_by(BLOCK).for_each(|b| self.set_state(b, BlockState::Outside));
            } else {
                self.chunks.push(chunk);
            }
        }
    }

    fn grow(&mut self) -> Option<()> {
        let size = (self.held_bytes() / 8).next_multiple_of(CHUNK).clamp(CHUNK, 16 * CHUNK);
        let chunk = Mapping::new(size)?;
        let range = chunk.range();
        // A small heap is better off without the cost of clearing a huge page.
        let small_pages = if self.chunks.is_empty() { os::HUGE_PAGE } else { 0 };
        os::prefer_huge_pages(range.start + small_pages..range.end);
        range.clone().step_by(BLOCK).for_each(|block| self.set_state(block, BlockState::Free));
        self.cold.extend(range.step_by(BLOCK).rev());
        self.chunks.push(chunk);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prefaulting_never_touches_a_block_that_is_in_use() {
        let mut blocks = Blocks::new(&Config::default());
        let sign = |block: usize| {
            // SAFETY: the block is held.
            unsafe { *(block as *mut u8) = 1 };
            block
        };
        let count = 3 * PREFAULTING_HEAP / BLOCK;
        let mut taken: Vec<_> = (0..count).map(|_| sign(blocks.acquire())).collect();
        blocks.prefaulter = None;
        // SAFETY: the blocks are held.
        assert!(taken.iter().all(|&block| unsafe { *(block as *const u8) } == 1));
        taken.sort_unstable();
        taken.dedup();
        assert_eq!(taken.len(), count);
    }

    #[test]
    fn trimming_unmaps_the_chunks_that_hold_nothing() {
        let mut blocks = Blocks::default();
        let taken: Vec<_> = (0..3 * CHUNK / BLOCK).map(|_| blocks.acquire()).collect();
        taken[1..].iter().for_each(|&block| blocks.release(block));
        blocks.trim(0);
        assert_eq!((blocks.chunks.len(), blocks.held_bytes()), (1, BLOCK));
        let states = [0, 1, taken.len() - 1].map(|index| blocks.state(taken[index]));
        assert_eq!(states, [BlockState::Held, BlockState::Free, BlockState::Outside]);
        assert_eq!(blocks.acquire(), taken[1]);
    }
}
