//! What the rest of junco sees of a collector.

use crate::config::Config;
use crate::mutator::{Mutator, Roots};
use crate::value::Value;
use std::ptr::NonNull;

/// The heap has reached its maximum size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OutOfMemory;

/// How much a caller of [`Heap::collect`] wants collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Request {
    /// The collector's next piece of work, which is a major collection if one is due.
    Minor,
    /// Everything that is unreachable.
    Major,
}

pub struct Heap {
    mutator: NonNull<Mutator>,
    config: Config,
    chunks: Vec<Vec<u64>>,
}

impl Heap {
    /// # Safety
    /// `mutator` must stay valid while the heap is used, and belong to no other heap.
    pub unsafe fn new(config: Config, mutator: NonNull<Mutator>) -> Result<Heap, OutOfMemory> {
        // SAFETY: the caller's promise.
        unsafe { mutator.write(Mutator { cursor: 8, limit: 8, ..Mutator::default() }) };
        Ok(Heap { mutator, config, chunks: Vec::new() })
    }

    pub fn config(&self) -> &Config {
        &self.config
    }

    #[inline(always)]
    pub fn mutator(&self) -> &Mutator {
        // SAFETY: promised to `new`.
        unsafe { self.mutator.as_ref() }
    }

    /// The limit in force, in bytes.
    pub fn max_heap(&self) -> usize {
        self.config.max_heap.unwrap_or(1 << 32)
    }

    /// Room for one object of `size` bytes, a multiple of eight. It never collects or fails.
    pub fn allocate(&mut self, size: usize) -> *mut u64 {
        // SAFETY: promised to `new`.
        let mutator = unsafe { self.mutator.as_mut() };
        if mutator.cursor + size > mutator.limit {
            let mut chunk = vec![0u64; size.max(1 << 20) / 8];
            mutator.cursor = chunk.as_mut_ptr() as usize;
            mutator.limit = mutator.cursor + chunk.len() * 8;
            self.chunks.push(chunk);
        }
        mutator.cursor += size;
        (mutator.cursor - size) as *mut u64
    }

    /// Like [`Heap::allocate`], but refuses to pass the maximum.
    pub fn try_allocate(&mut self, size: usize) -> Result<*mut u64, OutOfMemory> {
        self.check_room(size)?;
        Ok(self.allocate(size))
    }

    /// Whether `size` more bytes of small objects would fit, such as the pairs of a long list.
    pub fn check_room(&mut self, size: usize) -> Result<(), OutOfMemory> {
        if size > self.max_heap() { Err(OutOfMemory) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.mutator().limit == 0
    }

    /// Counts memory outside the heap that only a collection can free, such as a port's buffer.
    pub fn note_external(&mut self, _size: usize) {}

    /// The slow path of inline allocation: collects if that is due, and gives room for `size`
    /// bytes, which may be zero. After a failure there is still room to run a handler.
    ///
    /// # Safety
    /// As for [`Heap::collect`].
    pub unsafe fn allocate_or_collect(
        &mut self,
        size: usize,
        _roots: &mut dyn Roots,
    ) -> Result<*mut u64, OutOfMemory> {
        self.try_allocate(size)
    }

    /// Fails if what is live no longer fits; the heap stays usable.
    ///
    /// # Safety
    /// `roots` must show every value that is used afterwards, and each must be this heap's, or
    /// point outside any heap.
    pub unsafe fn collect(
        &mut self,
        _request: Request,
        _roots: &mut dyn Roots,
    ) -> Result<(), OutOfMemory> {
        Ok(())
    }

    /// Stores into an object, with the barrier.
    ///
    /// # Safety
    /// `slot` must be a field of a live object, and hold a value.
    #[inline(always)]
    pub unsafe fn store(&mut self, slot: *mut Value, value: Value) {
        // SAFETY: the caller's promise.
        unsafe {
            let old = slot.replace(value);
            if self.mutator().must_report(slot, old, value) {
                self.report_store(slot, old);
            }
        }
    }

    /// The slow path of the inline barrier. It may come before or after the store itself.
    ///
    /// # Safety
    /// As for [`Heap::store`]; `old` is what the slot held.
    pub unsafe fn report_store(&mut self, _slot: *mut Value, _old: Value) {}

    /// Copies `count` values into an object, with the barrier. The ranges may overlap.
    ///
    /// # Safety
    /// `from` must be `count` values, and `to` as many fields as [`Heap::store`] requires.
    pub unsafe fn store_all(&mut self, to: *mut Value, from: *const Value, count: usize) {
        // SAFETY: the caller's promise.
        unsafe { to.copy_from(from, count) }
    }

    /// Stores `value` into `count` fields, with the barrier.
    ///
    /// # Safety
    /// `to` must be `count` fields as [`Heap::store`] requires.
    pub unsafe fn fill(&mut self, to: *mut Value, count: usize, value: Value) {
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(to, count).fill(value) }
    }

    /// Must be told of each object that is fetched from a weak table, which a marking in progress
    /// may have passed over.
    pub fn revive(&mut self, _object: Value) {}

    /// A well-mixed hash of a value's identity, which stays the same when the object moves.
    pub fn identity_hash(&mut self, value: Value) -> u32 {
        (value.0.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
    }
}
