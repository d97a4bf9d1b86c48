//! Turns the cells that only their own function uses into values and block parameters.
//!
//! A continuation holds a copy of its frames, so re-entering one would undo assignments to such a
//! variable. Where the program might do that, a cell that is live across a call stays.

use super::Aliases;
use crate::cfg::Cfg;
use crate::function::{Block, Function, Op, Repr, Value};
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
    let live_in = |block: Block| {
        liveness.live_in(block).iter().copied().filter(|value| cells.contains(value))
    };
    let cfg = Cfg::of(function);
    let mut contents: SecondaryMap<Block, FxHashMap<Value, Value>> = SecondaryMap::new();
    let mut aliases = Aliases::default();
    for &block in &cfg.order {
        // A block that is jumped to has several predecessors; any other inherits from its one.
        let mut content = std::mem::take(&mut contents[block]);
        if cfg.predecessors[block].len() > 1 {
            content
                .extend(live_in(block).map(|cell| (cell, function.add_param(block, Repr::Tagged))));
        }
        let Function { blocks, insts } = function;
        blocks[block].insts.retain(|&value| {
            let args = &insts[value].args;
            match insts[value].op {
                Op::MakeCell if cells.contains(&value) => _ = content.insert(value, args[0]),
                Op::CellSet if cells.contains(&args[0]) => _ = content.insert(args[0], args[1]),
                Op::CellGet if cells.contains(&args[0]) => aliases.set(value, content[&args[0]]),
                _ => return true,
            }
            false
        });
        let last = function.terminator(block);
        for next in function.successors(block) {
            if cfg.predecessors[next].len() > 1 {
                function.insts[last].args.extend(live_in(next).map(|cell| content[&cell]));
            } else {
                contents[next] = live_in(next).map(|cell| (cell, content[&cell])).collect();
            }
        }
    }
    aliases.apply(function);
    !cells.is_empty()
}

fn private_cells(function: &Function) -> FxHashSet<Value> {
    let made = function.insts.iter().filter(|(_, inst)| inst.op == Op::MakeCell);
    let mut cells: FxHashSet<Value> = made.map(|(value, _)| value).collect();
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
    cells: &mut FxHashSet<Value>,
) {
    let mut live: FxHashSet<Value> = function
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
