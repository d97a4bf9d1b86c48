//! Procedural macros, whose transformers are Scheme procedures.
//!
//! They run in a world of their own, behind [`Evaluator`], so that the program's stays closed. The
//! definitions that they use are run there a second time (`prerequisites`). A macro's use goes there
//! as data in which each identifier carries its context, and the result comes back so (`objects`).

mod changes;
mod constants;
mod objects;
mod prerequisites;
mod steps;

pub use constants::RECIPES;
pub use objects::{Context, Input, Part, Provenance};
pub use steps::Steps;

use crate::binding::Binding;
use crate::rules::{Macro, Uses};
use crate::scopes::{Resolution, Vantage};
use crate::{Expanded, Expander, empty_form};
use cranelift_entity::EntityRef;
use junco_syntax::core::{ExprId, Form};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Literal;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};
use std::time::{Duration, Instant};

/// The numbers of opaque nodes from here up are for the evaluator's objects.
pub const FIRST_TRANSFORMER_OBJECT: u32 = 1 << 31;

/// What a call of a transformer counts for, against the steps that a form may take.
const STEPS_PER_CALL: usize = 20;

/// Runs code while a program is expanded. Each method gives up after `limit`.
pub trait Evaluator {
    /// Runs a form of the program ahead of its time, and keeps it from having any outward effect.
    fn rehearse(&mut self, form: Form, limit: Duration, host: &mut Expander) -> Result<(), Fault>;

    /// Gives `None` if the expression's value is no transformer.
    fn evaluate(
        &mut self,
        form: Form,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Transformer>, Fault>;

    /// The parts of the expansion, with the whole of it last.
    fn transform(
        &mut self,
        transformer: Transformer,
        input: &Input,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Vec<Part>, Fault>;

    /// What `descriptor->recipe` of [`RECIPES`] makes of an object, if anything.
    fn recipe(
        &mut self,
        object: u32,
        limit: Duration,
        host: &mut Expander,
    ) -> Result<Option<Literal>, Fault>;
}

#[derive(Clone, Copy)]
pub struct Transformer {
    pub kind: TransformerKind,
    /// The evaluator's number for the procedure or the value.
    pub object: u32,
}

/// In the order of their numbers in `(junco internal syntax-case)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TransformerKind {
    Procedure,
    /// From `make-variable-transformer`.
    Variable,
    ExplicitRenaming,
    /// From `define-macro`.
    Unhygienic,
    /// From `make-compile-time-value`. It expands nothing, and is there for other macros to read.
    Value,
}

impl TransformerKind {
    pub const ALL: [Self; 5] =
        [Self::Procedure, Self::Variable, Self::ExplicitRenaming, Self::Unhygienic, Self::Value];

    pub(crate) fn uses(self) -> Uses {
        match self {
            Self::Procedure => Uses::References,
            Self::Variable => Uses::Assignments,
            _ => Uses::Calls,
        }
    }
}

/// Why the evaluator has no answer.
pub enum Fault {
    /// With the calls that were in progress, innermost first.
    Error {
        message: String,
        calls: Vec<Span>,
    },
    /// From `syntax-violation`. The parts are those of the subform, or else of the form.
    Violation {
        message: String,
        parts: Vec<Part>,
    },
    /// No clause of `syntax-case` matches these parts.
    NoMatch(Vec<Part>),
    /// It did something that only the running program may do, such as "reads standard input".
    NeedsProgram(&'static str),
    TimedOut,
    Interrupted,
}

/// The code that is being expanded is for the evaluator.
#[derive(Clone, Copy)]
pub struct Stage {
    /// Where the identifiers of its templates are looked up.
    home: Vantage,
    /// The local variables down to this depth are the running program's.
    depth: u32,
}

impl Expander {
    pub(crate) fn home_of_templates(&self) -> Vantage {
        self.stage.map_or(self.scopes.top(), |stage| stage.home)
    }

    /// Whether a local variable exists when the code that is being expanded runs.
    pub(crate) fn is_in_reach(&self, found: &Resolution) -> bool {
        self.stage.is_none_or(|stage| found.depth > stage.depth)
    }

    pub(crate) fn out_of_reach(&self, name: Stx) -> Diagnostic {
        let shown = self.syntax.show(name);
        self.error(
            name,
            format!("{shown} needs the running program, so a transformer cannot use it"),
        )
        .help("a transformer may use imports, and what its file has defined at the top level")
    }

    /// Expands code for the evaluator, as a form of its own.
    fn staged(
        &mut self,
        home: Vantage,
        work: impl FnOnce(&mut Self) -> Expanded<ExprId>,
    ) -> Expanded<Form> {
        let stage = self.stage.replace(Stage { home, depth: self.scopes.here().depth });
        let outer_form = std::mem::replace(&mut self.form, empty_form());
        let annotations = std::mem::take(&mut self.annotations);
        let was_tentative = std::mem::replace(&mut self.progress.is_tentative, true);
        let types = self.unit.types.len();
        let root = work(self);
        self.unit.types.truncate(types);
        (self.stage, self.annotations) = (stage, annotations);
        self.progress.is_tentative = was_tentative;
        let form = std::mem::replace(&mut self.form, outer_form);
        Ok(Form { root: root?, ..form })
    }

