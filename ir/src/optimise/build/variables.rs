//! Which values hold the user's variables while a call waits, for the debugger.

use super::flow::Position;
use super::{Activation, Builder};
use crate::function::{Function, ValueId};
use crate::variables::WaitingFrame;

impl Builder<'_> {
    /// `None` unless the program names its variables.
    pub fn noted_values(
        &self,
        activation: &Activation,
        position: &Position,
    ) -> Option<WaitingFrame<ValueId>> {
        if !self.host.program().names_variables {
            return None;
        }
        let function = activation.plan.function();
        // What an earlier block has left behind may belong to another copy of that block.
        let is_current = |source: &ValueId| {
            position.defined.contains(source)
                || function.blocks[Function::ENTRY].params.contains(source)
        };
        let sources = function.variables.iter().map(|note| note.value).filter(is_current);
        let values = sources.filter_map(|source| Some((source, activation.values[source]?)));
        Some(WaitingFrame {
            function: activation.plan.id,
            call: position.point,
            values: values.collect(),
        })
    }
}
