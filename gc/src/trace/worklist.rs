//! A walk over objects that stay in place, which can be stopped and taken up again.

use super::Slots;
use super::prefetch::Trail;
use crate::mutator::Roots;
use junco_value::Value;

/// A longer object is scanned in pieces of this many slots, to bound both a step and the list.
const PIECE: usize = 256;

/// Objects whose slots are still to be visited, each with the index of its next slot. By default
/// an ephemeron's slots are visited like any others.
#[derive(Default)]
pub struct Worklist {
    pending: Vec<(Value, usize)>,
    /// The ephemerons that were set aside, if the list does that.
    ephemerons: Option<Vec<Value>>,
}

impl Worklist {
    /// A list that sets ephemerons aside.
    pub fn weak() -> Worklist {
        Worklist { pending: Vec::new(), ephemerons: Some(Vec::new()) }
    }

    pub fn take_ephemerons(&mut self) -> Vec<Value> {
        self.ephemerons.as_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline(always)]
    pub fn push(&mut self, object: Value) {
        self.pending.push((object, 0));
    }

    /// Shows `enter` each pointer in a pending object, with its slot, and goes on into those for
    /// which it says true. Stops after about `fuel` slots, and says whether nothing is pending.
    ///
    /// # Safety
    /// Pending objects and those entered must be intact.
    #[inline]
    pub unsafe fn walk(
        &mut self,
        roots: &mut dyn Roots,
        mut fuel: usize,
        mut enter: impl FnMut(*mut Value, Value) -> bool,
    ) -> bool {
        let mut trail = Trail::default();
        while fuel > 0 {
            let Some((object, next)) = self.pending.pop() else { break };
            trail.step_to(object.0 as usize);
            let mut visit = |pending: &mut Vec<_>, slot: *mut Value| {
                // SAFETY: the slot is an intact object's.
                let value = unsafe { *slot };
                if value.is_pointer() && enter(slot, value) {
                    pending.push((value, 0));
                }
            };
            let cost = match object.slots() {
                Slots::Run(first, count) => {
                    let end = count.min(next + PIECE);
                    if end < count {
                        self.pending.push((object, end));
                    }
                    for index in (next..end).rev() {
                        visit(&mut self.pending, first.wrapping_add(index));
                    }
                    end - next
                }
                Slots::Ephemeron(_) if let Some(ephemerons) = &mut self.ephemerons => {
                    ephemerons.push(object);
                    2
                }
                _ => {
                    super::for_each_slot(object, roots, |slot| visit(&mut self.pending, slot));
                    object.size_in_bytes() / 8
                }
            };
            fuel = fuel.saturating_sub(1 + cost);
        }
        self.pending.is_empty()
    }
}
