//! Appends operations to the unit, folding each as far as its operands' facts allow.

use super::{Builder, Edge};
use crate::function::{Block, Constant, Op, Repr, ValueId};
use crate::low::{ExitReason, Low, Test};
use crate::optimise::fold::{self, Simpler};
use crate::types::Types;

/// A test, and the outcome that it should have.
#[derive(Clone, Copy)]
pub struct Condition(pub ValueId, pub bool);

impl std::ops::Not for Condition {
    type Output = Condition;
    fn not(self) -> Condition {
        Condition(self.0, !self.1)
    }
}

impl Builder<'_> {
    pub fn push(&mut self, op: Op, args: &[ValueId], repr: Repr) -> ValueId {
        let value = self.unit.function.make(op, args, repr, self.site);
        if let Some(fact) = fold::result(&self.unit, op, args) {
            self.unit.facts[value] = fact;
        }
        if let Some(block) = self.current {
            self.unit.function.blocks[block].insts.push(value);
        }
        value
    }

    pub fn emit(&mut self, low: Low, args: &[ValueId]) -> ValueId {
        match fold::simplify(&mut self.unit, low, args) {
            Some(Simpler::Value(value)) => value,
            Some(Simpler::Operation(low, args)) => self.emit(low, &args),
            None if low == Low::Select => self.push(Op::Low(low), args, self.unit.repr(args[1])),
            None => self.push(Op::Low(low), args, low.repr()),
        }
    }

    pub fn finish(&mut self, terminator: Op, args: &[ValueId]) {
        self.push(terminator, args, Repr::Nothing);
        self.current = None;
    }

    pub fn exit(&mut self, reason: ExitReason) {
        self.finish(Op::Exit(reason), &[self.checkpoint]);
    }

    pub fn constant(&mut self, constant: Constant) -> ValueId {
        let value = self.unit.constant(constant);
        if let Constant::Literal(id) = constant {
            self.unit.facts[value] = self.host.literal(id);
        }
        value
    }

    pub fn types(&self, value: ValueId) -> Types {
        self.unit.facts[value].types
    }

    pub fn frequency(&self) -> f32 {
        self.current.map_or(0.0, |block| self.unit.function.blocks[block].frequency)
    }

    pub fn test(&mut self, test: Test, args: &[ValueId]) -> Condition {
        let test = self.emit(Low::Test(test), args);
        let (test, opposite) = fold::underlying_test(&self.unit, test);
        Condition(test, !opposite)
    }

    pub fn is(&mut self, types: Types, value: ValueId) -> Condition {
        self.test(Test::Is(types), &[value])
    }

    pub fn decide(&self, Condition(test, outcome): Condition) -> Option<bool> {
        Some(fold::decide(&self.unit, self.unit.test(test)?, self.unit.args(test))? == outcome)
    }

    pub fn boolean(&mut self, condition: Condition) -> ValueId {
        match self.decide(condition) {
            Some(holds) => self.constant(Constant::Boolean(holds)),
            None => self.emit(Low::Boolean(condition.1), &[condition.0]),
        }
    }

    pub fn select(
        &mut self,
        Condition(test, outcome): Condition,
        then: ValueId,
        otherwise: ValueId,
    ) -> ValueId {
        let args = if outcome { [test, then, otherwise] } else { [test, otherwise, then] };
        self.emit(Low::Select, &args)
    }

    pub fn given(&mut self, Condition(test, outcome): Condition) {
        self.emit(Low::Given(outcome), &[test]);
    }

    pub fn guard(&mut self, condition: Condition, reason: ExitReason) {
        match self.decide(condition) {
            Some(true) => {}
            Some(false) => self.exit(reason),
            None => _ = self.emit(Low::Guard(condition.1, reason), &[condition.0, self.checkpoint]),
        }
    }

    /// Goes on where the condition holds, and gives the block for where it does not.
    pub fn split(&mut self, condition: Condition, likelihood: f32) -> Option<Block> {
        self.current?;
        match self.decide(condition) {
            Some(true) => None,
            Some(false) => self.current.take(),
            None => {
                let frequency = self.frequency();
                let holds = self.unit.add_block(frequency * likelihood);
                let fails = self.unit.add_block(frequency * (1.0 - likelihood));
                let Condition(test, outcome) = condition;
                let branch =
                    if outcome { Op::Branch(holds, fails) } else { Op::Branch(fails, holds) };
                self.finish(branch, &[test]);
                self.current = Some(holds);
                Some(fails)
            }
        }
    }

    /// What the case being built needs. Without it the next case is tried, or else the code exits.
    pub fn require(&mut self, condition: Condition) {
        match self.next_case.take() {
            Some(mut blocks) => {
                blocks.extend(self.split(condition, 0.98));
                self.next_case = Some(blocks);
            }
            None => self.guard(condition, ExitReason::Guess),
        }
    }

    pub fn require_type(&mut self, types: Types, value: ValueId) {
        let condition = self.is(types, value);
        self.require(condition);
    }

    /// What only a faulty program lacks.
    pub fn check(&mut self, condition: Condition) {
        if self.host.program().options.unchecked {
            self.given(condition);
        } else {
            self.guard(condition, ExitReason::Guess);
        }
    }

    pub fn check_type(&mut self, types: Types, value: ValueId) {
        let condition = self.is(types, value);
        self.check(condition);
    }

    /// Builds a case that takes `share` of the runs, and goes on where one of its needs was not met.
    pub fn try_case(
        &mut self,
        share: f32,
        case: impl FnOnce(&mut Self) -> ValueId,
    ) -> Option<Edge> {
        let frequency = self.frequency();
        self.next_case = Some(Vec::new());
        let result = case(self);
        let failures = self.next_case.take().unwrap_or_default();
        let success = self.leave(vec![result]);
        if let Some(edge) = success.as_ref().filter(|_| !failures.is_empty()) {
            self.unit.function.blocks[edge.from].frequency = frequency * share;
        }
        let left = if success.is_some() { frequency * (1.0 - share) } else { frequency };
        for &block in &failures {
            self.unit.function.blocks[block].frequency = left / failures.len() as f32;
        }
        let checkpoint = Some(self.checkpoint);
        self.merge(
            failures
                .into_iter()
                .map(|from| Edge { from, values: Vec::new(), checkpoint })
                .collect(),
        );
        success
    }

    /// Joins the results of the earlier cases with that of the last.
    pub fn join_cases(&mut self, mut earlier: Vec<Edge>, last: ValueId) -> ValueId {
        earlier.extend(self.leave(vec![last]));
        self.merge(earlier).first().copied().unwrap_or(last)
    }

    pub fn leave(&mut self, values: Vec<ValueId>) -> Option<Edge> {
        Some(Edge { from: self.current.take()?, values, checkpoint: Some(self.checkpoint) })
    }

    /// Goes on where the edges meet, and gives the values that they carry.
    pub fn merge(&mut self, mut edges: Vec<Edge>) -> Vec<ValueId> {
        if edges.len() <= 1 {
            self.current = edges.first().map(|edge| edge.from);
            return edges.pop().map_or(Vec::new(), |edge| edge.values);
        }
        let blocks = &self.unit.function.blocks;
        let block = self.unit.add_block(edges.iter().map(|edge| blocks[edge.from].frequency).sum());
        let mut values = edges[0].values.clone();
        let mut differing = Vec::new();
        for (index, value) in values.iter_mut().enumerate() {
            if edges.iter().any(|edge| edge.values[index] != *value) {
                let facts = edges.iter().map(|edge| self.unit.facts[edge.values[index]]);
                let fact = facts.fold(self.unit.facts[*value], |a, b| a.join(b));
                *value = self.unit.function.add_param(block, Repr::Tagged);
                self.unit.facts[*value] = fact;
                differing.push(index);
            }
        }
        for edge in edges {
            let args: Vec<ValueId> = differing.iter().map(|&index| edge.values[index]).collect();
            self.unit.terminate(edge.from, Op::Jump(block), &args);
        }
        self.current = Some(block);
        values
    }
}

/// The checkpoint that all the edges have, if they have the same.
pub fn common_checkpoint(edges: &[Edge]) -> Option<ValueId> {
    let first = edges.first()?.checkpoint;
    first.filter(|_| edges.iter().all(|edge| edge.checkpoint == first))
}
