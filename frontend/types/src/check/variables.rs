//! References, assignments and local bindings.

use super::predicates::with_builtin_predicate;
use super::{FormChecker, Found, Mode, Reason, Want};
use crate::binding::{Abbreviation, Assumption, CalleeKind, Known, Narrowing, SymbolicObject};
use crate::builtins::Builtin;
use crate::edit::{ContractKind, When};
use crate::table::Ty;
use crate::{TypeEnvironment, signs};
use cranelift_entity::SecondaryMap;
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use std::rc::Rc;

/// The references to a local variable.
#[derive(Clone, Copy, Default)]
pub(super) struct References {
    pub first: Option<ExprId>,
    pub count: usize,
}

impl FormChecker<'_> {
    pub(super) fn variable_of(&self, expr: ExprId) -> Option<Variable> {
        match *self.kind(expr) {
            ExprKind::Local(var) => Some(Variable::Local(var)),
            ExprKind::Global(id) if !self.host.global(id).builtin => Some(Variable::Global(id)),
            _ => None,
        }
    }

    pub(super) fn builtin_of(&mut self, expr: ExprId) -> Option<Rc<Builtin>> {
        let kind = self.kind(expr);
        self.world.builtins.get(&mut self.world.types, self.host, kind)
    }

    pub(super) fn binding(&self, variable: Variable) -> Assumption {
        match variable {
            Variable::Local(var) => self.locals[var].clone(),
            Variable::Global(id) => self.world.globals.get(&id).cloned(),
        }
        .unwrap_or_default()
    }

    pub(super) fn set_binding(&mut self, variable: Variable, binding: Assumption) {
        match variable {
            Variable::Local(var) => self.locals[var] = Some(binding),
            Variable::Global(id) => _ = self.world.globals.insert(id, binding),
        }
    }

    pub(super) fn name_of(&self, variable: Variable) -> &str {
        match variable {
            Variable::Local(var) => &self.form.vars[var],
            Variable::Global(id) => &self.host.global(id).name,
        }
    }

    /// Whether a later unit may give the variable a value of another type.
    pub(super) fn is_replaceable(&self, variable: Variable) -> bool {
        matches!(variable, Variable::Global(id) if self.survey.open && self.host.global(id).mutable)
    }

    /// A variable or a built-in, as a value.
    pub(super) fn reference(&mut self, expr: ExprId, want: Want) -> Found {
        let Some(variable) = self.variable_of(expr) else { return self.builtin_value(expr) };
        if let Some(wanted) = want.required()
            && let Some(&Narrowing { ty, excluded: Some(_), .. }) =
                self.narrowed.get(&variable.into())
            && self.types().is_subtype(ty, wanted)
        {
            self.tested = Some(expr);
        }
        let (found, binding) = (self.look_up(expr, variable), self.binding(variable));
        let is_revocable = self.narrowed.get(&variable.into()).is_some_and(|known| known.revocable);
        let when = match variable {
            _ if is_revocable || self.is_replaceable(variable) => Some(When::Unsealed),
            Variable::Global(_) if binding.assigned => Some(When::Never),
            _ => None,
        };
        if let Some(when) = when {
            self.edit(expr, ContractKind::Test(when), found.ty, found.annotation, false);
        }
        found
    }

    /// The type of a variable as this kind of code sees it.
    pub(super) fn look_up(&mut self, expr: ExprId, variable: Variable) -> Found {
        let binding = self.binding(variable);
        let known = match binding.callee {
            CalleeKind::Known(known) => Some(known),
            _ => None,
        };
        let mut ty = match self.tested.take_if(|tested| *tested == expr) {
            Some(_) => self.upper_bound(variable.into()),
            None => self.current_type(variable.into()),
        };
        match (self.mode, known) {
            (Mode::Plain, Some(Known { untyped: true, .. })) => ty = Ty::DYN,
            (Mode::Plain, _)
                if matches!(variable, Variable::Local(_))
                    && self.types().procedures(ty).is_empty() =>
            {
                ty = Ty::DYN
            }
            (Mode::Strict, _) => {
                ty = known.and_then(|known| known.strict_ty).unwrap_or(ty);
                if !binding.strict && self.types().holds_dyn(ty) {
                    return self.not_annotated(expr, variable, ty);
                }
            }
            _ => {}
        }
        Found {
            ty,
            annotation: binding.annotation,
            facts: binding.value.as_ref().map(|value| value.facts.clone()).unwrap_or_default(),
            place: (!binding.assigned)
                .then(|| SymbolicObject { subject: variable.into(), path: Default::default() }),
            self_checking: known.is_some()
                || binding.value.is_some_and(|value| value.self_checking),
        }
    }

    fn not_annotated(&mut self, expr: ExprId, variable: Variable, ty: Ty) -> Found {
        // A type that could not be resolved has become `Dyn`.
        if !self.world.resolver.errors.is_empty() {
            return Ty::NOTHING.into();
        }
        let (span, shown) = (self.span(expr), self.types().show(ty));
        if let Variable::Global(id) = variable
            && let Some(error) = self.host.undefined_error(id, span)
        {
            return self.error(error);
        }
        let name = self.name_of(variable);
        let lack = if ty == Ty::DYN { "no annotation" } else { "Dyn in its type" };
        let error = Diagnostic::error(span, format!("{name} has {lack}, and is used inside typed"))
            .label(span, format!("this is {shown}"))
            .help(format!("give {name} a full type, or write (untyped {name})"));
        self.error(error)
    }

    fn builtin_value(&mut self, expr: ExprId) -> Found {
        let Some(builtin) = self.builtin_of(expr) else { return Ty::DYN.into() };
        let stores_blindly = builtin.stores && self.mode == Mode::Plain;
        if builtin.unseals || builtin.calls_arguments || builtin.may_leave_unset || stores_blindly {
            self.unseal();
        }
        Found { self_checking: true, ..self.builtin_type(&builtin).into() }
    }

    pub(super) fn builtin_type(&mut self, builtin: &Builtin) -> Ty {
        let declared = match self.mode {
            Mode::Plain => return Ty::DYN,
            Mode::Gradual => builtin.ty,
            Mode::Strict => builtin.strict_ty,
        };
        let TypeEnvironment { types, refined, .. } = &mut *self.world;
        *refined.entry((builtin.name.clone(), declared, types.tracks_signs)).or_insert_with(|| {
            let ty = signs::refine(types, &builtin.name, declared);
            with_builtin_predicate(types, builtin, ty)
        })
    }

    pub(super) fn assign(&mut self, expr: ExprId, variable: Variable, value: ExprId) -> Found {
        let binding = self.binding(variable);
        if binding.pending {
            // Its first value is still to come, so nothing can be held against this one.
            self.set_binding(variable, Assumption { pending: false, ..binding.clone() });
        }
        if self.mode == Mode::Strict && !binding.strict && self.types().holds_dyn(binding.ty) {
            self.not_annotated(expr, variable, binding.ty);
        }
        let mut want = Want::annotated(binding.ty, binding.annotation);
        if binding.annotation.is_none() {
            want.reason = Reason::FirstValue;
        }
        self.check(value, want);
        if self.mode == Mode::Plain { Ty::DYN.into() } else { Ty::VOID.into() }
    }

    pub(super) fn bind(&mut self, bindings: &[(VarId, ExprId)], body: ExprId, want: Want) -> Found {
        self.with_bindings(bindings, |this| this.check(body, want))
    }

    pub(super) fn with_bindings(
        &mut self,
        bindings: &[(VarId, ExprId)],
        body: impl FnOnce(&mut Self) -> Found,
    ) -> Found {
        for &(var, value) in bindings {
            let (syntax, usage) = (self.notes.locals.get(&var), self.usage(var));
            let declared = self.declare(syntax, value, usage, true);
            let (mut binding, found) = self.initialise(declared, value, usage, true);
            if syntax.is_none() && !usage.assigned {
                let Found { facts, place, self_checking, .. } = found;
                binding.value = Some(Rc::new(Abbreviation { facts, place, self_checking }));
            }
            self.locals[var] = Some(binding);
        }
        let found = body(self);
        self.leave_scope(bindings, found)
    }

    pub(super) fn bind_recursively(
        &mut self,
        bindings: &[(VarId, ExprId)],
        body: ExprId,
        want: Want,
    ) -> Found {
        for &(var, value) in bindings {
            let binding = self.declare(self.notes.locals.get(&var), value, self.usage(var), true);
            self.locals[var] = Some(Assumption { reentrant: true, ..binding });
        }
        // `opt-lambda` names its procedure only so that the shorter clauses can call the longest.
        if let (&[(var, lambda)], Some(wanted)) = (bindings, want.required())
            && self.variable_of(body) == Some(Variable::Local(var))
            && self.span(body) == self.span(lambda)
            && !self.clauses(lambda).is_empty()
            && let ([_], [_]) =
                (&self.types().procedures(wanted)[..], &*self.types().members(wanted))
            && let Some(binding) = self.locals[var].as_mut().filter(|binding| binding.pending)
        {
            (binding.ty, binding.annotation, binding.pending) = (wanted, want.annotation(), false);
        }
        // As in a sequence, that a value was computed at all may be news for what follows.
        let mut earlier = Vec::new();
        for (position, &(var, value)) in bindings.iter().enumerate() {
            let found = self.define(Variable::Local(var), value, self.usage(var));
            let mut returned = self.on_return(found.facts);
            if !returned.narrowings.is_empty()
                && self.may_run_early(&bindings[position + 1..], value)
            {
                self.unseal();
                returned.narrowings.iter_mut().for_each(|narrowing| narrowing.revocable = true);
            }
            self.assume(&returned, &mut earlier);
        }
        let found = self.check(body, want);
        self.restore(earlier);
        self.leave_scope(bindings, found)
    }

    /// Whether any of these definitions is mentioned before `value` has been computed. A procedure
    /// can be called before its definition is reached. Expressions are numbered as they end.
    fn may_run_early(&mut self, later: &[(VarId, ExprId)], value: ExprId) -> bool {
        // A run of effects is made into one expression only after the definition that follows it.
        let end = match &self.form.exprs[value].kind {
            ExprKind::Sequence(exprs) => exprs.last().copied().unwrap_or(value),
            _ => value,
        };
        later.iter().any(|&(var, _)| self.mentions(var).first.is_some_and(|first| first <= end))
    }

    pub(super) fn mentions(&mut self, var: VarId) -> References {
        let all = self.mentions.get_or_insert_with(|| {
            let mut all = SecondaryMap::<VarId, References>::new();
            for (id, expr) in self.form.exprs.iter() {
                if let ExprKind::Local(var) = expr.kind {
                    all[var].first.get_or_insert(id);
                    all[var].count += 1;
                }
            }
            all
        });
        all[var]
    }

    pub(super) fn is_visible(&self, variable: Variable) -> bool {
        match variable {
            Variable::Local(var) => self.locals[var].is_some(),
            Variable::Global(_) => true,
        }
    }

    fn leave_scope(&mut self, bindings: &[(VarId, ExprId)], mut found: Found) -> Found {
        for &(var, _) in bindings {
            self.locals[var] = None;
        }

        for outcome in [&mut found.facts.yes, &mut found.facts.no] {
            outcome.narrowings.retain(|narrowing| self.is_visible(narrowing.subject.variable));
        }
        found.place.take_if(|place| !self.is_visible(place.subject.variable));
        found
    }
}
