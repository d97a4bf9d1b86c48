//! Finds what each procedure needs from outside itself, and how it gets that.
//!
//! One that needs nothing is a constant. One whose callers are all known, and that needs little, is
//! *lifted*: they pass what it needs as further arguments. Any other has a flat closure.

use super::contify::Homes;
use super::graph::{Callee, End, Graph, Node, ProcedureId};
use super::known_calls::Live;
use crate::function::{Block, ValueId};
use crate::options::{Options, Pass};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

/// Lifting stops where arguments would no longer travel in registers.
const MOST_ARGUMENTS: usize = 5;

#[derive(Default)]
pub struct Closures {
    /// The captures of its closure, or its further arguments.
    pub free: SecondaryMap<ProcedureId, Vec<ValueId>>,
    pub is_lifted: SecondaryMap<ProcedureId, bool>,
}

impl Closures {
    pub fn has_closure(&self, procedure: ProcedureId) -> bool {
        !self.is_lifted[procedure] && !self.free[procedure].is_empty()
    }
}

pub fn run(graph: &Graph, live: &Live, homes: &Homes, options: &Options) -> Closures {
    let mut closures = Closures::default();
    if graph.procedures.len() == 1 {
        return closures;
    }
    let uses = Uses::of(graph, live, homes);
    for id in graph.procedures.keys() {
        closures.is_lifted[id] = options.runs(Pass::Lift) && !live.escapes[id];
    }
    // When a procedure turns out to need too much, its callers are left with some of its needs.
    // The second round starts from the right choices.
    if uses.propagate(graph, &mut closures) {
        uses.propagate(graph, &mut closures);
    }
    closures
}

/// Who uses what. A contified procedure counts as part of its host.
#[derive(Default)]
struct Uses {
    /// The procedure that computes each value.
    owner: SecondaryMap<ValueId, Option<ProcedureId>>,
    /// The values that procedures use directly, apart from other procedures.
    direct: Vec<(ProcedureId, ValueId)>,
    /// For each procedure, those that call it or use it as a value.
    users: SecondaryMap<ProcedureId, Vec<ProcedureId>>,
}

impl Uses {
    fn of(graph: &Graph, live: &Live, homes: &Homes) -> Uses {
        let host = |block: Block| graph.clauses[homes.host(graph.blocks[block].clause)].procedure;
        let mut uses = Uses::default();
        for procedure in graph.procedures.values() {
            uses.owner[procedure.value] = procedure.made_in.map(host);
        }
        for &block in &live.blocks {
            let (data, user) = (&graph.blocks[block], host(block));
            for &value in data.params.iter().chain(&data.nodes) {
                uses.owner[value] = Some(user);
                if let (Node::Op(_, args, _), true) = (&graph.nodes[value], live.values[value]) {
                    args.iter().for_each(|&arg| uses.add(graph, user, arg));
                }
            }
            data.end.operands().iter().for_each(|&operand| uses.add(graph, user, operand));
            match &data.end {
                End::Call(call) if homes.jump_target(data.clause, call).is_none() => match call
                    .callee
                {
                    Callee::Local(clause) => uses.users[graph.clauses[clause].procedure].push(user),
                    _ => uses.add(graph, user, call.operator),
                },
                _ => {}
            }
        }
        uses
    }

    fn add(&mut self, graph: &Graph, user: ProcedureId, value: ValueId) {
        match graph.nodes[value] {
            Node::Const(_) => {}
            Node::Closure(procedure) => self.users[procedure].push(user),
            _ => self.direct.push((user, value)),
        }
    }

    /// Spreads needs to a fixed point, and says whether it had to give up lifting any procedure.
    fn propagate(&self, graph: &Graph, closures: &mut Closures) -> bool {
        closures.free.clear();
        let mut gave_up = false;
        let mut known = FxHashSet::default();
        let mut needs: Vec<_> = self.direct.iter().rev().copied().collect();
        while let Some((id, value)) = needs.pop() {
            let procedure = &graph.procedures[id];
            if self.owner[value] == Some(id)
                || value == procedure.value
                || !known.insert((id, value))
            {
                continue;
            }
            let free = &mut closures.free[id];
            free.push(value);
            let users = self.users[id].iter();
            let maker = self.owner[procedure.value].into_iter();
            if !closures.is_lifted[id] {
                needs.extend(maker.map(|maker| (maker, value)));
                if free.len() == 1 {
                    needs.extend(users.map(|&user| (user, procedure.value)));
                }
            } else if free.len() == 1
                || free.len() + graph.clauses[procedure.clauses[0]].required <= MOST_ARGUMENTS
                    && !graph.clauses[procedure.clauses[0]].has_rest
            {
                needs.extend(users.map(|&user| (user, value)));
            } else {
                (closures.is_lifted[id], gave_up) = (false, true);
                needs.extend(maker.flat_map(|maker| free.iter().map(move |&value| (maker, value))));
                needs.extend(users.map(|&user| (user, procedure.value)));
            }
        }
        gave_up
    }
}
