//! Inline allocation, for each way in which a collector hands out memory.

use super::instructions::{Condition, Instructions};
use super::{Emitter, field};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_gc::{Allocation, FREE_LIST_WORDS, Header, Kind, Value as Word, tag};
use junco_ir::function::{Op, ValueId};
use junco_ir::low::{Low, Shape};
use junco_runtime::context::function_offset;

/// The most bytes that several objects take in one step.
const MAX_SHARED_BYTES: usize = 256;

fn size_in_bytes(shape: Shape, operands: usize) -> usize {
    // A record's first operand goes into its header.
    8 * (operands + usize::from(!matches!(shape, Shape::Pair | Shape::Record)))
}

impl Emitter<'_> {
    pub(super) fn new_object(&mut self, shape: Shape, args: &[ValueId]) -> clif::Value {
        let size = size_in_bytes(shape, args.len());
        let (start, offset, taken) = self.state.reserved.take().unwrap_or_else(|| {
            let taken = self.with_next_objects(size);
            (self.allocate(taken), 0, taken)
        });
        self.state.reserved = Some((start, offset + size, taken)).filter(|_| offset + size < taken);
        let (header, fields, tag) = self.header(shape, args);
        let mut at = offset as i32;
        for word in header.into_iter().map(Ok).chain(fields.iter().map(Err)) {
            let word = word.unwrap_or_else(|&field| self.register(field));
            self.store(word, start, at);
            at += 8;
        }
        self.state.fresh.push(self.inst);
        self.plus(start, (offset as u64 + tag) as i64)
    }

    fn header<'v>(
        &mut self,
        shape: Shape,
        args: &'v [ValueId],
    ) -> (Option<clif::Value>, &'v [ValueId], u64) {
        let header = match shape {
            Shape::Pair => return (None, args, tag::PAIR),
            Shape::Cell => Header::new(Kind::Cell, 1),
            Shape::Vector => Header::new(Kind::Vector, args.len()),
            Shape::Values => Header::new(Kind::Values, args.len()),
            Shape::Closure(id) => {
                Header::identified(Kind::Closure, args.len(), function_offset(id) as u32)
            }
            Shape::FlatRecord(number) => Header::identified(Kind::FlatRecord, args.len(), number),
            Shape::Record => {
                let known = self.unit.facts[args[0]].fixnum();
                let header =
                    Header::identified(Kind::Record, args.len() - 1, known.unwrap_or(0) as u32);
                let mut header = self.word(header.0);
                if known.is_none() {
                    let number = self.register(args[0]);
                    let identity =
                        self.shifted(number, (Header::IDENTITY_SHIFT - Word::FIXNUM_SHIFT) as i32);
                    header = self.cursor.ins().bor(identity, header);
                }
                return (Some(header), &args[1..], tag::OBJECT);
            }
        };
        (Some(self.word(header.0)), args, header.kind().tag())
    }

    /// Adds the sizes of the objects that are made before anything can collect or exit.
    fn with_next_objects(&self, mut size: usize) -> usize {
        // The profiler charges a whole step to one line.
        if self.job.allocation != Allocation::Bump || self.job.is_profiled {
            return size;
        }
        for &inst in self.following {
            match self.unit.op(inst) {
                Op::Low(Low::New(shape)) => {
                    match size + size_in_bytes(shape, self.unit.args(inst).len()) {
                        total @ ..=MAX_SHARED_BYTES => size = total,
                        _ => break,
                    }
                }
                Op::Low(low) if low.allocates() || low.is_call() => break,
                Op::Low(Low::Load(_)) => {}
                Op::Low(low) if low.is_pure() || low.is_description() => {}
                _ => break,
            }
        }
        size
    }

    /// Gives the address of this many bytes.
    pub(super) fn allocate(&mut self, size: usize) -> clif::Value {
        let (field, start, next, exhausted);
        match self.job.allocation {
            Allocation::Bump => {
                field = field!(mutator.cursor);
                start = self.load_context(field);
                let end = self.plus(start, size as i64);
                let limit = self.operand_in_context(field!(mutator.limit));
                (next, exhausted) =
                    (Some(end), Condition::Int(IntCC::UnsignedGreaterThan, end, limit));
            }
            Allocation::FreeLists if size / 8 <= FREE_LIST_WORDS => {
                field = field!(mutator.free_lists) + size as i32;
                start = self.load_context(field);
                (next, exhausted) = (None, self.compare(IntCC::Equal, start, 0));
            }
            Allocation::FreeLists => return self.ask_collector(size),
        }
        let take = |emitter: &mut Self| {
            let next = next.unwrap_or_else(|| emitter.load(start, 0));
            emitter.store_context(next, field);
            start
        };
        self.rarely(exhausted, take, |emitter| emitter.ask_collector(size))
    }

    fn ask_collector(&mut self, size: usize) -> clif::Value {
        let size = self.word(size as u64);
        self.store_context(size, field!(operand));
        self.at_safepoint(|emitter| emitter.call_stub(field!(allocate_stub)));
        self.load_context(field!(operand))
    }

    /// Collects if a primitive's allocation left the heap wanting that. Gives its result again.
    pub(super) fn collect_if_wanted(&mut self, result: clif::Value) -> clif::Value {
        let cursor = self.load_context(field!(mutator.cursor));
        let limit = self.operand_in_context(field!(mutator.limit));
        let collect = |emitter: &mut Self| {
            // A failure holds values that are no roots.
            let (done, go_on) = (emitter.cold_block(), emitter.cold_block());
            let failed = emitter.compare(IntCC::Equal, result, Word::FAILED.0);
            let skip = emitter.cold_block();
            emitter.jump_if(failed, skip, go_on);
            emitter.cursor.goto_bottom(skip);
            emitter.goto(done, &[result]);
            emitter.cursor.goto_bottom(go_on);
            emitter.define(emitter.inst, result);
            emitter.ask_collector(0);
            let moved = emitter.register(emitter.inst);
            emitter.goto(done, &[moved]);
            emitter.cursor.goto_bottom(done);
            emitter.add_param(done, clif::types::I64)
        };
        self.rarely(Condition::Int(IntCC::UnsignedGreaterThan, cursor, limit), |_| result, collect)
    }
}
