//! The call protocol: to and from Scheme procedures, and to primitives and stubs.

use super::instructions::{Condition, Instructions};
use super::{Emitter, field};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, AbiParam, InstBuilder, Signature};
use cranelift_codegen::isa::CallConv;
use junco_gc::tag;
use junco_ir::function::{Constant, Function, Op, ValueId};
use junco_ir::low::ExitReason;
use junco_ir::primitives::Prim;
use junco_runtime::context::{FunctionEntry, REGISTER_ARGS, function_offset};
use std::mem::offset_of;

/// The closure and the arguments that travel with it.
pub const REGISTERS: usize = 1 + REGISTER_ARGS;

pub fn argument_offset(index: usize) -> i32 {
    field!(args) + 8 * index as i32
}

fn signature(convention: CallConv, params: &[clif::Type], returns: &[clif::Type]) -> Signature {
    let abi = |types: &[clif::Type]| types.iter().copied().map(AbiParam::new).collect();
    Signature { params: abi(params), returns: abi(returns), call_conv: convention }
}

pub fn procedure_signature(registers: usize) -> Signature {
    signature(CallConv::Tail, &[I64; REGISTERS][..registers], &[I64])
}

impl Emitter<'_> {
    fn import(&mut self, signature: Signature) -> clif::SigRef {
        let entry = self.signatures.entry(signature);
        *entry.or_insert_with_key(|signature| self.cursor.func.import_signature(signature.clone()))
    }

    pub(super) fn receive_arguments(&mut self) {
        let params = &self.unit.function.blocks[Function::ENTRY].params;
        let in_loop = self.job.request.loop_head.is_some();
        let registers = if in_loop { 0 } else { params.len().min(REGISTERS) };
        self.cursor.func.signature = procedure_signature(registers);
        let entry = self.new_block();
        self.cursor.goto_bottom(entry);
        for (index, &param) in params.iter().enumerate() {
            let register = match index < registers {
                true => self.add_param(entry, I64),
                false => self.load_context(argument_offset(index - usize::from(!in_loop))),
            };
            self.define_param(param, register);
        }
    }

    pub(super) fn check_stack(&mut self, frame: ValueId) {
        let exit = self.exit_block(frame, ExitReason::Stack);
        let pointer = self.cursor.ins().get_stack_pointer(I64);
        let limit = self.operand_in_context(field!(stack_limit));
        self.leave_if(Condition::Int(IntCC::UnsignedLessThan, pointer, limit), exit);
    }

    pub(super) fn call(&mut self, op: Op, args: &[ValueId]) -> Option<clif::Value> {
        for (index, &arg) in args.iter().enumerate().skip(REGISTERS) {
            let value = self.register(arg);
            self.store_context(value, argument_offset(index - 1));
        }
        let known = match op {
            Op::CallKnown(id) | Op::TailCallKnown(id) => Some(id),
            _ => None,
        };
        let request = self.job.request;
        let is_self = known == Some(request.function) && request.loop_head.is_none();
        let closure = match self.unit.function.as_constant(args[0]).filter(|_| known.is_some()) {
            // Only the interpreter needs such a closure, and these calls never lead there.
            Some(Constant::Procedure(_)) if is_self => self.word(0),
            Some(Constant::Procedure(id)) => {
                let context = self.context_once();
                self.plus(context, function_offset(id) as i64 + tag::CLOSURE as i64)
            }
            _ => self.register(args[0]),
        };
        let registers =
            [vec![closure], self.registers(&args[1..args.len().min(REGISTERS)])].concat();
        let signature = self.import(procedure_signature(registers.len()));
        self.forget_dead();
        self.evict_all();
        let direct_entry = offset_of!(FunctionEntry, direct_entry) as i32;
        let address = match known {
            _ if is_self => None,
            Some(id) => Some(self.load_context(function_offset(id) as i32 + direct_entry)),
            None => Some(self.announce_call(closure, args.len() - 1)),
        };
        let callee = address.ok_or_else(|| self.own_name(signature));
        if op.is_terminator() {
            match callee {
                Ok(address) => {
                    self.cursor.ins().return_call_indirect(signature, address, &registers)
                }
                Err(name) => self.cursor.ins().return_call(name, &registers),
            };
            return None;
        }
        let call = self.at_safepoint(|emitter| match callee {
            Ok(address) => emitter.cursor.ins().call_indirect(signature, address, &registers),
            Err(name) => emitter.cursor.ins().call(name, &registers),
        });
        Some(self.cursor.func.dfg.first_result(call))
    }

    fn own_name(&mut self, signature: clif::SigRef) -> clif::FuncRef {
        let name =
            self.cursor.func.declare_imported_user_function(clif::UserExternalName::new(0, 0));
        let name = clif::ExternalName::user(name);
        self.cursor.func.import_function(clif::ExtFuncData {
            name,
            signature,
            colocated: true,
            patchable: false,
        })
    }

    /// Tells an unknown callee of the call, and gives its entry.
    fn announce_call(&mut self, closure: clif::Value, count: usize) -> clif::Value {
        let site = self.unit.function.insts[self.inst].site.as_u32();
        for (number, offset) in [(count as u32, field!(argc)), (site, field!(call_site))] {
            let number = self.cursor.ins().iconst(I32, i64::from(number));
            self.store_context(number, offset);
        }
        self.checked_entry(closure)
    }

    pub(super) fn tail_call_stub(&mut self, offset: i32, operand: clif::Value) {
        let (signature, stub) = (self.import(procedure_signature(1)), self.load_context(offset));
        self.cursor.ins().return_call_indirect(signature, stub, &[operand]);
    }

    /// Calls a stub that preserves every register.
    pub(super) fn call_stub(&mut self, offset: i32) -> clif::Inst {
        let signature = self.import(signature(CallConv::PreserveAll, &[], &[]));
        self.publish_caller();
        let stub = self.load_context(offset);
        self.cursor.ins().call_indirect(signature, stub, &[])
    }

    /// Calls a function that never collects.
    pub(super) fn call_c(
        &mut self,
        address: usize,
        args: &[clif::Value],
        result: clif::Type,
    ) -> clif::Value {
        self.call_c_at(|emitter| emitter.word(address as u64), args, result)
    }

    /// Likewise, with the address worked out at the last moment.
    pub(super) fn call_c_at(
        &mut self,
        address: impl FnOnce(&mut Self) -> clif::Value,
        args: &[clif::Value],
        result: clif::Type,
    ) -> clif::Value {
        self.forget_dead();
        self.evict_all();
        let params: Vec<_> = args.iter().map(|&arg| self.cursor.func.dfg.value_type(arg)).collect();
        let signature = self.import(signature(self.isa.default_call_conv(), &params, &[result]));
        self.publish_caller();
        let address = address(self);
        let call = self.cursor.ins().call_indirect(signature, address, args);
        self.cursor.func.dfg.first_result(call)
    }

    pub(super) fn primitive(&mut self, prim: Prim, args: &[ValueId]) -> clif::Value {
        let args = [vec![self.context()], self.registers(args)].concat();
        let result = self.call_c(junco_runtime::native::native(prim) as usize, &args, I64);
        if prim.info().allocates { self.collect_if_wanted(result) } else { result }
    }
}
