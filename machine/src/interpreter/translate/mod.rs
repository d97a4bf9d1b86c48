//! From a baseline function to bytecode, in one pass that also assigns registers.
//!
//! Blocks come in reverse postorder, so each value has its register before any use, and keeps it for
//! as long as it is live. That is all that the collector and side exits need to know.

mod calls;
mod conditions;
mod jumps;
mod moves;
mod operations;
mod registers;

use crate::interpreter::bytecode::{Head, Opcode, Pc, frame_bytes, register_offset};
use crate::interpreter::code::{BlockLayout, Code, Layout};
use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use junco_ir::function::{Block, Constant, Function, Op, ValueId};
use junco_ir::liveness::Liveness;
use junco_ir::primitives::Intrinsic;
use junco_ir::program::{Baseline, FuncId};
use junco_runtime::Runtime;
use junco_runtime::context::{function_offset, literal_offset};
use registers::RegisterSet;
use std::cell::Cell;
use std::rc::Rc;

/// As a last use: the value is needed after the block.
const LIVE_OUT: u32 = u32::MAX;
/// As a register: none has been given yet.
const UNASSIGNED: i32 = 0;

struct Translator<'a> {
    runtime: &'a Runtime,
    function: &'a Function,
    liveness: &'a Liveness,
    /// For each block, the variables that keep their registers for the debugger, live or not.
    noted_before: SecondaryMap<Block, Vec<ValueId>>,
    /// The count from which countdowns start, if a profile is wanted.
    threshold: Option<u32>,
    words: Vec<u32>,
    layout: Layout,
    loop_heads: EntitySet<Block>,
    /// For a value that is passed to a block, the parameter whose register it should share.
    passed_as: SecondaryMap<ValueId, Option<ValueId>>,
    /// Jumps to patch: the positions of the head and of the operand, and the destination.
    jumps: Vec<(u32, u32, Block)>,

    block: Block,
    /// The index in the block of the instruction at hand, plus one.
    step: u32,
    /// By value, the last step of this block that uses it, or zero.
    last_use: SecondaryMap<ValueId, u32>,
    in_use: RegisterSet,
    /// The registers that hold constants for the instruction at hand.
    scratch: Vec<i32>,
}

pub fn translate(
    runtime: &Runtime,
    id: FuncId,
    baseline: Rc<Baseline>,
    threshold: Option<u32>,
) -> Code {
    let mut translator = Translator::new(runtime, &baseline, threshold);
    if let Some(threshold) = threshold {
        translator.emit(Opcode::Enter, &[function_offset(id) as i32, threshold as i32]);
    }
    for block in baseline.function.blocks.keys() {
        translator.translate_block(block);
    }
    translator.patch_jumps();
    let Translator { words, layout, in_use, .. } = translator;
    let words: Box<[Cell<u32>]> = words.into_iter().map(Cell::new).collect();
    let info = &runtime.program.functions[id];
    Code {
        start: Pc(words.as_ptr().cast_mut().cast()),
        frame_bytes: frame_bytes(in_use.peak),
        exact_arity: if info.has_rest { usize::MAX } else { info.required as usize },
        id,
        baseline,
        words,
        layout,
        handovers: Default::default(),
    }
}

impl<'a> Translator<'a> {
    fn new(runtime: &'a Runtime, baseline: &'a Baseline, threshold: Option<u32>) -> Self {
        let function = &baseline.function;
        let mut translator = Translator {
            runtime,
            function,
            liveness: &baseline.liveness,
            noted_before: junco_ir::variables::noted_before(function),
            threshold,
            words: Vec::with_capacity(function.insts.len() * 4),
            layout: Layout::default(),
            loop_heads: EntitySet::new(),
            passed_as: SecondaryMap::new(),
            jumps: Vec::new(),
            block: Function::ENTRY,
            step: 0,
            last_use: SecondaryMap::with_capacity(function.insts.len()),
            in_use: RegisterSet::default(),
            scratch: Vec::new(),
        };
        for (index, &param) in function.blocks[Function::ENTRY].params.iter().enumerate() {
            translator.layout.registers[param] = register_offset(index);
        }
        for block in function.blocks.keys() {
            let last = &function.insts[function.terminator(block)];
            let Op::Jump(target) = last.op else { continue };
            if target <= block {
                translator.loop_heads.insert(target);
            }
            for (&arg, &param) in last.args.iter().zip(&function.blocks[target].params) {
                translator.passed_as[arg] = Some(param);
            }
        }
        translator
    }

    fn translate_block(&mut self, block: Block) {
        let first_inst = self.layout.positions.len() as u32;
        self.layout.blocks.push(BlockLayout { position: self.position(), first_inst });
        self.block = block;
        self.find_last_uses();
        self.start_block();
        let insts = &self.function.blocks[block].insts;
        for (index, &inst) in insts.iter().enumerate() {
            self.layout.positions.push(self.position());
            self.step = index as u32 + 1;
            if self.branch_on_test(&insts[index..]) {
                self.layout.positions.resize(first_inst as usize + insts.len(), self.position());
                break;
            }
            self.operation(inst);
            if self.last_use[inst] == 0 && self.layout.registers[inst] != UNASSIGNED {
                self.in_use.remove(self.layout.registers[inst]);
            }
        }
        self.scratch.clear();
    }

