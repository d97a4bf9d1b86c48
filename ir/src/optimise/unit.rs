//! A function being optimised, with what is known beside it.

use super::facts::{Fact, Identity};
use crate::function::{Block, BlockData, Constant, Function, Op, Repr, ValueId};
use crate::low::{ExitReason, Low, Shape, Test};
use crate::program::SiteId;
use crate::variables::WaitingFrame;
use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, Default)]
pub struct Unit {
    pub function: Function,
    /// What holds of each value wherever it is used. For a store or a statement of fact,
    /// what holds there of its last operand.
    pub facts: SecondaryMap<ValueId, Fact>,
    /// For each call, the calls that interpreted frames would be waiting in, innermost first.
    pub waiting_sites: FxHashMap<ValueId, Box<[SiteId]>>,
    /// Their frames, if the program names its variables. Passes leave the values to be resolved.
    pub waiting_frames: FxHashMap<ValueId, Box<[WaitingFrame<ValueId>]>>,
    /// The calls that were inlined, each before any that it lies within.
    pub inlinings: Vec<super::inlinings::Inlining>,
    /// Whether no call can return more than once, as it does when its continuation is re-entered.
    pub calls_return_once: bool,
    /// The record types that are known to have no flat records. `None` stands for all of them.
    pub ordinary_types: Option<FxHashSet<i64>>,
    /// The closure of the function itself, if it has captures.
    pub own_closure: Option<ValueId>,
    /// For each loop's [`ExitReason::Bounds`], how many earlier compilations it has ended.
    pub wrong_guesses: FxHashMap<ExitReason, u8>,
    constants: FxHashMap<Constant, ValueId>,
    /// Values whose uses are yet to be given to another.
    replacements: SecondaryMap<ValueId, Option<ValueId>>,
}

impl Unit {
    pub fn new(function: Function, facts: SecondaryMap<ValueId, Fact>) -> Unit {
        let mut unit = Unit { function, facts, ..Unit::default() };
        for value in unit.function.insts.keys() {
            if let Some(constant) = unit.function.as_constant(value) {
                let shared = unit.constant(constant);
                unit.replace(value, shared);
            }
        }
        unit.function.insts.keys().for_each(|inst| unit.resolve_args(inst));
        unit
    }

    /// Equal constants are one value.
    pub fn constant(&mut self, constant: Constant) -> ValueId {
        *self.constants.entry(constant).or_insert_with(|| {
            let value = self.function.constant(constant);
            self.facts[value] = Fact::of_constant(constant);
            value
        })
    }

    pub fn fixnum(&mut self, n: i64) -> ValueId {
        self.constant(Constant::Fixnum(n))
    }

    pub fn word(&mut self, n: i64) -> ValueId {
        self.constant(Constant::Word(n))
    }

    /// The constant's value, if anything has asked for it.
    pub fn existing_constant(&self, constant: Constant) -> Option<ValueId> {
        self.constants.get(&constant).copied()
    }

    pub fn word_constant(&self, word: ValueId) -> Option<i64> {
        match self.op(word) {
            Op::Const(Constant::Word(n)) => Some(n),
            _ => None,
        }
    }

    pub fn repr(&self, value: ValueId) -> Repr {
        self.function.insts[value].repr
    }

    pub fn op(&self, value: ValueId) -> Op {
        self.function.insts[value].op
    }

    pub fn args(&self, value: ValueId) -> &[ValueId] {
        &self.function.insts[value].args
    }

    pub fn low(&self, value: ValueId) -> Option<Low> {
        match self.op(value) {
            Op::Low(low) => Some(low),
            _ => None,
        }
    }

    pub fn test(&self, value: ValueId) -> Option<Test> {
        match self.op(value) {
            Op::Low(Low::Test(test)) => Some(test),
            _ => None,
        }
    }

    pub fn is_description(&self, value: ValueId) -> bool {
        self.low(value).is_some_and(Low::is_description)
    }

    /// Whether it is known to be a record, and not a flat one.
    pub fn is_ordinary_record(&self, value: ValueId) -> bool {
        let is_ordinary =
            |number| self.ordinary_types.as_ref().is_none_or(|all| all.contains(&number));
        self.low(value) == Some(Low::New(Shape::Record))
            || matches!(self.facts[value].identity, Identity::Record(number) if is_ordinary(number))
    }

    /// The operand of `value`, if it is this operation.
    pub fn operand_of(&self, low: Low, value: ValueId) -> Option<ValueId> {
        (self.low(value) == Some(low)).then(|| self.args(value)[0])
    }

    /// Makes an operation that stands in no block yet.
    pub fn make(&mut self, low: Low, args: &[ValueId], site: SiteId) -> ValueId {
        let repr = if low == Low::Select { self.repr(args[1]) } else { low.repr() };
        self.function.make(Op::Low(low), args, repr, site)
    }

    /// Makes a statement that the value fits the fact, which stands in no block yet.
    pub fn state(&mut self, value: ValueId, fact: Fact) -> ValueId {
        let statement = self.make(Low::Known, &[value], self.function.insts[value].site);
        self.facts[statement] = fact;
        statement
    }

    /// Makes an instruction like `value`, which stands in no block yet.
    pub fn copy(&mut self, value: ValueId) -> ValueId {
        let copy = self.function.insts.push(self.function.insts[value].clone());
        self.facts[copy] = self.facts[value];
        copy
    }

    pub fn add_block(&mut self, frequency: f32) -> Block {
        self.function.blocks.push(BlockData { frequency, ..BlockData::default() })
    }

    pub fn terminate(&mut self, block: Block, op: Op, args: &[ValueId]) {
        let terminator = self.function.make(op, args, Repr::Nothing, SiteId::NONE);
        self.function.blocks[block].insts.push(terminator);
    }

    pub fn insert_before_terminator(&mut self, block: Block, value: ValueId) {
        let insts = &mut self.function.blocks[block].insts;
        insts.insert(insts.len() - 1, value);
    }

    /// Gives the uses of `old` to `new`, each when it is next resolved.
    pub fn replace(&mut self, old: ValueId, new: ValueId) {
        if self.resolve(new) != old {
            self.replacements[old] = Some(new);
        }
    }

    /// What must stand where a replaced value stood, if the fact that it had says more than that of its
    /// replacement. Guards may have gone on the strength of it.
    pub fn statement_for_replaced(&mut self, old: ValueId, fact: Fact) -> Option<ValueId> {
        let new = self.resolve(old);
        (!self.facts[new].within(fact)).then(|| self.state(new, fact))
    }

    pub fn resolve(&self, mut value: ValueId) -> ValueId {
        while let Some(next) = self.replacements[value] {
            value = next;
        }
        value
    }

    pub fn resolve_args(&mut self, inst: ValueId) {
        for index in 0..self.args(inst).len() {
            self.function.insts[inst].args[index] = self.resolve(self.args(inst)[index]);
        }
    }
}
