//! Sparse conditional propagation of types and ranges, which removes the tests and operations that
//! they settle.
//!
//! A walk of the dominator tree narrows a value's fact beneath each guard and branch that tests it.
//! A block's parameters start from no possible value, and the walk repeats until those of every loop
//! have stopped growing. One more walk then rewrites the function.

use super::facts::Fact;
use super::fold::{self, Simpler};
use super::knowledge::Knowledge;
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Constant, Function, Op, ValueId};
use crate::low::Low;
use crate::types::Types;
use cranelift_entity::{EntitySet, SecondaryMap};

/// After this many walks, nothing more is assumed of a loop's parameters.
const MAX_WALKS: usize = 12;

struct Propagation<'a> {
    cfg: &'a Cfg,
    /// What was known before. It stays known, since guards may have gone on the strength of it.
    established: SecondaryMap<ValueId, Fact>,
    /// For each parameter, the join of what has been passed to it.
    passed: SecondaryMap<ValueId, Fact>,
    reached: EntitySet<Block>,
    rewriting: bool,
    loop_grew: bool,
    cut_a_branch: bool,
}

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let mut pass = Propagation {
        cfg: &cfg,
        established: unit.facts.clone(),
        passed: SecondaryMap::with_default(Fact::of(Types::NONE)),
        reached: EntitySet::new(),
        rewriting: false,
        loop_grew: true,
        cut_a_branch: false,
    };
    let heads: Vec<Block> = cfg.order.iter().copied().filter(|&b| cfg.is_loop_head(b)).collect();
    let mut walks = 0;
    while !heads.is_empty() && std::mem::take(&mut pass.loop_grew) {
        walks += 1;
        if walks == MAX_WALKS {
            for &param in heads.iter().flat_map(|&head| &unit.function.blocks[head].params) {
                pass.passed[param] = Fact::default();
            }
        }
        pass.function(unit);
    }
    pass.rewriting = true;
    pass.function(unit);
    pass.cut_a_branch
}

impl Propagation<'_> {
    fn function(&mut self, unit: &mut Unit) {
        Knowledge::walk(unit, self.cfg, |knowledge, unit, block| {
            let is_reached = block == Function::ENTRY || self.reached.contains(block);
            if is_reached {
                self.block(knowledge, unit, block);
            }
            is_reached
        });
    }

    fn block(&mut self, knowledge: &mut Knowledge, unit: &mut Unit, block: Block) {
        if block != Function::ENTRY {
            for &param in &unit.function.blocks[block].params {
                unit.facts[param] = self.passed[param].meet(self.established[param]);
            }
        }
        let mut insts = std::mem::take(&mut unit.function.blocks[block].insts);
        let mut ended = false;
        insts.retain_mut(|inst| {
            let kept = !ended
                && self.simplify(knowledge, unit, inst)
                && self.inst(knowledge, unit, block, *inst);
            ended |= unit.op(*inst).is_terminator();
            kept || !self.rewriting
        });
        unit.function.blocks[block].insts = insts;
    }

    /// Gives whether anything must stand in the instruction's place.
    fn simplify(&self, knowledge: &Knowledge, unit: &mut Unit, inst: &mut ValueId) -> bool {
        if !self.rewriting || rewrite(knowledge, unit, *inst) {
            return true;
        }
        let statement = unit.statement_for_replaced(*inst, self.established[*inst]);
        statement.map(|statement| *inst = statement).is_some()
    }

    /// Gives whether the instruction is still needed.
    fn inst(
        &mut self,
        knowledge: &mut Knowledge,
        unit: &mut Unit,
        block: Block,
        inst: ValueId,
    ) -> bool {
        let op = unit.op(inst);
        match op {
            Op::Low(Low::Guard(expected, reason)) => {
                match knowledge.outcome(unit, unit.args(inst)[0]) {
                    Some(outcome) if outcome == expected => return false,
                    Some(_) if self.rewriting => {
                        let exit = &mut unit.function.insts[inst];
                        exit.op = Op::Exit(reason);
                        exit.args.remove(0);
                        self.cut_a_branch = true;
                    }
                    _ => knowledge.pass(unit, inst),
                }
            }
            Op::Low(Low::Known) if unit.facts[unit.args(inst)[0]].within(unit.facts[inst]) => {
                return false;
            }
            Op::Low(Low::Given(_) | Low::Known) => knowledge.pass(unit, inst),
            Op::Branch(then, otherwise) => match knowledge.outcome(unit, unit.args(inst)[0]) {
                Some(outcome) => {
                    let target = if outcome { then } else { otherwise };
                    self.reached.insert(target);
                    if self.rewriting {
                        let jump = &mut unit.function.insts[inst];
                        (jump.op, jump.args) = (Op::Jump(target), Args::new());
                        self.cut_a_branch = true;
                    }
                }
                None => self.reached.extend([then, otherwise]),
            },
            Op::Jump(target) => self.pass_arguments(unit, inst, block, target),
            _ => {
                if let Some(fact) = fold::result(unit, op, unit.args(inst)) {
                    unit.facts[inst] = fact.meet(self.established[inst]);
                }
            }
        }
        true
    }

    fn pass_arguments(&mut self, unit: &Unit, jump: ValueId, from: Block, target: Block) {
        self.reached.insert(target);
        let is_back_edge = self.cfg.is_back_edge(from, target);
        let params = &unit.function.blocks[target].params;
        for (&param, &arg) in params.iter().zip(unit.args(jump)) {
            let (old, given) = (self.passed[param], unit.facts[arg]);
            self.passed[param] = if is_back_edge { old.widen(given) } else { old.join(given) };
            self.loop_grew |= is_back_edge && self.passed[param] != old;
        }
    }
}

