//! Finds a table's entries by their hash codes, with open addressing and linear probing.
//!
//! There are two slots for each entry that the table has room for. A slot is zero, or holds an entry's
//! number plus one in its low bits. Its other bits are those of the code that did not choose the slot,
//! so a search seldom looks at a wrong entry.

use std::cell::Cell;

/// Only its high half finds an entry. The rest is for telling keys apart without reading them.
pub type Code = u64;

pub const BYTES_PER_ENTRY: usize = 2 * size_of::<u32>() + size_of::<Code>();

#[derive(Clone, Copy)]
pub struct Index<'a> {
    slots: &'a [Cell<u32>],
    /// By entry.
    pub codes: &'a [Cell<Code>],
    /// Odd. Every code is multiplied by it, so another one spreads the entries differently.
    multiplier: u32,
}

impl<'a> Index<'a> {
    /// There are twice as many slots as codes, whose number is a power of two.
    #[inline(always)]
    pub fn new(slots: &'a [Cell<u32>], codes: &'a [Cell<Code>], multiplier: u32) -> Index<'a> {
        Index { slots, codes, multiplier }
    }

    #[inline(always)]
    fn mask(self) -> usize {
        self.slots.len().wrapping_sub(1)
    }

    /// The slot at which a search for the code starts, and the high bits of the slots that it wants.
    #[inline(always)]
    fn home(self, code: Code) -> (usize, u32) {
        let high_half = (code >> 32) as u32;
        let spread = u64::from(high_half.wrapping_mul(self.multiplier)) * self.slots.len() as u64;
        ((spread >> 32) as usize, spread as u32)
    }

    /// The first entry that may have the code and `is_wanted`, from `skipped` slots past the code's
    /// home. With it comes the number of slots to skip to go on.
    #[inline(always)]
    pub fn search(
        self,
        code: Code,
        mut skipped: usize,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Option<(usize, usize)> {
        let (home, high_bits) = self.home(code);
        loop {
            let slot = self.slots.get((home + skipped) & self.mask())?.get();
            if slot == 0 {
                return None;
            }
            skipped += 1;
            let number = (slot ^ high_bits) as usize;
            if number <= self.mask() && is_wanted(number - 1) {
                return Some((number - 1, skipped));
            }
        }
    }

    /// Gives the number of slots that it had to pass.
    #[inline(always)]
    pub fn insert(self, entry: usize, code: Code) -> usize {
        self.codes[entry].set(code);
        let ((home, high_bits), mut passed) = (self.home(code), 0);
        while self.slots[(home + passed) & self.mask()].get() != 0 {
            passed += 1;
        }
        self.slots[(home + passed) & self.mask()].set(high_bits | (entry + 1) as u32);
        passed
    }

    /// Moves later slots back into the gap, so that no search ends early there.
    #[inline]
    pub fn remove(self, entry: usize) {
        let (code, mask) = (self.codes[entry].get(), self.mask());
        let Some((_, skipped)) = self.search(code, 0, |other| other == entry) else { return };
        let mut gap = (self.home(code).0 + skipped - 1) & mask;
        let mut next = (gap + 1) & mask;
        while let slot @ 1.. = self.slots[next].get() {
            let (home, _) = self.home(self.codes[(slot as usize & mask) - 1].get());
            if next.wrapping_sub(home) & mask >= next.wrapping_sub(gap) & mask {
                self.slots[gap].set(slot);
                gap = next;
            }
            next = (next + 1) & mask;
        }
        self.slots[gap].set(0);
    }

    /// Makes the slots anew from the codes of these entries, and gives the number passed in all.
    pub fn refill(self, entries: impl Iterator<Item = usize>) -> usize {
        self.slots.iter().for_each(|slot| slot.set(0));
        entries.map(|entry| self.insert(entry, self.codes[entry].get())).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_that_collide_and_wrap_round_are_found_after_any_removal() {
        let codes = [u32::MAX, u32::MAX, 0, u32::MAX - 1, 1 << 28, 0, 0xe000_0000, 0xe000_0001];
        let codes = codes.map(|code| Code::from(code) << 32);
        for removed in 0..1 << codes.len() {
            let (slots, kept) = (vec![Cell::new(0); 16], vec![Cell::new(0); 8]);
            let index = Index::new(&slots, &kept, 1);
            codes.iter().enumerate().for_each(|(entry, &code)| _ = index.insert(entry, code));
            let is_removed = |entry: usize| removed >> entry & 1 == 1;
            (0..codes.len()).filter(|&entry| is_removed(entry)).for_each(|it| index.remove(it));
            for (entry, &code) in codes.iter().enumerate() {
                let found = index.search(code, 0, |other| other == entry);
                assert_eq!(found.is_none(), is_removed(entry), "{entry} without {removed:b}");
            }
        }
    }
}
