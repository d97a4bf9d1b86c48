//! From an optimised function to Cranelift's IR.
//!
//! Cranelift's own optimiser stays off, so what is emitted here is what runs, in this order.

mod allocation;
mod arithmetic;
mod assertions;
mod barrier;
mod calls;
mod conditions;
mod edges;
mod exits;
mod foreign;
mod instructions;
mod lanes;
mod locations;
mod places;
mod probes;
pub mod spread;
mod switch;
mod uses;
mod variables;
mod words;

use crate::exit::Exit;
use crate::job::Job;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_codegen::isa::TargetIsa;
use cranelift_entity::{EntitySet, SecondaryMap};
use instructions::Instructions;
use junco_ir::cfg::Cfg;
use junco_ir::function::{Block, Function, Op, Repr, ValueId};
use junco_ir::low::Low;
use junco_ir::optimise::Unit;
use junco_ir::options::Pass;
use junco_ir::program::SiteId;
use locations::{Slots, State};
use rustc_hash::FxHashMap;
use switch::Switch;
use uses::Uses;

/// The offset of a field of the context.
macro_rules! field {
    ($($name:tt)+) => {
        std::mem::offset_of!(junco_runtime::context::Context, $($name)+) as i32
    };
}
use field;

pub struct Emitted {
    pub function: clif::Function,
    pub exits: Vec<Exit>,
    /// By the source location of each instruction.
    pub origins: Vec<Origin>,
}

pub struct Origin {
    pub site: SiteId,
    pub inst: ValueId,
    /// Set for a call that may collect or capture the stack.
    pub safepoint: Option<Safepoint>,
}

pub struct Safepoint {
    pub roots: Vec<clif::StackSlot>,
    pub sites: Box<[SiteId]>,
    pub frames: Vec<variables::Frame>,
}

struct Emitter<'a> {
    job: &'a Job,
    unit: &'a Unit,
    isa: &'a dyn TargetIsa,
    cfg: &'a Cfg,
    uses: &'a Uses,
    cursor: FuncCursor<'a>,
    /// The block and the instruction being emitted, and the instructions after it in that block.
    block: Block,
    inst: ValueId,
    following: &'a [ValueId],
    state: State,
    slots: Slots,
    edges: SecondaryMap<Block, edges::Arrivals>,
    loops: FxHashMap<Block, Vec<Block>>,
    /// The heads of the loops so far that load their values afresh.
    with_own_registers: Vec<Block>,
    /// The blocks that a jump table has replaced.
    skipped: EntitySet<Block>,
    exit_blocks: FxHashMap<exits::Key, clif::Block>,
    signatures: FxHashMap<clif::Signature, clif::SigRef>,
    exit_tail: Option<clif::Block>,
    copied_slots: usize,
    exits: Vec<Exit>,
    origins: Vec<Origin>,
}

/// `None` if an exit or a call has more values than the context has room for.
pub fn emit(job: &Job, isa: &dyn TargetIsa) -> Option<Emitted> {
    let unit = &job.unit;
    let (cfg, uses) = (Cfg::of(&unit.function), Uses::of(unit)?);
    let mut function = clif::Function::new();
    let mut emitter = Emitter {
        job,
        unit,
        isa,
        cfg: &cfg,
        uses: &uses,
        cursor: FuncCursor::new(&mut function),
        block: Function::ENTRY,
        inst: unit.function.terminator(Function::ENTRY),
        following: &[],
        state: State::default(),
        slots: Slots::default(),
        edges: SecondaryMap::new(),
        loops: cfg.loops().into_iter().map(|found| (found.head, found.blocks)).collect(),
        with_own_registers: Vec::new(),
        skipped: EntitySet::new(),
        exit_blocks: FxHashMap::default(),
        signatures: FxHashMap::default(),
        exit_tail: None,
        copied_slots: 0,
        exits: Vec::new(),
        origins: Vec::new(),
    };
    emitter.set_origin(SiteId::NONE, None);
    for block in unit.function.blocks.keys() {
        if !emitter.skipped.contains(block) {
            emitter.whole_block(block);
        }
    }
    emitter.finish_exits();
    let Emitter { exits, origins, .. } = emitter;
    Some(Emitted { function, exits, origins })
}

