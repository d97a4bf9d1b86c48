//! What the builder works out about a baseline function before it copies it.

use super::{SourceBlock, SourceValue};
use crate::cfg::Cfg;
use crate::function::{Function, Op, Point};
use crate::optimise::{Caution, RunningVm};
use crate::options::Pass;
use crate::primitives::Intrinsic;
use crate::profile::{Callees, Profile};
use crate::program::{Baseline, FuncId};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::rc::Rc;

/// Larger functions stay in the interpreter, because Cranelift's time grows faster than their size.
const MAX_SIZE: usize = 100_000;
/// The frequency of a block that has never run.
const NEVER: f32 = 0.001;
/// Keeps the estimates for deeply nested loops finite.
const MOST_RUNS: f32 = 1e15;
const MAX_BASE_CASE_SIZE: usize = 16;
/// What a call costs, in instructions.
const CALL_COST: f32 = 10.0;
const MAX_KNOWN_CALLEES: usize = 8;

pub struct Plan {
    pub id: FuncId,
    pub baseline: Rc<Baseline>,
    pub profile: Option<Profile>,
    /// How often each block ran, in either engine, as far as the profile can tell.
    runs: SecondaryMap<SourceBlock, f32>,
    caution: Caution,
    /// Reverse postorder.
    pub order: Vec<SourceBlock>,
    /// By its head, the other blocks of each loop, in order.
    pub loops: FxHashMap<SourceBlock, Vec<SourceBlock>>,
    /// The parameters of loops that keep the value that they start with.
    pub invariants: EntitySet<SourceValue>,
    /// The number of instructions in the blocks that get compiled.
    pub size: usize,
    pub self_calls: usize,
    /// How many of its own instructions one call runs.
    pub own_cost: f32,
    /// The functions that it calls most, and how often.
    pub known_callees: Vec<(FuncId, f32)>,
    live: RefCell<FxHashMap<SourceBlock, LastUses>>,
}

/// For each value that one block has, the index of its last use there, or one past the block's end.
type LastUses = FxHashMap<SourceValue, u32>;

impl Plan {
    pub fn of(host: &mut dyn RunningVm, id: FuncId, caution: Caution) -> Option<Plan> {
        let baseline = host.baseline(id)?;
        let function = &baseline.function;
        if function.insts.len() > 4 * MAX_SIZE {
            return None;
        }
        let profile = host.profile(id).filter(|_| host.program().options.runs(Pass::Speculate));
        let cfg = Cfg::of(function);
        let mut plan = Plan {
            id,
            profile: profile.filter(|profile| profile.counts.values().any(|&count| count > 0)),
            runs: SecondaryMap::new(),
            caution,
            order: cfg.order.clone(),
            loops: cfg.loops().into_iter().map(|l| (l.head, l.blocks[1..].to_vec())).collect(),
            invariants: invariants(function, &cfg),
            size: 0,
            self_calls: 0,
            own_cost: 0.0,
            known_callees: Vec::new(),
            live: RefCell::default(),
            baseline: baseline.clone(),
        };
        plan.estimate_runs();
        for &block in &cfg.order {
            if !plan.is_left_out(block) {
                plan.measure(function, block);
            }
        }
        plan.known_callees.sort_by(|a, b| b.1.total_cmp(&a.1));
        plan.known_callees.truncate(MAX_KNOWN_CALLEES);
        (plan.size <= MAX_SIZE).then_some(plan)
    }

    /// Adds the rounds that loops ran in compiled code, in proportion to those that were counted.
    fn estimate_runs(&mut self) {
        let Some(Profile { counts, uncounted_rounds, .. }) = &self.profile else { return };
        counts.iter().for_each(|(block, &count)| self.runs[block] = count as f32);
        let mut inner_first = uncounted_rounds.clone();
        inner_first.sort_unstable_by_key(|&(head, _)| std::cmp::Reverse(head));
        for (head, uncounted) in inner_first {
            let growth = uncounted / self.runs[head].max(1.0);
            for &block in self.loops.get(&head).into_iter().flatten() {
                let more = (growth * self.runs[block]).min(MOST_RUNS);
                self.runs[block] += more;
                if self.baseline.function.successors(block)[..] == [head] {
                    self.runs[head] += more;
                }
            }
        }
    }

    fn measure(&mut self, function: &Function, block: SourceBlock) {
        let frequency = self.frequency(block);
        for &inst in &function.blocks[block].insts {
            let op = function.insts[inst].op;
            self.size += 1;
            self.self_calls += usize::from(op == Op::CallKnown(self.id));
            self.own_cost += frequency * if is_call(op) { CALL_COST } else { 1.0 };
            self.known_callees.extend(self.only_callee(inst).map(|callee| (callee, frequency)));
        }
    }

    pub fn only_callee(&self, inst: SourceValue) -> Option<FuncId> {
        match (self.function().insts[inst].op, self.callees(inst)) {
            (Op::CallKnown(id) | Op::TailCallKnown(id), _) | (_, Callees::One(id)) => Some(id),
            _ => None,
        }
    }

    pub fn function(&self) -> &Function {
        &self.baseline.function
    }

    /// What an edge into the block carries.
    pub fn inputs(&self, block: SourceBlock) -> impl Iterator<Item = SourceValue> {
        self.baseline
            .liveness
            .live_in(block)
            .iter()
            .chain(&self.function().blocks[block].params)
            .copied()
    }

