//! Finds the forms that may change the data which transformers use, such as those that fill a table.

use super::steps::{Code, Mentions, Step, StepId, is_procedure, mentions_in};
use crate::Expander;
use crate::binding::{Binding, Keyword};
use crate::scan::Initialiser;
use crate::scopes::{EnvironmentId, Vantage};
use junco_syntax::syntax::{Datum, Stx};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::rc::Rc;

impl Expander {
    /// The earlier steps of a top level that can reach the data which the evaluator has from it,
    /// each with whether it can assign one of those variables.
    pub(super) fn steps_that_may_change_data(
        &mut self,
        home: EnvironmentId,
    ) -> Vec<(StepId, bool)> {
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
                Initialiser::Expression(stx) => self.syntax.pair(stx).is_some_and(|(head, _)| {
                    self.is_keyword(head, Keyword::Lambda)
                        || self.is_keyword(head, Keyword::CaseLambda)
                }),
                _ => matches!(item.value, Initialiser::Procedure { .. }),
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
                Initialiser::Expression(stx) | Initialiser::Values { producer: stx, .. } => {
                    self.seeming_mentions(&[*stx], *home)
                }
                Initialiser::Procedure { body, .. } => self.seeming_mentions(body, *home),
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
        let place = Vantage { environment, ..self.scopes.top() };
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
}
