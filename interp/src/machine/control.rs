//! The primitives that need the whole machine.

use super::{Machine, Outcome, Step, Waiting};
use junco_gc::{Request, Value};
use junco_ir::primitives::Control;
use junco_ir::program::SiteId;
use junco_runtime::context::COMPILED_ARGS;
use junco_runtime::data::{elements, proper_length};
use junco_runtime::stack::Record;
use junco_runtime::stubs::Transfer;
use junco_runtime::{Failure, function_of};

/// A capture of more bytes than this asks first whether the heap has room.
const LARGE_CAPTURE: usize = 1 << 16;

impl Machine {
    #[inline(always)]
    pub(super) unsafe fn control(
        &mut self,
        control: Control,
        record: Record,
        count: usize,
        site: SiteId,
    ) -> Step {
        // SAFETY: the caller's promise. No control primitive has more than two parameters.
        unsafe {
            debug_assert!(count <= 2);
            let [first, second, ..] = (*self.runtime.context()).args;
            let result = match control {
                Control::CallCc => self.call_with_continuation(record, first, site),
                Control::Continue => self.continue_with(first, second),
                Control::Apply => self.apply(record, first, second, site),
                Control::Collect => self.collect_on_demand(record, first.is_true()),
                Control::Request => Ok(self.request(record, first, second)),
            };
            result.unwrap_or_else(|failure| self.raise(record, failure, site))
        }
    }

    #[inline(always)]
    unsafe fn call_with_continuation(
        &mut self,
        record: Record,
        mut receiver: Value,
        site: SiteId,
    ) -> Result<Step, Failure> {
        let context = self.runtime.context();
        // SAFETY: the caller's promise; the context lives as long as the runtime.
        unsafe {
            if self.stack.uncaptured_bytes(record) > LARGE_CAPTURE {
                receiver = self.make_room_to_capture(record, receiver)?;
            }
            let saved = &(*context).registers.callee_saved;
            (*context).args[0] = self.stack.capture(&mut self.runtime.heap, record, saved);
        }
        Ok(self.tail_call(record, receiver, 1, site))
    }

    #[cold]
    unsafe fn make_room_to_capture(
        &mut self,
        record: Record,
        keep: Value,
    ) -> Result<Value, Failure> {
        let (bytes, mut kept) = (self.stack.uncaptured_bytes(record), [keep]);
        if self.runtime.heap.check_room(bytes).is_err() {
            // SAFETY: the caller's promise.
            unsafe { self.collect_now(record, &mut kept, Request::Major)? };
            self.runtime.heap.check_room(bytes)?;
        }
        Ok(kept[0])
    }

    /// Goes straight to compiled code if it can, which then checks the count itself.
    #[inline(always)]
    fn tail_call(&mut self, record: Record, procedure: Value, count: usize, site: SiteId) -> Step {
        let context = self.runtime.context();
        if let Some(id) = function_of(procedure)
            && count <= COMPILED_ARGS
            && !self.runtime.heap.wants_collection()
        {
            // SAFETY: the context and its tables live as long as the runtime.
            unsafe {
                let address = (*self.runtime.entry(id)).checked_entry;
                if address != (*context).dispatch_stub {
                    ((*context).argc, (*context).call_site) = (count as u32, site.as_u32());
                    return self.call_compiled(record, address, procedure);
                }
            }
        }
        Step::Call { record, procedure, count, site }
    }

    #[inline(always)]
    unsafe fn continue_with(&mut self, continuation: Value, value: Value) -> Result<Step, Failure> {
        if !self.stack.can_continue(continuation) {
            return Err(Failure::error("a continuation cannot cross a call from Rust", &[]));
        }
        // SAFETY: only this stack makes the chunks that are in its heap.
        unsafe {
            let saved = &mut (*self.runtime.context()).registers.callee_saved;
            let record = self.stack.reinstate(continuation, saved);
            Ok(self.return_to(record, value, Transfer::jumping_back))
        }
    }

    #[inline(never)]
    fn apply(
        &mut self,
        record: Record,
        procedure: Value,
        list: Value,
        site: SiteId,
    ) -> Result<Step, Failure> {
        let count = proper_length("apply", list)?;
        for (argument, element) in self.arguments(count).iter_mut().zip(elements(list)) {
            *argument = element;
        }
        Ok(self.tail_call(record, procedure, count, site))
    }

    #[inline(never)]
    unsafe fn collect_on_demand(&mut self, record: Record, major: bool) -> Result<Step, Failure> {
        let request = if major { Request::Major } else { Request::Minor };
        // SAFETY: the caller's promise.
        unsafe { self.collect_now(record, &mut [], request)? };
        Ok(Step::Return { record, value: Value::VOID })
    }

    #[inline(never)]
    fn request(&mut self, record: Record, name: Value, rest: Value) -> Step {
        // SAFETY: the context lives as long as the runtime.
        let saved = unsafe { (*self.runtime.context()).registers.callee_saved };
        self.waiting.push(Waiting::OnStack(record, saved));
        self.stop(Outcome::Request { name, arguments: elements(rest).collect() })
    }
}
