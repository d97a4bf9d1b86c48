//! Removes what a pass leaves behind: replaced values, dead code, needless parameters and jumps.

use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Function, Op, ValueId};
use crate::low::{ExitReason, Low};
use crate::primitives::Effect;
use cranelift_entity::{EntitySet, SecondaryMap};

/// Leaves only reachable blocks, numbered in reverse postorder.
pub fn run(unit: &mut Unit) {
    let cfg = Cfg::of(&unit.function);
    while replace_constant_params(unit, &cfg) {}
    remove_dead_code(unit, &cfg);
    join_and_renumber(unit, &cfg);
}

/// Drops the operations for which `is_needless` holds, and then what only they used.
pub fn remove(unit: &mut Unit, is_needless: impl Fn(Low) -> bool) {
    let Function { blocks, insts, .. } = &mut unit.function;
    for block in blocks.values_mut() {
        block.insts.retain(|&inst| !matches!(insts[inst].op, Op::Low(low) if is_needless(low)));
    }
    run(unit);
}

/// Whether the function waits for another, and so must check its stack.
pub fn makes_calls(unit: &Unit) -> bool {
    let mut placed = unit.function.blocks.values().flat_map(|block| &block.insts);
    placed.any(|&inst| matches!(unit.op(inst), Op::Call | Op::CallKnown(_)))
}

/// The values that jumps pass to parameter `index` of `block`.
pub fn incoming<'a>(
    unit: &'a Unit,
    cfg: &'a Cfg,
    block: Block,
    index: usize,
) -> impl Iterator<Item = ValueId> + 'a {
    let jumps = cfg.predecessors[block].iter().map(|&from| unit.function.terminator(from));
    jumps.map(move |jump| unit.resolve(unit.args(jump)[index]))
}

/// Replaces each parameter that is only ever given one value. Gives whether that may expose more.
fn replace_constant_params(unit: &mut Unit, cfg: &Cfg) -> bool {
    let mut changed_a_loop = false;
    let mut past_a_loop = false;
    for &block in &cfg.order[1..] {
        past_a_loop |= cfg.is_loop_head(block);
        for index in 0..unit.function.blocks[block].params.len() {
            let param = unit.function.blocks[block].params[index];
            let mut others = incoming(unit, cfg, block, index).filter(|&arg| arg != param);
            let only = others.next().filter(|&first| others.all(|arg| arg == first));
            drop(others);
            if let Some(only) = only.filter(|_| unit.resolve(param) == param) {
                unit.replace(param, only);
                changed_a_loop |= past_a_loop;
            }
        }
    }
    changed_a_loop
}

fn must_stay(op: Op) -> bool {
    match op {
        // A guard of its own sees to a failure.
        Op::Prim(prim) => prim.info().effect == Effect::Writes,
        _ => !op.is_removable(),
    }
}

/// These stay, so that a loop which only piles up data fills the heap in either engine.
fn params_of_endless_loops(unit: &Unit, cfg: &Cfg) -> Vec<ValueId> {
    let blocks = &unit.function.blocks;
    let is_way_out =
        |&inst: &ValueId| matches!(unit.low(inst), Some(Low::Guard(_, ExitReason::Unreached)));
    let mut pending = cfg.order.clone();
    pending.retain(|&block| {
        unit.function.successors(block).is_empty() || blocks[block].insts.iter().any(is_way_out)
    });
    let mut can_end = EntitySet::new();
    while let Some(block) = pending.pop() {
        if can_end.insert(block) {
            pending.extend(&cfg.predecessors[block]);
        }
    }
    let endless =
        cfg.order.iter().filter(|&&block| !can_end.contains(block) && cfg.is_loop_head(block));
    let params = endless.flat_map(|&block| &blocks[block].params).copied();
    params.filter(|&param| unit.resolve(param) == param).collect()
}

fn remove_dead_code(unit: &mut Unit, cfg: &Cfg) {
    let mut param_places: SecondaryMap<ValueId, Option<(Block, u32)>> = SecondaryMap::new();
    let mut pending = params_of_endless_loops(unit, cfg);
    for &block in &cfg.order {
        let data = &unit.function.blocks[block];
        for (&param, index) in data.params.iter().zip(0..) {
            param_places[param] = Some((block, index));
        }
        pending.extend(data.insts.iter().filter(|&&inst| must_stay(unit.op(inst))));
    }
    let mut live = EntitySet::with_capacity(unit.function.insts.len());
    while let Some(value) = pending.pop() {
        if !live.insert(value) {
            continue;
        }
        unit.resolve_args(value);
        match (param_places[value], unit.op(value)) {
            (Some((block, index)), _) => pending.extend(incoming(unit, cfg, block, index as usize)),
            (_, Op::Jump(_)) => {}
            _ => pending.extend(unit.args(value)),
        }
    }
    let Function { blocks, insts, .. } = &mut unit.function;
    for &block in &cfg.order {
        blocks[block].insts.retain(|&inst| live.contains(inst));
        let last = &mut insts[*blocks[block].insts.last().expect("a terminator stays")];
        if let Op::Jump(target) = last.op {
            let mut params = blocks[target].params.iter();
            last.args.retain(|_| params.next().is_some_and(|&param| live.contains(param)));
        }
    }
    for &block in &cfg.order[1..] {
        blocks[block].params.retain(|&param| live.contains(param));
    }
}

/// A block that only one jump leads to has lost its parameters by now, and joins the block before.
fn join_and_renumber(unit: &mut Unit, cfg: &Cfg) {
    let mut old = std::mem::take(&mut unit.function.blocks);
    let Function { blocks, insts, .. } = &mut unit.function;
    let mut numbers = SecondaryMap::with_default(Function::ENTRY);
    for &block in &cfg.order {
        let mut data = std::mem::take(&mut old[block]);
        let Some(mut last) = data.insts.last().copied() else { continue };
        while let Op::Jump(next) = insts[last].op
            && cfg.predecessors[next].len() == 1
        {
            data.insts.pop();
            data.insts.append(&mut old[next].insts);
            last = data.insts[data.insts.len() - 1];
        }
        numbers[block] = blocks.push(data);
    }
    for data in blocks.values() {
        match &mut insts[data.insts[data.insts.len() - 1]].op {
            Op::Jump(target) => *target = numbers[*target],
            Op::Branch(then, otherwise) => {
                (*then, *otherwise) = (numbers[*then], numbers[*otherwise])
            }
            _ => {}
        }
    }
}
