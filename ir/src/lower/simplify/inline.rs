//! Inlines small procedures, and copies higher-order ones for the procedures that they are given.
//!
//! Each call in the source may grow by a bounded amount, so the result is linear in size.

use super::calls::clause_for;
use super::{Destination, Lambda, Scope, Simplifier, top_level_name};
use crate::function::{Args, ValueId};
use crate::lower::graph::{Entered, Frame, Graph, Node, SourcePosition};
use crate::lower::{Origin, Source};
use crate::options::Pass;
use crate::types::Types;
use junco_syntax::core::{Clause, ExprId, ExprKind};

/// The largest body that is inlined wherever it is called. `cadddr` fits.
const SMALL: u32 = 36;
/// The total size of the small bodies that one call may turn into.
const GROWTH: u32 = 80;
/// The largest body that is copied for its arguments.
const HIGHER_ORDER: u32 = 240;
/// A larger procedure that returns a closure makes an object. Copies would give its objects different
/// code, and so their callers could not tell what they call.
const OBJECT: u32 = 48;
/// How many such copies one call may turn into.
const COPIES: u32 = 6;

/// What a whole top-level procedure may grow by: this much, and so many times its own size.
const BUDGET: (u32, u32) = (1000, 4);

#[derive(Default)]
pub struct Inliner {
    /// The total size of the bodies that may still be inlined or copied.
    budget: u32,
    /// The root is a top-level form, where only code inside a procedure can become hot.
    root_runs_once: bool,
    /// The procedures whose bodies the walk is in, outermost first.
    active: Vec<ValueId>,
    /// What the outermost of them has left.
    growth: u32,
    copies: u32,
    recursive_copies: Vec<RecursiveCopy>,
}

impl Inliner {
    pub fn for_root(size: u32, root_runs_once: bool) -> Inliner {
        let budget = size.saturating_mul(BUDGET.1).saturating_add(BUDGET.0);
        Inliner { budget, root_runs_once, ..Inliner::default() }
    }
}

/// A local procedure that stands for a recursive one with some of its arguments fixed.
struct RecursiveCopy {
    original: ValueId,
    fixed: Vec<Option<ValueId>>,
    copy: ValueId,
}

impl RecursiveCopy {
    /// The arguments that the copy takes, if it can stand in for this call.
    fn arguments(&self, operator: ValueId, args: &[ValueId]) -> Option<Args> {
        let pairs = || self.fixed.iter().zip(args);
        let agrees = pairs().all(|(fixed, arg)| fixed.is_none_or(|fixed| fixed == *arg));
        (operator == self.original && args.len() == self.fixed.len() && agrees)
            .then(|| pairs().filter(|(fixed, _)| fixed.is_none()).map(|(_, &arg)| arg).collect())
    }
}

fn makes_object(source: &Source, mut body: ExprId) -> bool {
    let mut local_procedures = Vec::new();
    // A closure that takes no message, such as a generator, is mostly called where it is made.
    let takes_message = |clause: &Clause| !clause.params.is_empty() || clause.rest.is_some();
    let is_object = |expr: ExprId| source.clauses(expr).iter().any(takes_message);
    loop {
        body = match source.kind(body) {
            ExprKind::Let(bindings, inner) | ExprKind::Letrec(bindings, inner) => {
                local_procedures
                    .extend(bindings.iter().filter(|it| is_object(it.1)).map(|it| it.0));
                *inner
            }
            ExprKind::Sequence(exprs) if !exprs.is_empty() => exprs[exprs.len() - 1],
            ExprKind::Assume(_, inner) => *inner,
            ExprKind::Local(variable) => return local_procedures.contains(variable),
            _ => return is_object(body),
        };
    }
}

