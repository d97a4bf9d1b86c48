//! `junco check`

use crate::calculus;
use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::Exit;
use junco_vm::internal::VmInternals;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    libraries: Libraries,
    /// A program or a library, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    typing: calculus::check::Options,
    #[command(flatten)]
    calculus: Calculus,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let mut vm = calculus::vm(args.calculus.apply(args.libraries.builder()))?;
    vm.internals().0.options().warn_of_undefined = true;
    let source = source::open(&mut vm, &args.file)?;
    match calculus::dialect(&mut vm, &source)? {
        Some(dialect) => calculus::check::run(&mut vm, source, dialect, &args.typing),
        None if args.typing.derivation => {
            Err(Exit::USAGE.because("--derivation is for the calculi, not for Scheme"))
        }
        None => source::expand(&mut vm, source).map(drop),
    }
}
