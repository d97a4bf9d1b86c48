//! The collectors. Each is a [`Plan`] that composes spaces and a way of tracing.

mod generational;
mod immix;
mod marksweep;
mod none;
mod nonpredictive;
mod refcount;
mod semispace;

use crate::arena::Arena;
use crate::config::{Collector, Config};
use crate::heap::{OutOfMemory, Request};
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::bump::BumpSpace;
use crate::space::large::LARGE;
use crate::statistics::Work;
use junco_value::Value;

/// What a collector asks of the engines, and which options it heeds. Each declares its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs {
    pub allocation: Allocation,
    pub barrier: Barrier,
    pub uses_nursery: bool,
    pub uses_pause_budget: bool,
    pub uses_threads: bool,
}

pub fn needs(config: &Config) -> Needs {
    match config.collector {
        Collector::Generational => generational::needs(config),
        Collector::Semispace => semispace::needs(config),
        Collector::MarkSweep => marksweep::needs(config),
        Collector::RefCount => refcount::needs(config),
        Collector::NonPredictive => nonpredictive::needs(config),
        Collector::Immix => immix::needs(config),
        Collector::None => none::needs(config),
    }
}

pub fn new(arena: &mut Arena) -> Result<Box<dyn Plan>, OutOfMemory> {
    Ok(match arena.config.collector {
        Collector::Generational => Box::new(generational::Generational::new(arena)?),
        Collector::Semispace => Box::new(semispace::Semispace::new(arena)),
        Collector::MarkSweep => Box::new(marksweep::MarkSweep::new(arena)),
        Collector::RefCount => Box::new(refcount::RefCount::new(arena)),
        Collector::NonPredictive => Box::new(nonpredictive::NonPredictive::new(arena)),
        Collector::Immix => Box::new(immix::Immix::new(arena)),
        Collector::None => Box::new(none::NoCollector::default()),
    })
}

/// When the heap is being verified.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    BeforeCollection,
    AfterCollection,
}

/// A test of a reachable object and the slot that holds it, which is `None` for a root. Its
/// complaint continues the sentence "the slot holds this pointer, …".
pub type Invariant<'a> = Box<dyn Fn(Option<*mut Value>, Value) -> Result<(), &'static str> + 'a>;

/// A collector. Only slow paths come here, so the choice of one costs the fast paths nothing.
///
/// The heap enforces the limit, times the pauses and keeps the statistics. Inline code must agree
/// with the collector on its [`Needs`].
pub trait Plan {
    /// Room for an object that does not fit the mutator's window. It neither collects nor fails.
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64;

    /// Whether a collection should come before such an allocation.
    fn is_due(&self, arena: &Arena, size: usize) -> bool;

    /// Does one pause's work, if the collector has any.
    ///
    /// # Safety
    /// As for [`crate::Heap::collect`].
    unsafe fn collect(
        &mut self,
        arena: &mut Arena,
        request: Request,
        roots: &mut dyn Roots,
    ) -> Option<Work>;

    /// The memory needed to hold and to collect the heap, were `small` bytes of small objects added.
    fn demand(&self, arena: &Arena, small: usize) -> usize {
        arena.held() + small
    }

    /// The bytes that [`Arena::allocated`] counts and that the mutator has not yet taken.
    fn unused_bytes(&self, _arena: &Arena) -> usize {
        0
    }

    /// The barrier's slow path: `slot` held `old`, and is being overwritten.
    fn record_store(&mut self, _arena: &mut Arena, _slot: *mut Value, _old: Value) {}

    /// Under [`crate::Barrier::OldToYoung`]: any of `count` old slots may now hold watched pointers.
    fn record_run(&mut self, _arena: &mut Arena, _first: *mut Value, _count: usize) {}

    /// The object that was allocated last holds only `content`, which is not young, and will be
    /// written only with the barrier. So the next collection need not scan it, however large it is.
    fn exempt_from_scan(&mut self, _arena: &Arena, _object: Value, _content: Value) {}

    /// See [`crate::Heap::revive`].
    fn revive(&mut self, _arena: &mut Arena, _object: Value) {}

    /// What verification should check beyond the shape of objects.
    fn invariant<'a>(&'a self, _arena: &'a Arena, _moment: Moment) -> Invariant<'a> {
        Box::new(|_, _| Ok(()))
    }
}

/// [`Plan::allocate`] for a collector whose mutator allocates straight into `space`.
fn allocate_in(space: &mut BumpSpace, arena: &mut Arena, size: usize) -> *mut u64 {
    if size >= LARGE {
        return arena.allocate_large(size, 0);
    }
    space.filled_to(arena.window().cursor);
    let address = space.allocate(&mut arena.blocks, size);
    arena.allocated += size;
    arena.set_window(space.window());
    address
}

/// [`Plan::demand`] for a collector that may have to copy everything but the large objects.
fn demand_with_copy(arena: &Arena, small: usize) -> usize {
    2 * (arena.held() + small) - arena.large.bytes()
}

/// How large a heap may grow before it is traced again, when the last trace found `live` bytes beside
/// `stack` bytes of stack. Growth in step with both keeps the cost of tracing in step with allocation.
fn next_threshold(live: usize, stack: usize) -> usize {
    const LEAST_GROWTH: usize = 4 << 20;
    live + (live + stack).max(LEAST_GROWTH)
}
