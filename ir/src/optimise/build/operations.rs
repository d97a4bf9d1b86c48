//! Copies the baseline operations that are neither calls nor jumps.

use super::flow::Position;
use super::{Activation, Builder, SourceValue};
use crate::function::{Constant, Op, Repr, ValueId};
use crate::low::{ExitReason, Low, Place, Shape, Test};
use crate::optimise::{Caution, GlobalState};
use crate::options::Pass;
use crate::primitives::{Effect, Prim};
use junco_syntax::core::GlobalId;

/// A global that has been found changed this often is read like any variable.
const MAX_REDEFINITIONS: u8 = 2;

impl Builder<'_> {
    pub fn operation(
        &mut self,
        activation: &Activation,
        position: &mut Position,
        source: SourceValue,
        args: &[ValueId],
    ) -> ValueId {
        let plan = &activation.plan;
        self.operand_reason = ExitReason::Operand(plan.id, position.point);
        let seen = plan.profile_of(position.point.block).map(|profile| profile.seen[source]);
        let low = match plan.function().insts[source].op {
            Op::GlobalGet(id) => return self.global(id),
            Op::GlobalSet(id) => {
                self.global(id);
                Low::Store(Place::Global(id))
            }
            Op::GlobalDefine(id) => {
                // Other code may rely on an earlier value, which the interpreter sees to.
                let old = self.emit(Low::Load(Place::Global(id)), &[]);
                let is_first = self.is_unbound(old);
                self.guard(is_first, ExitReason::Guess);
                Low::Store(Place::Global(id))
            }
            Op::MakeClosure(id) => Low::New(Shape::Closure(id)),
            Op::ClosureRef(index) => Low::Load(Place::Capture(index)),
            Op::ClosureInit(index) => Low::Store(Place::Capture(index)),
            Op::MakeCell => Low::New(Shape::Cell),
            Op::CellGet => Low::Load(Place::Cell),
            Op::CellSet => Low::Store(Place::Cell),
            Op::MakeVector => Low::New(Shape::Vector),
            Op::MakeRecord => return self.make_record(args, seen),
            Op::RecordRef(index) => return self.load_field(index, args[0], seen),
            Op::RecordSet(index) => {
                let frame = |builder: &mut Self| builder.frame(activation, position);
                return self.store_field(index, [args[0], args[1]], seen, frame);
            }
            Op::MakeValues => Low::New(Shape::Values),
            Op::ValuesRef(index) => Low::Load(Place::Item(index)),
            Op::CheckBound(_) => {
                let is_unbound = self.is_unbound(args[0]);
                self.check(!is_unbound);
                return args[0];
            }
            Op::CheckValues(count) => {
                let is_object = self.test(Test::IsValues(count), args);
                self.check(if count == 1 { !is_object } else { is_object });
                return args[0];
            }
            Op::Assume(types) => {
                let holds = self.is(types, args[0]);
                self.given(holds);
                return args[0];
            }
            Op::Prim(prim) if let Some(result) = self.direct_c_call(prim, args) => return result,
            Op::Prim(prim) => {
                let inline = prim.intrinsic().map(|intrinsic| (intrinsic, seen));
                // An effect cannot be repeated, so its failure needs the frame of just this place.
                let writes = prim.info().effect == Effect::Writes;
                let frame = if writes { self.frame(activation, position) } else { self.checkpoint };
                return match inline {
                    Some((intrinsic, seen)) => self.intrinsic(intrinsic, args, seen, frame),
                    None => self.native(prim, args, frame),
                };
            }
            op => unreachable!("{op:?} is no plain baseline operation"),
        };
        match low {
            Low::Store(place) => self.store(place, args),
            _ => self.emit(low, args),
        }
    }

    pub fn store(&mut self, place: Place, args: &[ValueId]) -> ValueId {
        self.emit(Low::Store(place), args);
        self.constant(Constant::Void)
    }

    /// Calls a primitive's general implementation.
    pub fn native(&mut self, prim: Prim, args: &[ValueId], frame: ValueId) -> ValueId {
        let result = self.push(Op::Prim(prim), args, Repr::Tagged);
        let reason = match prim.info().effect {
            Effect::Total => return result,
            Effect::Writes => ExitReason::Failed,
            Effect::Pure | Effect::Reads => ExitReason::Guess,
        };
        let failed = self.emit(Low::Test(Test::Failed), &[result]);
        self.emit(Low::Guard(false, reason), &[failed, frame]);
        result
    }

    fn global(&mut self, id: GlobalId) -> ValueId {
        match self.host.global(id) {
            GlobalState::Constant(constant) => self.constant(constant),
            GlobalState::Object(fact) => {
                let value = self.emit(Low::Fixed(id), &[]);
                self.unit.facts[value] = fact;
                value
            }
            // A test where it is read takes the place of invalidating the code when it changes. Between
            // calls it is made once, and a loop with no calls has it in front.
            GlobalState::Likely(constant) if self.may_assume_definition() => {
                let operands =
                    [self.emit(Low::Load(Place::Global(id)), &[]), self.constant(constant)];
                let is_unchanged = self.test(Test::Same, &operands);
                self.guard(is_unchanged, self.operand_reason);
                operands[1]
            }
            GlobalState::Variable | GlobalState::Likely(_) => {
                self.emit(Low::Load(Place::Global(id)), &[])
            }
            GlobalState::Unbound => {
                let value = self.emit(Low::Load(Place::Global(id)), &[]);
                let is_unbound = self.is_unbound(value);
                self.check(!is_unbound);
                value
            }
        }
    }

    fn may_assume_definition(&self) -> bool {
        self.runs(Pass::Speculate)
            && self.request.caution == Caution::Bold
            && self.host.mispredictions(self.operand_reason) < MAX_REDEFINITIONS
    }

    fn is_unbound(&mut self, value: ValueId) -> super::emit::Condition {
        let unbound = self.constant(Constant::Unbound);
        self.test(Test::Same, &[value, unbound])
    }
}
