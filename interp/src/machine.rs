//! What an embedding sees of the machine: runs that it starts, answers and abandons.

use crate::tier::Compiler;
use junco_frontend::core::GlobalId;
use junco_gc::{Request, Value};
use junco_ir::program::SiteId;
use junco_runtime::{Failure, Interrupter, Runtime};
use std::time::Duration;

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
    /// start and end meanwhile.
    Request { name: Value, arguments: Vec<Value> },
    /// The run is over, and no handler was called.
    Aborted { reason: Abort, backtrace: Vec<SiteId> },
}

#[derive(Debug)]
pub enum Abort {
    Interrupted,
    /// There is no failure handler, or no room to run it.
    Failed(Failure),
}

/// The answer to a request.
#[derive(Debug)]
pub enum Reply {
    Value(Value),
    /// Tail-calls a procedure in the request's place, as `eval` must.
    Call(Value, Vec<Value>),
    Fail(Failure),
}

/// Where the time of all runs went. The parts do not overlap.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub interpreting: Duration,
    pub in_compiled_code: Duration,
    /// Lowering, and translation to bytecode.
    pub translating: Duration,
    pub compiling: Duration,
    pub collecting: Duration,
    pub functions_interpreted: usize,
    pub side_exits: usize,
}

pub struct Machine {
    pub runtime: Runtime,
    /// The global that holds `%raise-failure`. It is read at each failure.
    pub failure_handler: Option<GlobalId>,
}

impl Machine {
    pub fn new(runtime: Runtime, _: Settings) -> Result<Machine, Failure> {
        Ok(Machine { runtime, failure_handler: None })
    }

    /// Starts a run. If others are waiting, no continuation can pass between it and them.
    pub fn call(&mut self, _procedure: Value, _arguments: &[Value]) -> Outcome {
        unimplemented!()
    }

    /// Answers the newest waiting run.
    pub fn resume(&mut self, _: Reply) -> Outcome {
        unimplemented!()
    }

    /// Ends the newest waiting run.
    pub fn abandon(&mut self) {}

    /// How many runs are waiting.
    pub fn waiting(&self) -> usize {
        0
    }

    /// The innermost `limit` calls of the newest waiting run, innermost first, inlined ones included.
    pub fn backtrace(&mut self, _limit: usize) -> Vec<SiteId> {
        Vec::new()
    }

    pub fn collect(&mut self, _: Request) -> Result<(), Failure> {
        Ok(())
    }

    pub fn interrupter(&self) -> Interrupter {
        unimplemented!()
    }

    /// Whether an interrupt was waiting. It no longer is.
    pub fn take_interrupt(&mut self) -> bool {
        false
    }

    pub fn statistics(&self) -> Statistics {
        Statistics::default()
    }
}
