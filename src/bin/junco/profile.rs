//! `junco profile`

use crate::options::one_of;
use crate::run;
use crate::terminal::{self, Exit};
use crate::worker_profiles::WorkerProfiles;
use junco::Vm;
use junco_lab::profile::{CollectionLog, Format, Profile, Run};
use junco_machine::Machine;
use junco_syntax::describe_io_error;
use junco_vm::internal::VmInternals;
use std::fs::File;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(clap::Args)]
#[command(override_usage = "junco profile [OPTIONS] FILE [ARG]...")]
pub struct Args {
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    run: run::Args,
}

#[derive(clap::Args)]
pub struct Report {
    /// folded is for flame graph tools, firefox for profiler.firefox.com, and html is one page with everything
    #[arg(long, default_value = "text", value_parser = one_of(&Format::ALL, Format::name))]
    format: Format,
    /// Write the report to this file, and not to standard error
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<(), Exit> {
    if let Some(path) = &args.report.output {
        // Better to fail now than after the run.
        let opened = File::options().append(true).create(true).open(path);
        opened.map_err(|error| Exit::USAGE.cannot_write(path, &error))?;
    }
    run::run_with(args.run, Some(args.report))
}

impl Report {
    /// Runs a program under the profiler, and reports however it ends. `log` is for `--gc-log`.
    pub fn take(
        &self,
        vm: &mut Vm,
        title: &str,
        log: Option<(&PathBuf, File)>,
        program: impl FnOnce(&mut Vm) -> Result<(), Exit>,
    ) -> Result<(), Exit> {
        let collections = CollectionLog::default();
        if log.is_some() || self.format.shows_pauses() {
            vm.internals().1.runtime.heap.log_to(Box::new(collections.clone()));
        }
        let (outcome, text) = record(vm, title, self.format, &collections, program)?;
        let logged = log.map_or(Ok(()), |(path, mut file)| {
            file.write_all(&collections.bytes())
                .map_err(|error| Exit::FAILED.cannot_write(path, &error))
        });
        match &self.output {
            _ if matches!(outcome, Err(Exit::USAGE | Exit::REJECTED)) && !has_run(vm) => {}
            Some(path) => std::fs::write(path, text)
                .map_err(|error| Exit::FAILED.cannot_write(path, &error))?,
            None => terminal::say(&text),
        }
        outcome.and(logged)
    }
}

/// Whether any of the user's code has been loaded.
fn has_run(vm: &mut Vm) -> bool {
    vm.internals().1.runtime.program.functions.values().any(|info| !info.span.is_none())
}

/// Evaluates an entry of the REPL, and gives its result with the report. `None` if the profiler could
/// not start, which has been said.
pub fn of_entry(vm: &mut Vm, text: &str) -> Option<(junco::Result<junco::Value>, String)> {
    record(vm, "", Format::Text, &CollectionLog::default(), |vm| vm.eval_named("<repl>", text)).ok()
}

/// Runs `work` under the profiler, and gives its outcome with the report.
fn record<T>(
    vm: &mut Vm,
    title: &str,
    format: Format,
    collections: &CollectionLog,
    work: impl FnOnce(&mut Vm) -> T,
) -> Result<(T, String), Exit> {
    let workers = Arc::new(WorkerProfiles::new(format == Format::Html));
    vm.observe_workers(Some(workers.clone()));
    let recorded = Machine::record(vm, |vm| vm.internals().1, format == Format::Html, work);
    vm.observe_workers(None);
    let (outcome, recording) = recorded.map_err(|error| {
        Exit::FAILED.because(format!("cannot start the profiler: {}", describe_io_error(&error)))
    })?;
    // A signal's short grace is for the program. The report may need longer.
    junco_os::signals::allow_time_to_report();
    let (frontend, machine) = vm.internals();
    let (sources, compiles) = (frontend.sources(), machine.has_compiler());
    let run = Run { title, machine, sources, recording: &recording, collections, compiles };
    Ok((outcome, Profile::new(&run).with_workers(&run, workers.take()).render(format)))
}
