//! How the generational collector adapts its nursery to the program.

use super::pacing::{Budget, LEAST_EDEN};
use crate::arena::Arena;
use std::time::Duration;

/// Eden starts at a size that stays in a core's own cache.
const SMALLEST_EDEN: usize = 1 << 20;
const LARGEST_EDEN: usize = 16 << 20;

/// Without a pause budget, eden shrinks when a minor collection takes longer than this.
const LONGEST_MINOR: Duration = Duration::from_millis(16);

/// Eden doubles when a collection's work exceeds this part of it.
const GROW_ABOVE: usize = 32;
/// Eden halves when the work stays under this part of it for [`PATIENCE`] collections.
const SHRINK_BELOW: usize = 512;
const PATIENCE: u32 = 8;

/// How many collections go without ageing once it has proved useless.
const AGEING_PAUSE: u32 = 8;

pub struct Tuning {
    eden: usize,
    /// The bounds of `eden`, unless it starts outside them.
    smallest: usize,
    largest: usize,
    /// The time that a minor collection should stay within.
    longest: Duration,
    /// Whether the last one had much to do.
    is_busy: bool,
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
    /// Its processor time, if [`Tuning::wants_time`].
    pub time: Option<Duration>,
}

impl Tuning {
    pub fn new(arena: &Arena) -> Tuning {
        let by_default = arena.at_most_max(arena.min_heap().max(16 * SMALLEST_EDEN)) / 16;
        let (mut largest, mut longest) = (LARGEST_EDEN, LONGEST_MINOR);
        let mut by_default = by_default;
        if arena.config.pause_budget.is_some() {
            // All of eden may survive at any time, and a cycle needs its part of the pause too.
            let budget = Budget::of(&arena.config);
            (largest, longest) = (budget.copying().clamp(LEAST_EDEN, largest), budget.0);
            by_default = by_default.min(largest);
        }
        let eden = arena.config.nursery.unwrap_or(by_default);
        let eden = (arena.at_most_max(eden.saturating_mul(8)) / 64 * 8).max(64);
        Tuning {
            eden,
            smallest: SMALLEST_EDEN.min(largest),
            largest,
            longest,
            is_busy: false,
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

    /// Whether the next collection is worth timing. Reading the clock would slow the quickest ones.
    pub fn wants_time(&self) -> bool {
        self.is_busy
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
            self.resize(arena, survival);
        }
    }

    fn resize(&mut self, arena: &Arena, survival: &Survival) {
        let &Survival { allocated, work, time, .. } = survival;
        let quiet = work < self.eden / SHRINK_BELOW;
        self.quiet_collections = if quiet { self.quiet_collections + 1 } else { 0 };
        self.is_busy = work > self.eden / GROW_ABOVE;
        // A cycle may have cut eden short, and primitives may have run past its end.
        let time = time.unwrap_or_default().mul_f64(self.eden as f64 / allocated as f64);
        if time > self.longest || self.quiet_collections >= PATIENCE {
            self.quiet_collections = 0;
            if self.eden / 2 >= self.smallest {
                self.eden = self.eden / 16 * 8;
            }
        } else if self.is_busy
            && time < self.longest / 2
            && self.eden * 2 <= self.largest
            && arena.fits(self.eden * 2 * 16)
        {
            self.eden *= 2;
        }
    }
}
