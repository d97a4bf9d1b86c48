//! Orders the bindings of a `letrec*`, so that few of its variables need a cell.
//!
//! Values are computed in their written order. Each procedure is made just before the first value
//! that can reach it, or else at the end. A variable needs a cell, and a check at each use, only if
//! it can be reached before its own value has been computed.

use std::ops::Range;

/// One binding, as the pass sees it.
#[derive(Default)]
pub struct Binding {
    /// A `lambda`, bound to a variable that is never assigned.
    pub is_procedure: bool,
    /// The indices of the bindings that its expression mentions.
    pub mentions: Vec<u32>,
}

pub enum Step {
    /// Makes these of [`Plan::procedures`] together.
    Procedures(Range<usize>),
    /// Computes the value of the binding with this index.
    Value(usize),
}

#[derive(Default)]
pub struct Plan {
    pub steps: Vec<Step>,
    /// Indices of bindings. Each follows those that it mentions, except around a cycle.
    pub procedures: Vec<usize>,
    /// The bindings that may be read too early.
    pub early: Vec<usize>,
}

pub fn plan(bindings: &[Binding]) -> Plan {
    let mut plan = Plan::default();
    let mut settled = vec![false; bindings.len()];
    let indices = 0..bindings.len();
    for index in indices.clone().filter(|&index| !bindings[index].is_procedure) {
        plan.make_reachable(
            bindings,
            &mut settled,
            bindings[index].mentions.iter().map(|&i| i as usize),
        );
        plan.steps.push(Step::Value(index));
        settled[index] = true;
    }
    plan.make_reachable(bindings, &mut settled, indices);
    plan
}

impl Plan {
    fn make_reachable(
        &mut self,
        bindings: &[Binding],
        settled: &mut [bool],
        roots: impl DoubleEndedIterator<Item = usize>,
    ) {
        let start = self.procedures.len();
        let mut pending: Vec<(usize, bool)> = roots.rev().map(|index| (index, false)).collect();
        while let Some((index, explored)) = pending.pop() {
            if explored {
                self.procedures.push(index);
            } else if std::mem::replace(&mut settled[index], true) {
            } else if bindings[index].is_procedure {
                pending.push((index, true));
                pending.extend(bindings[index].mentions.iter().map(|&next| (next as usize, false)));
            } else {
                self.early.push(index);
            }
        }
        if start < self.procedures.len() {
            self.steps.push(Step::Procedures(start..self.procedures.len()));
        }
    }
}
