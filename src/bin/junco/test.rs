//! `junco test`

use crate::options::{Execution, Libraries, Memory, Passes};
use crate::source;
use crate::terminal::{self, Exit};
use junco::ErrorKind;
use junco_syntax::describe_io_error;
use junco_vm::internal::{BuilderInternals, TestCounts, VmInternals};
use std::path::{Path, PathBuf};

const SUFFIX: &str = "-test.scm";

#[derive(clap::Args)]
pub struct Args {
    /// Files to run, and folders in which to look for *-test.scm
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    libraries: Libraries,
    #[command(flatten)]
    execution: Execution,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    passes: Passes,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let mut files = Vec::new();
    for path in &args.paths {
        let metadata = std::fs::metadata(path).map_err(|error| cannot_read(path, &error))?;
        if metadata.is_dir() { find_tests(path, &mut files)? } else { files.push(path.clone()) }
    }
    let mut seen = std::collections::HashSet::new();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    if files.is_empty() {
        return Err(Exit::FAILED.because(format!("found no file named *{SUFFIX}")));
    }
    let (mut total, mut broken) = (TestCounts::default(), 0);
    for file in &files {
        let (counts, fault) = run_file(&args, file)?;
        let ending = fault.as_ref().map(|fault| format!(", and then {fault}")).unwrap_or_default();
        terminal::print(&format!("{}: {}{ending}\n", file.display(), describe(counts)))?;
        total.passed += counts.passed;
        total.failed += counts.failed;
        total.skipped += counts.skipped;
        broken += usize::from(fault.is_some());
    }
    let noun = if files.len() == 1 { "file" } else { "files" };
    let broken_text =
        if broken > 0 { format!(", of which {broken} did not finish") } else { String::new() };
    terminal::print(&format!(
        "total: {}, in {} {noun}{broken_text}\n",
        describe(total),
        files.len()
    ))?;
    if total.failed + broken > 0 { Err(Exit::FAILED) } else { Ok(()) }
}

fn cannot_read(path: &Path, error: &std::io::Error) -> Exit {
    Exit::USAGE.because(format!("cannot read {}: {}", path.display(), describe_io_error(error)))
}

/// In the order of their names. Hidden folders, and links to folders, are not entered.
fn find_tests(folder: &Path, files: &mut Vec<PathBuf>) -> Result<(), Exit> {
    let entries = std::fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = entries.map_err(|error| cannot_read(folder, &error))?;
    entries.sort_by_key(std::fs::DirEntry::file_name);
    for entry in entries {
        let (path, name) = (entry.path(), entry.file_name());
        let (path, name) = (path.strip_prefix("./").unwrap_or(&path), name.to_string_lossy());
        if name.starts_with('.') {
            continue;
        } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            find_tests(path, files)?;
        } else if name.ends_with(SUFFIX) {
            files.push(path.to_owned());
        }
    }
    Ok(())
}

/// The results of a file's tests, and what stopped it, if anything did.
fn run_file(args: &Args, file: &Path) -> Result<(TestCounts, Option<String>), Exit> {
    let builder =
        args.passes.apply(args.memory.apply(args.execution.apply(args.libraries.builder())));
    let mut vm =
        builder.command_line([file.to_string_lossy().into_owned()]).for_one_program().build()?;
    *vm.test_counts() = Some(TestCounts::default());

    let Ok(source) = source::open(&mut vm, file) else {
        return Ok((TestCounts::default(), Some("it could not be read".to_owned())));
    };
    let result = vm.run_program(source, terminal::show_warnings);

    let fault = match result.map_err(|error| (error.kind(), error)) {
        Ok(_) | Err((ErrorKind::Exit(0), _)) => None,
        Err((ErrorKind::Exit(status), _)) => Some(format!("it exited with status {status}")),
        Err((kind, error)) => {
            terminal::print(&(error.report(terminal::colour_on(&std::io::stdout())) + "\n"))?;
            Some(
                if kind == ErrorKind::Rejected { "it was rejected" } else { "an error ended it" }
                    .into(),
            )
        }
    };
    Ok((vm.test_counts().unwrap_or_default(), fault))
}

fn describe(TestCounts { passed, failed, skipped }: TestCounts) -> String {
    let skipped = if skipped > 0 { format!(", {skipped} skipped") } else { String::new() };
    format!("{passed} passed, {failed} failed{skipped}")
}
