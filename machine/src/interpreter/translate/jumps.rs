//! Jumps, and the moves that pass a block its parameters.

use super::{RegisterSet, Translator, UNASSIGNED, moves};
use crate::interpreter::bytecode::{Head, Opcode};
use cranelift_entity::EntityRef;
use junco_ir::function::{Block, ValueId};
use junco_ir::primitives::Intrinsic;

impl Translator<'_> {
    pub(super) fn jump(&mut self, target: Block, args: &[ValueId]) {
        let params = &self.function.blocks[target].params;
        if params.first().is_some_and(|&first| self.layout.registers[first] == UNASSIGNED) {
            self.assign_parameters(target, args);
        }
        let (mut copies, mut constants) = (Vec::new(), Vec::new());
        for (&param, &arg) in params.iter().zip(args) {
            let to = self.layout.registers[param];
            self.in_use.insert(to);
            match self.function.as_constant(arg) {
                Some(constant) => constants.push((to, constant)),
                None => copies.push((to, self.layout.registers[arg])),
            }
        }
        for (to, from) in moves::sequence(&copies, || self.in_use.take(None)) {
            self.emit(Opcode::Move, &[to, from]);
        }
        for (to, constant) in constants {
            self.load_constant(to, constant);
        }
        let head = self.position();
        match self.threshold {
            _ if self.is_next(target) => return,
            _ if target > self.block => self.emit(Opcode::Jump, &[0]),
            None => self.emit(Opcode::Loop, &[0]),
            Some(_) => self.emit(Opcode::CountLoop, &[0, target.index() as i32]),
        }
        self.jumps.push((head, head + 1, target));
    }

    /// The first jump to a block leaves each argument where it is, if it can.
    fn assign_parameters(&mut self, target: Block, args: &[ValueId]) {
        let mut taken = RegisterSet::default();
        for &value in self.liveness.live_in(target) {
            taken.insert(self.layout.registers[value]);
        }
        for register in self.noted_before[target].iter().filter_map(|&v| self.layout.register_of(v))
        {
            taken.insert(register);
        }
        let params = &self.function.blocks[target].params;
        for (&param, &arg) in params.iter().zip(args) {
            let register = self.layout.registers[arg];
            if register != UNASSIGNED && !taken.contains(register) {
                self.layout.registers[param] = taken.take(Some(register));
            }
        }
        for &param in params {
            if self.layout.registers[param] == UNASSIGNED {
                self.layout.registers[param] = taken.take(None);
            }
        }
    }

    pub(super) fn patch_jumps(&mut self) {
        let plain_jump = Head::new(Opcode::Jump, Intrinsic::Unreachable).to_word();
        // The later jumps come first, so that a jump to a forward jump finds that one patched.
        for &(head, operand, target) in self.jumps.iter().rev() {
            let mut position = self.layout.blocks[target.index()].position;
            if position > head && self.words[position as usize] == plain_jump {
                position += self.words[position as usize + 1] / 4;
            }
            self.words[operand as usize] = position.wrapping_sub(head).wrapping_mul(4);
        }
    }
}
