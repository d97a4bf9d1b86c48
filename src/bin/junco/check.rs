//! `junco check`

use crate::calculus::{self, Format};
use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::{self, Exit};
use junco_calculi::derivation::Derivation;
use junco_calculi::j;
use junco_calculi::output::write_derivation;
use junco_vm::internal::VmInternals;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    libraries: Libraries,
    /// A program or a library, or - for standard input
    file: PathBuf,
    /// For a calculus: print the typing derivation in place of the type
    #[arg(long)]
    derivation: bool,
    /// How to print the derivation
    #[arg(long, default_value = "text", requires = "derivation")]
    format: Format,
    #[command(flatten)]
    calculus: Calculus,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let mut vm = calculus::vm(args.calculus.apply(args.libraries.builder()))?;
    vm.internals().0.options().warn_of_undefined = true;
    let source = source::open(&mut vm, &args.file)?;
    let dialect = match calculus::dialect(&mut vm, &source)? {
        Some(dialect) => dialect,
        None if args.derivation => {
            return Err(Exit::USAGE.because("--derivation is for the calculi, not for Scheme"));
        }
        None => return source::expand(&mut vm, source).map(drop),
    };
    let mut derivation =
        if args.derivation { Derivation::recording() } else { Derivation::default() };
    let found = match calculus::checked(&mut vm, &source, dialect, &mut derivation)? {
        Some((_, found)) => found,
        None => {
            vm.internals().0.checker().derivation = args.derivation.then(Vec::new);
            source::expand(&mut vm, source)?;
            let frontend = vm.internals().0;
            let steps = frontend.checker().derivation.take().unwrap_or_default();
            j::derive(&steps, frontend.sources(), &mut derivation);
            None
        }
    };
    if derivation.roots().is_empty() && matches!(args.format, Format::Text) {
        return terminal::print(&format!("{}\n", found.as_deref().unwrap_or("ok")));
    }
    terminal::stream(|out| write_derivation(&derivation, None, args.format.style(), out))
}
