//! A look at the frames from a signal handler, when they may be half built.
//!
//! Nothing that is read is trusted: every address is checked to lie in the stack or in a chunk, and
//! the walk only goes up. At worst it ends early, or gives a place that is no place.

use super::chunk::Chunk;
use super::{FrameKind, Record, Stack};
use crate::stubs;

impl Stack {
    pub fn contains(&self, address: usize) -> bool {
        self.memory.addresses().contains(&address)
    }

    /// The word at an address, if that is in the stack.
    pub fn word_at(&self, address: usize) -> Option<usize> {
        // SAFETY: every aligned word in the stack is readable.
        (self.contains(address) && address.is_multiple_of(size_of::<usize>()))
            .then(|| unsafe { (address as *const usize).read_volatile() })
    }

    /// The frame at `frame_pointer`, which waits to go on at `return_address`.
    pub fn glimpse_frame(&self, frame_pointer: usize, return_address: usize) -> Option<FrameKind> {
        let place = self.word_at(Record(frame_pointer as *mut usize).place() as usize)?;
        Some(FrameKind::of(return_address, || place))
    }

    /// Shows `take` the frames that wait in `record` and beyond, until it answers `false`.
    ///
    /// # Safety
    /// No collection may be under way.
    pub unsafe fn glimpse(&self, mut record: Record, mut take: impl FnMut(FrameKind) -> bool) {
        let (mut end, mut older, mut displacement) = (self.segment.base, self.segment.older, 0);
        while self.contains(record.address()) && self.contains(end.address()) {
            if record == end {
                let Some(chunk) = Chunk::of(older) else { return };
                (record, end) = chunk.extent();
                displacement = chunk.displacement();
                // SAFETY: outside a collection, the segment and each chunk name a whole chunk.
                older = unsafe { (*chunk.head()).older };
            }
            if record >= end || !record.address().is_multiple_of(Record::SIZE) {
                return;
            }
            let locate = |record: Record| Record(record.0.wrapping_byte_add(displacement));
            // SAFETY: the record lies between the start of the walk, or of the chunk, and its end.
            let (caller, mut to) =
                unsafe { (locate(record).caller(), locate(record).return_address()) };
            if caller <= record || caller > end || !caller.address().is_multiple_of(Record::SIZE) {
                return;
            }
            if to == stubs::barrier_return() && record == self.segment.watermark {
                to = self.watermark_return;
            }
            // SAFETY: the word beneath the caller's record lies within the same bounds.
            if !take(FrameKind::of(to, || unsafe { *locate(caller).place() })) {
                return;
            }
            record = caller;
        }
    }
}
