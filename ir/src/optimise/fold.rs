//! What facts about its operands say of one operation.

use super::facts::{FIXNUM_MAX, FIXNUM_MIN, Fact, Identity, MAX_LENGTH};
use super::fold_words;
use super::range::Range;
use super::unit::Unit;
use crate::function::{Args, Constant, Op, Repr, ValueId};
use crate::low::{FixnumOp, Low, Place, Shape, Test, WordOp};
use crate::primitives::Intrinsic;
use crate::program::SiteId;
use crate::types::Types;
use smallvec::smallvec;

/// A simpler way to get an operation's result.
pub enum Simpler {
    Value(ValueId),
    Operation(Low, Args),
}

/// The outcome of a test, if the facts settle it.
pub fn decide(unit: &Unit, test: Test, args: &[ValueId]) -> Option<bool> {
    let (a, b) = (unit.facts[args[0]], unit.facts[args[args.len() - 1]]);
    let settled = |always: bool, never: bool| (always || never).then_some(always);
    let is_object = |types: Types, identity: Identity| match a.identity {
        Identity::Unknown => settled(false, !a.types.overlaps(types)),
        known => Some(known == identity),
    };
    let both_fixnums = a.types == Types::FIXNUM && b.types == Types::FIXNUM;
    let (x, y) = (a.range, b.range);
    match test {
        Test::IsBoxedNumber => {
            settled(false, !a.types.overlaps(Types::FLOAT | Types::OTHER_NUMBER))
        }
        Test::Is(types) => settled(a.types.within(types), !a.types.overlaps(types)),
        Test::IsClosure(id) => is_object(Types::PROCEDURE, Identity::Closure(id)),
        Test::Accepts(_) => settled(false, !a.types.overlaps(Types::PROCEDURE)),
        Test::IsRecord => match b.fixnum() {
            Some(number) => is_object(Types::OTHER_OBJECT, Identity::Record(number)),
            None => settled(false, !a.types.overlaps(Types::OTHER_OBJECT)),
        },
        Test::IsFlat => settled(false, unit.is_ordinary_record(args[0])),
        Test::IsValues(1) if matches!(a.identity, Identity::Values(_)) => Some(true),
        Test::IsValues(count) => is_object(Types::OTHER_OBJECT, Identity::Values(count)),
        Test::Same => {
            let differ = a.meet(b).types.is_empty() || args.iter().all(|&v| is_unique(unit, v));
            settled(args[0] == args[1], differ)
        }
        Test::Less if both_fixnums => {
            settled(x.high < y.low, x.low >= y.high || args[0] == args[1])
        }
        Test::Less => match (unit.op(args[0]), unit.op(args[1])) {
            (Op::Const(Constant::Char(x)), Op::Const(Constant::Char(y))) => Some(x < y),
            _ => None,
        },
        Test::Below if both_fixnums => {
            settled(x.low >= 0 && x.high < y.low, x.high < 0 || x.low >= y.high)
        }
        Test::Overflows(op) if both_fixnums => settled(false, x.apply(op, y).within(Range::FIXNUM)),
        _ => fold_words::decide(unit, test, args[0], args[args.len() - 1]),
    }
}

/// Whether no other constant can be the same word.
fn is_unique(unit: &Unit, value: ValueId) -> bool {
    match unit.op(value) {
        Op::Const(Constant::Literal(_)) => unit.facts[value].types == Types::SYMBOL,
        Op::Const(_) => true,
        _ => false,
    }
}

/// What holds of an operation's result. `None` if that does not come from the operation.
pub fn result(unit: &Unit, op: Op, args: &[ValueId]) -> Option<Fact> {
    let fact = |index: usize| unit.facts[args[index]];
    let low = match op {
        Op::Low(low) => low,
        Op::Prim(prim) => return Some(Fact::of(prim.info().result)),
        _ => return None,
    };
    Some(match low {
        Low::Boolean(_) => Fact::of(Types::BOOLEAN),
        Low::Select => {
            selected(unit, args[0], true, args[1]).join(selected(unit, args[0], false, args[2]))
        }
        Low::Fixnum(op) | Low::Natural(op) => {
            let Range { low, high } = fact(0).fixnum_range().apply(op, fact(1).fixnum_range());
            Fact::fixnums(low, high)
        }
        Low::Box => Fact::of(Types::FLOAT),
        Low::ToFixnum | Low::Wrapping(_) => Fact::of(Types::FIXNUM),
        Low::CharCode => match unit.op(args[0]) {
            Op::Const(Constant::Char(c)) => Fact::fixnums(c as u32, c as u32),
            Op::Low(Low::Load(Place::Char)) => Fact::fixnums(0, 0xff),
            _ => Fact::fixnums(0, char::MAX as u32),
        },
        Low::CodeChar | Low::Load(Place::Char | Place::WideChar) => Fact::of(Types::CHAR),
        Low::Load(Place::Storage) => Fact::of(Types::BYTEVECTOR),
        Low::Length(_) => match fact(0).identity {
            Identity::Length(length) => Fact::fixnums(length, length),
            _ => Fact::fixnums(0, MAX_LENGTH),
        },
        Low::New(shape) => new_object(unit, shape, args),
        Low::Store(_) => fact(args.len() - 1),
        _ => return fold_words::result(unit, low, args),
    })
}

