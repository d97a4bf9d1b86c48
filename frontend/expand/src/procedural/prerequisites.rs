//! Runs, in the evaluator, the parts of the program that its transformers need.
//!
//! Those are the definitions that a transformer can reach. If one of them makes something that can
//! change, such as a table, so are the earlier forms of the same top level that could change it.

use super::{FIRST_TRANSFORMER_OBJECT, Fault};
use crate::binding::{Binding, Keyword};
use crate::scan::{Block, Item, Target, Value};
use crate::scopes::{EnvironmentId, Place};
use crate::{Expanded, Expander};
use junco_syntax::annotation::{Annotations, Variable};
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::Span;
use junco_syntax::syntax::{Datum, Stx, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Steps are numbered in the order in which they run.
type StepId = u64;

/// A top-level definition or expression.
struct Step {
    home: EnvironmentId,
    defines: Option<GlobalId>,
    /// The definition of the same variable that it replaces.
    replaces: Option<StepId>,
    code: Code,
    has_run: bool,
}

#[derive(Clone)]
enum Code {
    /// Its top level is still being expanded.
    Written(Rc<Item>),
    /// An index into the unit's forms.
    InUnit(usize),
    /// From an earlier unit.
    Kept(Rc<Form>),
    /// Its value depends on what the program has done since it began to run.
    Lost,
}

/// The globals that a step mentions, each with whether it assigns it.
type Mentions = Rc<[(GlobalId, bool)]>;

/// Every step that a transformer may come to need.
#[derive(Default)]
pub struct Steps {
    all: BTreeMap<StepId, Step>,
    next: StepId,
    first_of_unit: StepId,
    /// The step whose item is in its second pass, if any.
    pub current: Option<StepId>,
    definers: FxHashMap<GlobalId, StepId>,
    mentions: FxHashMap<StepId, Mentions>,
    /// The variables that the evaluator has, other than procedures, each with whether its value has
    /// parts that can change.
    data: FxHashMap<EnvironmentId, FxHashMap<GlobalId, bool>>,
    /// Every variable that the evaluator has.
    loaded: FxHashSet<GlobalId>,
    /// Those that have been defined anew since.
    stale: Vec<GlobalId>,
    /// The variables that stand for names which were unbound when a transformer mentioned them.
    unbound: Vec<(Symbol, EnvironmentId, GlobalId)>,
}

impl Steps {
    /// Takes note of the items that a top level has gained.
    pub fn add(&mut self, block: &mut Block, home: EnvironmentId) {
        for item in &block.items[block.steps.len()..] {
            let defines = match item.target {
                Target::Hidden(Variable::Global(id))
                | Target::Defined { variable: Variable::Global(id), .. } => Some(id),
                _ => None,
            };
            let replaces = defines.and_then(|id| self.definers.insert(id, self.next));
            self.stale.extend(defines.filter(|id| self.loaded.remove(id)));
            let code = Code::Written(item.clone());
            self.all.insert(self.next, Step { home, defines, replaces, code, has_run: false });
            block.steps.push(self.next);
            self.next += 1;
        }
    }

    /// A top level's items have become the unit's forms from `first` on, unless some had errors.
    pub fn note_expanded(&mut self, block: &Block, first: Option<usize>) {
        for (index, id) in block.steps.iter().enumerate() {
            if let Some(step) = self.all.get_mut(id) {
                step.code = first.map_or(Code::Lost, |first| Code::InUnit(first + index));
            }
        }
    }

    /// Copies what later units may need, before the type checker rewrites it. Of the unit's `own`
    /// top level, which may be a REPL, only the definitions are kept.
    pub fn keep(&mut self, forms: &[(Form, Annotations)], own: EnvironmentId) {
        for id in self.first_of_unit..self.next {
            let Some(step) = self.all.get_mut(&id) else { continue };
            let Code::InUnit(index) = step.code else { continue };
            let (form, annotations) = &forms[index];
            if step.home == own && step.defines.is_none() {
                for (variable, _) in mentions_in(form).filter(|&(_, assigns)| assigns) {
                    let definer = self.definers.get(&variable).and_then(|id| self.all.get_mut(id));
                    definer.into_iter().for_each(|step| step.code = Code::Lost);
                }
            } else if annotations.quoted_objects.is_empty() || is_procedure(form) {
                step.code = Code::Kept(Rc::new(form.clone()));
            } else {
                step.code = Code::Lost;
            }
        }
    }

    pub fn end_unit(&mut self, succeeded: bool) {
        for (id, step) in self.all.split_off(&self.first_of_unit).into_iter().rev() {
            let is_latest = |variable| self.definers.get(&variable) == Some(&id);
            match step.defines {
                _ if succeeded && matches!(step.code, Code::Kept(_) | Code::Lost) => {
                    self.all.insert(id, step);
                }
                Some(variable) if is_latest(variable) => {
                    self.stale.extend(self.loaded.take(&variable));
                    match step.replaces {
                        Some(earlier) => self.definers.insert(variable, earlier),
                        None => self.definers.remove(&variable),
                    };
                }
                _ => {}
            }
        }
        let replaced = self.all.range(self.first_of_unit..).filter_map(|(_, step)| step.replaces);
        for id in replaced.collect::<Vec<_>>() {
            self.all.remove(&id);
        }
        self.mentions.clear();
        (self.first_of_unit, self.current) = (self.next, None);
    }
}

fn is_procedure(form: &Form) -> bool {
    matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. })
}

