//! Frees the code that nothing can run any more, which `eval` leaves behind.
//!
//! Collectors know nothing of code, and a closure with no captures is not even in the heap. So this
//! makes a search of its own, through objects and code alike, once enough has been loaded to pay for it.

use super::collect::Maps;
use super::{Machine, Phase, Waiting};
use crate::interpreter::bytecode::Pc;
use crate::interpreter::code::Codes;
use junco_gc::{Kind, Layout, Request, Value};
use junco_ir::program::{Reached, Row, SiteId};
use junco_runtime::stack::{self, Frame, FrameKind, Record};
use junco_runtime::tier::Compiler;
use junco_runtime::{Runtime, environment_number, function_of};
use rustc_hash::FxHashMap;

/// A search waits for this many runs or replies that follow some growth of the program, so a program
/// that only runs its own code never has one.
const LEAST_LOADS: usize = 32;
/// And for this much growth.
const LEAST_GROWTH: usize = 8192;
/// And for one unit of growth for so many things that the last search looked at.
const WORK_PER_GROWTH: usize = 32;
/// New transient variables may hold any amount, so they make a search due once this much has been
/// allocated since the last, and this much for each thing that it looked at.
const LEAST_ALLOCATION: usize = 2 << 20;
const ALLOCATION_PER_WORK: usize = 32;

#[derive(Default)]
pub(super) struct Schedule {
    allocation_due: usize,
    loads: usize,
    growth_seen: usize,
    growth_due: usize,
}

impl Schedule {
    #[inline]
    fn is_due(&mut self, growth: usize) -> bool {
        self.loads += usize::from(growth != std::mem::replace(&mut self.growth_seen, growth));
        self.loads >= LEAST_LOADS && growth >= self.growth_due.max(LEAST_GROWTH)
    }

    fn searched(&mut self, work: usize, allocated: usize) {
        self.allocation_due = allocated + LEAST_ALLOCATION.max(work * ALLOCATION_PER_WORK);
        self.loads = 0;
        self.growth_due = self.growth_seen + LEAST_GROWTH.max(work / WORK_PER_GROWTH);
    }
}

impl Machine {
    /// To be asked whenever the host hands over, since it may just have loaded code.
    #[inline(always)]
    pub(super) fn is_time_to_reclaim(&mut self) -> bool {
        // A profile refers to code by its addresses and numbers.
        if self.recorder.is_some() {
            return false;
        }
        let Runtime { program, heap, .. } = &self.runtime;
        let allocation_due = self.reclaiming.allocation_due.max(LEAST_ALLOCATION);
        self.reclaiming.is_due(program.growth())
            || program.transient.has_grown() && heap.total_allocated() >= allocation_due
    }

    /// `in_hand` must be every value in use that is in no frame.
    #[cold]
    pub(super) unsafe fn reclaim_code(&mut self, newest: Record, in_hand: &mut [Value]) {
        if self.runtime.sync().is_err() {
            return;
        }
        // SAFETY: the frames from `newest` and the values in hand are all that is in use.
        let reached =
            self.timed(Phase::Collecting, |machine| unsafe { machine.search(newest, in_hand) });
        self.reclaiming.searched(reached.work, self.runtime.heap.total_allocated());
        self.runtime.reclaim(&reached);
        // A collector may read the frames of a dead continuation until it has found that dead. If
        // the heap is full, the next allocation will say so.
        // SAFETY: the frames from `newest` and the values in hand are all that is in use.
        _ = unsafe { self.collect_now(newest, in_hand, Request::Major) };
        self.codes.retain(|id| reached.has_function(id));
        if let Some(compiler) = &mut self.compiler {
            compiler.free_unreached_code(&mut self.runtime, &reached);
        }
    }

