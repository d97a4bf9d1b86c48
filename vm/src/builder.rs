//! The options of a VM.

use crate::contain::Contained;
use crate::vm::workers::{Membership, Recipe};
use crate::{Collector, Engine, Result, Vm, engine};
use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

/// Makes a [`Vm`] with options other than the defaults. Sizes are in bytes.
///
/// ```
/// let mut vm = junco::Vm::builder().max_heap(64 << 20).sandboxed().build()?;
/// assert!(vm.eval::<()>(r#"(delete-file "notes.txt")"#).is_err());
/// # Ok::<(), junco::Error>(())
/// ```
#[must_use]
pub struct Builder {
    pub(crate) engine: engine::Settings,
    pub(crate) heap: junco_gc::Config,
    pub(crate) machine: junco_machine::Settings,
    pub(crate) frontend: junco_frontend::Options,
    pub(crate) calculus: junco_calculi::Selection,
    pub(crate) builtin_libraries: Option<PathBuf>,
    pub(crate) allow_exit: bool,
    pub(crate) permissions: junco_runtime::system::Permissions,
    pub(crate) trusts_unsafe: bool,
    pub(crate) allow_c_calls: bool,
    pub(crate) allow_workers: bool,
    pub(crate) fuel: Option<crate::budget::Fuel>,
    /// For a worker.
    pub(crate) family: Option<Membership>,
    pub(crate) command_line: Vec<String>,
    pub(crate) input: Option<Box<dyn Read>>,
    pub(crate) output: Option<Box<dyn Write>>,
    pub(crate) error_output: Option<Box<dyn Write>>,
}

impl Default for Builder {
    fn default() -> Builder {
        Builder {
            engine: Default::default(),
            heap: Default::default(),
            machine: Default::default(),
            frontend: junco_frontend::Options {
                embedded: true,
                memory_left: junco_os::resource_limit,
                ..Default::default()
            },
            calculus: Default::default(),
            builtin_libraries: None,
            allow_exit: true,
            permissions: Default::default(),
            trusts_unsafe: false,
            allow_c_calls: false,
            allow_workers: false,
            fuel: None,
            family: None,
            command_line: vec!["junco".to_owned()],
            input: None,
            output: None,
            error_output: None,
        }
    }
}

impl Builder {
    /// Fails if the system cannot give the memory that the options ask for.
    pub fn build(self) -> Result<Vm> {
        Vm::build(self)
    }

