//! The options that several subcommands share.

use crate::{terminal, units};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use junco::{Builder, Collector, Engine};
use junco_calculi::Language;
use junco_ir::options::Pass;
use junco_vm::internal::BuilderInternals;
use std::path::PathBuf;
use std::time::Duration;

#[derive(clap::Args, Default)]
pub struct Libraries {
    /// Look for libraries in this folder, after the program's own and before JUNCO_PATH
    #[arg(short = 'I', value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// The program is for an executable of its own, and so must use the libraries inside that.
    #[arg(skip)]
    pub is_standalone: bool,
}

impl Libraries {
    /// A VM's builder with these folders, and those that the environment names.
    pub fn builder(&self) -> Builder {
        let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        let path = variable("JUNCO_PATH");
        let folders =
            self.folders.iter().cloned().chain(path.iter().flat_map(std::env::split_paths));
        // SAFETY: the command's user answers for the program, as for any other that they run.
        let builder = unsafe { Builder::default().trust_unsafe().allow_c_calls() };
        let builder = builder.allow_processes(true).allow_sockets(true).allow_workers(true);
        let builder = folders.fold(builder, Builder::library_folder);
        with(
            builder,
            variable("JUNCO_BUILTIN_LIBRARIES").filter(|_| !self.is_standalone).map(PathBuf::from),
            Builder::builtin_libraries,
        )
    }
}

