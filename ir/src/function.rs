//! One function in SSA form.
//!
//! Lowering makes *baseline* functions, which the interpreter runs: every value is tagged and every
//! operation checks its operands. The optimiser copies them into functions that also use [`Low`].

use crate::low::{ExitReason, Low};
use crate::primitives::{Effect, Intrinsic, Prim};
use crate::program::{FuncId, LiteralId, SiteId};
use crate::table::Class::{Checks, Description, Pure, Reads, Terminator, Writes};
use crate::table::Operands::{AtLeast, Captures, Count, Parameters, Special};
use crate::table::{Signature, operations};
use crate::types::Types;
use Repr::{Nothing, Tagged};
use cranelift_entity::{PrimaryMap, entity_impl};
use junco_syntax::core::GlobalId;
use smallvec::SmallVec;

/// An instruction, and the one value that it yields.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueId(u32);
entity_impl!(ValueId, "v");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Block(u32);
entity_impl!(Block, "b");

pub type Args = SmallVec<[ValueId; 4]>;

/// In a baseline function every block is reachable, and blocks are numbered in reverse postorder.
#[derive(Clone, Debug, Default)]
pub struct Function {
    pub blocks: PrimaryMap<Block, BlockData>,
    pub insts: PrimaryMap<ValueId, Inst>,
    pub variables: Vec<crate::variables::VariableNote>,
}

impl Function {
    /// Nothing jumps here. Its parameters are the closure, the required arguments and then the rest
    /// list, if there is one.
    pub const ENTRY: Block = Block(0);
}

#[derive(Clone, Debug, Default)]
pub struct BlockData {
    pub params: Vec<ValueId>,
    /// The last instruction, and only that, is a terminator.
    pub insts: Vec<ValueId>,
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
    /// 64 raw bits of an integer.
    Word,
    /// 128 bits in a vector register.
    Lanes,
    /// The outcome of a test.
    Flag,
    /// No machine value: a statement, or a description for a side exit.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Fixnum(i64),
    /// A raw word, in optimised code.
    Word(i64),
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

operations! {
    pub enum Op {
        /// A block parameter. It is listed in `params`, not in `insts`.
        Param = _ => Pure.of(Count(0), Tagged);
        /// Stands in no block and may be used anywhere, so it is never live and needs no register.
        Const(constant: Constant) = _ => Pure.of(Count(0), constant.repr());
        /// Fails if the global has no value yet.
        GlobalGet(global: GlobalId) = "global-get" => Checks.of(Count(0), Tagged);
        /// `[value]`. Fails if the global has no value yet.
        GlobalSet(global: GlobalId) = "global-set" => Writes.of(Count(1), Nothing);
        /// `[value]`
        GlobalDefine(global: GlobalId) = "global-define" => Writes.of(Count(1), Nothing);
        /// `[captured…]`, at least one.
        MakeClosure(function: FuncId) = "make-closure" => Reads.of(Captures(function), Tagged);
        /// `[closure]`
        ClosureRef(index: u32) = "closure-ref" => Reads.of(Count(1), Tagged);
        /// `[closure, value]`: ties the knot between closures, before any of them can be called.
        ClosureInit(index: u32) = "closure-init" => Writes.of(Count(2), Nothing);
        /// `[value]`
        MakeCell = "make-cell" => Reads.of(Count(1), Tagged);
        /// `[cell]`
        CellGet = "cell-get" => Reads.of(Count(1), Tagged);
        /// `[cell, value]`
        CellSet = "cell-set" => Writes.of(Count(2), Nothing);
        /// `[value]`: fails if it is `Unbound`. The literal is the variable's name, as a symbol.
        CheckBound(name: LiteralId) = _ => Checks.of(Count(1), Tagged);
        /// `[element…]`: a new vector.
        MakeVector = "vector" => Reads.of(AtLeast(0), Tagged);
        /// `[type, field…]`: a new record. The type is a fixnum that holds the record type's number.
        MakeRecord = "record" => Reads.of(AtLeast(1), Tagged);
        /// `[record]`, which an earlier test has shown to have this field.
        RecordRef(index: u32) = "record-ref" => Reads.of(Count(1), Tagged);
        /// `[record, value]`, likewise.
        RecordSet(index: u32) = "record-set" => Writes.of(Count(2), Nothing);
        /// `[value…]`: no values, or two or more, as one object.
        MakeValues = "values" => Reads.of(AtLeast(0), Tagged);
        /// `[result]`: fails unless the result is this many values.
        CheckValues(count: u32) = "check-values" => Checks.of(Count(1), Tagged);
        /// `[values]`, after `CheckValues` of two or more.
        ValuesRef(index: u32) = "values-ref" => Reads.of(Count(1), Tagged);
        /// `[value]`: states that the value has one of these types. It checks nothing and yields nothing.
        Assume(types: Types) = "assume" => Checks.of(Count(1), Nothing);
        /// Exactly [`crate::primitives::Info::max_args`] arguments, padded with `Absent`.
        Prim(prim: Prim) = _ => signature_of(prim);
        /// `[procedure, argument…]`
        Call = "call" => Writes.of(AtLeast(1), Tagged);
        /// `[closure, parameter…]`, matching the parameters of that function's entry block. For a
        /// function that captures nothing, the closure is its own `Procedure` constant. A function that
        /// captures something is called this way only if it is its procedure's first clause.
        CallKnown(function: FuncId) = "call-known" => Writes.of(Parameters(function), Tagged);
        Low(low: Low) = _ => low.signature();

        /// `[argument…]` for the block's parameters.
        Jump(target: Block) = "jump" => Terminator.of(Special, Nothing);
        /// `[test]`: a flag, or a value that is true unless `#f`. Each target has no other predecessor
        /// and no parameters.
        Branch(then: Block, otherwise: Block) = "branch" => Terminator.of(Special, Nothing);
        /// `[value]`
        Return = "return" => Terminator.of(Count(1), Nothing);
        /// As `Call`.
        TailCall = "tail-call" => Terminator.of(AtLeast(1), Nothing);
        /// As `CallKnown`.
        TailCallKnown(function: FuncId) = "tail-call-known" => Terminator.of(Parameters(function), Nothing);
        /// `[frame]`: leaves compiled code, and the interpreter goes on from that frame.
        Exit(reason: ExitReason) = "exit" => Terminator.on(&[Nothing], Nothing);
    }
}

fn signature_of(prim: Prim) -> Signature {
    let class = match prim.info().effect {
        Effect::Total => Pure,
        _ if prim == Intrinsic::Cons.into() => Reads,
        Effect::Pure | Effect::Reads => Checks,
        Effect::Writes => Writes,
    };
    class.of(Count(prim.info().max_args.into()), Tagged)
}

impl Constant {
    pub fn repr(self) -> Repr {
        if matches!(self, Constant::Word(_)) { Repr::Word } else { Tagged }
    }
}

impl Op {
    pub fn is_terminator(self) -> bool {
        self.signature().class == Terminator
    }

