//! The end of a trace, which settles ephemerons and guardians under every collector.
//!
//! A trace sets each ephemeron aside. Those whose key it has not reached then wait in a table, by
//! key, and the rest of the trace goes one object at a time and looks each up there. So a chain of
//! ephemerons takes linear time, and the main trace pays nothing.

use super::{Slots, for_each_slot};
use crate::mutator::Roots;
use crate::weak::{BROKEN, Registration, WeakState};
use junco_value::Value;
use rustc_hash::FxHashMap;
use std::mem::take;

/// What a slot is part of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Object,
    /// A table outside the heap, whose slots do not stay in place.
    Table,
}

/// A trace that has reached all that is strongly reachable.
pub trait Trace {
    /// Where a value is now, or `None` if it is an object that has not been reached.
    fn survivor(&self, value: Value) -> Option<Value>;

    /// Keeps the object in `slot` and updates the slot, but does not look at the object's fields.
    /// Says whether the caller must do that, because the object had not been reached.
    ///
    /// # Safety
    /// `slot` must hold a pointer to an object that is intact or forwarded.
    unsafe fn reach(&mut self, slot: *mut Value, holder: Holder) -> bool;
}

/// Finishes `trace`, which has set `ephemerons` aside. A `minor` trace collects only the young.
///
/// # Safety
/// The ephemerons must be in their final places, and nothing that the trace has not reached may
/// have been freed.
pub unsafe fn settle(
    trace: &mut impl Trace,
    ephemerons: Vec<Value>,
    state: &mut WeakState,
    minor: bool,
    roots: &mut dyn Roots,
) {
    let mut registrations = take(&mut state.recent);
    if !minor {
        registrations.splice(..0, take(&mut state.old));
    }
    let mut closure =
        Closure { trace, unscanned: ephemerons, waiting: FxHashMap::default(), links: Vec::new() };
    // SAFETY: the tables are updated by every trace that could move or free their objects, and
    // nothing has been freed yet.
    unsafe {
        for value in state.undelivered.iter_mut().flatten() {
            closure.visit(value, Holder::Table);
        }
        closure.drain(roots);
        closure.guard(registrations, state, roots);
        state.broken += closure.break_waiting();
    }
}

struct Closure<'a, T> {
    trace: &'a mut T,
    unscanned: Vec<Value>,
    /// For each key that has not been reached, the last of its ephemerons in `links`.
    waiting: FxHashMap<Value, usize>,
    /// An ephemeron, and the place of the one before it with the same key.
    links: Vec<(Value, Option<usize>)>,
}

impl<T: Trace> Closure<'_, T> {
    /// # Safety
    /// `slot` must hold a value, whose object is intact or forwarded.
    unsafe fn visit(&mut self, slot: *mut Value, holder: Holder) {
        // SAFETY: this function requires what `Trace::reach` does, for a pointer.
        unsafe {
            let before = *slot;
            if !before.is_pointer() || !self.trace.reach(slot, holder) {
                return;
            }
            self.unscanned.push(*slot);
            if !self.waiting.is_empty() {
                let last = self.waiting.remove(&before);
                self.unscanned.extend(chain(&self.links, last));
            }
        }
    }

    /// # Safety
    /// Nothing that the unscanned objects lead to may have been freed.
    unsafe fn drain(&mut self, roots: &mut dyn Roots) {
        while let Some(object) = self.unscanned.pop() {
            // SAFETY: an unscanned object is in its final place, and its slots hold values.
            unsafe {
                match object.slots() {
                    Slots::Ephemeron(key) if self.trace.survivor(*key).is_none() => {
                        let earlier = self.waiting.insert(*key, self.links.len());
                        self.links.push((object, earlier));
                    }
                    _ => for_each_slot(object, roots, |slot| self.visit(slot, Holder::Object)),
                }
            }
        }
    }

    /// Saves the dead objects of live guardians, and drops the registrations of dead ones.
    ///
    /// # Safety
    /// The registrations' objects must be intact or forwarded.
    unsafe fn guard(
        &mut self,
        registrations: Vec<Registration>,
        state: &mut WeakState,
        roots: &mut dyn Roots,
    ) {
        // Each fate is read before anything is saved, so an object comes back from all its guardians.
        let with_fate = |entry: Registration| (entry, self.trace.survivor(entry.object).is_some());
        let mut undecided: Vec<_> = registrations.into_iter().map(with_fate).collect();
        // What is saved may hold another guardian.
        loop {
            let before = undecided.len();
            undecided.retain(|&(mut entry, is_alive)| {
                if self.trace.survivor(entry.queue).is_none() {
                    return true;
                }
                // SAFETY: each of these is a field of a registration.
                unsafe {
                    self.visit(&mut entry.queue, Holder::Table);
                    self.visit(&mut entry.representative, Holder::Table);
                    if is_alive {
                        self.visit(&mut entry.object, Holder::Table);
                        state.keep(entry);
                    } else {
                        state.undelivered.push([entry.queue, entry.representative]);
                    }
                }
                false
            });
            if undecided.len() == before {
                return;
            }
            // SAFETY: nothing is freed until the trace is over.
            unsafe { self.drain(roots) };
        }
    }

    /// Breaks the ephemerons whose keys were never reached, and counts them.
    fn break_waiting(&self) -> u64 {
        let ephemerons = self.waiting.values().flat_map(|&last| chain(&self.links, Some(last)));
        ephemerons.fold(0, |count, ephemeron| {
            // SAFETY: a waiting ephemeron is in its final place, and has these two fields.
            unsafe { ephemeron.field_address(0).cast::<[Value; 2]>().write([BROKEN; 2]) };
            count + 1
        })
    }
}

/// The ephemerons that wait for one key.
fn chain(links: &[(Value, Option<usize>)], last: Option<usize>) -> impl Iterator<Item = Value> {
    std::iter::successors(last, |&place| links[place].1).map(|place| links[place].0)
}
