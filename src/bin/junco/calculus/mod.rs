//! The subcommands for the calculi, and what they share.

pub mod check;
pub mod explore;
pub mod repl;
pub mod rules;
pub mod trace;

use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::{self, Exit};
use junco::{Builder, Engine, Vm};
use junco_calculi::derivation::Derivation;
use junco_calculi::output::Style;
use junco_calculi::{Dialect, Language, Program};
use junco_frontend::Cursor;
use junco_syntax::diagnostic::Diagnostic;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// A document for pdflatex, with mathpartir trees
    Latex,
    /// One page that needs no network
    Html,
}

impl Format {
    pub fn style(self, fragment: bool) -> Result<Style, Exit> {
        Ok(match self {
            Format::Latex => Style::Latex { fragment },
            _ if fragment => return Err(Exit::USAGE.because("--fragment needs --format latex")),
            Format::Text if io::stdout().is_terminal() => {
                Style::Terminal { colour: terminal::colour_on(&io::stdout()) }
            }
            Format::Text => Style::Text,
            Format::Json => Style::Json,
            Format::Html => Style::Html,
        })
    }
}

/// The program that `trace` or `explore` is given.
#[derive(clap::Args)]
pub struct Input {
    /// A program in one of the calculi, or - for standard input
    #[arg(required_unless_present = "text")]
    file: Option<PathBuf>,
    /// Take this text in place of a file
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    text: Option<String>,
    #[command(flatten)]
    calculus: Calculus,
}

impl Input {
    /// The program, which must be in one of `languages`, in a VM of its own.
    fn open(&self, languages: &[Language]) -> Result<(Vm, Cursor, Dialect), Exit> {
        let mut vm = vm(self.calculus.apply(Libraries::default().builder()))?;
        let source = match &self.file {
            Some(path) => source::open(&mut vm, path)?,
            None => {
                vm.add_source(Path::new("-e"), self.text.as_deref().unwrap_or_default().as_bytes())?
            }
        };
        match dialect(&mut vm, &source)? {
            Some(dialect) if languages.contains(&dialect.language) => Ok((vm, source, dialect)),
            _ => {
                let names: Vec<_> = languages.iter().map(|language| language.name()).collect();
                Err(Exit::USAGE.because(format!(
                    "this needs a program in {}, named by a #lang line, the file's extension or --lang",
                    names.join(", ")
                )))
            }
        }
    }
}

/// A VM that is wanted only for its frontend.
pub fn vm(builder: Builder) -> Result<Vm, Exit> {
    Ok(builder.engine(Engine::Interpreter).for_one_program().build()?)
}

fn reject(vm: &mut Vm, errors: &[Diagnostic]) -> Exit {
    errors.iter().for_each(|error| terminal::show(error, vm.internals().0.sources()));
    Exit::REJECTED
}

/// `None` for Scheme.
pub fn dialect(vm: &mut Vm, source: &Cursor) -> Result<Option<Dialect>, Exit> {
    vm.selection().dialect(source).map_err(|error| reject(vm, &[error]))
}

/// `None` for `j`, which is read as it is expanded.
fn parse(vm: &mut Vm, source: &Cursor, dialect: Dialect) -> Result<Option<Program>, Exit> {
    terminal::show_warnings(vm.internals().0);
    dialect.parse(source.file()).map_err(|error| reject(vm, &[error]))
}

fn require_types(vm: &mut Vm, program: &Program) -> Result<(), Exit> {
    program.check(&mut Derivation::default()).map(drop).map_err(|errors| reject(vm, &errors))
}
