//! Where the user's variables lie during a call, for the debugger. This emits no code.

use super::Emitter;
use cranelift_codegen::ir::StackSlot;
use junco_ir::function::{Op, Repr, ValueId};
use junco_ir::low::Low;
use junco_ir::variables::WaitingFrame;
use junco_runtime::code_map::Kept;

pub type Frame = WaitingFrame<Kept<StackSlot>>;

impl Emitter<'_> {
    /// Those of the call that is being emitted, once its live values have been saved.
    pub(super) fn waiting_frames(&mut self) -> Vec<Frame> {
        let frames = self.unit.waiting_frames.get(&self.inst).into_iter().flatten();
        frames.map(|frame| frame.filter_map(|&value| self.kept(value))).collect()
    }

    fn kept(&mut self, value: ValueId) -> Option<Kept<StackSlot>> {
        let value = self.unit.resolve(value);
        if let Some(slot) = self.saved(value, Repr::Tagged) {
            return Some(Kept::Tagged(slot));
        }
        let raw = self.unit.args(value).first().map(|&operand| self.unit.resolve(operand));
        match self.unit.op(value) {
            Op::Const(constant) => Some(Kept::Constant(constant)),
            Op::Low(Low::Box) => self.saved(raw?, Repr::Float).map(Kept::RawFloat),
            Op::Low(Low::Tag) => self.saved(raw?, Repr::Word).map(Kept::RawFixnum),
            _ => self.converted(value),
        }
    }

    /// A number that arrived tagged, and has since been kept only raw.
    fn converted(&mut self, value: ValueId) -> Option<Kept<StackSlot>> {
        let unit = self.unit;
        let made_by = |low| {
            self.state.values.keys().copied().find(|&raw| unit.operand_of(low, raw) == Some(value))
        };
        match (made_by(Low::Unbox), made_by(Low::Untag)) {
            (Some(raw), _) => self.saved(raw, Repr::Float).map(Kept::RawFloat),
            (_, raw) => self.saved(raw?, Repr::Word).map(Kept::RawFixnum),
        }
    }

    fn saved(&mut self, value: ValueId, repr: Repr) -> Option<StackSlot> {
        let is_saved = self.state.values.get(&value)?.saved;
        (is_saved && self.unit.repr(value) == repr).then(|| self.slot(value))
    }
}
