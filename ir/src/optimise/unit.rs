//! A function being optimised, with what is known beside it.

use super::facts::Fact;
use crate::function::{Block, BlockData, Constant, Function, Op, Repr, Value};
use crate::low::{Low, Test};
use crate::program::SiteId;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

#[derive(Debug, Default)]
pub struct Unit {
    pub function: Function,
    /// What holds of each value wherever it is used. For a store, what holds of the value stored.
    pub facts: SecondaryMap<Value, Fact>,
    /// For each call, the calls that interpreted frames would be waiting in, innermost first.
    pub waiting_sites: FxHashMap<Value, Box<[SiteId]>>,
    /// Whether no call can return more than once, as it does when its continuation is re-entered.
    pub calls_return_once: bool,
    constants: FxHashMap<Constant, Value>,
    /// Values whose uses are yet to be given to another.
    replacements: SecondaryMap<Value, Option<Value>>,
}

impl Unit {
    pub fn new(function: Function) -> Unit {
        let mut unit = Unit { function, ..Unit::default() };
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
    pub fn constant(&mut self, constant: Constant) -> Value {
        *self.constants.entry(constant).or_insert_with(|| {
            let value = self.function.constant(constant);
            self.facts[value] = Fact::of_constant(constant);
            value
        })
    }

    pub fn fixnum(&mut self, n: i64) -> Value {
        self.constant(Constant::Fixnum(n))
    }

    pub fn op(&self, value: Value) -> Op {
        self.function.insts[value].op
    }

    pub fn args(&self, value: Value) -> &[Value] {
        &self.function.insts[value].args
    }

    pub fn low(&self, value: Value) -> Option<Low> {
        match self.op(value) {
            Op::Low(low) => Some(low),
            _ => None,
        }
    }

    pub fn test(&self, value: Value) -> Option<Test> {
        match self.op(value) {
            Op::Low(Low::Test(test)) => Some(test),
            _ => None,
        }
    }

    pub fn is_description(&self, value: Value) -> bool {
        self.low(value).is_some_and(Low::is_description)
    }

    /// The operand of `value`, if it is this operation.
    pub fn operand_of(&self, low: Low, value: Value) -> Option<Value> {
        (self.low(value) == Some(low)).then(|| self.args(value)[0])
    }

    /// Makes an operation that stands in no block yet.
    pub fn make(&mut self, low: Low, args: &[Value], site: SiteId) -> Value {
        self.function.make(Op::Low(low), args, low.repr(), site)
    }

    /// Makes an instruction like `value`, which stands in no block yet.
    pub fn copy(&mut self, value: Value) -> Value {
        let copy = self.function.insts.push(self.function.insts[value].clone());
        self.facts[copy] = self.facts[value];
        copy
    }

    pub fn add_block(&mut self, frequency: f32) -> Block {
        self.function.blocks.push(BlockData { frequency, ..BlockData::default() })
    }

    pub fn terminate(&mut self, block: Block, op: Op, args: &[Value]) {
        let terminator = self.function.make(op, args, Repr::Nothing, SiteId::NONE);
        self.function.blocks[block].insts.push(terminator);
    }

    pub fn insert_before_terminator(&mut self, block: Block, value: Value) {
        let insts = &mut self.function.blocks[block].insts;
        insts.insert(insts.len() - 1, value);
    }

    /// Gives the uses of `old` to `new`, each when it is next resolved.
    pub fn replace(&mut self, old: Value, new: Value) {
        if self.resolve(new) != old {
            self.replacements[old] = Some(new);
        }
    }

    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(next) = self.replacements[value] {
            value = next;
        }
        value
    }

    pub fn resolve_args(&mut self, inst: Value) {
        for index in 0..self.args(inst).len() {
            self.function.insts[inst].args[index] = self.resolve(self.args(inst)[index]);
        }
    }
}
