//! Where the user's variables are in a baseline function, for the debugger.
//!
//! Lowering notes them only if [`Program::names_variables`](crate::program::Program) is set. A note is
//! no use of its value, so it changes nothing in the code, and goes when the value does.

use crate::cfg::Cfg;
use crate::function::{Block, Constant, Function, Point, ValueId};
use crate::program::FuncId;
use cranelift_entity::SecondaryMap;
use junco_syntax::core::VarId;
use junco_syntax::source::Span;

/// A function with more than this many keeps only its first, so that its frame stays small.
pub const MOST_VARIABLES: usize = 100;

/// A local variable, among those of every form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourceVariable {
    /// The place of its form.
    pub form: Span,
    pub var: VarId,
}

#[derive(Clone, Copy, Debug)]
pub struct VariableNote {
    pub variable: SourceVariable,
    pub value: ValueId,
    pub access: VariableAccess,
    /// The variable is assigned, so what is found is the cell that holds its value.
    pub in_cell: bool,
}

/// How the variable is found from the note's value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VariableAccess {
    Itself,
    /// The value is a closure, which holds it at this index.
    Captured(u32),
    /// The value plays no part.
    Constant(Constant),
}

/// The frame that the interpreter would have for a call in compiled code. `At` says where a value is.
///
/// It is no use of those values either, so it lists only the ones that the code has kept anyway.
#[derive(Clone, Debug)]
pub struct WaitingFrame<At> {
    pub function: FuncId,
    pub call: Point,
    /// By the baseline's name for each.
    pub values: Vec<(ValueId, At)>,
}

impl<At> WaitingFrame<At> {
    /// The same frame, without the values that `find` cannot place.
    pub fn filter_map<New>(&self, mut find: impl FnMut(&At) -> Option<New>) -> WaitingFrame<New> {
        let values = self.values.iter().filter_map(|(name, at)| Some((*name, find(at)?)));
        WaitingFrame { function: self.function, call: self.call, values: values.collect() }
    }
}

/// For each block, the values with notes that every path to it has computed.
pub fn noted_before(function: &Function) -> SecondaryMap<Block, Vec<ValueId>> {
    let mut noted = SecondaryMap::<Block, Vec<ValueId>>::new();
    if function.variables.is_empty() {
        return noted;
    }
    let cfg = Cfg::of(function);
    for &block in &cfg.order {
        let data = &function.blocks[block];
        let own = data.params.iter().chain(&data.insts).filter(|&&value| is_noted(function, value));
        let after: Vec<ValueId> = noted[block].iter().chain(own).copied().collect();
        cfg.children[block].iter().for_each(|&child| noted[child].clone_from(&after));
    }
    noted
}

pub fn is_noted(function: &Function, value: ValueId) -> bool {
    function.variables.iter().any(|note| note.value == value)
}