impl Simplifier<'_> {
    /// Gives nothing, and changes nothing, if the call is to stay as it is.
    pub(super) fn inline(
        &mut self,
        operator: ValueId,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> Option<ValueId> {
        let stand_in = |copy: &RecursiveCopy| Some((copy.copy, copy.arguments(operator, args)?));
        if let Some((copy, args)) = self.inliner.recursive_copies.iter().find_map(stand_in) {
            return Some(self.plain_call(copy, &args, place, destination));
        }
        if self.runs_once() {
            return None;
        }
        let lambda = self.lambda(operator)?;
        let source = lambda.source.clone();
        let clause = clause_for(&source, lambda.expr, args.len())?;
        // A clause that fills in a default for another is not a loop.
        let is_alone = source.clauses(lambda.expr).len() == 1;
        let is_recursive = is_alone && source.usage().recursive.contains(&lambda.expr);
        let nesting = self.inliner.active.iter().filter(|&&active| active == operator).count();
        if nesting >= source.clauses(lambda.expr).len() {
            return None;
        }
        if self.inliner.active.is_empty() {
            (self.inliner.growth, self.inliner.copies) = (GROWTH, COPIES);
        }
        let size = source.usage().sizes[clause.body].max(1);
        let budget = self.inliner.budget.checked_sub(size)?;
        let is_small = size <= SMALL && size <= self.inliner.growth;
        let is_known = |index: usize| {
            let usage = source.usage().variables[clause.params[index]];
            usage.called && !usage.in_cell && !usage.varies && self.is_known_procedure(args[index])
        };
        let may_copy = size <= HIGHER_ORDER
            && self.inliner.copies > 0
            && !(size > OBJECT && makes_object(&source, clause.body))
            && !(is_recursive && clause.rest.is_some());
        if is_small && !is_recursive && self.program.options.runs(Pass::Inline) {
            self.inliner.budget = budget;
            self.inliner.growth -= size;
        } else if may_copy
            && (0..clause.params.len()).any(is_known)
            && self.program.options.runs(Pass::Specialise)
        {
            let fixed = (0..clause.params.len())
                .map(|index| is_known(index).then_some(args[index]))
                .collect();
            self.inliner.budget = budget;
            self.inliner.copies -= 1;
            // The calls in the copy deserve what they would get in the original.
            self.inliner.growth += 3 * size;
            if is_recursive {
                let copy = self.copy_recursive(operator, &lambda, clause, fixed);
                return Some(self.plain_call(
                    copy.copy,
                    &copy.arguments(operator, args)?,
                    place,
                    destination,
                ));
            }
        } else {
            return None;
        }
        let frame = self.graph.frames.push(Frame {
            name: lambda.name,
            definition: source.form.exprs[lambda.expr].span,
            entered: Entered::InlinedAt(place),
        });
        let scope = Scope {
            source: source.clone(),
            environment: self.environments.push(lambda.environment),
            frame,
        };
        self.inliner.active.push(operator);
        let result = self.enter(&scope, clause, args, place, destination);
        self.inliner.active.pop();
        Some(result)
    }

    fn copy_recursive(
        &mut self,
        original: ValueId,
        lambda: &Lambda,
        clause: &Clause,
        fixed: Vec<Option<ValueId>>,
    ) -> RecursiveCopy {
        let source = &lambda.source;
        let span = source.form.exprs[lambda.expr].span;
        let procedure =
            self.graph.add_procedure(lambda.name.clone(), span, source.builtin, Some(self.block));
        let id = self.graph.add_clause(
            procedure,
            fixed.iter().filter(|fixed| fixed.is_none()).count(),
            false,
        );
        self.append(Node::Define([procedure].into_iter().collect()));
        let mut params = self.graph.blocks[self.graph.clauses[id].entry].params.clone().into_iter();
        let args: Args = fixed.iter().filter_map(|fixed| fixed.or_else(|| params.next())).collect();
        let copy = self.graph.procedures[procedure].value;
        self.inliner.recursive_copies.push(RecursiveCopy { original, fixed, copy });
        self.inliner.active.push(original);
        self.inside(id, lambda.name.clone(), |this, frame| {
            let scope = Scope {
                source: source.clone(),
                environment: this.environments.push(lambda.environment),
                frame,
            };
            this.enter(&scope, clause, &args, scope.place(lambda.expr), Destination::Return);
        });
        self.inliner.active.pop();
        self.inliner.recursive_copies.pop().expect("it was pushed above")
    }

    pub(super) fn runs_once(&self) -> bool {
        self.inliner.root_runs_once && self.current_clause() == Graph::ROOT
    }

    fn is_known_procedure(&self, value: ValueId) -> bool {
        self.type_of(value) == Types::PROCEDURE
    }

    pub(super) fn lambda(&self, value: ValueId) -> Option<Lambda> {
        if let Some(procedure) = self.graph.as_procedure(value) {
            return self.lambdas.get(&procedure).cloned();
        }
        let (_, Origin::Lambda(source, expr)) = self.top_level_procedure(value)? else {
            return None;
        };
        let name = top_level_name(self.program, source, *expr);
        Some(Lambda { source: source.clone(), expr: *expr, environment: None, name })
    }
}
