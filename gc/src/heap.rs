//! What the rest of junco sees of a collector: allocation, collection and the heap's limit.

use crate::arena::Arena;
use crate::config::Config;
use crate::identity::IdentityHashes;
use crate::log::{Entry, Log};
use crate::mutator::{Mutator, Roots};
use crate::os;
use crate::plan::{self, Moment, Plan};
use crate::space::large::LARGE;
use crate::statistics::Statistics;
use crate::trace::verify::verify;
use junco_value::Value;
use std::io::{self, Write};
use std::ptr::NonNull;
use std::time::Instant;

/// What a program may allocate after running out of memory, to handle the error.
const GRACE: usize = 256 << 10;

/// A nearly full heap can compact only a part of itself at a time.
const MAJOR_RETRIES: usize = 8;

/// The memory outside the heap that is worth a collection.
const EXTERNAL_PER_COLLECTION: usize = 16 << 20;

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
    pub(crate) arena: Arena,
    pub(crate) plan: Box<dyn Plan>,
    pub(crate) totals: Statistics,
    log: Option<Log>,
    /// The bytes given to [`Heap::note_external`] since they last caused a major collection.
    external: usize,
    /// Until this many bytes have been allocated, the limit is not enforced.
    grace_until: usize,
}

impl Heap {
    /// # Safety
    /// `mutator` must stay valid while the heap is used, and belong to no other heap.
    pub unsafe fn new(config: Config, mutator: NonNull<Mutator>) -> Result<Heap, OutOfMemory> {
        let totals = Statistics { collector: config.collector, ..Statistics::default() };
        // SAFETY: the arena lives no longer than the heap, so the mutator outlives it.
        let mut arena = unsafe { Arena::new(config, mutator) };
        let plan = plan::new(&mut arena)?;
        arena.weak.young_range = arena.mutator().young_range();
        arena.weak.hashes = IdentityHashes::new(arena.mutator().young_range());
        Ok(Heap { arena, plan, totals, log: None, external: 0, grace_until: 0 })
    }

    pub fn config(&self) -> &Config {
        &self.arena.config
    }

    #[inline(always)]
    pub fn mutator(&self) -> &Mutator {
        self.arena.mutator()
    }

    /// The limit in force, in bytes.
    pub fn max_heap(&self) -> usize {
        self.arena.max_heap()
    }

    /// A count of bytes that grows with each allocation.
    pub fn total_allocated(&self) -> usize {
        self.arena.total_allocated()
    }

    /// Room for one object of `size` bytes, a multiple of eight. It never collects or fails.
    #[inline(always)]
    pub fn allocate(&mut self, size: usize) -> *mut u64 {
        self.arena.take_quickly(size).unwrap_or_else(|| self.allocate_slowly(size))
    }

    #[inline(never)]
    fn allocate_slowly(&mut self, size: usize) -> *mut u64 {
        if self.arena.sampler.is_some() {
            self.allocate_sampled(size)
        } else {
            self.find_room(size)
        }
    }

    /// For an object that does not fit the window.
    #[inline(always)]
    pub(crate) fn find_room(&mut self, size: usize) -> *mut u64 {
        if let Some(cell) = self.arena.take_from_free_list(size) {
            return cell;
        }
        if self.is_due(size) {
            self.arena.request_collection();
        }
        self.plan.allocate(&mut self.arena, size)
    }

    /// Like [`Heap::allocate`], but refuses a large object that would pass the maximum.
    #[inline(always)]
    pub fn try_allocate(&mut self, size: usize) -> Result<*mut u64, OutOfMemory> {
        if size >= LARGE && !self.admits_large(size) {
            return Err(OutOfMemory);
        }
        Ok(self.allocate(size))
    }

    /// Whether `size` more bytes of small objects would fit, such as the pairs of a long list.
    #[inline]
    pub fn check_room(&self, size: usize) -> Result<(), OutOfMemory> {
        let fits = || os::would_grant(size) && self.arena.fits(self.plan.demand(&self.arena, size));
        let has_room = size < LARGE || fits();
        if has_room { Ok(()) } else { Err(OutOfMemory) }
    }

