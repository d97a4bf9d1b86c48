//! What each unchecked operation takes for granted, and the proof that it may.
//!
//! The builder guards every need, and the passes remove a guard only where a fact settles it.
//! [`justify`] checks that again on the finished function. Loads of records' fields, cells, captures
//! and multiple values have no needs here: the baseline operations that they copy check nothing either.

use super::facts::{FIXNUM_MAX, Fact, Identity};
use super::fold;
use super::knowledge::Knowledge;
use super::range::Range;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Constant, Op, ValueId};
use crate::low::{Element, FixnumOp, Low, Place, Shape, Test, WordOp};
use crate::primitives::Intrinsic;
use crate::types::Types;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Debug)]
pub enum Need {
    Fits(ValueId, Fact),
    /// The test of these first and last operands has this outcome.
    Outcome(Test, ValueId, ValueId, bool),
    /// A fixnum or a word other than zero.
    NonZero(ValueId),
    Record(ValueId),
    Index(Index),
}

/// That some neighbouring elements lie within an object.
#[derive(Clone, Copy, Debug)]
pub struct Index {
    pub object: ValueId,
    pub types: Types,
    pub first: ValueId,
    pub count: usize,
    /// The logarithm of how many units of the object's length one element takes.
    pub scale: u32,
}

/// The type of the object that holds a numeric vector's elements, and their [`Index::scale`].
pub fn storage_of(element: Element) -> (Types, u32) {
    match element {
        Element::F64 => (Types::F64VECTOR, 0),
        _ => (Types::BYTEVECTOR, element.size().ilog2()),
    }
}

pub fn needs(unit: &Unit, inst: ValueId) -> SmallVec<[Need; 4]> {
    use FixnumOp::*;
    let args = unit.args(inst);
    let is = |index: usize, types| Need::Fits(args[index], Fact::of(types));
    let all_are = |types| (0..args.len()).map(|index| is(index, types)).collect();
    let elements = |(types, scale), count| -> SmallVec<_> {
        let index = Index { object: args[0], types, first: args[1], count, scale };
        smallvec![is(0, types), is(1, Types::FIXNUM), Need::Index(index)]
    };
    let low = match unit.op(inst) {
        Op::Low(low) => low,
        Op::Call | Op::TailCall => return smallvec![is(0, Types::PROCEDURE)],
        _ => return SmallVec::new(),
    };
    match low {
        Low::Fixnum(op) => {
            let mut needs: SmallVec<_> = all_are(Types::FIXNUM);
            needs.extend(match op {
                Add | Subtract | Multiply => {
                    Some(Need::Outcome(Test::Overflows(op), args[0], args[1], false))
                }
                Quotient | Remainder | Modulo => Some(Need::NonZero(args[1])),
                ShiftLeft | ShiftRight => Some(Need::Fits(args[1], Fact::fixnums(0, 60))),
                And | Or | Xor => None,
            });
            needs
        }
        Low::Natural(_) => [0, 1]
            .map(|least| Need::Fits(args[least], Fact::fixnums(least as i64, FIXNUM_MAX)))
            .into_iter()
            .collect(),
        Low::Word(WordOp::Quotient | WordOp::Remainder) | Low::DivideDouble(..) => {
            smallvec![Need::NonZero(args[args.len() - 1])]
        }
        Low::Test(Test::Below | Test::Overflows(_))
        | Low::Wrapping(_)
        | Low::Untag
        | Low::ToFloat => all_are(Types::FIXNUM),
        Low::Test(Test::Less) => all_are(Types::FIXNUM | Types::CHAR),
        Low::Test(Test::IsNarrow | Test::IsWide) => all_are(Types::STRING),
        Low::LowWord | Low::HighWord => all_are(Types::INTEGER),
        Low::Unbox => all_are(Types::FLOAT),
        Low::ToFixnum => smallvec![Need::Outcome(Test::IsWhole, args[0], args[0], true)],
        Low::CharCode => all_are(Types::CHAR),
        Low::CodeChar => smallvec![Need::Fits(args[0], Fact::fixnums(0, 0xd7ff))],
        Low::Length(types) => all_are(types),
        Low::CallC(..) => (1..args.len())
            .filter(|&index| unit.repr(args[index]) == crate::function::Repr::Tagged)
            .map(|index| is(index, Types::C_POINTER))
            .chain([is(0, Types::BYTEVECTOR)])
            .collect(),
        Low::LoadLanes(element, lane) | Low::StoreLanes(element, lane) => {
            elements(storage_of(element), super::vectorise::lane_count(lane))
        }
        Low::Load(place) | Low::Store(place) => match place {
            Place::Car | Place::Cdr => smallvec![is(0, Types::PAIR)],
            Place::FlatField(_) => smallvec![Need::Outcome(Test::IsFlat, args[0], args[0], true)],
            Place::Storage => smallvec![Need::Record(args[0])],
            Place::Element => elements((Types::VECTOR, 0), 1),
            Place::Numeric(element) => elements(storage_of(element), 1),
            Place::Packed(element) => elements((Types::BYTEVECTOR, 0), element.size()),
            Place::Char | Place::WideChar => {
                let width = if place == Place::Char { Test::IsNarrow } else { Test::IsWide };
                let mut needs = elements((Types::STRING, 0), 1);
                needs.push(Need::Outcome(width, args[0], args[0], true));
                needs
            }
            _ => SmallVec::new(),
        },
        _ => SmallVec::new(),
    }
}

