//! Answers the optimiser's questions about the running VM.

use junco_gc::{Kind, Value};
use junco_ir::function::Constant;
use junco_ir::low::{CType, ExitReason};
use junco_ir::optimise::{Fact, GlobalState, Identity, Range, RunningVm};
use junco_ir::profile::Profile;
use junco_ir::program::{Baseline, FuncId, LiteralId, Program};
use junco_ir::types::Types;
use junco_runtime::numbers::Int;
use junco_runtime::tier::Profiles;
use junco_runtime::{Runtime, constants, function_of};
use junco_syntax::core::GlobalId;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

pub struct VmView<'a> {
    pub runtime: &'a mut Runtime,
    pub profiles: Option<&'a dyn Profiles>,
    /// Globals that are never assigned, but whose definitions have run twice.
    pub redefined: &'a [GlobalId],
    pub mispredictions: &'a FxHashMap<ExitReason, u8>,
    /// The functions that the answers have named, which the code may go on to use.
    pub consulted: RefCell<Vec<FuncId>>,
}

impl RunningVm for VmView<'_> {
    fn program(&self) -> &Program {
        &self.runtime.program
    }

    fn baseline(&mut self, id: FuncId) -> Option<Rc<Baseline>> {
        self.consulted.get_mut().push(id);
        let has_baseline = self.runtime.program.functions[id].control.is_none();
        has_baseline.then(|| self.runtime.baseline(id).ok())?
    }

    fn profile(&self, id: FuncId) -> Option<Profile> {
        self.profiles?.profile(id)
    }

    fn global(&self, id: GlobalId) -> GlobalState {
        let value = self.runtime.global(id);
        self.consulted.borrow_mut().extend(function_of(value));
        let procedure = function_of(value).filter(|&id| self.runtime.procedure(id) == value);
        let may_change = self.program().may_change(id) || self.redefined.contains(&id);
        match procedure.map(Constant::Procedure).or(constants::of_word(value)) {
            Some(Constant::Unbound) => GlobalState::Unbound,
            Some(constant) if may_change && !self.program().is_assigned(id) => {
                GlobalState::Likely(constant)
            }
            _ if may_change => GlobalState::Variable,
            Some(constant) => GlobalState::Constant(constant),
            None => GlobalState::Object(fact(value)),
        }
    }

    fn literal(&self, id: LiteralId) -> Fact {
        fact(self.runtime.literal(id))
    }

    fn may_be_flat(&mut self, record_type: u32) -> bool {
        self.runtime.may_be_flat(record_type)
    }

    fn c_types(&self, id: LiteralId) -> Option<Vec<CType>> {
        junco_runtime::foreign::types_named(self.runtime.literal(id))
    }

    fn mispredictions(&self, reason: ExitReason) -> u8 {
        self.mispredictions.get(&reason).copied().unwrap_or(0)
    }
}

/// What will always hold of this value.
pub fn fact(value: Value) -> Fact {
    if let Some(constant) = constants::of_word(value) {
        return Fact::of_constant(constant);
    }
    if let Some(id) = function_of(value) {
        return Fact::object(Types::PROCEDURE, Identity::Closure(id));
    }
    let Some(header) = value.header() else { return Fact::of(Types::PAIR) };
    let sized = |types| {
        Fact::object(types, header.length().try_into().map_or(Identity::Unknown, Identity::Length))
    };
    match header.kind() {
        Kind::Vector => sized(Types::VECTOR),
        Kind::Latin1String | Kind::WideString | Kind::WidenedString => sized(Types::STRING),
        Kind::Bytevector => sized(Types::BYTEVECTOR),
        Kind::F64Vector => sized(Types::F64VECTOR),
        Kind::Symbol => Fact::of(Types::SYMBOL),
        Kind::Float => Fact::of(Types::FLOAT),
        Kind::Bignum => {
            let bignum = Int::of(value);
            let magnitude =
                bignum.as_u128().and_then(|n| i128::try_from(n).ok()).unwrap_or(i128::MAX);
            Fact::integers(Range::only(if bignum.negative { -magnitude } else { magnitude }))
        }
        Kind::Ratio | Kind::Complex => Fact::of(Types::RATIO_OR_COMPLEX),
        Kind::Values => Fact::object(Types::OTHER_OBJECT, Identity::Values(header.length() as u32)),
        Kind::Record | Kind::FlatRecord => {
            Fact::object(Types::OTHER_OBJECT, Identity::Record(header.identity().into()))
        }
        _ => Fact::of(Types::OTHER_OBJECT),
    }
}
