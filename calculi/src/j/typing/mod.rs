//! The typing rules of the notes, for `check`. They explain a program and decide nothing: junco's own
//! checker accepts or rejects it, and gives the type of whatever lies beyond these rules.

mod check;
mod primitives;
mod proof;
mod proposition;
mod term;
mod types;
mod written;

use crate::Selection;
use crate::derivation::Derivation;
use check::Checker;
use junco_frontend::{Cursor, Frontend};
use junco_syntax::diagnostic::Diagnostic;
use rustc_hash::FxHashMap;
use written::Reader;

/// What the two checkers make of a program.
#[derive(Default)]
pub struct Verdict {
    /// The errors for which `run` would reject it.
    pub errors: Vec<Diagnostic>,
    /// The type of its last expression, if that is typed.
    pub result: Option<String>,
    /// Whether the notes' rules type all its typed parts, with no help.
    pub is_within_rules: bool,
}

/// Checks a program, and records a derivation for each of its typed parts.
pub fn check(
    selection: Selection,
    frontend: &mut Frontend,
    mut source: Cursor,
    derivation: &mut Derivation,
) -> Verdict {
    frontend.checker().derivation = Some(Vec::new());
    let (outcome, unit) =
        frontend.keeping_unit(|frontend| selection.program(frontend, &mut source));
    let steps = frontend.checker().derivation.take().unwrap_or_default();
    let errors = outcome.err().unwrap_or_default();
    let Some(unit) = unit else { return Verdict { errors, ..Verdict::default() } };

    let reader = Reader::new(&unit.types);
    let forms = term::of_unit(&unit, &reader, frontend.host());
    let mut known: FxHashMap<_, _> = steps.into_iter().map(|step| (step.span, step.ty)).collect();
    // What is in error has a type only so that it causes no more errors.
    errors.iter().for_each(|error| _ = known.remove(&error.span));
    let mut checker = Checker::new(&reader, known, derivation.is_recording());
    let (proofs, result) = checker.program(&forms);
    proof::record(&proofs, errors.first(), frontend.sources(), derivation);
    Verdict {
        errors,
        result: result.map(|t| t.in_full()),
        is_within_rules: checker.is_within_rules,
    }
}
