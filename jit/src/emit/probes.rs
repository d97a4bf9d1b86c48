//! The few instructions that code gains when it is profiled, or when its exits are to be explained.

use super::instructions::Instructions;
use super::{Emitter, field};
use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::types::I64;
use junco_ir::function::{Op, Repr, ValueId};
use junco_ir::low::{Low, Test};

impl Emitter<'_> {
    /// Tells the sampler who is about to call Rust code.
    pub(super) fn publish_caller(&mut self) {
        if !self.job.is_profiled {
            return;
        }
        let frame = self.cursor.ins().get_frame_pointer(I64);
        let caller = self.word((self.job.number as u64) << 32 | u64::from(self.inst.as_u32()));
        self.store_context(frame, field!(probe.caller_frame));
        self.store_context(caller, field!(probe.caller));
    }

    /// In the exit of a test of a value's type, leaves that value in the context's `operand`. Says
    /// whether it has.
    pub(super) fn keep_tested_value(&mut self) -> bool {
        let location = self.tested_value().and_then(|v| Some((v, *self.state.values.get(&v)?)));
        let Some((value, location)) = location else { return false };
        let word = location.register.filter(|_| !location.saved);
        let word = word.unwrap_or_else(|| self.reload(value));
        self.store_context(word, field!(operand));
        true
    }

    fn tested_value(&self) -> Option<ValueId> {
        let Op::Low(Low::Guard(..)) = self.unit.op(self.inst) else { return None };
        let test = self.unit.args(self.inst)[0];
        let is_of_type = matches!(
            self.unit.test(test)?,
            Test::Is(_) | Test::IsRecord | Test::IsUnsignedWord | Test::IsOneLimb
        );
        let value = *self.unit.args(test).first()?;
        let is_tagged = self.unit.function.insts[value].repr == Repr::Tagged;
        (self.job.explains_exits && is_of_type && is_tagged).then_some(value)
    }
}
