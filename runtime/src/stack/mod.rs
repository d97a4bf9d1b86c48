//! The stack on which Scheme code runs, and its continuations.
//!
//! The newest frames are on the stack, and end at the *base*, a record whose return address is a
//! barrier. Older frames are in chunks on the heap, and the barrier brings the next chunk back to
//! the addresses that it came from. A second barrier, the *watermark*, marks where the frames start
//! that held nothing young at the last collection and have not run since.
//!
//! The stack does not know its newest record: running code holds that. A method that is given
//! `newest` relies on it being that record.

pub(crate) mod chunk;
mod glimpse;
mod memory;
mod record;

pub use record::{Frame, FrameKind, Frames, Record};

use crate::Failure;
use crate::context::Context;
use crate::stubs::{self, CalleeSaved};
use chunk::Chunk;
use junco_gc::{Heap, Value};
use memory::Memory;
use std::ops::{Deref, DerefMut};

/// The watermark keeps this many bytes from the newest frame, so that few returns meet it.
const WATERMARK_DISTANCE: usize = 4096;

pub struct Stack {
    memory: Memory,
    segment: SharedSegment,
    /// The return address that the barrier replaces at the watermark.
    watermark_return: usize,
    /// Where the frames start that [`Stack::visit_older`] has yet to show, or [`Record::NONE`].
    unvisited: Record,
}

/// The state that the stubs use too.
#[repr(C)]
pub(crate) struct Segment {
    pub base: Record,
    /// The chunk beyond the base, or `#f`.
    pub older: Value,
    /// A capture copies frames and leaves them where they were. From the base up to this record they
    /// still agree with their chunks, and the stubs can return into them without copying them back.
    pub intact: Record,
    /// Names the run whose frames these are. Continuations cannot pass between runs.
    pub run: u64,
    /// [`Record::NONE`] if there is none.
    pub watermark: Record,
    /// A continuation whose newest record is not below this can be reinstated with the same limit.
    pub floor: usize,
}

/// The context's segment. No stub runs while the stack is borrowed.
struct SharedSegment(*mut Segment);

impl Deref for SharedSegment {
    type Target = Segment;

    #[inline(always)]
    fn deref(&self) -> &Segment {
        // SAFETY: promised to `Stack::new`.
        unsafe { &*self.0 }
    }
}

impl DerefMut for SharedSegment {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Segment {
        // SAFETY: promised to `Stack::new`.
        unsafe { &mut *self.0 }
    }
}

/// Finds the values in frames.
pub trait FrameRoots {
    /// Their offsets, in bytes from the frame pointer.
    fn roots(&mut self, kind: FrameKind) -> &[i32];
}

impl Stack {
    /// # Safety
    /// `context` must stay valid while the stack is used.
    pub unsafe fn new(size: usize, context: *mut Context) -> Result<Stack, Failure> {
        // SAFETY: `context` stays valid while the stack is used.
        let (memory, segment) = unsafe {
            (Memory::new(size, &raw const (*context).stack_limit)?, &raw mut (*context).segment)
        };
        let segment = SharedSegment(segment);
        Ok(Stack { memory, segment, watermark_return: 0, unvisited: Record::NONE })
    }

    /// Drops every frame, and gives the record of a new run's first call.
    #[inline]
    pub fn start(&mut self, run: u64) -> Record {
        let (base, first) = (self.memory.top, self.memory.top.beneath(0));
        self.memory.moved_to(first);
        let floor = self.memory.floor();
        *self.segment = Segment {
            base,
            older: Value::FALSE,
            intact: base,
            run,
            watermark: Record::NONE,
            floor,
        };
        // SAFETY: the stack is far larger than two records.
        unsafe {
            base.write(Record::NONE, 0);
            first.write(base, stubs::final_return());
        }
        first
    }

    /// Whether any continuation has been captured or called since the run started.
    pub fn has_been_captured(&self) -> bool {
        // The base comes back to the top only with the oldest chunk, which leaves a barrier there.
        // SAFETY: the top record lies in the stack, whose pages start as zeros.
        self.segment.base != self.memory.top
            || unsafe { self.memory.top.return_address() } == stubs::barrier_return()
    }

    /// Whether an interrupt was waiting. It no longer is.
    pub fn take_interrupt(&mut self) -> bool {
        self.memory.take_interrupt()
    }

    /// Gives the frames more room, unless they have all that they may.
    pub fn deepen(&mut self) -> bool {
        let deepened = self.memory.deepen();
        self.segment.floor = self.memory.floor();
        deepened
    }

    /// Whether an overflow is being handled.
    pub fn is_in_reserve(&self) -> bool {
        self.memory.is_in_reserve()
    }

    /// Drops every frame as [`Stack::start`] does, but stays in the same run.
    pub fn restart(&mut self) -> Record {
        self.start(self.segment.run)
    }

    /// Makes room for the handler of an overflow, until a continuation leaves it. Fails once
    /// several such handlers have overflowed in turn.
    pub fn grant_reserve(&mut self, newest: Record) -> bool {
        let granted = self.memory.grant(newest);
        self.segment.floor = self.memory.floor();
        granted
    }

