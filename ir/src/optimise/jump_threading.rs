//! Jump threading: moves a branch on a block's parameter back into the jumps to that block, where its
//! outcome is often known. This is what turns an inlined predicate's `#t` and `#f` into direct jumps.

use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, ValueId};
use crate::low::Low;
use crate::program::SiteId;
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

/// The most operations that are copied into each predecessor.
const MAX_COPIED: usize = 8;

type Uses = SecondaryMap<ValueId, Vec<(Block, ValueId)>>;
type Renaming = FxHashMap<ValueId, ValueId>;

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let candidates: Vec<Block> =
        cfg.order.iter().copied().filter(|&block| is_worthwhile(unit, &cfg, block)).collect();
    thread_all(unit, &cfg, candidates)
}

/// Copies each of these blocks, which end in branches, into its predecessors, where that can be done.
/// A block may hold only guards and what can be made twice.
pub fn thread_all(unit: &mut Unit, cfg: &Cfg, candidates: Vec<Block>) -> bool {
    if candidates.is_empty() {
        return false;
    }
    let mut uses = Uses::new();
    for (block, data) in unit.function.blocks.iter() {
        for &inst in &data.insts {
            for &arg in unit.args(inst) {
                uses[arg].push((block, inst));
            }
        }
    }
    // `uses` and `cfg` stay right for everything that no earlier change has touched.
    let mut touched = EntitySet::new();
    for block in candidates {
        let targets = unit.function.successors(block);
        let neighbours = || cfg.predecessors[block].iter().chain(&targets).chain([&block]).copied();
        if !neighbours().any(|near| touched.contains(near)) && thread(unit, cfg, &mut uses, block) {
            touched.extend(neighbours());
        }
    }
    !touched.is_empty()
}

fn is_worthwhile(unit: &Unit, cfg: &Cfg, block: Block) -> bool {
    let data = &unit.function.blocks[block];
    let (&branch, body) = data.insts.split_last().expect("a block ends in a terminator");
    let is_cheap = |&inst: &ValueId| {
        unit.low(inst).is_some_and(|low| low.is_description() || low.is_statement_of_fact())
    };
    if !matches!(unit.op(branch), Op::Branch(..))
        || cfg.is_loop_head(block)
        || body.len() > MAX_COPIED
        || !body.iter().all(is_cheap)
    {
        return false;
    }
    let tested = unit.args(unit.args(branch)[0]);
    let Some(index) = data.params.iter().position(|param| tested.contains(param)) else {
        return false;
    };
    super::clean::incoming(unit, cfg, block, index).any(|arg| {
        matches!(
            unit.op(arg),
            Op::Const(_) | Op::Low(Low::Boolean(_) | Low::New(_) | Low::Box | Low::Tag)
        )
    })
}

/// Gives false, with nothing changed, if a value of the block is used after its two ways meet.
fn thread(unit: &mut Unit, cfg: &Cfg, uses: &mut Uses, block: Block) -> bool {
    let data = unit.function.blocks[block].clone();
    let targets = unit.function.successors(block);
    let (&branch, body) = data.insts.split_last().expect("a block ends in a terminator");
    let defined = || data.params.iter().chain(body);
    let side_of = |user: Block| targets.iter().position(|&target| cfg.dominates(target, user));
    let later_uses: Vec<(Block, ValueId)> = defined()
        .flat_map(|&value| &uses[value])
        .copied()
        .filter(|&(user, _)| user != block)
        .collect();
    if later_uses.iter().any(|&(user, _)| side_of(user).is_none()) {
        return false;
    }

    // The targets make the block's values again, but its guards have been passed by then.
    let mut remade = body.to_vec();
    remade.retain(|&inst| !matches!(unit.low(inst), Some(Low::Guard(..) | Low::CheckStack)));
    for (side, &target) in targets.iter().enumerate() {
        let mut renaming = Renaming::default();
        for &param in &data.params {
            let copy = unit.copy(param);
            unit.function.blocks[target].params.push(copy);
            renaming.insert(param, copy);
        }
        let mut copies = copy_all(unit, uses, target, &remade, &mut renaming);
        // The target will have several predecessors, so no branch shows it the test's outcome.
        let test = unit.args(branch)[0];
        let test = *renaming.get(&test).unwrap_or(&test);
        copies.push(unit.make(Low::Given(side == 0), &[test], SiteId::NONE));
        uses[test].push((target, copies[copies.len() - 1]));
        unit.function.blocks[target].insts.splice(0..0, copies);
        for &(_, inst) in later_uses.iter().filter(|&&(user, _)| side_of(user) == Some(side)) {
            rename(unit, inst, &renaming);
        }
    }
    for &from in &cfg.predecessors[block] {
        let jump = unit.function.blocks[from].insts.pop().expect("a block ends in a terminator");
        let args = unit.args(jump).to_vec();
        let mut renaming = data.params.iter().copied().zip(args.iter().copied()).collect();
        let copies = copy_all(unit, uses, from, body, &mut renaming);
        unit.function.blocks[from].insts.extend(copies);
        let share = unit.function.blocks[from].frequency / data.frequency.max(f32::MIN_POSITIVE);
        let [then, otherwise] = [targets[0], targets[1]].map(|target| {
            let edge = unit.add_block(unit.function.blocks[target].frequency * share.min(1.0));
            unit.terminate(edge, Op::Jump(target), &args);
            for &arg in &args {
                uses[arg].push((from, unit.function.terminator(edge)));
            }
            edge
        });
        let test = unit.args(branch)[0];
        unit.terminate(from, Op::Branch(then, otherwise), &[*renaming.get(&test).unwrap_or(&test)]);
    }
    true
}

fn copy_all(
    unit: &mut Unit,
    uses: &mut Uses,
    home: Block,
    insts: &[ValueId],
    renaming: &mut Renaming,
) -> Vec<ValueId> {
    let copy_one = |&inst: &ValueId| {
        let copy = unit.copy(inst);
        rename(unit, copy, renaming);
        renaming.insert(inst, copy);
        for &arg in unit.args(copy) {
            uses[arg].push((home, copy));
        }
        copy
    };
    insts.iter().map(copy_one).collect()
}

fn rename(unit: &mut Unit, inst: ValueId, renaming: &Renaming) {
    for arg in &mut unit.function.insts[inst].args {
        *arg = renaming.get(arg).copied().unwrap_or(*arg);
    }
}
