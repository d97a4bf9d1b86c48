//! Where each live value is: in a register, in its stack slot, or in both.
//!
//! A value is saved at the first call that it outlives on each path, and loaded when it is next
//! needed. So a path without calls touches no stack, and the slots are all that a collector must see.

use super::instructions::{Condition, Instructions};
use super::{Emitter, Safepoint};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlotData, StackSlotKind};
use junco_ir::function::{Block, Constant, Op, Repr, ValueId};
use junco_ir::low::Low;
use junco_ir::types::Types;
use junco_runtime::constants;
use junco_runtime::context::{function_offset, global_offset, literal_offset};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub struct Location {
    pub register: Option<clif::Value>,
    pub saved: bool,
}

#[derive(Clone, Default)]
pub struct State {
    pub values: BTreeMap<ValueId, Location>,
    /// Results that a test computed on the way, by operation and operands.
    pub by_products: Vec<((Low, ValueId, ValueId), clif::Value)>,
    /// Tagged indices, each with the size of an element and their product.
    pub scaled_indices: Vec<(clif::Value, usize, clif::Value)>,
    /// The objects made since a collection was last possible.
    pub fresh: Vec<ValueId>,
    /// Memory taken for the objects that come next: its start, the bytes used and the bytes taken.
    pub reserved: Option<(clif::Value, usize, usize)>,
}

#[derive(Default)]
pub struct Slots {
    /// Each slot, with the last block that needs what it holds.
    all: Vec<(clif::StackSlot, Option<Block>)>,
    owners: FxHashMap<ValueId, usize>,
}