    /// How many bytes [`Stack::capture`] would move.
    #[inline(always)]
    pub fn uncaptured_bytes(&self, newest: Record) -> usize {
        self.segment.base.address() - newest.address()
    }

    /// Moves the frames to the heap, and gives the continuation that returns through `newest`.
    ///
    /// # Safety
    /// `newest` must be the newest record.
    #[inline(always)]
    pub unsafe fn capture(
        &mut self,
        heap: &mut Heap,
        newest: Record,
        saved: &CalleeSaved,
    ) -> Value {
        // SAFETY: the records from `newest` to the base delimit whole frames. Afterwards `older` is a
        // chunk, since a run's first record is either on the stack or in one.
        unsafe {
            if newest != self.segment.base {
                self.remove_watermark();
                if self.uncaptured_bytes(newest) <= chunk::TARGET_BYTES {
                    self.segment.older = Chunk::new(
                        heap,
                        newest,
                        self.segment.base,
                        self.segment.run,
                        self.segment.older,
                    )
                    .0;
                } else {
                    self.capture_in_pieces(heap, newest);
                }
                self.segment.base = newest;
                newest.set_return_address(stubs::barrier_return());
            }
            (*Chunk(self.segment.older).head()).callee_saved = *saved;
        }
        self.segment.older
    }

    #[inline(never)]
    unsafe fn capture_in_pieces(&mut self, heap: &mut Heap, newest: Record) {
        let mut starts = smallvec::SmallVec::<[Record; 16]>::new();
        let mut record = newest;
        while record != self.segment.base {
            let start = record;
            let target = chunk::target_bytes(start.address() - newest.address());
            while record != self.segment.base && record.address() - start.address() < target {
                // SAFETY: the records lead from `newest` to the base.
                record = unsafe { record.caller() };
            }
            starts.push(start);
        }
        for &start in starts.iter().rev() {
            // SAFETY: both ends are records on that path.
            self.segment.older =
                unsafe { Chunk::new(heap, start, record, self.segment.run, self.segment.older).0 };
            record = start;
        }
    }

    /// Whether [`Stack::reinstate`] may go to this value from the present run.
    #[inline(always)]
    pub fn can_continue(&self, continuation: Value) -> bool {
        // SAFETY: a chunk is a live object.
        Chunk::of(continuation)
            .is_some_and(|chunk| unsafe { (*chunk.head()).run } == self.segment.run)
    }

    /// Replaces all frames with a continuation's, and gives the record to return through.
    ///
    /// # Safety
    /// The continuation must come from [`Stack::capture`] on this stack.
    #[inline(always)]
    pub unsafe fn reinstate(&mut self, continuation: Value, saved: &mut CalleeSaved) -> Record {
        let chunk = Chunk(continuation);
        self.segment.watermark = Record::NONE;
        // SAFETY: the continuation was captured on this stack; the present frames are given up.
        unsafe {
            self.segment.run = (*chunk.head()).run;
            *saved = (*chunk.head()).callee_saved;
            let newest = self.bring_back(chunk);
            self.memory.moved_to(newest);
            self.segment.floor = self.memory.floor();
            newest
        }
    }

    #[inline(always)]
    unsafe fn bring_back(&mut self, chunk: Chunk) -> Record {
        // SAFETY: the callers have no frame in use, and the base lies in the stack.
        unsafe {
            let (newest, base) = chunk.copy_back();
            base.set_return_address(stubs::barrier_return());
            (self.segment.base, self.segment.older) = (base, (*chunk.head()).older);
            self.segment.intact = base;
            newest
        }
    }

    /// Gives `newest` its own return address back, and its caller's frame.
    ///
    /// # Safety
    /// `newest` must be the newest record, and return to the barrier.
    #[inline(always)]
    pub unsafe fn pass_barrier(&mut self, newest: Record) {
        // SAFETY: only the base and the watermark return to the barrier, and a run's first record
        // lies beneath any base that has no older chunk.
        unsafe {
            if newest == self.segment.base {
                self.bring_back(Chunk(self.segment.older));
            } else {
                self.remove_watermark();
                self.place_watermark(newest, newest);
            }
        }
    }

    #[inline(always)]
    unsafe fn remove_watermark(&mut self) {
        let record = std::mem::replace(&mut self.segment.watermark, Record::NONE);
        if record != Record::NONE {
            // SAFETY: the watermark is forgotten whenever its record leaves the stack.
            unsafe { record.set_return_address(self.watermark_return) };
        }
    }

    /// The callers of `record` hold nothing young.
    unsafe fn place_watermark(&mut self, newest: Record, mut record: Record) {
        // SAFETY: the records lead from `record` to the base.
        unsafe {
            while record != self.segment.base
                && record.address() - newest.address() < WATERMARK_DISTANCE
            {
                record = record.caller();
            }
            if record != self.segment.base {
                self.set_watermark(record);
            }
        }
    }

    /// `record` must be on the stack, or be [`Record::NONE`].
    unsafe fn set_watermark(&mut self, record: Record) {
        if record != Record::NONE {
            // SAFETY: the record is on the stack.
            unsafe {
                (self.segment.watermark, self.watermark_return) = (record, record.return_address());
                record.set_return_address(stubs::barrier_return());
            }
        }
    }