    /// Whether running this operation twice could differ from running it once. Compiled code hands
    /// over to the interpreter only at the start of a block, or just before or after such an operation
    /// or a primitive that is no intrinsic.
    pub fn has_effect(self) -> bool {
        self.signature().class == Writes
    }

    /// Whether this operation may be left out if nothing uses its value.
    pub fn is_removable(self) -> bool {
        matches!(self.signature().class, Pure | Reads | Description)
    }

    /// How the result is held. A parameter or a `Select` may also be raw, in optimised code.
    pub fn repr(self) -> Repr {
        self.signature().result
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
    pub fn make(&mut self, op: Op, args: &[ValueId], repr: Repr, site: SiteId) -> ValueId {
        self.insts.push(Inst { op, args: Args::from_slice(args), repr, site })
    }

    pub fn constant(&mut self, constant: Constant) -> ValueId {
        self.make(Op::Const(constant), &[], constant.repr(), SiteId::NONE)
    }

    pub fn add_param(&mut self, block: Block, repr: Repr) -> ValueId {
        let param = self.make(Op::Param, &[], repr, SiteId::NONE);
        self.blocks[block].params.push(param);
        param
    }

    pub fn as_constant(&self, value: ValueId) -> Option<Constant> {
        match self.insts[value].op {
            Op::Const(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn terminator(&self, block: Block) -> ValueId {
        *self.blocks[block].insts.last().expect("a block ends in a terminator")
    }

    pub fn successors(&self, block: Block) -> SmallVec<[Block; 2]> {
        self.insts[self.terminator(block)].op.successors()
    }
}
