//! The second pass: the values of definitions, and bodies as `letrec*`.

use super::scan::{Block, Initialiser, Item, Target};
use super::{Expanded, Expander};
use junco_syntax::annotation::{Mark, TypeSyntax, Variable};
use junco_syntax::core::{Clause, ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Node, Number, Real};
use junco_syntax::source::Span;
use junco_syntax::syntax::{Ident, Stx};
use rustc_hash::FxHashMap;

pub type Declarations = FxHashMap<Ident, TypeSyntax>;

impl Expander {
    pub(super) fn body(&mut self, forms: &[Stx], span: Span) -> Expanded<ExprId> {
        self.nested(span, |this| {
            this.scoped(|this| {
                let mut block = Block::default();
                for &form in forms {
                    if let Err(error) = this.scan(form, &mut block) {
                        this.recover(error)?;
                        block.push(Target::Nothing, Initialiser::Unspecified, span);
                    }
                }
                this.finish_body(&block, span)
            })
        })
    }

    fn finish_body(&mut self, block: &Block, span: Span) -> Expanded<ExprId> {
        let mut declarations = Declarations::default();
        self.finish_types(block, &mut declarations)?;
        let (mut bindings, mut effects) = (Vec::new(), Vec::new());
        for item in &block.items {
            let value = self
                .item(item)
                .or_else(|error| self.recover(error).map(|()| self.atom(Node::Void, span)))?;
            match item.target {
                Target::Hidden(Variable::Local(variable))
                | Target::Defined { variable: Variable::Local(variable), .. } => {
                    self.annotate_local(variable, item, &mut declarations)?;
                    // Expressions among the definitions run as part of the next one.
                    if !effects.is_empty() {
                        let effects = self.sequence(std::mem::take(&mut effects), span);
                        bindings.push((self.form.vars.push("_".into()), effects));
                    }
                    bindings.push((variable, value));
                }
                Target::Assigned(variable) => {
                    effects.push(self.add(ExprKind::SetLocal(variable, value), item.span));
                }
                _ => effects.push(value),
            }
        }
        if let Some(error) = self.unused_declarations(&declarations).into_iter().next() {
            return Err(error);
        }
        if effects.is_empty() {
            return Err(body_without_expression(block, span));
        }
        let body = self.sequence(effects, span);
        Ok(if bindings.is_empty() {
            body
        } else {
            self.add(ExprKind::Letrec(bindings, body), span)
        })
    }

    fn annotate_local(
        &mut self,
        variable: VarId,
        item: &Item,
        declarations: &mut Declarations,
    ) -> Expanded<()> {
        let declared = self.declared_type(item, declarations)?;
        self.annotations.locals.extend(declared.map(|declared| (variable, declared)));
        Ok(())
    }

    /// The expression for an item's value.
    pub(super) fn item(&mut self, item: &Item) -> Expanded<ExprId> {
        let splice = std::mem::replace(&mut self.scopes.splice, item.splice);
        let value = self.value_of(item);
        self.scopes.splice = splice;
        value
    }

    fn value_of(&mut self, item: &Item) -> Expanded<ExprId> {
        let span = item.span;
        let value = match &item.value {
            Initialiser::Expression(stx) => self.expression(*stx),
            Initialiser::Procedure { formals, body } => self.lambda(*formals, body, span),
            Initialiser::Unspecified => Ok(self.atom(Node::Void, span)),
            &Initialiser::Values { required, has_rest, producer } => {
                self.values_as_vector(required, has_rest, producer, span)
            }
            &Initialiser::Element(vector, index) => Ok(self.element(vector, index, span)),
            Initialiser::RecordType(record) => self.record_descriptor(record, span),
            Initialiser::RecordProcedure(record, role, name) => {
                Ok(self.record_procedure(record, role, *name, span))
            }
        }?;
        if let Target::Defined { name, .. } = item.target {
            let name = self.syntax.name(name);
            let shown = if self.progress.trusted { junco_syntax::unqualified(name) } else { name };
            self.name_procedure(value, shown.into());
        }
        let written =
            !matches!(item.value, Initialiser::RecordType(_) | Initialiser::RecordProcedure(..));
        Ok(if item.typed && written { self.mark(value, Mark::Typed, span) } else { value })
    }

    fn values_as_vector(
        &mut self,
        required: usize,
        has_rest: bool,
        producer: Stx,
        span: Span,
    ) -> Expanded<ExprId> {
        let body = self.expression(producer)?;
        let producer = self.procedure(Clause { params: Vec::new(), rest: None, body }, span);
        let params: Vec<_> = (0..required).map(|_| self.form.vars.push("value".into())).collect();
        let rest = has_rest.then(|| self.form.vars.push("rest".into()));
        let values = params.iter().chain(&rest).map(|&id| self.add(ExprKind::Local(id), span));
        let values = values.collect();
        let body = self.call_primitive("vector", values, span);
        let consumer = self.procedure(Clause { params, rest, body }, span);
        self.name_procedure(consumer, "define-values".into());
        Ok(self.call_primitive("call-with-values", vec![producer, consumer], span))
    }

    fn element(&mut self, vector: Variable, index: usize, span: Span) -> ExprId {
        let operands = vec![self.variable(vector, span), self.index(index, span)];
        self.call_primitive("vector-ref", operands, span)
    }

    pub(super) fn variable(&mut self, variable: Variable, span: Span) -> ExprId {
        match variable {
            Variable::Local(id) => self.add(ExprKind::Local(id), span),
            Variable::Global(id) => self.add(ExprKind::Global(id), span),
        }
    }

    pub(super) fn index(&mut self, index: usize, span: Span) -> ExprId {
        self.atom(Node::Number(Number::Real(Real::Integer(index.into()))), span)
    }
}

fn body_without_expression(block: &Block, span: Span) -> Diagnostic {
    match block.items.last() {
        Some(last) => {
            Diagnostic::error(last.span, "a body must end with an expression, not a definition")
        }
        None => Diagnostic::error(span, "this body needs an expression"),
    }
}