fn mentions_in(form: &Form) -> impl Iterator<Item = (GlobalId, bool)> {
    form.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Global(id) => Some((id, false)),
        ExprKind::SetGlobal(id, _) => Some((id, true)),
        _ => None,
    })
}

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
            let place = Place { environment, ..self.scopes.top() };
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

    /// The earlier steps of a top level that can reach the data which the evaluator has from it,
    /// each with whether it can assign one of those variables.
    fn steps_that_may_change_data(&mut self, home: EnvironmentId) -> Vec<(StepId, bool)> {
        let Some(data) = self.steps.data.get(&home).cloned() else { return Vec::new() };
        let end = self.steps.current.filter(|_| home == self.scopes.current);
        let earlier = self.steps.all.range(..end.unwrap_or(StepId::MAX));
        let earlier: Vec<_> =
            earlier.filter(|(_, step)| step.home == home).map(|(&id, _)| id).collect();
        let (mut users, mut pending) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for id in earlier {
            for &(variable, assigns) in self.mentions_of(id).iter() {
                users.entry(variable).or_default().push(id);
                if data.get(&variable).is_some_and(|&has_parts| has_parts || assigns) {
                    pending.push((id, assigns));
                }
            }
        }
        let (mut seen, mut found) = (FxHashSet::default(), BTreeMap::<_, bool>::new());
        while let Some((id, assigns)) = pending.pop() {
            let step = &self.steps.all[&id];
            if !seen.insert((id, assigns)) {
                continue;
            }
            if let Some(procedure) = step.defines.filter(|_| self.defines_procedure(&step.code)) {
                let callers = users.get(&procedure).into_iter().flatten();
                pending.extend(callers.map(|&caller| (caller, assigns)));
            } else if !step.has_run {
                *found.entry(id).or_default() |= assigns;
            }
        }
        found.into_iter().collect()
    }

    fn defines_procedure(&self, code: &Code) -> bool {
        match code {
            Code::Written(item) => match item.value {
                Value::Expression(stx) => self.syntax.pair(stx).is_some_and(|(head, _)| {
                    self.is_keyword(head, Keyword::Lambda)
                        || self.is_keyword(head, Keyword::CaseLambda)
                }),
                _ => matches!(item.value, Value::Procedure { .. }),
            },
            Code::InUnit(index) => is_procedure(&self.unit.forms[*index].0),
            Code::Kept(form) => is_procedure(form),
            Code::Lost => false,
        }
    }

    fn mentions_of(&mut self, id: StepId) -> Mentions {
        if let Some(known) = self.steps.mentions.get(&id) {
            return known.clone();
        }
        let Step { code, home, .. } = &self.steps.all[&id];
        let mentions: Mentions = match code {
            Code::Written(item) => match &item.value {
                Value::Expression(stx) | Value::Values { producer: stx, .. } => {
                    self.seeming_mentions(&[*stx], *home)
                }
                Value::Procedure { body, .. } => self.seeming_mentions(body, *home),
                _ => Rc::default(),
            },
            Code::InUnit(index) => mentions_in(&self.unit.forms[*index].0).collect(),
            Code::Kept(form) => mentions_in(form).collect(),
            Code::Lost => Rc::default(),
        };
        self.steps.mentions.entry(id).or_insert(mentions).clone()
    }

    /// Judges forms without expanding them, which would run their macros once more.
    fn seeming_mentions(&self, forms: &[Stx], environment: EnvironmentId) -> Mentions {
        let place = Place { environment, ..self.scopes.top() };
        let binding = |stx| self.resolve_at(self.syntax.ident(stx)?, place).binding;
        let (mut pending, mut seen, mut found) = (forms.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(stx) = pending.pop() {
            let (name, assigns) = match self.syntax[stx] {
                Datum::Pair { head, tail, .. } if seen.insert(stx) => {
                    pending.extend([head, tail]);
                    let assigns = binding(head) == Some(Binding::Keyword(Keyword::Set));
                    (self.syntax.pair(tail).filter(|_| assigns).map(|(target, _)| target), true)
                }
                _ => (Some(stx), false),
            };
            if let Some(Binding::Global(variable)) = name.and_then(binding) {
                found.push((variable, assigns));
            }
        }
        found.into()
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
