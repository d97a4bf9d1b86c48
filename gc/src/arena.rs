//! What every collector is given to work with: memory, the mutator's state and the heap's limits.

use crate::config::Config;
use crate::mutator::Mutator;
use crate::os;
use crate::sampling::AllocationSampler;
use crate::space::Window;
use crate::space::blocks::Blocks;
use crate::space::large::{LARGE, LargeSpace};
use crate::weak::WeakState;
use std::cell::OnceCell;
use std::ptr::NonNull;

/// A heap this small is assumed to fit, which saves short programs from asking the system.
const SURELY_AVAILABLE: usize = 16 << 20;

pub struct Arena {
    mutator: NonNull<Mutator>,
    /// The end of the mutator's window. Unlike its limit, this stays while a collection is wanted.
    window_end: usize,
    window_start: usize,
    /// Where the quick path of allocation ends: with the window, or at the sampler's next byte.
    quick_end: usize,
    pub sampler: Option<Box<AllocationSampler>>,
    pub config: Config,
    pub blocks: Blocks,
    pub large: LargeSpace,
    pub weak: WeakState,
    /// The bytes allocated, but for those in the mutator's present window.
    pub allocated: usize,
    /// Memory in use outside `blocks` and `large`.
    pub nursery_bytes: usize,
    peak: usize,
    /// The limit that was chosen, or else the default.
    wanted_heap: OnceCell<usize>,
    /// What the process's resource limits left for the heap when they were last consulted.
    granted_heap: OnceCell<usize>,
}

impl Arena {
    /// # Safety
    /// `mutator` must stay valid while the arena is used, and belong to no other.
    pub unsafe fn new(config: Config, mutator: NonNull<Mutator>) -> Arena {
        let Window { cursor, end } = Window::default();
        let limit = if config.stress { 0 } else { end };
        // SAFETY: `mutator` is valid, and no other arena uses it.
        unsafe { mutator.write(Mutator { cursor, limit, ..Mutator::default() }) };
        Arena {
            mutator,
            window_end: end,
            window_start: cursor,
            quick_end: end,
            sampler: None,
            blocks: Blocks::new(&config),
            config,
            large: LargeSpace::default(),
            weak: WeakState::default(),
            allocated: 0,
            nursery_bytes: 0,
            peak: 0,
            wanted_heap: OnceCell::new(),
            granted_heap: OnceCell::new(),
        }
    }

    #[inline(always)]
    pub fn mutator(&self) -> &Mutator {
        // SAFETY: `new` requires that the mutator stays valid, and is this arena's alone.
        unsafe { self.mutator.as_ref() }
    }

    #[inline(always)]
    pub fn mutator_mut(&mut self) -> &mut Mutator {
        // SAFETY: `new` requires that the mutator stays valid, and is this arena's alone.
        unsafe { self.mutator.as_mut() }
    }

    #[inline(always)]
    pub fn window(&self) -> Window {
        Window { cursor: self.mutator().cursor, end: self.window_end }
    }

    /// A large object is kept out of blocks, so that it never moves once it is old.
    #[inline(always)]
    pub fn window_admits(&self, size: usize) -> bool {
        size < LARGE || self.mutator().is_young(self.mutator().cursor)
    }

    #[inline(always)]
    pub fn take_from_window(&mut self, size: usize) -> Option<*mut u64> {
        self.take_below(self.window_end, size)
    }

    /// As [`Arena::take_from_window`], unless the sampler wants to see the object.
    #[inline(always)]
    pub fn take_quickly(&mut self, size: usize) -> Option<*mut u64> {
        self.take_below(self.quick_end, size)
    }

    #[inline(always)]
    fn take_below(&mut self, end: usize, size: usize) -> Option<*mut u64> {
        self.window_admits(size).then_some(())?;
        let address = Window { cursor: self.mutator().cursor, end }.take(size)?;
        self.mutator_mut().cursor = address as usize + size;
        Some(address)
    }

    #[inline(always)]
    pub fn take_from_free_list(&mut self, size: usize) -> Option<*mut u64> {
        let list = self.mutator_mut().free_lists.get_mut(size / 8).filter(|first| **first != 0)?;
        let cell = *list as *mut u64;
        // SAFETY: a free cell starts with the address of the next.
        *list = unsafe { *cell } as usize;
        Some(cell)
    }

