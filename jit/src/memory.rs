//! The memory that code lives in: packed tightly, and never writable and executable at once.

use crate::entry::PREFIX_SIZE;
use crate::free_list::FreeList;
use cranelift_jit::{BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::{ModuleError, ModuleResult};
use junco_os::Reservation;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// As far as an AArch64 branch reaches.
const SIZE: usize = 128 << 20;
/// Every piece of code starts at a multiple of this, and takes one.
const GRAIN: usize = PREFIX_SIZE;

/// Only the VM's own thread changes it, at times when it is running none of the code.
pub struct Arena(Reservation, Mutex<FreeList>);

// SAFETY: a reservation is only an address and a size; see above for the memory itself.
unsafe impl Send for Arena {}
// SAFETY: as for `Send`.
unsafe impl Sync for Arena {}

impl Arena {
    pub fn new() -> io::Result<Arena> {
        Reservation::new(SIZE).map(|reservation| Arena(reservation, FreeList::new(SIZE).into()))
    }

    fn free_list(&self) -> MutexGuard<'_, FreeList> {
        self.1.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets other code take the place of the code at these addresses.
    pub fn free(&self, code: Range<usize>) {
        let start = code.start - self.0.start() as usize;
        self.free_list().give_back(start..start + code.len().next_multiple_of(GRAIN));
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
    unsealed: Vec<Range<usize>>,
}

impl Provider {
    pub fn new(arena: Arc<Arena>) -> Provider {
        Provider { arena, unsealed: Vec::new() }
    }
}

impl JITMemoryProvider for Provider {
    fn allocate(&mut self, size: usize, align: u64, _: JITMemoryKind) -> io::Result<*mut u8> {
        assert!(align as usize <= GRAIN);
        let start = self.arena.free_list().take(size.next_multiple_of(GRAIN));
        let start = start.ok_or(io::ErrorKind::OutOfMemory)?;
        self.arena.0.commit(start..start + size)?;
        self.unsealed.push(start..start + size);
        Ok(self.arena.0.start().wrapping_add(start))
    }

    /// The arena frees itself when it is dropped.
    unsafe fn free_memory(&mut self) {}

    fn finalize(&mut self, _: BranchProtection) -> ModuleResult<()> {
        // SAFETY: `allocate` committed these pages, and the module has finished writing them.
        let seal = |written| unsafe { self.arena.0.seal(written) };
        self.unsealed.drain(..).try_for_each(seal).map_err(|err| ModuleError::Allocation { err })
    }
}
