//! How a form uses its variables, and how large its procedures are.

use super::{deeper, letrec, without_assumptions};
use crate::primitives::{Intrinsic, Prim};
use cranelift_entity::SecondaryMap;
use junco_syntax::core::{ExprId, ExprKind, Form, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

/// Added to the size of a local procedure that calls itself: copying a loop gains little.
const LOOP_SIZE: u32 = 30;

#[derive(Clone, Copy, Default)]
pub struct Variable {
    pub reads: u32,
    /// Its value lives in a cell.
    pub in_cell: bool,
    /// It may be read before it has a value.
    pub early: bool,
    /// It is the operator of some call.
    pub called: bool,
    /// A parameter that some call from its own procedure gives a new value.
    pub varies: bool,
}

#[derive(Default)]
pub struct Usage {
    pub variables: SecondaryMap<VarId, Variable>,
    /// Roughly how many operations an expression stands for.
    pub sizes: SecondaryMap<ExprId, u32>,
    /// The `lambda` expressions that mention the variable that they define.
    pub recursive: FxHashSet<ExprId>,
    pub letrecs: FxHashMap<ExprId, letrec::Plan>,
}

impl Usage {
    pub fn of(form: &Form) -> Usage {
        let mut walk =
            Walk { form, usage: Usage::default(), open: Vec::new(), bound_by: SecondaryMap::new() };
        walk.expr(form.root);
        walk.usage
    }
}

/// A `letrec*` whose scope the walk is in.
struct OpenLetrec<'a> {
    written: &'a [(VarId, ExprId)],
    bindings: Vec<letrec::Binding>,
    /// The binding whose expression the walk is in; past the last, in the body.
    current: usize,
}

struct Walk<'a> {
    form: &'a Form,
    usage: Usage,
    open: Vec<OpenLetrec<'a>>,
    /// An index in `open`, and one among its bindings.
    bound_by: SecondaryMap<VarId, Option<(u32, u32)>>,
}