    /// Whether the system has `size` bytes for a primitive's working space, outside the heap.
    #[inline]
    pub fn check_scratch(&self, size: usize) -> Result<(), OutOfMemory> {
        if os::would_grant(size) { Ok(()) } else { Err(OutOfMemory) }
    }

    #[cold]
    fn admits_large(&self, size: usize) -> bool {
        self.has_room_for(size) && os::would_grant(size)
    }

    fn has_room_for(&self, size: usize) -> bool {
        self.arena.fits(self.plan.demand(&self.arena, 0).saturating_add(size))
    }

    fn is_in_grace(&self) -> bool {
        // Free lists come and go with each collection, so what is on them must not count.
        self.grace_until > 0 && self.bytes_allocated() < self.grace_until
    }

    fn is_full(&self, size: usize) -> bool {
        !self.has_room_for(size) && !self.is_in_grace()
    }

    fn is_due(&self, size: usize) -> bool {
        self.plan.is_due(&self.arena, size) || self.is_full(size)
    }

    #[inline(always)]
    pub fn wants_collection(&self) -> bool {
        self.mutator().limit == 0
    }

    /// Says that the stack has taken more memory, which may leave less for the heap.
    pub fn note_stack_growth(&mut self) {
        self.arena.forget_limit();
    }

    /// Counts memory outside the heap that only a collection can free, such as a port's buffer.
    pub fn note_external(&mut self, size: usize) {
        let before = self.external / EXTERNAL_PER_COLLECTION;
        self.external += size;
        if self.external / EXTERNAL_PER_COLLECTION != before {
            self.arena.request_collection();
        }
    }

    /// Whether [`Heap::allocate_or_collect`] needs its roots for this size.
    pub fn would_collect_for(&self, size: usize) -> bool {
        let fits_window =
            self.arena.window_admits(size) && self.arena.window().take(size).is_some();
        self.wants_collection() || !fits_window && self.is_due(size)
    }

    /// The slow path of inline allocation: collects if that is due, and gives room for `size`
    /// bytes, which may be zero. After a failure there is still room to run a handler.
    ///
    /// # Safety
    /// As for [`Heap::collect`].
    pub unsafe fn allocate_or_collect(
        &mut self,
        size: usize,
        roots: &mut dyn Roots,
    ) -> Result<*mut u64, OutOfMemory> {
        if self.would_collect_for(size) {
            // SAFETY: `roots` shows every value that is used afterwards.
            unsafe { self.make_room(Request::Minor, size, roots)? };
        }
        self.try_allocate(size)
    }

