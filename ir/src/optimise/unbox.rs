//! Passes a float or an integer between blocks raw, and several values one by one. The block builds
//! the tagged value again, for later passes to remove wherever it is only taken apart.

use super::clean::incoming;
use super::facts::Identity;
use super::fold;
use super::range::Range;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, ValueId};
use crate::low::{Low, Place, Shape, Sign};
use crate::program::SiteId;
use crate::types::Types;

const MAX_VALUES: u32 = 8;

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let mut changed = false;
    // A parameter that has become raw may feed an earlier one, around a loop.
    while split_params(unit, &cfg) {
        changed = true;
    }
    changed
}

fn split_params(unit: &mut Unit, cfg: &Cfg) -> bool {
    let mut changed = false;
    for &block in &cfg.order[1..] {
        for index in 0..unit.function.blocks[block].params.len() {
            let param = unit.function.blocks[block].params[index];
            let fact = unit.facts[param];
            let is_given =
                |low| incoming(unit, cfg, block, index).any(|v| unit.low(v) == Some(low));
            // What a loop starts with says nothing of how its rounds compute.
            let is_given_words = || {
                let senders = cfg.predecessors[block].iter();
                let is_loop = cfg.is_loop_head(block);
                senders.zip(incoming(unit, cfg, block, index)).any(|(&from, given)| {
                    matches!(unit.low(given), Some(Low::Tag | Low::BoxInteger(_)))
                        && cfg.is_back_edge(from, block) == is_loop
                })
            };
            let (whole, parts): (Low, Vec<Low>) = match fact.identity {
                _ if unit.resolve(param) != param => continue,
                _ if fact.types == Types::FLOAT && is_given(Low::Box) => {
                    (Low::Box, vec![Low::Unbox])
                }
                _ if fact.types == Types::FIXNUM && is_given_words() => {
                    (Low::Tag, vec![Low::Untag])
                }
                _ if fact.is_integer_within(Range::FINITE) && is_given_words() => {
                    (Low::BoxInteger(Sign::Signed), vec![Low::LowWord, Low::HighWord])
                }
                Identity::Values(count @ 2..=MAX_VALUES) if is_given(Low::New(Shape::Values)) => {
                    let items = (0..count).map(|item| Low::Load(Place::Item(item)));
                    (Low::New(Shape::Values), items.collect())
                }
                _ => continue,
            };
            split(unit, cfg, block, index, whole, &parts);
            changed = true;
        }
    }
    changed
}

/// Adds a parameter for each part of parameter `index`, which is left without uses.
fn split(unit: &mut Unit, cfg: &Cfg, block: Block, index: usize, whole: Low, parts: &[Low]) {
    let old = unit.function.blocks[block].params[index];
    for &from in &cfg.predecessors[block] {
        let jump = unit.function.terminator(from);
        let statement = unit.state(unit.args(jump)[index], unit.facts[old]);
        unit.insert_before_terminator(from, statement);
        for &part in parts {
            let value = unit.make(part, &[unit.args(jump)[index]], SiteId::NONE);
            unit.insert_before_terminator(from, value);
            unit.function.insts[jump].args.push(value);
        }
    }
    let new: Vec<ValueId> =
        parts.iter().map(|part| unit.function.add_param(block, part.repr())).collect();
    for (&param, &part) in new.iter().zip(parts) {
        unit.facts[param] = fold::result(unit, Op::Low(part), &[old]).unwrap_or_default();
    }
    let made = incoming(unit, cfg, block, index).find(|&arg| unit.op(arg) == Op::Low(whole));
    let site = made.map_or(SiteId::NONE, |arg| unit.function.insts[arg].site);
    let rebuilt = unit.make(whole, &new, site);
    unit.facts[rebuilt] = unit.facts[old];
    unit.function.blocks[block].insts.insert(0, rebuilt);
    unit.replace(old, rebuilt);
}
