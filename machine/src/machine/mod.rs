//! What an embedding sees of the machine: runs that it starts, answers and abandons.

mod clock;
mod collect;
mod control;
mod driver;
mod handlers;
mod inspect;
mod overflow;
mod raise;
mod reclaim;
mod recording;
mod sampler;
mod step;
mod tiering;
mod variables;

pub use clock::Statistics;
pub use overflow::DynamicState;
pub use recording::{Position, Recording};
pub use sampler::{Activity, Spot};
pub(crate) use step::{Action, Step};
pub use variables::InspectedFrame;

use crate::interpreter::code::Codes;
use clock::{Clock, Phase};
use junco_gc::{Request, Value};
use junco_ir::program::SiteId;
use junco_runtime::context::Native;
use junco_runtime::stack::{Record, Stack};
use junco_runtime::stubs::{CalleeSaved, Transfer};
use junco_runtime::tier::Compiler;
use junco_runtime::{Failure, Interrupter, Runtime};
use junco_syntax::core::GlobalId;

pub struct Settings {
    /// The most bytes of frames.
    pub max_stack: usize,
    /// Whether to gather the times in [`Statistics`], which slows calls between the engines.
    pub measure_time: bool,
    /// Without one, the machine only interprets.
    pub compiler: Option<Box<dyn Compiler>>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { max_stack: 1 << 30, measure_time: false, compiler: None }
    }
}

/// Why the machine has stopped. Its values are no roots: they last until the machine next runs or
/// collects, unless [`Runtime::hold`] keeps them.
#[derive(Debug)]
pub enum Outcome {
    /// The run is over.
    Value(Value),
    /// The run waits in `(%request name argument…)` until it is resumed or abandoned. Other runs may
    /// start and end meanwhile. [`Machine::request`] gives the name and the arguments.
    Request,
    /// The run is over, and no handler was called. The box keeps the other outcomes quick to pass.
    Aborted(Box<Aborted>),
}

#[derive(Debug)]
pub struct Aborted {
    pub reason: Abort,
    pub backtrace: Vec<SiteId>,
}

#[derive(Debug)]
pub enum Abort {
    Interrupted,
    /// There is no failure handler, or no room to run it, or standard output has been closed.
    Failed(Failure),
}

/// The answer to a request.
#[derive(Debug)]
pub enum Reply {
    Value(Value),
    /// Tail-calls a procedure in the request's place.
    Call(Value, Vec<Value>),
    Fail(Failure),
}

/// A run that has made a request.
#[derive(Clone, Copy)]
enum Waiting {
    /// Only the newest run can have its frames there.
    OnStack(Record, CalleeSaved),
    /// Its continuation, captured to make way for a newer run.
    InHeap(Value),
}

pub struct Machine {
    pub runtime: Runtime,
    /// The global that holds `%raise-failure`. It is read at each failure.
    pub failure_handler: Option<GlobalId>,
    pub dynamic_state: Option<DynamicState>,
    /// How many handlers there were when the handler of an overflow last overflowed.
    handlers_at_overflow: Option<usize>,
    pub(crate) compiler: Option<Box<dyn Compiler>>,
    pub(crate) codes: Codes,
    pub(crate) natives: &'static [Native],
    /// Present while a profile is being taken. It reads the stack, and so is dropped first.
    pub(crate) recorder: Option<Box<recording::Recorder>>,
    pub(crate) stack: Stack,
    /// The arguments of a call that has too many for the context.
    long_arguments: Vec<Value>,
    waiting: Vec<Waiting>,
    /// How many runs have started while others waited.
    nested_runs: u64,
    /// Set with [`Transfer::LEAVE`].
    outcome: Option<Outcome>,
    reclaiming: reclaim::Schedule,
    clock: Clock,
    pub inspection: variables::Inspection,
}

impl Machine {
    pub fn new(runtime: Runtime, settings: Settings) -> Result<Machine, Failure> {
        // SAFETY: the machine owns the context, and nothing runs yet.
        let stack = unsafe {
            (*runtime.context()).registers.handlers = handlers::HANDLERS;
            Stack::new(settings.max_stack, runtime.context())?
        };
        Ok(Machine {
            runtime,
            failure_handler: None,
            dynamic_state: None,
            handlers_at_overflow: None,
            compiler: settings.compiler,
            codes: Codes::default(),
            natives: junco_runtime::native::natives(),
            recorder: None,
            stack,
            long_arguments: Vec::new(),
            waiting: Vec::new(),
            nested_runs: 0,
            outcome: None,
            reclaiming: Default::default(),
            clock: Clock::new(settings.measure_time),
            inspection: Default::default(),
        })
    }

    /// Starts a run. If others are waiting, no continuation can pass between it and them.
    #[inline(always)]
    pub fn call(&mut self, procedure: Value, arguments: &[Value]) -> Outcome {
        let step = self.start_run(procedure, arguments);
        // SAFETY: the step's record is the stack's only one.
        unsafe { self.run(step) }
    }

    #[inline(always)]
    fn start_run(&mut self, procedure: Value, arguments: &[Value]) -> Step {
        self.start_inspection();
        // Outermost runs share a name, so that a REPL can re-enter an earlier form.
        let name = if self.waiting.is_empty() { 0 } else { self.make_way() };
        let record = self.stack.start(name);
        // SAFETY: the record is the stack's only one.
        unsafe { self.call_for_host(record, procedure, arguments) }
    }

