//! Replaces a jump to a block that does nothing but pass control on with what that block would do.
//!
//! So a contified predicate branches straight to where its caller would have gone.

use crate::cfg::Cfg;
use crate::function::{Block, Constant, Function, Op, ValueId};
use cranelift_entity::SecondaryMap;

/// The most arguments of a terminator that is copied.
const MOST_ARGUMENTS: usize = 8;

/// Says whether anything changed.
pub fn run(function: &mut Function, cfg: &Cfg) -> bool {
    let mut uses: SecondaryMap<ValueId, u32> = SecondaryMap::new();
    for &inst in cfg.order.iter().flat_map(|&block| &function.blocks[block].insts) {
        function.insts[inst].args.iter().for_each(|&arg| uses[arg] += 1);
    }
    let mut can_skip: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut changed = false;
    // Later blocks first, so that one step takes a jump all the way.
    for &block in cfg.order.iter().rev() {
        let last = function.terminator(block);
        let data = &function.blocks[block];
        let args = &function.insts[last].args;
        let is_local = |param: &ValueId| {
            uses[*param] as usize == args.iter().filter(|&arg| arg == param).count()
        };
        let is_bare = data.insts.len() == 1
            && args.len() <= MOST_ARGUMENTS
            && data.params.iter().all(is_local);
        changed |= decide_branch(function, last);
        if let Op::Jump(target) = function.insts[last].op
            && can_skip[target]
        {
            skip(function, last, target);
            decide_branch(function, last);
            changed = true;
        }
        let last = &function.insts[last];
        let is_worthwhile = match last.op {
            Op::Branch(..) => function.blocks[block].params.contains(&last.args[0]),
            op => matches!(op, Op::Jump(_) | Op::Return),
        };
        // Skipping the head of a loop would make a second way into it.
        can_skip[block] = is_bare && is_worthwhile && !cfg.is_loop_head(block);
    }
    changed
}

fn skip(function: &mut Function, jump: ValueId, target: Block) {
    let mut copy = function.insts[function.terminator(target)].clone();
    for arg in &mut copy.args {
        if let Some(index) = function.blocks[target].params.iter().position(|param| param == arg) {
            *arg = function.insts[jump].args[index];
        }
    }
    function.insts[jump] = copy;
}

/// Turns a branch on a constant into a jump.
fn decide_branch(function: &mut Function, last: ValueId) -> bool {
    let Op::Branch(then, otherwise) = function.insts[last].op else { return false };
    let Some(test) = function.as_constant(function.insts[last].args[0]) else { return false };
    function.insts[last].op =
        Op::Jump(if test == Constant::Boolean(false) { otherwise } else { then });
    function.insts[last].args.clear();
    true
}
