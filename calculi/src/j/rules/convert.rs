//! Reads the terms of `j` back from the core that its macros expand to, so that the machines and
//! the compiler share one expander, one type checker and one library.

use super::program::{Linker, builtin, foreign, sequence};
use super::ratio::Ratio;
use super::term::{J, Lambda, Term};
use crate::j::names::{Names, builtin_name};
use crate::machine::Halt;
use crate::terms::tree::deeper;
use junco_syntax::Name;
use junco_syntax::core::{Clause, ExprId, ExprKind, Form, VarId};
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;

pub(super) fn convert(
    form: &Form,
    is_library: bool,
    linker: &mut Linker<'_>,
) -> Result<Term, Halt> {
    Converter { names: Names::of(form, is_library), form, linker }.term(form.root)
}

struct Converter<'a, 'b> {
    form: &'a Form,
    names: Names,
    linker: &'a mut Linker<'b>,
}

impl<'a> Converter<'a, '_> {
    /// The expression, without what wraps it to no effect.
    fn bare(&self, mut id: ExprId) -> &'a ExprKind {
        loop {
            id = match &self.form.exprs[id].kind {
                ExprKind::Assume(_, inner) => *inner,
                ExprKind::Sequence(parts) if parts.len() == 1 => parts[0],
                ExprKind::Let(bindings, body) | ExprKind::Letrec(bindings, body)
                    if bindings.is_empty() =>
                {
                    *body
                }
                ExprKind::Call(f, parts)
                    if matches!(
                        self.builtin_name(*f).as_deref(),
                        Some("j:callable" | "j:finish" | "mark-original")
                    ) =>
                {
                    parts[0]
                }
                kind => return kind,
            };
        }
    }

    fn builtin_name(&self, id: ExprId) -> Option<Name> {
        builtin_name(deeper(|| self.bare(id)), self.linker.frontend.host())
    }

    fn terms(&mut self, ids: impl IntoIterator<Item = ExprId>) -> Result<Vec<Term>, Halt> {
        ids.into_iter().map(|id| self.term(id)).collect()
    }

    fn term(&mut self, id: ExprId) -> Result<Term, Halt> {
        deeper(|| self.convert(id))
    }

    fn convert(&mut self, id: ExprId) -> Result<Term, Halt> {
        let span = self.form.exprs[id].span;
        let at = |kind| Term::new(kind, span);
        Ok(match self.bare(id) {
            ExprKind::Literal(literal) => at(constant(literal, span)?),
            ExprKind::Local(x) => at(J::Var(self.names.name(*x), None)),
            ExprKind::Global(global) => self.linker.global(*global, span)?,
            ExprKind::Primitive(index) => {
                builtin(self.linker.frontend.host().primitives()[usize::from(*index)].name, span)?
            }
            ExprKind::SetLocal(x, e) => {
                self.assignment(at(J::Var(self.names.name(*x), None)), *e)?
            }
            ExprKind::SetGlobal(global, e) => {
                let target = self.linker.global(*global, span)?;
                self.assignment(target, *e)?
            }
            ExprKind::If(e, e1, e2) => at(J::If(self.term(*e)?, self.term(*e1)?, self.term(*e2)?)),
            ExprKind::Lambda { clauses, .. } => at(J::Lambda(self.lambda(clauses, span)?)),
            ExprKind::Call(f, operands) => at(self.call(*f, operands, span)?),
            ExprKind::Sequence(parts) => {
                match parts.iter().map(|&part| self.bare(part)).collect::<Vec<_>>()[..] {
                    // What `set!` expands to.
                    [ExprKind::SetLocal(..) | ExprKind::SetGlobal(..), _] => self.term(parts[0])?,
                    // What the type checker makes of a branch that it has ruled out.
                    [ExprKind::Call(f, _), _]
                        if self.builtin_name(*f).as_deref() == Some("%blame") =>
                    {
                        at(J::RuledOut(self.term(parts[1])?))
                    }
                    _ => sequence(self.terms(parts.iter().copied())?),
                }
            }
            ExprKind::Let(bindings, body) => {
                let (values, body) =
                    (self.terms(bindings.iter().map(|&(_, e)| e))?, self.term(*body)?);
                self.bind(bindings, values, body, span)
            }
            ExprKind::Letrec(bindings, body) => self.letrec(bindings, *body, span)?,
            ExprKind::Assume(_, inner) => self.term(*inner)?,
        })
    }

    fn assignment(&mut self, target: Term, value: ExprId) -> Result<Term, Halt> {
        if let J::Var(name, _) | J::Global(name, _) = &*target {
            self.linker.note_assigned(name);
        }
        Ok(target.with(J::Assign(target.clone(), self.term(value)?)))
    }

    fn lambda(&mut self, clauses: &[Clause], span: Span) -> Result<Lambda, Halt> {
        let [Clause { params, rest: None, body }] = clauses else {
            return Err(foreign(span, "this procedure"));
        };
        let parameters: Vec<Name> = params.iter().map(|&x| self.names.name(x)).collect();
        Ok(Lambda::new(parameters, self.term(*body)?))
    }

    /// `((λ (x …) body) value …)`
    fn bind(
        &self,
        bindings: &[(VarId, ExprId)],
        values: Vec<Term>,
        body: Term,
        span: Span,
    ) -> Term {
        let parameters: Vec<Name> = bindings.iter().map(|&(x, _)| self.names.name(x)).collect();
        let function = Term::new(J::Lambda(Lambda::new(parameters, body)), span);
        Term::new(J::App(std::iter::once(function).chain(values).collect()), span)
    }

    /// A recursive `λ`, or internal definitions, which become assignments.
    fn letrec(
        &mut self,
        bindings: &[(VarId, ExprId)],
        body: ExprId,
        span: Span,
    ) -> Result<Term, Halt> {
        if let [(f, e)] = *bindings
            && let ExprKind::Lambda { clauses, .. } = self.bare(e)
            && !self.names.is_assigned(f)
        {
            let lambda = Lambda { own: Some(self.names.name(f)), ..self.lambda(clauses, span)? };
            let function = Term::new(J::Lambda(lambda), span);
            if matches!(self.bare(body), ExprKind::Local(result) if *result == f) {
                return Ok(function);
            }
            let body = self.term(body)?;
            return Ok(self.bind(bindings, vec![function], body, span));
        }
        let mut parts = Vec::new();
        for &(x, e) in bindings {
            parts.push(self.assignment(Term::new(J::Var(self.names.name(x), None), span), e)?);
        }
        parts.push(self.term(body)?);
        Ok(self.bind(bindings, vec![J::Undefined.into(); bindings.len()], sequence(parts), span))
    }

    fn call(&mut self, f: ExprId, operands: &[ExprId], span: Span) -> Result<J, Halt> {
        Ok(match (self.builtin_name(f).as_deref(), operands) {
            (Some("j:select"), &[e, left, right]) => {
                J::Case(self.term(e)?, self.arm(left)?, self.arm(right)?)
            }
            (Some("j:try"), &[handler, body]) => J::Try(self.term(handler)?, self.thunk(body)?),
            (Some("j:abort"), &[e]) => J::Abort(self.thunk(e)?),
            (Some("j:get"), &[label, e]) => J::Get(self.term(e)?, self.label(label, span)?),
            (Some("j:set"), &[label, e1, e2]) => {
                J::Set(self.term(e1)?, self.label(label, span)?, self.term(e2)?)
            }
            (Some("%contract"), &[e, expected, check])
                if let ExprKind::Literal(expected) = self.bare(expected) =>
            {
                J::Boundary(self.term(e)?, expected.to_string().into(), self.term(check)?)
            }
            (Some("j:object"), [_]) => J::Object([].into(), Vec::new()),
            (Some("j:object"), [labels, values @ ..]) => J::MakeObject(
                self.labels(*labels, span)?.into(),
                self.terms(values.iter().copied())?,
            ),
            _ => J::App(self.terms(std::iter::once(f).chain(operands.iter().copied()))?),
        })
    }

    fn label(&self, id: ExprId, span: Span) -> Result<Name, Halt> {
        match self.bare(id) {
            ExprKind::Literal(literal) if let Node::Symbol(label) = literal.root() => {
                Ok(label.clone())
            }
            _ => Err(foreign(span, "a label that is not a name")),
        }
    }

    fn labels(&self, id: ExprId, span: Span) -> Result<Vec<Name>, Halt> {
        let ExprKind::Literal(list) = self.bare(id) else {
            return Err(foreign(span, "this object"));
        };
        let (mut labels, mut rest) = (Vec::new(), list.root());
        while let &Node::Pair(head, tail) = rest {
            let Node::Symbol(label) = &list.nodes[head as usize] else {
                return Err(foreign(span, "a label that is not a name"));
            };
            labels.push(label.clone());
            rest = &list.nodes[tail as usize];
        }
        Ok(labels)
    }

    /// The body of a `(λ () body)`. If a contract has been put on it, a call of it.
    fn thunk(&mut self, id: ExprId) -> Result<Term, Halt> {
        let thunk = self.term(id)?;
        Ok(if let J::Lambda(lambda) = &*thunk {
            lambda.body.clone()
        } else {
            thunk.with(J::App(vec![thunk.clone()]))
        })
    }

    /// A `(λ (x) body)`. If a contract has been put on it, one that calls it.
    fn arm(&mut self, id: ExprId) -> Result<Term, Halt> {
        let arm = self.term(id)?;
        if let J::Lambda(_) = *arm {
            return Ok(arm);
        }
        let x: Name = "'x".into();
        let body = arm.with(J::App(vec![arm.clone(), arm.with(J::Var(x.clone(), None))]));
        Ok(arm.with(J::Lambda(Lambda::new([x], body))))
    }
}

fn constant(literal: &Literal, span: Span) -> Result<J, Halt> {
    Ok(match literal.root() {
        Node::Void => J::Unit,
        Node::Boolean(b) => J::Boolean(*b),
        Node::String(text) => J::String(text.clone()),
        Node::Symbol(name) => J::Symbol(name.clone()),
        Node::Number(Number::Real(Real::Integer(n))) => J::Number(n.clone().into()),
        Node::Number(Number::Real(Real::Ratio(q))) => {
            J::Number(Ratio::new(q.numerator().clone(), q.denominator().clone().into())?)
        }
        Node::Pair(..) => J::Type(literal.to_string()),
        _ => return Err(foreign(span, "this constant")),
    })
}
