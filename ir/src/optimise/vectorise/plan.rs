//! Which loops can do several rounds at once, and in lanes of which type.

use super::guesses::Guesses;
use crate::cfg::Cfg;
use crate::function::{Op, Repr, ValueId};
use crate::low::{Element, FixnumOp, FloatOp, LaneOp, Low, Place, Sign, Test, WordOp};
use crate::optimise::fold;
use crate::optimise::loops::{CountingTest, LoopShape};
use crate::optimise::range::Range;
use crate::optimise::unit::Unit;
use rustc_hash::{FxHashMap, FxHashSet};

/// A longer body gains too little for the time that its copies take to compile.
const MAX_OPERATIONS: usize = 150;

/// What one operation of the loop becomes.
#[derive(Clone, Copy)]
pub enum Step {
    /// It stays a scalar: the counter plus something that does not change.
    Index,
    Load(Element),
    Store(Element),
    /// Lanes have no tags, so a conversion gives its operand.
    Conversion,
    Operation(LaneOp),
    /// A signed quotient by two to this power.
    Quotient(u32),
    /// The quotient of a natural number by a constant.
    Reciprocal,
    /// A parameter that rounds add to. Its lanes are zero, so what is made of it is what each round adds.
    Total,
}

/// An exact sum, whose rounds can be added in any order.
#[derive(Clone, Copy)]
pub struct Total {
    pub param: ValueId,
    pub next: ValueId,
    /// What one round adds.
    pub growth: Range,
}

pub struct Plan {
    pub counting: CountingTest,
    pub lane: Element,
    /// In the loop's order.
    pub steps: Vec<(ValueId, Step)>,
    pub totals: Vec<Total>,
    pub guesses: Guesses,
}

