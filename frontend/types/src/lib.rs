//! The type checker, and the insertion of contracts where typed and untyped code meet.
//!
//! [`check`] walks each form with the type that its context expects, and notes where a contract
//! belongs. [`insert`] then rewrites the forms. What makes that sound is one invariant: *a variable,
//! a record field or a result has the outermost shape of its type*. Nothing deeper is ever trusted:
//!
//! - an element is tested when typed code reads it, and so is a result that has a type variable's
//!   type, since polymorphic code could not test it;
//! - a typed procedure that escapes tests its arguments, and a call of a procedure that is not known
//!   tests the result.
//!
//! Those tests are left out of a *sealed* program: a whole one, in which no container or procedure
//! enters typed code unchecked, and untyped code neither writes to a container nor calls a procedure
//! that it does not know.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

mod atoms;
mod binding;
mod builtins;
mod check;
mod edit;
mod infer;
mod insert;
mod join;
mod narrow;
mod records;
mod relate;
mod resolve;
mod show;
mod signs;
mod survey;
mod table;
mod tail_calls;
mod variants;

pub use builtins::{r6rs_signatures, signatures};
pub use signs::{NEVER_NEGATIVE, signatures_for_naturals};

use binding::{Assumption, CalleeKind, Known};
use junco_syntax::annotation::{Host, Unit};
use junco_syntax::core::GlobalId;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use survey::UnitSurvey;

/// How contracts are written into the forms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ContractStyle {
    /// As tests in line, to be run.
    #[default]
    Inline,
    /// As the same tests, each apart in `(%contract value 'TYPE check)`, with no care for the space
    /// that tail calls take. A branch that is ruled out stays after its blame. For `j`'s machines.
    Direct,
    /// As `(protect 'TYPE value 'untyped 'typed)`, to be read.
    Readable,
}

/// The type that the checker gave to one expression in typed code.
#[derive(Clone, Debug)]
pub struct Judgement {
    /// How many expressions enclose it.
    pub depth: usize,
    pub span: Span,
    pub rule: &'static str,
    pub ty: String,
}

/// Checks one unit after another, and remembers the types of their definitions.
#[derive(Default)]
pub struct Checker {
    pub style: ContractStyle,
    /// If present, gathers a step for each expression, after those of its parts.
    pub derivation: Option<Vec<Judgement>>,
    world: TypeEnvironment,
    /// Until a unit has an annotation, there is nothing to check.
    has_seen_annotations: bool,
}

/// What outlives a unit.
#[derive(Default)]
struct TypeEnvironment {
    types: table::TypeTable,
    resolver: resolve::TypeResolver,
    builtins: builtins::Builtins,
    records: records::Records,
    globals: FxHashMap<GlobalId, Assumption>,
    /// See [`Checker::only_inform_about`].
    edited_file: Option<String>,
    /// What the signatures of built-ins become with their signs and their predicates.
    refined: FxHashMap<(junco_syntax::Name, table::Ty, bool), table::Ty>,
}

impl Checker {
    /// Gives every error and warning, in the order of the text. With no error, inserts the contracts.
    pub fn check(&mut self, unit: &mut Unit, host: &dyn Host) -> Vec<Diagnostic> {
        self.has_seen_annotations |= survey::has_annotations(unit);
        let world = &mut self.world;
        world.types.tracks_signs |= signs::mentions_natural(unit);
        world.resolver.define(&mut world.types, &unit.types);
        world.records.define(&mut world.types, &mut world.resolver, unit);
        if !self.has_seen_annotations {
            check::declare_untyped(world, unit);
            return Vec::new();
        }

        let mut survey = UnitSurvey::of(unit, host);
        let mut outcome = check::unit(world, &mut survey, unit, host, self.derivation.is_some());
        if let Some(derivation) = &mut self.derivation {
            derivation.append(&mut outcome.steps);
        }
        if !outcome.is_rejected() && world.edited_file.is_none() {
            let tail_calls = tail_calls::TailCalls::of(unit, &survey);
            for (index, edits) in outcome.edits.iter_mut().enumerate() {
                for (expr, edit) in edits.iter_mut().filter(|(_, edit)| edit.tail) {
                    edit.merges = tail_calls.may_pile_up((index, *expr));
                }
            }
            let mut inserter = insert::Inserter::new(world, &survey, host, self.style);
            for ((form, _), edits) in unit.forms.iter_mut().zip(outcome.edits) {
                inserter.rewrite(form, edits);
            }
        }
        outcome.errors
    }

    /// For an editor, whose units never run. They get no contracts, and their definitions keep their
    /// types despite any error. Only the files whose names end in `file` get steps.
    pub fn only_inform_about(&mut self, file: String) {
        self.world.edited_file = Some(file);
    }

    /// The variable's number is about to stand for another.
    pub fn forget(&mut self, global: GlobalId) {
        self.world.globals.remove(&global);
    }

    /// The type of a top-level variable as text, unless it is `Dyn`.
    pub fn type_of(&mut self, global: GlobalId) -> Option<String> {
        let Assumption { mut ty, callee, .. } = *self.world.globals.get(&global)?;
        // That a record's own predicate tests for it goes without saying.
        if matches!(callee, CalleeKind::Known(Known { predicate_of: Some(_), .. })) {
            ty = self.world.types.without_predicate(ty);
        }
        (ty != table::Ty::DYN).then(|| self.world.types.show(ty))
    }
}

/// Runs `work` with room on the stack, however deep the program or the type is.
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, work)
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
