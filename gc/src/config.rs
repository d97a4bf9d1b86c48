//! The choices that make a heap.

use crate::mutator::{Allocation, Barrier};
use crate::plan::{self, Needs};
use std::str::FromStr;
use std::time::Duration;

/// More threads than this would only wait for one another.
const MOST_THREADS: usize = 64;

/// Which garbage collector manages the heap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Collector {
    /// A nursery with ageing, and a copied old generation.
    #[default]
    Generational,
    /// Stop and copy.
    Semispace,
    /// Non-moving, with size classes and lazy sweeping; incremental under a pause budget.
    MarkSweep,
    /// Deferred reference counting, with a backup trace for cycles.
    RefCount,
    /// Clinger and Hansen's collector, which spares the objects that were allocated last.
    NonPredictive,
    /// Allocates until the limit, and reclaims nothing.
    None,
    /// Mark-region: allocates into the holes between marked objects, and evacuates sparse blocks.
    Immix,
}

impl Collector {
    pub const ALL: &[Collector] = &[
        Collector::Generational,
        Collector::Semispace,
        Collector::MarkSweep,
        Collector::RefCount,
        Collector::NonPredictive,
        Collector::Immix,
        Collector::None,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Collector::Generational => "generational",
            Collector::Semispace => "semispace",
            Collector::MarkSweep => "marksweep",
            Collector::RefCount => "refcount",
            Collector::NonPredictive => "nonpredictive",
            Collector::Immix => "immix",
            Collector::None => "none",
        }
    }
}

impl std::fmt::Display for Collector {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Collector {
    type Err = String;

    fn from_str(name: &str) -> Result<Collector, String> {
        Collector::ALL.iter().copied().find(|collector| collector.name() == name).ok_or_else(|| {
            let names: Vec<_> = Collector::ALL.iter().map(|collector| collector.name()).collect();
            format!("no collector is named `{name}`; choose from {}", names.join(", "))
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub collector: Collector,
    /// The bytes to allocate between minor collections. By default the collector adapts it.
    pub nursery: Option<usize>,
    /// The most memory to use, room for copying included. By default, three quarters of what is
    /// available when the heap first grows large.
    pub max_heap: Option<usize>,
    /// Collect only once this much memory is in use, however little is live.
    pub min_heap: Option<usize>,
    /// The length that the pauses of `generational` and `marksweep` aim at.
    pub pause_budget: Option<Duration>,
    /// How many threads trace the whole heap in a pause, the program's own included. By default, one.
    /// Asking for one also does without the thread that prefaults memory.
    pub threads: Option<usize>,
    /// Collect at every allocation.
    pub stress: bool,
    /// Check the whole heap before and after each collection.
    pub verify: bool,
}

impl Config {
    pub fn needs(&self) -> Needs {
        plan::needs(self)
    }

    pub fn allocation(&self) -> Allocation {
        self.needs().allocation
    }

    pub fn barrier(&self) -> Barrier {
        self.needs().barrier
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads.unwrap_or(1).clamp(1, MOST_THREADS)
    }
}
