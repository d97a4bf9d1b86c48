//! Calls and tail calls.

use super::Translator;
use crate::interpreter::bytecode::Opcode::{self, *};
use crate::interpreter::bytecode::{FEW_ARGS, frame_bytes};
use junco_ir::function::{Constant, ValueId};
use junco_ir::program::FuncId;
use junco_runtime::context::function_offset;

const CALLS: [[Opcode; FEW_ARGS + 1]; 2] =
    [[Call0, Call1, Call2, Call3, Call4], [TailCall0, TailCall1, TailCall2, TailCall3, TailCall4]];

const KNOWN_CALLS: [[Opcode; FEW_ARGS + 1]; 2] = [
    [Known0, Known1, Known2, Known3, Known4],
    [TailKnown0, TailKnown1, TailKnown2, TailKnown3, TailKnown4],
];

impl Translator<'_> {
    pub(super) fn call(&mut self, inst: ValueId, known: Option<FuncId>) {
        let data = &self.function.insts[inst];
        let (callee, args, tail) = (data.args[0], &data.args[1..], data.op.is_terminator());
        let is_constant = |id| self.function.as_constant(callee) == Some(Constant::Procedure(id));
        let has_rest = |id| self.runtime.program.functions[id].has_rest;
        let is_few = args.len() <= FEW_ARGS;
        let (opcode, mut operands) = match known {
            Some(id) if is_few && is_constant(id) => {
                (KNOWN_CALLS[usize::from(tail)][args.len()], vec![function_offset(id) as i32])
            }
            _ if is_few && !known.is_some_and(has_rest) => {
                (CALLS[usize::from(tail)][args.len()], vec![self.operand(callee)])
            }
            _ => {
                let slot = known.map_or(0, function_offset) as i32;
                let opcode = if tail { TailCallMany } else { CallMany };
                (opcode, vec![self.operand(callee), slot, args.len() as i32])
            }
        };
        if known.is_none() && self.threshold.is_some() {
            self.note(inst);
            self.emit(NoteCallee, &[operands[0], 0, 0]);
        }
        operands.extend(self.operands(args));
        if tail {
            operands.push(data.site.as_u32() as i32);
        } else {
            self.release_operands(inst);
            operands.push(frame_bytes(self.in_use.extent()) as i32);
            operands.push(self.assign(inst));
        }
        self.emit(opcode, &operands);
    }
}
