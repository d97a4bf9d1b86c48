//! The primitives that need the whole machine.

use super::{Machine, Outcome, Step, Waiting};
use junco_gc::{Header, Request, Value, tag};
use junco_ir::primitives::Control;
use junco_ir::program::SiteId;
use junco_runtime::Failure;
use junco_runtime::context::{COMPILED_ARGS, FunctionEntry};
use junco_runtime::data::{elements, proper_length};
use junco_runtime::stack::Record;
use junco_runtime::stubs::Transfer;

/// A capture of more bytes than this asks first whether the heap has room.
const LARGE_CAPTURE: usize = 1 << 16;

impl Machine {
    pub(super) unsafe fn control(
        &mut self,
        control: Control,
        record: Record,
        site: SiteId,
    ) -> Step {
        // SAFETY: the record is the newest of a whole chain of frames. No control primitive has
        // more than two parameters.
        unsafe {
            let [first, second, ..] = (*self.runtime.context()).args;
            let done = match control {
                Control::CallCc => self
                    .make_room_to_capture(record, first)
                    .map(|receiver| self.call_with_continuation(record, receiver, site)),
                Control::Continue if self.stack.can_continue(first) => {
                    self.inspection.collections_at_start = None;
                    Ok(self.continue_with(first, second))
                }
                Control::Continue => {
                    Err(Failure::error("a continuation cannot cross a call from Rust", &[]))
                }
                Control::Apply => self.apply(record, first, second, site),
                Control::Collect => self.collect_on_demand(record, first.is_true()),
                Control::Census => self.census(record),
                Control::RetentionPath => self.retention_path(record, first),
                Control::Request => Ok(self.request_with_list(record, first, second)),
            };
            done.unwrap_or_else(|failure| self.raise(record, failure, site))
        }
    }

    #[inline(always)]
    unsafe fn call_with_continuation(
        &mut self,
        record: Record,
        receiver: Value,
        site: SiteId,
    ) -> Step {
        let context = self.runtime.context();
        // SAFETY: the record is the newest of a whole chain of frames; the context lives as long as
        // the runtime.
        unsafe {
            let saved = &(*context).registers.callee_saved;
            (*context).args[0] = self.stack.capture(&mut self.runtime.heap, record, saved);
        }
        self.tail_call(record, receiver, 1, site)
    }

    /// Gives the new address of `keep`.
    #[inline(always)]
    unsafe fn make_room_to_capture(
        &mut self,
        record: Record,
        keep: Value,
    ) -> Result<Value, Failure> {
        let (bytes, mut kept) = (self.stack.uncaptured_bytes(record), [keep]);
        if bytes > LARGE_CAPTURE && self.runtime.heap.check_room(bytes).is_err() {
            // SAFETY: the record is the newest of a whole chain of frames.
            unsafe { self.collect_now(record, &mut kept, Request::Major)? };
            self.runtime.heap.check_room(bytes)?;
        }
        Ok(kept[0])
    }

    /// Goes straight to compiled code if it can, which then checks the count itself.
    #[inline(always)]
    pub(super) fn tail_call(
        &mut self,
        record: Record,
        procedure: Value,
        count: usize,
        site: SiteId,
    ) -> Step {
        self.set_call(count, site);
        if procedure.tag() == tag::CLOSURE && count <= COMPILED_ARGS {
            // SAFETY: a closure's header holds the offset of its row from the context.
            unsafe {
                let context = self.runtime.context();
                let offset = Header(*procedure.address()).identity() as usize;
                let address = (*context.byte_add(offset).cast::<FunctionEntry>()).checked_entry;
                if address != (*context).dispatch_stub && (*context).mutator.limit != 0 {
                    return self.call_compiled(record, address, procedure);
                }
            }
        }
        Step::call(record, procedure)
    }

    /// The continuation must be one that the stack can continue.
    #[inline(always)]
    unsafe fn continue_with(&mut self, continuation: Value, value: Value) -> Step {
        // SAFETY: only this stack makes the chunks that are in its heap.
        unsafe {
            let saved = &mut (*self.runtime.context()).registers.callee_saved;
            let record = self.stack.reinstate(continuation, saved);
            self.return_to(record, value, Transfer::jumping_back)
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
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe { self.collect_now(record, &mut [], request)? };
        Ok(Step::returning(record, Value::VOID))
    }

    #[inline(never)]
    fn request_with_list(&mut self, record: Record, name: Value, rest: Value) -> Step {
        let count = 1 + elements(rest).count();
        let parts = std::iter::once(name).chain(elements(rest));
        self.arguments(count).iter_mut().zip(parts).for_each(|(place, part)| *place = part);
        self.wait_for_host(record, count)
    }

    /// The request's name and arguments stay where its call has put them.
    #[inline(always)]
    pub(super) fn wait_for_host(&mut self, record: Record, count: usize) -> Step {
        self.set_call(count, SiteId::NONE);
        // SAFETY: the context lives as long as the runtime.
        let saved = unsafe { (*self.runtime.context()).registers.callee_saved };
        self.waiting.push(Waiting::OnStack(record, saved));
        self.stop(Outcome::Request)
    }
}
