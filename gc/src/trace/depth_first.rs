//! The walk of each thread in a parallel trace. It can stop after any slot, and give work away.
//!
//! It goes in the order in which objects were copied, and so reads a copied tree or list from one end
//! to the other.

use super::Slots;
use super::prefetch::{Trail, prefetch};
use junco_value::{Value, tag};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// How many bytes ahead, in a long run, to prefetch the object of a slot.
const AHEAD: usize = 64;

/// An object with no more slots than this has them all read at once.
const SHORT: usize = 8;

/// The address of a slot, and the pointer in it.
type Edge = (usize, Value);

#[derive(Default)]
pub struct DepthFirst {
    /// The addresses of the runs of slots that are still to be visited. None is empty.
    pub runs: Vec<Range<usize>>,
    /// The frames and ephemerons that were entered, whose slots are left to the walk's owner.
    pub leftovers: Vec<Value>,
}

/// # Safety
/// `slot` must hold a value, and other threads may write it only atomically.
#[inline(always)]
unsafe fn read(slot: usize) -> Value {
    // SAFETY: this function requires the same.
    Value(unsafe { AtomicU64::from_ptr(slot as *mut u64) }.load(Relaxed))
}

impl DepthFirst {
    /// Leaves all the slots of an object to be visited.
    pub fn push(&mut self, object: Value) {
        match object.slots() {
            Slots::Run(_, 0) => {}
            Slots::Run(first, count) => self.runs.push(first as usize..first as usize + count * 8),
            Slots::Frames | Slots::Ephemeron(_) => self.leftovers.push(object),
        }
    }

    /// Shows `reach` each pointer with its slot, and enters the object that it gives, if any. Stops
    /// after about `fuel` slots.
    ///
    /// # Safety
    /// The objects that are pushed or entered must stay in place, and other threads may write
    /// their slots only atomically.
    #[inline(always)]
    pub unsafe fn walk(
        &mut self,
        fuel: usize,
        mut reach: impl FnMut(*mut Value, Value) -> Option<Value>,
    ) {
        let (mut next, mut trail) = (None::<Edge>, Trail::default());
        // SAFETY: each address that is read is a slot of an object that was pushed or entered.
        unsafe {
            for _ in 0..fuel {
                let Some((slot, value)) = next.take().or_else(|| self.pop()) else { return };
                if !value.is_pointer() {
                    continue;
                }
                trail.step_to(value.0 as usize);
                let Some(object) = reach(slot as *mut Value, value) else { continue };
                if object.tag() == tag::PAIR {
                    next = self.follow(object.address() as usize, 2);
                } else if let Slots::Run(first, count @ ..=SHORT) = object.slots() {
                    next = self.follow(first as usize, count);
                } else {
                    self.push(object);
                }
            }
        }
        self.runs.extend(next.map(|(slot, _)| slot..slot + 8));
    }

    /// The next slot that was left to be visited, which may hold anything.
    ///
    /// # Safety
    /// As for [`DepthFirst::walk`].
    #[inline(always)]
    unsafe fn pop(&mut self) -> Option<Edge> {
        let run = self.runs.last_mut()?;
        let (slot, rest) = (run.start, run.end - run.start - 8);
        if rest == 0 {
            self.runs.pop();
        } else {
            run.start += 8;
            // SAFETY: that slot lies in the run.
            prefetch(unsafe { read(slot + rest.min(AHEAD)) }.0 as usize);
        }
        // SAFETY: the slot lay in a run.
        Some((slot, unsafe { read(slot) }))
    }

    /// Gives the first of `count` slots that holds a pointer, and leaves the others to be visited.
    ///
    /// # Safety
    /// They must be the slots of an object that is being entered.
    #[inline(always)]
    unsafe fn follow(&mut self, first: usize, count: usize) -> Option<Edge> {
        let mut next = None;
        for slot in (0..count).rev().map(|index| first + index * 8) {
            // SAFETY: this is one of those slots.
            let value = unsafe { read(slot) };
            if value.is_pointer()
                && let Some((later, target)) = next.replace((slot, value))
            {
                prefetch(target.0 as usize);
                self.runs.push(later..later + 8);
            }
        }
        next
    }
}
