//! Finds the clause that each call reaches, the code that is live, and the procedures that escape.

use super::graph::{Call, Callee, ClauseId, End, Graph, Node, Procedure, ProcedureId};
use crate::function::{Block, Constant, ValueId};
use crate::program::{FuncId, Program};
use cranelift_entity::SecondaryMap;

#[derive(Default)]
pub struct Live {
    /// Those that control can reach.
    pub blocks: Vec<Block>,
    pub values: SecondaryMap<ValueId, bool>,
    /// Used in some other way than as the operator of a known call.
    pub escapes: SecondaryMap<ProcedureId, bool>,
    reached: SecondaryMap<Block, bool>,
}

impl Live {
    pub fn is_reached(&self, block: Block) -> bool {
        self.reached[block]
    }

    fn reach(&mut self, block: Block) {
        if !std::mem::replace(&mut self.reached[block], true) {
            self.blocks.push(block);
        }
    }
}

pub fn run(program: &Program, graph: &mut Graph, root: FuncId) -> Live {
    let mut live = Live::default();
    live.reach(graph.clauses[Graph::ROOT].entry);
    let mut used = Vec::new();
    let mut done = 0;
    while let Some(&block) = live.blocks.get(done) {
        done += 1;
        resolve(program, graph, root, block);
        let data = &graph.blocks[block];
        let is_needed =
            |value: &ValueId| matches!(graph.nodes[*value], Node::Op(op, ..) if !op.is_removable());
        used.extend(data.nodes.iter().copied().filter(is_needed));
        used.extend(data.end.operands());
        if let End::Call(call) = &data.end {
            match call.callee {
                Callee::Local(clause) => live.reach(graph.clauses[clause].entry),
                _ => used.push(call.operator),
            }
        }
        data.end.successors().into_iter().for_each(|next| live.reach(next));
        while let Some(value) = used.pop() {
            match &graph.nodes[value] {
                _ if std::mem::replace(&mut live.values[value], true) => {}
                Node::Op(_, args, _) => used.extend(args),
                Node::Closure(procedure) => {
                    live.escapes[*procedure] = true;
                    for &clause in &graph.procedures[*procedure].clauses {
                        live.reach(graph.clauses[clause].entry);
                    }
                }
                _ => {}
            }
        }
    }
    separate_clauses(graph, &live);
    live
}

fn resolve(program: &Program, graph: &mut Graph, root: FuncId, block: Block) {
    let End::Call(call @ Call { callee: Callee::Unknown, .. }) = &graph.blocks[block].end else {
        return;
    };
    let count = call.args.len();
    let callee = match graph.nodes[call.operator] {
        Node::Closure(procedure) => graph.clause_for(procedure, count).map(Callee::Local),
        Node::Const(Constant::Procedure(id)) if program.functions[id].control.is_none() => {
            let clause = program.clause_for(id, count);
            clause
                .map(|id| if id == root { Callee::Local(Graph::ROOT) } else { Callee::Global(id) })
        }
        _ => None,
    };
    if let End::Call(call) = &mut graph.blocks[block].end {
        call.callee = callee.unwrap_or(Callee::Unknown);
    }
}

/// Makes each clause of a `case-lambda` that does not escape a procedure of its own.
fn separate_clauses(graph: &mut Graph, live: &Live) {
    for &block in &live.blocks {
        for index in 0..graph.blocks[block].nodes.len() {
            let define = graph.blocks[block].nodes[index];
            let Node::Define(group) = &graph.nodes[define] else { continue };
            let mut group = group.clone();
            for id in group.clone().into_iter().filter(|&id| !live.escapes[id]) {
                let others: Vec<ClauseId> = graph.procedures[id].clauses.drain(1..).collect();
                for clause in others {
                    let Procedure { name, span, builtin, made_in, .. } =
                        graph.procedures[id].clone();
                    let own = graph.add_procedure(name, span, builtin, made_in);
                    graph.procedures[own].clauses.push(clause);
                    graph.clauses[clause].procedure = own;
                    group.push(own);
                }
            }
            graph.nodes[define] = Node::Define(group);
        }
    }
}
