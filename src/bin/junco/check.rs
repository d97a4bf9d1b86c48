//! `junco check`

use crate::options::Libraries;
use crate::source;
use crate::terminal::Exit;
use junco::Engine;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    libraries: Libraries,
    /// A program or a library, or - for standard input
    file: PathBuf,
}

pub fn run(args: Args) -> Result<(), Exit> {
    let mut vm = args.libraries.builder().engine(Engine::Interpreter).for_one_program().build()?;
    vm.internals().0.options().warn_of_undefined = true;
    let source = source::open(&mut vm, &args.file)?;
    source::expand(&mut vm, source).map(drop)
}
