//! Turns a continuation that is only used to leave its receiver early into a jump.
//!
//! Once `call/cc` and the continuation have been inlined, `(%call/cc (lambda (stack) …))` holds calls
//! of `(%continue stack result)`. If all of those run in the receiver's own frame, and nothing else
//! uses `stack`, they just return from the receiver, and nothing need be captured.

use super::contify::Homes;
use super::graph::{Call, Callee, End, Graph, Node};
use super::known_calls::Live;
use crate::function::{Block, Constant, ValueId};
use crate::primitives::Control;
use crate::program::Program;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Says whether anything changed, in which case the analyses are out of date.
pub fn run(program: &Program, graph: &mut Graph, live: &Live, homes: &Homes) -> bool {
    let mut captures = Vec::new();
    let mut continues: FxHashMap<ValueId, Vec<(Block, ValueId)>> = FxHashMap::default();
    for &block in &live.blocks {
        let End::Call(call) = &graph.blocks[block].end else { continue };
        let Some(Constant::Procedure(id)) = graph.as_constant(call.operator) else { continue };
        match (program.functions[id].control, &call.args[..]) {
            (Some(Control::CallCc), &[receiver]) => captures.push((block, receiver)),
            (Some(Control::Continue), &[stack, result]) => {
                continues.entry(stack).or_default().push((block, result))
            }
            _ => {}
        }
    }
    if captures.is_empty() {
        return false;
    }
    let uses = count_uses(graph, live);
    let mut changed = false;
    for (block, receiver) in captures {
        let Some(clause) =
            graph.as_procedure(receiver).and_then(|procedure| graph.clause_for(procedure, 1))
        else {
            continue;
        };
        let &[stack] = &graph.blocks[graph.clauses[clause].entry].params[..] else { continue };
        let exits = continues.remove(&stack).unwrap_or_default();
        let is_local =
            |&(exit, _): &(Block, ValueId)| homes.host(graph.blocks[exit].clause) == clause;
        if uses[receiver] > 1 || uses[stack] != exits.len() || !exits.iter().all(is_local) {
            continue;
        }
        let leave = graph.add_block(clause, 1);
        graph.blocks[leave].end = End::Return(graph.blocks[leave].params[0]);
        for (exit, result) in exits {
            graph.blocks[exit].end = End::Jump(leave, [result].into_iter().collect());
        }
        let unused = graph.nodes.push(Node::Const(Constant::Void));
        if let End::Call(Call { callee, operator, args, .. }) = &mut graph.blocks[block].end {
            (*callee, *operator, args[0]) = (Callee::Local(clause), receiver, unused);
        }
        changed = true;
    }
    changed
}

fn count_uses(graph: &Graph, live: &Live) -> SecondaryMap<ValueId, usize> {
    let mut uses = SecondaryMap::new();
    for data in live.blocks.iter().map(|&block| &graph.blocks[block]) {
        for &value in data.nodes.iter().filter(|&&value| live.values[value]) {
            if let Node::Op(_, args, _) = &graph.nodes[value] {
                args.iter().for_each(|&arg| uses[arg] += 1);
            }
        }
        data.end.operands().iter().for_each(|&operand| uses[operand] += 1);
        if let End::Call(call) = &data.end {
            uses[call.operator] += 1;
        }
    }
    uses
}
