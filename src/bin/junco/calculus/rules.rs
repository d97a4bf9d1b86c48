//! `junco rules`

use super::Format;
use crate::options::one_of;
use crate::terminal::{self, Exit};
use junco_calculi::Language;
use junco_calculi::output::write_catalogue;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Notation {
    Text,
    /// A document for pdflatex, with mathpartir rules
    Latex,
}

#[derive(clap::Args)]
pub struct Args {
    #[arg(value_parser = one_of(&Language::ALL, Language::name))]
    language: Language,
    /// How to print the rules
    #[arg(long, default_value = "text")]
    format: Notation,
    /// With --format latex: leave out the preamble
    #[arg(long)]
    fragment: bool,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let format = match args.format {
        Notation::Text => Format::Text,
        Notation::Latex => Format::Latex,
    };
    let style = format.style(args.fragment)?;
    terminal::stream(|out| write_catalogue(args.language, style, out))
}
