//! The unused parts of a range of offsets.

use std::collections::BTreeMap;
use std::ops::Range;

/// The end of each gap, by its start. No two gaps touch.
pub struct FreeList(BTreeMap<usize, usize>);

impl FreeList {
    pub fn new(size: usize) -> FreeList {
        FreeList(BTreeMap::from([(0, size)]))
    }

    /// Takes from the lowest gap that is large enough, which keeps what is in use close together.
    pub fn take(&mut self, size: usize) -> Option<usize> {
        let (&start, &end) = self.0.iter().find(|&(start, end)| end - start >= size)?;
        self.0.remove(&start);
        if start + size < end {
            self.0.insert(start + size, end);
        }
        Some(start)
    }

    pub fn give_back(&mut self, Range { start, end }: Range<usize>) {
        let end = self.0.remove(&end).unwrap_or(end);
        match self.0.range_mut(..start).next_back() {
            Some((_, earlier_end)) if *earlier_end == start => *earlier_end = end,
            _ => _ = self.0.insert(start, end),
        }
    }
}

#[test]
fn neighbouring_gaps_join() {
    let mut list = FreeList::new(100);
    assert_eq!([30, 30, 30, 30].map(|size| list.take(size)), [Some(0), Some(30), Some(60), None]);
    list.give_back(0..30);
    list.give_back(60..90);
    assert_eq!(list.take(50), None);
    list.give_back(30..60);
    assert_eq!((list.take(100), list.take(1)), (Some(0), None));
}
