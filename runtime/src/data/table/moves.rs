//! Keeps a table right when the keys that it has hashed by their addresses move.
//!
//! A collection does nothing for a table. A search that finds its key is right in any case, so only
//! one that does not asks whether there has been a collection. If all since were minor, only the
//! entries from the first young key on are hashed again.

use super::keys::address_code;
use super::{Field, REMOVED, Table};
use crate::Runtime;
use junco_gc::Value;
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Numbers the stretches of time in which no object has moved or been freed.
pub(crate) struct Epochs {
    current: usize,
    /// The first since anything old may have moved.
    after_major: usize,
    /// The entries that have been hashed again because of that, and because of the time before.
    rehashed: Cell<usize>,
    rehashed_before: usize,
}

impl Default for Epochs {
    /// Each VM has numbers of its own, since tables are copied between them.
    fn default() -> Epochs {
        static VMS: AtomicUsize = AtomicUsize::new(0);
        let first = ((VMS.fetch_add(1, Relaxed) % (1 << 20)) << 40) + 1;
        Epochs { current: first, after_major: first, rehashed: Cell::new(0), rehashed_before: 0 }
    }
}

impl Epochs {
    #[inline(always)]
    pub fn current(&self) -> usize {
        self.current
    }

    pub fn note_collection(&mut self, minor: bool) {
        self.current += 1;
        if !minor {
            (self.after_major, self.rehashed_before) = (self.current, self.rehashed.take());
        }
    }

    /// As [`junco_gc::Roots::keys_hashed_by_address`].
    pub fn keys_hashed_by_address(&self) -> usize {
        self.rehashed.get().max(self.rehashed_before)
    }
}

impl Table {
    /// A table at another address may be a copy, whose keys are copies too.
    #[inline(always)]
    fn has_moved(self) -> bool {
        self.number(Field::Address) != self.own_address()
    }

    #[inline(always)]
    fn own_address(self) -> usize {
        self.0.address() as usize
    }

    #[inline(always)]
    pub(super) fn may_have_stale_codes(self, rt: &Runtime) -> bool {
        self.number(Field::Epoch) != rt.epochs.current || self.has_moved()
    }

    #[cold]
    pub(super) fn refresh_codes(self, rt: &Runtime) {
        let Epochs { current, after_major, .. } = rt.epochs;
        let old_keys_stayed =
            (after_major..=current).contains(&self.number(Field::Epoch)) && !self.has_moved();
        let start = if old_keys_stayed { self.number(Field::Settled) } else { 0 };
        let (index, used) = (self.index(), self.number(Field::Used));
        if !old_keys_stayed && !self.has_moved() {
            rt.epochs.rehashed.set(rt.epochs.rehashed.get() + used);
        }
        // SAFETY: the context lives as long as the runtime, and the young range is all that is read.
        let is_young =
            |object: Value| unsafe { (*rt.context()).mutator.is_young(object.0 as usize) };
        // A copy may come to lie where a young table died, so nothing in one counts as settled.
        let mut settled = if is_young(self.0) { 0 } else { used };
        let mut needs_refill = false;
        for entry in start..used {
            let key = self.key(entry);
            let Some(code) = address_code(self.equivalence(), key) else { continue };
            if is_young(key) {
                settled = settled.min(entry);
            }
            if code == index.codes[entry].get() {
            } else if start <= used / 2 {
                index.codes[entry].set(code);
                needs_refill = true;
            } else {
                index.remove(entry);
                index.insert(entry, code);
            }
        }
        if needs_refill {
            index.refill((0..used).filter(|&entry| self.key(entry) != REMOVED));
        }
        self.set_number(Field::Settled, settled);
        self.set_number(Field::Epoch, current);
        self.set_number(Field::Address, self.own_address());
    }
}
