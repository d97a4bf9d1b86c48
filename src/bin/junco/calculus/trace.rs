//! `junco trace`

use super::{Format, Input, parse, require_types};
use crate::source;
use crate::terminal::{self, Exit};
use junco_calculi::Language;

use junco_calculi::j::rules::{self as j, Closures, Scoping};
use junco_calculi::machine::Halt;
use junco_calculi::trace::{MachineKind, Settings, trace, trace_j};
use junco_syntax::source::SourceMap;
use junco_types as types;
use junco_vm::internal::VmInternals;
use std::ops::RangeInclusive;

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
    #[command(flatten)]
    input: Input,
    /// Skip the type checker, so that an ill-typed or open term runs until it is stuck
    #[arg(long)]
    untyped: bool,
    /// The rules to run it by
    #[arg(long)]
    machine: Option<Machine>,
    /// How to print the trace
    #[arg(long, default_value = "text")]
    format: Format,
    /// With --format latex: leave out the preamble
    #[arg(long)]
    fragment: bool,
    /// Show only these steps, both ends included; either may be left out
    #[arg(long, value_name = "A..B", value_parser = range)]
    steps: Option<RangeInclusive<u64>>,
    /// Stop after this many steps, or for big this many judgements
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_steps: u64,
    /// For cek and cesk: which variables a procedure's body sees [default: lexical]
    #[arg(long)]
    scope: Option<Scope>,
    /// For cek and cesk: lay closures out this way, and show static addresses
    #[arg(long, value_name = "LAYOUT")]
    closures: Option<Layout>,
}

fn range(text: &str) -> Result<RangeInclusive<u64>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let end = |text: &str, default| match text {
        "" => Ok(default),
        _ => text.parse().map_err(|_| "expected a range of steps, such as 3..5".to_owned()),
    };
    let range = end(first, 0)?..=end(last, u64::MAX)?;
    if range.is_empty() { Err("the first step comes after the last".to_owned()) } else { Ok(range) }
}

impl Args {
    fn settings(&self, language: Language) -> Result<Settings, Exit> {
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
        let machine =
            self.machine.map_or(MachineKind::default_for(language), |machine| match machine {
                Machine::Small => MachineKind::Small,
                Machine::Big => MachineKind::Big,
                Machine::Cc => MachineKind::Cc,
                Machine::Ck => MachineKind::Ck,
                Machine::Cek => MachineKind::Cek,
                Machine::Cesk => MachineKind::Cesk,
            });
        if machine == MachineKind::Big && self.steps.is_some() {
            return Err(Exit::USAGE
                .because("--steps needs a machine that makes steps, and `big` makes one tree"));
        }
        let (max_steps, seed) = (self.max_steps, self.input.calculus.seed);
        let (steps, style) =
            (self.steps.clone().unwrap_or(0..=u64::MAX), self.format.style(self.fragment)?);
        Ok(Settings { machine, steps, max_steps, seed, scoping, style })
    }
}

pub fn run(args: Args) -> Result<(), Exit> {
    let (mut vm, source, dialect) = args.input.open(&Language::ALL)?;
    let settings = args.settings(dialect.language)?;
    let outcome = match parse(&mut vm, &source, dialect)? {
        Some(program) => {
            if !args.untyped {
                require_types(&mut vm, &program)?;
            }
            terminal::stream(|out| trace(&program, &settings, out))?
        }
        None => {
            vm.internals().0.options().check_types = !args.untyped;
            vm.internals().0.checker().style = types::ContractStyle::Direct;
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
