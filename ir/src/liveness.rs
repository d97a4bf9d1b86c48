//! Which values of a baseline function are still needed at each place.

use crate::function::{Block, Function, Op, Point, ValueId};
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;

#[derive(Debug, Default)]
pub struct Liveness {
    /// Sorted, and without the block's own parameters.
    live_in: SecondaryMap<Block, Vec<ValueId>>,
}

impl Liveness {
    pub fn of(function: &Function) -> Liveness {
        Liveness::with_uses(function, |inst| &function.insts[inst].args)
    }

    /// Walks back from each use to its definition, so the time is that of writing the result.
    pub fn with_uses<'a>(function: &Function, uses: impl Fn(ValueId) -> &'a [ValueId]) -> Liveness {
        let mut predecessors: SecondaryMap<Block, Vec<Block>> = SecondaryMap::new();
        let mut home = vec![None; function.insts.len()];
        for (block, data) in function.blocks.iter() {
            for value in data.params.iter().chain(&data.insts) {
                home[value.index()] = Some(block);
            }
            for successor in function.successors(block) {
                predecessors[successor].push(block);
            }
        }
        let mut distant_uses = Vec::new();
        for (block, data) in function.blocks.iter() {
            for &arg in data.insts.iter().flat_map(|&inst| uses(inst)) {
                if home[arg.index()].is_some_and(|home| home != block) {
                    distant_uses.push((arg, block));
                }
            }
        }
        distant_uses.sort_unstable();
        let mut live_in: SecondaryMap<Block, Vec<ValueId>> = SecondaryMap::new();
        let mut pending = Vec::new();
        for (value, block) in distant_uses {
            pending.push(block);
            while let Some(block) = pending.pop() {
                if home[value.index()] != Some(block) && live_in[block].last() != Some(&value) {
                    live_in[block].push(value);
                    pending.extend(&predecessors[block]);
                }
            }
        }
        Liveness { live_in }
    }

    pub fn live_in(&self, block: Block) -> &[ValueId] {
        &self.live_in[block]
    }

    /// The values that are defined before `point` and used at or after it, in ascending order.
    pub fn live_at(&self, function: &Function, point: Point) -> Vec<ValueId> {
        let mut live = FxHashSet::default();
        for successor in function.successors(point.block) {
            live.extend(self.live_in[successor].iter().copied());
        }
        for value in function.blocks[point.block].insts[point.index as usize..].iter().rev() {
            live.remove(value);
            let args = function.insts[*value].args.iter();
            live.extend(args.filter(|&&arg| !matches!(function.insts[arg].op, Op::Const(_))));
        }
        let mut live: Vec<ValueId> = live.into_iter().collect();
        live.sort_unstable();
        live
    }
}
