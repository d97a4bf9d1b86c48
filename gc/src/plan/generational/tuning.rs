//! How the generational collector adapts its nursery to the program.

use super::pacing::{Budget, LEAST_EDEN};
use crate::arena::Arena;

/// Eden starts at a size that stays in a core's own cache.
const SMALLEST_EDEN: usize = 1 << 20;
const LARGEST_EDEN: usize = 32 << 20;

/// Past this size, eden grows only while it stays a small part of the heap.
const MODEST_EDEN: usize = 16 << 20;

/// A large eden lets objects die, and so is worth its pauses, unless nearly all of them survive it.
/// It is held to this size once they have done so for [`LONG_STREAK`] bytes, or since the start.
const STREAKING_EDEN: usize = 4 << 20;
const LONG_STREAK: usize = 64 << 20;

/// Eden doubles when a collection's work exceeds this part of it.
const GROW_ABOVE: usize = 32;
/// Eden halves when the work stays under this part of it for [`PATIENCE`] collections.
const SHRINK_BELOW: usize = 512;
const PATIENCE: u32 = 8;

/// How many collections go without ageing once it has proved useless.
const AGEING_PAUSE: u32 = 8;

pub struct Tuning {
    eden: usize,
    /// The most that `eden` grows to.
    largest: usize,
    /// The bytes allocated since a collection last found much of them dead.
    streak: usize,
    quiet_collections: u32,
    collections_without_ageing: u32,
}

/// What one minor collection saw, in bytes.
pub struct Survival {
    pub allocated: usize,
    pub copied: usize,
    /// What was copied, and an equivalent for the roots that were visited.
    pub work: usize,
    /// What the survivor space held before.
    pub aged: usize,
    pub promoted: usize,
}

impl Tuning {
    pub fn new(arena: &Arena) -> Tuning {
        let mut by_default = arena.at_most_max(arena.min_heap().max(16 * SMALLEST_EDEN)) / 16;
        let mut largest = LARGEST_EDEN;
        if arena.config.pause_budget.is_some() {
            // All of eden may survive at any time, and a cycle needs its part of the pause too.
            largest = Budget::of(&arena.config).copying().clamp(LEAST_EDEN, largest);
            by_default = by_default.min(largest);
        }
        let eden = arena.config.nursery.unwrap_or(by_default);
        let eden = (arena.at_most_max(eden.saturating_mul(8)) / 64 * 8).max(64);
        Tuning {
            eden,
            largest,
            streak: LONG_STREAK,
            quiet_collections: 0,
            collections_without_ageing: 0,
        }
    }

    /// The bytes to allocate between collections.
    pub fn eden(&self) -> usize {
        self.eden
    }

    /// The most that [`Tuning::eden`] can become.
    pub fn largest_eden(&self) -> usize {
        self.eden.max(self.largest)
    }

    pub fn survivor_space(&self) -> usize {
        self.eden / 2
    }

    /// Whether objects should survive two collections before they are promoted.
    pub fn ages(&self) -> bool {
        self.collections_without_ageing == 0
    }

    /// What was promoted has turned out to die soon after, so a larger eden may be worth trying.
    pub fn end_streak(&mut self) {
        self.streak = 0;
    }

    /// A cycle has found `live` bytes among those `promoted` since the one before.
    pub fn observe_cycle(&mut self, live: usize, promoted: usize) {
        if live < LARGEST_EDEN.min(promoted / 2) {
            self.end_streak();
        }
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
        let survived = survival.copied.saturating_sub(survival.aged);
        self.streak += survival.allocated;
        if survived < survival.allocated / 4 * 3 && survival.allocated >= self.eden / 16 {
            self.end_streak();
        }
        if arena.config.nursery.is_none() && survival.allocated >= self.eden / 2 {
            self.resize(arena, survival.work);
        }
    }

    fn resize(&mut self, arena: &Arena, work: usize) {
        let quiet = work < self.eden / SHRINK_BELOW;
        self.quiet_collections = if quiet { self.quiet_collections + 1 } else { 0 };
        let most = match self.streak {
            // Whoever asks for a large heap wants a large eden.
            LONG_STREAK.. => STREAKING_EDEN.max(arena.min_heap() / 16),
            _ => (arena.held() / 4).clamp(MODEST_EDEN, LARGEST_EDEN),
        };
        if self.streak >= LONG_STREAK && self.eden > most {
            self.eden = most & !7;
        } else if work > self.eden / GROW_ABOVE {
            if self.eden * 2 <= most.min(self.largest) && arena.fits(self.eden * 2 * 16) {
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