impl Plan {
    /// `None` unless the loop counts up by one, has no guard that could fail, carries nothing from
    /// round to round but counters and totals, and only uses the numbers in vectors at their index.
    pub fn of(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Option<Plan> {
        let variables = shape.induction_variables(unit);
        let counting = shape.counting_test(unit, cfg, &variables)?;
        let is_counter = |param: &ValueId| {
            variables.get(param).is_some_and(|&step| unit.facts[step].fixnum() == Some(1))
        };
        is_counter(&counting.counter).then_some(())?;
        let params = &unit.function.blocks[shape.head].params;
        let kind =
            |param: &ValueId| (*param, if is_counter(param) { Step::Index } else { Step::Total });
        let mut kinds: FxHashMap<ValueId, Step> = params.iter().map(kind).collect();
        let carried: Vec<(ValueId, ValueId)> = (params.iter().filter(|param| !is_counter(param)))
            .map(|&param| (param, shape.next_values(unit, param)[0]))
            .collect();

        let insts: Vec<ValueId> = shape.insts(unit).collect();
        let stores =
            insts.iter().copied().filter(|&inst| matches!(unit.low(inst), Some(Low::Store(_))));
        let needed =
            needed_by(unit, shape, stores.chain(carried.iter().map(|&(_, next)| next)).collect());
        let (mut steps, mut guards, mut is_counted) = (Vec::new(), Vec::new(), false);
        for &inst in &insts {
            match unit.op(inst) {
                _ if inst == counting.inst => is_counted = true,
                Op::Jump(target) if target == shape.head => {}
                Op::Low(
                    Low::LoopHead | Low::CheckStack | Low::Given(_) | Low::Known | Low::Test(_),
                ) => {}
                Op::Low(Low::Guard(..)) => guards.push(inst),
                _ if needed.contains(&inst) => {
                    let step = step_of(unit, shape, &kinds, inst)?;
                    (is_counted || matches!(step, Step::Index)).then_some(())?;
                    kinds.insert(inst, step);
                    steps.push((inst, step));
                }
                op => op.is_removable().then_some(())?,
            }
        }
        (steps.len() <= MAX_OPERATIONS).then_some(())?;
        let attempt = |unit: &mut Unit, guesses: Guesses| {
            guesses.clone().assume(unit, shape, |unit| {
                guards.iter().all(|&guard| always_passes(unit, guard)).then_some(())?;
                let totals = totals(unit, &carried, &steps)?;
                let lane = lane_type(unit, &steps, &totals)?;
                Some(Plan { counting, lane, steps: steps.clone(), totals, guesses })
            })
        };
        let general = attempt(unit, Guesses::default());
        if general.as_ref().is_some_and(|plan| plan.lane != Element::U64) {
            return general;
        }
        // A wrong guess leaves the rounds to the scalar loop, so one is made only where it gains.
        let on_factors = attempt(unit, Guesses::of_factors(unit, shape, &steps));
        let on_elements = |unit: &mut Unit| {
            let choices = Guesses::of_elements(unit, shape, &steps).into_iter();
            choices.filter_map(|guesses| attempt(unit, guesses)).min_by_key(|plan| plan.lane.size())
        };
        general
            .into_iter()
            .chain(on_factors)
            .min_by_key(|plan| plan.lane.size())
            .or_else(|| on_elements(unit))
    }
}

fn always_passes(unit: &Unit, guard: ValueId) -> bool {
    let test = unit.args(guard)[0];
    let outcome = unit.test(test).and_then(|kind| fold::decide(unit, kind, unit.args(test)));
    matches!(unit.low(guard), Some(Low::Guard(expected, _)) if outcome == Some(expected))
}

/// For a quotient by a constant: a factor, and a shift of the product, that give it for every dividend.
pub fn reciprocal(unit: &Unit, quotient: ValueId) -> Option<(i128, u32)> {
    let [dividend, divisor] =
        [0, 1].map(|index| unit.facts[unit.args(quotient)[index]].fixnum_range());
    let divisor = divisor.single()?;
    (0..62).find_map(|places| {
        let factor = ((1_i128 << places) + divisor - 1) / divisor;
        let excess = factor * divisor - (1 << places);
        (excess * dividend.high < 1 << places).then_some((factor, places))
    })
}

impl Total {
    /// How to read lanes of this type so that they hold all that a round adds.
    pub fn sign_in(self, lane: Element) -> Option<Sign> {
        let holds = |&sign: &Sign| {
            lane.size() == 8 || self.growth.within(Range::of_bits(8 * lane.size(), sign))
        };
        [Sign::Unsigned, Sign::Signed].into_iter().find(holds)
    }
}

/// `None` unless each carried parameter is an integer that is only added to, on the way to its next value.
fn totals(
    unit: &Unit,
    carried: &[(ValueId, ValueId)],
    steps: &[(ValueId, Step)],
) -> Option<Vec<Total>> {
    // For each value that is made from a total, that total and what has been added to it.
    let mut partial: FxHashMap<ValueId, (ValueId, Range)> =
        carried.iter().map(|&(param, _)| (param, (param, Range::only(0)))).collect();
    for &(inst, step) in steps {
        let operands = data_operands(unit, inst);
        let sums: Vec<_> = operands.iter().map(|operand| partial.get(operand).copied()).collect();
        let added = |(total, growth): (ValueId, Range), op, amount: ValueId| {
            (total, growth.apply(op, unit.facts[amount].range))
        };
        let sum = match (step, &sums[..]) {
            _ if sums.iter().all(Option::is_none) => continue,
            (Step::Conversion, &[Some(sum)]) => sum,
            (Step::Operation(op), sums) => match (op, sums) {
                (LaneOp::Integer(WordOp::Add), &[Some(sum), None]) => {
                    added(sum, FixnumOp::Add, operands[1])
                }
                (LaneOp::Integer(WordOp::Add), &[None, Some(sum)]) => {
                    added(sum, FixnumOp::Add, operands[0])
                }
                (LaneOp::Integer(WordOp::Subtract), &[Some(sum), None]) => {
                    added(sum, FixnumOp::Subtract, operands[1])
                }
                (_, &[None, None, Some(a), Some(b)]) if a.0 == b.0 => (a.0, a.1.join(b.1)),
                _ => return None,
            },
            _ => return None,
        };
        partial.insert(inst, sum);
    }
    let total = |&(param, next): &(ValueId, ValueId)| {
        let is_integer =
            unit.repr(param) == Repr::Word || unit.facts[param].is_integer_within(Range::FIXNUM);
        let &(_, growth) = partial.get(&next).filter(|sum| sum.0 == param && is_integer)?;
        Some(Total { param, next, growth })
    };
    carried.iter().map(total).collect()
}

/// These values, and those of the loop from which they are made.
fn needed_by(unit: &Unit, shape: &LoopShape, mut pending: Vec<ValueId>) -> FxHashSet<ValueId> {
    let mut needed = FxHashSet::default();
    while let Some(value) = pending.pop() {
        if !shape.is_invariant(value) && needed.insert(value) {
            pending.extend(unit.args(value));
        }
    }
    needed
}

/// The operands that become lanes. A choice takes them from its test.
pub fn data_operands(unit: &Unit, inst: ValueId) -> Vec<ValueId> {
    let args = unit.args(inst);
    match unit.low(inst) {
        Some(Low::Load(_)) => Vec::new(),
        Some(Low::Store(_)) => args[2..].to_vec(),
        Some(Low::Select) => [unit.args(args[0]), &args[1..]].concat(),
        _ => args.to_vec(),
    }
}

fn step_of(
    unit: &Unit,
    shape: &LoopShape,
    kinds: &FxHashMap<ValueId, Step>,
    inst: ValueId,
) -> Option<Step> {
    let args = unit.args(inst);
    let is_index = |value: ValueId| matches!(kinds.get(&value), Some(Step::Index));
    let is_access = || shape.is_invariant(args[0]) && is_index(args[1]);
    let is_offset = |index, offset| is_index(index) && shape.is_invariant(offset);
    let integer = |op| Step::Operation(LaneOp::Integer(op));
    let step = match unit.low(inst)? {
        Low::Fixnum(FixnumOp::Add) if is_offset(args[1], args[0]) => return Some(Step::Index),
        Low::Fixnum(FixnumOp::Add | FixnumOp::Subtract) if is_offset(args[0], args[1]) => {
            return Some(Step::Index);
        }
        Low::Load(Place::Numeric(element)) if is_access() => Step::Load(element),
        Low::Store(Place::Numeric(element)) if is_access() => Step::Store(element),
        Low::Tag | Low::Untag => Step::Conversion,
        Low::Fixnum(FixnumOp::Quotient) => {
            let divisor = unit.facts[args[1]].fixnum().filter(|&n| n > 1 && n.count_ones() == 1);
            Step::Quotient(divisor?.ilog2())
        }
        Low::Natural(FixnumOp::Quotient) => Step::Reciprocal,
        Low::Fixnum(op) => integer(op.on_words()?),
        Low::Word(
            op @ (WordOp::Add
            | WordOp::Subtract
            | WordOp::Multiply
            | WordOp::And
            | WordOp::Or
            | WordOp::Xor
            | WordOp::ShiftLeft
            | WordOp::ShiftRight(_)),
        ) => integer(op),
        // Each of these rounds as the scalar instruction does.
        Low::Float(
            op @ (FloatOp::Add
            | FloatOp::Subtract
            | FloatOp::Multiply
            | FloatOp::Divide
            | FloatOp::Negate
            | FloatOp::Abs
            | FloatOp::Sqrt),
        ) => Step::Operation(LaneOp::Float(op)),
        Low::Select => Step::Operation(match unit.test(args[0])? {
            Test::Less | Test::WordLess(Sign::Signed) => LaneOp::SelectLess,
            Test::Same | Test::WordEqual => LaneOp::SelectEqual,
            _ => return None,
        }),
        _ => return None,
    };
    let has_lanes = |&operand: &ValueId| {
        // Any operation but a choice has had its operands tested.
        let is_number = unit.low(inst) != Some(Low::Select)
            || unit.repr(operand) != Repr::Tagged
            || unit.facts[operand].is_integer_within(Range::FIXNUM);
        kinds.contains_key(&operand) || shape.is_invariant(operand) && is_number
    };
    data_operands(unit, inst).iter().all(has_lanes).then_some(step)
}

/// The narrowest lanes that give the same stores. Sums and products may wrap in them, since only
/// their low bits are stored, but what is shifted right or compared must fit.
fn lane_type(unit: &Unit, steps: &[(ValueId, Step)], totals: &[Total]) -> Option<Element> {
    let elements = || {
        steps.iter().filter_map(|&(_, step)| match step {
            Step::Load(element) | Step::Store(element) => Some(element),
            _ => None,
        })
    };
    let is_float = |element: Element| element.bounds().is_none();
    if elements().any(is_float) {
        return (elements().all(is_float) && totals.is_empty()).then_some(Element::F64);
    }
    let widest = elements().map(Element::size).max()?;
    let will_do = |lane: &Element| {
        let bits = 8 * lane.size();
        let fits =
            |value: ValueId, sign| unit.facts[value].range.within(Range::of_bits(bits, sign));
        let allows = |&(inst, step): &(ValueId, Step)| {
            let op = match step {
                Step::Operation(op) => op,
                Step::Quotient(places) => {
                    return bits > 8.max(places as usize) && fits(unit.args(inst)[0], Sign::Signed);
                }
                Step::Reciprocal => {
                    let largest = unit.facts[unit.args(inst)[0]].fixnum_range().high;
                    let will_fit =
                        |(factor, places)| largest * factor < 1 << bits && (places as usize) < bits;
                    return bits > 8 && reciprocal(unit, inst).is_some_and(will_fit);
                }
                _ => return true,
            };
            let operands = data_operands(unit, inst);
            let is_short_shift = || {
                unit.facts[operands[1]]
                    .range
                    .single()
                    .is_some_and(|n| (0..bits as i128).contains(&n))
            };
            match op {
                LaneOp::Integer(WordOp::Multiply) => bits > 8,
                LaneOp::Integer(WordOp::ShiftLeft) => bits > 8 && is_short_shift(),
                LaneOp::Integer(WordOp::ShiftRight(sign)) => {
                    bits > 8
                        && is_short_shift()
                        && (bits == 64 || fits(operands[0], shift_sign(unit, operands[0], sign)))
                }
                LaneOp::SelectLess => {
                    operands[..2].iter().all(|&operand| fits(operand, Sign::Signed))
                }
                LaneOp::SelectEqual => [Sign::Signed, Sign::Unsigned]
                    .into_iter()
                    .any(|sign| operands[..2].iter().all(|&operand| fits(operand, sign))),
                _ => true,
            }
        };
        lane.size() >= widest
            && steps.iter().all(allows)
            && totals.iter().all(|total| total.sign_in(*lane).is_some())
    };
    [Element::U8, Element::U16, Element::U32, Element::U64].into_iter().find(will_do)
}

/// A value that is never negative may use a lane's top bit.
pub fn shift_sign(unit: &Unit, shifted: ValueId, sign: Sign) -> Sign {
    if unit.facts[shifted].range.low >= 0 { Sign::Unsigned } else { sign }
}
