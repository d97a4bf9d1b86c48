//! From a baseline function and its profile to the function that gets compiled.
//!
//! [`build`] copies the baseline and its hot callees into [`Low`] operations. Each
//! pass after it takes a [`Unit`] to a better one, and leaves the tidying to [`clean`].

mod build;
mod check_facts;
mod clean;
mod dead_stores;
mod escape;
mod facts;
mod fold;
mod fold_words;
mod forward_stores;
mod hoist;
mod if_conversion;
mod inlinings;
mod jump_threading;
mod knowledge;
mod loops;
mod needs;
mod preheader;
mod propagate;
mod range;
mod range_checks;
mod regions;
mod rotate;
mod sink;
mod small_integers;
mod unbox;
mod unit;
mod unroll;
mod value_numbering;
mod vectorise;
mod words;

pub use facts::{Fact, Identity};
pub(crate) use needs::justify;
pub use range::Range;
pub use unit::Unit;

use crate::function::{Block, Constant};
use crate::low::{CType, ExitReason, Low};
use crate::options::{Options, Pass};
use crate::profile::Profile;
use crate::program::{Baseline, FuncId, LiteralId, Program};
use crate::verify::{Stage, debug_verify, verify_needs};
use junco_syntax::core::GlobalId;
use std::rc::Rc;

/// What the optimiser may ask of the running VM.
pub trait RunningVm {
    fn program(&self) -> &Program;

    /// `None` if the VM has no room for the function.
    fn baseline(&mut self, id: FuncId) -> Option<Rc<Baseline>>;

    /// `None` if the function has never been interpreted.
    fn profile(&self, id: FuncId) -> Option<Profile>;

    fn global(&self, id: GlobalId) -> GlobalState;

    fn literal(&self, id: LiteralId) -> Fact;

    /// Whether the record type may have flat records. If not, it never will.
    fn may_be_flat(&mut self, record_type: u32) -> bool;

    /// The C types that a literal list names.
    fn c_types(&self, id: LiteralId) -> Option<Vec<CType>>;

    /// How many earlier compilations were thrown away for exiting often with this reason.
    fn mispredictions(&self, reason: ExitReason) -> u8;
}

/// What compiled code may rely on about a global.
#[derive(Clone, Copy, Debug)]
pub enum GlobalState {
    Unbound,
    /// It has a value, and may be given another.
    Variable,
    /// It has this value, and only another definition could give it a different one.
    Likely(Constant),
    Constant(Constant),
    /// It will always hold this object.
    Object(Fact),
}

/// How far to trust the profile. Code that keeps exiting is compiled again with more caution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Caution {
    /// Compile only what has been seen.
    Bold,
    /// Compile every path.
    AllPaths,
    /// Compile every path for every type.
    AllTypes,
}

#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub function: FuncId,
    /// Enter at the head of this loop, with its live values and then its parameters as arguments.
    pub loop_head: Option<Block>,
    pub caution: Caution,
    /// Whether every loop must look for interrupts.
    pub interruptible: bool,
}

/// Changes a unit, and says whether that may have opened more for the other passes.
type Run = fn(&mut Unit) -> bool;

/// The passes that feed each other, in order.
const ROUND: &[(Pass, Run)] = &[
    (Pass::ValueNumbering, value_numbering::run),
    (Pass::Propagate, propagate::run),
    (Pass::JumpThreading, jump_threading::run),
    (Pass::Words, words::run),
    (Pass::Unbox, unbox::run),
    (Pass::IfConversion, if_conversion::run),
];
const MAX_ROUNDS: usize = 4;

/// The passes on loops. After one that changes anything, the rounds start again.
const LOOPS: &[(Pass, Run)] = &[
    (Pass::ForwardStores, forward_stores::run),
    (Pass::Hoist, hoist::run),
    (Pass::RangeChecks, range_checks::run),
    (Pass::SmallIntegers, small_integers::run),
];

/// These reshape loops, and so come after the passes that must recognise them.
const RESHAPE: &[(Pass, Run)] =
    &[(Pass::Vectorise, vectorise::run), (Pass::Unroll, unroll::run), (Pass::Rotate, rotate::run)];

/// The passes that run once, afterwards.
const FINISH: &[(Pass, Run)] =
    &[(Pass::DeadStores, dead_stores::run), (Pass::Escape, escape::run), (Pass::Sink, sink::run)];

/// Copies the function and its hot callees. `None` if it is too large to be worth compiling.
pub fn build(host: &mut dyn RunningVm, request: Request) -> Option<Unit> {
    build::run(host, request)
}

/// Runs the passes, which need nothing of the VM. With a `program`, debug builds verify each result.
pub fn improve(unit: &mut Unit, request: Request, options: &Options, program: Option<&Program>) {
    run_passes(unit, request, options, program, &|_, _| ());
}

/// As [`improve`], and shows `watch` the name and the result of each pass.
pub fn improve_watched(
    unit: &mut Unit,
    request: Request,
    options: &Options,
    watch: impl FnMut(&str, &Unit),
) {
    let watch = std::cell::RefCell::new(watch);
    run_passes(unit, request, options, None, &|pass, unit| watch.borrow_mut()(pass, unit));
}

fn run_passes(
    unit: &mut Unit,
    request: Request,
    options: &Options,
    program: Option<&Program>,
    watch: &dyn Fn(&str, &Unit),
) {
    let tidy = |unit: &mut Unit, after: &str| {
        clean::run(unit);
        watch(after, unit);
        if let Some(program) = program {
            debug_verify(program, &unit.function, Stage::Optimised, after);
        }
    };
    tidy(unit, "build");
    let run_all = |unit: &mut Unit, passes: &[(Pass, Run)]| {
        let mut again = false;
        for &(pass, run) in passes.iter().filter(|(pass, _)| options.runs(*pass)) {
            again |= run(unit);
            tidy(unit, pass.name());
        }
        again
    };
    let settle = |unit: &mut Unit| {
        for _ in 0..MAX_ROUNDS {
            if !run_all(unit, ROUND) {
                break;
            }
        }
    };
    settle(unit);
    let has_loops = loops::are_present(unit);
    for pass in LOOPS.iter().filter(|_| has_loops) {
        if run_all(unit, std::slice::from_ref(pass)) {
            settle(unit);
        }
    }
    if let Some(program) = program.filter(|_| cfg!(debug_assertions))
        && let Err(violation) = verify_needs(program, unit)
    {
        panic!("{violation}\n{}", crate::text::print_unit(program, request.function, unit));
    }
    if has_loops {
        run_all(unit, RESHAPE);
    }
    let checks_stack = request.interruptible || clean::makes_calls(unit);
    clean::remove(unit, |low| match low {
        Low::LoopHead => true,
        Low::CheckStack => !checks_stack,
        _ => low.is_statement_of_fact() && !options.checks_facts,
    });
    run_all(unit, FINISH);
    if options.checks_facts {
        check_facts::run(unit);
    }
}

/// Runs one pass alone, as its tests do. Gives false if it is not one of the optimiser's.
pub fn run_pass(unit: &mut Unit, pass: Pass) -> bool {
    let found =
        [ROUND, LOOPS, RESHAPE, FINISH].into_iter().flatten().find(|(known, _)| *known == pass);
    if let Some((_, run)) = found {
        run(unit);
        clean::run(unit);
    }
    found.is_some()
}
