//! Frame records, and walks along them.

use crate::stubs;

/// The address of two words: the caller's frame pointer, and the address at which the caller goes
/// on. It is also the callee's frame pointer, so the callee's own frame lies just beneath it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub struct Record(pub *mut usize);

impl Record {
    pub const NONE: Record = Record(std::ptr::null_mut());
    pub const SIZE: usize = 16;

    #[inline(always)]
    pub fn address(self) -> usize {
        self.0 as usize
    }

    /// The record that would follow a frame of `bytes`, a multiple of 16.
    #[inline(always)]
    pub fn beneath(self, bytes: usize) -> Record {
        Record(self.0.wrapping_byte_sub(bytes + Record::SIZE))
    }

    /// The one word of a frame that the machine builds: an interpreted frame's place in its code,
    /// or a failed frame's site.
    #[inline(always)]
    pub fn place(self) -> *mut usize {
        self.0.wrapping_sub(1)
    }

    /// # Safety
    /// The record must have been written.
    #[inline(always)]
    pub unsafe fn caller(self) -> Record {
        // SAFETY: both words of the record have been written.
        Record(unsafe { *self.0 } as *mut usize)
    }

    /// # Safety
    /// The record must have been written.
    #[inline(always)]
    pub unsafe fn return_address(self) -> usize {
        // SAFETY: both words of the record have been written.
        unsafe { *self.0.add(1) }
    }

    /// # Safety
    /// The record must lie in a stack.
    #[inline(always)]
    pub unsafe fn set_return_address(self, address: usize) {
        // SAFETY: the record lies in a stack.
        unsafe { *self.0.add(1) = address }
    }

    /// # Safety
    /// The record must lie in a stack.
    #[inline(always)]
    pub unsafe fn write(self, caller: Record, return_address: usize) {
        // SAFETY: the record lies in a stack.
        unsafe { self.0.cast::<[usize; 2]>().write([caller.address(), return_address]) }
    }
}

/// A frame that waits in a call.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// Its frame pointer, or where that lies in a copy.
    pub pointer: Record,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FrameKind {
    /// With its return address.
    Compiled(usize),
    /// With its place in its code.
    Interpreted(usize),
    /// What is left of a frame that failed: the number of its site.
    Failed(usize),
    /// The host's call that started the run.
    Host,
}

impl FrameKind {
    /// `place` reads the word beneath the frame's record.
    #[inline(always)]
    pub(super) fn of(return_address: usize, place: impl FnOnce() -> usize) -> FrameKind {
        match return_address {
            to if to == stubs::interpreted_return() => FrameKind::Interpreted(place()),
            to if to == stubs::failed_return() => FrameKind::Failed(place()),
            to if to == stubs::final_return() => FrameKind::Host,
            to => FrameKind::Compiled(to),
        }
    }
}

/// Frames from the newest to the oldest.
pub struct Frames {
    next: Record,
    end: Record,
    /// How far the frames lie from the addresses at which they run.
    displacement: usize,
}

impl Frames {
    /// # Safety
    /// While the walk lasts, the records from `newest` to just before `end` must lie `displacement`
    /// bytes from those addresses, with their own return addresses.
    pub(super) unsafe fn new(newest: Record, end: Record, displacement: usize) -> Frames {
        Frames { next: newest, end, displacement }
    }

    fn locate(&self, record: Record) -> Record {
        Record(record.address().wrapping_add(self.displacement) as *mut usize)
    }
}

impl Iterator for Frames {
    type Item = Frame;

    #[inline]
    fn next(&mut self) -> Option<Frame> {
        if self.next == self.end {
            return None;
        }
        let record = self.locate(self.next);
        // SAFETY: promised to `new`. The machine writes a frame's place before it calls from it.
        unsafe {
            self.next = record.caller();
            let pointer = self.locate(self.next);
            let kind = FrameKind::of(record.return_address(), || *pointer.place());
            Some(Frame { pointer, kind })
        }
    }
}
