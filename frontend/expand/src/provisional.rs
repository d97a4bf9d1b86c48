//! Keeps the prelude's provisional names from capturing a definition that comes later.
//!
//! Within one unit the two passes see to that. But at the REPL, or where a program loads files, the
//! definition may come after the code that uses it has been compiled. There the name is *contested*,
//! and code reaches it through a *stand-in*: the variable that such a definition would take.
//!
//! - A procedure's stand-in starts with the built-in value.
//! - A macro's starts as `#f`, and a use becomes `(if stand-in (stand-in operand …) expansion)`.

use super::binding::{Binding, Keyword};
use super::scopes::{Resolution, Space};
use super::{Expanded, Expander};
use junco_syntax::annotation::{Annotations, Host, Mark};
use junco_syntax::core::{ExprId, ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::syntax::{Ident, Stx};
use rustc_hash::FxHashSet;

/// The procedures through which a program can gain definitions as it runs.
const DEFINERS: [&str; 4] = ["load", "load-relative", "interaction-environment", "eval"];

#[derive(Default)]
pub struct Provisional {
    /// The stand-ins that this unit has given a value.
    started: FxHashSet<GlobalId>,
    /// Operands are being expanded as if the prelude had no provisional macros.
    as_calls: bool,
    /// The form that is now to be expanded as the macro use that it seems to be.
    conceded: Option<Stx>,
    /// The calls that stand beside expansions, in the form that is being built.
    calls: Vec<ExprId>,
}

impl Expander {
    /// Whether a later unit may define the name that was found.
    pub(super) fn is_contested(&self, found: &Resolution) -> bool {
        let is_used = |name: &&str| {
            let symbol = self.syntax.find(name);
            symbol.is_some_and(|symbol| self.look_up(symbol.into(), self.scopes.top()).imported)
        };
        found.provisional
            && self.stage.is_none()
            && (self.scopes.environments[found.environment].open
                || self.options.embedded
                || DEFINERS.iter().any(is_used))
    }

    /// Whether the syntax that starts `form` may yet turn out to be a procedure. A form at the top
    /// level runs before any later unit.
    pub(super) fn is_contested_syntax(&self, form: Stx, found: &Resolution) -> bool {
        found.provisional
            && found.binding.is_some_and(Binding::is_syntax)
            && self.progress.provisional.conceded != Some(form)
            && !self.scopes.at_top_level()
            && self.is_contested(found)
    }

    /// As `expand_head`, for the first pass. A use of a provisional macro is left for the second,
    /// which knows more definitions, unless it makes some itself.
    pub(super) fn expand_head_to_scan(&mut self, form: Stx) -> Expanded<(Stx, Option<Keyword>)> {
        let is_early = self.scopes.at_top_level();
        let (form, keyword) = self.expand_head_until(form, |this, form, found| {
            is_early || this.is_contested_syntax(form, found)
        })?;
        let head = self.syntax.pair(form).and_then(|(head, _)| self.binding(head));
        if keyword.is_some() || !head.is_some_and(Binding::is_syntax) {
            return Ok((form, keyword));
        }
        match self.expand_head_until(form, |_, _, _| false) {
            Ok((expansion, Some(keyword))) if keyword.may_define() => {
                Ok((expansion, Some(keyword)))
            }
            Err(error) if self.progress.abandoned => Err(error),
            _ => Ok((form, None)),
        }
    }

    pub(super) fn stand_in(&mut self, name: Ident, found: &Resolution) -> GlobalId {
        let undefined = &mut self.scopes.environments[found.environment].undefined;
        let id = *undefined
            .entry(name.symbol)
            .or_insert_with(|| self.globals.add(self.syntax.name(name).clone(), true));
        if self.progress.provisional.started.insert(id) {
            let value = match found.binding {
                Some(Binding::Global(builtin)) => ExprKind::Global(builtin),
                Some(Binding::Primitive(index)) => ExprKind::Primitive(index),
                _ => ExprKind::Literal(Literal::atom(Node::Boolean(false))),
            };
            let form = Form { defines: Some(id), ..Form::leaf(value) };
            self.steps.add_made_up(&form, found.environment);
            self.unit.forms.push((form, Annotations::default()));
        }
        id
    }

    /// An assignment makes the stand-in the program's own variable.
    pub(super) fn adopt_stand_in(&mut self, name: Ident, found: &Resolution) -> GlobalId {
        let id = self.stand_in(name, found);
        self.redefine((name.symbol.into(), Space::Value), Some(Binding::Global(id)));
        id
    }

    /// A form that starts with contested syntax.
    pub(super) fn contested_use(&mut self, form: Stx, head: Stx, rest: &[Stx]) -> Expanded<ExprId> {
        let span = self.syntax.span(form);
        let call = |this: &mut Self| {
            let call = ExprKind::Call(this.expression(head)?, this.expressions(rest)?);
            Ok(this.add(call, span))
        };
        if self.progress.provisional.as_calls {
            return call(self);
        }
        let undefined = self.progress.undefined.len();
        self.progress.provisional.as_calls = true;
        let call = self.tentatively(call);
        self.progress.provisional.as_calls = false;
        self.progress.undefined.truncate(undefined);

        let expand = |this: &mut Self| {
            this.progress.provisional.conceded = Some(form);
            let expansion = this.expression(form);
            this.progress.provisional.conceded = None;
            expansion
        };
        let Ok(call) = call else { return expand(self) };
        let expansion = match self.tentatively(expand) {
            Err(error) if !self.progress.abandoned => self.postpone(&error, head)?,
            outcome => outcome?,
        };
        let (test, call) = (self.expression(head)?, self.add(ExprKind::Sequence(vec![call]), span));
        self.progress.provisional.calls.push(call);
        Ok(self.add(ExprKind::If(test, call, expansion), span))
    }

    /// Makes a warning of an error in a macro's use, and gives the code that raises it.
    fn postpone(&mut self, error: &Diagnostic, head: Stx) -> Expanded<ExprId> {
        let raise = self.builtin("(scheme base)", "error").ok_or_else(|| error.clone())?;
        let help = format!("this fails when it runs, unless you define {}", self.syntax.show(head));
        self.report(Diagnostic::warning(error.span, error.message.clone()).help(help));
        let message = self.atom(Node::String(error.message.as_str().into()), error.span);
        let raise = self.add(raise, error.span);
        Ok(self.add(ExprKind::Call(raise, vec![message]), error.span))
    }

    /// Expands part of a form. If that fails, nothing of it is left in the form.
    fn tentatively(
        &mut self,
        work: impl FnOnce(&mut Self) -> Expanded<ExprId>,
    ) -> Expanded<ExprId> {
        let (first_expr, first_var) = (self.form.exprs.next_key(), self.form.vars.next_key());
        let types = self.unit.types.len();
        let was_tentative = std::mem::replace(&mut self.progress.is_tentative, true);
        let outcome = work(self);
        self.progress.is_tentative = was_tentative;
        if outcome.is_err() {
            let mut exprs = Vec::from(std::mem::take(&mut self.form.exprs));
            exprs.truncate(first_expr.as_u32() as usize);
            self.form.exprs = exprs.into();
            self.unit.types.truncate(types);
            let notes = &mut self.annotations;
            notes.locals.retain(|&variable, _| variable < first_var);
            notes.marks.retain(|&expr, _| expr < first_expr);
            notes.record_procedures.retain(|&expr, _| expr < first_expr);
            notes.subtype_tests.retain(|&(expr, _)| expr < first_expr);
            notes.quoted_objects.retain(|&(expr, _)| expr < first_expr);
            self.progress.provisional.calls.retain(|&expr| expr < first_expr);
        }
        outcome
    }

    /// Keeps the type checker from judging a macro's patterns as if they were operands.
    pub(super) fn shield_contested_calls(&mut self, annotations: &mut Annotations) {
        let calls = std::mem::take(&mut self.progress.provisional.calls);
        let Annotations { locals, declared, marks, .. } = annotations;
        if declared.is_some() || !locals.is_empty() || !marks.is_empty() {
            marks.extend(calls.into_iter().map(|call| (call, Mark::Untyped)));
        }
    }
}