    /// Moves the newest waiting run to the heap, and gives a name for the next.
    fn make_way(&mut self) -> u64 {
        if let Some(newest) = self.waiting.last_mut()
            && let Waiting::OnStack(record, saved) = *newest
        {
            // SAFETY: nothing has run since the request left this record the newest.
            let frames = unsafe { self.stack.capture(&mut self.runtime.heap, record, &saved) };
            *newest = Waiting::InHeap(frames);
        }
        self.nested_runs += 1;
        self.nested_runs
    }

    #[inline(always)]
    unsafe fn call_for_host(&mut self, record: Record, procedure: Value, args: &[Value]) -> Step {
        if self.is_time_to_reclaim() {
            // SAFETY: the caller vouches for the record.
            return unsafe { self.reclaim_and_call(record, procedure, args) };
        }
        self.arguments(args.len()).copy_from_slice(args);
        self.tail_call(record, procedure, args.len(), SiteId::NONE)
    }

    #[cold]
    unsafe fn reclaim_and_call(
        &mut self,
        record: Record,
        procedure: Value,
        args: &[Value],
    ) -> Step {
        let mut in_hand = [&[procedure], args].concat();
        // SAFETY: the record is the newest of a whole chain of frames; the host's other values last
        // only until the machine runs.
        unsafe { self.reclaim_code(record, &mut in_hand) };
        self.call_step(record, in_hand[0], &in_hand[1..])
    }

    /// The name and the arguments of the request that has just stopped the machine.
    #[inline(always)]
    pub fn request(&mut self) -> &[Value] {
        // SAFETY: the context lives as long as the runtime.
        self.arguments(unsafe { (*self.runtime.context()).argc } as usize)
    }

    /// As [`Machine::resume`] with a value, but quicker, for a host that has loaded no code since the
    /// request unless it has also run some.
    #[inline(always)]
    pub fn resume_with(&mut self, value: Value) -> Outcome {
        // SAFETY: the run's frames are on the stack, and the request's own record is the newest.
        unsafe {
            let step = match self.waiting.last() {
                Some(&Waiting::OnStack(record, ref saved)) => {
                    (*self.runtime.context()).registers.callee_saved = *saved;
                    self.waiting.pop();
                    self.return_to(record, value, Transfer::returning)
                }
                _ => self.answer(Reply::Value(value)),
            };
            self.run(step)
        }
    }

    /// Answers the newest waiting run.
    #[inline(always)]
    pub fn resume(&mut self, reply: Reply) -> Outcome {
        let step = self.answer(reply);
        // SAFETY: the step's record is the request's own, and so the newest.
        unsafe { self.run(step) }
    }

    fn answer(&mut self, reply: Reply) -> Step {
        let (record, saved) = self.recall_waiting().expect("a run is waiting");
        self.waiting.pop();
        // SAFETY: the run's frames are on the stack, and the request's own record is the newest.
        unsafe {
            (*self.runtime.context()).registers.callee_saved = saved;
            match reply {
                Reply::Value(mut value) => {
                    if self.is_time_to_reclaim() {
                        self.reclaim_code(record, std::slice::from_mut(&mut value));
                    }
                    Step::returning(record, value)
                }
                Reply::Call(procedure, arguments) => {
                    self.call_for_host(record, procedure, &arguments)
                }
                Reply::Fail(failure) => self.raise(record, failure, SiteId::NONE),
            }
        }
    }

    /// Ends the newest waiting run.
    pub fn abandon(&mut self) {
        self.waiting.pop();
    }

    /// How many runs are waiting.
    #[inline]
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Puts the newest waiting run back on the stack.
    fn recall_waiting(&mut self) -> Option<(Record, CalleeSaved)> {
        let newest = self.waiting.last_mut()?;
        match *newest {
            Waiting::OnStack(record, saved) => Some((record, saved)),
            Waiting::InHeap(frames) => {
                let mut saved = CalleeSaved::default();
                // SAFETY: `call` captured the frames from this stack, and the newer run is over.
                let record = unsafe { self.stack.reinstate(frames, &mut saved) };
                *newest = Waiting::OnStack(record, saved);
                Some((record, saved))
            }
        }
    }

    /// The innermost `limit` calls of the newest waiting run, innermost first, inlined ones included.
    pub fn backtrace(&mut self, limit: usize) -> Vec<SiteId> {
        let Some((record, _)) = self.recall_waiting() else { return Vec::new() };
        // SAFETY: nothing has run since the request left this record the newest.
        unsafe { self.sites(record, limit) }
    }

    pub fn collect(&mut self, request: Request) -> Result<(), Failure> {
        let newest = match self.waiting.last() {
            Some(&Waiting::OnStack(record, _)) => Some(record),
            _ => None,
        };
        // SAFETY: nothing has run since a request left that record the newest.
        unsafe { self.with_roots(newest, &mut [], |heap, roots| heap.collect(request, roots)) }
    }

    pub fn has_compiler(&self) -> bool {
        self.compiler.is_some()
    }

    pub fn interrupter(&self) -> Interrupter {
        self.runtime.interrupter()
    }

    /// Whether an interrupt was waiting. It no longer is.
    pub fn take_interrupt(&mut self) -> bool {
        self.stack.take_interrupt()
    }

    pub fn statistics(&self) -> Statistics {
        self.clock.statistics.clone()
    }

    /// Charges the time that `work` takes to `phase`.
    #[inline(always)]
    fn timed<T>(&mut self, phase: Phase, work: impl FnOnce(&mut Machine) -> T) -> T {
        let outer = self.clock.switch(phase);
        let result = work(self);
        self.clock.switch(outer);
        result
    }
}
