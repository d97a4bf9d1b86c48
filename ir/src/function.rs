//! One function in SSA form.
//!
//! Lowering makes *baseline* functions, which the interpreter runs: every value is tagged and every
//! operation checks its operands. The optimiser copies them into functions that also use [`Low`].

use crate::low::Low;
use crate::primitives::{Effect, Intrinsic, Prim};
use crate::program::{FuncId, LiteralId, SiteId};
use crate::types::Types;
use cranelift_entity::{PrimaryMap, entity_impl};
use junco_syntax::core::GlobalId;
use smallvec::SmallVec;

/// An instruction, and the one value that it yields.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

pub type Args = SmallVec<[Value; 4]>;

/// In a baseline function every block is reachable, and blocks are numbered in reverse postorder.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub blocks: PrimaryMap<Block, BlockData>,
    pub insts: PrimaryMap<Value, Inst>,
}

impl Function {
    /// Nothing jumps here. Its parameters are the closure, the required arguments and then the rest
    /// list, if there is one.
    pub const ENTRY: Block = Block(0);
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<Value>,
    /// The last instruction, and only that, is a terminator.
    pub insts: Vec<Value>,
    /// How often the block runs for each entry to the function. Only the optimiser estimates it.
    pub frequency: f32,
}

#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Args,
    pub repr: Repr,
    pub site: SiteId,
}

/// How a value is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    Tagged,
    Float,
    /// The outcome of a test.
    Flag,
    /// No machine value: a statement, or a description for a side exit.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Fixnum(i64),
    /// The bits of a double that fits a tagged word. Any other double is a `Literal`.
    Float(u64),
    Char(char),
    Boolean(bool),
    Null,
    Void,
    Eof,
    /// An optional argument that was left out.
    Absent,
    /// The content of a variable before its definition has run.
    Unbound,
    /// Equal symbols share one literal; other literals are each their own object.
    Literal(LiteralId),
    /// The one closure of a function that captures nothing.
    Procedure(FuncId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// A block parameter. It is listed in `params`, not in `insts`.
    Param,
    /// Stands in no block and may be used anywhere, so it is never live and needs no register.
    Const(Constant),
    /// Fails if the global has no value yet.
    GlobalGet(GlobalId),
    /// `[value]`. Fails if the global has no value yet.
    GlobalSet(GlobalId),
    /// `[value]`
    GlobalDefine(GlobalId),
    /// `[captured…]`, at least one.
    MakeClosure(FuncId),
    /// `[closure]`
    ClosureRef(u32),
    /// `[closure, value]`: ties the knot between closures, before any of them can be called.
    ClosureInit(u32),
    /// `[value]`
    MakeCell,
    /// `[cell]`
    CellGet,
    /// `[cell, value]`
    CellSet,
    /// `[value]`: fails if it is `Unbound`. The literal is the variable's name, as a symbol.
    CheckBound(LiteralId),
    /// `[element…]`: a new vector.
    MakeVector,
    /// `[type, field…]`: a new record. The type is a fixnum that holds the record type's number.
    MakeRecord,
    /// `[record]`, which an earlier test has shown to have this field.
    RecordRef(u32),
    /// `[record, value]`, likewise.
    RecordSet(u32),
    /// `[value…]`: no values, or two or more, as one object.
    MakeValues,
    /// `[result]`: fails unless the result is this many values.
    CheckValues(u32),
    /// `[values]`, after `CheckValues` of two or more.
    ValuesRef(u32),
    /// `[value]`: states that the value has one of these types. It checks nothing and yields nothing.
    Assume(Types),
    /// Exactly [`crate::primitives::Info::max_args`] arguments, padded with `Absent`.
    Prim(Prim),
    /// `[procedure, argument…]`
    Call,
    /// `[closure, parameter…]`, matching the parameters of that function's entry block. For a
    /// function that captures nothing, the closure is its own `Procedure` constant. A function that
    /// captures something is called this way only if it is its procedure's first clause.
    CallKnown(FuncId),
    Low(Low),

    /// `[argument…]` for the block's parameters.
    Jump(Block),
    /// `[test]`: a flag, or a value that is true unless `#f`. Each target has no other predecessor
    /// and no parameters.
    Branch(Block, Block),
    /// `[value]`
    Return,
    /// As `Call`.
    TailCall,
    /// As `CallKnown`.
    TailCallKnown(FuncId),
    /// `[frame]`: leaves compiled code, and the interpreter goes on from that frame.
    Exit(crate::low::ExitReason),
}

impl Op {
    pub fn is_terminator(self) -> bool {
        use Op::*;
        matches!(self, Jump(_) | Branch(..) | Return | TailCall | TailCallKnown(_) | Exit(_))
    }

    /// Whether running this baseline operation twice could differ from running it once. Compiled
    /// code hands over to the interpreter only at the start of a block, or just before or after such
    /// an operation or a primitive that is no intrinsic.
    pub fn has_effect(self) -> bool {
        use Op::*;
        match self {
            GlobalSet(_) | GlobalDefine(_) | ClosureInit(_) | CellSet | RecordSet(_) => true,
            Call | CallKnown(_) => true,
            Prim(prim) => prim.info().effect == Effect::Writes,
            _ => false,
        }
    }

    /// Whether this baseline operation may be left out if nothing uses its value.
    pub fn is_removable(self) -> bool {
        use Op::*;
        match self {
            MakeClosure(_) | ClosureRef(_) | MakeCell | CellGet | MakeVector | MakeRecord => true,
            RecordRef(_) | MakeValues | ValuesRef(_) => true,
            Prim(prim) => prim.info().effect == Effect::Total || prim == Intrinsic::Cons.into(),
            _ => false,
        }
    }

    /// How the result is held. A parameter or a `Select` may also be raw, in optimised code.
    pub fn repr(self) -> Repr {
        use Op::*;
        match self {
            Low(low) => low.repr(),
            GlobalSet(_) | GlobalDefine(_) | ClosureInit(_) | CellSet | RecordSet(_) => {
                Repr::Nothing
            }
            Assume(_) => Repr::Nothing,
            _ if self.is_terminator() => Repr::Nothing,
            _ => Repr::Tagged,
        }
    }

    pub fn successors(self) -> SmallVec<[Block; 2]> {
        match self {
            Op::Jump(target) => SmallVec::from_slice(&[target]),
            Op::Branch(then, otherwise) => SmallVec::from_buf([then, otherwise]),
            _ => SmallVec::new(),
        }
    }
}

/// The place just before instruction `index` of a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub block: Block,
    pub index: u32,
}

impl Function {
    /// Makes an instruction that stands in no block yet.
    pub fn make(&mut self, op: Op, args: &[Value], repr: Repr, site: SiteId) -> Value {
        self.insts.push(Inst { op, args: Args::from_slice(args), repr, site })
    }

    pub fn constant(&mut self, constant: Constant) -> Value {
        self.make(Op::Const(constant), &[], Repr::Tagged, SiteId::NONE)
    }

    pub fn add_param(&mut self, block: Block, repr: Repr) -> Value {
        let param = self.make(Op::Param, &[], repr, SiteId::NONE);
        self.blocks[block].params.push(param);
        param
    }

    pub fn as_constant(&self, value: Value) -> Option<Constant> {
        match self.insts[value].op {
            Op::Const(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn terminator(&self, block: Block) -> Value {
        *self.blocks[block].insts.last().expect("a block ends in a terminator")
    }

    pub fn successors(&self, block: Block) -> SmallVec<[Block; 2]> {
        self.insts[self.terminator(block)].op.successors()
    }
}
