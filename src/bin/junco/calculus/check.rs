//! `junco check`, for a program in one of the calculi.

use super::{Format, parse, reject};
use crate::terminal::{self, Exit};
use junco::Vm;
use junco_calculi::Dialect;
use junco_calculi::derivation::Derivation;
use junco_calculi::j::typing::{self, Verdict};
use junco_calculi::output::{Subject, write_derivation};
use junco_frontend::Cursor;
use junco_vm::internal::VmInternals;

#[derive(clap::Args)]
pub struct Options {
    /// For a calculus: print the typing derivation in place of the type
    #[arg(long)]
    pub derivation: bool,
    /// How to print the derivation
    #[arg(long, default_value = "text", requires = "derivation")]
    format: Format,
    /// With --format latex: leave out the preamble
    #[arg(long, requires = "derivation")]
    fragment: bool,
}

/// Prints the program's type or its derivation, which after an error is as far as it got.
pub fn run(vm: &mut Vm, source: Cursor, dialect: Dialect, options: &Options) -> Result<(), Exit> {
    let style = options.format.style(options.fragment)?;
    let mut derivation =
        if options.derivation { Derivation::recording() } else { Derivation::default() };
    let found = match parse(vm, &source, dialect)? {
        Some(program) => program.check(&mut derivation),
        None => {
            let Verdict { errors, result, .. } =
                typing::check(vm.selection(), vm.internals().0, source, &mut derivation);
            terminal::show_warnings(vm.internals().0);
            if options.derivation && derivation.roots().is_empty() && errors.is_empty() {
                terminal::say("note: only typed code has a derivation, such as (typed e)");
            }
            if errors.is_empty() { Ok(result) } else { Err(errors) }
        }
    };
    if !derivation.roots().is_empty() || found.is_ok() && options.format != Format::Text {
        let subject = Subject { language: dialect.language, machine: "typing" };
        terminal::stream(|out| write_derivation(&derivation, None, subject, style, out))?;
    } else if let Ok(found) = &found {
        terminal::print(&format!("{}\n", found.as_deref().unwrap_or("ok")))?;
    }
    found.map(drop).map_err(|errors| reject(vm, &errors))
}
