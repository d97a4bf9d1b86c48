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
use std::ops::Range;

/// A block with fewer live bytes is sparse.
const DENSE: usize = BLOCK / 4 * 3;

/// With less room than this, copying might not free a single block.
const LEAST_ROOM: usize = 4 * BLOCK;

#[derive(Default)]
pub struct MatureSpace {
    /// What was promoted since the last collection. A collection's copies go here too.
    pub recent: BumpSpace,
    dense: BumpSpace,
    /// The live bytes and the filled part of each sparse block.
    sparse: Vec<(usize, Range<usize>)>,
    /// Whether `recent` is expected to be sparse, as it was the last time.
    copies_recent: bool,
}

/// The blocks of a [`MatureSpace`] while it is being collected.
pub struct Collection {
    condemned: BumpSpace,
    marked_older: BumpSpace,
    marked_recent: BumpSpace,
}

impl MatureSpace {
    pub fn bytes(&self) -> usize {
        self.recent.bytes() + self.dense.bytes() + self.sparse.len() * BLOCK
    }

    /// The bytes that are known to be dead, and that copying would free.
    pub fn waste(&self) -> usize {
        self.sparse.iter().map(|(live, _)| BLOCK - live).sum()
    }

    /// Chooses which blocks to copy, as far as there is room beside `young` bytes to promote, and
    /// leaves the space empty.
    pub fn begin(&mut self, arena: &mut Arena, young: usize) -> Collection {
        let mut room = arena.room(self.bytes() + young).saturating_sub(young).max(LEAST_ROOM);
        let mut condemned = BumpSpace::default();
        // The emptiest blocks free the most for the room that their copies take.
        self.sparse.sort_unstable_by_key(|&(live, _)| live);
        for (live, run) in take(&mut self.sparse) {
            if live <= room { &mut condemned } else { &mut self.dense }.push(run);
            room = room.saturating_sub(live);
        }
        // Under stress, the more that moves, the more stale pointers show.
        let stress = arena.config.stress;
        for (space, wanted) in [(&mut self.recent, self.copies_recent), (&mut self.dense, false)] {
            if (wanted || stress) && space.bytes() <= room {
                room -= space.bytes();
                condemned.append(take(space));
            }
        }
        Collection {
            condemned: condemned.condemn(&mut arena.blocks),
            marked_older: self.dense.take_as(&mut arena.blocks, BlockState::Marking),
            marked_recent: self.recent.take_as(&mut arena.blocks, BlockState::Marking),
        }
    }

    /// # Safety
    /// Every live object must have been copied out of the condemned blocks, or be in `marks`.
    pub unsafe fn finish(&mut self, arena: &mut Arena, collection: Collection, marks: &Marks) {
        let Collection { mut condemned, marked_older, marked_recent } = collection;
        let (mostly_died, recent) =
            (self.recent.bytes() < condemned.bytes() / 2, marked_recent.bytes());
        self.dense = take(&mut self.recent);
        self.sort(arena, marked_recent, marks, &mut condemned);
        let recent_waste = self.waste();
        self.sort(arena, marked_older, marks, &mut condemned);
        self.copies_recent = if recent > 0 { recent_waste > recent / 4 } else { mostly_died };
        // SAFETY: the caller's promise.
        unsafe { condemned.release(arena) };
    }

    /// Files each marked block as dense, sparse or `empty`.
    fn sort(
        &mut self,
        arena: &mut Arena,
        mut marked: BumpSpace,
        marks: &Marks,
        empty: &mut BumpSpace,
    ) {
        for run in marked.take_as(&mut arena.blocks, BlockState::Held).into_runs() {
            match marks.live_in(run.start) {
                0 => empty.push(run),
                DENSE.. => self.dense.push(run),
                live => self.sparse.push((live, run)),
            }
        }
    }
}
