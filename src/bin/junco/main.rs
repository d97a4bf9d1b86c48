//! The `junco` command. Each subcommand has a module with its `Args` and its `run`.

mod calculus;
mod check;
mod compare;
mod dump;
mod executable;

mod lsp;
mod options;
mod profile;
mod repl;
mod run;
mod source;
mod standalone;
mod terminal;
mod test;
mod units;
mod worker_profiles;

use calculus::{explore, rules, trace};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use terminal::Exit;

const EXAMPLES: &str = "\
Examples:
  junco                                  Start the REPL
  junco hello.scm one two                Run a program, with two arguments
  junco -e '(expt 2 100)'                Write the value of an expression
  junco run --gc marksweep --stats a.scm Run with options; `junco run --help` lists them
  junco check a.scm                      Report every error, and run nothing
  junco dump --stage asm a.scm           Show the machine code
  junco profile a.scm                    Show where the time and the memory go
  junco trace a.imp                      Show each rule that fires in a small language

Exit status: 0 success, 1 error at run time, 2 wrong usage or unreadable file, 3 rejected program.";

/// A JIT compiler for R7RS Scheme with sound gradual types
#[derive(Parser)]
#[command(
    name = "junco",
    version,
    override_usage = "junco [OPTIONS] [FILE [ARG]...]\n       junco [OPTIONS] -e TEXT\n       junco COMMAND ...",
    after_help = EXAMPLES
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a program; `run` may be left out if the file's name has a . or a /
    Run(run::Args),
    /// Read, expand and type-check programs, and report every error
    Check(check::Args),
    /// Run SRFI 64 test files, each in a VM of its own
    Test(test::Args),
    /// Write one executable that holds a program and its libraries
    Build(standalone::Args),
    /// Print a program at one stage of compilation
    Dump(dump::Args),
    /// Run a program, and report where its time and memory went
    Profile(profile::Args),
    /// Time a program under each engine, collector, heap size or choice of passes
    Compare(compare::Args),
    /// Run a program in one of the calculi by its rules, and show each one that fires
    Trace(trace::Args),
    /// List the outcomes of every interleaving and choice of an ml program
    Explore(explore::Args),
    /// List the rules of one of the calculi, under the names that its traces use
    Rules(rules::Args),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Args),
    /// Print a script that completes junco's arguments in a shell
    #[command(
        after_help = "Example:\n  junco completions bash > ~/.local/share/bash-completion/completions/junco"
    )]
    Completions { shell: clap_complete::Shell },
}

/// The arguments, with `run` put in where a file or an option stands in the place of a subcommand.
fn arguments() -> Vec<OsString> {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    let implies_run = match arguments.get(1).map(|first| first.to_string_lossy()).as_deref() {
        Some("-h" | "--help" | "-V" | "--version") => false,
        Some(first) => first.starts_with('-') || first.contains(['.', '/']),
        None => true,
    };
    if implies_run {
        arguments.insert(arguments.len().min(1), "run".into());
    }
    arguments
}

/// Describing every subcommand's options to clap would take a sixth of a short run. So `run` is tried
/// alone first, and any help or complaint is left to the full parser.
fn parse_run(arguments: &[OsString]) -> Option<run::Args> {
    arguments.get(1).filter(|&subcommand| subcommand == "run")?;
    let command = run::Args::augment_args(clap::Command::new("run"));
    run::Args::from_arg_matches_mut(&mut command.try_get_matches_from(&arguments[1..]).ok()?).ok()
}

fn parse() -> Cli {
    let arguments = arguments();
    if let Some(args) = parse_run(&arguments) {
        return Cli { command: Command::Run(args) };
    }
    Cli::try_parse_from(&arguments).unwrap_or_else(|mut error| {
        if error.kind() == ErrorKind::InvalidSubcommand
            && let Some(file) = arguments.get(1).map(Path::new).filter(|path| path.is_file())
        {
            let tip = format!("to run the file of that name, use `junco run {}`", file.display());
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

#[global_allocator]
static ALLOCATOR: junco_os::Recycling = junco_os::Recycling;

fn main() -> ExitCode {
    junco_os::Recycling::start_on_this_thread();
    junco_os::signals::install();
    let outcome = match executable::own_payload() {
        Some(payload) => standalone::start(&payload),
        None => carry_out(parse().command),
    };
    outcome.map_or_else(|Exit(status)| ExitCode::from(status), |()| ExitCode::SUCCESS)
}

fn carry_out(command: Command) -> Result<(), Exit> {
    match command {
        Command::Build(args) => standalone::build(args),
        Command::Run(args) => run::run(args),
        Command::Check(args) => check::run(args),
        Command::Test(args) => test::run(args),
        Command::Dump(args) => dump::run(args),
        Command::Profile(args) => profile::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Trace(args) => trace::run(args),
        Command::Explore(args) => explore::run(args),
        Command::Rules(args) => rules::run(args),
        Command::Lsp(args) => lsp::run(args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<(), Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "junco", &mut script);
    terminal::print(&String::from_utf8_lossy(&script))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_arguments_are_consistent() {
        Cli::command().debug_assert();
    }
}