/// What holds of a value that is chosen when the test has this outcome, as by `min`, `max` and `abs`.
fn selected(unit: &Unit, test: ValueId, outcome: bool, value: ValueId) -> Fact {
    let fact = unit.facts[value];
    if let Some(negated) = unit.args(test).iter().copied().find(|&it| negates(unit, value, it)) {
        let range = selected(unit, test, outcome, negated).fixnum_range();
        let Range { low, high } = Range::only(0).apply(FixnumOp::Subtract, range);
        return fact.meet(Fact::fixnums(low, high));
    }
    let (Some(Test::Less), &[a, b]) = (unit.test(test), unit.args(test)) else { return fact };
    let (lesser, greater, gap) = if outcome { (a, b, 1) } else { (b, a, 0) };
    match [lesser, greater].map(|operand| unit.facts[operand]) {
        [x, y] if x.types != Types::FIXNUM || y.types != Types::FIXNUM => fact,
        [_, y] if value == lesser => fact.meet(Fact::fixnums(FIXNUM_MIN, y.range.high - gap)),
        [x, _] if value == greater => fact.meet(Fact::fixnums(x.range.low + gap, FIXNUM_MAX)),
        _ => fact,
    }
}

/// Whether `value` is zero less the fixnum `other`, with or without tags.
fn negates(unit: &Unit, value: ValueId, other: ValueId) -> bool {
    let untagged = |it| if unit.low(it) == Some(Low::Tag) { unit.args(it)[0] } else { it };
    let difference = untagged(value);
    matches!(
        unit.low(difference),
        Some(Low::Fixnum(FixnumOp::Subtract) | Low::Word(WordOp::Subtract))
    ) && unit.facts[other].types == Types::FIXNUM
        && unit.repr(value) == Repr::Tagged
        && unit.facts[unit.args(difference)[0]].range.single() == Some(0)
        && untagged(unit.args(difference)[1]) == untagged(other)
}

fn new_object(unit: &Unit, shape: Shape, args: &[ValueId]) -> Fact {
    let count = args.len() as u32;
    match shape {
        Shape::Pair => Fact::of(Types::PAIR),
        Shape::Cell => Fact::of(Types::OTHER_OBJECT),
        Shape::Vector => Fact::object(Types::VECTOR, Identity::Length(count)),
        Shape::Values => Fact::object(Types::OTHER_OBJECT, Identity::Values(count)),
        Shape::Closure(id) => Fact::object(Types::PROCEDURE, Identity::Closure(id)),
        Shape::FlatRecord(number) => {
            Fact::object(Types::OTHER_OBJECT, Identity::Record(number.into()))
        }
        Shape::Record => {
            let number = unit.facts[args[0]].fixnum();
            Fact::object(Types::OTHER_OBJECT, number.map_or(Identity::Unknown, Identity::Record))
        }
    }
}

/// The constant that a value must be, if its fact leaves just one.
pub fn only_value(fact: Fact, repr: Repr) -> Option<Constant> {
    match repr {
        Repr::Tagged => fact.constant(),
        Repr::Word => fact.range.single().map(|n| Constant::Word(n as i64)),
        _ => None,
    }
}

/// Gives an operation's result, after adding to `insts` the simplest operation that is needed for it.
pub fn append(
    unit: &mut Unit,
    insts: &mut Vec<ValueId>,
    low: Low,
    args: &[ValueId],
    site: SiteId,
) -> ValueId {
    match simplify(unit, low, args) {
        Some(Simpler::Value(value)) => value,
        Some(Simpler::Operation(low, args)) => append(unit, insts, low, &args, site),
        None => {
            let value = unit.make(low, args, site);
            if let Some(fact) = result(unit, Op::Low(low), args) {
                unit.facts[value] = fact;
            }
            insts.push(value);
            value
        }
    }
}

