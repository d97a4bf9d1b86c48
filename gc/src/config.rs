//! The choices that make a heap.

use crate::mutator::{Allocation, Barrier};
use std::str::FromStr;
use std::time::Duration;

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
}

impl Collector {
    pub const ALL: &[Collector] = &[
        Collector::Generational,
        Collector::Semispace,
        Collector::MarkSweep,
        Collector::RefCount,
        Collector::NonPredictive,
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
    /// Makes `marksweep` mark in steps of about this length.
    pub pause_budget: Option<Duration>,
    /// Collect at every allocation.
    pub stress: bool,
    /// Check the whole heap before and after each collection.
    pub verify: bool,
}

impl Config {
    pub fn allocation(&self) -> Allocation {
        match self.collector {
            Collector::MarkSweep | Collector::RefCount => Allocation::FreeLists,
            _ => Allocation::Bump,
        }
    }

    pub fn barrier(&self) -> Barrier {
        match self.collector {
            Collector::Generational => Barrier::OldToYoung,
            Collector::MarkSweep if self.pause_budget.is_some() => Barrier::Logged,
            Collector::RefCount => Barrier::Logged,
            _ => Barrier::None,
        }
    }
}