impl Emitter<'_> {
    pub(super) fn define(&mut self, value: ValueId, register: clif::Value) {
        self.state.values.insert(value, Location { register: Some(register), saved: false });
    }

    pub(super) fn define_param(&mut self, param: ValueId, register: clif::Value) {
        if self.uses.dying[param].is_empty() {
            self.define(param, register);
        }
    }

    pub(super) fn forget_dead(&mut self) {
        for &value in &self.uses.dying[self.inst] {
            let was_live = self.state.values.remove(&value).is_some();
            if let Some(&index) = self.slots.owners.get(&value)
                && was_live
                && self.uses.last_block[value] == self.block
            {
                self.slots.all[index].1 = None;
            }
        }
    }

    pub(super) fn register(&mut self, value: ValueId) -> clif::Value {
        match self.unit.op(value) {
            Op::Const(Constant::Literal(id)) => self.load_context(literal_offset(id) as i32),
            Op::Const(Constant::Procedure(id)) => {
                let context = self.context();
                self.plus(context, function_offset(id) as i64 + junco_gc::tag::CLOSURE as i64)
            }
            Op::Const(constant) => self.word(constants::word(constant).0),
            Op::Low(Low::Fixed(id)) => self.load_context(global_offset(id) as i32),
            Op::Low(Low::FloatConstant(bits)) => self.cursor.ins().f64const(f64::from_bits(bits)),
            _ => {
                let location = self.state.values[&value];
                let register = location.register.unwrap_or_else(|| self.reload(value));
                self.state.values.insert(value, Location { register: Some(register), ..location });
                register
            }
        }
    }

    pub(super) fn registers(&mut self, values: &[ValueId]) -> Vec<clif::Value> {
        values.iter().map(|&value| self.register(value)).collect()
    }

    pub(super) fn reload(&mut self, value: ValueId) -> clif::Value {
        let (kind, slot) = (self.type_of(value), self.slot(value));
        self.cursor.ins().stack_load(I64, kind, slot, 0)
    }

    pub(super) fn slot_number(&self, value: ValueId) -> Option<usize> {
        self.slots.owners.get(&value).copied()
    }

    pub(super) fn slot(&mut self, value: ValueId) -> clif::StackSlot {
        let size = self.type_of(value).bytes();
        let Slots { all, owners } = &mut self.slots;
        let index = *owners.entry(value).or_insert_with(|| {
            let free = all.iter().position(|(_, until)| until.is_none_or(|last| last < self.block));
            let index = free.filter(|_| size == 8).unwrap_or_else(|| {
                let word =
                    StackSlotData::new(StackSlotKind::ExplicitSlot, size, size.ilog2() as u8);
                all.push((self.cursor.func.create_sized_stack_slot(word), None));
                all.len() - 1
            });
            all[index].1 = Some(self.uses.last_block[value]);
            index
        });
        all[index].0
    }

    pub(super) fn save(&mut self, value: ValueId) {
        if let Location { register: Some(register), saved: false } = self.state.values[&value] {
            let slot = self.slot(value);
            self.cursor.ins().stack_store(I64, register, slot, 0);
            self.state.values.insert(value, Location { register: Some(register), saved: true });
        }
    }

    pub(super) fn evict(&mut self, values: &[ValueId]) {
        for &value in values {
            self.save(value);
            self.state.values.insert(value, Location { register: None, saved: true });
        }
    }

    /// From here on, whatever has been saved is loaded again when it is needed.
    pub(super) fn drop_saved_registers(&mut self) {
        self.state.values.values_mut().filter(|at| at.saved).for_each(|at| at.register = None);
    }

    /// Before a call. Were anything left in a register, Cranelift would save one in the prologue.
    pub(super) fn evict_all(&mut self) {
        self.evict(&self.state.values.keys().copied().collect::<Vec<_>>());
        self.state.by_products.clear();
        self.state.scaled_indices.clear();
    }

    pub(super) fn may_be_pointer(&self, value: ValueId) -> bool {
        self.unit.function.insts[value].repr == Repr::Tagged
            && !self.unit.facts[value].types.within(Types::IMMEDIATE)
    }

    fn pointers(&self) -> Vec<ValueId> {
        self.state.values.keys().copied().filter(|&value| self.may_be_pointer(value)).collect()
    }

    /// Emits a call during which objects may move.
    pub(super) fn at_safepoint(
        &mut self,
        call: impl FnOnce(&mut Self) -> clif::Inst,
    ) -> clif::Inst {
        let pointers = self.pointers();
        self.evict(&pointers);
        self.state.fresh.clear();
        let roots = pointers.into_iter().map(|value| self.slot(value)).collect();
        let site = self.unit.function.insts[self.inst].site;
        let sites = self.unit.waiting_sites.get(&self.inst).cloned().unwrap_or([site].into());
        let frames = self.waiting_frames();
        self.set_origin(site, Some(Safepoint { roots, sites, frames }));
        let inst = call(self);
        self.set_origin(site, None);
        inst
    }

    /// Emits two ways to one result. The rare way may collect, yet the other's pointers stay put.
    pub(super) fn rarely(
        &mut self,
        condition: Condition,
        usual: impl FnOnce(&mut Self) -> clif::Value,
        rare: impl FnOnce(&mut Self) -> clif::Value,
    ) -> clif::Value {
        let mut carried = self.pointers();
        carried.retain(|value| self.state.values[value].register.is_some());
        let (usual_block, join, rare_block) =
            (self.next_block(), self.next_block(), self.cold_block());
        self.jump_if(condition, rare_block, usual_block);
        let before = self.state.clone();
        let rejoin = |emitter: &mut Self, result| {
            let args = [vec![result], emitter.registers(&carried)].concat();
            emitter.goto(join, &args);
            emitter.state = before.clone();
        };
        self.cursor.goto_bottom(usual_block);
        let result = usual(self);
        rejoin(self, result);
        self.cursor.goto_bottom(rare_block);
        let result = rare(self);
        rejoin(self, result);
        self.cursor.goto_bottom(join);
        self.state.fresh.clear();
        let result = self.add_param(join, I64);
        for &value in &carried {
            let register = Some(self.add_param(join, I64));
            self.state.values.insert(value, Location { register, ..before.values[&value] });
        }
        result
    }

    pub(super) fn by_product(&self, low: Low, a: ValueId, b: ValueId) -> Option<clif::Value> {
        let mut recent = self.state.by_products.iter().rev().take(8);
        recent.find(|(key, _)| *key == (low, a, b)).map(|&(_, result)| result)
    }
}
