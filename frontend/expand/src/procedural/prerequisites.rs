//! Runs, in the evaluator, the parts of the program that its transformers need.
//!
//! Those are the definitions that a transformer can reach. If one of them makes something that can
//! change, such as a table, so are the earlier forms of the same top level that could change it.

use super::steps::{Code, StepId, is_procedure};
use super::{FIRST_TRANSFORMER_OBJECT, Fault};
use crate::binding::Binding;
use crate::scopes::{EnvironmentId, Vantage};
use crate::{Expanded, Expander};
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::Span;
use junco_syntax::syntax::Symbol;
use std::collections::BTreeMap;

/// The forms to run, in their order, each with whether a transformer cannot do without it.
type Plan = BTreeMap<StepId, (Form, bool)>;

impl Expander {
    /// The evaluator's variable for a name that is not bound yet.
    pub(crate) fn unbound_in_transformer(&mut self, name: Symbol, home: EnvironmentId) -> GlobalId {
        let known = self.steps.unbound.iter().find(|known| (known.0, known.1) == (name, home));
        known.map(|known| known.2).unwrap_or_else(|| {
            let id = self.globals.add(self.syntax.name(name).clone(), true);
            self.steps.unbound.push((name, home, id));
            id
        })
    }

    pub(super) fn advice_on_unbound(&self, message: &str) -> Option<String> {
        let name = message.strip_prefix("unbound variable: ")?;
        let symbol = self.syntax.find(name)?;
        let &(_, home, _) = self.steps.unbound.iter().rfind(|known| known.0 == symbol)?;
        let order = "a transformer may use imports, and what its file has defined before it";
        Some(self.advice(name, home).unwrap_or_else(|| order.to_owned()))
    }

    /// Brings the evaluator up to date for the macro `name`, whose transformer `form` makes.
    pub(super) fn prepare_for(
        &mut self,
        form: Option<&Form>,
        name: &str,
        span: Span,
    ) -> Expanded<()> {
        let links = self.links_to_new_definitions();
        let mut wanted = std::mem::take(&mut self.steps.stale);
        wanted.extend(links.iter().chain(form).flat_map(Form::mentioned_globals));
        let mut unsettled = Vec::from_iter(form.map(|_| self.scopes.current));
        let mut plan = Plan::new();
        let planned =
            self.plan(wanted, &mut unsettled, true, &mut plan, (name, span)).and_then(|()| {
                while let Some(home) = unsettled.pop() {
                    for (id, assigns) in self.steps_that_may_change_data(home) {
                        let wanted =
                            self.add_to_plan(id, assigns, &mut unsettled, &mut plan, (name, span))?;
                        self.plan(wanted, &mut unsettled, assigns, &mut plan, (name, span))?;
                    }
                }
                Ok(())
            });
        let forms = plan.values().cloned().chain(links.into_iter().map(|link| (link, true)));
        let outcome = planned.and_then(|()| self.rehearse(forms.collect(), name, span));
        outcome.map_err(|error| {
            // A later unit must start this plan afresh.
            for (id, (form, _)) in &plan {
                self.steps.all.entry(*id).and_modify(|step| step.has_run = false);
                form.defines.inspect(|variable| _ = self.steps.loaded.remove(variable));
            }
            self.abandon(error)
        })
    }

    /// Gives the evaluator's variables for unbound names the values that those names now have.
    fn links_to_new_definitions(&mut self) -> Vec<Form> {
        let (mut unbound, mut links) = (std::mem::take(&mut self.steps.unbound), Vec::new());
        unbound.retain(|&(name, environment, variable)| {
            let place = Vantage { environment, ..self.scopes.top() };
            let Some(Binding::Global(defined)) = self.look_up(name.into(), place).binding else {
                return true;
            };
            links.push(Form { defines: Some(variable), ..Form::leaf(ExprKind::Global(defined)) });
            false
        });
        self.steps.unbound = unbound;
        links
    }

    /// Adds the definitions of `wanted`, and of all that they mention.
    fn plan(
        &mut self,
        mut wanted: Vec<GlobalId>,
        unsettled: &mut Vec<EnvironmentId>,
        is_needed: bool,
        plan: &mut Plan,
        user: (&str, Span),
    ) -> Expanded<()> {
        while let Some(variable) = wanted.pop() {
            if let Some(&id) = self.steps.definers.get(&variable)
                && !self.steps.loaded.contains(&variable)
            {
                wanted.extend(self.add_to_plan(id, is_needed, unsettled, plan, user)?);
            }
        }
        Ok(())
    }

