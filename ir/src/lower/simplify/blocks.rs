//! Appends to the graph: operations, blocks, and results on their way to a destination.

use super::{Destination, Simplifier};
use crate::function::{Args, Block, Constant, Op, ValueId};
use crate::lower::graph::{ClauseId, End, Node, SourcePosition};

impl Simplifier<'_> {
    pub(super) fn constant(&mut self, constant: Constant) -> ValueId {
        *self
            .constants
            .entry(constant)
            .or_insert_with(|| self.graph.nodes.push(Node::Const(constant)))
    }

    pub(super) fn append(&mut self, node: Node) -> ValueId {
        let value = self.graph.nodes.push(node);
        self.graph.blocks[self.block].nodes.push(value);
        value
    }

    pub(super) fn emit(&mut self, op: Op, args: &[ValueId], place: SourcePosition) -> ValueId {
        if op.has_effect() {
            self.note_effect();
        }
        self.append(Node::Op(op, Args::from_slice(args), place))
    }

    pub(super) fn note_effect(&mut self) {
        self.last_effect = self.graph.nodes.next_key();
    }

    pub(super) fn current_clause(&self) -> ClauseId {
        self.graph.blocks[self.block].clause
    }

    pub(super) fn new_block(&mut self, params: usize) -> Block {
        self.graph.add_block(self.current_clause(), params)
    }

    /// Makes a block of one parameter current, and gives that parameter.
    pub(super) fn resume_in(&mut self, block: Block) -> ValueId {
        self.block = block;
        self.graph.blocks[block].params[0]
    }

    pub(super) fn end(&mut self, end: End) {
        for target in end.successors() {
            self.graph.blocks[target].is_target = true;
        }
        self.graph.blocks[self.block].end = end;
    }

    pub(super) fn jump(&mut self, target: Block, args: &[ValueId]) {
        self.end(End::Jump(target, Args::from_slice(args)));
    }

    pub(super) fn deliver(&mut self, value: ValueId, destination: Destination) -> ValueId {
        match destination {
            Destination::Next => {}
            Destination::Return => self.end(End::Return(value)),
            Destination::Jump(target) => self.jump(target, &[value]),
            Destination::Branch(then, otherwise) => self.branch(value, then, otherwise),
        }
        value
    }

    pub(super) fn deliver_constant(
        &mut self,
        constant: Constant,
        destination: Destination,
    ) -> ValueId {
        let value = self.constant(constant);
        self.deliver(value, destination)
    }

    /// Runs `arms`, which deliver to their destination from several blocks, and joins those blocks
    /// if the walk is to go on.
    pub(super) fn joined(
        &mut self,
        destination: Destination,
        arms: impl FnOnce(&mut Self, Destination),
    ) -> ValueId {
        if destination == Destination::Next {
            let join = self.new_block(1);
            arms(self, Destination::Jump(join));
            return self.resume_in(join);
        }
        arms(self, destination);
        self.constant(Constant::Void)
    }
}
