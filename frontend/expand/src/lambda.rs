//! Procedures and the forms that bind variables.

use super::binding::{Binding, Keyword};
use super::scopes::Space;
use super::{Expanded, Expander};
use junco_syntax::Name;
use junco_syntax::annotation::{Mark, TypeSyntax};
use junco_syntax::core::{Clause, ExprId, ExprKind, VarId};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Stx};

/// A name that is being bound, and its annotation.
#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: Stx,
    pub annotation: Option<Stx>,
}

pub struct Formals {
    pub required: Vec<Parameter>,
    /// Its annotation is the type of each element.
    pub rest: Option<Parameter>,
}

impl Expander {
    /// `name` or `[name : type]`
    pub(super) fn parameter(&mut self, stx: Stx) -> Expanded<Parameter> {
        if self.syntax.ident(stx).is_some() {
            return Ok(Parameter { name: stx, annotation: None });
        }
        match self.syntax.items(stx).as_deref() {
            Some(&[name, colon, annotation])
                if self.syntax.ident(name).is_some() && self.is_keyword(colon, Keyword::Colon) =>
            {
                Ok(Parameter { name, annotation: Some(annotation) })
            }
            _ => Err(self.error(
                stx,
                format!("expected a name to bind, but found {}", self.syntax.show(stx)),
            )),
        }
    }

    pub(super) fn formals(&mut self, stx: Stx) -> Expanded<Formals> {
        let Some((mut items, tail)) = self.syntax.items_and_tail(stx) else {
            return Err(self.error(stx, "this list of parameters is circular"));
        };
        self.spend(items.len(), self.syntax.span(stx))?;
        let rest = match (self.syntax[tail], &items[..]) {
            // This is how `(… . [name : type *])` reads.
            (Datum::Null, &[.., name, colon, annotation, star])
                if self.spelling(star) == Some("*") && self.is_keyword(colon, Keyword::Colon) =>
            {
                items.truncate(items.len() - 4);
                Some(Parameter { annotation: Some(annotation), ..self.parameter(name)? })
            }
            (Datum::Null, _) => None,
            _ => Some(self.parameter(tail)?),
        };
        let required = items.into_iter().map(|item| self.parameter(item));
        Ok(Formals { required: required.collect::<Expanded<_>>()?, rest })
    }

