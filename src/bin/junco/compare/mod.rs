//! `junco compare`

mod forwarded;
mod session;
mod variants;

use crate::options::one_of;
use crate::terminal::{self, Exit};
use forwarded::Forwarded;
use junco_lab::compare::comparison::{By, Comparison};
use junco_lab::compare::row::Row;
use junco_lab::compare::{export, plot, report};
use junco_syntax::describe_io_error;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use variants::HeapSize;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
}

#[derive(clap::Args)]
#[command(
    after_help = "--engine, --gc, -O and --jit-threshold take lists here, such as --gc semispace,marksweep."
)]
pub struct Args {
    /// The program or a folder of programs, and then the arguments
    #[arg(value_name = "FILE [ARG]", required = true, trailing_var_arg = true, value_hint = clap::ValueHint::AnyPath)]
    words: Vec<OsString>,
    /// What to compare [default: the option that is given a list, or else engine]
    #[arg(long, value_parser = one_of(&By::ALL, By::name))]
    by: Option<By>,
    /// How to print the results
    #[arg(long, default_value = "text")]
    format: Format,
    /// Also draw the results, as SVG
    #[arg(long, value_name = "OUT.svg")]
    plot: Option<PathBuf>,
    /// How often to run each
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The heaps for --by heap: sizes such as 16M,32M, or multiples of the least such as 1.5x,2x [default: 1.5x to 8x]
    #[arg(long, value_name = "SIZES", value_delimiter = ',', value_parser = HeapSize::parse)]
    heaps: Vec<HeapSize>,
    #[command(flatten)]
    forwarded: Forwarded,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let by = variants::dimension(&args)?;
    if let Some(path) = &args.plot {
        // Better to fail now than after all the runs.
        let opened = std::fs::File::options().append(true).create(true).open(path);
        opened.map_err(|error| Exit::USAGE.cannot_write(path, &error))?;
    }
    let subject = Path::new(&args.words[0]);
    let text = |word: OsString| word.to_string_lossy().into_owned();
    let comparison = Comparison {
        by,
        options: args.forwarded.words(variants::varied_option(by)).map(text).collect(),
        arguments: args.words[1..].iter().cloned().map(text).collect(),
        programs: session::measure(&args, by, &programs(subject)?)?,
    };
    let text = match args.format {
        Format::Text => report::text(&comparison),
        Format::Json => export::json(&comparison),
        Format::Csv => export::csv(&comparison),
    };
    terminal::print(&(text + "\n"))?;
    let mut runs = comparison.programs.iter().flat_map(|it| &it.rows).filter_map(Row::typical);
    if by == By::WarmUp && runs.all(|run| run.line_seconds.len() < 2) {
        terminal::warn(
            "progress is counted in lines of output, so have the program write one each round",
        );
    }
    if let Some(path) = &args.plot {
        let title = subject.file_name().unwrap_or(subject.as_os_str()).to_string_lossy();
        let svg =
            plot::svg(&title, &comparison).map_err(|problem| Exit::FAILED.because(problem))?;
        std::fs::write(path, svg).map_err(|error| Exit::FAILED.cannot_write(path, &error))?;
    }
    let verdicts = comparison.programs.iter().map(|program| verdict(&program.file, &program.rows));
    verdicts.fold(Ok(()), Result::and)
}

/// The file itself, or the `.scm` files of a folder.
fn programs(path: &Path) -> Result<Vec<PathBuf>, Exit> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let refuse =
        |cause: &str| Exit::USAGE.because(format!("cannot read {}: {cause}", path.display()));
    let entries = path.read_dir().map_err(|error| refuse(&describe_io_error(&error)))?;
    let mut files: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    files.retain(|file| file.is_file() && file.extension().is_some_and(|it| it == "scm"));
    files.sort();
    if files.is_empty() { Err(refuse("it holds no .scm file")) } else { Ok(files) }
}

/// Fails unless the program ran to its end in the same way every time.
fn verdict(file: &str, rows: &[Row]) -> Result<(), Exit> {
    let fail = |problem: String| Err(Exit::FAILED.because(format!("{file}: {problem}")));
    let Some((first, run)) = rows.iter().find_map(|row| Some((&row.variant, row.typical()?)))
    else {
        return fail("every run ran out of memory; see --max-heap".to_owned());
    };
    let differences: Vec<_> = (rows.iter())
        .filter_map(|row| Some(format!("\n  {}: {}", row.variant, row.difference.as_ref()?)))
        .collect();
    if !differences.is_empty() {
        return fail(format!(
            "outputs differ from the first run of {first}:{}",
            differences.concat()
        ));
    }
    if !run.output.status.success() {
        terminal::say(&String::from_utf8_lossy(&run.output.stderr));
        return fail(format!("every run ended with {}", run.output.status));
    }
    Ok(())
}
