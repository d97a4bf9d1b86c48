//! `junco trace`

use crate::calculus::{self, Format};
use crate::options::{Calculus, Libraries};
use crate::source;
use crate::terminal::{self, Exit};
use junco_calculi::Language;
use junco_calculi::derivation::Derivation;
use junco_calculi::j::rules::{self as j, Closures, Scoping};
use junco_calculi::machine::Halt;
use junco_calculi::trace::{MachineKind, Settings, trace, trace_j};
use junco_syntax::source::SourceMap;
use junco_types as types;
use junco_vm::internal::VmInternals;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Machine {
    /// Small steps; the default, except for cmd
    Small,
    /// One big-step derivation
    Big,
    /// For j: a term and its context
    Cc,
    /// For j: a term and its continuation
    Ck,
    /// For j: with environments and closures
    Cek,
    /// For j: with every variable in the store
    Cesk,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Scope {
    Lexical,
    Dynamic,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Layout {
    Flat,
    Nested,
}

#[derive(clap::Args)]
pub struct Args {
    /// A program in one of the calculi, or - for standard input
    file: PathBuf,
    /// The rules to run it by
    #[arg(long)]
    machine: Option<Machine>,
    /// How to print the trace
    #[arg(long, default_value = "text")]
    format: Format,
    /// Stop after this many steps, or for big this many judgements
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_steps: u64,
    /// For cek and cesk: which variables a procedure's body sees [default: lexical]
    #[arg(long)]
    scope: Option<Scope>,
    /// For cek and cesk: lay closures out this way, and show static addresses
    #[arg(long, value_name = "LAYOUT")]
    closures: Option<Layout>,
    #[command(flatten)]
    calculus: Calculus,
}

impl Args {
    fn settings(&self) -> Result<Settings, Exit> {
        let has_environments = matches!(self.machine, Some(Machine::Cek | Machine::Cesk));
        let scoping = match (self.scope, self.closures) {
            (Some(_), _) | (_, Some(_)) if !has_environments => {
                return Err(
                    Exit::USAGE.because("--scope and --closures need --machine cek or cesk")
                );
            }
            (Some(Scope::Dynamic), Some(_)) => {
                return Err(Exit::USAGE.because("--closures needs lexical scope"));
            }
            (Some(Scope::Dynamic), None) => Scoping::Dynamic,
            (_, None) => Scoping::Lexical(None),
            (_, Some(Layout::Flat)) => Scoping::Lexical(Some(Closures::Flat)),
            (_, Some(Layout::Nested)) => Scoping::Lexical(Some(Closures::Nested)),
        };
        let machine = self.machine.map(|machine| match machine {
            Machine::Small => MachineKind::Small,
            Machine::Big => MachineKind::Big,
            Machine::Cc => MachineKind::Cc,
            Machine::Ck => MachineKind::Ck,
            Machine::Cek => MachineKind::Cek,
            Machine::Cesk => MachineKind::Cesk,
        });
        let (max_steps, seed) = (self.max_steps, self.calculus.seed);
        Ok(Settings { machine, max_steps, seed, scoping, style: self.format.style() })
    }
}

pub fn run(args: Args) -> Result<(), Exit> {
    let settings = args.settings()?;
    let mut vm = calculus::vm(args.calculus.apply(Libraries::default().builder()))?;
    let source = source::open(&mut vm, &args.file)?;
    let dialect = calculus::required(&mut vm, &source, &Language::ALL)?;
    let outcome = match calculus::checked(&mut vm, &source, dialect, &mut Derivation::default())? {
        Some((program, _)) => terminal::stream(|out| trace(&program, &settings, out))?,
        None => {
            vm.internals().0.checker().style = types::Style::Direct;
            let forms = source::expand(&mut vm, source)?;
            match j::Program::from_core(&forms, vm.internals().0) {
                Ok(program) => terminal::stream(|out| trace_j(&program, &settings, out))?,
                Err(halt) => Err(halt),
            }
        }
    };
    outcome.map(drop).map_err(|halt| report(halt, args.max_steps, vm.internals().0.sources()))
}

fn report(halt: Halt, max_steps: u64, sources: &SourceMap) -> Exit {
    let (exit, error) = match halt {
        Halt::Stuck(error) => (Exit::FAILED, error),
        Halt::Refused(error) => (Exit::USAGE, error),
        Halt::TooLarge(message) => {
            return Exit::FAILED.because(format!("the trace stopped: {message}"));
        }
        Halt::OutOfSteps => {
            return Exit::FAILED
                .because(format!("the trace stopped at its limit, --max-steps {max_steps}"));
        }
    };
    terminal::show(&error, sources);
    exit
}