pub fn simplify(unit: &mut Unit, low: Low, args: &[ValueId]) -> Option<Simpler> {
    let repr = if low == Low::Select { unit.repr(args[1]) } else { low.repr() };
    let constant = result(unit, Op::Low(low), args).and_then(|fact| only_value(fact, repr));
    if let Some(constant) = constant.filter(|_| low.is_pure()) {
        return Some(Simpler::Value(unit.constant(constant)));
    }
    let &first = args.first()?;
    let float = |bits: u64| Some(Simpler::Operation(Low::FloatConstant(bits), Args::new()));
    match (low, unit.op(first)) {
        (Low::Unbox, Op::Low(Low::Box))
        | (Low::CharCode, Op::Low(Low::CodeChar))
        | (Low::CodeChar, Op::Low(Low::CharCode))
        | (Low::Box, Op::Low(Low::Unbox)) => Some(Simpler::Value(unit.args(first)[0])),
        (Low::Unbox, Op::Const(Constant::Float(bits))) => float(bits),
        (Low::ToFloat, Op::Const(Constant::Fixnum(n))) => float((n as f64).to_bits()),
        (Low::Length(_), Op::Prim(prim)) if prim == Intrinsic::MakeVector.into() => {
            Some(Simpler::Value(unit.args(first)[0]))
        }
        (Low::Load(place), Op::Low(Low::New(shape))) if place.is_constant() => {
            let index = place.operand().filter(|&index| shape.place(index) == Some(place))?;
            let &field = unit.args(first).get(index)?;
            // `Void` keeps the place of a capture that a later store fills.
            (unit.op(field) != Op::Const(Constant::Void)).then_some(Simpler::Value(field))
        }
        (Low::Fixnum(op), _) => simplify_fixnum(unit, op, first, args[1]),
        (Low::Natural(op), _) => simplify_fixnum(unit, op, first, args[1])
            .filter(|simpler| !matches!(simpler, Simpler::Operation(Low::Natural(_), _))),
        (Low::Test(Test::Same), _) => simplify_same(unit, first, args[1]),
        (Low::Select, _) if args[1] == args[2] => Some(Simpler::Value(args[1])),
        (Low::Select, _) => {
            let outcome = decide(unit, unit.test(first)?, unit.args(first))?;
            Some(Simpler::Value(if outcome { args[1] } else { args[2] }))
        }
        _ => fold_words::simplify(unit, low, args),
    }
}

fn simplify_fixnum(unit: &mut Unit, op: FixnumOp, a: ValueId, b: ValueId) -> Option<Simpler> {
    use FixnumOp::*;
    let natural = unit.facts[a].range.low >= 0;
    let power_of_two = |n: i64| n > 0 && n.count_ones() == 1;
    let (op, n) = match (op, unit.facts[b].fixnum()) {
        (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight, Some(0))
        | (Multiply | Quotient, Some(1)) => return Some(Simpler::Value(a)),
        (Quotient, Some(n)) if power_of_two(n) && natural => (ShiftRight, n.ilog2().into()),
        (Remainder, Some(n)) if power_of_two(n) && natural => (And, n - 1),
        (Modulo, Some(n)) if power_of_two(n) => (And, n - 1),
        (Modulo, _) if natural && unit.facts[b].range.low >= 0 => {
            return Some(Simpler::Operation(Low::Fixnum(Remainder), smallvec![a, b]));
        }
        (Quotient | Remainder, _) if natural && unit.facts[b].range.low > 0 => {
            return Some(Simpler::Operation(Low::Natural(op), smallvec![a, b]));
        }
        _ => return None,
    };
    Some(Simpler::Operation(Low::Fixnum(op), smallvec![a, unit.fixnum(n)]))
}

fn simplify_same(unit: &Unit, a: ValueId, b: ValueId) -> Option<Simpler> {
    let is = |types| Some(Simpler::Operation(Low::Test(Test::Is(types)), smallvec![a]));
    match (unit.op(a), unit.op(b)) {
        (Op::Const(_), Op::Const(_)) => None,
        (Op::Const(_), _) => Some(Simpler::Operation(Low::Test(Test::Same), smallvec![b, a])),
        (_, Op::Const(Constant::Boolean(false))) => is(Types::FALSE),
        (_, Op::Const(Constant::Boolean(true))) => is(Types::TRUE),
        (_, Op::Const(Constant::Null)) => is(Types::NULL),
        _ => None,
    }
}

/// Looks through tests of a boolean to the test that made it. Gives that test, and whether its
/// outcome is the opposite.
pub fn underlying_test(unit: &Unit, mut test: ValueId) -> (ValueId, bool) {
    let mut opposite = false;
    while let Some(Test::Is(types @ (Types::FALSE | Types::TRUE))) = unit.test(test) {
        let boolean = unit.args(test)[0];
        let Some(Low::Boolean(outcome)) = unit.low(boolean) else { break };
        opposite ^= outcome != (types == Types::TRUE);
        test = unit.args(boolean)[0];
    }
    (test, opposite)
}
