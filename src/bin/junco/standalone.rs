//! `junco build`, and the start of a program that it has built.

use crate::terminal::Exit;
use crate::{executable, run, source};
use clap::Parser;
use junco_frontend::bundle::{Bundle, RecordedFiles};
use junco_vm::internal::{BuilderInternals, VmInternals};
use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;

#[derive(Parser)]
#[command(
    mut_arg("words", |file| file.trailing_var_arg(false).num_args(1).required(true).help("The program")),
    mut_arg("text", |text| text.hide(true).conflicts_with("words")),
    override_usage = "junco build [OPTIONS] FILE -o OUT"
)]
pub struct Args {
    /// The executable to write
    #[arg(short = 'o', value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    run: run::Args,
}

/// The arguments from `build` on, from which the program gets its options again, and the program.
type Payload = (Vec<OsString>, Bundle);

pub fn build(Args { output, run: mut args }: Args) -> Result<(), Exit> {
    let [file] = &args.words[..] else {
        return Err(Exit::USAGE.because("build takes one program"));
    };
    let file = PathBuf::from(file);
    args.libraries.is_standalone = true;
    args.warn_of_idle_options();
    let mut vm = args.builder().for_one_program().build()?;
    let files = Rc::new(RecordedFiles::default());
    vm.internals().0.set_file_system(files.clone());
    let (path, text) = source::read(&file)?;
    let program = vm.add_source(path, &text)?;
    let forms = source::expand(&mut vm, program)?;
    if files.paths().iter().chain([&file]).any(|source| is_same_file(source, &output)) {
        return Err(
            Exit::USAGE.because(format!("{} is one of the program's sources", output.display()))
        );
    }

    let (frontend, _) = vm.internals();
    let bundle = if frontend.is_whole_program() {
        Bundle::Whole(frontend.save(forms))
    } else {
        let library_path = frontend.options().library_path.iter().map(Into::into).collect();
        Bundle::Open { path: path.into(), text, library_path, files: RecordedFiles::clone(&files) }
    };
    let payload: Payload = (std::env::args_os().skip(1).collect(), bundle);
    let payload =
        postcard::to_allocvec(&payload).map_err(|error| Exit::FAILED.because(error.to_string()))?;
    executable::write(&output, &payload).map_err(|error| Exit::FAILED.cannot_write(&output, &error))
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    identity(a).is_some_and(|a| Some(a) == identity(b))
}

/// Runs the program in the executable's payload, and passes it every argument.
pub fn start(payload: &[u8]) -> Result<(), Exit> {
    let damaged = || Exit::USAGE.because("the program in this executable is damaged");
    let (arguments, bundle): Payload = postcard::from_bytes(payload).map_err(|_| damaged())?;
    let mut args = Args::try_parse_from(arguments).map_err(|_| damaged())?.run;
    args.words = std::env::args_os().collect();
    args.libraries.is_standalone = true;
    args.bundle = Some(Box::new(bundle));
    run::run(args)
}
