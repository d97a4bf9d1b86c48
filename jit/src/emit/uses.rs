//! Where each value is needed. A use of a description counts as a use of the values inside it.

use super::exits::COPIED_SLOTS;
use cranelift_entity::SecondaryMap;
use junco_ir::function::{Block, Function, Op, ValueId};
use junco_ir::liveness::Liveness;
use junco_ir::low::Low;
use junco_ir::optimise::Unit;
use junco_runtime::context::COMPILED_ARGS;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

type Values = SmallVec<[ValueId; 4]>;

pub struct Uses {
    /// Sorted, and with descriptions expanded.
    operands: SecondaryMap<ValueId, Values>,
    liveness: Liveness,
    /// The values that are not needed after each instruction, its own result included.
    pub dying: SecondaryMap<ValueId, Values>,
    /// The last block, in their order, in which each value is live.
    pub last_block: SecondaryMap<ValueId, Block>,
}

/// Whether a value is never held anywhere.
pub fn is_made_at_each_use(unit: &Unit, value: ValueId) -> bool {
    unit.is_description(value)
        || matches!(unit.op(value), Op::Const(_) | Op::Low(Low::Fixed(_) | Low::FloatConstant(_)))
}

impl Uses {
    pub fn of(unit: &Unit) -> Option<Uses> {
        let function = &unit.function;
        let mut operands: SecondaryMap<ValueId, Values> = SecondaryMap::new();
        for &inst in function.blocks.values().flat_map(|block| &block.insts) {
            let mut expanded = Values::new();
            for &arg in unit.args(inst) {
                match is_made_at_each_use(unit, arg) {
                    true => expanded.extend_from_slice(&operands[arg]),
                    false => expanded.push(arg),
                }
            }
            expanded.sort_unstable();
            expanded.dedup();
            let through_context = match unit.op(inst) {
                Op::Call | Op::CallKnown(_) | Op::TailCall | Op::TailCallKnown(_) => {
                    unit.args(inst).len()
                }
                _ if unit.is_description(inst) => COPIED_SLOTS + expanded.len(),
                _ => 0,
            };
            if through_context > COMPILED_ARGS {
                return None;
            }
            operands[inst] = expanded;
        }
        if function.blocks[Function::ENTRY].params.len() > COMPILED_ARGS {
            return None;
        }
        let real = |inst| if unit.is_description(inst) { &[][..] } else { &operands[inst][..] };
        let liveness = Liveness::with_uses(function, real);
        let last_block = SecondaryMap::with_default(Function::ENTRY);
        let mut uses = Uses { operands, liveness, dying: SecondaryMap::new(), last_block };
        for block in function.blocks.keys() {
            uses.find_deaths(unit, block);
        }
        Some(uses)
    }

    fn find_deaths(&mut self, unit: &Unit, block: Block) {
        let successors = unit.function.successors(block).into_iter();
        let mut live: FxHashSet<ValueId> =
            successors.flat_map(|next| self.liveness.live_in(next)).copied().collect();
        let data = &unit.function.blocks[block];
        for &inst in data.insts.iter().rev().filter(|&&inst| !is_made_at_each_use(unit, inst)) {
            let values = self.operands[inst].iter().copied().chain([inst]);
            self.dying[inst] = values.filter(|&value| live.insert(value)).collect();
        }
        for &param in &data.params {
            if live.insert(param) {
                self.dying[param].push(param);
            }
        }
        for value in live {
            self.last_block[value] = block;
        }
    }

    pub fn operands(&self, inst: ValueId) -> &[ValueId] {
        &self.operands[inst]
    }

    pub fn live_in(&self, block: Block) -> &[ValueId] {
        self.liveness.live_in(block)
    }
}
