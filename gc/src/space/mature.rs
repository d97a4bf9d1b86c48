//! The old generation: blocks that are copied out when that would free most of them.
//!
//! Copying a block that is nearly all live gains nothing, and needs as much memory again. So such
//! blocks are only marked. Marking shows which have become sparse, and the next collection copies
//! those.

use super::blocks::{BLOCK, BlockState, Blocks};
use super::bump::BumpSpace;
use super::marks::Marks;
use crate::arena::Arena;
use std::mem::take;
use std::ops::Range;

/// A block with fewer live bytes is sparse.
pub const DENSE: usize = BLOCK / 4 * 3;

/// With less room than this, copying might not free a single block.
pub const LEAST_ROOM: usize = 4 * BLOCK;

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

/// The blocks of a [`MatureSpace`] while it is being collected in one pause.
pub struct Collection {
    condemned: BumpSpace,
    marked: Enrolled,
}

impl Collection {
    pub fn condemned_bytes(&self) -> usize {
        self.condemned.bytes()
    }
}

/// Blocks that have left the space to be marked.
#[derive(Default)]
pub struct Enrolled {
    /// The filled part of each block, by its ordinal.
    pub runs: Vec<Range<usize>>,
    /// The ordinals of those that were recent.
    pub recent: Range<usize>,
}

impl Enrolled {
    fn add(&mut self, space: &mut BumpSpace) {
        self.runs.append(&mut take(space).into_runs());
    }

    fn add_recent(&mut self, space: &mut BumpSpace) {
        self.recent = self.runs.len()..self.runs.len() + space.bytes() / BLOCK;
        self.add(space);
    }

    /// Makes the table of marks. The first `candidates` blocks are to be evacuated afterwards.
    fn enrol(&self, blocks: &mut Blocks, candidates: usize) -> Marks {
        let mut marks = Marks::new(self.runs.len());
        for (ordinal, run) in self.runs.iter().enumerate() {
            let state =
                if ordinal < candidates { BlockState::Candidate } else { BlockState::Marking };
            marks.enrol(blocks, run.start, state);
        }
        marks
    }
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
    pub fn begin(&mut self, arena: &mut Arena, young: usize) -> (Collection, Marks) {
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
        let mut marked = Enrolled::default();
        marked.add(&mut self.dense);
        marked.add_recent(&mut self.recent);
        let marks = marked.enrol(&mut arena.blocks, 0);
        (Collection { condemned: condemned.condemn(&mut arena.blocks), marked }, marks)
    }

    /// # Safety
    /// Every live object must have been copied out of the condemned blocks, or be in `marks`.
    pub unsafe fn finish(&mut self, arena: &mut Arena, collection: Collection, marks: &Marks) {
        let Collection { mut condemned, marked } = collection;
        self.copies_recent = self.recent.bytes() < condemned.bytes() / 2;
        self.learn_from(&marked, marks);
        self.dense = take(&mut self.recent);
        for (ordinal, run) in marked.runs.into_iter().enumerate() {
            match marks.live_in(ordinal) {
                0 => condemned.push(run),
                live => self.take_back(&mut arena.blocks, run, live),
            }
        }
        // SAFETY: these blocks were copied out or have no mark, so nothing in them is live.
        unsafe { condemned.release(arena) };
    }

    /// Gives up every block to a trace in steps, with the number of candidates for evacuation among
    /// them. Candidates are copied a few at a time, so they need next to no room.
    pub fn begin_in_steps(&mut self, arena: &mut Arena) -> (Enrolled, Marks, usize) {
        let mut enrolled = Enrolled::default();
        enrolled.runs.extend(take(&mut self.sparse).into_iter().map(|(_, run)| run));
        let sparse = enrolled.runs.len();
        enrolled.add_recent(&mut self.recent);
        enrolled.add(&mut self.dense);
        let candidates = match (arena.config.stress, self.copies_recent) {
            (true, _) => enrolled.runs.len(),
            (false, true) => enrolled.recent.end,
            (false, false) => sparse,
        };
        let marks = enrolled.enrol(&mut arena.blocks, candidates);
        (enrolled, marks, candidates)
    }

    /// Expects the next recent blocks to fare as these did.
    pub fn learn_from(&mut self, enrolled: &Enrolled, marks: &Marks) {
        if !enrolled.recent.is_empty() {
            let lives = enrolled.recent.clone().map(|ordinal| marks.live_in(ordinal));
            let sparse = lives.filter(|live| (1..DENSE).contains(live));
            let waste: usize = sparse.map(|live| BLOCK - live).sum();
            self.copies_recent = waste > enrolled.recent.len() * BLOCK / 4;
        }
    }

    /// Files a block that was enrolled as dense or as sparse.
    pub fn take_back(&mut self, blocks: &mut Blocks, run: Range<usize>, live: usize) {
        blocks.set_state(run.start, BlockState::Held);
        if live >= DENSE { self.dense.push(run) } else { self.sparse.push((live, run)) }
    }
}
