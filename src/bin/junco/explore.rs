//! `junco explore`

use crate::calculus;
use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::{self, Exit};
use junco_calculi::derivation::Derivation;
use junco_calculi::explore::Graph;
use junco_calculi::{Language, Program};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Each outcome on a line
    Text,
    /// The graph of states, for Graphviz
    Dot,
}

#[derive(clap::Args)]
pub struct Args {
    /// An ml program, or - for standard input
    file: PathBuf,
    /// Follow each outcome with a shortest trace to it
    #[arg(long)]
    witness: bool,
    /// What to print
    #[arg(long, default_value = "text")]
    format: Format,
    /// Give up after this many states
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    max_states: u32,
    #[command(flatten)]
    calculus: Calculus,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let mut vm = calculus::vm(args.calculus.apply(Libraries::default().builder()))?;
    let source = source::open(&mut vm, &args.file)?;
    let dialect = calculus::required(&mut vm, &source, &[Language::Ml])?;
    let checked = calculus::checked(&mut vm, &source, dialect, &mut Derivation::default())?;
    let Some((Program::Ml(program), _)) = checked else { unreachable!("the language is ml") };
    let graph = Graph::explore(&program, args.max_states);
    terminal::stream(|out| match args.format {
        Format::Dot => graph.write_dot(out),
        Format::Text if args.witness => graph.write_witnesses(out),
        Format::Text => graph.outcomes().try_for_each(|outcome| writeln!(out, "{outcome}")),
    })?;
    graph.incomplete.map_or(Ok(()), |reason| {
        Err(Exit::FAILED.because(format!("{reason}, so this list is incomplete; see --max-states")))
    })
}