/// Whether the facts show that the object has this place, for a load that is to move. Its needs do not
/// cover that where the baseline checks nothing.
pub fn has_place(unit: &Unit, place: Place, args: &[ValueId]) -> bool {
    let identity = || unit.facts[args[0]].identity;
    match place {
        Place::Capture(_) => {
            matches!(identity(), Identity::Closure(_)) || unit.own_closure == Some(args[0])
        }
        Place::Field(_) => unit.is_ordinary_record(args[0]),
        Place::FlatField(_) => matches!(identity(), Identity::Record(_)),
        Place::Item(_) => false,
        _ => true,
    }
}

/// Decides needs from what is known at one place.
pub struct Prover {
    /// By an object and a scale, the values that count its elements.
    lengths: FxHashMap<(ValueId, u32), SmallVec<[ValueId; 2]>>,
    /// By a value and a constant, their sums.
    sums: FxHashMap<(ValueId, i64), SmallVec<[ValueId; 2]>>,
}

impl Prover {
    pub fn new(unit: &Unit) -> Prover {
        let mut prover = Prover { lengths: FxHashMap::default(), sums: FxHashMap::default() };
        for &inst in unit.function.blocks.values().flat_map(|block| &block.insts) {
            let args = unit.args(inst);
            let constant = || unit.facts[args[1]].fixnum();
            match unit.op(inst) {
                Op::Low(Low::Length(_)) => {
                    prover.lengths.entry((args[0], 0)).or_default().push(inst)
                }
                Op::Prim(prim) if prim == Intrinsic::MakeVector.into() => {
                    prover.lengths.entry((inst, 0)).or_default().push(args[0])
                }
                Op::Low(Low::Fixnum(FixnumOp::ShiftRight)) => {
                    if let (Some(Low::Length(_)), Some(scale)) = (unit.low(args[0]), constant()) {
                        let key = (unit.args(args[0])[0], scale as u32);
                        prover.lengths.entry(key).or_default().push(inst);
                    }
                }
                Op::Low(Low::Fixnum(FixnumOp::Add)) => {
                    if let Some(n) = constant() {
                        prover.sums.entry((args[0], n)).or_default().push(inst);
                    }
                }
                _ => {}
            }
        }
        prover
    }

