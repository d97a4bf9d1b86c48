//! `junco check`

use crate::calculus;
use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::Exit;
use junco_vm::internal::VmInternals;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    libraries: Libraries,
    /// Programs or libraries, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    typing: calculus::check::Options,
    #[command(flatten)]
    calculus: Calculus,
}

/// Goes on past a file that fails. One that is rejected decides the status.
pub fn run(args: Args) -> Result<(), Exit> {
    let failures = args.files.iter().filter_map(|file| check(&args, file).err());
    failures.max_by_key(|&Exit(status)| status).map_or(Ok(()), Err)
}

fn check(args: &Args, file: &Path) -> Result<(), Exit> {
    let mut vm = calculus::vm(args.calculus.apply(args.libraries.builder()))?;
    vm.internals().0.options().warn_of_undefined = true;
    let source = source::open(&mut vm, file)?;
    match calculus::dialect(&mut vm, &source)? {
        Some(dialect) => calculus::check::run(&mut vm, source, dialect, &args.typing),
        None if args.typing.derivation => {
            Err(Exit::USAGE.because("--derivation is for the calculi, not for Scheme"))
        }
        None => source::expand(&mut vm, source).map(drop),
    }
}