/// Simplifies an instruction in place, and gives whether it is still needed.
fn rewrite(knowledge: &Knowledge, unit: &mut Unit, inst: ValueId) -> bool {
    for index in 0..unit.args(inst).len() {
        let arg = unit.resolve(unit.args(inst)[index]);
        let constant = fold::only_value(unit.facts[arg], unit.repr(arg));
        let arg = constant.map_or(arg, |constant| unit.constant(constant));
        unit.function.insts[inst].args[index] = arg;
    }
    look_through_booleans(unit, inst);
    while let Some(low) = unit.low(inst) {
        let args = unit.function.insts[inst].args.clone();
        let simpler = match low {
            Low::Boolean(expected) => knowledge.outcome(unit, args[0]).map(|outcome| {
                Simpler::Value(unit.constant(Constant::Boolean(outcome == expected)))
            }),
            Low::Select if args[1] != args[2] => knowledge
                .outcome(unit, args[0])
                .map(|outcome| Simpler::Value(if outcome { args[1] } else { args[2] })),
            _ => fold::simplify(unit, low, &args),
        };
        match simpler {
            Some(Simpler::Value(value)) => {
                unit.replace(inst, value);
                return false;
            }
            Some(Simpler::Operation(low, args)) => {
                let inst = &mut unit.function.insts[inst];
                (inst.op, inst.args) = (Op::Low(low), args);
            }
            None => break,
        }
    }
    true
}

fn look_through_booleans(unit: &mut Unit, inst: ValueId) {
    let Some(&first) = unit.args(inst).first() else { return };
    let (test, opposite) = fold::underlying_test(unit, first);
    let inst = &mut unit.function.insts[inst];
    inst.args[0] = test;
    match &mut inst.op {
        _ if !opposite => {}
        Op::Branch(then, otherwise) => std::mem::swap(then, otherwise),
        Op::Low(Low::Guard(outcome, _) | Low::Given(outcome) | Low::Boolean(outcome)) => {
            *outcome = !*outcome
        }
        _ => inst.args.swap(1, 2),
    }
}
