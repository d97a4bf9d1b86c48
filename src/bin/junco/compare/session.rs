//! Carries out the runs of a comparison, and shows their progress.

use super::Args;
use super::variants::{self, HeapSize};
use crate::terminal::{self, Exit};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use junco_lab::compare::comparison::{By, Program};
use junco_lab::compare::least_heap;
use junco_lab::compare::measure::{Run, Runner};
use junco_lab::compare::row::{Row, Variant};
use junco_syntax::describe_io_error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

struct Session<'a> {
    args: &'a Args,
    by: By,
    runner: Runner,
    progress: ProgressBar,
}

pub fn measure(args: &Args, by: By, files: &[PathBuf]) -> Result<Vec<Program>, Exit> {
    let runner = Runner::new(&args.words).map_err(cannot_run)?;
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {eta} {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    let count = files.len() * variants::all(args, by, 0).len() * args.runs as usize;
    let progress = ProgressBar::new(count as u64).with_style(style);
    let session =
        Session { args, by, runner, progress: progress.with_finish(ProgressFinish::AndClear) };
    files.iter().map(|file| session.measure(file)).collect()
}

impl Session<'_> {
    /// Runs the variants in turn, again and again, so that a busy spell does not fall on just one.
    fn measure(&self, file: &Path) -> Result<Program, Exit> {
        let is_multiple = |size: &HeapSize| matches!(size, HeapSize::Multiple(_));
        let searches =
            self.by == By::Heap && variants::heap_sizes(self.args).iter().any(is_multiple);
        let least_heap = searches.then(|| self.least_heap(file)).transpose()?;
        let variants = variants::all(self.args, self.by, least_heap.unwrap_or(0));
        let mut rows: Vec<Row> = variants.into_iter().map(Row::new).collect();
        let mut reference = None;
        for round in 0..self.args.runs as usize {
            // Each round starts further on, so that no variant always has the same place.
            let start = round * rows.len() / self.args.runs as usize;
            let (later, first) = rows.split_at_mut(start);
            for row in first.iter_mut().chain(later) {
                if !row.out_of_memory {
                    row.add(self.run(file, &row.variant, "")?, &mut reference);
                }
                self.progress.inc(1);
            }
        }
        Ok(Program { file: file.display().to_string(), least_heap, rows })
    }

    fn least_heap(&self, file: &Path) -> Result<usize, Exit> {
        let mut collectors = variants::choices(self.args, self.by);
        let found = least_heap::search(junco_os::available_memory(), |size| {
            for index in 0..collectors.len() {
                let variant = Variant::in_heap(&collectors[index], size, None);
                if !self.run(file, &variant, ", to find the least heap")?.ran_out_of_memory() {
                    // It is the likeliest to fit the next size too.
                    collectors.swap(0, index);
                    return Ok::<_, Exit>(true);
                }
            }
            Ok(false)
        })?;
        found.ok_or_else(|| {
            self.progress.finish_and_clear();
            Exit::FAILED.because(format!("{} runs out of memory in every heap", file.display()))
        })
    }

    fn run(&self, file: &Path, variant: &Variant, purpose: &str) -> Result<Run, Exit> {
        self.progress.set_message(format!("{}: {variant}{purpose}", file.display()));
        let mut options: Vec<_> = variant.options.iter().map(OsString::from).collect();
        options.extend(self.args.forwarded.words(variants::varied_option(self.by)));
        let run = self.runner.run(file, &options).map_err(cannot_run)?;
        if let Some(status) = run.refusal() {
            self.progress.finish_and_clear();
            terminal::say(&String::from_utf8_lossy(&run.output.stderr));
            return Err(Exit(status));
        }
        Ok(run)
    }
}

fn cannot_run(error: std::io::Error) -> Exit {
    Exit::FAILED.because(format!("cannot run the program: {}", describe_io_error(&error)))
}
