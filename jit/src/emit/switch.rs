//! Turns a chain of comparisons with small integers or characters, as `case` makes, into a jump table.

use super::Emitter;
use super::instructions::Instructions;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{InstBuilder, JumpTableData};
use junco_gc::Value as Word;
use junco_ir::function::{Block, Constant, Op, ValueId};
use junco_ir::low::{ExitReason, Low, Test};
use junco_ir::optimise::Unit;

/// A table costs about as much as this many comparisons.
const TABLE_COST: f32 = 3.0;
const MAX_ENTRIES: i64 = 512;

#[derive(Clone, Copy)]
enum Target {
    Block(Block),
    Exit(ValueId, ExitReason),
}

pub struct Switch {
    key: ValueId,
    /// How far a key's number is shifted in its word.
    shift: u32,
    cases: Vec<(i64, Target)>,
    default: Block,
    /// The blocks that the table replaces.
    links: Vec<Block>,
}

/// The value that a test compares with a constant, and the constant's shift and word.
fn comparison(unit: &Unit, test: ValueId) -> Option<(ValueId, u32, i64)> {
    let (Test::Same, &[key, constant]) = (unit.test(test)?, unit.args(test)) else { return None };
    match unit.function.as_constant(constant)? {
        Constant::Fixnum(n) => Some((key, Word::FIXNUM_SHIFT, Word::fixnum(n).0 as i64)),
        Constant::Char(c) => Some((key, Word::CHAR_SHIFT, Word::char(c).0 as i64)),
        _ => None,
    }
}

impl Switch {
    /// The chain that starts with this block's branch, if a table would be quicker.
    pub fn starting_at(unit: &Unit, block: Block) -> Option<Switch> {
        let branch = unit.function.terminator(block);
        let Op::Branch(then, default) = unit.op(branch) else { return None };
        let (key, shift, word) = comparison(unit, unit.args(branch)[0])?;
        let cases = vec![(word, Target::Block(then))];
        let mut switch = Switch { key, shift, cases, default, links: Vec::new() };
        let frequency = |block: Block| unit.function.blocks[block].frequency;
        let mut comparisons = frequency(block);
        while let Some((cases, next)) = switch.next_link(unit) {
            comparisons += cases.len() as f32 * frequency(switch.default);
            switch.cases.extend(cases);
            switch.links.push(std::mem::replace(&mut switch.default, next));
        }
        (comparisons > TABLE_COST * frequency(block)).then_some(switch)
    }

    /// The cases of the default block and the block after them, if it only compares the key.
    fn next_link(&self, unit: &Unit) -> Option<(Vec<(i64, Target)>, Block)> {
        let mut cases = Vec::new();
        let near_first =
            |word: i64| word.abs_diff(self.cases[0].0) >> self.shift < MAX_ENTRIES as u64 / 2;
        for &inst in &unit.function.blocks[self.default].insts {
            if unit.is_description(inst) {
                continue;
            }
            let args = unit.args(inst);
            let (key, shift, word) = comparison(unit, *args.first()?)?;
            if (key, shift) != (self.key, self.shift) || !near_first(word) {
                return None;
            }
            match unit.op(inst) {
                Op::Low(Low::Guard(false, reason)) => {
                    cases.push((word, Target::Exit(args[1], reason)))
                }
                Op::Branch(then, otherwise) => {
                    // A key that came before cannot reach its block, which would get no way in.
                    let is_new =
                        self.cases.iter().chain(&cases).all(|&(earlier, _)| earlier != word);
                    cases.push((word, Target::Block(then)));
                    return is_new.then_some((cases, otherwise));
                }
                _ => return None,
            }
        }
        None
    }
}

impl Emitter<'_> {
    pub(super) fn switch(&mut self, switch: Switch) {
        let words = || switch.cases.iter().map(|&(word, _)| word);
        let (lowest, highest) = (words().min().unwrap_or(0), words().max().unwrap_or(0));
        let position = |word: i64| ((word - lowest) >> switch.shift) as usize;

        // A key of another type has low bits that the rotation makes into a huge index.
        let key = self.register(switch.key);
        let distance = self.plus(key, lowest.wrapping_neg());
        let rotation = self.word(switch.shift.into());
        let index = self.cursor.ins().rotr(distance, rotation);
        let default = self.new_block();
        self.wait_for(switch.default, default, &[]);
        let is_outside = self.compare(IntCC::UnsignedGreaterThan, index, position(highest) as u64);
        self.leave_if(is_outside, default);

        let mut entries = vec![default; position(highest) + 1];
        for &(word, target) in switch.cases.iter().rev() {
            entries[position(word)] = match target {
                Target::Exit(frame, reason) => self.exit_block(frame, reason),
                Target::Block(block) => {
                    let start = self.new_block();
                    self.wait_for(block, start, &[]);
                    start
                }
            };
        }
        let graph = &mut self.cursor.func.dfg;
        let calls: Vec<_> = entries.into_iter().map(|block| graph.block_call(block, &[])).collect();
        let table = JumpTableData::new(graph.block_call(default, &[]), &calls);
        let table = self.cursor.func.create_jump_table(table);
        let index = self.cursor.ins().ireduce(I32, index);
        self.cursor.ins().br_table(index, table);
        self.skipped.extend(switch.links);
    }
}
