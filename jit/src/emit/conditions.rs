//! Tests, and the branches, guards and choices that use them.

use super::Emitter;
use super::instructions::{Condition, Instructions};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_gc::{Header, Kind, Value as Word, tag};
use junco_ir::function::{Constant, ValueId};
use junco_ir::low::{ExitReason, Low, Sign, Test};
use junco_ir::types::Types;
use junco_runtime::context::{FunctionEntry, function_offset, literal_offset};
use std::mem::offset_of;

/// The types that a word shows by itself: each with a mask, and what is left under the mask.
const WORD_PATTERNS: [(Types, u64, u64); 10] = [
    (Types::FIXNUM, tag::MASK, tag::FIXNUM),
    (Types::PAIR, tag::MASK, tag::PAIR),
    (Types::FLOAT, tag::MASK, tag::FLOAT),
    (Types::PROCEDURE, tag::MASK, tag::CLOSURE),
    (Types::VECTOR, tag::MASK, tag::VECTOR),
    (Types::CHAR, 0xff, Word::CHAR_TAG),
    (Types::BOOLEAN, !(Word::FALSE.0 ^ Word::TRUE.0), Word::FALSE.0),
    (Types::FALSE, !0, Word::FALSE.0),
    (Types::TRUE, !0, Word::TRUE.0),
    (Types::NULL, !0, Word::NULL.0),
];

/// The types that only a header shows, each with its first and last kind.
const KIND_RANGES: [(Types, Kind, Kind); 9] = [
    (Types::STRING, Kind::Latin1String, Kind::WidenedString),
    (Types::SYMBOL, Kind::Symbol, Kind::Symbol),
    (Types::FLOAT.or(Types::OTHER_NUMBER), Kind::Float, Kind::Complex),
    (Types::FLOAT, Kind::Float, Kind::Float),
    (Types::OTHER_NUMBER, Kind::Bignum, Kind::Complex),
    (Types::BIGNUM, Kind::Bignum, Kind::Bignum),
    (Types::RATIO_OR_COMPLEX, Kind::Ratio, Kind::Complex),
    (Types::BYTEVECTOR, Kind::Bytevector, Kind::Bytevector),
    (Types::F64VECTOR, Kind::F64Vector, Kind::F64Vector),
];

/// The rows of a table that together make up as much of `types` as they can.
fn covering<A: Copy, B: Copy>(table: &[(Types, A, B)], mut types: Types) -> Vec<(A, B)> {
    let mut rows = Vec::new();
    for &(row, a, b) in table {
        if row.within(types) {
            types = types - row;
            rows.push((a, b));
        }
    }
    rows
}

/// Where a test of several steps goes as soon as it knows: if true, and if false.
type Targets = [clif::Block; 2];

