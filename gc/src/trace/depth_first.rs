//! A walk that can stop after any slot, and that goes in the order in which objects were copied.
//!
//! It looks at an object only when it comes to it, and so reads a copied tree or list from one end
//! to the other.

use super::{Slots, prefetch};
use junco_value::Value;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How many bytes ahead, in a long run, to prefetch the object of a slot.
const AHEAD: usize = 64;

#[derive(Default)]
pub struct DepthFirst {
    /// The addresses of the runs of slots that are still to be visited. None is empty.
    pub runs: Vec<Range<usize>>,
    /// The frames and ephemerons that were entered, whose slots are left to the walk's owner.
    pub leftovers: Vec<Value>,
}

impl DepthFirst {
    pub fn push(&mut self, object: Value) {
        let run = self.enter(object);
        self.runs.extend(run);
    }

    #[inline(always)]
    fn enter(&mut self, object: Value) -> Option<Range<usize>> {
        match object.slots() {
            Slots::Run(_, 0) => None,
            Slots::Run(first, count) => Some(first as usize..first as usize + count * 8),
            Slots::Frames | Slots::Ephemeron(_) => {
                self.leftovers.push(object);
                None
            }
        }
    }

    /// Shows `reach` each pointer with its slot, and enters the object that it gives, if any. Stops
    /// after `fuel` slots, and gives the fuel that is left.
    ///
    /// # Safety
    /// The objects that are pushed or entered must stay in place, and other threads may write
    /// their slots only atomically.
    #[inline(always)]
    pub unsafe fn walk(
        &mut self,
        mut fuel: usize,
        mut reach: impl FnMut(*mut Value, Value) -> Option<Value>,
    ) -> usize {
        // SAFETY: each address that this is given lies in a run, and so is a slot that holds a value.
        let read = |address: usize| unsafe {
            Value(AtomicU64::from_ptr(address as *mut u64).load(Relaxed))
        };
        let mut run = 0..0;
        while fuel > 0 {
            if run.is_empty() {
                let Some(next) = self.runs.pop() else { return fuel };
                run = next;
            }
            let (slot, value) = (run.start as *mut Value, read(run.start));
            (run.start, fuel) = (run.start + 8, fuel - 1);
            if !value.is_pointer() {
                continue;
            }
            if run.len() > AHEAD {
                prefetch(read(run.start + AHEAD).0 as usize);
            }
            if let Some(fields) = reach(slot, value).and_then(|object| self.enter(object)) {
                let rest = std::mem::replace(&mut run, fields);
                if !rest.is_empty() {
                    prefetch(read(rest.start).0 as usize);
                    self.runs.push(rest);
                }
            }
        }
        self.runs.extend(Some(run).filter(|run| !run.is_empty()));
        0
    }
}