    pub fn meets(&self, unit: &Unit, knowledge: &Knowledge, need: Need) -> bool {
        match need {
            Need::Fits(value, fact) => unit.facts[value].within(fact),
            Need::Outcome(Test::IsFlat, record, ..)
                if matches!(unit.low(record), Some(Low::New(Shape::FlatRecord(_)))) =>
            {
                true
            }
            Need::Outcome(test, a, b, outcome) => {
                let question = (test, a, b);
                [knowledge.answer(unit, question), knowledge.earlier_outcome(question)]
                    .contains(&Some(outcome))
            }
            Need::NonZero(value) => {
                let differs = |(test, zero)| {
                    let question = unit.existing_constant(zero).map(|zero| (test, value, zero));
                    question.and_then(|question| knowledge.answer(unit, question)) == Some(false)
                };
                let zeros =
                    [(Test::Same, Constant::Fixnum(0)), (Test::WordEqual, Constant::Word(0))];
                !unit.facts[value].range.contains(0) || zeros.into_iter().any(differs)
            }
            Need::Record(value) => matches!(unit.facts[value].identity, Identity::Record(_)),
            Need::Index(index) => self.is_inside(unit, knowledge, index),
        }
    }

    fn is_inside(&self, unit: &Unit, knowledge: &Knowledge, index: Index) -> bool {
        let Index { object, first, count, scale, .. } = index;
        let lengths = self.lengths.get(&(object, scale)).map_or(&[][..], |found| found);
        let least_length = |scale| {
            let counted = self.lengths.get(&(object, scale)).into_iter().flatten();
            counted.map(|&length| unit.facts[length].range.low).fold(0, i128::max)
        };
        let known_length = match unit.facts[object].identity {
            Identity::Length(length) => i128::from(length),
            _ => least_length(0),
        };
        let room = (known_length >> scale).max(least_length(scale));
        let is_below = |index: ValueId| {
            lengths
                .iter()
                .any(|&length| knowledge.answer(unit, (Test::Below, index, length)) == Some(true))
        };
        let lasts = self.sums.get(&(first, count as i64 - 1)).into_iter().flatten();
        unit.facts[first].range.within(Range::new(0, room - count as i128))
            || is_below(first) && (count == 1 || lasts.copied().any(is_below))
    }
}

/// The first operation, if any, with a need that no guard, branch or fact meets.
pub fn justify(unit: &mut Unit) -> Result<(), (ValueId, Need)> {
    let (cfg, prover) = (Cfg::of(&unit.function), Prover::new(unit));
    let mut result = Ok(());
    Knowledge::walk(unit, &cfg, |knowledge, unit, block| {
        for index in 0..unit.function.blocks[block].insts.len() {
            let inst = unit.function.blocks[block].insts[index];
            // A value with no possible type shows that this place is never reached.
            if unit.args(inst).iter().any(|&arg| unit.facts[arg].types.is_empty()) {
                return false;
            }
            let unmet =
                needs(unit, inst).into_iter().find(|&need| !prover.meets(unit, knowledge, need));
            if let Some(need) = unmet {
                result = result.and(Err((inst, need)));
                return false;
            }
            if let Some(Low::Guard(outcome, _) | Low::Given(outcome)) = unit.low(inst)
                && knowledge.outcome(unit, unit.args(inst)[0]) == Some(!outcome)
            {
                return false;
            }
            knowledge.pass(unit, inst);
            if let Some(fact) = fold::result(unit, unit.op(inst), unit.args(inst)) {
                knowledge.narrow(unit, inst, fact);
            }
        }
        true
    });
    result
}

impl std::fmt::Display for Need {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        use crate::table::Words;
        match self {
            Need::Fits(_, fact) => write!(f, "an operand is {fact}"),
            Need::Outcome(test, _, _, outcome) => write!(f, "test.{} is {outcome}", test.token()),
            Need::NonZero(_) => f.write_str("the divisor is not zero"),
            Need::Record(_) => f.write_str("the operand is a record"),
            Need::Index(_) => f.write_str("the index is in range"),
        }
    }
}