impl Emitter<'_> {
    pub(super) fn has_kind(&mut self, object: clif::Value, first: Kind, last: Kind) -> Condition {
        let byte = self.header_part(I8, object, tag::OBJECT, 0);
        if first == last {
            return self.compare(IntCC::Equal, byte, first.header_byte().into());
        }
        let start = self.cursor.ins().iconst(I8, i64::from(first.header_byte()));
        let distance = self.cursor.ins().isub(byte, start);
        let span = last.header_byte() - first.header_byte();
        self.compare(IntCC::UnsignedLessThanOrEqual, distance, span.into())
    }

    fn require_tag(&mut self, word: clif::Value, tag: u64, targets: Option<Targets>) {
        let has_tag = self.has_tag(word, tag);
        self.leave_if(!has_tag, targets.expect("a test of several steps has targets")[1]);
    }

    fn has_type(&mut self, word: clif::Value, types: Types, targets: Option<Targets>) -> Condition {
        if types.overlaps(Types::OTHER_OBJECT) {
            return !self.has_type(word, Types::ANY - types, targets.map(|[yes, no]| [no, yes]));
        }
        let mut last = None;
        let accept_last = |emitter: &mut Self, last: Option<Condition>| {
            if let Some((condition, [yes, _])) = last.zip(targets) {
                emitter.leave_if(condition, yes);
            }
        };
        for (mask, pattern) in covering(&WORD_PATTERNS, types) {
            accept_last(self, last);
            last = Some(match mask {
                tag::MASK => self.has_tag(word, pattern),
                u64::MAX => self.compare(IntCC::Equal, word, pattern),
                0xff => {
                    let byte = self.cursor.ins().ireduce(I8, word);
                    self.compare(IntCC::Equal, byte, pattern)
                }
                _ => {
                    let bits = self.masked(word, mask);
                    self.compare(IntCC::Equal, bits, pattern)
                }
            });
        }
        for (index, (first, end)) in covering(&KIND_RANGES, types).into_iter().enumerate() {
            accept_last(self, last);
            if index == 0 {
                self.require_tag(word, tag::OBJECT, targets);
            }
            last = Some(self.has_kind(word, first, end));
        }
        last.unwrap_or(Condition::Int(IntCC::NotEqual, word, word))
    }

    fn takes_one_step(&self, test: ValueId) -> bool {
        match self.unit.test(test) {
            Some(Test::Is(types)) => {
                covering(&WORD_PATTERNS, types).len() == 1
                    && covering(&KIND_RANGES, types).is_empty()
            }
            Some(
                Test::IsRecord
                | Test::IsClosure(_)
                | Test::Accepts(_)
                | Test::IsValues(_)
                | Test::IsBoxedNumber
                | Test::IsUnsignedWord
                | Test::IsOneLimb
                | Test::IsWhole,
            ) => false,
            _ => true,
        }
    }

    /// Emits all but the last step of a test.
    fn last_step(&mut self, test: ValueId, targets: Option<Targets>) -> Condition {
        let args = self.unit.args(test);
        if self.unit.test(test) == Some(Test::Same)
            && let Some(Constant::Literal(id)) = self.unit.function.as_constant(args[1])
        {
            let value = self.register(args[0]);
            return Condition::Int(
                IntCC::Equal,
                value,
                self.operand_in_context(literal_offset(id) as i32),
            );
        }
        let registers = self.registers(args);
        let (a, b) = (registers[0], registers[args.len() - 1]);
        match self.unit.test(test).expect("only tests are tested") {
            Test::Is(types) => self.has_type(a, types, targets),
            // Only a record has a record type's number in the upper half of its header.
            Test::IsRecord => {
                self.require_tag(a, tag::OBJECT, targets);
                let identity = self.identity(a, tag::OBJECT);
                if let Some(number) = self.unit.facts[args[1]].fixnum() {
                    return self.compare(IntCC::Equal, identity, (number as u32).into());
                }
                let number = self.untagged(b);
                Condition::Int(IntCC::Equal, identity, self.cursor.ins().ireduce(I32, number))
            }
            Test::IsClosure(id) => {
                self.require_tag(a, tag::CLOSURE, targets);
                let identity = self.identity(a, tag::CLOSURE);
                self.compare(IntCC::Equal, identity, function_offset(id) as u64)
            }
            Test::Accepts(count) => {
                self.require_tag(a, tag::CLOSURE, targets);
                let entry = self.function_entry(a);
                let arities = self.load(entry, offset_of!(FunctionEntry, arities) as i32);
                let bit = self.masked(arities, 1 << count);
                self.compare(IntCC::NotEqual, bit, 0)
            }
            Test::IsValues(count) => {
                self.require_tag(a, tag::OBJECT, targets);
                if count == 1 {
                    return self.has_kind(a, Kind::Values, Kind::Values);
                }
                let header = self.header_part(I64, a, tag::OBJECT, 0);
                self.compare(IntCC::Equal, header, Header::new(Kind::Values, count as usize).0)
            }
            Test::IsNarrow => self.has_kind(a, Kind::Latin1String, Kind::Latin1String),
            Test::IsFlat => self.has_kind(a, Kind::FlatRecord, Kind::FlatRecord),
            Test::IsWide => self.has_kind(a, Kind::WideString, Kind::WideString),
            Test::IsBoxedNumber => {
                self.require_tag(a, tag::OBJECT, targets);
                self.has_kind(a, Kind::Float, Kind::Complex)
            }
            test @ (Test::IsUnsignedWord | Test::IsOneLimb) => {
                self.has_size(test, a, targets.expect("a test of several steps has targets"))
            }
            Test::Failed => self.compare(IntCC::Equal, a, Word::FAILED.0),
            Test::Same | Test::WordEqual => Condition::Int(IntCC::Equal, a, b),
            Test::Less | Test::WordLess(Sign::Signed) => {
                Condition::Int(IntCC::SignedLessThan, a, b)
            }
            Test::Below | Test::WordLess(Sign::Unsigned) => {
                Condition::Int(IntCC::UnsignedLessThan, a, b)
            }
            Test::Overflows(op) => self.overflows(op, args[0], args[1]),
            Test::AnyLane => Condition::NonZero(self.cursor.ins().vany_true(a), true),
            Test::FloatEqual => Condition::Float(FloatCC::Equal, a, b, true),
            Test::FloatLess => Condition::Float(FloatCC::LessThan, a, b, true),
            Test::FloatLessEq => Condition::Float(FloatCC::LessThanOrEqual, a, b, true),
            Test::IsWhole => {
                let magnitude = self.cursor.ins().fabs(a);
                let limit = self.cursor.ins().f64const(-(Word::FIXNUM_MIN as f64));
                let too_large = Condition::Float(FloatCC::LessThan, magnitude, limit, false);
                self.leave_if(too_large, targets.expect("a test of several steps has targets")[1]);
                Condition::Float(FloatCC::Equal, self.cursor.ins().trunc(a), a, true)
            }
        }
    }

    pub(super) fn branch_on(&mut self, test: ValueId, targets: Targets, likely: bool) {
        let condition = self.last_step(test, Some(targets));
        match likely {
            true => self.jump_if(!condition, targets[1], targets[0]),
            false => self.jump_if(condition, targets[0], targets[1]),
        }
    }

    pub(super) fn guard(
        &mut self,
        test: ValueId,
        outcome: bool,
        frame: ValueId,
        reason: ExitReason,
    ) {
        let exit = self.exit_block(frame, reason);
        if outcome && self.unit.test(test) == Some(Test::Is(Types::FLOAT)) {
            let float = self.unit.args(test)[0];
            let raw = self.unbox(float, Some(exit));
            return self.state.by_products.push(((Low::Unbox, float, float), raw));
        }
        if outcome && self.unit.test(test) == Some(Test::IsUnsignedWord) {
            let integer = self.unit.args(test)[0];
            let tagged = self.register(integer);
            let word = self.unsigned_word(tagged, exit);
            return self.state.by_products.push(((Low::LowWord, integer, integer), word));
        }
        let next = self.next_block();
        self.branch_on(test, if outcome { [next, exit] } else { [exit, next] }, outcome);
        self.cursor.goto_bottom(next);
    }

    fn pick(&mut self, test: ValueId, then: clif::Value, otherwise: clif::Value) -> clif::Value {
        if self.takes_one_step(test) {
            let condition = self.last_step(test, None);
            return self.choose(condition, then, otherwise);
        }
        let (targets, join) = ([self.next_block(), self.next_block()], self.next_block());
        self.branch_on(test, targets, true);
        for (target, result) in targets.into_iter().zip([then, otherwise]) {
            self.cursor.goto_bottom(target);
            self.goto(join, &[result]);
        }
        self.cursor.goto_bottom(join);
        self.add_param(join, self.cursor.func.dfg.value_type(then))
    }

    pub(super) fn boolean(&mut self, test: ValueId, outcome: bool) -> clif::Value {
        let [then, otherwise] = [outcome, !outcome].map(|truth| self.word(Word::boolean(truth).0));
        self.pick(test, then, otherwise)
    }

    pub(super) fn select(&mut self, args: &[ValueId]) -> clif::Value {
        let [then, otherwise] = [args[1], args[2]].map(|arg| self.register(arg));
        self.pick(args[0], then, otherwise)
    }
}
