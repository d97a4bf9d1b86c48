//! The guard on a procedure that came from untyped code, or may have, and is going back.

use super::code::FormBuilder;
use super::{Inserter, key};
use crate::edit::{ContractKind, Edit, When};
use crate::table::{Arrow, Ty};
use junco_syntax::core::{ExprId, ExprKind, VarId};

impl Inserter<'_> {
    /// The one arrow, of a fixed arity, that describes every procedure of this type.
    pub(super) fn guarded_arrow(&mut self, ty: Ty) -> Option<Arrow> {
        let types = &mut self.world.types;
        let [procedure] = &types.procedures(ty)[..] else { return None };
        let [arrow] = &procedure.arrows[..] else { return None };
        let members = types.members(ty);
        let may_be_other = members.iter().any(|&member| !types.free(member).is_empty());
        let has_tests = arrow.inputs().chain([arrow.result]).any(|ty| !self.admits_everything(ty));
        let is_plain = arrow.rest.is_none() && (members.len() == 1 || !may_be_other);
        (is_plain && has_tests).then(|| arrow.clone())
    }

    pub(super) fn guard(&mut self, code: &mut FormBuilder, var: VarId, edit: Edit) -> ExprId {
        let Some(arrow) = self.guarded_arrow(edit.ty) else { return code.local(var) };
        let wrap = code.lambda(1, |code, mark| {
            let mark = code.local(mark[0]);
            let original = code.call_builtin("%guard-original", [mark]);
            self.checking_lambda(code, original, &arrow, edit)
        });
        let arguments = [code.local(var), code.fixnum(key(edit)), wrap];
        code.call_builtin("%guard-once", arguments)
    }

    pub(super) fn adapt(&mut self, code: &mut FormBuilder, var: VarId, edit: Edit) -> ExprId {
        let original = code.local(var);
        let Some(arrow) = self.guarded_arrow(edit.ty) else { return original };
        self.checking_lambda(code, original, &arrow, edit)
    }

    /// A procedure that calls `original`, and tests its arguments and its result.
    fn checking_lambda(
        &mut self,
        code: &mut FormBuilder,
        original: ExprId,
        arrow: &Arrow,
        whole: Edit,
    ) -> ExprId {
        let mut tested = |code: &mut FormBuilder, value: ExprId, index: Option<usize>| {
            let edit = Edit {
                action: ContractKind::Test(When::Always),
                ty: index.map_or(arrow.result, |index| arrow.params[index]),
                annotation: self.world.resolver.part_of(whole.annotation, index),
                tail: index.is_none(),
                merges: index.is_none() && whole.action == ContractKind::Guard,
            };
            if self.has_effect(edit) { self.contract(code, value, edit) } else { value }
        };
        code.lambda(arrow.params.len(), |code, params| {
            let argument = |(index, &param): (usize, &VarId)| {
                let value = code.local(param);
                tested(code, value, Some(index))
            };
            let arguments = params.iter().enumerate().map(argument).collect();
            let call = code.add(ExprKind::Call(original, arguments));
            tested(code, call, None)
        })
    }
}
