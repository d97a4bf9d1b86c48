//! What `check`, `trace` and `explore` share for a program in one of the calculi.

use crate::terminal::{self, Exit};
use junco::{Builder, Engine, Vm};
use junco_calculi::derivation::Derivation;
use junco_calculi::output::Style;
use junco_calculi::{Dialect, Language, Program};
use junco_frontend::Cursor;
use junco_syntax::diagnostic::Diagnostic;
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::io::{self, IsTerminal};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// A document for pdflatex, with mathpartir trees
    Latex,
}

impl Format {
    pub fn style(self) -> Style {
        match self {
            Format::Text if io::stdout().is_terminal() => {
                Style::Terminal { colour: terminal::colour_on(&io::stdout()) }
            }
            Format::Text => Style::Text,
            Format::Json => Style::Json,
            Format::Latex => Style::Latex,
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

/// The program's dialect, which must be that of one of `languages`.
pub fn required(vm: &mut Vm, source: &Cursor, languages: &[Language]) -> Result<Dialect, Exit> {
    dialect(vm, source)?.filter(|dialect| languages.contains(&dialect.language)).ok_or_else(|| {
        let names: Vec<_> = languages.iter().map(|language| language.name()).collect();
        Exit::USAGE.because(format!(
            "this needs a program in {}, named by a #lang line, the file's extension or --lang",
            names.join(", ")
        ))
    })
}

/// The program and its type, if it has one. `None` for `j`, which is checked as it is expanded.
pub fn checked(
    vm: &mut Vm,
    source: &Cursor,
    dialect: Dialect,
    derivation: &mut Derivation,
) -> Result<Option<(Program, Option<String>)>, Exit> {
    terminal::show_warnings(vm.internals().0);
    let Some(program) = dialect.parse(source.file()).map_err(|error| reject(vm, &[error]))? else {
        return Ok(None);
    };
    let found = program.check(derivation).map_err(|errors| reject(vm, &errors))?;
    Ok(Some((program, found)))
}
