//! Mark bits for objects that a collection leaves in their blocks.

use super::blocks::BLOCK;
use rustc_hash::FxHashMap;

const CACHED: usize = 64;

struct BlockMarks {
    /// One bit for each word.
    bits: [u64; BLOCK / 8 / 64],
    live: usize,
}

pub struct Marks {
    /// Only blocks with a mark have an entry.
    blocks: Vec<BlockMarks>,
    index: FxHashMap<usize, usize>,
    /// Recent entries of `index`, by the low bits of the block's number.
    cache: [(usize, usize); CACHED],
}

impl Default for Marks {
    fn default() -> Marks {
        Marks { blocks: Vec::new(), index: FxHashMap::default(), cache: [(0, 0); CACHED] }
    }
}

/// The index of an address's word of bits, and its bit there.
#[inline(always)]
fn bit(address: usize) -> (usize, u64) {
    (address % BLOCK / 8 / 64, 1 << (address / 8 % 64))
}

impl Marks {
    /// Marks an object, and says whether it was unmarked.
    #[inline(always)]
    pub fn mark(&mut self, address: usize, size: usize) -> bool {
        let number = address / BLOCK;
        if self.cache[number % CACHED].0 != number {
            self.look_up(number);
        }
        let (marks, (word, bit)) = (&mut self.blocks[self.cache[number % CACHED].1], bit(address));
        let unmarked = marks.bits[word] & bit == 0;
        if unmarked {
            marks.bits[word] |= bit;
            marks.live += size;
        }
        unmarked
    }

    #[inline(never)]
    fn look_up(&mut self, number: usize) {
        let index = self.index.entry(number).or_insert_with(|| {
            self.blocks.push(BlockMarks { bits: [0; _], live: 0 });
            self.blocks.len() - 1
        });
        self.cache[number % CACHED] = (number, *index);
    }

    fn of(&self, address: usize) -> Option<&BlockMarks> {
        self.index.get(&(address / BLOCK)).map(|&index| &self.blocks[index])
    }

    pub fn is_marked(&self, address: usize) -> bool {
        let (word, bit) = bit(address);
        self.of(address).is_some_and(|marks| marks.bits[word] & bit != 0)
    }

    /// The size of the marked objects in a block.
    pub fn live_in(&self, block: usize) -> usize {
        self.of(block).map_or(0, |marks| marks.live)
    }

    pub fn live(&self) -> usize {
        self.blocks.iter().map(|marks| marks.live).sum()
    }
}