    /// Gives the mutator other memory to allocate from. A request for a collection stands.
    pub fn set_window(&mut self, window: Window) {
        self.allocated = self.total_allocated();
        (self.window_start, self.window_end) = (window.cursor, window.end);
        self.mutator_mut().cursor = window.cursor;
        self.update_limit();
    }

    /// Tells the engines how far they may allocate inline. A request for a collection stands.
    pub fn update_limit(&mut self) {
        self.quick_end = self.window_end;
        let mut limit = self.window_end;
        if let Some(sampler) = &self.sampler {
            let distance = sampler.next.saturating_sub(self.total_allocated());
            self.quick_end = self.quick_end.min(self.mutator().cursor + distance);
            // A limit below every cursor brings the engine in to take the samples.
            limit = if sampler.chosen.is_empty() { self.quick_end } else { 1 };
        }
        if self.mutator().limit != 0 {
            self.mutator_mut().limit = limit;
        }
    }

    pub fn request_collection(&mut self) {
        self.mutator_mut().limit = 0;
    }

    pub fn withdraw_request(&mut self) {
        self.mutator_mut().limit = if self.config.stress { 0 } else { self.window_end };
        self.update_limit();
    }

    pub fn allocate_large(&mut self, size: usize, state: u8) -> *mut u64 {
        self.allocated += size;
        self.large.allocate(size, state)
    }

    pub fn total_allocated(&self) -> usize {
        self.allocated + (self.mutator().cursor - self.window_start)
    }

    /// The memory that spaces hold now.
    pub fn held(&self) -> usize {
        self.blocks.held_bytes() + self.large.bytes() + self.nursery_bytes
    }

    pub fn peak(&self) -> usize {
        self.peak.max(self.held())
    }

    /// To be called before memory is released.
    pub fn note_peak(&mut self) {
        self.peak = self.peak();
    }

    pub fn max_heap(&self) -> usize {
        let default = || os::available_memory() / 4 * 3;
        let wanted = self.wanted_heap.get_or_init(|| self.config.max_heap.unwrap_or_else(default));
        // To pass what the system will give would end the process.
        let granted = self.granted_heap.get_or_init(|| {
            let mapped = self.held() + self.blocks.spare_bytes();
            let eighths = if self.config.max_heap.is_some() { 7 } else { 6 };
            // A control group's room shrinks as the stack grows. A chosen limit may count on swap.
            let room = self.config.max_heap.is_none().then(os::control_group_room).flatten();
            let room = os::resource_limit().min(room.unwrap_or(usize::MAX));
            room.saturating_add(mapped) / 8 * eighths
        });
        *wanted.min(granted)
    }

    /// The rest of the process grows too, as when the compiler starts. So a heap that has a fair
    /// part of what was granted asks again.
    pub fn review_limit(&mut self) {
        let held = self.held();
        if self.granted_heap.get().is_some_and(|granted| held > granted / 16) {
            self.forget_limit();
        }
    }

    pub fn forget_limit(&mut self) {
        self.granted_heap.take();
    }

    pub fn fits(&self, bytes: usize) -> bool {
        bytes <= SURELY_AVAILABLE.min(self.config.max_heap.unwrap_or(usize::MAX))
            || bytes <= self.max_heap()
    }

    /// How much more may be held, or `wanted` if that is less.
    pub fn room(&self, wanted: usize) -> usize {
        let fits = self.fits(self.held().saturating_add(wanted));
        if fits { wanted } else { self.max_heap().saturating_sub(self.held()) }
    }

    pub fn min_heap(&self) -> usize {
        self.config.min_heap.map_or(0, |min_heap| self.at_most_max(min_heap))
    }

    pub fn at_most_max(&self, bytes: usize) -> usize {
        if self.fits(bytes) { bytes } else { self.max_heap() }
    }

    /// The slots to mark between two looks at the clock. Under stress they are few, so that the
    /// program can come between any two.
    pub fn fuel(&self, usual: usize) -> usize {
        if self.config.stress { 8 } else { usual }
    }

    /// Whether freed memory should be overwritten, to expose stale pointers.
    pub fn poisons(&self) -> bool {
        self.config.stress || self.config.verify
    }
}
