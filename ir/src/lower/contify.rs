//! Finds the local procedures that always return to one place, and so can be blocks of the function
//! that holds that place.
//!
//! The method is Fluet and Weeks's (*Contification using dominators*). A graph has a node for each
//! clause and for each block that a known call returns to, with an edge to each callee from where it
//! will return. A clause returns to the highest node that dominates it. Any cycle in that graph with
//! two ways in is broken first, so that every function's flow graph is reducible.

use super::graph::{Call, Callee, ClauseId, End, Graph, SourcePosition};
use super::known_calls::Live;
use crate::function::Block;
use crate::options::{Options, Pass};
use cranelift_entity::SecondaryMap;
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// Where a contified clause runs.
#[derive(Clone, Copy)]
struct Home {
    host: ClauseId,
    /// None if it returns from the host.
    returns_to: Option<Block>,
    /// The call that a backtrace shows as its caller.
    entered_from: SourcePosition,
}

pub struct Homes {
    homes: SecondaryMap<ClauseId, Option<Home>>,
    enabled: bool,
}

impl Homes {
    pub fn is_contified(&self, clause: ClauseId) -> bool {
        self.homes[clause].is_some()
    }

    /// The clause whose function holds this one's blocks.
    pub fn host(&self, clause: ClauseId) -> ClauseId {
        self.homes[clause].map_or(clause, |home| home.host)
    }

    pub fn returns_to(&self, clause: ClauseId) -> Option<Block> {
        self.homes[clause]?.returns_to
    }

    pub fn entered_from(&self, clause: ClauseId) -> Option<SourcePosition> {
        Some(self.homes[clause]?.entered_from)
    }

    /// The clause that a call in `caller` jumps to, if it is no real call.
    pub fn jump_target(&self, caller: ClauseId, call: &Call) -> Option<ClauseId> {
        let Callee::Local(callee) = call.callee else { return None };
        let is_tail = call.next.or(self.returns_to(caller)).is_none();
        let is_loop = self.enabled && is_tail && callee == self.host(caller);
        (is_loop || self.is_contified(callee)).then_some(callee)
    }
}

/// The node above all others. The next ones are the clauses, and then the blocks.
const TOP: usize = 0;

const CAREFUL_ROUNDS: usize = 4;

fn node_of(clause: ClauseId) -> usize {
    clause.as_u32() as usize + 1
}

pub fn run(graph: &Graph, live: &Live, options: &Options) -> Homes {
    let mut homes = Homes { homes: SecondaryMap::new(), enabled: options.runs(Pass::Contify) };
    if !homes.enabled || graph.clauses.len() == 1 {
        return homes;
    }
    let mut edges = vec![Vec::new(); graph.clauses.len() + 1];
    let is_entered_anywhere =
        |&id: &ClauseId| id == Graph::ROOT || live.escapes[graph.clauses[id].procedure];
    edges[TOP] = graph.clauses.keys().filter(is_entered_anywhere).map(node_of).collect();
    let mut return_nodes = FxHashMap::default();
    let mut return_blocks = vec![None; edges.len()];
    let mut calls = Vec::new();
    for data in live.blocks.iter().map(|&block| &graph.blocks[block]) {
        let End::Call(Call { callee: Callee::Local(callee), next, place, .. }) = data.end else {
            continue;
        };
        let from = next.map_or(node_of(data.clause), |next| {
            *return_nodes.entry(next).or_insert_with(|| {
                let node = edges.len();
                edges.push(Vec::new());
                edges[TOP].push(node);
                return_blocks.push(Some(next));
                node
            })
        });
        edges[from].push(node_of(callee));
        calls.push((from, callee, place));
    }
    let dominators = untangle(&mut edges);

    // Calls are in the order that liveness found them, so a caller's home is settled before its callee's.
    for (from, callee, place) in calls {
        let highest = dominators.highest[node_of(callee)];
        match &mut homes.homes[callee] {
            _ if highest == node_of(callee) => {}
            Some(_) if dominators.dominates(node_of(callee), from) => {}
            Some(home) => home.entered_from.span = Span::NONE,
            None => {
                let returns_to = return_blocks[highest];
                let around = returns_to.map_or(ClauseId::from_u32(highest as u32 - 1), |block| {
                    graph.blocks[block].clause
                });
                homes.homes[callee] =
                    Some(Home { host: homes.host(around), returns_to, entered_from: place });
            }
        }
    }
    homes
}

