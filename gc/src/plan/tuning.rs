//! How the generational collector adapts its nursery to the program.

use crate::arena::Arena;

/// Eden starts at a size that stays in a core's own cache.
const SMALLEST_EDEN: usize = 1 << 20;
const LARGEST_EDEN: usize = 32 << 20;

/// Past this size, eden grows only while it stays a small part of the heap.
const MODEST_EDEN: usize = 16 << 20;

/// Eden doubles when a collection's work exceeds this part of it.
const GROW_ABOVE: usize = 32;
/// Eden halves when the work stays under this part of it for [`PATIENCE`] collections.
const SHRINK_BELOW: usize = 512;
const PATIENCE: u32 = 8;

/// How many collections go without ageing once it has proved useless.
const AGEING_PAUSE: u32 = 8;

pub struct Tuning {
    eden: usize,
    quiet_collections: u32,
    collections_without_ageing: u32,
}

/// What one minor collection saw, in bytes.
pub struct Survival {
    pub allocated: usize,
    /// What was copied, and an equivalent for the roots that were visited.
    pub work: usize,
    /// What the survivor space held before.
    pub aged: usize,
    pub promoted: usize,
}

impl Tuning {
    pub fn new(arena: &Arena) -> Tuning {
        let by_default = arena.at_most_max(arena.min_heap().max(16 * SMALLEST_EDEN)) / 16;
        let eden = arena.config.nursery.unwrap_or(by_default);
        let eden = (arena.at_most_max(eden.saturating_mul(8)) / 64 * 8).max(64);
        Tuning { eden, quiet_collections: 0, collections_without_ageing: 0 }
    }

    /// The bytes to allocate between collections.
    pub fn eden(&self) -> usize {
        self.eden
    }

    /// The most that [`Tuning::eden`] can become.
    pub fn largest_eden(&self) -> usize {
        self.eden.max(LARGEST_EDEN)
    }

    pub fn survivor_space(&self) -> usize {
        self.eden / 2
    }

    /// Whether objects should survive two collections before they are promoted.
    pub fn ages(&self) -> bool {
        self.collections_without_ageing == 0
    }

    pub fn resume_ageing(&mut self) {
        self.collections_without_ageing = 0;
    }

    pub fn observe(&mut self, arena: &Arena, survival: &Survival) {
        // When most survivors survive again, ageing only copies them twice.
        if survival.aged > self.eden / 16 && survival.promoted > survival.aged / 4 * 3 {
            self.collections_without_ageing = AGEING_PAUSE;
        } else {
            self.collections_without_ageing = self.collections_without_ageing.saturating_sub(1);
        }
        if arena.config.nursery.is_none() && survival.allocated >= self.eden / 2 {
            self.resize(arena, survival.work);
        }
    }

    fn resize(&mut self, arena: &Arena, work: usize) {
        let quiet = work < self.eden / SHRINK_BELOW;
        self.quiet_collections = if quiet { self.quiet_collections + 1 } else { 0 };
        if work > self.eden / GROW_ABOVE {
            let most = (arena.held() / 4).clamp(MODEST_EDEN, LARGEST_EDEN);
            if self.eden * 2 <= most && arena.fits(self.eden * 2 * 16) {
                self.eden *= 2;
            }
        } else if self.quiet_collections >= PATIENCE {
            self.quiet_collections = 0;
            if self.eden / 2 >= SMALLEST_EDEN {
                self.eden = self.eden / 16 * 8;
            }
        }
    }
}
