//! Store-to-load forwarding around a loop, or predictive commoning: where a round loads what the round
//! before stored, the value goes round as a parameter.
//!
//! That covers a total that is kept in a variable, a field or an element, and the `(- j 1)` of a table
//! that is being filled. The store stays, so an exit finds memory as the interpreter would have left
//! it, but the next round no longer waits for it, and knows its type.

use super::fold;
use super::knowledge::Knowledge;
use super::loops::LoopShape;
use super::needs::{has_place, storage_of};
use super::preheader::FrontGuards;
use super::regions::{are_apart, region, written};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Op, ValueId};
use crate::low::{Element, ExitReason, FixnumOp, Low, Place, Test};
use crate::types::Types;
use rustc_hash::FxHashMap;

/// Each forwarded value takes a register throughout the loop.
const MAX_FORWARDED: usize = 6;
/// A loop with more loads and stores than this is left alone, since each pair is compared.
const MAX_ACCESSES: usize = 100;
/// The first round's index is tested even if there is no such round, so that guess can be wrong.
const MAX_WRONG_GUESSES: u8 = 2;

/// An index, as a sum.
#[derive(Clone, Copy, Default, PartialEq)]
struct Index {
    /// An induction variable, and its step.
    counter: Option<(ValueId, i64)>,
    invariant: Option<ValueId>,
    constant: i64,
}

impl Index {
    fn step(self) -> i64 {
        self.counter.map_or(0, |(_, step)| step)
    }

    fn plus(self, other: Index) -> Option<Index> {
        fn either<T>(a: Option<T>, b: Option<T>) -> Option<Option<T>> {
            (a.is_none() || b.is_none()).then(|| a.or(b))
        }
        Some(Index {
            counter: either(self.counter, other.counter)?,
            invariant: either(self.invariant, other.invariant)?,
            constant: self.constant + other.constant,
        })
    }
}

/// A load or a store.
struct Access {
    inst: ValueId,
    place: Place,
    /// Without a stored value.
    operands: Args,
    stored: Option<ValueId>,
    /// All zero for a place that has none, and `None` if it is no such sum.
    index: Option<Index>,
    runs_each_round: bool,
}

struct Forwarding {
    load: Access,
    stored: ValueId,
}

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let mut loops: FxHashMap<Block, _> = FxHashMap::default();
    for shape in cfg
        .loops()
        .into_iter()
        .filter_map(|found| LoopShape::of(unit, &cfg, found))
        .collect::<Vec<_>>()
    {
        let found = forwardings(unit, &cfg, &shape);
        if !found.is_empty() {
            loops.insert(shape.preheader, (shape, found));
        }
    }
    if loops.is_empty() {
        return false;
    }
    let mut chosen = Vec::new();
    Knowledge::walk(unit, &cfg, |knowledge, unit, block| {
        for index in 0..unit.function.blocks[block].insts.len() {
            knowledge.pass(unit, unit.function.blocks[block].insts[index]);
        }
        if let Some((shape, mut found)) = loops.remove(&block) {
            found.retain(|Forwarding { load, .. }| has_place(unit, load.place, &load.operands));
            chosen.extend((!found.is_empty()).then_some((shape, found)));
        }
        true
    });
    chosen.iter().for_each(|(shape, found)| forward(unit, shape, found));
    !chosen.is_empty()
}

