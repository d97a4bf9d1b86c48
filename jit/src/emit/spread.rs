//! Two routines that turn arguments into a list and back, without a trip to the machine.
//!
//! Each is a checked entry that ends in a tail call. It leaves any hard case, untouched, to the
//! dispatch stub.

use super::calls::{REGISTERS, argument_offset, procedure_signature};
use super::field;
use super::instructions::{Condition, Instructions};
use crate::job::Arity;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use junco_gc::{Value as Word, tag};
use junco_ir::program::FuncId;
use junco_runtime::context::{COMPILED_ARGS, FunctionEntry, function_offset};
use std::mem::offset_of;

struct Routine<'f> {
    code: FuncCursor<'f>,
    context: clif::Value,
    /// The closure and the first arguments, as they arrived.
    registers: Vec<clif::Value>,
}

impl<'f> Routine<'f> {
    fn new(function: &'f mut clif::Function, registers: usize) -> Routine<'f> {
        function.signature = procedure_signature(registers);
        let mut code = FuncCursor::new(function);
        let entry = code.new_block();
        code.goto_bottom(entry);
        let registers = (0..registers).map(|_| code.add_param(entry, I64)).collect();
        Routine { context: code.context(), code, registers }
    }

    fn tail_call(&mut self, address: clif::Value, registers: &[clif::Value]) {
        let signature = self.code.func.import_signature(procedure_signature(registers.len()));
        self.code.ins().return_call_indirect(signature, address, registers);
    }

    /// A block that passes the call on to the entry at this offset from the context.
    fn passing_to(&mut self, entry: i32) -> clif::Block {
        let (current, block) = (self.code.this_block(), self.code.cold_block());
        self.code.goto_bottom(block);
        let address = self.code.load_context(entry);
        self.tail_call(address, &self.registers.clone());
        self.code.goto_bottom(current);
        block
    }

    /// Starts a loop, and gives its head and its variables.
    fn start_loop<const N: usize>(
        &mut self,
        first: [clif::Value; N],
    ) -> (clif::Block, [clif::Value; N]) {
        let head = self.code.new_block();
        self.code.goto(head, &first);
        self.code.goto_bottom(head);
        (head, first.map(|_| self.code.add_param(head, I64)))
    }

    /// Loads the first `count` arguments from the context, and calls.
    fn call_with_stored(&mut self, address: clif::Value, closure: clif::Value, count: usize) {
        let stored = (0..count).map(|index| self.code.load(self.context, argument_offset(index)));
        let registers: Vec<_> = [closure].into_iter().chain(stored).collect();
        self.tail_call(address, &registers);
    }
}

/// The checked entry of a function with a rest parameter.
pub fn gather_rest(id: FuncId, arity: Arity) -> clif::Function {
    let mut function = clif::Function::new();
    let mut routine = Routine::new(&mut function, REGISTERS);
    let (context, required) = (routine.context, arity.required as usize);
    let next_clause = routine.passing_to(arity.next_entry() as i32);
    let machine = routine.passing_to(field!(dispatch_stub));
    let code = &mut routine.code;
    let count = code.ins().uload32(MemFlagsData::trusted(), context, field!(argc));
    let too_few = code.compare(IntCC::UnsignedLessThan, count, required as u64);
    code.leave_if(too_few, next_clause);

    let extra = code.plus(count, -(required as i64));
    let bytes = code.shifted(extra, 4);
    let start = code.load(context, field!(mutator.cursor));
    let end = code.ins().iadd(start, bytes);
    let limit = code.load(context, field!(mutator.limit));
    code.leave_if(Condition::Int(IntCC::UnsignedGreaterThan, end, limit), machine);
    code.store(end, context, field!(mutator.cursor));
    for (index, &register) in routine.registers[1..].iter().enumerate() {
        code.store(register, context, argument_offset(index));
    }

    // The list grows from its end, and each pair lies before the one after it.
    let distance = code.shifted(count, 3);
    let first = [end, code.ins().iadd(context, distance), code.word(Word::NULL.0)];
    let (head, [pair, argument, list]) = routine.start_loop(first);
    let code = &mut routine.code;
    let done = code.new_block();
    code.leave_if(Condition::Int(IntCC::Equal, pair, start), done);
    let item = code.load(argument, argument_offset(0) - 8);
    code.store(item, pair, -16);
    code.store(list, pair, -8);
    let next =
        [code.plus(pair, -16), code.plus(argument, -8), code.plus(pair, tag::PAIR as i64 - 16)];
    code.goto(head, &next);

    code.goto_bottom(done);
    code.store(list, context, argument_offset(required));
    let direct_entry = function_offset(id) + offset_of!(FunctionEntry, direct_entry);
    let address = code.load(context, direct_entry as i32);
    routine.call_with_stored(address, routine.registers[0], (required + 1).min(REGISTERS - 1));
    function
}

/// The checked entry of `%apply`, which only the libraries call, with a procedure and a list.
pub fn apply() -> clif::Function {
    let mut function = clif::Function::new();
    let mut routine = Routine::new(&mut function, 3);
    let (context, procedure, arguments) =
        (routine.context, routine.registers[1], routine.registers[2]);
    let machine = routine.passing_to(field!(dispatch_stub));
    let is_procedure = routine.code.has_tag(procedure, tag::CLOSURE);
    routine.code.leave_if(!is_procedure, machine);

    let none = routine.code.word(0);
    let (head, [list, count]) = routine.start_loop([arguments, none]);
    let code = &mut routine.code;
    let done = code.new_block();
    let is_pair = code.has_tag(list, tag::PAIR);
    code.leave_if(!is_pair, done);
    let is_full = code.compare(IntCC::Equal, count, COMPILED_ARGS as u64);
    code.leave_if(is_full, machine);
    let (item, distance) = (code.load(list, -(tag::PAIR as i32)), code.shifted(count, 3));
    let argument = code.ins().iadd(context, distance);
    code.store(item, argument, argument_offset(0));
    let next = [code.load(list, 8 - tag::PAIR as i32), code.plus(count, 1)];
    code.goto(head, &next);

    code.goto_bottom(done);
    let is_improper = code.compare(IntCC::NotEqual, list, Word::NULL.0);
    code.leave_if(is_improper, machine);
    code.ins().istore32(MemFlagsData::trusted(), count, context, field!(argc));
    let address = code.checked_entry(procedure);
    routine.call_with_stored(address, procedure, REGISTERS - 1);
    function
}
