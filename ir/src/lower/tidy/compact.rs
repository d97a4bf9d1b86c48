//! Copies a function without its dead code, with straight runs of blocks merged, a block on each
//! edge that a branch shares with others, and everything numbered in reverse postorder.

use crate::cfg::Cfg;
use crate::function::{Args, Block, BlockData, Function, Inst, Op, Repr, ValueId};
use crate::program::SiteId;
use crate::variables::{VariableAccess, VariableNote};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

pub fn run(mut old: Function, mut cfg: Cfg) -> Function {
    if split_edges(&mut old, &cfg) {
        cfg = Cfg::of(&old);
    }
    let is_live = live_values(&old, &cfg);
    let is_merged = |block: Block| matches!(cfg.predecessors[block][..], [only] if old.successors(only).len() == 1);
    let mut new = Function::default();
    let mut blocks = SecondaryMap::with_default(Function::ENTRY);
    for &block in &cfg.order {
        blocks[block] = if is_merged(block) {
            blocks[cfg.predecessors[block][0]]
        } else {
            new.blocks.push(BlockData::default())
        };
    }
    let mut values: SecondaryMap<ValueId, Option<ValueId>> = SecondaryMap::new();
    let mut constants = FxHashMap::default();
    for &block in &cfg.order {
        for &param in
            old.blocks[block].params.iter().filter(|&&param| is_live[param] && !is_merged(block))
        {
            values[param] = Some(new.add_param(blocks[block], Repr::Tagged));
        }
        for &value in old.blocks[block].insts.iter().filter(|&&value| is_live[value]) {
            let Inst { op, repr, site, .. } = old.insts[value];
            let copy = |arg: ValueId| match old.as_constant(arg) {
                Some(constant) => {
                    *constants.entry(constant).or_insert_with(|| new.constant(constant))
                }
                None => {
                    values[arg].expect("a definition comes before its uses in reverse postorder")
                }
            };
            let args: Args = live_arguments(&old, value, &is_live).map(copy).collect();
            let op = match op {
                Op::Jump(target) if is_merged(target) => {
                    let params = old.blocks[target].params.iter().filter(|&&param| is_live[param]);
                    params.zip(args).for_each(|(&param, arg)| values[param] = Some(arg));
                    continue;
                }
                Op::Jump(target) => Op::Jump(blocks[target]),
                Op::Branch(then, otherwise) => Op::Branch(blocks[then], blocks[otherwise]),
                op => op,
            };
            let written = new.insts.push(Inst { op, args, repr, site });
            new.blocks[blocks[block]].insts.push(written);
            values[value] = Some(written);
        }
    }
    let moved = |note: &VariableNote| {
        let value = values[note.value].filter(|&value| new.as_constant(value).is_none());
        match (
            value,
            old.as_constant(note.value).or(values[note.value].and_then(|v| new.as_constant(v))),
        ) {
            (Some(value), _) => Some(VariableNote { value, ..*note }),
            (None, constant) => {
                let (value, access) =
                    (new.blocks[Function::ENTRY].params[0], VariableAccess::Constant(constant?));
                Some(VariableNote { value, access, ..*note })
            }
        }
    };
    new.variables = old.variables.iter().filter_map(moved).collect();
    new
}

fn split_edges(function: &mut Function, cfg: &Cfg) -> bool {
    let count = function.blocks.len();
    for &block in &cfg.order {
        let last = function.terminator(block);
        if let Op::Branch(then, otherwise) = function.insts[last].op {
            let [then, otherwise] = [then, otherwise].map(|target| {
                if cfg.predecessors[target].len() == 1 {
                    return target;
                }
                let jump = function.make(Op::Jump(target), &[], Repr::Nothing, SiteId::NONE);
                function.blocks.push(BlockData { insts: vec![jump], ..BlockData::default() })
            });
            function.insts[last].op = Op::Branch(then, otherwise);
        }
    }
    function.blocks.len() > count
}

/// An instruction's arguments, without those that a jump passes to dead parameters.
fn live_arguments<'a>(
    function: &'a Function,
    inst: ValueId,
    is_live: &'a SecondaryMap<ValueId, bool>,
) -> impl Iterator<Item = ValueId> + 'a {
    let Inst { op, args, .. } = &function.insts[inst];
    let is_passed = move |index: usize| match *op {
        Op::Jump(target) => is_live[function.blocks[target].params[index]],
        _ => true,
    };
    args.iter().enumerate().filter(move |&(index, _)| is_passed(index)).map(|(_, &arg)| arg)
}

fn live_values(function: &Function, cfg: &Cfg) -> SecondaryMap<ValueId, bool> {
    let mut position: SecondaryMap<ValueId, Option<(Block, usize)>> = SecondaryMap::new();
    let mut pending = function.blocks[Function::ENTRY].params.clone();
    for &block in &cfg.order {
        let data = &function.blocks[block];
        data.params
            .iter()
            .enumerate()
            .for_each(|(index, &param)| position[param] = Some((block, index)));
        pending.extend(data.insts.iter().filter(|&&inst| !function.insts[inst].op.is_removable()));
    }
    let mut is_live = SecondaryMap::new();
    while let Some(value) = pending.pop() {
        if std::mem::replace(&mut is_live[value], true) {
            continue;
        }
        if let Some((block, index)) = position[value] {
            pending.extend(
                cfg.predecessors[block]
                    .iter()
                    .map(|&from| function.insts[function.terminator(from)].args[index]),
            );
        } else if !matches!(function.insts[value].op, Op::Jump(_)) {
            pending.extend(&function.insts[value].args);
        }
    }
    is_live
}
