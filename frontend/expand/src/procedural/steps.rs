//! The top-level forms that have been seen, any of which a transformer may come to need.

use crate::scan::{Block, Item, Target};
use crate::scopes::EnvironmentId;
use junco_syntax::annotation::{Annotations, Variable};
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

/// Steps are numbered in the order in which they run.
pub type StepId = u64;

/// A top-level definition or expression.
pub struct Step {
    pub(super) home: EnvironmentId,
    pub(super) defines: Option<GlobalId>,
    /// The definition of the same variable that it replaces.
    replaces: Option<StepId>,
    pub(super) code: Code,
    pub(super) has_run: bool,
}

#[derive(Clone)]
pub enum Code {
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
pub type Mentions = Rc<[(GlobalId, bool)]>;

/// Every step that a transformer may come to need.
#[derive(Default)]
pub struct Steps {
    pub(super) all: BTreeMap<StepId, Step>,
    next: StepId,
    first_of_unit: StepId,
    /// The step whose item is in its second pass, if any.
    pub current: Option<StepId>,
    pub(super) definers: FxHashMap<GlobalId, StepId>,
    pub(super) mentions: FxHashMap<StepId, Mentions>,
    /// The variables that the evaluator has, other than procedures, each with whether its value has
    /// parts that can change.
    pub(super) data: FxHashMap<EnvironmentId, FxHashMap<GlobalId, bool>>,
    /// Every variable that the evaluator has.
    pub(super) loaded: FxHashSet<GlobalId>,
    /// Those that have been defined anew since.
    pub(super) stale: Vec<GlobalId>,
    /// The variables that stand for names which were unbound when a transformer mentioned them.
    pub(super) unbound: Vec<(Symbol, EnvironmentId, GlobalId)>,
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

    /// Takes note of a definition that the expander has made up, unless the variable has one.
    pub fn add_made_up(&mut self, form: &Form, home: EnvironmentId) {
        if let Some(id) = form.defines.filter(|id| !self.definers.contains_key(id)) {
            let (defines, code) = (Some(id), Code::Kept(Rc::new(form.clone())));
            self.definers.insert(id, self.next);
            self.all
                .insert(self.next, Step { home, defines, replaces: None, code, has_run: false });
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

    /// The number is about to stand for another variable.
    pub fn forget_variable(&mut self, id: GlobalId) {
        self.definers.remove(&id).and_then(|step| self.all.remove(&step));
        self.stale.extend(self.loaded.take(&id));
    }

    /// Likewise for an environment.
    pub fn forget_environment(&mut self, id: EnvironmentId) {
        self.data.remove(&id);
        self.unbound.retain(|&(_, home, _)| home != id);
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

pub fn is_procedure(form: &Form) -> bool {
    matches!(form.exprs[form.root].kind, ExprKind::Lambda { .. })
}

pub fn mentions_in(form: &Form) -> impl Iterator<Item = (GlobalId, bool)> {
    form.exprs.values().filter_map(|expr| match expr.kind {
        ExprKind::Global(id) => Some((id, false)),
        ExprKind::SetGlobal(id, _) => Some((id, true)),
        _ => None,
    })
}
