//! Removes the block parameters that only ever receive one value.

use super::Aliases;
use crate::cfg::Cfg;
use crate::function::{Block, Function};

/// Each round can settle one more level of loops that feed each other.
const ROUNDS: usize = 4;

pub fn remove_trivial(function: &mut Function, cfg: &Cfg) {
    let mut aliases = Aliases::default();
    let mut blocks = cfg.order[1..].to_vec();
    blocks.retain(|&block| !function.blocks[block].params.is_empty());
    // Forwards suits joins, and backwards suits nested loops.
    for _ in 0..ROUNDS {
        let mut changed = false;
        for &block in blocks.iter().chain(blocks.iter().rev()) {
            changed |= find_trivial(function, block, &cfg.predecessors[block], &mut aliases);
        }
        if !changed {
            break;
        }
    }
    for block in blocks {
        let params = std::mem::take(&mut function.blocks[block].params);
        for &from in &cfg.predecessors[block] {
            let (jump, mut params) = (function.terminator(from), params.iter());
            function.insts[jump]
                .args
                .retain(|_| params.next().is_some_and(|&param| !aliases.contains(param)));
        }
        function.blocks[block].params =
            params.into_iter().filter(|&param| !aliases.contains(param)).collect();
    }
    aliases.apply(function);
}

fn find_trivial(
    function: &Function,
    block: Block,
    predecessors: &[Block],
    aliases: &mut Aliases,
) -> bool {
    let mut found = false;
    for (index, &param) in function.blocks[block].params.iter().enumerate() {
        if aliases.contains(param) {
            continue;
        }
        let passed = predecessors
            .iter()
            .map(|&from| aliases.resolve(function.insts[function.terminator(from)].args[index]));
        let mut others = passed.filter(|&value| value != param);
        if let Some(first) = others.next()
            && others.all(|value| value == first)
        {
            aliases.set(param, first);
            found = true;
        }
    }
    found
}
