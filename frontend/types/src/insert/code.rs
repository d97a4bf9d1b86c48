//! Building core expressions inside a form.

use junco_syntax::annotation::Host;
use junco_syntax::core::{Clause, Expr, ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;

/// It exports all that inserted code calls.
const LIBRARY: &str = "(junco internal boundary)";

pub struct FormBuilder<'a> {
    pub form: &'a mut Form,
    pub host: &'a dyn Host,
    /// The place of all that is built.
    pub span: Span,
}

impl FormBuilder<'_> {
    pub fn add(&mut self, kind: ExprKind) -> ExprId {
        self.form.exprs.push(Expr { kind, span: self.span })
    }

    /// Replaces an expression, in its parent's eyes, with what `build` makes around it.
    pub fn wrap(&mut self, expr: ExprId, build: impl FnOnce(&mut Self, ExprId) -> ExprId) {
        let inner = self.take(expr);
        let inner = self.form.exprs.push(inner);
        let outer = build(self, inner);
        self.form.exprs[expr] = self.take(outer);
    }

    fn take(&mut self, expr: ExprId) -> Expr {
        let unused = Expr { kind: ExprKind::Literal(Literal::atom(Node::Void)), span: Span::NONE };
        std::mem::replace(&mut self.form.exprs[expr], unused)
    }

    pub fn atom(&mut self, node: Node) -> ExprId {
        self.add(ExprKind::Literal(Literal::atom(node)))
    }

    pub fn fixnum(&mut self, value: usize) -> ExprId {
        self.atom(fixnum(value))
    }

    pub fn local(&mut self, var: VarId) -> ExprId {
        self.add(ExprKind::Local(var))
    }

    pub fn call_builtin(&mut self, name: &str, arguments: impl Into<Vec<ExprId>>) -> ExprId {
        let builtin = self.host.builtin(LIBRARY, name);
        let operator =
            self.add(builtin.unwrap_or_else(|| unreachable!("{LIBRARY} exports {name}")));
        self.add(ExprKind::Call(operator, arguments.into()))
    }

    pub fn bind(&mut self, value: ExprId, body: impl FnOnce(&mut Self, VarId) -> ExprId) -> ExprId {
        let var = self.form.vars.push("value".into());
        let body = body(self, var);
        self.add(ExprKind::Let(vec![(var, value)], body))
    }

    pub fn clause(
        &mut self,
        count: usize,
        body: impl FnOnce(&mut Self, &[VarId]) -> ExprId,
    ) -> Clause {
        let params: Vec<VarId> = (0..count).map(|_| self.form.vars.push("value".into())).collect();
        Clause { body: body(self, &params), params, rest: None }
    }

    pub fn lambda(
        &mut self,
        count: usize,
        body: impl FnOnce(&mut Self, &[VarId]) -> ExprId,
    ) -> ExprId {
        let clauses = vec![self.clause(count, body)];
        self.add(ExprKind::Lambda { name: None, clauses })
    }

    pub fn any(&mut self, tests: Vec<ExprId>) -> ExprId {
        let either = |rest, test| {
            let passed = self.atom(Node::Boolean(true));
            self.add(ExprKind::If(test, passed, rest))
        };
        tests.into_iter().rev().reduce(either).unwrap_or_else(|| self.atom(Node::Boolean(false)))
    }

    pub fn all(&mut self, tests: Vec<ExprId>) -> ExprId {
        let both = |rest, test| {
            let failed = self.atom(Node::Boolean(false));
            self.add(ExprKind::If(test, rest, failed))
        };
        tests.into_iter().rev().reduce(both).unwrap_or_else(|| self.atom(Node::Boolean(true)))
    }

    pub fn may_tail_call(&self, mut expr: ExprId) -> bool {
        loop {
            match &self.form.exprs[expr].kind {
                ExprKind::Sequence(exprs) => expr = exprs[exprs.len() - 1],
                ExprKind::Call(operator, _) => {
                    let ExprKind::Primitive(index) = self.form.exprs[*operator].kind else {
                        return true;
                    };
                    return self.host.primitives()[usize::from(index)].name == "call-with-values";
                }
                kind => {
                    return matches!(
                        kind,
                        ExprKind::If(..) | ExprKind::Let(..) | ExprKind::Letrec(..)
                    );
                }
            }
        }
    }

    /// Gives the parts of a call names, so that it can be written twice: the bindings, and a copy
    /// of the call. `None` if that would hide a loop or a primitive's procedures from lowering.
    pub fn name_operands(&mut self, call: ExprId) -> Option<(Vec<(VarId, ExprId)>, ExprId)> {
        let ExprKind::Call(operator, arguments) = self.form.exprs[call].kind.clone() else {
            return None;
        };
        if matches!(self.form.exprs[operator].kind, ExprKind::Letrec(..) | ExprKind::Primitive(_)) {
            return None;
        }
        let name = |part| (self.form.vars.push("operand".into()), part);
        let bindings: Vec<(VarId, ExprId)> =
            [operator].into_iter().chain(arguments).map(name).collect();
        let [first, second] = [(); 2].map(|()| {
            let mut parts: Vec<ExprId> = bindings.iter().map(|&(var, _)| self.local(var)).collect();
            ExprKind::Call(parts.remove(0), parts)
        });
        self.form.exprs[call].kind = first;
        Some((bindings, self.add(second)))
    }
}

pub fn fixnum(value: usize) -> Node {
    Node::Number(Number::Real(Real::Integer(value.into())))
}
