//! Memory for the heap.

use std::ops::Range;

pub const HUGE_PAGE: usize = 2 << 20;

/// The largest page size of any supported system.
const PAGE: usize = 64 << 10;

/// Zeroed memory that starts on a huge page, and costs nothing until it is touched.
pub struct Mapping {
    range: Range<usize>,
}

impl Mapping {
    pub fn new(size: usize) -> Option<Mapping> {
        Mapping::with_flags(size, libc::MAP_NORESERVE)
    }

    fn with_flags(size: usize, flags: libc::c_int) -> Option<Mapping> {
        let size = size.checked_next_multiple_of(PAGE)?;
        let length = size.checked_add(HUGE_PAGE)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | flags;
        // SAFETY: a new anonymous mapping overlaps nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), length, access, flags, -1, 0) };
        let whole = (start != libc::MAP_FAILED).then(|| start as usize..start as usize + length)?;
        let start = whole.start.next_multiple_of(HUGE_PAGE);
        // The room for aligning would count against the process's resource limits.
        for spare in [whole.start..start, start + size..whole.end] {
            // SAFETY: this part of the new mapping is never used.
            unsafe { unmap(&spare) };
        }
        Some(Mapping { range: start..start + size })
    }

    pub fn start(&self) -> usize {
        self.range.start
    }

    pub fn range(&self) -> Range<usize> {
        self.range.clone()
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that `new` mapped, and its owner is done with it.
        unsafe { unmap(&self.range) };
    }
}

/// # Safety
/// The range must be the caller's, and never be used again.
unsafe fn unmap(range: &Range<usize>) {
    if !range.is_empty() {
        // SAFETY: nothing uses the range again.
        unsafe { libc::munmap(range.start as *mut _, range.len()) };
    }
}

/// Gives the whole pages in `range` back to the system. They stay mapped.
///
/// # Safety
/// The range must be the caller's, and hold nothing that is needed.
pub unsafe fn discard(range: Range<usize>) {
    // SAFETY: the range is a mapping of ours that holds nothing needed.
    unsafe { advise(range, PAGE, libc::MADV_DONTNEED) }
}

/// Asks for huge pages, which spare a growing heap most of its page faults.
pub fn prefer_huge_pages(range: Range<usize>) {
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no contents.
    unsafe {
        advise(range, HUGE_PAGE, libc::MADV_HUGEPAGE)
    }
}

unsafe fn advise(range: Range<usize>, unit: usize, advice: libc::c_int) {
    let (start, end) = (range.start.next_multiple_of(unit), range.end / unit * unit);
    if start < end {
        // SAFETY: the caller answers for the advice. A refusal only costs speed or memory.
        unsafe { libc::madvise(start as *mut _, end - start, advice) };
    }
}

/// Whether the system would hand out this many bytes at once. Modest sizes are taken for granted.
pub fn would_grant(size: usize) -> bool {
    size < 16 << 20 || Mapping::with_flags(size, 0).is_some()
}