    /// Splits off a leading `: type`.
    pub(super) fn annotation<'a>(&mut self, forms: &'a [Stx]) -> (Option<Stx>, &'a [Stx]) {
        match *forms {
            [colon, annotation, ref rest @ ..] if self.is_keyword(colon, Keyword::Colon) => {
                (Some(annotation), rest)
            }
            _ => (None, forms),
        }
    }

    fn bind_variable(&mut self, name: Stx, annotation: Option<TypeSyntax>) -> Expanded<VarId> {
        let ident = self.name_in("lambda", name)?;
        let spelling = self.syntax.name(ident).clone();
        if self.scopes.defined_here((ident, Space::Value)).is_some() {
            return Err(self.error(name, format!("{spelling} is bound twice here")));
        }
        let variable = self.form.vars.push(spelling);
        self.scopes.bind_local((ident, Space::Value), Binding::Local(variable));
        self.index_definition(name, Binding::Local(variable));
        self.annotations.locals.extend(annotation.map(|annotation| (variable, annotation)));
        Ok(variable)
    }

    fn bind_parameter(&mut self, parameter: Parameter) -> Expanded<VarId> {
        let annotation = self.optional_type(parameter.annotation)?;
        self.bind_variable(parameter.name, annotation)
    }

    fn bind_formals(&mut self, formals: Stx) -> Expanded<(Vec<VarId>, Option<VarId>)> {
        let Formals { required, rest } = self.formals(formals)?;
        let required = required.into_iter().map(|parameter| self.bind_parameter(parameter));
        let required = required.collect::<Expanded<_>>()?;
        let Some(rest) = rest else { return Ok((required, None)) };
        let annotation = self.optional_type(rest.annotation)?.map(|element| self.list_of(element));
        Ok((required, Some(self.bind_variable(rest.name, annotation)?)))
    }

    fn clause(&mut self, formals: Stx, body: &[Stx], span: Span) -> Expanded<Clause> {
        self.scoped(|this| {
            let (params, rest) = this.bind_formals(formals)?;
            Ok(Clause { params, rest, body: this.annotated_body(body, span)? })
        })
    }

    fn annotated_body(&mut self, forms: &[Stx], span: Span) -> Expanded<ExprId> {
        let (result, forms) = self.annotation(forms);
        let body = self.body(forms, span)?;
        Ok(match self.optional_type(result)? {
            Some(result) => self.mark(body, Mark::Result(result), self.form.exprs[body].span),
            None => body,
        })
    }

    pub(super) fn procedure(&mut self, clause: Clause, span: Span) -> ExprId {
        self.add(ExprKind::Lambda { name: None, clauses: vec![clause] }, span)
    }

    pub(super) fn lambda(&mut self, formals: Stx, body: &[Stx], span: Span) -> Expanded<ExprId> {
        let clause = self.clause(formals, body, span)?;
        Ok(self.procedure(clause, span))
    }

    pub(super) fn case_lambda(&mut self, clauses: &[Stx], span: Span) -> Expanded<ExprId> {
        let clauses = clauses.iter().map(|&clause| match self.syntax.items(clause).as_deref() {
            Some([formals, body @ ..]) => self.clause(*formals, body, self.syntax.span(clause)),
            _ => Err(self.expected("case-lambda", "((parameter ...) body ...)", clause)),
        });
        let clauses = clauses.collect::<Expanded<_>>()?;
        Ok(self.add(ExprKind::Lambda { name: None, clauses }, span))
    }

    /// A call whose operator is a `lambda` form, which is how `let` reaches the expander.
    pub(super) fn applied_lambda(
        &mut self,
        lambda: Stx,
        operands: &[Stx],
        span: Span,
    ) -> Expanded<ExprId> {
        let [formals, ref body @ ..] = self.operands(lambda, Keyword::Lambda)?[..] else {
            return Err(self.misuse(lambda, Keyword::Lambda));
        };
        let values = self.expressions(operands)?;
        let clause = self.clause(formals, body, self.syntax.span(lambda))?;
        let kind = if clause.rest.is_some() || clause.params.len() != values.len() {
            ExprKind::Call(self.procedure(clause, self.syntax.span(lambda)), values)
        } else if values.is_empty() {
            return Ok(clause.body);
        } else {
            ExprKind::Let(self.name_values(clause.params, values), clause.body)
        };
        Ok(self.add(kind, span))
    }

    pub(super) fn letrec(&mut self, bindings: Stx, body: &[Stx], span: Span) -> Expanded<ExprId> {
        let items = self.syntax.items(bindings);
        let items = items.ok_or_else(|| self.expected("letrec*", "bindings", bindings))?;
        self.scoped(|this| {
            let (mut variables, mut values) = (Vec::new(), Vec::new());
            for binding in items {
                let parts = this.syntax.items(binding).unwrap_or_default();
                let (annotation, &[value]) = this.annotation(parts.get(1..).unwrap_or(&[])) else {
                    return Err(this.expected("letrec*", "(name value)", binding));
                };
                let parameter = this.parameter(parts[0])?;
                let annotation = annotation.or(parameter.annotation);
                variables.push(this.bind_parameter(Parameter { annotation, ..parameter })?);
                values.push(value);
            }
            let values = this.expressions(&values)?;
            let bindings = this.name_values(variables, values);
            let body = this.annotated_body(body, span)?;
            Ok(this.add(ExprKind::Letrec(bindings, body), span))
        })
    }

    fn name_values(&mut self, variables: Vec<VarId>, values: Vec<ExprId>) -> Vec<(VarId, ExprId)> {
        let bindings: Vec<_> = variables.into_iter().zip(values).collect();
        for &(variable, value) in &bindings {
            self.name_procedure(value, self.form.vars[variable].clone());
        }
        bindings
    }

    /// A procedure takes the name of the variable that it is first bound to.
    pub(super) fn name_procedure(&mut self, mut expr: ExprId, variable: Name) {
        loop {
            match &mut self.form.exprs[expr].kind {
                ExprKind::Sequence(marked) if marked.len() == 1 => expr = marked[0],
                ExprKind::Lambda { name: name @ None, .. } => return *name = Some(variable),
                _ => return,
            }
        }
    }
}
