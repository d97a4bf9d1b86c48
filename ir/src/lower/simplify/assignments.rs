//! Local variables. One that is assigned is bound to a cell, and any other to its value.

use super::{Scope, Simplifier};
use crate::function::{Constant, Op, ValueId};
use crate::lower::graph::SourcePosition;
use crate::variables::{SourceVariable, VariableAccess, VariableNote};
use junco_syntax::core::VarId;
use junco_syntax::source::Span;

impl Simplifier<'_> {
    pub(super) fn bind(&mut self, scope: &Scope, var: VarId, mut value: ValueId) {
        if scope.source.usage().variables[var].in_cell {
            value = self.emit(
                Op::MakeCell,
                &[value],
                SourcePosition { span: Span::NONE, frame: scope.frame },
            );
        }
        self.bindings.insert((scope.environment, var), value);
        if self.program.names_variables && !scope.source.builtin {
            let (form, in_cell) = (&scope.source.form, scope.source.usage().variables[var].in_cell);
            let variable = SourceVariable { form: form.exprs[form.root].span, var };
            let access = VariableAccess::Itself;
            self.graph.variables.push(VariableNote { variable, value, access, in_cell });
        }
    }

    /// Makes the cell of a `letrec*` variable, if it has one, before any of the values are computed.
    pub(super) fn reserve(&mut self, scope: &Scope, var: VarId) {
        if scope.source.usage().variables[var].in_cell {
            let unbound = self.constant(Constant::Unbound);
            self.bind(scope, var, unbound);
        }
    }

    pub(super) fn initialise(
        &mut self,
        scope: &Scope,
        var: VarId,
        value: ValueId,
        place: SourcePosition,
    ) {
        if scope.source.usage().variables[var].in_cell {
            self.assign(scope, var, value, place);
        } else {
            self.bind(scope, var, value);
        }
    }

    pub(super) fn assign(
        &mut self,
        scope: &Scope,
        var: VarId,
        value: ValueId,
        place: SourcePosition,
    ) {
        let cell = self.lookup(scope, var);
        self.emit(Op::CellSet, &[cell, value], place);
    }

    pub(super) fn read(&mut self, scope: &Scope, var: VarId, place: SourcePosition) -> ValueId {
        let usage = scope.source.usage().variables[var];
        let bound = self.lookup(scope, var);
        let value = if usage.in_cell { self.emit(Op::CellGet, &[bound], place) } else { bound };
        if usage.early {
            let name = self.program.symbol(&scope.source.form.vars[var]);
            self.emit(Op::CheckBound(name), &[value], place);
        }
        value
    }

    /// The chain of environments is no longer than inlining is deep.
    fn lookup(&self, scope: &Scope, var: VarId) -> ValueId {
        std::iter::successors(Some(scope.environment), |&environment| {
            self.environments[environment]
        })
        .find_map(|environment| self.bindings.get(&(environment, var)).copied())
        .expect("the order of a `letrec*` binds each variable before its uses")
    }
}
