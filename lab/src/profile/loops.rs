//! Advice on hot loops over numbers that do one round at a time.

use super::names::Names;
use super::{Advice, Run};
use junco_ir::cfg::Cfg;
use junco_ir::function::{Block, Op, ValueId};
use junco_ir::low::{FixnumOp, Low, Place, WordOp};
use junco_ir::optimise::Unit;
use junco_ir::options::Pass;
use junco_machine::{Position, Spot};
use rustc_hash::FxHashMap;

/// For the innermost loops that take more than `least` seconds.
pub fn not_vectorised(run: &Run<'_>, names: &mut Names<'_>, least: f64) -> Vec<Advice> {
    let journal = &run.recording.journal;
    let mut heats: FxHashMap<usize, FxHashMap<ValueId, f64>> = FxHashMap::default();
    for sample in run.recording.samples.iter() {
        if let Some(Spot::Compiled(address)) = sample.spots().next()
            && let Some((number, offset)) = journal.locate(address)
            && let Some(inst) = journal.compilations[&number].instruction_at(offset)
        {
            *heats.entry(number).or_default().entry(inst).or_default() +=
                sample.weight.as_secs_f64();
        }
    }
    let mut advice = Vec::new();
    let is_on = run.machine.runtime.program.options.runs(Pass::Vectorise);
    for (number, heat) in heats.iter().filter(|_| is_on) {
        let compilation = &journal.compilations[number];
        let (unit, loops) = (&compilation.unit, Cfg::of(&compilation.unit.function).loops());
        for found in &loops {
            let blocks = found.blocks.iter().map(|&block| &unit.function.blocks[block]);
            let insts: Vec<ValueId> = blocks.flat_map(|block| &block.insts).copied().collect();
            let heads = loops.iter().filter(|other| found.blocks.contains(&other.head));
            if insts.iter().filter_map(|inst| heat.get(inst)).sum::<f64>() > least
                && heads.count() == 1
                && let Some(access) = access_to_numbers(unit, &insts)
                && let Some(line) =
                    names.user_line(&Position::in_compilation(compilation, Some(access)))
            {
                let text =
                    format!("this loop is not vectorised: {}", obstacle(unit, found.head, &insts));
                advice.push(Advice { line: Some(line), text });
            }
        }
    }
    advice.sort_by_key(|advice| advice.line);
    advice.dedup_by_key(|advice| advice.line);
    advice
}

/// What makes the loop worth vectorising: it works on a numeric vector, or stores computed floats.
fn access_to_numbers(unit: &Unit, insts: &[ValueId]) -> Option<ValueId> {
    let has_floats = insts.iter().any(|&inst| matches!(unit.low(inst), Some(Low::Float(_))));
    insts.iter().copied().rfind(|&inst| match unit.low(inst) {
        Some(Low::Load(Place::Numeric(_)) | Low::Store(Place::Numeric(_))) => true,
        Some(Low::Store(Place::Element)) => has_floats,
        _ => false,
    })
}

/// The first of the vectoriser's conditions that the loop does not meet.
fn obstacle(unit: &Unit, head: Block, insts: &[ValueId]) -> &'static str {
    let count = |test: fn(Op) -> bool| insts.iter().filter(|&&inst| test(unit.op(inst))).count();
    let next_round = insts.iter().rfind(|&&inst| unit.op(inst) == Op::Jump(head));
    // An unrolled loop adds several times in each of its rounds.
    let is_counter = |(&param, &next): (&ValueId, &ValueId)| {
        let before = |&sum: &ValueId| {
            let is_sum =
                matches!(unit.low(sum), Some(Low::Fixnum(FixnumOp::Add) | Low::Word(WordOp::Add)));
            is_sum.then(|| unit.args(sum)[0])
        };
        std::iter::successors(before(&next), before).any(|value| value == param)
    };
    let mut steps = unit.function.blocks[head]
        .params
        .iter()
        .zip(next_round.map_or(&[][..], |&it| unit.args(it)));
    if count(|op| matches!(op, Op::Call | Op::CallKnown(_) | Op::Prim(_))) > 0 {
        "it calls a procedure"
    } else if count(|op| {
        matches!(op, Op::Low(Low::Load(Place::Element) | Low::Store(Place::Element)))
    }) > 0
    {
        "it uses a general vector. An f64vector, or another of SRFI 4, holds raw numbers"
    } else if !steps.all(is_counter) {
        "a variable is neither a counter nor an exact total. A sum of floats is never reordered"
    } else if count(|op| matches!(op, Op::Branch(..) | Op::Low(Low::Guard(..)))) > 1 {
        "a test other than its count remains in each round"
    } else {
        "its vectors overlap or are short, an index is not the counter plus a fixed offset, or an \
         operation has no vector instruction"
    }
}
