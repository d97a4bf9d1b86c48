//! A space of blocks that are filled in order, and emptied by copying.

use super::blocks::{BLOCK, BlockState, Blocks};
use super::{Window, poison};
use crate::arena::Arena;
use junco_value::Value;
use std::ops::Range;

#[derive(Default)]
pub struct BumpSpace {
    /// The filled part of each block, oldest first.
    filled: Vec<Range<usize>>,
}

/// A place in a [`BumpSpace`], between two objects.
#[derive(Clone, Copy, Default)]
pub struct Position {
    block: usize,
    offset: usize,
}

impl BumpSpace {
    pub fn bytes(&self) -> usize {
        self.filled.len() * BLOCK
    }

    /// The free end of the last block. Whoever fills it calls [`BumpSpace::filled_to`] afterwards.
    pub fn window(&self) -> Window {
        let rest = |last: &Range<usize>| Window { cursor: last.end, end: last.start + BLOCK };
        self.filled.last().map(rest).unwrap_or_default()
    }

    pub fn filled_to(&mut self, cursor: usize) {
        if let Some(last) = self.filled.last_mut() {
            debug_assert!((last.start..=last.start + BLOCK).contains(&cursor));
            last.end = cursor;
        }
    }

    /// Room for a small object, in a new block if the last is too full.
    pub fn allocate(&mut self, blocks: &mut Blocks, size: usize) -> *mut u64 {
        let mut window = self.window();
        if let Some(address) = window.take(size) {
            self.filled_to(window.cursor);
            return address;
        }
        let block = blocks.acquire();
        self.filled.push(block..block + size);
        block as *mut u64
    }

    pub fn end(&self) -> Position {
        let end =
            |last: &Range<usize>| Position { block: self.filled.len() - 1, offset: last.len() };
        self.filled.last().map(end).unwrap_or_default()
    }

    /// The runs of objects from `start` on. If someone is filling the window, `cursor` says how far.
    pub fn runs_from(&self, start: Position, cursor: Option<usize>) -> Vec<Range<usize>> {
        let mut runs = self.filled[start.block..].to_vec();
        if let Some((last, cursor)) = runs.last_mut().zip(cursor) {
            last.end = cursor;
        }
        if let Some(first) = runs.first_mut() {
            first.start += start.offset;
        }
        runs.retain(|run| !run.is_empty());
        runs
    }

    /// Splits off the newest blocks, of at most `bytes` in all.
    pub fn split_off_newest(&mut self, bytes: usize) -> BumpSpace {
        let first = self.filled.len().saturating_sub(bytes / BLOCK);
        BumpSpace { filled: self.filled.split_off(first) }
    }

    pub fn append(&mut self, mut newer: BumpSpace) {
        self.filled.append(&mut newer.filled);
    }

    /// Marks every block for evacuation, and leaves this space empty.
    pub fn condemn(&mut self, blocks: &mut Blocks) -> BumpSpace {
        self.filled.iter().for_each(|run| blocks.set_state(run.start, BlockState::Condemned));
        std::mem::take(self)
    }

    /// The filled part of each block.
    pub fn into_runs(self) -> Vec<Range<usize>> {
        self.filled
    }

    /// Adds a block that another space gave up.
    pub fn push(&mut self, run: Range<usize>) {
        self.filled.push(run);
    }

    /// # Safety
    /// Nothing in the space may be used again.
    pub unsafe fn release(self, arena: &mut Arena) {
        for run in self.filled.into_iter().rev() {
            arena.blocks.release(run.start);
            if arena.poisons() {
                // SAFETY: nothing in the space is used again.
                unsafe { poison(run) };
            }
        }
    }
}

/// The objects that fill `run`.
///
/// # Safety
/// `run` must be whole objects that stay in place.
pub unsafe fn objects_in(mut run: Range<usize>) -> impl Iterator<Item = Value> {
    std::iter::from_fn(move || {
        // SAFETY: the run is whole objects, so one starts where the last ended.
        let object = (!run.is_empty()).then(|| unsafe { Value::object_at(run.start) })?;
        run.start += object.size_in_bytes();
        Some(object)
    })
}