    /// The default is [`Engine::Jit`].
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine.engine = engine;
        self
    }

    /// How many calls or rounds of a loop make code hot. With 0, all code is compiled before it runs.
    pub fn jit_threshold(mut self, threshold: u32) -> Self {
        self.engine.jit.threshold = threshold;
        self
    }

    /// Names compiled procedures for Linux `perf`.
    pub fn perf_map(mut self, enabled: bool) -> Self {
        self.engine.jit.perf_map = enabled;
        self
    }

    /// The default is [`Collector::Generational`].
    pub fn collector(mut self, collector: Collector) -> Self {
        self.heap.collector = collector;
        self
    }

    /// How much is allocated between minor collections. By default the collector adapts it.
    pub fn nursery(mut self, size: usize) -> Self {
        self.heap.nursery = Some(size);
        self
    }

    /// Past this, programs get a catchable "out of memory". The default is three quarters of the
    /// memory available.
    pub fn max_heap(mut self, size: usize) -> Self {
        self.heap.max_heap = Some(size);
        self
    }

    /// Puts off full collections until this much memory is in use.
    pub fn min_heap(mut self, size: usize) -> Self {
        self.heap.min_heap = Some(size);
        self
    }

    /// Keeps the pauses of [`Collector::Generational`] and [`Collector::MarkSweep`] to about this
    /// length.
    pub fn pause_budget(mut self, budget: Duration) -> Self {
        self.heap.pause_budget = Some(budget);
        self
    }

    /// How many threads trace the whole heap in a pause, the caller's included. The default is one.
    /// The others start only for a large heap, and end with the pause. Asking for one also does without
    /// the thread that readies memory for a growing heap.
    pub fn gc_threads(mut self, threads: usize) -> Self {
        self.heap.threads = Some(threads);
        self
    }

    /// Collects at every allocation, which is very slow and brings out faults in junco.
    pub fn gc_stress(mut self, enabled: bool) -> Self {
        self.heap.stress = enabled;
        self
    }

    /// Checks the whole heap before and after each collection.
    pub fn gc_verify(mut self, enabled: bool) -> Self {
        self.heap.verify = enabled;
        self
    }

    /// Past this, programs get a catchable "stack overflow". The default is 1 GiB.
    pub fn max_stack(mut self, size: usize) -> Self {
        self.machine.max_stack = size;
        self
    }

    /// Stops Scheme code with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted) after about this
    /// many calls and rounds of loops, until [`Vm::set_fuel`] gives it more. Unlike a deadline, it stops
    /// the same program at the same point on every run. Such a VM compiles nothing.
    pub fn fuel(mut self, units: u64) -> Self {
        self.fuel = Some(std::sync::Arc::new(units.into()));
        self
    }

    /// Lets [`Vm::statistics`] say where the time went, at a small cost.
    pub fn measure_time(mut self, enabled: bool) -> Self {
        self.machine.measure_time = enabled;
        self
    }

    /// Adds a folder in which `import` looks for `.sld` files.
    pub fn library_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.frontend.library_path.push(folder.into());
        self
    }

    /// What `command-line` returns.
    pub fn command_line(mut self, words: impl IntoIterator<Item: Into<String>>) -> Self {
        self.command_line = words.into_iter().map(Into::into).collect();
        self
    }

    /// Where the current input port reads from, in place of standard input.
    pub fn input(mut self, source: impl Read + 'static) -> Self {
        self.input = Some(Box::new(Contained::new(source)));
        self
    }

    /// Where the current output port writes to, in place of standard output.
    pub fn output(mut self, sink: impl Write + 'static) -> Self {
        self.output = Some(Box::new(Contained::new(sink)));
        self
    }

    /// Where the current error port writes to, in place of standard error.
    pub fn error_output(mut self, sink: impl Write + 'static) -> Self {
        self.error_output = Some(Box::new(Contained::new(sink)));
        self
    }

    /// Whether Scheme code may reach files: through ports, `load`, `include` or `import`.
    pub fn allow_files(mut self, allowed: bool) -> Self {
        self.frontend.allow_files = allowed;
        self
    }

    /// Whether Scheme code may start processes, which also takes [`Builder::allow_files`], and change
    /// this one's folder, mask, priority and environment. Off by default. C code in another thread must
    /// not read the environment while a script changes it.
    pub fn allow_processes(mut self, allowed: bool) -> Self {
        self.permissions.processes = allowed;
        self
    }

    /// Whether Scheme code may open sockets. Off by default.
    pub fn allow_sockets(mut self, allowed: bool) -> Self {
        self.permissions.sockets = allowed;
        self
    }

    /// Whether `exit` ends the evaluation, with [`ErrorKind::Exit`](crate::ErrorKind::Exit). If not, it
    /// raises an error. It never ends the process.
    pub fn allow_exit(mut self, allowed: bool) -> Self {
        self.allow_exit = allowed;
        self
    }

    /// Whether Scheme code may import `(junco unsafe)`. Its procedures check their arguments, unless
    /// [`Builder::trust_unsafe`] says otherwise.
    pub fn allow_unsafe(mut self, allowed: bool) -> Self {
        self.frontend.allow_unsafe = allowed;
        self
    }

    /// Lets the procedures of `(junco unsafe)` leave out their checks, as they do under the command.
    ///
    /// # Safety
    /// No code that the VM runs may give them an argument of the wrong type or out of range.
    pub unsafe fn trust_unsafe(mut self) -> Self {
        self.trusts_unsafe = true;
        self
    }

    /// Lets Scheme code call C, and read and write any address, through `(junco foreign)`.
    ///
    /// # Safety
    /// All code that the VM runs must be as careful as C must: it must declare functions truly, and
    /// use only addresses that are valid.
    pub unsafe fn allow_c_calls(mut self) -> Self {
        self.allow_c_calls = true;
        self
    }

    /// Whether Scheme code may start threads, through `(junco parallel)`. Each has this VM's limits and
    /// permissions, and is stopped when the VM is dropped. The default is not to allow it.
    pub fn allow_workers(mut self, allowed: bool) -> Self {
        self.allow_workers = allowed;
        self
    }

    /// Whether Scheme code may read environment variables.
    pub fn allow_environment(mut self, allowed: bool) -> Self {
        self.frontend.allow_environment = allowed;
        self
    }

    /// Withholds the environment, all that [`Builder::sandboxed`] does, and every built-in library but
    /// these. Code without `import` sees only their names. The host's own libraries stay.
    ///
    /// ```
    /// let mut vm = junco::Vm::builder().sandbox(["(scheme base)"]).build()?;
    /// assert_eq!(vm.eval::<i32>("(square 3)")?, 9);
    /// assert!(vm.eval::<()>("(current-second)").is_err());
    /// assert!(vm.eval::<()>("(import (scheme time))").is_err());
    /// # Ok::<(), junco::Error>(())
    /// ```
    pub fn sandbox(mut self, libraries: impl IntoIterator<Item: Into<String>>) -> Self {
        self.frontend.allowed_libraries = Some(libraries.into_iter().map(Into::into).collect());
        self.sandboxed().allow_environment(false)
    }

    /// Withholds files, processes, sockets, workers, calls of C, `exit` and `(junco unsafe)`.
    pub fn sandboxed(mut self) -> Self {
        (self.allow_c_calls, self.allow_workers) = (false, false);
        let closed = self.allow_files(false).allow_processes(false).allow_sockets(false);
        closed.allow_exit(false).allow_unsafe(false)
    }
}

impl Builder {
    /// What a worker inherits: everything but the streams.
    pub(crate) fn recipe(&self) -> Recipe {
        let Builder { calculus, allow_exit, trusts_unsafe, allow_c_calls, permissions, .. } = *self;
        let junco_machine::Settings { max_stack, measure_time, .. } = self.machine;
        let (mut engine, heap, frontend) =
            (self.engine.clone(), self.heap.clone(), self.frontend.clone());
        let (builtin_libraries, command_line) =
            (self.builtin_libraries.clone(), self.command_line.clone());
        let fuel = self.fuel.clone();
        // The end of the program must be able to stop it.
        engine.jit.interruptible = true;
        std::sync::Arc::new(move || Builder {
            engine: engine.clone(),
            heap: heap.clone(),
            machine: junco_machine::Settings { max_stack, measure_time, ..Default::default() },
            frontend: frontend.clone(),
            calculus,
            builtin_libraries: builtin_libraries.clone(),
            allow_exit,
            trusts_unsafe,
            allow_c_calls,
            permissions,
            allow_workers: true,
            fuel: fuel.clone(),
            family: None,
            command_line: command_line.clone(),
            input: None,
            output: None,
            error_output: None,
        })
    }
}
