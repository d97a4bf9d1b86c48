//! `junco compare`

mod forwarded;

use crate::terminal::{self, Exit};
use crate::units;
use forwarded::Forwarded;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use junco_gc::Collector;
use junco_lab::compare::measure::{Run, Runner};
use junco_lab::compare::row::{Row, Variant};
use junco_lab::compare::{plot, report};
use junco_syntax::describe_io_error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Keeps the collector that frees nothing from taking all of the machine's memory.
const LIMIT_WITHOUT_COLLECTOR: &str = "--max-heap=2GiB";

/// The heap sizes to try, in halves of what `marksweep` takes when left to itself.
const HEAP_HALVES: [usize; 6] = [2, 3, 4, 6, 8, 12];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum By {
    /// The JIT and the interpreter
    Engine,
    /// Every collector
    Gc,
    /// Every collector, or the one that --gc names, at a range of heap sizes
    Heap,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct Args {
    /// The program, and then its arguments
    #[arg(value_name = "FILE [ARG]", required = true, trailing_var_arg = true, value_hint = clap::ValueHint::FilePath)]
    words: Vec<OsString>,
    /// What to compare
    #[arg(long, default_value = "engine")]
    by: By,
    /// How to print the results
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also draw the times and the spread of pauses, as SVG
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
    /// How often to run each; the figures are those of the run with the median time
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The heap sizes for --by heap, such as 16M,32M,64M [default: chosen by a trial run]
    #[arg(long, value_name = "SIZES", value_delimiter = ',', value_parser = units::size)]
    heaps: Vec<usize>,
    #[command(flatten)]
    forwarded: Forwarded,
}

pub fn run(args: Args) -> Result<(), Exit> {
    args.refuse_contradictions()?;
    if let Some(path) = &args.plot {
        // Better to fail now than after all the runs.
        let opened = std::fs::File::options().append(true).create(true).open(path);
        opened.map_err(|error| Exit::USAGE.cannot_write(path, &error))?;
    }
    let rows = Comparison::new(&args)?.measure()?;
    let text = match args.format {
        Format::Text => report::table(&rows),
        Format::Json => report::json(&rows),
    };
    terminal::print(&(text + "\n"))?;
    if let Some(path) = &args.plot {
        let file = Path::new(&args.words[0]);
        let title = file.file_name().unwrap_or(file.as_os_str()).to_string_lossy();
        let svg = plot::svg(&title, &rows).map_err(|problem| Exit::FAILED.because(problem))?;
        std::fs::write(path, svg).map_err(|error| Exit::FAILED.cannot_write(path, &error))?;
    }
    verdict(&rows)
}

impl Args {
    fn refuse_contradictions(&self) -> Result<(), Exit> {
        let (by, varied): (_, &[_]) = match self.by {
            By::Engine => ("engine", &["--engine"]),
            By::Gc => ("gc", &["--gc"]),
            By::Heap => ("heap", &["--min-heap", "--max-heap"]),
        };
        if let Some(option) = varied.iter().find(|name| self.forwarded.value(name).is_some()) {
            return Err(Exit::USAGE.because(format!("--by {by} sets {option} itself")));
        }
        if self.by != By::Heap && !self.heaps.is_empty() {
            return Err(Exit::USAGE.because("--heaps needs --by heap"));
        }
        Ok(())
    }
}

struct Comparison<'a> {
    args: &'a Args,
    runner: Runner,
    progress: ProgressBar,
}

impl<'a> Comparison<'a> {
    fn new(args: &'a Args) -> Result<Comparison<'a>, Exit> {
        let runner = Runner::new(&args.words).map_err(cannot_run)?;
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
        let progress = ProgressBar::new(1).with_style(style).with_finish(ProgressFinish::AndClear);
        Ok(Comparison { args, runner, progress })
    }

    /// Runs the variants in turn, again and again, so that a busy spell does not fall on just one.
    fn measure(&self) -> Result<Vec<Row>, Exit> {
        let mut rows: Vec<Row> = self.variants()?.into_iter().map(Row::new).collect();
        self.progress.set_length(rows.len() as u64 * u64::from(self.args.runs));
        let mut reference = None;
        for _ in 0..self.args.runs {
            for row in &mut rows {
                if !row.out_of_memory {
                    row.add(self.run(row.variant)?, &mut reference);
                }
                self.progress.inc(1);
            }
        }
        Ok(rows)
    }

    fn variants(&self) -> Result<Vec<Variant>, Exit> {
        let collectors = Collector::ALL.iter().copied();
        Ok(match self.args.by {
            By::Engine => ["jit", "interp"].map(Variant::Engine).into(),
            By::Gc => collectors.map(Variant::Collector).collect(),
            By::Heap => {
                let chosen = |collector: &Collector| match self.args.forwarded.value("--gc") {
                    Some(name) => name == collector.name(),
                    None => *collector != Collector::None,
                };
                let sizes = self.heap_sizes()?;
                let variants =
                    |collector| sizes.iter().map(move |&size| Variant::Heap(collector, size));
                collectors.filter(chosen).flat_map(variants).collect()
            }
        })
    }

    fn heap_sizes(&self) -> Result<Vec<usize>, Exit> {
        let mut sizes = self.args.heaps.clone();
        if sizes.is_empty() {
            let trial = self.run(Variant::Collector(Collector::MarkSweep))?;
            let natural =
                (trial.figure("peak-heap-bytes") as usize).max(1).next_multiple_of(4 << 20);
            sizes.extend(HEAP_HALVES.map(|halves| natural / 2 * halves));
        }
        sizes.sort_unstable();
        sizes.dedup();
        Ok(sizes)
    }

    fn run(&self, variant: Variant) -> Result<Run, Exit> {
        self.progress.set_message(variant.to_string());
        let forwarded = &self.args.forwarded;
        let mut options = variant.options();
        options.extend(forwarded.words(if self.args.by == By::Engine { "" } else { "--gc" }));
        let frees_nothing = matches!(variant, Variant::Collector(Collector::None));
        if frees_nothing && forwarded.value("--max-heap").is_none() {
            options.push(LIMIT_WITHOUT_COLLECTOR.into());
        }
        let run = self.runner.run(&options).map_err(cannot_run)?;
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

/// Fails unless the program ran to its end in the same way every time.
fn verdict(rows: &[Row]) -> Result<(), Exit> {
    let Some((first, run)) = rows.iter().find_map(|row| Some((row.variant, row.typical()?))) else {
        return Err(Exit::FAILED.because("every run ran out of memory; see --max-heap"));
    };
    let differences: Vec<_> = (rows.iter())
        .filter_map(|row| Some(format!("\n  {}: {}", row.variant, row.difference.as_ref()?)))
        .collect();
    if !differences.is_empty() {
        let list = differences.concat();
        return Err(
            Exit::FAILED.because(format!("outputs differ from the first run of {first}:{list}"))
        );
    }
    if !run.output.status.success() {
        terminal::say(&String::from_utf8_lossy(&run.output.stderr));
        return Err(Exit::FAILED.because(format!("every run ended with {}", run.output.status)));
    }
    Ok(())
}
