//! Two routines that turn arguments into a list and back, without a trip to the machine.
//!
//! Each is a checked entry that ends in a tail call. It leaves any hard case, untouched, to the
//! dispatch stub.

use super::calls::{REGISTERS, argument_offset, procedure_signature};
use super::field;
use crate::job::Arity;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use cranelift_codegen::isa::TargetIsa;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use junco_gc::{Header, Value as Word, tag};
use junco_ir::program::FuncId;
use junco_runtime::context::{COMPILED_ARGS, FunctionEntry, function_offset};
use std::mem::offset_of;

const PAIR_SIZE: i32 = 16;
/// Rest lists of fewer items than this are made straight from the registers.
const SHORT_LISTS: usize = 3;

struct Routine<'f> {
    code: FunctionBuilder<'f>,
    context: clif::Value,
    /// The closure and the first arguments, as they arrived.
    registers: Vec<clif::Value>,
    /// Blocks that pass the call on, each to the entry at an offset from the context.
    handovers: Vec<(clif::Block, i32, Option<usize>)>,
}

/// A routine that takes this many registers.
fn build(
    isa: &dyn TargetIsa,
    registers: usize,
    body: impl FnOnce(&mut Routine<'_>),
) -> clif::Function {
    let (mut function, mut scratch) = (clif::Function::new(), FunctionBuilderContext::new());
    function.signature = procedure_signature(registers);
    let mut code = FunctionBuilder::new(&mut function, &mut scratch);
    let entry = code.create_block();
    code.append_block_params_for_function_params(entry);
    code.switch_to_block(entry);
    let (registers, context) = (code.block_params(entry).to_vec(), code.ins().get_pinned_reg(I64));
    let mut routine = Routine { code, context, registers, handovers: Vec::new() };
    body(&mut routine);
    for (block, entry, registers) in std::mem::take(&mut routine.handovers) {
        routine.code.switch_to_block(block);
        let address = routine.load(context, entry);
        let arrived = routine.registers.clone();
        match registers {
            Some(count) => routine.tail_call(address, &arrived[..count]),
            None => routine.call_with_stored(address, arrived[0], REGISTERS - 1),
        }
    }
    routine.code.seal_all_blocks();
    routine.code.finalize(isa.frontend_config());
    function
}

impl Routine<'_> {
    fn word(&mut self, n: impl Into<i64>) -> clif::Value {
        self.code.ins().iconst(I64, n.into())
    }

    fn plus(&mut self, value: clif::Value, n: impl Into<i64>) -> clif::Value {
        let n = self.word(n);
        self.code.ins().iadd(value, n)
    }

    /// The address of item `index` of an array, whose items have a size that is a power of two.
    fn item(&mut self, start: clif::Value, index: clif::Value, size: i32) -> clif::Value {
        let places = self.word(size.ilog2());
        let distance = self.code.ins().ishl(index, places);
        self.code.ins().iadd(start, distance)
    }

    fn load(&mut self, base: clif::Value, offset: i32) -> clif::Value {
        self.code.ins().load(I64, MemFlagsData::trusted(), base, offset)
    }

    fn store(&mut self, value: clif::Value, base: clif::Value, offset: i32) {
        self.code.ins().store(MemFlagsData::trusted(), value, base, offset);
    }

    fn variable(&mut self, first: clif::Value) -> Variable {
        let variable = self.code.declare_var(I64);
        self.code.def_var(variable, first);
        variable
    }

    fn leave_if(&mut self, comparison: IntCC, a: clif::Value, b: clif::Value, target: clif::Block) {
        let (holds, next) = (self.code.ins().icmp(comparison, a, b), self.code.create_block());
        self.code.ins().brif(holds, target, &[], next, &[]);
        self.code.switch_to_block(next);
    }

    fn leave_unless_tagged(&mut self, value: clif::Value, wanted: u64, target: clif::Block) {
        let (untagged, mask) = (self.plus(value, -(wanted as i64)), self.word(tag::MASK as i64));
        let (found, zero) = (self.code.ins().band(untagged, mask), self.word(0));
        self.leave_if(IntCC::NotEqual, found, zero, target);
    }

    /// Repeats `round` until it leaves for the block that it is given, and goes on there.
    fn repeat(&mut self, round: impl FnOnce(&mut Self, clif::Block)) {
        let (head, done) = (self.code.create_block(), self.code.create_block());
        self.code.ins().jump(head, &[]);
        self.code.switch_to_block(head);
        round(self, done);
        self.code.ins().jump(head, &[]);
        self.code.switch_to_block(done);
    }

    /// Gives the start and the end of their memory, or leaves if there is no room.
    fn allocate_pairs(
        &mut self,
        count: clif::Value,
        otherwise: clif::Block,
    ) -> (clif::Value, clif::Value) {
        let start = self.load(self.context, field!(mutator.cursor));
        let end = self.item(start, count, PAIR_SIZE);
        let limit = self.load(self.context, field!(mutator.limit));
        self.leave_if(IntCC::UnsignedGreaterThan, end, limit, otherwise);
        self.store(end, self.context, field!(mutator.cursor));
        (start, end)
    }

    fn list_of(&mut self, items: &[clif::Value], otherwise: clif::Block) -> clif::Value {
        let mut list = self.word(Word::NULL.0 as i64);
        if items.is_empty() {
            return list;
        }
        let count = self.word(items.len() as i64);
        let (start, _) = self.allocate_pairs(count, otherwise);
        for (index, &item) in items.iter().enumerate().rev() {
            let offset = index as i32 * PAIR_SIZE;
            self.store(item, start, offset);
            self.store(list, start, offset + 8);
            list = self.plus(start, offset + tag::PAIR as i32);
        }
        list
    }

    /// Passes on only so many registers, or with `None` the arguments in the context. Holding on to more
    /// would make the routine save registers on every path.
    fn handover(&mut self, entry: i32, registers: Option<usize>) -> clif::Block {
        let block = self.code.create_block();
        self.code.set_cold_block(block);
        self.handovers.push((block, entry, registers));
        block
    }

    fn tail_call(&mut self, address: clif::Value, registers: &[clif::Value]) {
        let signature = self.code.import_signature(procedure_signature(registers.len()));
        self.code.ins().return_call_indirect(signature, address, registers);
    }

    /// Loads the first `count` arguments from the context, and calls.
    fn call_with_stored(&mut self, address: clif::Value, closure: clif::Value, count: usize) {
        let stored = (0..count).map(|index| self.load(self.context, argument_offset(index)));
        let registers: Vec<_> = [closure].into_iter().chain(stored).collect();
        self.tail_call(address, &registers);
    }
}

