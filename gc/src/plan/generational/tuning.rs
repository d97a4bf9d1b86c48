//! How the generational collector adapts its nursery to the program.
//!
//! Eden grows while that may let more objects die and its pauses stay short. If nearly all of them
//! survive even the largest eden, copying them is wasted. They are then *pretenured*: born in the old
//! generation for a stretch, after which a small eden probes whether they still survive.

use super::pacing::{Budget, LEAST_EDEN};
use crate::arena::Arena;
use std::time::Duration;

/// Eden starts at a size that stays in a core's own cache.
const SMALLEST_EDEN: usize = 1 << 20;
const LARGEST_EDEN: usize = 16 << 20;

/// Eden doubles when a collection's work exceeds this part of it.
const GROW_ABOVE: usize = 32;
/// Eden halves when the work stays under this part of it for [`PATIENCE`] collections.
const SHRINK_BELOW: usize = 512;
const PATIENCE: u32 = 8;

/// How many collections go without ageing once it has proved useless.
const AGEING_PAUSE: u32 = 8;

/// A program that starts by building something large is pretenured after only this much.
const FIRST_STREAK: usize = 2 << 20;

/// A stretch is this part of the streak so far, and no longer than [`LONGEST_STRETCH`]. That bounds
/// the garbage that is pretenured when the program changes its ways.
const STREAK_PER_STRETCH: usize = 4;
const LONGEST_STRETCH: usize = 32 << 20;

/// A probe is this part of a stretch, since a larger one sees more objects die.
const STRETCH_PER_PROBE: usize = 8;
pub const LARGEST_PROBE: usize = LONGEST_STRETCH / STRETCH_PER_PROBE;

pub struct Tuning {
    eden: usize,
    /// The most that `eden` grows to.
    largest: usize,
    budget: Budget,
    /// The bytes allocated since a collection last found more than a sixteenth of them dead.
    streak: usize,
    /// The streak from which objects are pretenured.
    long_streak: usize,
    /// The bytes to pretenure before the next probe.
    stretch: usize,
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
    /// The processor time that it took, or zero unless [`Tuning::wants_time`].
    pub time: Duration,
}

impl Tuning {
    pub fn new(arena: &Arena) -> Tuning {
        let mut by_default = arena.at_most_max(arena.min_heap().max(16 * SMALLEST_EDEN)) / 16;
        let (budget, mut largest) = (Budget::of(&arena.config), LARGEST_EDEN);
        if arena.config.pause_budget.is_some() {
            // All of eden may survive at any time, and a cycle needs its part of the pause too.
            largest = budget.copying().clamp(LEAST_EDEN, largest);
            by_default = by_default.min(largest);
        }
        let eden = arena.config.nursery.unwrap_or(by_default);
        let eden = (arena.at_most_max(eden.saturating_mul(8)) / 64 * 8).max(64);
        Tuning {
            eden,
            largest,
            budget,
            streak: 0,
            long_streak: FIRST_STREAK.max(eden),
            stretch: 0,
            quiet_collections: 0,
            collections_without_ageing: 0,
        }
    }

    /// The bytes to allocate between collections.
    pub fn eden(&self) -> usize {
        if !self.is_streaking() {
            return self.eden;
        }
        let probe = (self.streak / STREAK_PER_STRETCH).min(LONGEST_STRETCH) / STRETCH_PER_PROBE;
        (probe.max(SMALLEST_EDEN) & !7).min(self.eden)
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
        self.collections_without_ageing == 0 && self.stretch == 0 && !self.is_streaking()
    }

    /// Reading the clock costs about as much as collecting a small eden that is all dead.
    pub fn wants_time(&self) -> bool {
        self.eden() > SMALLEST_EDEN
    }

    /// Whether a large eden is unlikely to be wanted again soon.
    pub fn has_settled_on_pretenuring(&self) -> bool {
        self.streak >= 2 * self.long_streak
    }

    fn is_streaking(&self) -> bool {
        self.streak >= self.long_streak
    }

    /// The bytes that should be pretenured before eden is used again.
    pub fn stretch(&self) -> usize {
        self.stretch
    }

    /// Pretenures for a few pauses, whatever survives.
    pub fn force_stretch(&mut self) {
        self.stretch = 16 * LEAST_EDEN;
    }

    /// This many bytes were pretenured between two pauses.
    pub fn observe_pretenured(&mut self, bytes: usize) {
        self.stretch = self.stretch.saturating_sub(bytes + LEAST_EDEN);
        self.streak += if self.is_streaking() { bytes } else { 0 };
    }

    /// Objects have turned out to die young, or soon after they were promoted.
    pub fn end_streak(&mut self) {
        (self.streak, self.stretch) = (0, 0);
        self.long_streak = self.eden.max(LARGEST_EDEN);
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
        if arena.config.nursery.is_some() {
            return;
        }
        if survival.time > self.budget.0 {
            self.halve_eden();
        } else if survival.allocated >= self.eden / 2 && !self.is_streaking() {
            self.resize(arena, survival);
        }
        if survival.allocated >= LEAST_EDEN / 2 {
            self.follow_streak(survival);
        }
    }

    fn follow_streak(&mut self, survival: &Survival) {
        if survival.copied.saturating_sub(survival.aged) < survival.allocated / 16 * 15 {
            return self.end_streak();
        }
        self.streak += survival.allocated;
        if self.is_streaking() {
            self.stretch = (self.streak / STREAK_PER_STRETCH).min(LONGEST_STRETCH);
        }
    }

    fn resize(&mut self, arena: &Arena, survival: &Survival) {
        let quiet = survival.work < self.eden / SHRINK_BELOW;
        self.quiet_collections = if quiet { self.quiet_collections + 1 } else { 0 };
        if survival.work > self.eden / GROW_ABOVE {
            let has_time = survival.time <= self.budget.0 / 2;
            if has_time && self.eden * 2 <= self.largest && arena.fits(self.eden * 2 * 16) {
                self.eden *= 2;
            }
        } else if self.quiet_collections >= PATIENCE {
            self.quiet_collections = 0;
            self.halve_eden();
        }
    }

    fn halve_eden(&mut self) {
        if self.eden / 2 >= SMALLEST_EDEN {
            self.eden = self.eden / 16 * 8;
        }
    }
}
