//! Annotations on expressions: `ann`, `cast`, `inst`, `typed` and `untyped`.

use super::{FormChecker, Found, Mode, Want};
use crate::counted;
use crate::edit::ContractKind;
use crate::resolve::Author;
use crate::survey::is_annotated;
use crate::table::{Arrow, ProcedureType, Ty, Type, TypeConstructor};
use junco_syntax::annotation::{Mark, TypeSyntax};
use junco_syntax::core::ExprId;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::rc::Rc;

impl<'a> FormChecker<'a> {
    pub(super) fn annotation(&mut self, syntax: &'a TypeSyntax) -> Ty {
        let world = &mut *self.world;
        let resolve = || world.resolver.resolve(&mut world.types, syntax, Author::User);
        let ty = *self.resolved.entry(syntax).or_insert_with(resolve);
        let is_intended = self.world.resolver.errors.is_empty();
        if self.mode == Mode::Strict && is_intended && self.types().holds_dyn(ty) {
            let error = Diagnostic::error(syntax.span, "there is no Dyn inside typed");
            self.error(error.help("use Any, and test the value or cast it"));
        }
        ty
    }

    pub(super) fn is_untyped(&self, expr: ExprId) -> bool {
        matches!(self.notes.marks.get(&expr), Some(Mark::Untyped))
    }

    pub(super) fn marked(
        &mut self,
        expr: ExprId,
        mark: &'a Mark,
        inner: ExprId,
        want: Want,
    ) -> Found {
        match mark {
            Mark::Ann(syntax) | Mark::Result(syntax) => {
                let ty = self.annotation(syntax);
                let found =
                    self.check(inner, Want::annotated(ty, syntax.span).with_tail(want.tail));
                let Found { facts, self_checking, .. } = found;
                Found { annotation: syntax.span, facts, self_checking, ..ty.into() }
            }
            Mark::Cast(syntax) => {
                let ty = self.annotation(syntax);
                if !self.types().free(ty).is_empty() {
                    let message = "a cast cannot check a type variable at run time";
                    self.error(Diagnostic::error(syntax.span, message));
                }
                let found = self.check(inner, Want::ANYTHING.with_tail(want.tail));
                self.cast(expr, found.ty, ty, syntax.span, want.tail)
            }
            Mark::Typed => self.in_mode(Mode::Strict, |this| this.check(inner, want)),
            Mark::Untyped => {
                let annotated = is_annotated(self.form, self.notes, inner);
                let mode = if annotated { Mode::Gradual } else { Mode::Plain };
                self.in_mode(mode, |this| this.check(inner, Want::DYN.with_tail(want.tail)));
                let is_dyn = want.firm && self.mode != Mode::Strict;
                let ty = want.required().unwrap_or(if is_dyn { Ty::DYN } else { Ty::ANY });
                self.cast(expr, Ty::DYN, ty, want.annotation(), want.tail)
            }
            Mark::Inst(arguments) => {
                let found = self.check(inner, Want::ANYTHING);
                let arguments: Vec<Ty> = arguments.iter().map(|ty| self.annotation(ty)).collect();
                self.instantiate(expr, found, &arguments)
            }
        }
    }

    fn cast(&mut self, expr: ExprId, from: Ty, to: Ty, annotation: Span, tail: bool) -> Found {
        let types = self.types();
        if !(types.is_flat(to) && types.is_subtype(from, to)) {
            let mut rivals = None;
            types.any_part(to, |types, part| {
                rivals = types.has_rival_procedures(part).then_some(part);
                rivals.is_some()
            });
            // Pairs stay as the cast found them, unless the program mutates some.
            let can_change = types.any_part(to, |types, part| match types.get(part) {
                // The walk may be too trusting where cyclic data has several kinds of pair to try.
                Type::Union(_) => {
                    types.members(part).iter().filter(|&&m| types.as_pair(m).is_some()).count() > 1
                }
                Type::Container(
                    TypeConstructor::Pair | TypeConstructor::Inl | TypeConstructor::Inr,
                    _,
                ) => false,
                Type::Record(_, arguments) => !arguments.is_empty(),
                other => matches!(other, Type::Container(..) | Type::Procedure(_) | Type::Var(_)),
            });
            if can_change {
                self.unseal();
            }
            if let Some(rivals) = rivals {
                self.require_checkable(expr, rivals, annotation);
            }
            self.edit(expr, ContractKind::Cast, to, annotation, tail);
        }
        Found { annotation, ..to.into() }
    }

    fn instantiate(&mut self, expr: ExprId, found: Found, arguments: &[Ty]) -> Found {
        if found.ty == Ty::NOTHING || self.types().is_dyn(found.ty) {
            return found;
        }
        let (span, shown) = (self.span(expr), self.types().show(found.ty));
        let is_only = self.types().members(found.ty).len() == 1;
        let polymorphic =
            |p: &Rc<ProcedureType>| is_only && p.arrows.iter().any(|a| !a.vars.is_empty());
        let Some(procedure) = self.types().procedures(found.ty).pop().filter(polymorphic) else {
            let message = format!("inst: expected a polymorphic procedure, found {shown}");
            return self.error(Diagnostic::error(span, message));
        };
        let types = self.types();
        let instance = |arrow: &Arrow| {
            let mut arrow = arrow.clone();
            if procedure.overloaded {
                // A built-in's arrows share one list of variables, of which each uses a few.
                let parts: Vec<Ty> = arrow.inputs().chain([arrow.result]).collect();
                arrow.vars.retain(|&var| parts.iter().any(|&part| types.mentions(part, &[var])));
            } else if arrow.vars.len() != arguments.len() {
                return None;
            }
            Some(types.instantiate(&arrow, arguments.get(..arrow.vars.len())?))
        };
        let arrows: Vec<Arrow> = procedure.arrows.iter().filter_map(instance).collect();
        if arrows.is_empty() {
            let wanted = counted(procedure.arrows[0].vars.len(), "type");
            let message = format!("inst: {shown} takes {wanted}, but is given {}", arguments.len());
            return self.error(Diagnostic::error(span, message));
        }
        let ty = types.intern(Type::Procedure(Rc::new(ProcedureType { arrows, ..*procedure })));
        Found { annotation: span, ..ty.into() }
    }
}