/// The checked entry of a function with a rest parameter.
pub fn gather_rest(isa: &dyn TargetIsa, id: FuncId, arity: Arity) -> clif::Function {
    build(isa, REGISTERS, |routine| {
        let context = routine.context;
        let next_clause = routine.handover(arity.next_entry() as i32, Some(REGISTERS));
        let count = routine.code.ins().uload32(MemFlagsData::trusted(), context, field!(argc));
        let required = routine.word(arity.required);
        routine.leave_if(IntCC::UnsignedLessThan, count, required, next_clause);

        let direct_entry = (function_offset(id) + offset_of!(FunctionEntry, direct_entry)) as i32;
        for passed in (arity.required as usize..REGISTERS - 1).take(SHORT_LISTS) {
            let (other, expected) = (routine.code.create_block(), routine.word(passed as i64));
            routine.leave_if(IntCC::NotEqual, count, expected, other);
            let machine = routine.handover(field!(dispatch_stub), Some(1 + passed));
            let mut registers = routine.registers[..=passed].to_vec();
            let items = registers.split_off(1 + arity.required as usize);
            registers.push(routine.list_of(&items, machine));
            let address = routine.load(context, direct_entry);
            routine.tail_call(address, &registers);
            routine.code.switch_to_block(other);
        }

        for index in 0..REGISTERS - 1 {
            routine.store(routine.registers[1 + index], context, argument_offset(index));
        }
        let machine = routine.handover(field!(dispatch_stub), None);
        let extra = routine.code.ins().isub(count, required);
        let (start, end) = routine.allocate_pairs(extra, machine);

        // The list grows from its end, and each pair lies before the one after it.
        let first = [end, routine.item(context, count, 8), routine.word(Word::NULL.0 as i64)];
        let [pair, argument, list] = first.map(|value| routine.variable(value));
        routine.repeat(|routine, done| {
            let [after, source, tail] = [pair, argument, list].map(|it| routine.code.use_var(it));
            routine.leave_if(IntCC::Equal, after, start, done);
            let item = routine.load(source, argument_offset(0) - 8);
            routine.store(item, after, -PAIR_SIZE);
            routine.store(tail, after, 8 - PAIR_SIZE);
            let tagged = tag::PAIR as i32 - PAIR_SIZE;
            for (variable, base, n) in
                [(pair, after, -PAIR_SIZE), (argument, source, -8), (list, after, tagged)]
            {
                let next = routine.plus(base, n);
                routine.code.def_var(variable, next);
            }
        });

        let (list, required) = (routine.code.use_var(list), arity.required as usize);
        routine.store(list, context, argument_offset(required));
        let address = routine.load(context, direct_entry);
        routine.call_with_stored(address, routine.registers[0], (required + 1).min(REGISTERS - 1));
    })
}

/// The checked entry of `%apply`, which only the libraries call, with a procedure and a list.
pub fn apply(isa: &dyn TargetIsa) -> clif::Function {
    build(isa, 3, |routine| {
        let (context, procedure) = (routine.context, routine.registers[1]);
        let machine = routine.handover(field!(dispatch_stub), Some(3));
        routine.leave_unless_tagged(procedure, tag::CLOSURE, machine);

        let [list, count] = [routine.registers[2], routine.word(0)].map(|it| routine.variable(it));
        routine.repeat(|routine, done| {
            let [pair, index] = [list, count].map(|it| routine.code.use_var(it));
            routine.leave_unless_tagged(pair, tag::PAIR, done);
            let room = routine.word(COMPILED_ARGS as i64);
            routine.leave_if(IntCC::Equal, index, room, machine);
            let (item, argument) =
                (routine.load(pair, -(tag::PAIR as i32)), routine.item(context, index, 8));
            routine.store(item, argument, argument_offset(0));
            let (tail, next) = (routine.load(pair, 8 - tag::PAIR as i32), routine.plus(index, 1));
            routine.code.def_var(list, tail);
            routine.code.def_var(count, next);
        });

        let [end, count] = [list, count].map(|it| routine.code.use_var(it));
        let null = routine.word(Word::NULL.0 as i64);
        routine.leave_if(IntCC::NotEqual, end, null, machine);
        routine.code.ins().istore32(MemFlagsData::trusted(), count, context, field!(argc));
        // A closure's identity is the offset of its function's row from the context.
        let identity = Header::IDENTITY_SHIFT as i32 / 8 - tag::CLOSURE as i32;
        let offset = routine.code.ins().uload32(MemFlagsData::trusted(), procedure, identity);
        let row = routine.code.ins().iadd(context, offset);
        let address = routine.load(row, offset_of!(FunctionEntry, checked_entry) as i32);
        routine.call_with_stored(address, procedure, REGISTERS - 1);
    })
}