fn forwardings(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Vec<Forwarding> {
    let is_opaque = |inst| !matches!(unit.op(inst), Op::Low(_)) && written(unit.op(inst)) != 0;
    if !shape.is_innermost(cfg) || shape.insts(unit).any(is_opaque) {
        return Vec::new();
    }
    let accesses = accesses(unit, cfg, shape);
    let may_guess = shape.wrong_guesses(unit) < MAX_WRONG_GUESSES;
    let is_wanted = |load: &Access| match load.place {
        Place::Cell | Place::Field(_) | Place::Global(_) => true,
        Place::Element | Place::FlatField(_) => may_guess,
        // Such a store rounds its value.
        Place::Numeric(element) => may_guess && element != Element::F32,
        _ => false,
    };
    let source = |position: usize| {
        let load = Some(&accesses[position]).filter(|it| it.stored.is_none() && is_wanted(it))?;
        load.operands.first().is_none_or(|&object| shape.is_invariant(object)).then_some(())?;
        load.runs_each_round.then(|| stored_for(unit, &accesses, position))?
    };
    let sources: Vec<_> = (0..accesses.len()).map(source).collect();
    let found = accesses.into_iter().zip(sources);
    found
        .filter_map(|(load, stored)| Some(Forwarding { load, stored: stored? }))
        .take(MAX_FORWARDED)
        .collect()
}

/// In the loop's order. None at all if there are too many.
fn accesses(unit: &mut Unit, cfg: &Cfg, shape: &LoopShape) -> Vec<Access> {
    let steps = shape.induction_variables(unit);
    let mut accesses = Vec::new();
    for &block in &shape.blocks {
        for &inst in &unit.function.blocks[block].insts {
            let mut operands = Args::from_slice(unit.args(inst));
            let (place, stored) = match unit.low(inst) {
                Some(Low::Load(place)) => (place, None),
                Some(Low::Store(place)) => (place, operands.pop()),
                _ => continue,
            };
            let index = match operands.get(1) {
                Some(&index) => as_index(unit, shape, &steps, index, 0),
                None => Some(Index::default()),
            };
            let runs_each_round = shape.runs_each_round(cfg, block);
            accesses.push(Access { inst, place, operands, stored, index, runs_each_round });
        }
    }
    if accesses.len() > MAX_ACCESSES { Vec::new() } else { accesses }
}

fn as_index(
    unit: &Unit,
    shape: &LoopShape,
    steps: &FxHashMap<ValueId, ValueId>,
    value: ValueId,
    depth: u32,
) -> Option<Index> {
    let small = |value: ValueId| unit.facts[value].fixnum().filter(|n| n.abs() < 1 << 32);
    let part = |value| (depth < 4).then(|| as_index(unit, shape, steps, value, depth + 1))?;
    let zero = Index::default();
    if let Some(constant) = small(value) {
        return Some(Index { constant, ..zero });
    }
    match (unit.low(value), unit.args(value)) {
        _ if shape.is_invariant(value) => Some(Index { invariant: Some(value), ..zero }),
        (Some(Low::Fixnum(FixnumOp::Add)), &[a, b]) => part(a)?.plus(part(b)?),
        (Some(Low::Fixnum(FixnumOp::Subtract)), &[a, b]) => {
            part(a)?.plus(Index { constant: -small(b)?, ..zero })
        }
        _ => Some(Index { counter: Some((value, small(*steps.get(&value)?)?)), ..zero }),
    }
}

/// The value that one round leaves where the next does the load at this position.
fn stored_for(unit: &Unit, accesses: &[Access], position: usize) -> Option<ValueId> {
    let load = &accesses[position];
    let index = load.index?;
    // Backwards from the load: through its own round, and then through the one before.
    let own_round = accesses[..position].iter().rev().map(|access| (access, false));
    let round_before = accesses.iter().rev().map(|access| (access, true));
    for (store, is_earlier) in own_round.chain(round_before) {
        let is_indexed = store.operands.len() == 2;
        let may_overlap =
            store.place == load.place || is_indexed && region(store.place) == region(load.place);
        if store.stored.is_none() || !may_overlap {
            continue;
        }
        let wanted =
            Index { constant: index.constant + if is_earlier { index.step() } else { 0 }, ..index };
        let stored_at = store.index.filter(|_| store.place == load.place)?;
        if stored_at == wanted && store.operands.first() == load.operands.first() {
            return store.stored.filter(|_| is_earlier && store.runs_each_round);
        }
        let is_elsewhere = match is_indexed {
            true => {
                stored_at != wanted && Index { constant: wanted.constant, ..stored_at } == wanted
            }
            false => load.place == Place::Cell && are_apart(unit, &store.operands, &load.operands),
        };
        is_elsewhere.then_some(())?;
    }
    None
}

fn forward(unit: &mut Unit, shape: &LoopShape, forwardings: &[Forwarding]) {
    let first_round = shape.first_round(unit);
    let mut arguments = unit.args(unit.function.terminator(shape.preheader)).to_vec();
    let reason = shape.reason(unit, ExitReason::Bounds);
    let mut front =
        FrontGuards::open(unit, shape, reason, unit.function.insts[forwardings[0].load.inst].site);
    for Forwarding { load, stored } in forwardings {
        front.code.site = front.code.unit.function.insts[load.inst].site;
        let mut operands = load.operands.clone();
        if let (&[object, _], Some(index)) = (&operands[..], load.index) {
            operands[1] = first_index(&mut front, &first_round, index);
            require_element(&mut front, load.place, object, operands[1]);
        }
        if let Place::FlatField(_) = load.place {
            front.guard(Test::IsFlat, &operands, true);
        }
        let low = Low::Load(load.place);
        arguments.push(front.code.emit(low, &operands));

        let unit = &mut *front.code.unit;
        let param = unit.function.add_param(shape.head, low.repr());
        unit.facts[param] = fold::result(unit, Op::Low(low), &operands).unwrap_or_default();
        unit.replace(load.inst, param);
        for &latch in &shape.latches {
            let jump = unit.function.terminator(latch);
            unit.function.insts[jump].args.push(*stored);
        }
    }
    front.close(Some(&arguments));
}

fn first_index(
    front: &mut FrontGuards,
    first_round: &FxHashMap<ValueId, ValueId>,
    index: Index,
) -> ValueId {
    let terms =
        index.counter.map(|(counter, _)| first_round[&counter]).into_iter().chain(index.invariant);
    let constant = front.code.unit.fixnum(index.constant);
    terms.fold(constant, |sum, term| front.exactly(FixnumOp::Add, term, sum))
}

fn require_element(front: &mut FrontGuards, place: Place, object: ValueId, index: ValueId) {
    let (types, scale) = place.element().map_or((Types::VECTOR, 0), storage_of);
    front.guard(Test::Is(types), &[object], true);
    let (length, scale) =
        (front.code.emit(Low::Length(types), &[object]), front.code.unit.fixnum(scale.into()));
    let length = front.code.fixnum_op(FixnumOp::ShiftRight, length, scale);
    front.guard(Test::Below, &[index, length], true);
}
