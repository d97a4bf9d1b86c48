//! `junco run`

use crate::options::{Calculus, Execution, Libraries, Memory, Passes};
use crate::terminal::{self, Exit};
use crate::{profile, repl, source};
use junco::Vm;
use junco_frontend::bundle::Bundle;
use junco_os::signals;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::ffi::OsString;
use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// How long a program gets to stop by itself after a signal.
const GRACE: Duration = Duration::from_millis(300);
/// A profile is lost unless it does, so that is worth a longer wait.
const GRACE_OF_PROFILE: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
#[command(override_usage = "junco run [OPTIONS] [FILE [ARG]...]")]
pub struct Args {
    /// The program, or - for standard input, and then its arguments; with neither, the REPL starts
    #[arg(value_name = "FILE", trailing_var_arg = true, value_hint = clap::ValueHint::FilePath)]
    pub words: Vec<OsString>,
    /// Evaluate this text in place of a file, and write the last value
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    #[command(flatten)]
    pub libraries: Libraries,
    #[command(flatten)]
    calculus: Calculus,
    /// Print a summary of time and memory on standard error
    #[arg(long)]
    stats: bool,
    /// Write the figures of --stats to a file as JSON
    #[arg(long, value_name = "FILE", hide = true)]
    stats_json: Option<PathBuf>,
    /// Write standard output line by line, so that compare can time each
    #[arg(long, hide = true)]
    flush_lines: bool,
    /// Write one line of JSON for each collection to a file
    #[arg(long, value_name = "FILE")]
    gc_log: Option<PathBuf>,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    passes: Passes,
    /// The program inside a built executable, which takes the place of the file.
    #[arg(skip)]
    pub bundle: Option<Box<Bundle>>,
}

impl Args {
    pub fn warn_of_idle_options(&self) {
        self.execution.warn_of_idle_options(&self.passes);
        self.memory.warn_of_idle_options();
    }

    pub fn builder(&self) -> junco::Builder {
        let builder =
            self.passes.apply(self.memory.apply(self.execution.apply(self.libraries.builder())));
        self.calculus.apply(builder).measure_time(self.stats || self.stats_json.is_some())
    }
}

pub fn run(args: Args) -> Result<(), Exit> {
    run_with(args, None)
}

/// With a `profile`, the program runs under the profiler.
pub fn run_with(mut args: Args, profile: Option<profile::Report>) -> Result<(), Exit> {
    let bundle = args.bundle.take();
    if bundle.is_none() {
        args.warn_of_idle_options();
    }
    let start = Instant::now();
    signals::end_cleanly_when_memory_is_refused();
    let builder = args.builder();
    let has_file = args.text.is_none() && !args.words.is_empty();
    let words = args.words.iter().map(|word| junco_os::from_system_name(word));
    let builder =
        builder.command_line((!has_file).then(|| "junco".to_owned()).into_iter().chain(words));

    let (session, builder) = if has_file || args.text.is_some() {
        (None, builder.for_one_program())
    } else if profile.is_some() {
        return Err(Exit::USAGE.because("profile needs a file or -e; the REPL has ,profile"));
    } else if let Some(language) = args.calculus.lang {
        return crate::calculus::repl::run(&mut builder.build()?, language);
    } else {
        let (input, builder) = repl::Input::attach(builder);
        (Some(input), builder)
    };
    let mut vm = builder.build()?;
    vm.internals().1.runtime.ports.flush_lines = args.flush_lines;
    let log = args.gc_log.as_ref().map(|path| match File::create(path) {
        Ok(file) => Ok((path, file)),
        Err(error) => Err(Exit::USAGE.cannot_write(path, &error)),
    });
    let log = log.transpose()?;
    if !matches!(session, Some(repl::Input::Terminal)) {
        let interrupter = vm.interrupter();
        let grace = if profile.is_some() { GRACE_OF_PROFILE } else { GRACE };
        signals::interrupt_before_ending(grace, move || interrupter.interrupt());
    }
    let program = |vm: &mut Vm| {
        let outcome = match (session, &args.text) {
            (Some(input), _) => repl::run(vm, input),
            (None, Some(text)) => evaluate(vm, text),
            (None, None) if let Some(bundle) = bundle => Ok(vm.run_bundle(*bundle).map(drop)?),
            (None, None) => run_file(vm, Path::new(&args.words[0])),
        };
        let has_succeeded = matches!(outcome, Ok(()) | Err(Exit(0)));
        vm.end_workers(has_succeeded).map_err(Exit::from).and(outcome)
    };
    let outcome = if let Some(profile) = profile {
        let title = if has_file { args.words[0].to_string_lossy() } else { "-e".into() };
        profile.take(&mut vm, &title, log, program)
    } else {
        if let Some((_, file)) = log {
            vm.internals().1.runtime.heap.log_to(Box::new(BufWriter::new(file)));
        }
        program(&mut vm)
    };
    terminal::show_warnings(vm.internals().0);
    let closed = vm.internals().1.runtime.close_files();
    let outcome = match closed.map_err(|failure| Exit::FAILED.because(failure.message())) {
        Err(exit) if matches!(outcome, Ok(()) | Err(Exit(0))) => Err(exit),
        _ => outcome,
    };
    let reported = report(&mut vm, &args, start.elapsed());
    signals::end_if_signalled();
    // The process is about to end, so freeing the heap would only take time.
    std::mem::forget(vm);
    outcome.and(reported)
}

fn run_file(vm: &mut Vm, path: &Path) -> Result<(), Exit> {
    let source = source::open(vm, path)?;
    vm.run_program(source, terminal::show_warnings)?;
    Ok(())
}

fn evaluate(vm: &mut Vm, text: &str) -> Result<(), Exit> {
    vm.internals().0.options().always_prelude = true;
    let source = vm.add_source(Path::new("-e"), text.as_bytes())?;
    let value = vm.run_program(source, terminal::show_warnings)?;
    repl::print_values(vm, &value)
}

fn report(vm: &mut Vm, args: &Args, elapsed: Duration) -> Result<(), Exit> {
    let total = elapsed.as_secs_f64() * 1e3;
    if args.stats {
        terminal::say(&format!("{:18}{total:.2} ms\n{}", "total", vm.statistics()));
    }
    if let Some(path) = &args.stats_json {
        let figures = [("total-ms", total)].into_iter().chain(vm.statistics().figures());
        let json = serde_json::Value::from_iter(figures).to_string();
        std::fs::write(path, json).map_err(|error| Exit::FAILED.cannot_write(path, &error))?;
    }
    if let Some(path) = &args.gc_log {
        let flushed = vm.internals().1.runtime.heap.flush_log();
        flushed.map_err(|error| Exit::FAILED.cannot_write(path, &error))?;
    }
    Ok(())
}
