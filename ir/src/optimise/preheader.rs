//! Code that a pass puts in front of a loop.

use super::fold;
use super::loops::LoopShape;
use super::range::Range;
use super::unit::Unit;
use crate::function::{Block, Op, ValueId};
use crate::low::{ExitReason, FixnumOp, Low, Test};
use crate::program::SiteId;
use crate::types::Types;

/// Adds code to the end of a loop's preheader, which it may split into several blocks.
pub struct Preheader<'a> {
    pub unit: &'a mut Unit,
    pub block: Block,
    pub site: SiteId,
    /// The jump into the loop, which stands nowhere for now.
    jump: ValueId,
}

impl<'a> Preheader<'a> {
    pub fn open(unit: &'a mut Unit, block: Block, site: SiteId) -> Preheader<'a> {
        let jump = unit.function.blocks[block].insts.pop().expect("a block ends in a terminator");
        Preheader { unit, block, site, jump }
    }

    pub fn emit(&mut self, low: Low, args: &[ValueId]) -> ValueId {
        let mut insts = std::mem::take(&mut self.unit.function.blocks[self.block].insts);
        let value = fold::append(self.unit, &mut insts, low, args, self.site);
        self.unit.function.blocks[self.block].insts = insts;
        value
    }

    /// For an operation whose operands' facts do not hold yet.
    pub fn emit_with_no_fact(&mut self, low: Low, args: &[ValueId]) -> ValueId {
        let value = self.unit.make(low, args, self.site);
        self.unit.function.blocks[self.block].insts.push(value);
        value
    }

    pub fn fixnum_op(&mut self, op: FixnumOp, a: ValueId, b: ValueId) -> ValueId {
        self.emit(Low::Fixnum(op), &[a, b])
    }

    pub fn is_fixnum(&self, value: ValueId) -> bool {
        self.unit.facts[value].types == Types::FIXNUM
    }

    pub fn new_block(&mut self, share: f32) -> Block {
        self.unit.add_block(self.unit.function.blocks[self.block].frequency * share)
    }

    /// Gives the block a parameter like each of these.
    pub fn copy_params(&mut self, params: &[ValueId], block: Block) -> Vec<ValueId> {
        let copies: Vec<ValueId> = params.iter().map(|&param| self.unit.copy(param)).collect();
        self.unit.function.blocks[block].params.extend(&copies);
        copies
    }

    /// Goes on at the head of a new loop, which is to do most of the rounds of `shape`. It has no
    /// parameters yet.
    pub fn open_loop(&mut self, shape: &LoopShape, arguments: &[ValueId]) -> Block {
        let head = self.unit.add_block(self.unit.function.blocks[shape.head].frequency);
        self.unit.terminate(self.block, Op::Jump(head), arguments);
        self.block = head;
        head
    }

    /// Goes on where the test has this outcome, and otherwise jumps to `target`.
    pub fn leave_unless(
        &mut self,
        test: Test,
        args: &[ValueId],
        outcome: bool,
        target: Block,
        passed: &[ValueId],
    ) {
        let test = self.emit(Low::Test(test), args);
        let (next, leaving) = (self.new_block(1.0), self.new_block(0.05));
        let branch = if outcome { Op::Branch(next, leaving) } else { Op::Branch(leaving, next) };
        self.unit.terminate(self.block, branch, &[test]);
        self.unit.terminate(leaving, Op::Jump(target), passed);
        self.block = next;
    }

    /// Enters the loop from `block`, with other arguments if any are given.
    pub fn close(self, block: Block, arguments: Option<&[ValueId]>) {
        if let Some(arguments) = arguments {
            self.unit.function.insts[self.jump].args = arguments.into();
        }
        self.unit.function.blocks[block].insts.push(self.jump);
    }
}

/// Guards in front of a loop. If one fails, the interpreter takes over at the first round.
pub struct FrontGuards<'a> {
    pub code: Preheader<'a>,
    reason: ExitReason,
    frame: ValueId,
}

impl<'a> FrontGuards<'a> {
    pub fn open(unit: &'a mut Unit, shape: &LoopShape, reason: ExitReason, site: SiteId) -> Self {
        let mut insts = Vec::new();
        let frame = shape.frame_in_front(unit, &mut insts);
        let code = Preheader::open(unit, shape.preheader, site);
        code.unit.function.blocks[shape.preheader].insts.extend(insts);
        FrontGuards { code, reason, frame }
    }

    pub fn guard(&mut self, test: Test, args: &[ValueId], outcome: bool) {
        let test = self.code.emit(Low::Test(test), args);
        self.code.emit(Low::Guard(outcome, self.reason), &[test, self.frame]);
    }

    pub fn require_fixnums(&mut self, values: &[ValueId]) {
        for &value in values {
            if !self.code.is_fixnum(value) {
                self.guard(Test::Is(Types::FIXNUM), &[value], true);
            }
        }
    }

    /// A sum, difference or product, which must be a fixnum.
    pub fn exactly(&mut self, op: FixnumOp, a: ValueId, b: ValueId) -> ValueId {
        // Constants fold on the right.
        let commutes = op != FixnumOp::Subtract && self.code.unit.function.as_constant(a).is_some();
        let (a, b) = if commutes { (b, a) } else { (a, b) };
        self.require_fixnums(&[a, b]);
        self.guard(Test::Overflows(op), &[a, b], false);
        self.code.fixnum_op(op, a, b)
    }

    /// The range must lie well within the fixnums.
    pub fn require_within(&mut self, value: ValueId, range: Range) {
        self.require_fixnums(&[value]);
        let [before, after] =
            [range.low - 1, range.high + 1].map(|n| self.code.unit.fixnum(n as i64));
        if range.low == 0 {
            return self.guard(Test::Below, &[value, after], true);
        }
        self.guard(Test::Less, &[before, value], true);
        self.guard(Test::Less, &[value, after], true);
    }

    /// Enters the loop from here.
    pub fn close(self, arguments: Option<&[ValueId]>) {
        let block = self.code.block;
        self.code.close(block, arguments);
    }
}
