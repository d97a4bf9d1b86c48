//! Tests. Each is a branch, so one that only an `if` uses never makes a boolean.

use super::Translator;
use crate::interpreter::bytecode::Opcode::{self, *};
use junco_gc::{Kind, Value as Word, tag};
use junco_ir::function::{Block, Constant, Op, ValueId};
use junco_ir::primitives::Intrinsic;
use junco_runtime::context::literal_offset;
use junco_syntax::literal::Node;

/// The words of a test and of `TrueAndSkip`.
const TEST_WORDS: u32 = 5;
const TRUE_WORDS: u32 = 2;

pub(super) struct Condition {
    opcode: Opcode,
    intrinsic: Intrinsic,
    subject: ValueId,
    other: Other,
}

enum Other {
    Value(ValueId),
    Inline(i32),
}

impl Translator<'_> {
    /// Translates the rest of a block if it is a test, any number of `not`s, and a branch on that.
    pub(super) fn branch_on_test(&mut self, rest: &[ValueId]) -> bool {
        let &[test, ref negations @ .., branch] = rest else { return false };
        let Op::Branch(mut then, mut otherwise) = self.function.insts[branch].op else {
            return false;
        };
        let is_not =
            |&inst: &ValueId| self.function.insts[inst].op == Op::Prim(Intrinsic::Not.into());
        let feeds_next = |(pair, step): (&[ValueId], u32)| {
            self.last_use[pair[0]] == step && self.function.insts[pair[1]].args[0] == pair[0]
        };
        if negations.len() > 2
            || !negations.iter().all(is_not)
            || !rest.windows(2).zip(self.step + 1..).all(feeds_next)
        {
            return false;
        }
        let Some(condition) = self.condition(test) else { return false };
        if negations.len() == 1 {
            (then, otherwise) = (otherwise, then);
        }
        let head = self.emit_test(test, condition);
        self.jumps.extend([(head, head + 1, then), (head, head + 2, otherwise)]);
        true
    }

    pub(super) fn branch(&mut self, test: ValueId, then: Block, otherwise: Block) {
        let register = self.operand(test);
        let head = self.position();
        self.emit(IfSameSmall, &[0, 0, register, Word::FALSE.0 as i32]);
        self.jumps.extend([(head, head + 1, otherwise), (head, head + 2, then)]);
    }

    /// Makes a boolean of the test.
    pub(super) fn boolean(&mut self, inst: ValueId, condition: Condition) {
        let head = self.emit_test(inst, condition) as usize;
        self.words[head + 1] = TEST_WORDS * 4;
        self.words[head + 2] = (TEST_WORDS + TRUE_WORDS) * 4;
        let to = self.result(inst);
        self.emit(TrueAndSkip, &[to]);
        self.emit(Small, &[to, Word::FALSE.0 as i32]);
    }

    /// Gives the position of the test, whose targets are still to be filled in.
    fn emit_test(&mut self, inst: ValueId, condition: Condition) -> u32 {
        let subject = self.operand(condition.subject);
        let other = match condition.other {
            Other::Value(value) => self.operand(value),
            Other::Inline(operand) => operand,
        };
        let head = self.position();
        self.note(inst);
        self.emit_intrinsic(condition.opcode, condition.intrinsic, &[0, 0, subject, other]);
        head
    }

    /// `None` unless `inst` is a test that has an instruction.
    pub(super) fn condition(&self, inst: ValueId) -> Option<Condition> {
        use Intrinsic::*;
        let data = &self.function.insts[inst];
        let Op::Prim(prim) = data.op else { return None };
        let (intrinsic, mut subject, last) =
            (prim.intrinsic()?, *data.args.first()?, *data.args.last()?);
        let inline = |opcode, operand: u64| (opcode, Other::Inline(operand as i32));
        let comparison = |general, small| match self.small_fixnum(last) {
            Some(word) => (small, Other::Inline(word)),
            None => (general, Other::Value(last)),
        };
        let (opcode, other) = match intrinsic {
            IsNull => inline(IfSameSmall, Word::NULL.0),
            IsEof => inline(IfSameSmall, Word::EOF.0),
            Not => inline(IfSameSmall, Word::FALSE.0),
            IsPair => inline(IfTag, tag::PAIR),
            IsVector => inline(IfTag, tag::VECTOR),
            IsProcedure => inline(IfTag, tag::CLOSURE),
            IsFixnum => inline(IfTag, tag::FIXNUM),
            IsSymbol => inline(IfKind, Kind::Symbol.header_byte().into()),
            IsBytevector => inline(IfKind, Kind::Bytevector.header_byte().into()),
            IsF64Vector => inline(IfKind, Kind::F64Vector.header_byte().into()),
            IsRecordOf => match self.function.as_constant(last) {
                Some(Constant::Fixnum(number)) => inline(IfRecordSmall, number as u64),
                _ => (IfRecord, Other::Value(last)),
            },
            Eq | Eqv | Equal => {
                let mut other = last;
                if self.function.as_constant(subject).is_some() {
                    (subject, other) = (other, subject);
                }
                self.equivalence(intrinsic, other)
            }
            CharEq => (IfCharEq, Other::Value(last)),
            IsZero => inline(IfNumEqSmall, 0),
            IsPositive => inline(IfGreaterSmall, 0),
            IsNegative => inline(IfLessSmall, 0),
            NumEq => comparison(IfNumEq, IfNumEqSmall),
            Less => comparison(IfLess, IfLessSmall),
            Greater => comparison(IfGreater, IfGreaterSmall),
            LessEq => comparison(IfLessEq, IfLessEqSmall),
            GreaterEq => comparison(IfGreaterEq, IfGreaterEqSmall),
            _ => return None,
        };
        Some(Condition { opcode, intrinsic, subject, other })
    }

    /// All three equivalences are identity for an immediate or a symbol.
    fn equivalence(&self, intrinsic: Intrinsic, other: ValueId) -> (Opcode, Other) {
        if let Some(word) = self.small(other) {
            return (IfSameSmall, Other::Inline(word));
        }
        if let Some(Constant::Literal(id)) = self.function.as_constant(other) {
            let literal = &self.runtime.program.literals[id];
            let is_identified = match literal.root() {
                Node::Symbol(_) => true,
                Node::Pair(..) | Node::Vector(_) | Node::String(_) => intrinsic != Intrinsic::Equal,
                _ => false,
            };
            if is_identified {
                return (IfSameLiteral, Other::Inline(literal_offset(id) as i32));
            }
        }
        let opcode = if intrinsic == Intrinsic::Equal { IfEqual } else { IfEqv };
        (opcode, Other::Value(other))
    }
}
