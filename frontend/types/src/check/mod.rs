//! The bidirectional checker: each expression is checked once with what its context wants, except
//! in loops and in calls whose type arguments are still being found.

mod arguments;
mod boundary;
mod branches;
mod calls;
mod control;
mod definitions;
mod fields;
mod holes;
mod joins;
mod lambdas;
mod lists;
mod literals;
mod loops;
mod narrowings;
mod numbers;
mod parameters;
mod predicates;
mod regions;
mod rules;
mod tuples;
mod variables;

pub(super) use definitions::declare_untyped;
pub(super) use holes::unit;

use super::binding::{Assumption, Consequences, Narrowing, SymbolicObject, TestSubject};
use super::edit::Edit;
use super::join::Growing;
use super::survey::{UnitSurvey, VariableUses, as_loop};
use super::table::{Ty, TypeTable};
use super::variants::Exclusions;
use super::{Judgement, TypeEnvironment, with_stack};
use cranelift_entity::SecondaryMap;
use junco_syntax::annotation::{Annotations, Host, Mark, TypeId, TypeSyntax, Variable};
use junco_syntax::core::{ExprId, ExprKind, Form, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    /// No annotation: variables and primitives are `Dyn`.
    Plain,
    /// In a definition that has an annotation.
    Gradual,
    /// Inside `typed`.
    Strict,
}

/// Why a type is expected.
#[derive(Clone, Copy, Debug, Default)]
enum Reason {
    #[default]
    None,
    Annotation(Span),
    /// It is an argument of this operator, whose type the user did not write.
    Operator(ExprId),
    /// It is assigned to a variable that has the type of its first value.
    FirstValue,
}

/// What the context of an expression wants.
#[derive(Clone, Copy, Debug, Default)]
struct Want {
    ty: Option<Ty>,
    /// The value must have the type. Otherwise the type is only a hint.
    firm: bool,
    reason: Reason,
    tail: bool,
}

impl Want {
    const ANYTHING: Want = Want { ty: None, firm: false, reason: Reason::None, tail: false };
    const DYN: Want = Want::firm(Ty::DYN, Reason::None);

    const fn firm(ty: Ty, reason: Reason) -> Want {
        Want { ty: Some(ty), firm: true, reason, tail: false }
    }

    fn annotated(ty: Ty, annotation: Span) -> Want {
        let known = !annotation.is_none();
        Want::firm(ty, if known { Reason::Annotation(annotation) } else { Reason::None })
    }

    fn hint(ty: Option<Ty>) -> Want {
        Want { ty, ..Want::ANYTHING }
    }

    fn with_tail(self, tail: bool) -> Want {
        Want { tail, ..self }
    }

    /// The type that the value must have, unless any will do.
    fn required(self) -> Option<Ty> {
        self.ty.filter(|&ty| self.firm && ty != Ty::DYN)
    }

    fn annotation(self) -> Span {
        match self.reason {
            Reason::Annotation(span) => span,
            _ => Span::NONE,
        }
    }
}

/// What checking an expression found. After an error its type is `Nothing`, which suits every
/// context and so causes no further errors.
#[derive(Clone, Debug)]
struct Found {
    ty: Ty,
    /// The annotation that the type comes from.
    annotation: Span,
    facts: Consequences,
    place: Option<SymbolicObject>,
    /// If it is a procedure, it tests its own arguments and needs no guard.
    self_checking: bool,
}

impl From<Ty> for Found {
    fn from(ty: Ty) -> Found {
        let facts = Consequences::default();
        Found { ty, annotation: Span::NONE, facts, place: None, self_checking: false }
    }
}

/// What checking produces. Code that is checked again first takes back its part.
#[derive(Default)]
struct Findings {
    edits: Vec<(ExprId, Edit)>,
    errors: Vec<Diagnostic>,
    steps: Vec<Judgement>,
}

#[derive(Clone, Copy)]
struct LogMark([usize; 3]);

impl Findings {
    fn mark(&self) -> LogMark {
        LogMark([self.edits.len(), self.errors.len(), self.steps.len()])
    }

