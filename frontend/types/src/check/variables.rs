//! References, assignments and local bindings.

use super::{FormChecker, Found, Mode, Reason, Want};
use crate::binding::{Binding, Callee, Known, Place, Value};
use crate::builtins::Builtin;
use crate::edit::{Action, When};
use crate::table::Ty;
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use std::rc::Rc;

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

    pub(super) fn binding(&self, variable: Variable) -> Binding {
        match variable {
            Variable::Local(var) => self.locals[var].clone(),
            Variable::Global(id) => self.world.globals.get(&id).cloned(),
        }
        .unwrap_or_default()
    }

    pub(super) fn set_binding(&mut self, variable: Variable, binding: Binding) {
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
    pub(super) fn reference(&mut self, expr: ExprId) -> Found {
        let Some(variable) = self.variable_of(expr) else { return self.builtin_value(expr) };
        let (found, binding) = (self.look_up(expr, variable), self.binding(variable));
        let is_shaky = self.narrowed.get(&variable).is_some_and(|known| known.shaky);
        let when = match variable {
            _ if is_shaky || self.is_replaceable(variable) => Some(When::Unsealed),
            Variable::Global(_) if binding.assigned => Some(When::Never),
            _ => None,
        };
        if let Some(when) = when {
            self.edit(expr, Action::Test(when), found.ty, found.annotation, false);
        }
        found
    }

    /// The type of a variable as this kind of code sees it.
    pub(super) fn look_up(&mut self, expr: ExprId, variable: Variable) -> Found {
        let binding = self.binding(variable);
        let known = match binding.callee {
            Callee::Known(known) => Some(known),
            _ => None,
        };
        let mut ty = self.current_type(variable);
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
            place: (!binding.assigned).then(|| Place { variable, path: Default::default() }),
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

    pub(super) fn builtin_type(&self, builtin: &Builtin) -> Ty {
        match self.mode {
            Mode::Plain => Ty::DYN,
            Mode::Gradual => builtin.ty,
            Mode::Strict => builtin.strict_ty,
        }
    }

    pub(super) fn assign(&mut self, expr: ExprId, variable: Variable, value: ExprId) -> Found {
        let binding = self.binding(variable);
        if binding.pending {
            // Its first value is still to come, so nothing can be held against this one.
            self.set_binding(variable, Binding { pending: false, ..binding.clone() });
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
        for &(var, value) in bindings {
            let (syntax, usage) = (self.notes.locals.get(&var), self.usage(var));
            let declared = self.declare(syntax, value, usage, true);
            let (mut binding, found) = self.initialise(declared, value, usage, true);
            if syntax.is_none() && !usage.assigned {
                let Found { facts, place, self_checking, .. } = found;
                binding.value = Some(Rc::new(Value { facts, place, self_checking }));
            }
            self.locals[var] = Some(binding);
        }
        self.scope(bindings, body, want)
    }

    pub(super) fn bind_recursively(
        &mut self,
        bindings: &[(VarId, ExprId)],
        body: ExprId,
        want: Want,
    ) -> Found {
        for &(var, value) in bindings {
            let binding = self.declare(self.notes.locals.get(&var), value, self.usage(var), true);
            self.locals[var] = Some(Binding { reentrant: true, ..binding });
        }
        for &(var, value) in bindings {
            self.define(Variable::Local(var), value, self.usage(var));
        }
        self.scope(bindings, body, want)
    }

    fn scope(&mut self, bindings: &[(VarId, ExprId)], body: ExprId, want: Want) -> Found {
        let mut found = self.check(body, want);
        for &(var, _) in bindings {
            self.locals[var] = None;
        }
        let is_visible = |variable: Variable| match variable {
            Variable::Local(var) => self.locals[var].is_some(),
            Variable::Global(_) => true,
        };
        for outcome in [&mut found.facts.yes, &mut found.facts.no] {
            outcome.narrowings.retain(|narrowing| is_visible(narrowing.variable));
        }
        found.place.take_if(|place| !is_visible(place.variable));
        found
    }
}