    fn find_last_uses(&mut self) {
        let data = &self.function.blocks[self.block];
        for &value in self.liveness.live_in(self.block) {
            self.last_use[value] = 0;
        }
        for (&inst, step) in data.insts.iter().zip(1..) {
            for &arg in &self.function.insts[inst].args {
                self.last_use[arg] = step;
            }
        }
        for successor in self.function.successors(self.block) {
            for &value in self.liveness.live_in(successor) {
                self.last_use[value] = LIVE_OUT;
            }
        }
        self.function.variables.iter().for_each(|note| self.last_use[note.value] = LIVE_OUT);
    }

    fn start_block(&mut self) {
        let params = &self.function.blocks[self.block].params;
        self.in_use.clear();
        for &value in self.liveness.live_in(self.block).iter().chain(params) {
            self.in_use.insert(self.layout.registers[value]);
        }
        for register in
            self.noted_before[self.block].iter().filter_map(|&v| self.layout.register_of(v))
        {
            self.in_use.insert(register);
        }
        for &param in params.iter().filter(|&&param| self.last_use[param] == 0) {
            self.in_use.remove(self.layout.registers[param]);
        }
        match self.threshold {
            Some(threshold) if self.loop_heads.contains(self.block) => {
                self.emit(Opcode::CountHead, &[0, threshold as i32]);
            }
            Some(_) => self.emit(Opcode::Count, &[0]),
            None => {}
        }
    }

    fn position(&self) -> u32 {
        self.words.len() as u32
    }

    fn emit(&mut self, opcode: Opcode, operands: &[i32]) {
        self.emit_intrinsic(opcode, Intrinsic::Unreachable, operands);
    }

    fn emit_intrinsic(&mut self, opcode: Opcode, intrinsic: Intrinsic, operands: &[i32]) {
        self.words.push(Head::new(opcode, intrinsic).to_word());
        let start = self.words.len();
        self.words.extend(operands.iter().map(|&operand| operand as u32));
        debug_assert_eq!(opcode.size(&self.words[start..]), operands.len(), "{opcode:?}");
    }

    /// The next instruction holds the profile of `value`.
    fn note(&mut self, value: ValueId) {
        if self.threshold.is_some() {
            self.layout.notes.push((value, self.position()));
        }
    }

    /// A register that holds `value` for the instruction at hand.
    fn operand(&mut self, value: ValueId) -> i32 {
        let Some(constant) = self.function.as_constant(value) else {
            return self.layout.registers[value];
        };
        let register = self.in_use.take(None);
        self.scratch.push(register);
        self.load_constant(register, constant);
        register
    }

    fn operands(&mut self, values: &[ValueId]) -> Vec<i32> {
        values.iter().map(|&value| self.operand(value)).collect()
    }

    /// Frees the registers that `inst` is the last to read. No operand may be asked for afterwards.
    fn release_operands(&mut self, inst: ValueId) {
        for register in self.scratch.drain(..) {
            self.in_use.remove(register);
        }
        for &arg in &self.function.insts[inst].args {
            if self.last_use[arg] == self.step && self.function.as_constant(arg).is_none() {
                self.in_use.remove(self.layout.registers[arg]);
            }
        }
    }

    /// Gives `inst` a register, which may be that of one of its operands.
    fn result(&mut self, inst: ValueId) -> i32 {
        self.release_operands(inst);
        self.assign(inst)
    }

    fn assign(&mut self, inst: ValueId) -> i32 {
        let wanted = self.passed_as[inst].map(|param| self.layout.registers[param]);
        let register = self.in_use.take(wanted.filter(|&register| register != UNASSIGNED));
        self.layout.registers[inst] = register;
        register
    }

    /// The word of a constant that never moves.
    fn immediate(&self, value: ValueId) -> Option<junco_gc::Value> {
        let constant = self.function.as_constant(value)?;
        Some(self.runtime.constant(constant)).filter(|word| !word.is_pointer())
    }

    /// Likewise, if it fits an operand.
    fn small(&self, value: ValueId) -> Option<i32> {
        i32::try_from(self.immediate(value)?.0 as i64).ok()
    }

    fn small_fixnum(&self, value: ValueId) -> Option<i32> {
        self.small(value).filter(|&word| word as u64 & junco_gc::tag::MASK == junco_gc::tag::FIXNUM)
    }

    fn load_constant(&mut self, to: i32, constant: Constant) {
        match constant {
            Constant::Literal(id) => self.emit(Opcode::Literal, &[to, literal_offset(id) as i32]),
            Constant::Procedure(id) => {
                self.emit(Opcode::Procedure, &[to, function_offset(id) as i32]);
            }
            _ => {
                let word = self.runtime.constant(constant).0 as i64;
                match i32::try_from(word) {
                    Ok(small) => self.emit(Opcode::Small, &[to, small]),
                    Err(_) => self.emit(Opcode::Word, &[to, word as i32, (word >> 32) as i32]),
                }
            }
        }
    }

    fn is_next(&self, block: Block) -> bool {
        block.index() == self.block.index() + 1
    }
}
