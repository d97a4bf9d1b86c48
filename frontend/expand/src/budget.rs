//! The limits that stop a runaway macro. They grow with the source, so no program is too long.

use super::{Expanded, Expander};
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::time::Duration;

/// A step is one piece of syntax that is matched, built or expanded.
const STEPS_PER_FORM: usize = 25_000_000;
const STEPS_PER_SOURCE_NODE: usize = 100;
/// How many forms' worth of steps a whole unit may take. This bounds its memory.
const FORMS_PER_UNIT: usize = 8;
/// The memory is looked at after each such number of steps.
const STEPS_PER_REVIEW: usize = 1 << 17;
const DEPTH: usize = 100_000;
const DEPTH_PER_SOURCE_NODE: usize = 2;

/// How long one call of a transformer may take. All those for one form may take a little longer.
pub const SECONDS: u64 = 15;
const TIME_PER_SOURCE_NODE: Duration = Duration::from_micros(100);

const STACK_MARGIN: usize = 128 << 10;
const STACK_SEGMENT: usize = 2 << 20;

#[derive(Default)]
pub struct Budget {
    /// How much syntax the unit has read.
    pub source_nodes: usize,
    steps: usize,
    steps_before_form: usize,
    steps_at_review: usize,
    /// The memory that was left at the first review.
    first_memory: Option<usize>,
    depth: usize,
    /// For the current form.
    pub time_in_transformers: Duration,
    /// The latest use of a macro. A built-in one displaces neither one of the user's nor the one
    /// that it is a part of.
    suspect: Option<(Name, Span, bool)>,
}

impl Budget {
    pub fn begin_form(&mut self) {
        self.steps_before_form = self.steps;
        self.suspect = None;
        self.time_in_transformers = Duration::ZERO;
    }

    /// How long the next call of a transformer may take.
    pub fn time_left(&self) -> Duration {
        let per_call = Duration::from_secs(SECONDS);
        let per_form = per_call + TIME_PER_SOURCE_NODE * self.source_nodes as u32;
        per_form.saturating_sub(self.time_in_transformers).min(per_call)
    }

    /// Whether the tables, which grow by doubling, might not be able to grow again.
    #[cold]
    fn lacks_memory(&mut self, left: usize) -> bool {
        self.steps_at_review = self.steps;
        let used = self.first_memory.get_or_insert(left).saturating_sub(left);
        used > left / 2
    }

    pub fn note_macro(&mut self, name: &Name, span: Span, builtin: bool) {
        let displaces =
            |&(_, earlier, was_builtin): &(_, Span, bool)| was_builtin && earlier != span;
        if !builtin || self.suspect.as_ref().is_none_or(displaces) {
            self.suspect = Some((name.clone(), span, builtin));
        }
    }
}

impl Expander {
    #[inline]
    pub(super) fn spend(&mut self, steps: usize, span: Span) -> Expanded<()> {
        let budget = &mut self.budget;
        budget.steps += steps;
        let allowed = STEPS_PER_FORM + STEPS_PER_SOURCE_NODE * budget.source_nodes;
        if budget.steps - budget.steps_before_form > allowed
            || budget.steps > FORMS_PER_UNIT * allowed
            || budget.steps - budget.steps_at_review > STEPS_PER_REVIEW
                && budget.lacks_memory((self.options.memory_left)())
        {
            return Err(self.runaway(span));
        }
        Ok(())
    }

    /// Every recursion goes through here, which counts it and finds stack for it.
    #[inline]
    pub(super) fn nested<T>(
        &mut self,
        span: Span,
        work: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        self.spend(1, span)?;
        if self.budget.depth > DEPTH + DEPTH_PER_SOURCE_NODE * self.budget.source_nodes {
            return Err(self.runaway(span));
        }
        self.budget.depth += 1;
        let result = stacker::maybe_grow(STACK_MARGIN, STACK_SEGMENT, || work(self));
        self.budget.depth -= 1;
        result
    }

    #[cold]
    fn runaway(&mut self, span: Span) -> Diagnostic {
        let error = match &self.budget.suspect {
            Some((name, used, false)) => {
                let used = self.sources.macro_use(*used).unwrap_or(*used);
                Diagnostic::error(used, format!("the expansion of the macro {name} does not end"))
                    .help("a recursive macro needs a rule that stops it")
            }
            Some((name, used, true)) => {
                Diagnostic::error(*used, format!("{name}: this form is circular or too large"))
            }
            None => Diagnostic::error(span, "this code is circular, or nested too deeply"),
        };
        self.abandon(error)
    }
}