#[derive(clap::Args)]
pub struct Calculus {
    /// Read the program as this calculus, unless it has a #lang line [default: by its extension]
    #[arg(long, value_name = "NAME", value_parser = one_of(&Language::ALL, Language::name))]
    pub lang: Option<Language>,
    /// Picks the schedule of ml's threads and choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Calculus {
    pub fn apply(&self, builder: Builder) -> Builder {
        builder.calculus(self.lang, self.seed)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Optimiser")]
pub struct Passes {
    /// How much to optimise
    #[arg(short = 'O', value_name = "LEVEL", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=2))]
    level: u8,
    /// Leave out a pass; may be given more than once, or with commas
    #[arg(long, value_name = "PASS", value_delimiter = ',', value_parser = pass_parser())]
    disable: Vec<Pass>,
    /// Drop run-time checks from compiled code, to measure what safety costs
    #[arg(long = "unsafe")]
    unchecked: bool,
    /// Make compiled code test every fact that it relies on, to find faults in junco
    #[arg(long)]
    check_facts: bool,
}

fn pass_parser() -> impl TypedValueParser<Value = Pass> {
    let names = Pass::ALL.iter().map(|pass| PossibleValue::new(pass.name()).aliases(pass.alias()));
    PossibleValuesParser::new(names).try_map(|name| Pass::named(&name).ok_or("no such pass"))
}

impl Passes {
    pub fn stop_after(&mut self, last: Pass) {
        self.disable.extend(Pass::ALL.iter().skip_while(|&&pass| pass != last).skip(1));
    }

    pub fn apply(&self, builder: Builder) -> Builder {
        let Passes { level, ref disable, unchecked, check_facts } = *self;
        builder.passes(junco_ir::options::Options {
            level,
            disabled: disable.clone(),
            unchecked,
            checks_facts: check_facts,
        })
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Engine")]
pub struct Execution {
    /// jit compiles whatever is hot, and interp compiles nothing
    #[arg(long, default_value = "jit", value_parser = one_of(&[Engine::Jit, Engine::Interpreter], engine_name))]
    engine: Engine,
    /// How many calls or rounds of a loop make code hot; 0 compiles everything before it runs
    #[arg(long, value_name = "N")]
    jit_threshold: Option<u32>,
    /// Describe compiled procedures to Linux perf, in a map and a jitdump
    #[arg(long)]
    perf_map: bool,
    /// Tell on standard error what is compiled, and why compiled code exits
    #[arg(long, value_name = "DETAIL")]
    jit_log: Option<JitLog>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum JitLog {
    /// One line for each
    Events,
    /// Also the optimised code
    Opt,
    /// Also the machine code
    Asm,
}

impl From<JitLog> for junco_jit::Log {
    fn from(detail: JitLog) -> Self {
        match detail {
            JitLog::Events => Self::Events,
            JitLog::Opt => Self::Optimised,
            JitLog::Asm => Self::Assembly,
        }
    }
}

fn engine_name(engine: Engine) -> &'static str {
    if engine == Engine::Jit { "jit" } else { "interp" }
}

impl Execution {
    pub fn warn_of_idle_options(&self, passes: &Passes) {
        let for_compiler = [
            ("--jit-threshold", self.jit_threshold.is_some()),
            ("--jit-log", self.jit_log.is_some()),
            ("--perf-map", self.perf_map),
            ("--unsafe", passes.unchecked),
        ];
        for (option, is_given) in for_compiler {
            if is_given && self.engine == Engine::Interpreter {
                terminal::warn(format!("{option} has no effect with --engine interp"));
            }
        }
    }

    pub fn apply(&self, builder: Builder) -> Builder {
        with(
            builder
                .engine(self.engine)
                .perf_map(self.perf_map)
                .jit_log(self.jit_log.map(Into::into).unwrap_or_default()),
            self.jit_threshold,
            Builder::jit_threshold,
        )
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Memory (sizes such as 64k, 4M or 1GiB)")]
pub struct Memory {
    /// The garbage collector
    #[arg(long, default_value = "generational", value_parser = one_of(Collector::ALL, Collector::name))]
    gc: Collector,
    /// How much to allocate between minor collections [default: adapts]
    #[arg(long, value_name = "SIZE", value_parser = units::size)]
    nursery: Option<usize>,
    /// The limit of the heap [default: three quarters of the memory available]
    #[arg(long, value_name = "SIZE", value_parser = units::size)]
    max_heap: Option<usize>,
    /// Put off full collections until the heap is this large
    #[arg(long, value_name = "SIZE", value_parser = units::size)]
    min_heap: Option<usize>,
    /// The limit of recursion [default: 1GiB]
    #[arg(long, value_name = "SIZE", value_parser = units::size)]
    max_stack: Option<usize>,
    /// Keep pauses to about this length, such as 2ms (generational and marksweep)
    #[arg(long, value_name = "TIME", value_parser = units::duration)]
    pause_budget: Option<Duration>,
    /// How many threads trace the whole heap in a pause [default: 1]
    #[arg(long, value_name = "N")]
    gc_threads: Option<std::num::NonZeroUsize>,
    /// Collect at every allocation
    #[arg(long)]
    gc_stress: bool,
    /// Check the whole heap around each collection
    #[arg(long)]
    gc_verify: bool,
}

impl Memory {
    pub fn warn_of_idle_options(&self) {
        let gc = self.gc;
        let config = junco_gc::Config {
            collector: gc,
            pause_budget: self.pause_budget,
            ..Default::default()
        };
        let needs = config.needs();
        for (option, is_idle) in [
            ("--nursery", self.nursery.is_some() && !needs.uses_nursery),
            ("--pause-budget", self.pause_budget.is_some() && !needs.uses_pause_budget),
            ("--gc-threads", self.gc_threads.is_some() && !needs.uses_threads),
        ] {
            if is_idle {
                terminal::warn(format!("{option} has no effect with --gc {gc}"));
            }
        }
        for (option, size) in [("--min-heap", self.min_heap), ("--nursery", self.nursery)] {
            if size.zip(self.max_heap).is_some_and(|(size, limit)| size > limit) {
                terminal::warn(format!("{option} is above --max-heap, which stays the limit"));
            }
        }
    }

    pub fn apply(&self, builder: Builder) -> Builder {
        let builder =
            builder.collector(self.gc).gc_stress(self.gc_stress).gc_verify(self.gc_verify);
        let builder = with(builder, self.nursery, Builder::nursery);
        let builder = with(builder, self.max_heap, Builder::max_heap);
        let builder = with(builder, self.min_heap, Builder::min_heap);
        let builder = with(builder, self.max_stack, Builder::max_stack);
        let builder = with(builder, self.gc_threads.map(usize::from), Builder::gc_threads);
        with(builder, self.pause_budget, Builder::pause_budget)
    }
}

fn with<T>(builder: Builder, option: Option<T>, set: fn(Builder, T) -> Builder) -> Builder {
    option.into_iter().fold(builder, set)
}

/// Parses one of `choices` by its name, and lists the names in the help.
pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|&choice| name(choice))).try_map(move |chosen| {
        choices.iter().copied().find(|&choice| name(choice) == chosen).ok_or("no such choice")
    })
}
