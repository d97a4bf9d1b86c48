//! Immix's space: blocks that are divided into lines, of which the free ones are allocated again.
//!
//! Lines have no marks of their own. A line is in use if a marked object starts in it or reaches
//! into it, and the mark bits tell that when the allocator comes to the block.

use super::blocks::{BLOCK, BlockState, Blocks};
use super::bump::BumpSpace;
use super::marks::Marks;
use super::mature::LEAST_ROOM;
use super::{Window, poison};
use crate::arena::Arena;
use junco_value::Value;
use std::mem::take;
use std::ops::Range;

/// As many words as [`Marks::half_word`] describes.
const LINE: usize = 256;
const LINES: usize = BLOCK / LINE;

/// A block with less free memory is not worth searching for holes.
const WORTH_RECYCLING: usize = BLOCK / 16;

struct Block {
    start: usize,
    /// The most that can be live: what was marked, and what has been given out since.
    occupied: usize,
}

/// A block with holes.
struct Recyclable {
    /// Its places in [`LineSpace::blocks`] and in [`LineSpace::marks`].
    index: usize,
    ordinal: usize,
    /// The line at which the search for holes goes on.
    next_line: usize,
    /// About the size of the holes from there on.
    free: usize,
}

#[derive(Default)]
pub struct LineSpace {
    blocks: Vec<Block>,
    /// What the last collection marked.
    marks: Marks,
    /// The last is used first.
    recyclable: Vec<Recyclable>,
    hole_bytes: usize,
    /// For objects of more than a line that do not fit the present hole, which saves skipping it.
    overflow: Window,
}

/// The blocks of a [`LineSpace`] while it is being collected.
pub struct Collection {
    condemned: BumpSpace,
    /// By ordinal.
    marked: Vec<usize>,
}

impl Collection {
    pub fn condemned_bytes(&self) -> usize {
        self.condemned.bytes()
    }
}

impl LineSpace {
    /// About how much can be allocated without another block.
    pub fn hole_bytes(&self) -> usize {
        self.hole_bytes
    }

    /// The bytes that evacuating each block with less than `sparse` in use would free.
    pub fn waste(&self, sparse: usize) -> usize {
        let occupied = self.blocks.iter().map(|block| block.occupied);
        occupied.filter(|&bytes| bytes < sparse).map(|bytes| BLOCK - bytes).sum()
    }