    fn take_back(&mut self, LogMark([edits, errors, steps]): LogMark) {
        self.edits.truncate(edits);
        self.errors.truncate(errors);
        self.steps.truncate(steps);
    }
}

/// The type of each annotation, by its address, so that its variables and errors arise once.
type Resolved = FxHashMap<*const TypeSyntax, Ty>;

struct FormChecker<'a> {
    world: &'a mut TypeEnvironment,
    survey: &'a mut UnitSurvey,
    resolved: &'a mut Resolved,
    holes: &'a mut holes::TypeHoles,
    host: &'a dyn Host,
    form: &'a Form,
    notes: &'a Annotations,
    /// The form's place in its unit.
    index: usize,
    mode: Mode,
    /// The variables in scope.
    locals: SecondaryMap<VarId, Option<Assumption>>,
    narrowed: FxHashMap<TestSubject, Narrowing>,
    /// The subject of each narrowing in force, oldest first.
    narrowing_order: Vec<TestSubject>,
    exclusions: Exclusions,
    /// The reference that is being tested, for which a wide union need not be spelt out.
    tested: Option<ExprId>,
    /// The number of each immutable field that the form reads.
    fields_read: FxHashMap<(SymbolicObject, TypeId, usize), u32>,
    /// Found when they are first needed.
    mentions: Option<SecondaryMap<VarId, variables::References>>,
    join_points: FxHashMap<ExprId, joins::JoinPoint>,
    /// Those under way, innermost last, and the bodies of their clauses that are still to come.
    matches: Vec<joins::Match>,
    match_bodies: FxHashSet<ExprId>,
    /// A predicate's body is being checked again, for a narrower argument.
    is_probing: bool,
    /// How many calls so far have had a result that types say nothing about.
    dynamic_calls: usize,
    /// Some form of the unit overwrites the fields of pairs.
    unit_mutates_pairs: bool,
    /// The `lambda`s whose every call is in sight.
    confined: FxHashSet<ExprId>,
    /// The record types that this form defines.
    own_records: FxHashSet<TypeId>,
    loops: FxHashMap<ExprId, loops::LoopTypes>,
    /// By call, the type arguments that its procedure arguments both take and give. They are kept
    /// when the call is checked again, so that nesting does not multiply the work.
    type_arguments: FxHashMap<ExprId, Vec<Growing>>,
    /// How many calls of [`Self::until_settled`] are under way, and whether one needs another round.
    repetitions: usize,
    is_unsettled: bool,
    /// How many expressions enclose this one, if steps are wanted.
    depth: Option<usize>,
    log: Findings,
}

impl<'a> FormChecker<'a> {
    fn types(&mut self) -> &mut TypeTable {
        &mut self.world.types
    }

    fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.form.exprs[expr].kind
    }

    fn span(&self, expr: ExprId) -> Span {
        self.form.exprs[expr].span
    }

    fn usage(&self, var: VarId) -> VariableUses {
        self.survey.forms[self.index].locals[var]
    }

    /// Whether this very form overwrites the fields of pairs.
    fn mutates_pairs(&self) -> bool {
        self.survey.forms[self.index].mutates_pairs
    }

    /// The type of what nothing is known about.
    fn unknown(&self) -> Ty {
        if self.mode == Mode::Strict { Ty::ANY } else { Ty::DYN }
    }

    fn error(&mut self, error: Diagnostic) -> Found {
        self.log.errors.push(error);
        Ty::NOTHING.into()
    }

    fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }

    fn check(&mut self, expr: ExprId, want: Want) -> Found {
        self.follow_match(expr);
        let depth = self.depth;
        self.depth = depth.map(|depth| depth + 1);
        let found = with_stack(|| self.check_kind(expr, want));
        self.depth = depth;
        self.note_step(expr, found.ty);
        found
    }

    fn note_step(&mut self, expr: ExprId, ty: Ty) {
        if let Some(depth) = self.depth.filter(|_| self.mode != Mode::Plain) {
            let (span, rule, ty) = (self.span(expr), self.rule(expr), self.types().show(ty));
            self.log.steps.push(Judgement { depth, span, rule, ty });
        }
    }

    fn check_kind(&mut self, expr: ExprId, want: Want) -> Found {
        let found = match self.kind(expr) {
            ExprKind::Literal(literal) => self.literal(literal, want).into(),
            ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Primitive(_) => {
                self.reference(expr, want)
            }
            ExprKind::SetLocal(var, value) => self.assign(expr, Variable::Local(*var), *value),
            ExprKind::SetGlobal(id, value) => self.assign(expr, Variable::Global(*id), *value),
            ExprKind::Lambda { clauses, .. } => self.lambda(expr, clauses, want),
            ExprKind::Assume(_, inner) => self.check(*inner, Want::ANYTHING),
            ExprKind::Call(operator, arguments) => match self.loop_of(*operator, arguments) {
                Some((name, lambda)) => {
                    let run = |this: &mut Self, want| this.run_loop(name, lambda, arguments, want);
                    self.compound(want, run)
                }
                None => self.call(expr, *operator, arguments, want),
            },
            ExprKind::Sequence(exprs) => match (self.notes.marks.get(&expr), &exprs[..]) {
                (Some(mark), &[inner]) => self.marked(expr, mark, inner, want),
                _ => self.compound(want, |this, want| this.sequence(exprs, want)),
            },
            ExprKind::If(test, yes, no) => {
                self.compound(want, |this, want| this.branch(*test, *yes, *no, want))
            }
            ExprKind::Let(bindings, body) => self.compound(want, |this, want| {
                this.bind_join_point(expr, want).unwrap_or_else(|| this.bind(bindings, *body, want))
            }),
            ExprKind::Letrec(bindings, body) => {
                self.compound(want, |this, want| this.bind_recursively(bindings, *body, want))
            }
        };
        self.coerce(expr, found, want)
    }

    /// A form that hands what is wanted on to its parts. Without annotations, its value is `Dyn`.
    fn compound(&mut self, want: Want, check: impl FnOnce(&mut Self, Want) -> Found) -> Found {
        if self.mode == Mode::Plain {
            let found = check(self, Want::DYN.with_tail(want.tail));
            return Found { facts: found.facts, ..Ty::DYN.into() };
        }
        check(self, want)
    }

    fn check_all(&mut self, exprs: &[ExprId]) -> Vec<Found> {
        exprs.iter().map(|&expr| self.check(expr, Want::ANYTHING)).collect()
    }

    /// A loop whose name is only ever called.
    fn loop_of(&self, operator: ExprId, arguments: &[ExprId]) -> Option<(VarId, ExprId)> {
        as_loop(self.form, operator).filter(|&(name, lambda)| {
            let counts_agree = self.clauses(lambda)[0].params.len() == arguments.len();
            counts_agree && self.usage(name).is_confined() && !self.notes.locals.contains_key(&name)
        })
    }

    fn rule(&self, expr: ExprId) -> &'static str {
        match (self.notes.marks.get(&expr), self.kind(expr)) {
            (Some(Mark::Ann(_) | Mark::Result(_)), _) => "ann",
            (Some(Mark::Cast(_)), _) => "cast",
            (Some(Mark::Inst(_)), _) => "inst",
            (Some(Mark::Typed), _) => "typed",
            (Some(Mark::Untyped), _) => "untyped",
            (_, ExprKind::Literal(_)) => "const",
            (_, ExprKind::Local(_) | ExprKind::Global(_) | ExprKind::Primitive(_)) => "var",
            (_, ExprKind::SetLocal(..) | ExprKind::SetGlobal(..)) => "set",
            (_, ExprKind::If(..)) => "if",
            (_, ExprKind::Lambda { .. }) => "lambda",
            (_, ExprKind::Call(..)) => "app",
            (_, ExprKind::Sequence(_) | ExprKind::Assume(..)) => "seq",
            (_, ExprKind::Let(..) | ExprKind::Letrec(..)) => "let",
        }
    }
}
