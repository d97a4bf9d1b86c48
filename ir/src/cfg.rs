//! The shape of a function's flow graph: order, predecessors, dominators and loops.

use crate::function::{Block, Function};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// Covers the blocks that the entry reaches.
pub struct Cfg {
    /// Reverse postorder, with a branch's first target before its second.
    pub order: Vec<Block>,
    pub predecessors: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    /// The blocks that each block immediately dominates, in `order`.
    pub children: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    /// One more than the position in `order`.
    rank: SecondaryMap<Block, u32>,
    parent: SecondaryMap<Block, Option<Block>>,
    /// The range that a block's subtree takes in a preorder of the dominator tree.
    subtree: SecondaryMap<Block, (u32, u32)>,
}

pub struct Loop {
    pub head: Block,
    /// In order, with those of inner loops.
    pub blocks: Vec<Block>,
}

impl Cfg {
    pub fn of(function: &Function) -> Cfg {
        let mut cfg = Cfg {
            order: reverse_postorder(function),
            predecessors: SecondaryMap::new(),
            children: SecondaryMap::new(),
            rank: SecondaryMap::new(),
            parent: SecondaryMap::new(),
            subtree: SecondaryMap::new(),
        };
        for (&block, rank) in cfg.order.iter().zip(1..) {
            cfg.rank[block] = rank;
            for successor in function.successors(block) {
                cfg.predecessors[successor].push(block);
            }
        }
        cfg.find_dominators();
        cfg
    }

    /// One sweep is enough, because flow graphs are reducible.
    fn find_dominators(&mut self) {
        for &block in &self.order[1..] {
            // From the last, so that a long chain of tests that all lead here is climbed only once.
            let forward = self.predecessors[block].iter().rev().copied();
            let forward = forward.filter(|&from| !self.is_back_edge(from, block));
            let parent = forward.reduce(|a, b| self.common_dominator(a, b));
            self.parent[block] = parent;
            self.children[parent.unwrap_or(Function::ENTRY)].push(block);
        }
        let mut size: SecondaryMap<Block, u32> = SecondaryMap::with_default(1);
        for &block in self.order.iter().rev() {
            if let Some(parent) = self.parent[block] {
                size[parent] += size[block];
            }
        }
        self.subtree[Function::ENTRY] = (0, size[Function::ENTRY]);
        for &block in &self.order {
            let mut next = self.subtree[block].0 + 1;
            for &child in &self.children[block] {
                self.subtree[child] = (next, next + size[child]);
                next += size[child];
            }
        }
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.rank[block] != 0
    }

    pub fn is_back_edge(&self, from: Block, to: Block) -> bool {
        self.rank[from] >= self.rank[to]
    }

    pub fn is_loop_head(&self, block: Block) -> bool {
        self.predecessors[block].iter().any(|&from| self.is_back_edge(from, block))
    }

    /// A block dominates itself.
    pub fn dominates(&self, above: Block, below: Block) -> bool {
        let (start, end) = self.subtree[above];
        (start..end).contains(&self.subtree[below].0)
    }

    pub fn common_dominator(&self, mut a: Block, mut b: Block) -> Block {
        while a != b {
            let deeper = if self.rank[a] > self.rank[b] { &mut a } else { &mut b };
            *deeper = self.parent[*deeper].unwrap_or(Function::ENTRY);
        }
        a
    }

    /// For each block, those that it leads to and does not strictly dominate, though it dominates a
    /// predecessor of theirs.
    pub fn dominance_frontiers(&self) -> SecondaryMap<Block, SmallVec<[Block; 2]>> {
        let mut frontiers: SecondaryMap<Block, SmallVec<[Block; 2]>> = SecondaryMap::new();
        for &join in self.order.iter().filter(|&&block| self.predecessors[block].len() > 1) {
            for &from in &self.predecessors[join] {
                let mut next = Some(from);
                while let Some(block) = next
                    .filter(|&it| next != self.parent[join] && frontiers[it].last() != Some(&join))
                {
                    frontiers[block].push(join);
                    next = self.parent[block];
                }
            }
        }
        frontiers
    }

    /// Inner loops come before those around them.
    pub fn loops(&self) -> Vec<Loop> {
        let heads = self.order.iter().rev().filter(|&&block| self.is_loop_head(block));
        heads.map(|&head| self.loop_at(head)).collect()
    }

    /// The natural loop of this head.
    pub fn loop_at(&self, head: Block) -> Loop {
        let mut blocks = vec![head];
        let mut visited = FxHashSet::from_iter([head]);
        let mut pending = self.predecessors[head].to_vec();
        pending.retain(|&from| self.is_back_edge(from, head));
        while let Some(block) = pending.pop() {
            if visited.insert(block) {
                blocks.push(block);
                pending.extend(&self.predecessors[block]);
            }
        }
        blocks.sort_unstable_by_key(|&block| self.rank[block]);
        Loop { head, blocks }
    }
}

fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut seen: SecondaryMap<Block, bool> = SecondaryMap::new();
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut path = vec![(Function::ENTRY, function.successors(Function::ENTRY))];
    seen[Function::ENTRY] = true;
    while let Some((block, successors)) = path.last_mut() {
        match successors.pop() {
            Some(next) if std::mem::replace(&mut seen[next], true) => {}
            Some(next) => path.push((next, function.successors(next))),
            None => {
                order.push(*block);
                path.pop();
            }
        }
    }
    order.reverse();
    order
}