    /// Lends the expander to the evaluator, on the clock.
    fn with_evaluator<T>(
        &mut self,
        work: impl FnOnce(&mut dyn Evaluator, Duration, &mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let limit = self.budget.time_left();
        if limit.is_zero() {
            return Err(Fault::TimedOut);
        }
        let Some(mut evaluator) = self.evaluator.take() else {
            let message = "only syntax-rules can define a macro here".to_owned();
            return Err(Fault::Error { message, calls: Vec::new() });
        };
        // The evaluator may keep any identifier that it is given.
        self.progress.keeps_names = true;
        let start = Instant::now();
        let result = work(&mut *evaluator, limit, self);
        self.budget.time_in_transformers += start.elapsed();
        self.evaluator = Some(evaluator);
        result
    }

    pub(crate) fn procedural_macro(
        &mut self,
        name: Ident,
        stx: Stx,
        home: Vantage,
    ) -> Expanded<Macro> {
        let (name, span) = (self.syntax.name(name).clone(), self.syntax.span(stx));
        let form = self.staged(home, |this| this.expression(stx))?;
        self.prepare_for(Some(&form), &name, span)?;
        match self.with_evaluator(|evaluator, limit, this| evaluator.evaluate(form, limit, this)) {
            Ok(Some(transformer)) => {
                // Explicit renaming takes its context from the form that made the transformer.
                let head = self.syntax.pair(stx).map_or(stx, |(head, _)| head);
                let alias = self.syntax.ident(head).map_or(0, |head| head.alias);
                Ok(Macro::procedural(name, home, (stx, span), (transformer, alias)))
            }
            Ok(None) => {
                Err(self.error(stx, "a macro must be defined with syntax-rules, or a procedure"))
            }
            Err(fault) => Err(self.explain(fault, &name, span, None)),
        }
    }

    /// `name` is the identifier in `form` that refers to the macro.
    pub(crate) fn call_transformer(
        &mut self,
        definition: &Macro,
        (transformer, alias): (Transformer, u32),
        name: Stx,
        form: Stx,
    ) -> Expanded<Stx> {
        let span = self.syntax.span(form);
        if transformer.kind == TransformerKind::Value {
            let message =
                format!("{} is a value for macros to read, and no macro", definition.name);
            return Err(self.error(form, message));
        }
        self.spend(STEPS_PER_CALL, span)?;
        self.prepare_for(None, &definition.name, span)?;
        let input = self.input(form, name, transformer.kind, (alias, definition.home));
        let outcome = self.with_evaluator(|evaluator, limit, this| {
            evaluator.transform(transformer, &input, limit, this)
        });
        match outcome {
            Ok(parts) => self.assemble(parts, Some(&input), span),
            Err(Fault::NoMatch(parts)) if matches!(parts[..], [Part::Input(0)]) => {
                Err(self.no_rule_matches(definition, form))
            }
            Err(fault) => Err(self.explain(fault, &definition.name, span, Some(&input))),
        }
    }

    /// The error at `span` for a fault in the transformer of the macro `name`.
    fn explain(
        &mut self,
        fault: Fault,
        name: &str,
        span: Span,
        input: Option<&Input>,
    ) -> Diagnostic {
        let error = |message: String| Diagnostic::error(span, message);
        let (message, parts) = match fault {
            Fault::Violation { message, parts } => (message, parts),
            Fault::NoMatch(parts) => (format!("{name}: no clause of syntax-case matches"), parts),
            Fault::Error { message, calls } => {
                let raised = calls.into_iter().find(|call| !call.is_none()).unwrap_or(Span::NONE);
                let raised = self.sources.macro_use(raised).unwrap_or(raised);
                let found = error(format!("the macro {name} failed: {message}"));
                let found = found.label(raised, "the error was raised here");
                return self.advice_on_unbound(&message).into_iter().fold(found, Diagnostic::help);
            }
            Fault::NeedsProgram(deed) => {
                return error(format!("the macro {name} needs the running program: it {deed}"));
            }
            Fault::TimedOut => {
                let used = self.sources.macro_use(span).unwrap_or(span);
                let message = format!("the expansion of the macro {name} does not end");
                let note = format!("it was stopped after {} seconds", crate::budget::SECONDS);
                return self.abandon(Diagnostic::error(used, message).note(note));
            }
            Fault::Interrupted => return self.abandon(error("interrupted".to_owned())),
        };
        let offender = match self.assemble(parts, input, span) {
            Ok(offender) => offender,
            Err(error) => return error,
        };
        let found = error(format!("{message} {}", self.syntax.show(offender)));
        match self.syntax.span(offender) {
            place if place == span => found,
            place => found.label(place, "this part is at fault"),
        }
    }

    /// The evaluator's number for the value that `make-compile-time-value` gave to a name.
    pub fn compile_time_value(&mut self, name: &str, context: &[u8]) -> Option<u32> {
        let (ident, provenance) = self.identifier(name, context);
        let Binding::Macro(id) = self.resolve_at(ident, provenance.place).binding? else {
            return None;
        };
        let (transformer, _) = self.macros.get(id.index())?.as_ref()?.transformer?;
        (transformer.kind == TransformerKind::Value).then_some(transformer.object)
    }
}
