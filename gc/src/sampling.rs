//! Picks allocations at random, so that each byte has the same chance, for the profiler.
//!
//! The mutator's limit is brought forward to the next chosen byte, so inline allocation does not change.
//! Free lists are counted when they are refilled, so there the object that takes a refill is chosen.

use crate::Heap;
use std::ops::Range;

/// The mean distance between chosen bytes grows with what has been allocated, within these bounds. So
/// a short run has enough samples, and a long one pays little for them.
const MEAN_GAP: Range<usize> = 128..128 << 10;
const SAMPLES_WANTED: usize = 2048;

/// An object, and how many allocated bytes it stands for.
pub struct SampledObject {
    pub address: usize,
    pub bytes: usize,
}

pub struct AllocationSampler {
    start: usize,
    /// Which byte is chosen next, in the count of all that have been allocated.
    pub next: usize,
    gap: usize,
    random: u64,
    /// Those that the engine has not taken yet.
    pub chosen: Vec<SampledObject>,
}

impl AllocationSampler {
    pub fn new(allocated: usize) -> AllocationSampler {
        let gap = MEAN_GAP.start;
        AllocationSampler {
            start: allocated,
            next: allocated + gap,
            gap,
            random: 1,
            chosen: vec![],
        }
    }

    /// The object at `address` has brought the count of bytes to `allocated`.
    pub fn consider(&mut self, address: usize, allocated: usize) {
        let mut bytes = 0;
        while self.next < allocated {
            bytes += self.gap;
            let mean = (self.next - self.start) / SAMPLES_WANTED;
            let mean = mean.clamp(MEAN_GAP.start, MEAN_GAP.end);
            // Knuth's 64-bit linear congruence. A fixed gap would keep in step with a loop.
            self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            self.gap = mean / 2 + (self.random >> 33) as usize % mean;
            self.next += self.gap;
        }
        if bytes > 0 {
            self.chosen.push(SampledObject { address, bytes });
        }
    }
}

impl Heap {
    /// While this is on, an engine must soon take the sampled objects, and always before it collects.
    pub fn sample_allocations(&mut self, is_on: bool) {
        let allocated = self.arena.total_allocated();
        self.arena.sampler = is_on.then(|| Box::new(AllocationSampler::new(allocated)));
        self.arena.update_limit();
    }

    #[inline(always)]
    pub fn has_sampled_objects(&self) -> bool {
        self.arena.sampler.as_ref().is_some_and(|sampler| !sampler.chosen.is_empty())
    }

    pub fn take_sampled_objects(&mut self) -> Vec<SampledObject> {
        let chosen = self.arena.sampler.as_mut().map(|sampler| std::mem::take(&mut sampler.chosen));
        self.arena.update_limit();
        chosen.unwrap_or_default()
    }

    #[inline(never)]
    pub(crate) fn allocate_sampled(&mut self, size: usize) -> *mut u64 {
        let address = self.arena.take_from_window(size).unwrap_or_else(|| self.find_room(size));
        let allocated = self.arena.total_allocated();
        if let Some(sampler) = self.arena.sampler.as_mut().filter(|_| size > 0) {
            sampler.consider(address as usize, allocated);
        }
        self.arena.update_limit();
        address
    }
}
