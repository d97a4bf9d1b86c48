//! Which inlined calls lead to an instruction, for the profiler.

use super::Unit;
use crate::function::ValueId;
use crate::program::{FuncId, SiteId};
use cranelift_entity::EntityRef;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Inlining {
    callee: FuncId,
    call: SiteId,
    /// The numbers of the values that were made for it.
    values: Range<usize>,
}

impl Unit {
    /// Says that the values from number `first` on are a copy of `callee`.
    pub(super) fn note_inlining(&mut self, callee: FuncId, call: SiteId, first: usize) {
        self.inlinings.push(Inlining { callee, call, values: first..self.function.insts.len() });
    }

    /// The function that an instruction was copied from, with its site, and then each caller out to
    /// `root`, with the site of its call.
    pub fn calls_to(&self, root: FuncId, inst: ValueId) -> Vec<(FuncId, SiteId)> {
        let mut site = self.function.insts[inst].site;
        // What a later pass has made belongs with the first instruction that has its site.
        let is_late = self.inlinings.last().is_some_and(|last| inst.index() >= last.values.end);
        let first = || self.function.insts.iter().find(|(_, other)| other.site == site);
        let first = (is_late && site != SiteId::NONE).then(first).flatten();
        let inst = first.map_or(inst, |(first, _)| first);
        let around = self.inlinings.iter().filter(|it| it.values.contains(&inst.index()));
        let mut calls: Vec<_> =
            around.map(|it| (it.callee, std::mem::replace(&mut site, it.call))).collect();
        calls.push((root, site));
        calls
    }
}
