//! The memory that code lives in: packed tightly, and never writable and executable at once.

use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use junco_os::Reservation;
use std::io;
use std::sync::Arc;

/// As far as an AArch64 branch reaches.
const SIZE: usize = 128 << 20;

/// Only the VM's own thread changes it, at times when it is running none of the code.
pub struct Arena(Reservation);

// SAFETY: a reservation is only an address and a size; see above for the memory itself.
unsafe impl Send for Arena {}
// SAFETY: as for `Send`.
unsafe impl Sync for Arena {}

impl Arena {
    pub fn new() -> io::Result<Arena> {
        Reservation::new(SIZE).map(Arena)
    }

    /// # Safety
    /// `address` must be in this arena, and the code there must stay valid with the new bytes.
    pub unsafe fn overwrite(&self, address: usize, bytes: &[u8]) -> io::Result<()> {
        let start = address - self.0.start() as usize;
        self.0.commit(start..start + bytes.len())?;
        // SAFETY: the pages have just been made writable, and nothing writes to them afterwards.
        unsafe {
            std::ptr::copy_nonoverlapping(bytes.as_ptr(), address as *mut u8, bytes.len());
            self.0.seal(start..start + bytes.len())
        }
    }
}

pub struct Provider {
    arena: Arc<Arena>,
    sealed: usize,
    used: usize,
}

impl Provider {
    pub fn new(arena: Arc<Arena>) -> Provider {
        Provider { arena, sealed: 0, used: 0 }
    }
}

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        let start = self.used.next_multiple_of(align as usize);
        if start + size > SIZE {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.arena.0.commit(start..start + size)?;
        self.used = start + size;
        Ok(self.arena.0.start().wrapping_add(start))
    }

    /// The arena frees itself when it is dropped.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        let written = std::mem::replace(&mut self.sealed, self.used)..self.used;
        // SAFETY: `allocate` committed these pages, and the module has finished writing them.
        unsafe { self.arena.0.seal(written) }.map_err(|err| ModuleError::Allocation { err })
    }
}
