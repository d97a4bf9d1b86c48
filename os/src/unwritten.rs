//! Buffered output that a dying process must still write, although no program is there to flush it.
//!
//! Each buffer's owner says where its bytes lie. A signal handler then needs nothing but this table
//! and `write`, so it works wherever the program was: in a loop, a primitive or a collection.

use crate::Descriptor;
use std::collections::BTreeMap;
use std::io::{ErrorKind, Write};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Only the command handles signals, so a library's host pays nothing for the table.
static IS_KEPT: AtomicBool = AtomicBool::new(false);
static BUFFERS: Mutex<BTreeMap<usize, Buffer>> = Mutex::new(BTreeMap::new());

struct Buffer {
    descriptor: Descriptor,
    extent: Extent,
}

// SAFETY: another thread reads through a buffer's pointers only under the lock, and `Unwritten::set`
// is promised that they are valid until then.
unsafe impl Send for Buffer {}

/// Where a buffer's bytes lie.
#[derive(Clone, Copy)]
pub enum Extent {
    /// They are being written now, and how many have gone is not known.
    InFlight,
    Fixed {
        start: *const u8,
        length: usize,
    },
    /// The owner appends without telling. The length is the word at `length`, shifted right.
    Growing {
        start: *const u8,
        length: *const u64,
        shift: u32,
    },
}

/// One buffer's entry in the table. It must be dropped before its file is closed.
pub struct Unwritten(usize);

fn buffers() -> MutexGuard<'static, BTreeMap<usize, Buffer>> {
    BUFFERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Unwritten {
    /// An empty entry, or `None` if nothing in this process would ever write it.
    pub fn new(descriptor: Descriptor) -> Option<Unwritten> {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        IS_KEPT.load(Relaxed).then(|| {
            let number = COUNT.fetch_add(1, Relaxed);
            let extent = Extent::Fixed { start: [].as_ptr(), length: 0 };
            buffers().insert(number, Buffer { descriptor, extent });
            Unwritten(number)
        })
    }

    /// # Safety
    /// The extent must stay readable until the next call, or until the entry is dropped.
    pub unsafe fn set(&self, extent: Extent) {
        buffers().entry(self.0).and_modify(|buffer| buffer.extent = extent);
    }
}

impl Drop for Unwritten {
    fn drop(&mut self) {
        buffers().remove(&self.0);
    }
}

pub(crate) fn keep_track() {
    IS_KEPT.store(true, Relaxed);
}

/// Whether [`write_all`] would miss nothing now. It may be called from a signal handler.
pub(crate) fn is_settled() -> bool {
    let is_in_flight = |buffer: &Buffer| matches!(buffer.extent, Extent::InFlight);
    BUFFERS.try_lock().is_ok_and(|buffers| !buffers.values().any(is_in_flight))
}

/// Writes every buffer, for a process that is about to end. It may be called from a signal handler.
pub(crate) fn write_all() {
    // Another thread lets go of the lock in a moment, but the interrupted one never will.
    let attempt = |_| BUFFERS.try_lock().inspect_err(|_| std::thread::yield_now()).ok();
    let Some(buffers) = (0..1000).find_map(attempt) else { return };
    // Standard output was opened first. It goes last, since a pipe may never take it.
    for &Buffer { mut descriptor, extent } in buffers.values().rev() {
        // SAFETY: promised to `set`, which waits for the lock. The owner only appends meanwhile.
        let mut bytes = unsafe {
            match extent {
                Extent::InFlight => continue,
                Extent::Fixed { start, length } => std::slice::from_raw_parts(start, length),
                Extent::Growing { start, length, shift } => {
                    std::slice::from_raw_parts(start, (length.read_volatile() >> shift) as usize)
                }
            }
        };
        while !bytes.is_empty() {
            match descriptor.write(bytes) {
                Ok(count @ 1..) => bytes = &bytes[count..],
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                _ => break,
            }
        }
    }
    // No other thread may now write the same bytes again.
    std::mem::forget(buffers);
}
