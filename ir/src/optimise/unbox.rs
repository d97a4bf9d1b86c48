//! Passes a float between blocks raw, and several values one by one. The block builds the tagged
//! value again, for later passes to remove wherever it is only taken apart.

use super::clean::incoming;
use super::facts::Identity;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Block, Op, Value};
use crate::low::{Low, Place, Shape};
use crate::program::SiteId;
use crate::types::Types;

const MAX_VALUES: u32 = 8;

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let mut changed = false;
    for &block in &cfg.order[1..] {
        for index in 0..unit.function.blocks[block].params.len() {
            let param = unit.function.blocks[block].params[index];
            let fact = unit.facts[param];
            let is_given =
                |low| incoming(unit, &cfg, block, index).any(|v| unit.low(v) == Some(low));
            let (whole, parts): (Low, Vec<Low>) = match fact.identity {
                _ if fact.types == Types::FLOAT && is_given(Low::Box) => {
                    (Low::Box, vec![Low::Unbox])
                }
                Identity::Values(count @ 2..=MAX_VALUES) if is_given(Low::New(Shape::Values)) => {
                    let items = (0..count).map(|item| Low::Load(Place::Item(item)));
                    (Low::New(Shape::Values), items.collect())
                }
                _ => continue,
            };
            split(unit, &cfg, block, index, whole, &parts);
            changed = true;
        }
    }
    changed
}

/// Adds a parameter for each part of parameter `index`, which is left without uses.
fn split(unit: &mut Unit, cfg: &Cfg, block: Block, index: usize, whole: Low, parts: &[Low]) {
    for &from in &cfg.predecessors[block] {
        let jump = unit.function.terminator(from);
        for &part in parts {
            let value = unit.make(part, &[unit.args(jump)[index]], SiteId::NONE);
            unit.insert_before_terminator(from, value);
            unit.function.insts[jump].args.push(value);
        }
    }
    let old = unit.function.blocks[block].params[index];
    let new: Vec<Value> =
        parts.iter().map(|part| unit.function.add_param(block, part.repr())).collect();
    let made = incoming(unit, cfg, block, index).find(|&arg| unit.op(arg) == Op::Low(whole));
    let site = made.map_or(SiteId::NONE, |arg| unit.function.insts[arg].site);
    let rebuilt = unit.make(whole, &new, site);
    unit.facts[rebuilt] = unit.facts[old];
    unit.function.blocks[block].insts.insert(0, rebuilt);
    unit.replace(old, rebuilt);
}
