//! Mark bits for objects that a collection leaves in their blocks.
//!
//! A block that is to be marked is first *enrolled*, which gives it an ordinal. [`Blocks::entry`]
//! finds the ordinal with the block's state, and the ordinal indexes one table of bits.

use super::blocks::{BLOCK, BlockState, Blocks};
use crate::os::Mapping;
use crate::trace::parallel::claim;
use junco_value::{Header, Value, tag};
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering::Relaxed};

/// The words of bits for one block, which has a bit for each of its own words.
const WORDS: usize = BLOCK / 8 / 64;

/// The bytes that one word of bits describes.
const SPAN: usize = 64 * 8;

/// A table of this size is left for the system to clear, a page at a time as it is used.
const MAPPED: usize = 1 << 20;

#[derive(Default)]
pub struct Marks {
    /// The address of the bits, which lie in `_mapping` or in `_words`.
    bits: usize,
    _mapping: Option<Mapping>,
    _words: Vec<u64>,
    capacity: usize,
    /// By ordinal, the size of the marked objects.
    live: Vec<AtomicU32>,
}

impl Marks {
    /// A table in which up to `capacity` blocks can be enrolled.
    pub fn new(capacity: usize) -> Marks {
        let size = capacity * WORDS * 8;
        let mapping = if size >= MAPPED { Mapping::new(size) } else { None };
        let mut words = vec![0u64; if mapping.is_some() { 0 } else { size / 8 }];
        let bits = mapping.as_ref().map_or(words.as_mut_ptr() as usize, Mapping::start);
        Marks { bits, _mapping: mapping, _words: words, capacity, live: Vec::new() }
    }

    /// Gives `block` a state, and the next ordinal from zero.
    pub fn enrol(&mut self, blocks: &mut Blocks, block: usize, state: BlockState) {
        assert!(self.live.len() < self.capacity);
        blocks.set_entry(block, state, self.live.len());
        self.live.push(AtomicU32::new(0));
    }

    /// The word that holds an address's bit, and that bit.
    #[inline(always)]
    fn bit(&self, ordinal: usize, address: usize) -> (&AtomicU64, u64) {
        (&self.words(ordinal)[address % BLOCK / 8 / 64], 1 << (address / 8 % 64))
    }

    #[inline(always)]
    fn words(&self, ordinal: usize) -> &[AtomicU64; WORDS] {
        assert!(ordinal < self.live.len());
        // SAFETY: `new` made zeroed, aligned room for each ordinal that `enrol` gives out.
        unsafe { &*(self.bits as *const [AtomicU64; WORDS]).add(ordinal) }
    }

    /// Marks an object of the block with this ordinal, and says whether it was unmarked.
    #[inline(always)]
    pub fn mark(&mut self, ordinal: usize, object: Value) -> bool {
        let was_unmarked = self.set(ordinal, object);
        if was_unmarked {
            self.count(ordinal, object.size_in_bytes());
        }
        was_unmarked
    }

    /// As [`Marks::mark`], but leaves it to the caller to [`Marks::count`] the object.
    #[inline(always)]
    pub fn set(&mut self, ordinal: usize, object: Value) -> bool {
        let (word, bit) = self.bit(ordinal, object.0 as usize);
        let before = word.load(Relaxed);
        if before & bit == 0 {
            word.store(before | bit, Relaxed);
        }
        before & bit == 0
    }

    #[inline(always)]
    pub fn count(&mut self, ordinal: usize, size: usize) {
        *self.live[ordinal].get_mut() += size as u32;
    }

    pub fn is_marked(&self, ordinal: usize, object: Value) -> bool {
        let (word, bit) = self.bit(ordinal, object.0 as usize);
        word.load(Relaxed) & bit != 0
    }

    /// The bits of the 32 words that start at word `32 * index` of a block.
    #[inline]
    pub fn half_word(&self, ordinal: usize, index: usize) -> u32 {
        (self.words(ordinal)[index / 2].load(Relaxed) >> (index % 2 * 32)) as u32
    }

