//! Turns the cells that only their own function uses into values and block parameters.
//!
//! A continuation holds a copy of its frames, so re-entering one would undo assignments to such a
//! variable. Where the program might do that, a cell that is live across a call stays.

use super::Aliases;
use crate::cfg::Cfg;
use crate::function::{Block, Function, Op, Repr, ValueId};
use crate::liveness::Liveness;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

/// The function must be compact. Says whether anything changed.
pub fn promote(function: &mut Function, may_reenter: bool) -> bool {
    let mut cells = private_cells(function);
    if cells.is_empty() {
        return false;
    }
    let liveness = Liveness::of(function);
    if may_reenter {
        for block in function.blocks.keys() {
            keep_across_calls(function, &liveness, block, &mut cells);
        }
    }
    let cfg = Cfg::of(function);
    let merged = merged_cells(function, &cfg, &liveness, &cells);
    // A walk of the dominator tree, in which each cell has the content that its dominators gave it.
    let mut contents: FxHashMap<ValueId, ValueId> = FxHashMap::default();
    let mut earlier: Vec<(ValueId, Option<ValueId>)> = Vec::new();
    let mut aliases = Aliases::default();
    let mut pending = vec![(Function::ENTRY, 0)];
    while let Some((block, mark)) = pending.pop() {
        for (cell, content) in earlier.drain(mark..).rev() {
            contents.extend(content.map(|content| (cell, content)));
        }
        for &cell in &merged[block] {
            earlier.push((cell, contents.insert(cell, function.add_param(block, Repr::Tagged))));
        }
        let Function { blocks, insts, .. } = function;
        blocks[block].insts.retain(|&value| {
            let args = &insts[value].args;
            match insts[value].op {
                Op::MakeCell if cells.contains(&value) => _ = contents.insert(value, args[0]),
                Op::CellSet if cells.contains(&args[0]) => {
                    earlier.push((args[0], contents.insert(args[0], args[1])))
                }
                Op::CellGet if cells.contains(&args[0]) => aliases.set(value, contents[&args[0]]),
                _ => return true,
            }
            false
        });
        let last = function.terminator(block);
        for next in function.successors(block) {
            function.insts[last].args.extend(merged[next].iter().map(|cell| contents[cell]));
        }
        pending.extend(cfg.children[block].iter().map(|&child| (child, earlier.len())));
    }
    aliases.apply(function);
    !cells.is_empty()
}

/// For each block, the live cells that reach it with different contents. Those are the blocks in the
/// iterated dominance frontier of a cell's assignments (Cytron and others).
fn merged_cells(
    function: &Function,
    cfg: &Cfg,
    liveness: &Liveness,
    cells: &FxHashSet<ValueId>,
) -> SecondaryMap<Block, Vec<ValueId>> {
    let mut pending = Vec::new();
    for (block, data) in function.blocks.iter() {
        let stores = data
            .insts
            .iter()
            .map(|&inst| &function.insts[inst])
            .filter(|inst| inst.op == Op::CellSet);
        pending.extend(
            stores.map(|inst| (block, inst.args[0])).filter(|(_, cell)| cells.contains(cell)),
        );
    }
    let (frontiers, mut seen) = (cfg.dominance_frontiers(), FxHashSet::default());
    let mut merged: SecondaryMap<Block, Vec<ValueId>> = SecondaryMap::new();
    while let Some((block, cell)) = pending.pop() {
        for &join in &frontiers[block] {
            if liveness.live_in(join).binary_search(&cell).is_ok() && seen.insert((join, cell)) {
                merged[join].push(cell);
                pending.push((join, cell));
            }
        }
    }
    merged.values_mut().for_each(|cells| cells.sort_unstable());
    merged
}

fn private_cells(function: &Function) -> FxHashSet<ValueId> {
    let made = function.insts.iter().filter(|(_, inst)| inst.op == Op::MakeCell);
    let mut cells: FxHashSet<ValueId> = made.map(|(value, _)| value).collect();
    for inst in function.insts.values() {
        let accessed = usize::from(matches!(inst.op, Op::CellGet | Op::CellSet));
        inst.args[accessed..].iter().for_each(|arg| _ = cells.remove(arg));
    }
    cells
}

fn keep_across_calls(
    function: &Function,
    liveness: &Liveness,
    block: Block,
    cells: &mut FxHashSet<ValueId>,
) {
    let is_call = |&inst: &ValueId| matches!(function.insts[inst].op, Op::Call | Op::CallKnown(_));
    if cells.is_empty() || !function.blocks[block].insts.iter().any(is_call) {
        return;
    }
    let mut live: FxHashSet<ValueId> = function
        .successors(block)
        .iter()
        .flat_map(|&next| liveness.live_in(next))
        .copied()
        .collect();
    for value in function.blocks[block].insts.iter().rev() {
        let inst = &function.insts[*value];
        match inst.op {
            Op::MakeCell => _ = live.remove(value),
            Op::CellGet | Op::CellSet => _ = live.insert(inst.args[0]),
            Op::Call | Op::CallKnown(_) => {
                std::mem::take(&mut live).iter().for_each(|cell| _ = cells.remove(cell))
            }
            _ => {}
        }
    }
}
