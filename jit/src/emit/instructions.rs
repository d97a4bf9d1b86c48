//! Shorthand for the Cranelift instructions that all emitted code is made of.

use crate::fuse::Mark;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, MemFlagsData};
use junco_gc::{Header, tag};
use junco_runtime::context::FunctionEntry;

/// One comparison, not yet emitted so that it can still be negated.
#[derive(Clone, Copy)]
pub enum Condition {
    Int(IntCC, clif::Value, clif::Value),
    Float(FloatCC, clif::Value, clif::Value, bool),
    /// Whether the value is other than zero, and whether that is what is wanted.
    NonZero(clif::Value, bool),
}

impl std::ops::Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        match self {
            Condition::Int(code, a, b) => Condition::Int(code.complement(), a, b),
            Condition::Float(code, a, b, wanted) => Condition::Float(code, a, b, !wanted),
            Condition::NonZero(value, wanted) => Condition::NonZero(value, !wanted),
        }
    }
}

pub trait Instructions<'f> {
    fn cursor(&mut self) -> &mut FuncCursor<'f>;

    fn new_block(&mut self) -> clif::Block {
        let block = self.cursor().func.dfg.make_block();
        self.cursor().func.layout.append_block(block);
        block
    }

    /// A block that goes after all the others.
    fn cold_block(&mut self) -> clif::Block {
        let block = self.new_block();
        self.cursor().func.layout.set_cold(block);
        block
    }

    /// A block that is as cold as the current one.
    fn next_block(&mut self) -> clif::Block {
        let current = self.this_block();
        if self.cursor().func.layout.is_cold(current) {
            self.cold_block()
        } else {
            self.new_block()
        }
    }

    fn this_block(&mut self) -> clif::Block {
        self.cursor().current_block().expect("the cursor is in a block")
    }

    fn add_param(&mut self, block: clif::Block, kind: clif::Type) -> clif::Value {
        self.cursor().func.dfg.append_block_param(block, kind)
    }

    fn goto(&mut self, block: clif::Block, args: &[clif::Value]) {
        let args: Vec<BlockArg> = args.iter().copied().map(BlockArg::Value).collect();
        self.cursor().ins().jump(block, &args);
    }

    fn word(&mut self, word: u64) -> clif::Value {
        self.cursor().ins().iconst(I64, word as i64)
    }

    fn plus(&mut self, value: clif::Value, n: i64) -> clif::Value {
        // Cranelift would load the earlier constant into a register.
        let (value, n) =
            self.sum_parts(value).map_or((value, n), |(base, m)| (base, m.wrapping_add(n)));
        if n == 0 {
            return value;
        }
        let n = self.word(n as u64);
        self.cursor().ins().iadd(value, n)
    }

    /// For x86-64, Cranelift subtracts a large constant straight from memory, but loads one to add it.
    fn minus_large(&mut self, value: clif::Value, n: u64) -> clif::Value {
        let n = self.word(n);
        self.cursor().ins().isub(value, n)
    }

    /// The operands of a value that was made by adding a constant.
    fn sum_parts(&mut self, value: clif::Value) -> Option<(clif::Value, i64)> {
        use clif::InstructionData::{Binary, UnaryImm};
        let graph = &self.cursor().func.dfg;
        let making = |value| graph.value_def(value).inst().map(|inst| graph.insts[inst]);
        let Binary { opcode: clif::Opcode::Iadd, args } = making(value)? else { return None };
        let UnaryImm { imm, .. } = making(args[1])? else { return None };
        Some((args[0], imm.bits()))
    }

    fn masked(&mut self, value: clif::Value, mask: u64) -> clif::Value {
        let mask = self.word(mask);
        self.cursor().ins().band(value, mask)
    }

    /// Shifts left, or for a negative count right with the sign.
    fn shifted(&mut self, value: clif::Value, places: i32) -> clif::Value {
        let count = self.word(places.unsigned_abs().into());
        match places {
            0 => value,
            1.. => self.cursor().ins().ishl(value, count),
            _ => self.cursor().ins().sshr(value, count),
        }
    }

    fn context(&mut self) -> clif::Value {
        self.cursor().ins().get_pinned_reg(I64)
    }

    fn load(&mut self, base: clif::Value, offset: i32) -> clif::Value {
        self.cursor().ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    fn store(&mut self, value: clif::Value, base: clif::Value, offset: i32) {
        self.cursor().ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    /// Makes a promise about the instruction that yields `value`.
    fn marked(&mut self, value: clif::Value, mark: Mark) -> clif::Value {
        let function = &mut self.cursor().func;
        let inst = function.dfg.value_def(value).unwrap_inst();
        function.set_srcloc(inst, mark.on(function.srcloc(inst)));
        value
    }

    /// The context, for one use in the very next instruction.
    fn context_once(&mut self) -> clif::Value {
        let context = self.context();
        self.marked(context, Mark::Context)
    }

    fn load_context(&mut self, offset: i32) -> clif::Value {
        let context = self.context_once();
        self.load(context, offset)
    }

    /// A word of the context, for one use.
    fn operand_in_context(&mut self, offset: i32) -> clif::Value {
        let context = self.context();
        self.marked(context, Mark::Operand);
        self.load(context, offset)
    }

    fn store_context(&mut self, value: clif::Value, offset: i32) {
        let context = self.context_once();
        self.store(value, context, offset);
    }

    /// A value that is other than zero just when the condition holds, or just when it does not.
    fn flag(&mut self, condition: Condition) -> (clif::Value, bool) {
        match condition {
            Condition::Int(code, a, b) => (self.cursor().ins().icmp(code, a, b), true),
            Condition::Float(code, a, b, wanted) => (self.cursor().ins().fcmp(code, a, b), wanted),
            Condition::NonZero(value, wanted) => (value, wanted),
        }
    }

    /// Cranelift tends to put a branch's second target straight after it.
    fn jump_if(&mut self, condition: Condition, taken: clif::Block, next: clif::Block) {
        let (flag, wanted) = self.flag(condition);
        let (first, second) = if wanted { (taken, next) } else { (next, taken) };
        self.cursor().ins().brif(flag, first, &[], second, &[]);
    }

    fn leave_if(&mut self, condition: Condition, target: clif::Block) {
        let next = self.next_block();
        self.jump_if(condition, target, next);
        self.cursor().goto_bottom(next);
    }

    fn choose(&mut self, condition: Condition, a: clif::Value, b: clif::Value) -> clif::Value {
        let (flag, wanted) = self.flag(condition);
        let (a, b) = if wanted { (a, b) } else { (b, a) };
        self.cursor().ins().select(flag, a, b)
    }

    fn compare(&mut self, code: IntCC, value: clif::Value, n: u64) -> Condition {
        let kind = self.cursor().func.dfg.value_type(value);
        Condition::Int(code, value, self.cursor().ins().iconst(kind, n as i64))
    }

    fn has_tag(&mut self, word: clif::Value, tag: u64) -> Condition {
        let untagged = if tag == 0 { word } else { self.plus(word, -(tag as i64)) };
        let bits = self.masked(untagged, tag::MASK);
        self.compare(IntCC::Equal, bits, 0)
    }

    /// Part of the header of an object with this tag, from byte `at`.
    fn header_part(
        &mut self,
        kind: clif::Type,
        object: clif::Value,
        tag: u64,
        at: i32,
    ) -> clif::Value {
        self.cursor().ins().load(kind, MemFlagsData::trusted(), object, at - tag as i32)
    }

    fn identity(&mut self, object: clif::Value, tag: u64) -> clif::Value {
        self.header_part(I32, object, tag, Header::IDENTITY_SHIFT as i32 / 8)
    }

    /// The row of the closure's function in the context's table.
    fn function_entry(&mut self, closure: clif::Value) -> clif::Value {
        let identity = self.identity(closure, tag::CLOSURE);
        let offset = self.cursor().ins().uextend(I64, identity);
        let context = self.context_once();
        self.cursor().ins().iadd(context, offset)
    }

    /// Where a caller that does not know the closure enters it.
    fn checked_entry(&mut self, closure: clif::Value) -> clif::Value {
        let entry = self.function_entry(closure);
        self.load(entry, std::mem::offset_of!(FunctionEntry, checked_entry) as i32)
    }
}