    /// The address of each marked object of `block`.
    pub fn addresses_in(&self, ordinal: usize, block: usize) -> impl Iterator<Item = usize> {
        self.words(ordinal)
            .iter()
            .enumerate()
            .flat_map(move |(index, word)| marked_in(word.load(Relaxed), block + index * SPAN))
    }

    /// The size of the marked objects in a block.
    pub fn live_in(&self, ordinal: usize) -> usize {
        self.live[ordinal].load(Relaxed) as usize
    }

    pub fn live(&self) -> usize {
        (0..self.live.len()).map(|ordinal| self.live_in(ordinal)).sum()
    }
}

/// The addresses that are marked in `bits`, which describe the memory from `start` on.
fn marked_in(bits: u64, start: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(bits), |bits| Some(bits & bits.wrapping_sub(1)))
        .take_while(|&bits| bits != 0)
        .map(move |bits| start + bits.trailing_zeros() as usize * 8)
}

/// One thread's view of [`Marks`] that several are setting.
///
/// An atomic update for each object would cost as much as all the rest of marking it. So a thread
/// gathers the marks of one word of bits, and publishes them when it moves on. Meanwhile another may
/// mark the same object, and scan it too, but its size is counted once.
pub struct SharedMarks<'a> {
    marks: &'a Marks,
    ordinal: usize,
    /// Where the memory starts that the bits below describe; zero if there is none.
    start: usize,
    /// The bits that were set when this thread came to the word, and those too that it has set since.
    found: u64,
    bits: u64,
    /// The bytes that it has marked in the block, and not yet added to the table.
    live: usize,
}

impl<'a> SharedMarks<'a> {
    pub fn new(marks: &'a Marks) -> SharedMarks<'a> {
        SharedMarks { marks, ordinal: 0, start: 0, found: 0, bits: 0, live: 0 }
    }

    /// The ordinal of the object's block, if it is one whose marks are being gathered.
    #[inline(always)]
    pub fn ordinal_at_hand(&self, object: Value) -> Option<usize> {
        (object.0 as usize / SPAN * SPAN == self.start).then_some(self.ordinal)
    }

    /// Marks an object of the block with this ordinal, and says whether it seemed unmarked.
    #[inline(always)]
    pub fn mark(&mut self, ordinal: usize, object: Value) -> bool {
        let address = object.0 as usize;
        let (start, bit) = (address / SPAN * SPAN, 1 << (address / 8 % 64));
        if start != self.start {
            let found = self.marks.bit(ordinal, address).0.load(Relaxed);
            if found & bit != 0 {
                return false;
            }
            self.publish(ordinal != self.ordinal);
            (self.ordinal, self.start, self.found, self.bits) = (ordinal, start, found, found);
        } else if self.bits & bit != 0 {
            return false;
        }
        self.bits |= bit;
        self.live += object.size_in_bytes();
        true
    }

    /// Publishes the gathered bits, and their size too if it `leaves_block`.
    #[inline(never)]
    pub fn publish(&mut self, leaves_block: bool) {
        if self.start == 0 {
            return;
        }
        let (word, _) = self.marks.bit(self.ordinal, self.start);
        for address in marked_in(claim::publish(word, self.bits & !self.found), self.start) {
            // SAFETY: an object starts there. Its first word is read atomically, as a pair's must be.
            let first = unsafe { AtomicU64::from_ptr(address as *mut u64) }.load(Relaxed);
            let has_header = first & tag::MASK == tag::HEADER;
            self.live -= if has_header { Header(first).size_in_bytes() } else { 16 };
        }
        self.start = 0;
        if leaves_block {
            let live = std::mem::take(&mut self.live);
            self.marks.live[self.ordinal].fetch_add(live as u32, Relaxed);
        }
    }
}
