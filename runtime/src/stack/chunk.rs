//! A few frames that have been moved to the heap. A continuation is a list of such chunks.
//!
//! Chunks are small and come back whole, so the cost of a return does not depend on the depth, and
//! no chunk keeps the values of a frame that has returned.

use super::{Frames, Record};
use crate::stubs::CalleeSaved;
use junco_gc::{Header, Heap, Kind, Value};

/// The newest chunks of a capture end at the first frame that takes them to this many bytes.
pub const TARGET_BYTES: usize = 256;
const GREATEST_TARGET_BYTES: usize = 2048;

/// Older chunks are larger, in proportion to the frames that must return before they are needed.
pub fn target_bytes(newer_bytes: usize) -> usize {
    (newer_bytes / 4).clamp(TARGET_BYTES, GREATEST_TARGET_BYTES)
}

/// The start of a [`Kind::Frames`] object. The frames' bytes follow.
#[repr(C)]
pub struct Head {
    header: Header,
    /// The chunk with the next older frames, or `#f`.
    pub older: Value,
    /// The run that the frames belong to.
    pub run: u64,
    /// Where the bytes go, and the record that they start with.
    pub newest: Record,
    /// Meaningful only once the chunk has been handed out as a continuation.
    pub callee_saved: CalleeSaved,
}

/// The header of a chunk with this many bytes of frames.
pub const fn header(bytes: usize) -> Header {
    Header::new(Kind::Frames, size_of::<Head>() - size_of::<Header>() + bytes)
}

#[derive(Clone, Copy)]
pub(super) struct Chunk(pub Value);

impl Chunk {
    /// Copies the bytes from `newest` up to `end`.
    ///
    /// # Safety
    /// They must be whole frames.
    #[inline(always)]
    pub unsafe fn new(
        heap: &mut Heap,
        newest: Record,
        end: Record,
        run: u64,
        older: Value,
    ) -> Chunk {
        let bytes = end.address() - newest.address();
        // SAFETY: the header makes room for the head and the bytes, and the collector reads nothing
        // of them but what is written here.
        unsafe {
            let chunk = Chunk(heap.uninitialised(header(bytes)));
            let head = chunk.head();
            ((*head).older, (*head).run, (*head).newest) = (older, run, newest);
            chunk.bytes().copy_from_nonoverlapping(newest.0.cast(), bytes);
            // The profiler's signal handler may read it as soon as it is linked in.
            std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::Release);
            chunk
        }
    }

    #[inline(always)]
    pub fn of(value: Value) -> Option<Chunk> {
        (value.kind() == Some(Kind::Frames)).then_some(Chunk(value))
    }

    #[inline(always)]
    pub fn head(self) -> *mut Head {
        self.0.address().cast()
    }

    #[inline(always)]
    fn bytes(self) -> *mut u8 {
        self.head().wrapping_add(1).cast()
    }

    /// The records at which its frames start and end when they are on the stack.
    #[inline(always)]
    pub fn extent(self) -> (Record, Record) {
        // SAFETY: a chunk is a live object that `new` made.
        let (header, newest) = unsafe { ((*self.head()).header, (*self.head()).newest) };
        let payload = (header.0 >> Header::LENGTH_SHIFT) as usize;
        let bytes = payload + size_of::<Header>() - size_of::<Head>();
        (newest, Record(newest.0.wrapping_byte_add(bytes)))
    }

    /// Copies the frames back, and gives their extent.
    ///
    /// # Safety
    /// The chunk must come from a stack that is still mapped, with nothing in use at its addresses.
    #[inline(always)]
    pub unsafe fn copy_back(self) -> (Record, Record) {
        let (newest, end) = self.extent();
        // SAFETY: the chunk's own addresses are mapped and unused.
        unsafe {
            self.bytes().copy_to_nonoverlapping(newest.0.cast(), end.address() - newest.address())
        };
        (newest, end)
    }

    /// How far its frames lie from the addresses at which they run.
    pub fn displacement(self) -> usize {
        (self.bytes() as usize).wrapping_sub(self.extent().0.address())
    }

    /// The walk must end before the chunk moves.
    pub fn frames(self) -> Frames {
        let (newest, end) = self.extent();
        // SAFETY: the bytes are a copy of whole frames, made when they held no barrier.
        unsafe { Frames::new(newest, end, self.displacement()) }
    }
}
