//! The VM: a frontend that makes core forms, and a machine that runs them.

pub(crate) mod calls;
mod datum;
pub(crate) mod debugging;
mod environments;
mod foreign;
mod kernel;
mod macros;
mod report;
mod requests;
mod run;
mod source;
pub(crate) mod testing;
mod variables;
pub(crate) mod workers;

use crate::internal::BUILTIN_LIBRARIES;
use crate::{Builder, Error, Result, Statistics, Value, engine};
use junco_frontend::Frontend;
use junco_frontend::image::{self, Image};
use junco_ir::primitives::Prim;
use junco_ir::program::{Program, Site};
use junco_machine::Machine;
use junco_runtime::{Failure, Runtime};
use kernel::Kernel;
use std::path::Path;
use std::rc::Rc;
use std::time::Duration;

/// A Scheme world of its own: definitions, a heap, a stack and compiled code.
///
/// It stays on the thread that made it. VMs share nothing, so those on different threads run in
/// parallel. Dropping one frees its memory and its code.
pub struct Vm {
    pub(crate) frontend: Frontend,
    pub(crate) machine: Machine,
    pub(crate) calculus: junco_calculi::Selection,
    kernel: Kernel,
    allow_exit: bool,
    /// What the latest uncaught `raise` was given, and the number by which its error knows it.
    raised: Option<(u64, Value)>,
    /// The calls that were in progress then.
    raised_from: Vec<Site>,
    /// What a callback or a worker raised, and where, now that it has been raised again.
    raised_again: Option<(Value, Vec<Site>)>,
    pub(crate) workers: workers::Workers,
    /// The message of a Rust function's latest error, and what caused that.
    cause: Option<(String, crate::error::Cause)>,
    pub(crate) budget: crate::budget::Budget,
    pub(crate) host_types: crate::value::HostTypes,
    /// The values of the host's library that is being defined.
    pub(crate) library_values: Vec<Value>,
    accessors: variables::Accessors,
    /// Present under `junco test`.
    pub(crate) test_counts: Option<testing::TestCounts>,
    /// These two are for the debugger, and otherwise empty.
    loaded_forms: Vec<std::rc::Rc<junco_syntax::core::Form>>,
    failed_frames: Vec<debugging::DebugFrame>,
    expanding: Duration,
    macro_relay: Rc<macros::Relay>,
    jit_statistics: Option<engine::JitStatistics>,
}

/// Stops a VM's running code from another thread or a signal handler.
#[derive(Clone, Debug)]
pub struct Interrupter(junco_runtime::Interrupter);

impl Interrupter {
    /// Ends the current evaluation, or else the next, with
    /// [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted). Scheme code cannot catch that.
    pub fn interrupt(&self) {
        self.0.interrupt();
    }
}

impl Vm {
    /// A VM with the default options.
    pub fn new() -> Result<Vm> {
        Vm::builder().build()
    }

    /// Starts to choose a VM's options.
    pub fn builder() -> Builder {
        Builder::default()
    }

    pub(crate) fn build(mut builder: Builder) -> Result<Vm> {
        let workers = workers::Workers::new(&mut builder);
        let heritage = macros::Heritage::of(&builder);
        let refused = |failure: Failure| Error::new(failure.message());
        let engine::Settings { engine, jit, passes } = builder.engine;
        let mut runtime = Runtime::new(builder.heap, Program::new(passes)).map_err(refused)?;
        runtime.program.trusts_unsafe = builder.trusts_unsafe;
        runtime.c_calls.is_allowed = builder.allow_c_calls;
        workers.prepare(&mut runtime);
        let ports = &mut runtime.ports;
        ports.command_line = builder.command_line;
        ports.permissions = builder.permissions;
        ports.allow_environment = builder.frontend.allow_environment;
        ports.allow_files = builder.frontend.allow_files;
        builder.input.into_iter().for_each(|source| ports.redirect_input(source));
        builder.output.into_iter().for_each(|sink| ports.redirect_output(sink));
        builder.error_output.into_iter().for_each(|sink| ports.redirect_errors(sink));

        let budget = crate::budget::Budget::new(builder.fuel);
        let (compiler, jit_statistics) = match budget.meter() {
            Some(meter) => (Some(meter), None),
            None => engine::compiler(engine, jit).unzip(),
        };
        let settings = junco_machine::Settings { compiler, ..builder.machine };
        let image = builtin_libraries(builder.builtin_libraries.as_deref())?;
        let frontend = Frontend::new(image, Prim::for_frontend(), builder.frontend);
        let mut vm = Vm {
            kernel: Kernel::find(&frontend)?,
            frontend,
            machine: Machine::new(runtime, settings).map_err(refused)?,
            calculus: builder.calculus,
            allow_exit: builder.allow_exit,
            raised: None,
            raised_from: Vec::new(),
            raised_again: None,
            workers,
            cause: None,
            budget,
            host_types: Default::default(),
            library_values: Vec::new(),
            accessors: Default::default(),
            test_counts: None,
            loaded_forms: Vec::new(),
            failed_frames: Vec::new(),
            expanding: Duration::ZERO,
            macro_relay: Rc::default(),
            jit_statistics,
        };
        vm.enable_procedural_macros(heritage);
        if !vm.frontend.options().embedded {
            // The command's tools load forms into the machine themselves.
            vm.start_kernel()?;
        }
        Ok(vm)
    }

    /// Something with which to stop this VM's code.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.machine.interrupter())
    }

    /// Withdraws an interrupt that has stopped nothing yet, and says whether there was one.
    pub fn clear_interrupt(&mut self) -> bool {
        self.machine.take_interrupt()
    }

    /// Collects all garbage now, which drops the host values that Scheme no longer holds.
    pub fn collect_garbage(&mut self) -> Result<()> {
        self.machine.collect(junco_gc::Request::Major).map_err(|failure| self.failed(&failure, &[]))
    }

    /// What this VM has done so far.
    pub fn statistics(&self) -> Statistics {
        Statistics {
            expanding: self.expanding,
            machine: self.machine.statistics(),
            jit: self.jit_statistics.as_ref().map(|jit| jit.borrow().clone()).unwrap_or_default(),
            heap: self.machine.runtime.heap.statistics(),
            workers: self.workers.totals(),
        }
    }
}

fn builtin_libraries(folder: Option<&Path>) -> Result<Image> {
    let Some(folder) = folder else { return Ok(Image::new(BUILTIN_LIBRARIES)) };
    let built = image::build(folder, Prim::for_frontend())?;
    if !built.problems.is_empty() {
        return Err(Error::new(format!(
            "the built-in libraries have errors\n{}",
            built.problems.join("\n")
        )));
    }
    Ok(Image::new(built.bytes))
}
