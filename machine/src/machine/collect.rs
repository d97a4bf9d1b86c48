//! The places at which the machine collects, and the roots that it has there.

use super::{Abort, Machine, Phase, Step, Waiting};
use crate::interpreter::bytecode::Pc;
use crate::interpreter::code::Codes;
use junco_gc::{Heap, OutOfMemory, Request, Roots, Value};
use junco_ir::program::SiteId;
use junco_runtime::code_map::CodeMap;
use junco_runtime::stack::{self, FrameKind, FrameRoots, Record, Stack};
use junco_runtime::stubs::{self, Transfer};
use junco_runtime::{Failure, StackRoots};
use smallvec::SmallVec;

struct MachineRoots<'a> {
    stack: &'a mut Stack,
    /// `None` if no run has its frames on the stack.
    newest: Option<Record>,
    codes: &'a mut Codes,
    waiting: &'a mut [Waiting],
    in_hand: &'a mut [Value],
}

pub(super) struct Maps<'a> {
    pub compiled: &'a CodeMap,
    pub interpreted: &'a mut Codes,
}

impl FrameRoots for Maps<'_> {
    #[inline(always)]
    fn roots(&mut self, kind: FrameKind) -> &[i32] {
        match kind {
            FrameKind::Compiled(address) => &self.compiled[&address].roots,
            FrameKind::Interpreted(place) => self.interpreted.roots(Pc(place as *mut u32)),
            FrameKind::Failed(_) | FrameKind::Host => &[],
        }
    }
}

impl StackRoots for MachineRoots<'_> {
    fn visit_roots(
        &mut self,
        map: &CodeMap,
        minor: bool,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) {
        let captured = self.waiting.iter_mut().filter_map(|waiting| match waiting {
            Waiting::InHeap(frames) => Some(frames),
            Waiting::OnStack(..) => None,
        });
        for value in self.in_hand.iter_mut().chain(captured).filter(|value| value.is_pointer()) {
            visit(value);
        }
        if let Some(newest) = self.newest {
            let maps = &mut Maps { compiled: map, interpreted: self.codes };
            // SAFETY: promised to `with_roots`; both engines describe every call that they make.
            unsafe { self.stack.visit(newest, minor, maps, visit) };
        }
    }

    fn visit_old_roots(
        &mut self,
        map: &CodeMap,
        restart: bool,
        frames: usize,
        visit: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool {
        let maps = &mut Maps { compiled: map, interpreted: self.codes };
        // SAFETY: as for `visit_roots`, which has just made a minor visit.
        self.newest.is_none_or(|newest| unsafe {
            self.stack.visit_older(restart.then_some(newest), frames, maps, visit)
        })
    }

    fn stack_bytes(&self) -> usize {
        self.newest.map_or(0, |newest| self.stack.uncaptured_bytes(newest))
    }

    fn visit_frames(&mut self, map: &CodeMap, frames: Value, visit: &mut dyn FnMut(*mut Value)) {
        let maps = &mut Maps { compiled: map, interpreted: self.codes };
        // SAFETY: collectors pass only chunks, and code is described for as long as it exists.
        unsafe { stack::visit_chunk(frames, maps, visit) };
    }
}

impl Machine {
    /// `in_hand` must be every value in use that is in no frame.
    pub(super) unsafe fn with_roots<T>(
        &mut self,
        newest: Option<Record>,
        in_hand: &mut [Value],
        collect: impl FnOnce(&mut Heap, &mut dyn Roots) -> Result<T, OutOfMemory>,
    ) -> Result<T, Failure> {
        self.timed(Phase::Collecting, |machine| {
            // SAFETY: `newest` is the newest record, and every object is initialised.
            unsafe { machine.before_collection(newest) };
            let Machine { runtime, stack, codes, waiting, .. } = machine;
            let roots = &mut MachineRoots { stack, newest, codes, waiting, in_hand };
            let outcome = runtime.with_roots(roots, collect);
            // SAFETY: the collection is over, and the clock has yet to say so.
            unsafe { machine.after_collection(newest) };
            Ok(outcome?)
        })
    }

    pub(crate) unsafe fn collect_now(
        &mut self,
        newest: Record,
        in_hand: &mut [Value],
        request: Request,
    ) -> Result<(), Failure> {
        // SAFETY: the frames from `newest` and the values in hand are all that is in use.
        unsafe {
            self.with_roots(Some(newest), in_hand, |heap, roots| heap.collect(request, roots))
        }
    }

    /// Does whatever collection the heap wants.
    pub(crate) unsafe fn collect_as_wanted(
        &mut self,
        newest: Record,
        in_hand: &mut [Value],
    ) -> Result<(), Failure> {
        // SAFETY: the frames from `newest` and the values in hand are all that is in use.
        unsafe {
            self.with_roots(Some(newest), in_hand, |heap, roots| {
                heap.allocate_or_collect(0, roots).map(drop)
            })
        }
    }

    /// Collects between a call and the start of its callee, and gives the closure's new address.
    #[cold]
    pub(super) unsafe fn collect_in_call(
        &mut self,
        record: Record,
        closure: Value,
        count: usize,
    ) -> Result<Value, Failure> {
        let mut in_hand = SmallVec::<[Value; 8]>::from_slice(self.arguments(count));
        in_hand.push(closure);
        // SAFETY: the record is the newest of a whole chain of frames; the callee has no frame yet.
        unsafe { self.collect_as_wanted(record, &mut in_hand)? };
        self.arguments(count).copy_from_slice(&in_hand[..count]);
        Ok(in_hand[count])
    }

    /// Makes an interpreted frame look as if the instruction at `pc` were a call, and gives the record.
    pub(crate) unsafe fn suspend_frame(&mut self, frame: Record, pc: Pc) -> Record {
        let place = pc.skip(1);
        let newest = frame.beneath(self.codes.containing(place).frame_bytes);
        // SAFETY: the frame is the newest, and the margin has room for a record beneath any frame.
        unsafe {
            *frame.place() = place.0 as usize;
            newest.write(frame, stubs::interpreted_return());
        }
        newest
    }

    pub(super) unsafe fn allocate_for_compiled_code(&mut self, record: Record) -> Step {
        let context = self.runtime.context();
        // SAFETY: the record is the newest of a whole chain of frames. Compiled code keeps all its
        // values in its frame over this call.
        unsafe {
            // A loop that was compiled with no test for interrupts may get no other chance.
            if self.stack.take_interrupt() {
                return self.abort(record, Abort::Interrupted, SiteId::NONE);
            }
            let size = (*context).operand;
            let room = if self.runtime.heap.would_collect_for(size) {
                self.with_roots(Some(record), &mut [], |heap, roots| {
                    heap.allocate_or_collect(size, roots)
                })
            } else {
                self.runtime.heap.try_allocate(size).map_err(Failure::from)
            };
            if self.runtime.heap.has_sampled_objects() {
                self.charge_allocations(None, record);
            }
            match room {
                Ok(address) => {
                    (*context).operand = address as usize;
                    Step::transfer(Transfer::preserving(record))
                }
                Err(failure) => self.raise(record, failure, SiteId::NONE),
            }
        }
    }
}
