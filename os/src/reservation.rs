//! Address space that is paid for as it is used.

use std::io;
use std::ops::Range;
use std::sync::OnceLock;

/// The error with which the system first refused to make memory executable.
static EXECUTION_REFUSED: OnceLock<io::Error> = OnceLock::new();

/// Why no machine code can run in this process, once that has been found out.
pub fn executable_memory_refusal() -> Option<&'static io::Error> {
    EXECUTION_REFUSED.get()
}

pub fn page_size() -> usize {
    // SAFETY: `sysconf` has no preconditions.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

/// Addresses that nothing may touch until they are committed. Dropping it gives them back.
pub struct Reservation {
    start: *mut u8,
    size: usize,
}

impl Reservation {
    pub fn new(size: usize) -> io::Result<Reservation> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping, at an address of the kernel's choice, overlaps nothing.
        let start =
            unsafe { libc::mmap(std::ptr::null_mut(), size, libc::PROT_NONE, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        Ok(Reservation { start: start.cast(), size })
    }

    #[inline(always)]
    pub fn start(&self) -> *mut u8 {
        self.start
    }

    /// Makes every page that these offsets touch readable and writable. New pages hold zeros.
    pub fn commit(&self, offsets: Range<usize>) -> io::Result<()> {
        assert!(offsets.end <= self.size);
        let from = offsets.start - offsets.start % page_size();
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the pages lie in this mapping, and gaining access invalidates nothing.
        match unsafe { libc::mprotect(self.start.add(from).cast(), offsets.end - from, access) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    /// Makes the pages that these offsets touch readable and executable, and no longer writable.
    ///
    /// # Safety
    /// They must be committed, and nothing may write to them until they are committed again.
    pub unsafe fn seal(&self, offsets: Range<usize>) -> io::Result<()> {
        assert!(offsets.end <= self.size);
        // Wasmtime's crate for this only invalidates the instruction cache, with lines of 64 bytes.
        // The C library also cleans the data cache, and asks the processor for the size of a line.
        #[cfg(target_arch = "aarch64")]
        // SAFETY: the range is mapped, and the C library's routine only cleans the caches over it.
        unsafe {
            unsafe extern "C" {
                fn __clear_cache(start: *mut u8, end: *mut u8);
            }
            __clear_cache(self.start.add(offsets.start), self.start.add(offsets.end));
        }
        let from = offsets.start - offsets.start % page_size();
        let access = libc::PROT_READ | libc::PROT_EXEC;
        // SAFETY: the pages lie in this mapping, and the caller gives up writing to them.
        if unsafe { libc::mprotect(self.start.add(from).cast(), offsets.end - from, access) } == 0 {
            return Ok(());
        }
        let error = io::Error::last_os_error();
        if error.kind() == io::ErrorKind::PermissionDenied {
            EXECUTION_REFUSED.get_or_init(|| error.kind().into());
        }
        Err(error)
    }

    /// Asks for huge pages at these offsets, which must start at a page.
    pub fn prefer_huge_pages(&self, offsets: Range<usize>) {
        assert!(offsets.end <= self.size);
        #[cfg(target_os = "linux")]
        // SAFETY: the pages lie in this mapping, and this advice changes no contents.
        unsafe {
            libc::madvise(self.start.add(offsets.start).cast(), offsets.len(), libc::MADV_HUGEPAGE);
        }
    }

    /// Lets the system take back the whole pages within these offsets. They stay committed.
    ///
    /// # Safety
    /// Nothing may rely on what they hold.
    pub unsafe fn discard(&self, offsets: Range<usize>) {
        assert!(offsets.end <= self.size);
        let from = offsets.start.next_multiple_of(page_size());
        let to = offsets.end - offsets.end % page_size();
        if from < to {
            // SAFETY: the pages lie in this mapping, and the caller gives up their contents.
            unsafe { libc::madvise(self.start.add(from).cast(), to - from, libc::MADV_DONTNEED) };
        }
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and its owner is done with it.
        unsafe { libc::munmap(self.start.cast(), self.size) };
    }
}