    pub fn compiled_insts(&self, blocks: &[SourceBlock]) -> impl Iterator<Item = SourceValue> {
        let compiled = blocks.iter().filter(|&&block| !self.is_left_out(block));
        compiled.flat_map(|&block| &self.function().blocks[block].insts).copied()
    }

    /// How often the block runs for each call of the function.
    pub fn frequency(&self, block: SourceBlock) -> f32 {
        match &self.profile {
            Some(Profile { counts, .. }) if counts[block] == 0 => NEVER,
            Some(_) => self.runs[block] / self.runs[Function::ENTRY].max(1.0),
            None => 1.0,
        }
    }

    /// How often the loop's head runs for each entry to the loop.
    pub fn rounds(&self, head: SourceBlock) -> f32 {
        let blocks = self.loops[&head].iter().chain([&head]);
        let latches = blocks.filter(|&&block| self.function().successors(block)[..] == [head]);
        let entries =
            self.frequency(head) - latches.map(|&latch| self.frequency(latch)).sum::<f32>();
        if self.profile.is_some() { self.frequency(head) / entries.max(NEVER) } else { 1.0 }
    }

    /// Whether an exit stands in for the block. One that only returns costs no more than the exit.
    pub fn is_left_out(&self, block: SourceBlock) -> bool {
        let function = self.function();
        let only_returns = || {
            let insts = &function.blocks[block].insts;
            insts.len() == 1 && function.insts[insts[0]].op == Op::Return
        };
        let never_ran = self.profile.as_ref().is_some_and(|profile| profile.counts[block] == 0);
        never_ran && self.caution == Caution::Bold && block != Function::ENTRY && !only_returns()
    }

    /// Whether the program has promised that the block never runs.
    pub fn is_ruled_out(&self, block: SourceBlock) -> bool {
        let first = self.function().blocks[block].insts[0];
        self.function().insts[first].op == Op::Prim(Intrinsic::Unreachable.into())
    }

    /// The profile, if it can be relied on for the operations of this block.
    pub fn profile_of(&self, block: SourceBlock) -> Option<&Profile> {
        let trusted = self.profile.as_ref().filter(|_| self.caution < Caution::AllTypes);
        trusted.filter(|profile| profile.counts[block] > 0)
    }

    pub fn callees(&self, call: SourceValue) -> Callees {
        self.profile.as_ref().map_or(Callees::None, |profile| profile.callees[call])
    }

    /// The values that are live at a point, in ascending order. The time does not depend on the
    /// length of the block, given `candidates` from an earlier point of it.
    pub fn live_among(&self, mut candidates: Vec<SourceValue>, point: Point) -> Vec<SourceValue> {
        let mut cache = self.live.borrow_mut();
        let last_uses = cache.entry(point.block).or_insert_with(|| self.last_uses(point.block));
        candidates.retain(|value| last_uses.get(value).is_some_and(|&last| last >= point.index));
        candidates.sort_unstable();
        candidates
    }

    fn last_uses(&self, block: SourceBlock) -> LastUses {
        let function = self.function();
        let mut last_uses = LastUses::default();
        for (&inst, index) in function.blocks[block].insts.iter().zip(0..) {
            last_uses.extend(function.insts[inst].args.iter().map(|&arg| (arg, index)));
        }
        for successor in function.successors(block) {
            last_uses
                .extend(self.baseline.liveness.live_in(successor).iter().map(|&v| (v, u32::MAX)));
        }
        last_uses
    }

    /// The blocks, in order, by which a call often returns at once: with no effect, call or loop.
    pub fn base_case(&self) -> Option<Vec<SourceBlock>> {
        let function = self.function();
        let is_cheap = |&inst: &SourceValue| match function.insts[inst].op {
            Op::Prim(prim) if prim.intrinsic().is_none() => false,
            op => !op.has_effect() && !is_call(op),
        };
        let mut entered = FxHashSet::from_iter([Function::ENTRY]);
        let (mut region, mut size) = (Vec::new(), 0);
        for &block in &self.order {
            let insts = &function.blocks[block].insts;
            let fits = size + insts.len() <= MAX_BASE_CASE_SIZE && !self.is_left_out(block);
            if entered.contains(&block) && fits && insts.iter().all(is_cheap) {
                size += insts.len();
                region.push(block);
                entered.extend(function.successors(block));
            }
        }
        let mut returning = FxHashSet::default();
        let mut share = 0.0;
        for &block in region.iter().rev() {
            let returns = function.insts[function.terminator(block)].op == Op::Return;
            if returns || function.successors(block).iter().any(|next| returning.contains(next)) {
                returning.insert(block);
            }
            share += if returns { self.frequency(block) } else { 0.0 };
        }
        region.retain(|block| returning.contains(block));
        (share >= 0.2).then_some(region)
    }
}

pub fn is_call(op: Op) -> bool {
    matches!(op, Op::Call | Op::CallKnown(_) | Op::TailCall | Op::TailCallKnown(_))
}

fn invariants(function: &Function, cfg: &Cfg) -> EntitySet<SourceValue> {
    let mut invariants = EntitySet::new();
    for &head in cfg.order.iter().filter(|&&block| cfg.is_loop_head(block)) {
        for (index, &param) in function.blocks[head].params.iter().enumerate() {
            let mut latches = cfg.predecessors[head].iter().filter(|&&b| cfg.is_back_edge(b, head));
            if latches.all(|&latch| function.insts[function.terminator(latch)].args[index] == param)
            {
                invariants.insert(param);
            }
        }
    }
    invariants
}