    unsafe fn search(&mut self, newest: Record, in_hand: &[Value]) -> Reached {
        let Machine { runtime, codes, stack, waiting, compiler, .. } = self;
        let reached = runtime.program.roots();
        let mut search = Search {
            runtime,
            codes,
            compiler,
            reached,
            seen: FxHashMap::default(),
            values: in_hand.to_vec(),
        };
        search.values.extend(runtime.variables_and_handles());
        search.values.extend(runtime.heap.guarded_values());
        search.values.extend(waiting.iter().filter_map(|waiting| match waiting {
            Waiting::InHeap(frames) => Some(frames),
            Waiting::OnStack(..) => None,
        }));
        // SAFETY: the record is the newest of a whole chain of frames.
        unsafe {
            stack.walk(newest, |frame| {
                search.frame(frame);
                true
            });
        }
        search.finish()
    }
}

struct Search<'a> {
    runtime: &'a Runtime,
    codes: &'a mut Codes,
    compiler: &'a mut Option<Box<dyn Compiler>>,
    reached: Reached,
    /// One bit for each word of memory, by blocks of 64 words.
    seen: FxHashMap<usize, u64>,
    values: Vec<Value>,
}

impl Search<'_> {
    fn finish(mut self) -> Reached {
        loop {
            while let Some(value) = self.values.pop() {
                self.object(value);
            }
            match self.reached.explore(&self.runtime.program) {
                Some(Row::Literal(id)) => self.values.push(self.runtime.literal(id)),
                Some(Row::Global(id)) => self.values.push(self.runtime.global(id)),
                Some(Row::Function(id)) => {
                    let callees =
                        self.codes.of(id).into_iter().flat_map(|code| code.noted_callees());
                    callees.for_each(|callee| self.reached.function(callee));
                    if let Some(compiler) = self.compiler {
                        compiler.reach_function(id, &mut self.reached);
                    }
                }
                None => return self.reached,
            }
        }
    }

    fn is_new(&mut self, object: Value) -> bool {
        let word = object.address() as usize / 8;
        let (block, bit) = (self.seen.entry(word / 64).or_default(), 1 << (word % 64));
        std::mem::replace(block, *block | bit) & bit == 0
    }

    fn object(&mut self, object: Value) {
        self.reached.work += 1;
        if !object.is_pointer() || !self.is_new(object) {
            return;
        }
        if let Some((car, cdr)) = object.as_pair() {
            return self.values.extend([cdr, car]);
        }
        function_of(object).into_iter().for_each(|id| self.reached.function(id));
        if let Some(number) = environment_number(object) {
            self.reached.environment(&self.runtime.program, number);
        }
        match object.kind() {
            Some(Kind::Frames) => {
                // SAFETY: it is a live chunk, and nothing moves during the search.
                let (older, frames) = unsafe { stack::chunk_contents(object) };
                self.values.push(older);
                frames.for_each(|frame| self.frame(frame));
            }
            Some(Kind::Ephemeron) => {
                self.values.extend(object.as_ephemeron().into_iter().flatten())
            }
            Some(kind) if matches!(kind.layout(), Layout::Values | Layout::Identified) => {
                let fields = junco_runtime::fields(&object, kind).unwrap_or_default();
                self.reached.work += fields.len() / 8;
                self.values.extend(fields.iter().filter(|field| field.is_pointer()));
            }
            _ => {}
        }
    }

    fn frame(&mut self, frame: Frame) {
        self.reached.work += 1;
        match frame.kind {
            FrameKind::Interpreted(place) => {
                self.reached.function(self.codes.containing(Pc(place as *mut u32)).id);
            }
            FrameKind::Failed(site) => {
                self.reached.site(&self.runtime.program, SiteId::from_u32(site as u32));
            }
            FrameKind::Compiled(return_address) => {
                if let Some(compiler) = self.compiler {
                    compiler.reach_frame(return_address, &mut self.reached);
                }
            }
            FrameKind::Host => {}
        }
        let maps = &mut Maps { compiled: &self.runtime.code_map, interpreted: self.codes };
        // SAFETY: the frame is waiting in a call, and its engine has described that.
        unsafe { self.values.extend(stack::pointer_slots(frame, maps).map(|slot| *slot)) };
    }
}