impl<'a> Instructions<'a> for Emitter<'a> {
    fn cursor(&mut self) -> &mut FuncCursor<'a> {
        &mut self.cursor
    }
}

impl<'a> Emitter<'a> {
    fn whole_block(&mut self, block: Block) {
        self.block = block;
        match block {
            Function::ENTRY => self.receive_arguments(),
            _ => self.enter(block),
        }
        let insts = &self.unit.function.blocks[block].insts;
        for (index, &inst) in insts.iter().enumerate() {
            (self.inst, self.following) = (inst, &insts[index + 1..]);
            if !uses::is_made_at_each_use(self.unit, inst) {
                let site = self.unit.function.insts[inst].site;
                if site != SiteId::NONE || self.job.is_profiled {
                    self.set_origin(site, None);
                }
                if let Some(result) = self.instruction(inst) {
                    self.define(inst, result);
                }
                self.forget_dead();
            }
        }
    }

    fn instruction(&mut self, inst: ValueId) -> Option<clif::Value> {
        let args = self.unit.args(inst);
        match self.unit.op(inst) {
            Op::Low(low) => return self.low(low, args),
            Op::Prim(prim) => return Some(self.primitive(prim, args)),
            op @ (Op::Call | Op::CallKnown(_) | Op::TailCall | Op::TailCallKnown(_)) => {
                return self.call(op, args);
            }
            Op::Jump(target) => self.jump(target, args),
            Op::Branch(then, otherwise) => match Switch::starting_at(self.unit, self.block) {
                Some(switch) if self.job.options.runs(Pass::JumpTables) => self.switch(switch),
                _ => self.branch(args[0], then, otherwise),
            },
            Op::Return => {
                let result = self.register(args[0]);
                self.cursor.ins().return_(&[result]);
            }
            Op::Exit(reason) => self.exit(args[0], reason),
            op => unreachable!("the optimiser leaves no {op:?}"),
        }
        None
    }

    fn low(&mut self, low: Low, args: &[ValueId]) -> Option<clif::Value> {
        match low {
            Low::Guard(outcome, reason) => self.guard(args[0], outcome, args[1], reason),
            Low::Given(outcome) => self.assert_outcome(args[0], outcome),
            Low::Known => self.assert_fact(args[0]),
            Low::StoreLanes(element, lane) => self.store_lanes(element, lane, args),
            Low::LoadLanes(element, lane) => return Some(self.load_lanes(element, lane, args)),
            Low::Lanes(op, lane) => return Some(self.lane_op(op, lane, args)),
            Low::Word(_)
            | Low::DivideDouble(..)
            | Low::Tag
            | Low::Untag
            | Low::BoxInteger(_)
            | Low::LowWord
            | Low::HighWord
            | Low::WordToFloat => return Some(self.on_words(low, args)),
            Low::CallC(result, singles) => return Some(self.call_foreign(result, singles, args)),
            Low::CheckStack => self.check_stack(args[0]),
            Low::Store(place) => self.store_place(place, args),
            Low::Load(place) => return Some(self.load_place(place, args)),
            Low::Length(types) => return Some(self.length(types, args[0])),
            Low::New(shape) => return Some(self.new_object(shape, args)),
            Low::Boolean(outcome) => return Some(self.boolean(args[0], outcome)),
            Low::Select => return Some(self.select(args)),
            _ => return Some(self.arithmetic(low, args)),
        }
        None
    }

    fn set_origin(&mut self, site: SiteId, safepoint: Option<Safepoint>) {
        self.cursor.set_srcloc(clif::SourceLoc::new(self.origins.len() as u32));
        self.origins.push(Origin { site, inst: self.inst, safepoint });
    }

    fn type_of(&self, value: ValueId) -> clif::Type {
        match self.unit.repr(value) {
            Repr::Float => F64,
            Repr::Lanes => lanes::LANES,
            _ => I64,
        }
    }
}