    /// Room for a small object that does not fit the mutator's window, which may be replaced.
    pub fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        arena.allocated += size;
        let mut window = arena.window();
        if window.end - window.cursor < LINE {
            window = self.next_hole(arena).unwrap_or_else(|| self.new_block(&mut arena.blocks));
        }
        let address = window.take(size);
        arena.set_window(window);
        address.or_else(|| self.overflow.take(size)).unwrap_or_else(|| {
            self.overflow = self.new_block(&mut arena.blocks);
            self.overflow.take(size).expect("a small object fits a block")
        })
    }

    fn new_block(&mut self, blocks: &mut Blocks) -> Window {
        let start = blocks.acquire();
        self.blocks.push(Block { start, occupied: BLOCK });
        Window { cursor: start, end: start + BLOCK }
    }

    fn next_hole(&mut self, arena: &Arena) -> Option<Window> {
        loop {
            let current = self.recyclable.last_mut()?;
            let block = &mut self.blocks[current.index];
            let lines = find_hole(&self.marks, current.ordinal, block.start, current.next_line);
            let size = lines.len() * LINE;
            let used = if size == 0 { current.free } else { size.min(current.free) };
            (current.next_line, current.free) = (lines.end, current.free - used);
            self.hole_bytes -= used;
            if size == 0 {
                self.recyclable.pop();
                continue;
            }
            block.occupied += size;
            let cursor = block.start + lines.start * LINE;
            if arena.poisons() {
                // SAFETY: no marked object touches a hole, and each hole is given out once.
                unsafe { poison(cursor..cursor + size) };
            }
            return Some(Window { cursor, end: cursor + size });
        }
    }

    /// Condemns the blocks with less than `sparse` in use, as far as there is room for their copies,
    /// and enrols the others. It leaves the space empty.
    pub fn begin(&mut self, arena: &mut Arena, sparse: usize) -> (Collection, Marks) {
        let LineSpace { mut blocks, .. } = take(self);
        arena.set_window(Window::default());
        let mut room = arena.room(blocks.len() * BLOCK).max(LEAST_ROOM);
        // The emptiest blocks free the most for the room that their copies take.
        blocks.sort_unstable_by_key(|block| (block.occupied.min(sparse), block.start));
        let (mut condemned, mut marked) = (BumpSpace::default(), Vec::new());
        for Block { start, occupied } in blocks {
            if occupied < sparse && occupied <= room {
                room -= occupied;
                condemned.push(start..start + BLOCK);
            } else {
                marked.push(start);
            }
        }
        let mut marks = Marks::new(marked.len());
        marked.iter().for_each(|&block| marks.enrol(&mut arena.blocks, block, BlockState::Marking));
        (Collection { condemned: condemned.condemn(&mut arena.blocks), marked }, marks)
    }

    /// # Safety
    /// Every live object must have been copied from the condemned blocks to `copies`, or be in `marks`.
    pub unsafe fn finish(
        &mut self,
        arena: &mut Arena,
        collection: Collection,
        marks: Marks,
        copies: BumpSpace,
    ) {
        let Collection { mut condemned, marked } = collection;
        for (ordinal, &start) in marked.iter().enumerate().rev() {
            let live = marks.live_in(ordinal);
            if live == 0 {
                condemned.push(start..start + BLOCK);
                continue;
            }
            if BLOCK - live >= WORTH_RECYCLING {
                let unmarked = (0..LINES).filter(|&line| marks.half_word(ordinal, line) == 0);
                let free = (unmarked.count() * LINE).min(BLOCK - live);
                let index = self.blocks.len();
                self.recyclable.push(Recyclable { index, ordinal, next_line: 0, free });
                self.hole_bytes += free;
            }
            arena.blocks.set_entry(start, BlockState::Held, ordinal + 1);
            self.blocks.push(Block { start, occupied: live });
        }
        let copies = copies.into_runs().into_iter();
        self.blocks.extend(copies.map(|run| Block { start: run.start, occupied: run.len() }));
        self.marks = marks;
        // SAFETY: these blocks were copied out or have no mark, so nothing in them is live.
        unsafe { condemned.release(arena) };
    }

    /// Whether the last collection marked or copied an object, if that lies in a block.
    pub fn has_kept(&self, blocks: &Blocks, object: Value) -> bool {
        // `finish` leaves one more than its ordinal on a marked block; any other has zero.
        let ordinal = blocks.entry(object.0 as usize).1.checked_sub(1);
        ordinal.is_none_or(|ordinal| self.marks.is_marked(ordinal, object))
    }
}

/// The first run of free lines from `line` on, which is empty if there is none. No object may reach
/// into `line` from an earlier one without another starting there.
fn find_hole(marks: &Marks, ordinal: usize, block: usize, line: usize) -> Range<usize> {
    let mut free_from = line;
    for line in line..LINES {
        let starts = marks.half_word(ordinal, line);
        if starts == 0 {
            continue;
        }
        if line > free_from {
            return free_from..line;
        }
        free_from = line + 1;
        if free_from < LINES && marks.half_word(ordinal, free_from) == 0 {
            let offset = line * LINE + starts.ilog2() as usize * 8;
            // SAFETY: a marked object starts there, and stays until the next collection.
            let last = unsafe { Value::object_at(block + offset) };
            free_from = (offset + last.size_in_bytes()).div_ceil(LINE);
        }
    }
    free_from..LINES
}