impl<'a> Walk<'a> {
    fn kind(&self, expr: ExprId) -> &'a ExprKind {
        &self.form.exprs[without_assumptions(self.form, expr)].kind
    }

    /// Gives the expression's size.
    fn expr(&mut self, expr: ExprId) -> u32 {
        let size = deeper(|| self.measure(expr));
        self.usage.sizes[expr] = size;
        size
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = ExprId>) -> u32 {
        exprs.into_iter().fold(0, |size: u32, expr| size.saturating_add(self.expr(expr)))
    }

    fn measure(&mut self, expr: ExprId) -> u32 {
        let parts = match &self.form.exprs[expr].kind {
            ExprKind::Literal(_) => 0,
            ExprKind::Primitive(_) => return 0,
            ExprKind::Global(_) => {
                self.note_recursion(expr);
                1
            }
            ExprKind::Local(var) => {
                self.note_recursion(expr);
                self.mention(*var);
                self.usage.variables[*var].reads += 1;
                0
            }
            ExprKind::SetLocal(var, value) => {
                self.mention(*var);
                self.usage.variables[*var].in_cell = true;
                self.expr(*value)
            }
            ExprKind::SetGlobal(_, value) => self.expr(*value),
            ExprKind::Assume(_, value) => return self.expr(*value),
            ExprKind::If(test, then, otherwise) => self.all([*test, *then, *otherwise]),
            ExprKind::Lambda { clauses, .. } => self.all(clauses.iter().map(|clause| clause.body)),
            ExprKind::Sequence(exprs) => return self.all(exprs.iter().copied()),
            ExprKind::Let(bindings, body) => {
                self.all(bindings.iter().map(|binding| binding.1).chain([*body]))
            }
            ExprKind::Letrec(bindings, body) => self.letrec(expr, bindings, *body),
            ExprKind::Call(operator, operands) => self.call(*operator, operands),
        };
        parts.saturating_add(1)
    }

    fn mention(&mut self, var: VarId) {
        if let Some((letrec, index)) = self.bound_by[var] {
            let letrec = &mut self.open[letrec as usize];
            if let Some(binding) = letrec.bindings.get_mut(letrec.current) {
                binding.mentions.push(index);
            }
        }
    }

    /// The expression that defines a variable, if the walk is inside it.
    fn enclosing_definition(&self, reference: ExprId) -> Option<ExprId> {
        let definition = match *self.kind(reference) {
            ExprKind::Global(id) if self.form.defines == Some(id) => self.form.root,
            ExprKind::Local(var) => {
                let (letrec, index) = self.bound_by[var]?;
                let letrec = &self.open[letrec as usize];
                (letrec.current == index as usize).then(|| letrec.written[letrec.current].1)?
            }
            _ => return None,
        };
        Some(without_assumptions(self.form, definition))
    }

    fn note_recursion(&mut self, reference: ExprId) {
        self.usage.recursive.extend(self.enclosing_definition(reference));
    }

    fn call(&mut self, operator: ExprId, operands: &[ExprId]) -> u32 {
        if let Some(ExprKind::Lambda { clauses, .. }) =
            self.enclosing_definition(operator).map(|own| self.kind(own))
            && let [clause] = &clauses[..]
        {
            for (&param, &operand) in clause.params.iter().zip(operands) {
                let unchanged = matches!(*self.kind(operand), ExprKind::Local(var) if var == param);
                self.usage.variables[param].varies |= !unchanged;
            }
        }
        let size = self.all(std::iter::once(operator).chain(operands.iter().copied()));
        match *self.kind(operator) {
            ExprKind::Local(var) => self.usage.variables[var].called = true,
            ExprKind::Lambda { .. } => return size - 1,
            // The arguments of a failure are constants and variables, on a path that is never hot.
            ExprKind::Primitive(index)
                if matches!(Prim(index).intrinsic(), Some(Intrinsic::Fail | Intrinsic::Blame)) =>
            {
                return size.saturating_sub(3);
            }
            _ => {}
        }
        size
    }

    fn letrec(&mut self, expr: ExprId, written: &'a [(VarId, ExprId)], body: ExprId) -> u32 {
        let depth = self.open.len();
        let bindings = written.iter().map(|_| letrec::Binding::default()).collect();
        self.open.push(OpenLetrec { written, bindings, current: 0 });
        for (&(var, _), index) in written.iter().zip(0..) {
            self.bound_by[var] = Some((depth as u32, index));
        }
        let mut size: u32 = 0;
        for part in written.iter().map(|binding| binding.1).chain([body]) {
            size = size.saturating_add(self.expr(part));
            size = size.saturating_add(LOOP_SIZE * u32::from(self.usage.recursive.contains(&part)));
            self.open[depth].current += 1;
        }
        let mut bindings = self.open.pop().map(|open| open.bindings).unwrap_or_default();
        for (binding, &(var, value)) in bindings.iter_mut().zip(written) {
            self.usage.variables[var].in_cell |= self.is_staged(value, depth, written);
            let is_lambda = matches!(self.kind(value), ExprKind::Lambda { .. });
            binding.is_procedure = is_lambda && !self.usage.variables[var].in_cell;
        }
        let plan = letrec::plan(&bindings);
        for &index in &plan.early {
            let variable = &mut self.usage.variables[written[index].0];
            (variable.early, variable.in_cell) = (true, true);
        }
        self.usage.letrecs.insert(expr, plan);
        size
    }

    /// Whether a value only passes on the result of a call in an earlier binding, which is how
    /// `letrec` is written. Unlike in `letrec*`, such a call may return twice, and must then store
    /// to the same location.
    fn is_staged(&self, value: ExprId, depth: usize, written: &[(VarId, ExprId)]) -> bool {
        let ExprKind::Local(stage) = *self.kind(value) else { return false };
        self.bound_by[stage].is_some_and(|(letrec, index)| {
            letrec as usize == depth
                && self.usage.variables[stage].reads == 1
                && !matches!(
                    self.kind(written[index as usize].1),
                    ExprKind::Literal(_) | ExprKind::Lambda { .. }
                )
        })
    }
}
