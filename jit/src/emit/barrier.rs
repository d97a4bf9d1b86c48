//! The write barrier of each kind of collector. It comes just before the store.

use super::instructions::{Condition, Instructions};
use super::{Emitter, field};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_gc::{Barrier, RECENT_SLOTS};
use junco_ir::function::{Constant, ValueId};
use junco_ir::low::Place;
use junco_ir::types::Types;

impl Emitter<'_> {
    pub(super) fn barrier(&mut self, place: Place, args: &[ValueId], new: clif::Value) {
        let types = self.unit.facts[self.inst].types;
        let stored = self.unit.function.as_constant(args[args.len() - 1]);
        let is_outside_heap = types.within(Types::IMMEDIATE)
            || stored.is_some_and(|constant| !matches!(constant, Constant::Literal(_)));
        match self.job.barrier {
            _ if self.state.fresh.contains(&args[0]) => {}
            Barrier::None => {}
            Barrier::OldToYoung if is_outside_heap => {}
            Barrier::OldToYoung => self.old_to_young(place, args, new, types),
            Barrier::Logged => self.logged(place, args, new),
        }
    }

    fn old_to_young(&mut self, place: Place, args: &[ValueId], new: clif::Value, types: Types) {
        let object = self.registers(args)[0];
        let (done, report) = (self.next_block(), self.cold_block());
        if types == Types::FLOAT {
            // Few floats are boxed, so the rest of the barrier goes out of line.
            let (is_pointer, boxed) = (self.is_pointer(new), self.cold_block());
            self.jump_if(is_pointer, boxed, done);
            self.cursor.goto_bottom(boxed);
        } else if types.overlaps(Types::IMMEDIATE | Types::FLOAT) {
            let is_pointer = self.is_pointer(new);
            self.leave_if(!is_pointer, done);
        }
        let object_is_young = self.is_young(object);
        self.leave_if(object_is_young, done);
        let new_is_watched = self.is_watched(new);
        self.jump_if(new_is_watched, report, done);

        // A slot that held a young pointer is remembered already.
        self.cursor.goto_bottom(report);
        let (base, offset) = self.address(place, args);
        let old = self.load(base, offset);
        let unremembered = self.cold_block();
        let is_pointer = self.is_pointer(old);
        self.leave_if(!is_pointer, unremembered);
        let old_is_young = self.is_young(old);
        self.jump_if(old_is_young, done, unremembered);
        self.cursor.goto_bottom(unremembered);
        let slot = self.plus(base, offset.into());
        let (position, context) =
            (self.masked(slot, 8 * (RECENT_SLOTS as u64 - 1)), self.context());
        let entry = self.cursor.ins().iadd(context, position);
        let recent = self.load(entry, field!(mutator.recent_slots));
        self.leave_if(Condition::Int(IntCC::Equal, recent, slot), done);
        self.report((base, offset), old, new, done);
    }

    fn logged(&mut self, place: Place, args: &[ValueId], new: clif::Value) {
        let (base, offset) = self.address(place, args);
        let old = self.load(base, offset);
        let either = self.cursor.ins().bor(old, new);
        let logging = self.load_context(field!(mutator.logging));
        let wanted = self.cursor.ins().band(either, logging);
        let (done, report) = (self.next_block(), self.cold_block());
        self.jump_if(Condition::NonZero(wanted, true), report, done);
        self.cursor.goto_bottom(report);
        self.report((base, offset), old, new, done);
    }

    /// The collector expects to find the new value in place.
    fn report(
        &mut self,
        slot: (clif::Value, i32),
        old: clif::Value,
        new: clif::Value,
        done: clif::Block,
    ) {
        let address = self.plus(slot.0, slot.1.into());
        self.store(new, address, 0);
        self.store_context(address, field!(operand));
        self.store_context(old, field!(second_operand));
        self.call_stub(field!(barrier_stub));
        self.goto(done, &[]);
        self.cursor.goto_bottom(done);
    }

    fn is_pointer(&mut self, word: clif::Value) -> Condition {
        let bit = self.masked(word, 1);
        self.compare(IntCC::NotEqual, bit, 0)
    }

    fn is_young(&mut self, word: clif::Value) -> Condition {
        self.is_within(word, field!(mutator.young_start), field!(mutator.young_size))
    }

    /// Young, or anywhere while the old generation is being collected in steps.
    fn is_watched(&mut self, word: clif::Value) -> Condition {
        self.is_within(word, field!(mutator.watched_start), field!(mutator.watched_size))
    }

    /// `start` and `size` are fields of the context.
    fn is_within(&mut self, word: clif::Value, start: i32, size: i32) -> Condition {
        let start = self.operand_in_context(start);
        let distance = self.cursor.ins().isub(word, start);
        let size = self.operand_in_context(size);
        Condition::Int(IntCC::UnsignedLessThan, distance, size)
    }
}