    /// Fails if what is live no longer fits; the heap stays usable.
    ///
    /// # Safety
    /// `roots` must show every value that is used afterwards, and each must be this heap's, or
    /// point outside any heap at an object under 8 KiB that holds no pointer into one.
    ///
    /// # Panics
    /// If [`Config::verify`] is set and the heap is corrupt.
    pub unsafe fn collect(
        &mut self,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Result<(), OutOfMemory> {
        // SAFETY: `roots` shows every value that is used afterwards.
        unsafe { self.make_room(request, 0, roots) }
    }

    /// Collects, and does so fully if that is needed to fit `size` more bytes.
    ///
    /// # Safety
    /// As for [`Heap::collect`].
    unsafe fn make_room(
        &mut self,
        mut request: Request,
        size: usize,
        roots: &mut dyn Roots,
    ) -> Result<(), OutOfMemory> {
        if self.external > (4 * EXTERNAL_PER_COLLECTION).max(self.arena.held()) {
            (request, self.external) = (Request::Major, 0);
        }
        self.arena.review_limit();
        // SAFETY: `roots` shows every value that is used afterwards.
        let mut thorough = unsafe { self.pause(request, roots) };
        let mut retries = 0..MAJOR_RETRIES;
        let wants_all = request == Request::Major;
        while !thorough && (wants_all || self.is_full(size)) && retries.next().is_some() {
            // SAFETY: `roots` shows every value that is used afterwards.
            thorough = unsafe { self.pause(Request::Major, roots) };
        }
        // A heap with almost no room left would do little but collect.
        let margin = if thorough { self.plan.demand(&self.arena, 0) / 32 } else { 0 };
        if self.is_full(margin) {
            self.grace_until = self.bytes_allocated() + GRACE;
            return Err(OutOfMemory);
        }
        Ok(())
    }

    /// Runs the collector once, and says whether it freed all that it could.
    ///
    /// # Safety
    /// As for [`Heap::collect`].
    unsafe fn pause(&mut self, request: Request, roots: &mut dyn Roots) -> bool {
        // SAFETY: `roots` shows every value that is used afterwards, and each is this heap's.
        unsafe { self.verify(Moment::BeforeCollection, roots) };
        self.arena.note_peak();
        let (heap_before, start) = (self.arena.held(), Instant::now());
        let clock = self.log.is_some().then(os::thread_time);
        // SAFETY: `roots` shows every value that is used afterwards, and each is this heap's.
        let work = unsafe { self.plan.collect(&mut self.arena, request, roots) };
        self.arena.mutator_mut().recent_slots.fill(0);
        let length = start.elapsed();
        let processor_time = clock.map(|start| os::thread_time() - start).unwrap_or_default();
        self.arena.withdraw_request();
        let Some(mut work) = work else { return true };
        work.helper_time += self.arena.blocks.take_prefaulting_time();
        self.totals.add(&work, length);
        if let Some(mut log) = self.log.take() {
            self.update_totals();
            log.write(&Entry { work, start, length, processor_time, heap_before }, &self.totals);
            self.log = Some(log);
        }
        // SAFETY: `roots` shows every value that is used afterwards, and each is this heap's.
        unsafe { self.verify(Moment::AfterCollection, roots) };
        self.deliver_guarded();
        work.thorough
    }

    /// # Safety
    /// As for [`Heap::collect`].
    unsafe fn verify(&self, moment: Moment, roots: &mut dyn Roots) {
        if !self.config().verify {
            return;
        }
        // SAFETY: `roots` shows every value that is used afterwards, and each is this heap's.
        if let Err(fault) = unsafe { verify(&self.arena, &*self.plan, moment, roots) } {
            let count = self.totals.collections();
            panic!("the heap is corrupt after {count} collections: {fault}");
        }
    }

    /// Must be told of each object that is fetched from a weak table, which a marking in progress
    /// may have passed over.
    #[inline]
    pub fn revive(&mut self, object: Value) {
        if self.mutator().logging != 0 {
            self.plan.revive(&mut self.arena, object);
        }
    }

    /// Whether the object that holds these bytes is sure to stay where it is.
    pub fn never_moves(&self, bytes: &[u8]) -> bool {
        bytes.len() >= LARGE && !self.mutator().is_young(bytes.as_ptr() as usize)
    }

    /// Whether that will be so once the object is old.
    pub fn settles(&self, bytes: &[u8]) -> bool {
        bytes.len() >= LARGE
    }

    /// A well-mixed hash of a value's identity, which stays the same when the object moves.
    #[inline]
    pub fn identity_hash(&mut self, value: Value) -> u32 {
        self.arena.weak.hashes.of(value)
    }

    /// The object's identity hash, if it has been asked for.
    #[inline]
    pub fn known_identity_hash(&self, object: Value) -> Option<u32> {
        self.arena.weak.hashes.known(object)
    }

    /// Gives a copy from another heap the hash of its original.
    pub fn set_identity_hash(&mut self, object: Value, hash: u32) {
        self.arena.weak.hashes.set(object, hash);
    }

    fn update_totals(&mut self) {
        self.totals.allocated = self.bytes_allocated();
        (self.totals.heap, self.totals.peak_heap) = (self.arena.held(), self.arena.peak());
    }

    fn bytes_allocated(&self) -> usize {
        self.arena.total_allocated() - self.plan.unused_bytes(&self.arena)
    }

    pub fn statistics(&self) -> Statistics {
        let (heap, peak_heap) = (self.arena.held(), self.arena.peak());
        Statistics { allocated: self.bytes_allocated(), heap, peak_heap, ..self.totals.clone() }
    }

    /// Writes a line of JSON to `sink` for each collection from now on.
    pub fn log_to(&mut self, sink: Box<dyn Write + Send>) {
        self.log = Some(Log::new(sink));
    }

    /// Fails if any line of the log could not be written.
    pub fn flush_log(&mut self) -> io::Result<()> {
        self.log.as_mut().map_or(Ok(()), Log::flush)
    }
}