    /// Gives what the step mentions. Its top level becomes `unsettled` if it defines data.
    fn add_to_plan(
        &mut self,
        id: StepId,
        is_needed: bool,
        unsettled: &mut Vec<EnvironmentId>,
        plan: &mut Plan,
        (name, span): (&str, Span),
    ) -> Expanded<Vec<GlobalId>> {
        let Some(step) = self.steps.all.get_mut(&id).filter(|_| !plan.contains_key(&id)) else {
            return Ok(Vec::new());
        };
        let (home, defines, code) = (step.home, step.defines, step.code.clone());
        step.has_run = true;
        self.steps.loaded.extend(defines);
        let form = self.form_of(code, home, id).and_then(|form| match form {
            Some(form) => Ok(form),
            None => Err(self.needs_program(defines, name, span, "is made or changed at run time")),
        });
        let form = match form {
            Ok(form) => Form { defines, ..form },
            Err(error) => {
                defines.inspect(|variable| _ = self.steps.loaded.remove(variable));
                return if is_needed { Err(error) } else { Ok(Vec::new()) };
            }
        };
        if let Some(variable) = defines.filter(|_| !is_procedure(&form)) {
            let is_constant = match &form.exprs[form.root].kind {
                ExprKind::Call(operator, _) => self.makes_record_type(&form.exprs[*operator].kind),
                &ExprKind::Global(id) => self.globals.get(id).builtin,
                kind => matches!(kind, ExprKind::Literal(_) | ExprKind::Primitive(_)),
            };
            self.steps.data.entry(home).or_default().insert(variable, !is_constant);
            unsettled.extend((!unsettled.contains(&home)).then_some(home));
        }
        let mentions = form.mentioned_globals().collect();
        plan.insert(id, (form, is_needed));
        Ok(mentions)
    }

    fn makes_record_type(&self, operator: &ExprKind) -> bool {
        matches!(*operator, ExprKind::Primitive(index)
            if matches!(self.primitives[usize::from(index)].name, "%make-record-type" | "%derive-record-type"))
    }

    /// `None` if it depends on the running program.
    fn form_of(&mut self, code: Code, home: EnvironmentId, id: StepId) -> Expanded<Option<Form>> {
        let form = match code {
            Code::Written(item) => {
                let (left, current) = (self.scopes.leave_for(home), self.steps.current.replace(id));
                let form = self.staged(self.scopes.top(), |this| this.item(&item));
                self.scopes.come_back(left);
                self.steps.current = current;
                form?
            }
            Code::InUnit(index) => self.unit.forms[index].0.clone(),
            Code::Kept(form) => Form::clone(&form),
            Code::Lost => return Ok(None),
        };
        let is_live = |node: &Node| matches!(node, Node::Opaque(..FIRST_TRANSFORMER_OBJECT));
        let holds_live_object = form.exprs.values().any(
            |expr| matches!(&expr.kind, ExprKind::Literal(datum) if datum.nodes.iter().any(is_live)),
        );
        Ok((!holds_live_object).then_some(form))
    }

    fn rehearse(&mut self, mut forms: Vec<(Form, bool)>, name: &str, span: Span) -> Expanded<()> {
        // Defining a procedure has no effect, so it can be done before anything might call it.
        forms.sort_by_key(|(form, _)| !is_procedure(form));
        for (form, is_needed) in forms {
            let (defines, written) = (form.defines, form.exprs[form.root].span);
            let outcome =
                self.with_evaluator(|evaluator, limit, this| evaluator.rehearse(form, limit, this));
            let error = match outcome {
                Ok(()) => continue,
                Err(Fault::Error { .. } | Fault::NeedsProgram(_)) if !is_needed => {
                    defines.inspect(|variable| _ = self.steps.loaded.remove(variable));
                    continue;
                }
                Err(Fault::NeedsProgram(deed)) => self.needs_program(defines, name, span, deed),
                Err(fault) => self.explain(fault, name, span, None),
            };
            return Err(error.label(written, "the macro needs this to have run"));
        }
        Ok(())
    }

    fn needs_program(
        &self,
        variable: Option<GlobalId>,
        name: &str,
        span: Span,
        deed: &str,
    ) -> Diagnostic {
        let what = variable.map_or("an earlier form", |id| &*self.globals.get(id).name);
        let message = format!("the macro {name} uses {what}, which needs the running program");
        Diagnostic::error(span, format!("{message}: it {deed}"))
    }
}
