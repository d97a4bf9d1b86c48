//! The registers that are in use at one place.

use crate::interpreter::bytecode::register_offset;

#[derive(Default)]
pub struct RegisterSet {
    /// One bit for each register. The last word is never zero.
    words: Vec<u64>,
    /// The words before this one are full.
    full: usize,
    /// How many registers the function needs.
    pub peak: usize,
}

fn locate(register: i32) -> (usize, u64) {
    let index = (register_offset(0) - register) as usize / 8;
    (index / 64, 1 << (index % 64))
}

impl RegisterSet {
    pub fn clear(&mut self) {
        self.words.clear();
        self.full = 0;
    }

    pub fn contains(&self, register: i32) -> bool {
        let (word, bit) = locate(register);
        self.words.get(word).is_some_and(|word| word & bit != 0)
    }

    pub fn insert(&mut self, register: i32) {
        let (word, bit) = locate(register);
        if word >= self.words.len() {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= bit;
        self.peak = self.peak.max(self.extent());
    }

    pub fn remove(&mut self, register: i32) {
        let (word, bit) = locate(register);
        if word < self.words.len() {
            self.words[word] &= !bit;
            self.full = self.full.min(word);
        }
        while self.words.last() == Some(&0) {
            self.words.pop();
        }
    }

    /// Takes `wanted` if it is free, and otherwise the lowest register that is.
    pub fn take(&mut self, wanted: Option<i32>) -> i32 {
        let register = wanted.filter(|&wanted| !self.contains(wanted)).unwrap_or_else(|| {
            while self.words.get(self.full) == Some(&u64::MAX) {
                self.full += 1;
            }
            let within = self.words.get(self.full).map_or(0, |word| word.trailing_ones());
            register_offset(self.full * 64 + within as usize)
        });
        self.insert(register);
        register
    }

    /// How many registers there are, up to the highest in use.
    pub fn extent(&self) -> usize {
        self.words.last().map_or(0, |last| self.words.len() * 64 - last.leading_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_free_register_is_taken_unless_the_wanted_one_is_free() {
        let mut set = RegisterSet::default();
        let taken: Vec<i32> = (0..130).map(|_| set.take(None)).collect();
        assert_eq!(taken, (0..130).map(register_offset).collect::<Vec<_>>());
        set.remove(taken[3]);
        set.remove(taken[70]);
        assert_eq!(set.take(Some(taken[70])), taken[70]);
        assert_eq!(set.take(Some(taken[70])), taken[3]);
        taken[64..].iter().for_each(|&register| set.remove(register));
        assert_eq!((set.extent(), set.peak), (64, 130));
    }
}