/// Makes the graph reducible, by hanging from the top each node that spoils that, so that it stays
/// a function. That can spoil it for others, so the last round gives up on every cycle.
fn untangle(edges: &mut [Vec<usize>]) -> Dominators {
    let mut is_top = vec![false; edges.len()];
    let mut round = 0;
    loop {
        // Edges to a function are real calls, or jumps to its very start.
        edges[TOP].iter().for_each(|&node| is_top[node] = true);
        edges[1..].iter_mut().for_each(|targets| targets.retain(|&node| !is_top[node]));
        let dominators = Dominators::of(edges);
        let is_tangled = |&(from, to): &(usize, usize)| {
            let is_loop =
                if round < CAREFUL_ROUNDS { dominators.dominates(to, from) } else { from == to };
            dominators.rank[from] >= dominators.rank[to] && !is_loop
        };
        let all = edges
            .iter()
            .enumerate()
            .flat_map(|(from, targets)| targets.iter().map(move |&to| (from, to)));
        let tangled: Vec<usize> = all.filter(is_tangled).map(|(_, to)| to).collect();
        if tangled.is_empty() {
            return dominators;
        }
        edges[TOP].extend(tangled);
        round += 1;
    }
}

/// By the forward edges alone, which is exact for a reducible graph.
struct Dominators {
    /// The position in reverse postorder.
    rank: Vec<usize>,
    /// The range that a node's subtree takes in a preorder of the dominator tree.
    subtree: Vec<std::ops::Range<usize>>,
    /// The node's highest dominator below the top, which may be itself.
    highest: Vec<usize>,
}

impl Dominators {
    fn of(edges: &[Vec<usize>]) -> Dominators {
        let order = reverse_postorder(edges);
        let mut rank = vec![usize::MAX; edges.len()];
        let mut predecessors = vec![Vec::new(); edges.len()];
        for (position, &node) in order.iter().enumerate() {
            rank[node] = position;
            edges[node].iter().for_each(|&next| predecessors[next].push(node));
        }
        let mut parent = vec![TOP; edges.len()];
        for &node in &order[1..] {
            let common = |mut a: usize, mut b: usize| {
                while a != b && a != TOP && b != TOP {
                    let deeper = if rank[a] > rank[b] { &mut a } else { &mut b };
                    *deeper = parent[*deeper];
                }
                if a == b { a } else { TOP }
            };
            // From the last, so that a long chain of callers is climbed only once.
            let forward =
                predecessors[node].iter().rev().copied().filter(|&from| rank[from] < rank[node]);
            parent[node] = forward.reduce(common).unwrap_or(TOP);
        }
        let mut size = vec![1; edges.len()];
        order[1..].iter().rev().for_each(|&node| size[parent[node]] += size[node]);
        let mut subtree = vec![0..0; edges.len()];
        let mut next_free = vec![0; edges.len()];
        let mut highest: Vec<usize> = (0..edges.len()).collect();
        for &node in &order[1..] {
            let start = next_free[parent[node]];
            next_free[parent[node]] += size[node];
            (subtree[node], next_free[node]) = (start..start + size[node], start + 1);
            if parent[node] != TOP {
                highest[node] = highest[parent[node]];
            }
        }
        Dominators { rank, subtree, highest }
    }

    fn dominates(&self, above: usize, below: usize) -> bool {
        self.subtree[above].contains(&self.subtree[below].start)
    }
}

fn reverse_postorder(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut seen = vec![false; edges.len()];
    let mut order = Vec::new();
    let mut path = vec![(TOP, edges[TOP].iter())];
    while let Some((node, successors)) = path.last_mut() {
        match successors.next() {
            Some(&next) if std::mem::replace(&mut seen[next], true) => {}
            Some(&next) => path.push((next, edges[next].iter())),
            None => {
                order.push(*node);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
