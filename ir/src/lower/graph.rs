//! The form that a top-level procedure has between the core language and its functions.
//!
//! It differs from a [`Function`](crate::function::Function) in two ways. The procedure and all
//! those inside it share one set of blocks and values, so an inner one uses outer values directly.
//! And a call ends its block and names the block that it returns to, so that it can become a jump.

use crate::function::{Args, Block, Constant, Op, ValueId};
use crate::program::FuncId;
use cranelift_entity::{PrimaryMap, entity_impl};
use junco_syntax::Name;
use junco_syntax::source::Span;
use smallvec::SmallVec;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ProcedureId(u32);
entity_impl!(ProcedureId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ClauseId(u32);
entity_impl!(ClauseId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FrameId(u32);
entity_impl!(FrameId);

#[derive(Default)]
pub struct Graph {
    pub nodes: PrimaryMap<ValueId, Node>,
    pub blocks: PrimaryMap<Block, BlockData>,
    pub procedures: PrimaryMap<ProcedureId, Procedure>,
    pub clauses: PrimaryMap<ClauseId, Clause>,
    pub frames: PrimaryMap<FrameId, Frame>,
    pub variables: Vec<crate::variables::VariableNote>,
}

impl Graph {
    /// The function being lowered, which is the one clause of the first procedure.
    pub const ROOT: ClauseId = ClauseId(0);
}

pub enum Node {
    Param,
    /// Stands in no block.
    Const(Constant),
    /// Stands in no block: a `Define` makes it.
    Closure(ProcedureId),
    /// Makes procedures, which may refer to each other.
    Define(SmallVec<[ProcedureId; 2]>),
    /// Neither a call nor an operation on closures.
    Op(Op, Args, SourcePosition),
}

pub struct BlockData {
    pub clause: ClauseId,
    pub params: Args,
    pub nodes: Vec<ValueId>,
    pub end: End,
    /// Whether any block leads here.
    pub is_target: bool,
}

#[derive(Clone)]
pub enum End {
    /// Control never gets this far.
    Never,
    Jump(Block, Args),
    Branch(ValueId, Block, Block),
    Return(ValueId),
    Call(Call),
}

#[derive(Clone)]
pub struct Call {
    pub callee: Callee,
    pub operator: ValueId,
    /// As written: a rest list has not been made.
    pub args: Args,
    pub place: SourcePosition,
    /// The block whose one parameter receives the result. A tail call has none.
    pub next: Option<Block>,
}

/// The clause that a call reaches.
#[derive(Clone, Copy)]
pub enum Callee {
    Unknown,
    Global(FuncId),
    Local(ClauseId),
}

#[derive(Clone)]
pub struct Procedure {
    pub name: Option<Name>,
    pub span: Span,
    pub builtin: bool,
    pub clauses: SmallVec<[ClauseId; 1]>,
    /// Its `Closure` node.
    pub value: ValueId,
    /// The block of its `Define`. The root has none.
    pub made_in: Option<Block>,
}

pub struct Clause {
    pub procedure: ProcedureId,
    /// Its parameters are the required arguments, and then the rest list if there is one.
    pub entry: Block,
    pub required: usize,
    pub has_rest: bool,
}

/// Whether a clause takes this many arguments.
pub fn accepts(required: usize, has_rest: bool, count: usize) -> bool {
    count == required || has_rest && count > required
}

#[derive(Clone, Copy)]
pub struct SourcePosition {
    pub span: Span,
    pub frame: FrameId,
}

/// One line of a backtrace: a clause's own text, or an inlined copy of a procedure's.
pub struct Frame {
    pub name: Option<Name>,
    pub definition: Span,
    pub entered: Entered,
}

#[derive(Clone, Copy)]
pub enum Entered {
    As(ClauseId),
    InlinedAt(SourcePosition),
}

impl Graph {
    pub fn add_block(&mut self, clause: ClauseId, params: usize) -> Block {
        let params = (0..params).map(|_| self.nodes.push(Node::Param)).collect();
        self.blocks.push(BlockData {
            clause,
            params,
            nodes: Vec::new(),
            end: End::Never,
            is_target: false,
        })
    }

    pub fn add_procedure(
        &mut self,
        name: Option<Name>,
        span: Span,
        builtin: bool,
        made_in: Option<Block>,
    ) -> ProcedureId {
        let value = self.nodes.push(Node::Closure(self.procedures.next_key()));
        self.procedures.push(Procedure {
            name,
            span,
            builtin,
            clauses: SmallVec::new(),
            value,
            made_in,
        })
    }

    pub fn add_clause(
        &mut self,
        procedure: ProcedureId,
        required: usize,
        has_rest: bool,
    ) -> ClauseId {
        let entry = self.add_block(self.clauses.next_key(), required + usize::from(has_rest));
        let clause = self.clauses.push(Clause { procedure, entry, required, has_rest });
        self.procedures[procedure].clauses.push(clause);
        clause
    }

    pub fn as_constant(&self, value: ValueId) -> Option<Constant> {
        match self.nodes[value] {
            Node::Const(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn as_procedure(&self, value: ValueId) -> Option<ProcedureId> {
        match self.nodes[value] {
            Node::Closure(procedure) => Some(procedure),
            _ => None,
        }
    }

    pub fn clause_for(&self, procedure: ProcedureId, count: usize) -> Option<ClauseId> {
        let fits =
            |id: &ClauseId| accepts(self.clauses[*id].required, self.clauses[*id].has_rest, count);
        self.procedures[procedure].clauses.iter().copied().find(fits)
    }
}

impl End {
    /// The blocks of the same clause that it leads to.
    pub fn successors(&self) -> SmallVec<[Block; 2]> {
        match *self {
            End::Jump(target, _) => SmallVec::from_slice(&[target]),
            End::Branch(_, then, otherwise) => SmallVec::from_buf([then, otherwise]),
            End::Call(ref call) => call.next.into_iter().collect(),
            End::Never | End::Return(_) => SmallVec::new(),
        }
    }

    /// The values that it uses, apart from a call's operator.
    pub fn operands(&self) -> &[ValueId] {
        match self {
            End::Never => &[],
            End::Jump(_, args) | End::Call(Call { args, .. }) => args,
            End::Branch(value, ..) | End::Return(value) => std::slice::from_ref(value),
        }
    }
}
