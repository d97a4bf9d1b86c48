//! Direct calls of a program's C functions. They cannot call back, so nothing collects meanwhile.

use super::instructions::Instructions;
use super::lanes::integer_type;
use super::{Emitter, field};
use cranelift_codegen::ir::types::{F32, F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use junco_gc::{Value as Word, tag};
use junco_ir::function::{Repr, ValueId};
use junco_ir::low::Element;
use junco_ir::types::Types;

/// From a tagged bytevector or f64vector to its first byte.
const CONTENTS: i32 = 8 - tag::OBJECT as i32;

impl Emitter<'_> {
    pub(super) fn call_foreign(
        &mut self,
        result: Element,
        singles: u64,
        args: &[ValueId],
    ) -> clif::Value {
        let is_single = |position| singles.checked_shr(position).is_some_and(|bits| bits & 1 == 1);
        let argument = |(position, &arg)| self.c_argument(arg, is_single(position));
        let arguments: Vec<_> = (0..).zip(&args[1..]).map(argument).collect();
        let description = self.register(args[0]);
        // On x86-64 a variadic function must be told that it has floats, which Cranelift cannot do.
        let has_floats = args.iter().any(|&arg| self.unit.repr(arg) == Repr::Float);
        let needs_stub = has_floats && self.isa.name() == "x64";
        let address = |emitter: &mut Self| {
            emitter.clear_errno();
            let function = emitter.load(description, CONTENTS);
            if !needs_stub {
                return function;
            }
            emitter.store_context(function, field!(operand));
            emitter.load_context(field!(c_calls.float_stub))
        };
        let kind = match result {
            Element::F32 => F32,
            Element::F64 => F64,
            _ => integer_type(result.size()),
        };
        let returned = self.call_c_at(address, &arguments, kind);
        self.save_errno();
        let ins = self.cursor.ins();
        match result {
            Element::F32 => ins.fpromote(F64, returned),
            Element::S8 | Element::S16 | Element::S32 => ins.sextend(I64, returned),
            Element::U8 | Element::U16 | Element::U32 => ins.uextend(I64, returned),
            Element::F64 | Element::S64 | Element::U64 => returned,
        }
    }

    fn c_argument(&mut self, arg: ValueId, is_single: bool) -> clif::Value {
        let register = self.register(arg);
        match self.unit.repr(arg) {
            Repr::Float if is_single => self.cursor.ins().fdemote(F32, register),
            Repr::Tagged => {
                let address = self.shifted(register, -(Word::FIXNUM_SHIFT as i32));
                if self.unit.facts[arg].types == Types::FIXNUM {
                    return address;
                }
                let contents = self.plus(register, CONTENTS.into());
                let is_address = self.has_tag(register, tag::FIXNUM);
                self.choose(is_address, address, contents)
            }
            _ => register,
        }
    }

    fn clear_errno(&mut self) {
        let errno = self.load_context(field!(c_calls.errno));
        let zero = self.cursor.ins().iconst(I32, 0);
        self.store(zero, errno, 0);
    }

    fn save_errno(&mut self) {
        let errno = self.load_context(field!(c_calls.errno));
        let number = self.cursor.ins().load(I32, MemFlagsData::trusted(), errno, 0);
        self.store_context(number, field!(c_calls.saved_errno));
    }
}
