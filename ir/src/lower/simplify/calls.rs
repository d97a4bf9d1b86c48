//! Calls: of a `lambda` written in place, of primitives, and of everything else.

use super::{Destination, Scope, Simplifier};
use crate::function::{Args, Constant, Op, ValueId};
use crate::lower::graph::{Call, Callee, End, SourcePosition, accepts};
use crate::lower::{Origin, Source, tail_calls};
use crate::primitives::{Form, Intrinsic, Prim};
use crate::program::FuncId;
use junco_syntax::core::{Clause, ExprId, ExprKind};

/// Whether calling this operator runs no procedure.
pub fn is_operation(source: &Source, operator: ExprId) -> bool {
    let ExprKind::Primitive(index) = *source.kind(operator) else { return false };
    let info = Prim(index).info();
    !matches!(info.form, Form::Control(_)) && info.name != "call-with-values"
}

/// The clause for this many arguments, if the expression is a `lambda`.
pub fn clause_for(source: &Source, lambda: ExprId, count: usize) -> Option<&Clause> {
    source
        .clauses(lambda)
        .iter()
        .find(|clause| accepts(clause.params.len(), clause.rest.is_some(), count))
}

impl Simplifier<'_> {
    pub(super) fn application(
        &mut self,
        scope: &Scope,
        operator: ExprId,
        operands: &[ExprId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        let source = &*scope.source;
        if let Some(clause) = clause_for(source, operator, operands.len()) {
            let args = self.values(scope, operands);
            return self.enter(scope, clause, &args, place, destination);
        }
        if let ExprKind::Primitive(index) = *source.kind(operator) {
            return self.primitive_application(scope, Prim(index), operands, place, destination);
        }
        let names = |global| matches!(*source.kind(operator), ExprKind::Global(id) if id == global);
        let root = self.redefinable_root.filter(|&(global, _)| names(global));
        let operator = self.value(scope, operator);
        let args = self.values(scope, operands);
        match root {
            Some((_, root)) => self.likely_self_call(root, operator, &args, place, destination),
            None => self.call(operator, &args, place, destination),
        }
    }

    /// A procedure's own name nearly always still means that procedure. Testing for that makes its
    /// recursion a known call and its tail recursion a loop, as they are in a closed program.
    fn likely_self_call(
        &mut self,
        root: FuncId,
        operator: ValueId,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        let itself = self.constant(Constant::Procedure(root));
        let is_itself = self.emit(Op::Prim(Intrinsic::Eq.into()), &[operator, itself], place);
        let blocks = [self.new_block(0), self.new_block(0)];
        self.branch(is_itself, blocks[0], blocks[1]);
        self.joined(destination, |this, destination| {
            for (block, callee) in blocks.into_iter().zip([itself, operator]) {
                this.block = block;
                this.plain_call(callee, args, place, destination);
            }
        })
    }

    fn primitive_application(
        &mut self,
        scope: &Scope,
        prim: Prim,
        operands: &[ExprId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        match (operands, destination) {
            (&[operand], Destination::Branch(then, otherwise)) if prim == Intrinsic::Not.into() => {
                return self.expr(scope, operand, Destination::Branch(otherwise, then));
            }
            // This is `let-values`: neither procedure need exist.
            (&[producer, consumer], _) if prim.info().name == "call-with-values" => {
                let consumers = scope.source.clauses(consumer);
                if let (Some(producer), [consumer]) =
                    (clause_for(&scope.source, producer, 0), consumers)
                    && consumer.rest.is_none()
                {
                    let result = self.enter(scope, producer, &[], place, Destination::Next);
                    let args = self.unpack_values(result, consumer.params.len(), place);
                    return self.enter(scope, consumer, &args, place, destination);
                }
            }
            _ => {}
        }
        let args = self.values(scope, operands);
        self.primitive_call(prim, &args, place, destination)
    }

    fn values(&mut self, scope: &Scope, exprs: &[ExprId]) -> Args {
        exprs.iter().map(|&expr| self.value(scope, expr)).collect()
    }

    /// Binds a clause's parameters and goes on with its body.
    pub(super) fn enter(
        &mut self,
        scope: &Scope,
        clause: &Clause,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        for (&var, &arg) in clause.params.iter().zip(args) {
            self.bind(scope, var, arg);
        }
        if let Some(rest) = clause.rest {
            let list = self.list(&args[clause.params.len()..], place);
            self.bind(scope, rest, list);
        }
        self.expr(scope, clause.body, destination)
    }

    pub(super) fn top_level_procedure(&self, value: ValueId) -> Option<(FuncId, &Origin)> {
        let Constant::Procedure(id) = self.graph.as_constant(value)? else { return None };
        Some((id, self.program.lowering.origins.get(&id)?))
    }

    pub(super) fn call(
        &mut self,
        operator: ValueId,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        if let Some((_, &Origin::Primitive(prim))) = self.top_level_procedure(operator) {
            return self.primitive_call(prim, args, place, destination);
        }
        self.inline(operator, args, place, destination)
            .unwrap_or_else(|| self.plain_call(operator, args, place, destination))
    }

    pub(super) fn plain_call(
        &mut self,
        operator: ValueId,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        let next = match destination {
            Destination::Return if !self.keeps_frame(operator) => None,
            Destination::Jump(target) => Some(target),
            _ => Some(self.new_block(1)),
        };
        self.note_effect();
        self.end(End::Call(Call {
            callee: Callee::Unknown,
            operator,
            args: Args::from_slice(args),
            place,
            next,
        }));
        match next {
            Some(next) if destination != Destination::Jump(next) => {
                let result = self.resume_in(next);
                self.deliver(result, destination)
            }
            _ => operator,
        }
    }

    fn keeps_frame(&mut self, operator: ValueId) -> bool {
        let procedure = self.top_level_procedure(operator).map(|(id, _)| id);
        !self.builtin && procedure.is_some_and(|id| tail_calls::keeps_caller(self.program, id))
    }
}
