//! Ephemerons and guardians, as a program uses them. `trace::weak` decides their fates.

use crate::heap::Heap;
use crate::identity::IdentityHashes;
use junco_value::{Kind, Value};
use std::ops::Range;

/// Both fields of a broken ephemeron. Programs never hold this value.
pub(crate) const BROKEN: Value = Value::UNBOUND;

/// A guardian's interest in one object.
#[derive(Clone, Copy)]
pub struct Registration {
    pub object: Value,
    /// What the guardian gives back, which is usually the object.
    pub representative: Value,
    /// Stands for the guardian: a pair whose car lists what is ready to be given back.
    pub queue: Value,
}

impl Registration {
    fn values(&self) -> [Value; 3] {
        [self.object, self.representative, self.queue]
    }
}

#[derive(Default)]
pub struct WeakState {
    /// The young generation's addresses.
    pub young_range: Range<usize>,
    /// The registrations that may mention something young, which a minor collection looks at.
    pub recent: Vec<Registration>,
    pub old: Vec<Registration>,
    /// Queues, each with a representative that it gains when the present pause is over.
    pub undelivered: Vec<[Value; 2]>,
    /// The number of ephemerons that have broken.
    pub broken: u64,
    /// A collector sweeps these when it calls [`crate::Roots::sweep_weak`].
    pub hashes: IdentityHashes,
}

impl WeakState {
    pub fn keep(&mut self, registration: Registration) {
        let is_young = |value: &Value| self.young_range.contains(&(value.0 as usize));
        let is_recent = registration.values().iter().any(is_young);
        if is_recent { &mut self.recent } else { &mut self.old }.push(registration);
    }

    /// Every value in these tables.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        let registered = self.recent.iter().chain(&self.old).flat_map(Registration::values);
        registered.chain(self.undelivered.iter().flatten().copied())
    }
}

impl Heap {
    /// An object that keeps `datum` for only as long as something else keeps `key`.
    pub fn ephemeron(&mut self, key: Value, datum: Value) -> Value {
        self.raw(Kind::Ephemeron, &[key, datum])
    }

    /// An ephemeron's key and datum, or `None` if it has broken.
    ///
    /// # Panics
    /// If `ephemeron` is something else.
    #[inline]
    pub fn ephemeron_contents(&mut self, ephemeron: Value) -> Option<[Value; 2]> {
        let contents = ephemeron.as_ephemeron().expect("only an ephemeron has a key");
        contents.into_iter().for_each(|value| self.revive(value));
        (contents[0] != BROKEN).then_some(contents)
    }

    /// Unlike reading its contents, asking this does not keep them through a trace in progress.
    pub fn is_broken(&self, ephemeron: Value) -> bool {
        ephemeron.as_ephemeron().is_some_and(|[key, _]| key == BROKEN)
    }

    /// How many ephemerons have broken so far. A weak table has nothing to purge until this changes.
    pub fn broken_ephemerons(&self) -> u64 {
        self.arena.weak.broken
    }

    /// Once `object` is unreachable, a collection adds `representative` to the list in the car of
    /// `queue`, unless `queue` is unreachable too.
    ///
    /// # Panics
    /// If `queue` is not a pair.
    pub fn guard(&mut self, queue: Value, object: Value, representative: Value) {
        assert!(queue.as_pair().is_some(), "a guardian's queue is a pair");
        // Anything else never dies.
        if object.is_pointer() {
            self.arena.weak.keep(Registration { object, representative, queue });
        }
    }

    /// Takes one representative from a guardian's queue.
    pub fn take_guarded(&mut self, queue: Value) -> Option<Value> {
        let (representative, rest) = queue.as_pair()?.0.as_pair()?;
        // SAFETY: `queue` is a live pair, and this is its car.
        unsafe { self.store(queue.address().cast(), rest) };
        Some(representative)
    }

    /// What guardians may yet give back, though no root leads to it.
    pub fn guarded_values(&self) -> impl Iterator<Item = Value> {
        self.arena.weak.values()
    }

    /// Adds to the guardians' queues what the last pause has saved for them.
    pub(crate) fn deliver_guarded(&mut self) {
        for [queue, representative] in std::mem::take(&mut self.arena.weak.undelivered) {
            let (ready, _) = queue.as_pair().expect("`guard` takes only pairs");
            let ready = self.cons(representative, ready);
            // SAFETY: the trace that saved the representative kept `queue`, and this is its car.
            unsafe { self.store(queue.address().cast(), ready) };
        }
    }
}
