//! Which loops can do several rounds at once, and in lanes of which type.

use crate::cfg::Cfg;
use crate::function::{Op, Repr, Value};
use crate::low::{Element, FixnumOp, FloatOp, LaneOp, Low, Place, Sign, Test, WordOp};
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
}

pub struct Plan {
    pub counting: CountingTest,
    pub lane: Element,
    /// In the loop's order.
    pub steps: Vec<(Value, Step)>,
}

impl Plan {
    /// `None` unless the loop counts up by one, has no way out but its count, carries nothing from
    /// round to round but counters, and only moves numbers between vectors at their index.
    pub fn of(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Option<Plan> {
        let variables = shape.induction_variables(unit);
        let counting = shape.counting_test(unit, cfg, &variables)?;
        let is_counter =
            |param| variables.get(param).is_some_and(|&step| unit.facts[step].fixnum() == Some(1));
        unit.function.blocks[shape.head].params.iter().all(is_counter).then_some(())?;

        let insts: Vec<Value> = shape
            .blocks
            .iter()
            .flat_map(|&block| &unit.function.blocks[block].insts)
            .copied()
            .collect();
        let needed = needed_by_stores(unit, shape, &insts);
        let mut kinds: FxHashMap<Value, Step> =
            variables.keys().map(|&it| (it, Step::Index)).collect();
        let (mut steps, mut is_counted) = (Vec::new(), false);
        for &inst in &insts {
            match unit.op(inst) {
                _ if inst == counting.inst => is_counted = true,
                Op::Jump(target) if target == shape.head => {}
                Op::Low(
                    Low::LoopHead | Low::CheckStack | Low::Given(_) | Low::Known | Low::Test(_),
                ) => {}
                _ if needed.contains(&inst) => {
                    let step = step_of(unit, shape, &kinds, inst)?;
                    (is_counted || matches!(step, Step::Index)).then_some(())?;
                    kinds.insert(inst, step);
                    steps.push((inst, step));
                }
                op => op.is_removable().then_some(())?,
            }
        }
        let lane = lane_type(unit, &steps).filter(|_| steps.len() <= MAX_OPERATIONS)?;
        Some(Plan { counting, lane, steps })
    }
}

/// The stores, and the values of the loop from which they are made.
fn needed_by_stores(unit: &Unit, shape: &LoopShape, insts: &[Value]) -> FxHashSet<Value> {
    let mut needed = FxHashSet::default();
    let mut pending = insts.to_vec();
    pending.retain(|&inst| matches!(unit.low(inst), Some(Low::Store(_))));
    while let Some(value) = pending.pop() {
        if !shape.is_invariant(value) && needed.insert(value) {
            pending.extend(unit.args(value));
        }
    }
    needed
}

/// The operands that become lanes. A choice takes them from its test.
pub fn data_operands(unit: &Unit, inst: Value) -> Vec<Value> {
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
    kinds: &FxHashMap<Value, Step>,
    inst: Value,
) -> Option<Step> {
    let args = unit.args(inst);
    let is_index = |value: Value| matches!(kinds.get(&value), Some(Step::Index));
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
        Low::Select if unit.test(args[0]) == Some(Test::Less) => {
            Step::Operation(LaneOp::SelectLess)
        }
        _ => return None,
    };
    let has_lanes = |&operand: &Value| match kinds.get(&operand) {
        Some(kind) => !matches!(kind, Step::Index),
        None => {
            let is_number = unit.repr(operand) != Repr::Tagged
                || unit.facts[operand].is_integer_within(Range::FIXNUM);
            shape.is_invariant(operand) && is_number
        }
    };
    data_operands(unit, inst).iter().all(has_lanes).then_some(step)
}

/// The narrowest lanes that give the same stores. Sums and products may wrap in them, since only
/// their low bits are stored, but what is shifted right or compared must fit.
fn lane_type(unit: &Unit, steps: &[(Value, Step)]) -> Option<Element> {
    let elements = || {
        steps.iter().filter_map(|&(_, step)| match step {
            Step::Load(element) | Step::Store(element) => Some(element),
            _ => None,
        })
    };
    let is_float = |element: Element| element.bounds().is_none();
    if elements().any(is_float) {
        return elements().all(is_float).then_some(Element::F64);
    }
    let widest = elements().map(Element::size).max()?;
    let will_do = |lane: &Element| {
        let bits = 8 * lane.size();
        let fits = |value: Value, sign| unit.facts[value].range.within(Range::of_bits(bits, sign));
        let allows = |&(inst, step): &(Value, Step)| {
            let Step::Operation(op) = step else { return true };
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
                _ => true,
            }
        };
        lane.size() >= widest && steps.iter().all(allows)
    };
    [Element::U8, Element::U16, Element::U32, Element::U64].into_iter().find(will_do)
}

/// A value that is never negative may use a lane's top bit.
pub fn shift_sign(unit: &Unit, shifted: Value, sign: Sign) -> Sign {
    if unit.facts[shifted].range.low >= 0 { Sign::Unsigned } else { sign }
}