    /// As [`junco_gc::Roots::visit_roots`].
    ///
    /// # Safety
    /// `newest` must be the newest record, and `maps` must know every frame.
    pub unsafe fn visit(
        &mut self,
        newest: Record,
        minor: bool,
        maps: &mut impl FrameRoots,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) {
        // Only the copies in the chunks are told where objects move to.
        self.segment.intact = self.segment.base;
        if self.segment.older.is_pointer() {
            visit(&raw mut self.segment.older);
        }
        let Segment { base, watermark, .. } = *self.segment;
        let end = if minor && watermark != Record::NONE { watermark } else { base };
        let mut last_young = newest;
        // SAFETY: the record is the newest of a whole chain of frames; with the watermark gone
        // every return address is genuine.
        unsafe {
            self.remove_watermark();
            for frame in Frames::new(newest, end, 0) {
                for slot in pointer_slots(frame, maps) {
                    if visit(slot) {
                        last_young = frame.pointer;
                    }
                }
            }
            if minor {
                self.place_watermark(newest, last_young);
            } else {
                self.set_watermark(watermark);
            }
        }
        if minor && self.unvisited != Record::NONE {
            // Only the frames from `end` on are as they were, and all others have just been shown.
            self.unvisited = if end == base { Record::NONE } else { self.unvisited.max(end) };
        }
    }

    /// As [`junco_gc::Roots::visit_old_roots`]. A restart gives the newest record.
    ///
    /// # Safety
    /// No frame may have run since a minor [`Stack::visit`], and `maps` must know every frame.
    pub unsafe fn visit_older(
        &mut self,
        restart: Option<Record>,
        count: usize,
        maps: &mut impl FrameRoots,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool {
        let Segment { base, watermark, .. } = *self.segment;
        self.unvisited = restart.unwrap_or(self.unvisited);
        if self.unvisited == Record::NONE {
            return true;
        }
        // SAFETY: each minor visit keeps `unvisited` on the chain of records; with the watermark gone
        // every return address is genuine.
        unsafe {
            self.remove_watermark();
            for frame in Frames::new(self.unvisited, base, 0).take(count) {
                pointer_slots(frame, maps).for_each(|slot| _ = visit(slot));
                self.unvisited = frame.pointer;
            }
            self.set_watermark(watermark);
        }
        if self.unvisited == base {
            self.unvisited = Record::NONE;
        }
        self.unvisited == Record::NONE
    }

    /// Shows `take` each frame, those in chunks too, until it answers `false`.
    ///
    /// # Safety
    /// `newest` must be the newest record.
    pub unsafe fn walk(&mut self, newest: Record, mut take: impl FnMut(Frame) -> bool) {
        // SAFETY: the record is the newest of a whole chain of frames; with the watermark gone
        // every return address is genuine.
        unsafe {
            self.remove_watermark();
            let chunks = std::iter::successors(Chunk::of(self.segment.older), |chunk| {
                Chunk::of((*chunk.head()).older)
            });
            Frames::new(newest, self.segment.base, 0)
                .chain(chunks.flat_map(Chunk::frames))
                .all(&mut take);
        }
    }
}

/// As [`junco_gc::Roots::visit_frames`].
///
/// # Safety
/// `chunk` must be a [`junco_gc::Kind::Frames`] object, and `maps` must know its frames.
pub unsafe fn visit_chunk(
    chunk: Value,
    maps: &mut impl FrameRoots,
    visit: &mut dyn FnMut(*mut Value),
) {
    let chunk = Chunk(chunk);
    // SAFETY: `chunk` holds frames that `maps` knows.
    unsafe {
        if (*chunk.head()).older.is_pointer() {
            visit(&raw mut (*chunk.head()).older);
        }
        for frame in chunk.frames() {
            pointer_slots(frame, maps).for_each(&mut *visit);
        }
    }
}

/// The next older chunk or `#f`, and a walk over the chunk's own frames.
///
/// # Safety
/// `chunk` must be a [`junco_gc::Kind::Frames`] object that does not move while the walk lasts.
pub unsafe fn chunk_contents(chunk: Value) -> (Value, Frames) {
    // SAFETY: `chunk` holds frames, and stays in place during the walk.
    (unsafe { (*Chunk(chunk).head()).older }, Chunk(chunk).frames())
}

/// The frame's slots that hold pointers.
///
/// # Safety
/// The frame must come from a walk that is still valid, and `maps` must know it.
#[inline(always)]
pub unsafe fn pointer_slots(
    frame: Frame,
    maps: &mut impl FrameRoots,
) -> impl Iterator<Item = *mut Value> {
    let slot = move |&offset: &i32| frame.pointer.0.wrapping_byte_offset(offset as isize).cast();
    // SAFETY: the callers vouch that the maps name slots of this frame that hold values.
    maps.roots(frame.kind)
        .iter()
        .map(slot)
        .filter(|&slot: &*mut Value| unsafe { *slot }.is_pointer())
}
