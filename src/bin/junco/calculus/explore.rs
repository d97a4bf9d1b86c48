//! `junco explore`

use super::{Input, parse, require_types};
use crate::terminal::{self, Exit};
use junco_calculi::explore::Graph;
use junco_calculi::{Language, Program};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// Each outcome on a line
    Text,
    /// The graph of states, for Graphviz
    Dot,
    /// One page that needs no network, on which the reader chooses each step
    Html,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// Follow each outcome with a shortest trace to it
    #[arg(long)]
    witness: bool,
    /// What to print
    #[arg(long, default_value = "text")]
    format: Format,
    /// Give up after this many states
    #[arg(long, value_name = "N", default_value_t = 1_000_000, value_parser = clap::value_parser!(u32).range(1..1 << 31))]
    max_states: u32,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let (mut vm, source, dialect) = args.input.open(&[Language::Ml])?;
    let whole = parse(&mut vm, &source, dialect)?;
    let Some(whole @ Program::Ml(program)) = &whole else { unreachable!("the language is ml") };
    require_types(&mut vm, whole)?;
    let graph = Graph::explore(program, args.max_states);
    terminal::stream(|out| match args.format {
        Format::Dot => graph.write_dot(out),
        Format::Html => graph.write_page(out),
        Format::Text if args.witness => graph.write_witnesses(out),
        Format::Text => graph.outcomes().try_for_each(|outcome| writeln!(out, "{outcome}")),
    })?;
    graph.incomplete.map_or(Ok(()), |reason| {
        Err(Exit::FAILED.because(format!("{reason}, so this list is incomplete; see --max-states")))
    })
}
