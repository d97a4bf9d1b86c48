//! The old generation: blocks that are copied out when that would free most of them.
//!
//! Copying a block that is nearly all live gains nothing, and needs as much memory again. So such
//! blocks are only marked. Marking shows which have become sparse, and the next collection copies
//! those.

use super::blocks::{BLOCK, BlockState};
use super::bump::BumpSpace;
use super::marks::Marks;
use crate::arena::Arena;
use std::mem::take;

/// A block with fewer live bytes is sparse.
const DENSE: usize = BLOCK / 4 * 3;

#[derive(Default)]
pub struct MatureSpace {
    /// What was promoted since the last collection. A collection's copies go here too.
    pub recent: BumpSpace,
    dense: BumpSpace,
    sparse: BumpSpace,
    /// The dead bytes in `sparse`.
    waste: usize,
    /// Whether `recent` is expected to be sparse, as it was the last time.
    copies_recent: bool,
}

/// The blocks of a [`MatureSpace`] while it is being collected.
pub struct Collection {
    condemned: BumpSpace,
    marked_dense: BumpSpace,
    marked_recent: BumpSpace,
}

impl MatureSpace {
    pub fn bytes(&self) -> usize {
        self.recent.bytes() + self.dense.bytes() + self.sparse.bytes()
    }

    /// The bytes that are known to be dead, and that the next collection will free.
    pub fn waste(&self) -> usize {
        self.waste
    }

    /// Chooses which blocks to copy and which to mark, and leaves the space empty.
    pub fn begin(&mut self, arena: &mut Arena, copy_all: bool) -> Collection {
        let mut condemned = take(&mut self.sparse);
        if copy_all {
            condemned.append(take(&mut self.dense));
        }
        if copy_all || self.copies_recent {
            condemned.append(take(&mut self.recent));
        }
        Collection {
            condemned: condemned.condemn(&mut arena.blocks),
            marked_dense: self.dense.take_as(&mut arena.blocks, BlockState::Marking),
            marked_recent: self.recent.take_as(&mut arena.blocks, BlockState::Marking),
        }
    }

    /// # Safety
    /// Every live object must have been copied out of the condemned blocks, or be in `marks`.
    pub unsafe fn finish(&mut self, arena: &mut Arena, collection: Collection, marks: &Marks) {
        let Collection { mut condemned, marked_dense, marked_recent } = collection;
        let (mostly_died, recent) =
            (self.recent.bytes() < condemned.bytes() / 2, marked_recent.bytes());
        self.dense = take(&mut self.recent);
        let recent_waste = self.sort(arena, marked_recent, marks, &mut condemned);
        self.waste = recent_waste + self.sort(arena, marked_dense, marks, &mut condemned);
        self.copies_recent = if recent > 0 { recent_waste > recent / 4 } else { mostly_died };
        // SAFETY: the caller's promise.
        unsafe { condemned.release(arena) };
    }

    /// Files each marked block as dense, sparse or `empty`, and gives the waste in the sparse ones.
    fn sort(
        &mut self,
        arena: &mut Arena,
        mut marked: BumpSpace,
        marks: &Marks,
        empty: &mut BumpSpace,
    ) -> usize {
        let mut waste = 0;
        for run in marked.take_as(&mut arena.blocks, BlockState::Held).into_runs() {
            match marks.live_in(run.start) {
                0 => empty.push(run),
                DENSE.. => self.dense.push(run),
                live => {
                    waste += BLOCK - live;
                    self.sparse.push(run);
                }
            }
        }
        waste
    }
}
