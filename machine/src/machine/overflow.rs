//! What happens when a frame does not fit on the stack.

use super::{Machine, Step};
use junco_gc::Value;
use junco_ir::program::SiteId;
use junco_runtime::Failure;
use junco_runtime::data::elements;
use junco_runtime::stack::Record;
use junco_syntax::core::GlobalId;

/// The variables of `(junco internal control)` that bear on an overflow.
#[derive(Clone, Copy)]
pub struct DynamicState {
    /// The list of exception handlers.
    pub handlers: GlobalId,
    /// True while a before or after thunk runs.
    pub winding: GlobalId,
}

impl Machine {
    /// Makes room beneath `frame` and gives `None`, or else raises the overflow.
    #[cold]
    pub(super) unsafe fn overflow(&mut self, frame: Record, site: SiteId) -> Option<Step> {
        if self.stack.deepen() {
            self.runtime.heap.note_stack_growth();
            return None;
        }
        if self.put_off_overflow(frame) {
            return None;
        }
        let record = self.room_for_handler(frame);
        // SAFETY: the record is the newest of a whole chain of frames, or else the record is the
        // stack's only one.
        Some(unsafe { self.raise(record, Failure::stack_overflow(), site) })
    }

    /// Lets a before or after thunk finish in the reserve. `dynamic-wind` then raises the error.
    fn put_off_overflow(&mut self, frame: Record) -> bool {
        let Some(DynamicState { winding, .. }) = self.dynamic_state else { return false };
        if self.runtime.global(winding) != Value::TRUE || self.stack.is_in_reserve() {
            return false;
        }
        let message = self.runtime.string(Failure::stack_overflow().message());
        self.runtime.set_global(winding, message).is_ok() && self.stack.grant_reserve(frame)
    }

    /// The record beneath which the handler is to run.
    ///
    /// Handlers that pass an overflow on, each on top of the last, may be too many for the reserve.
    /// Nothing ever returns from an overflow, so all the frames can then be dropped. That is done only
    /// while the list of handlers shrinks, as otherwise it could go on for ever.
    fn room_for_handler(&mut self, frame: Record) -> Record {
        let Some(state) = self.dynamic_state.filter(|_| self.stack.is_in_reserve()) else {
            self.handlers_at_overflow = None;
            return frame;
        };
        let count = elements(self.runtime.global(state.handlers)).count();
        let earlier = self.handlers_at_overflow.replace(count);
        let were_passed_on = earlier.is_some_and(|earlier| count + 1 < earlier);
        if were_passed_on { self.stack.restart() } else { frame }
    }
}
