//! Raw 64-bit words, and the exact integers that are made from them and taken apart into them.

use super::Emitter;
use super::instructions::{Condition, Instructions};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use junco_gc::{Header, Kind, Value as Word, tag};
use junco_ir::function::ValueId;
use junco_ir::low::{Division, Low, Sign, Test, WordOp};

/// From a bignum's pointer: its count of limbs, which is negated for a negative number, and its limbs.
const COUNT: i32 = 8 - tag::OBJECT as i32;
const LIMBS: i32 = COUNT + 8;

type DoubleDivision = extern "C" fn(u64, u64, u64) -> u64;

/// Cranelift cannot divide 128 bits, so these do, as a C compiler's own routines would.
fn double_division(op: Division, sign: Sign) -> DoubleDivision {
    macro_rules! routine {
        ($type:ty, $method:ident) => {{
            extern "C" fn divide(low: u64, high: u64, divisor: u64) -> u64 {
                let dividend = (u128::from(high) << 64 | u128::from(low)) as $type;
                dividend.$method(divisor.into()).unwrap_or(0) as u64
            }
            divide
        }};
    }
    match (op, sign) {
        (Division::Quotient, Sign::Unsigned) => routine!(u128, checked_div),
        (_, Sign::Unsigned) => routine!(u128, checked_rem),
        (Division::Quotient, Sign::Signed) => routine!(i128, checked_div),
        (Division::Remainder, Sign::Signed) => routine!(i128, checked_rem),
        (Division::Modulo, Sign::Signed) => routine!(i128, checked_rem_euclid),
    }
}

impl Emitter<'_> {
    pub(super) fn on_words(&mut self, low: Low, args: &[ValueId]) -> clif::Value {
        if let Some(result) = self.by_product(low, args[0], args[0]) {
            return result;
        }
        let registers = self.registers(args);
        let (a, b) = (registers[0], registers[args.len() - 1]);
        match low {
            Low::Word(op) => self.word_op(op, a, b, self.unit.word_constant(args[args.len() - 1])),
            Low::DivideDouble(op, sign) => {
                self.call_c(double_division(op, sign) as usize, &registers, I64)
            }
            Low::Tag => self.tagged(a),
            Low::Untag => self.untagged(a),
            Low::BoxInteger(sign) => {
                let is_word = self.unit.word_constant(args[1]) == Some(0);
                self.box_integer(sign, a, Some(b).filter(|_| !is_word))
            }
            Low::LowWord => self.by_representation(a, Self::untagged, Self::low_word_of_bignum),
            Low::HighWord => {
                self.by_representation(a, |this, a| this.shifted(a, -63), Self::high_word_of_bignum)
            }
            Low::WordToFloat => self.cursor.ins().fcvt_from_uint(F64, a),
            _ => unreachable!("{low:?} is no operation on words"),
        }
    }

    fn word_op(
        &mut self,
        op: WordOp,
        a: clif::Value,
        b: clif::Value,
        constant: Option<i64>,
    ) -> clif::Value {
        let ins = self.cursor.ins();
        match (op, constant) {
            (WordOp::Add, Some(n)) => self.plus(a, n),
            (WordOp::Add, _) => ins.iadd(a, b),
            (WordOp::Subtract, _) => ins.isub(a, b),
            (WordOp::Multiply, _) => ins.imul(a, b),
            (WordOp::MultiplyHigh, _) => ins.umulhi(a, b),
            (WordOp::Quotient, Some(divisor @ 2..)) => self.unsigned_quotient(a, divisor as u64),
            (WordOp::Remainder, Some(divisor @ 2..)) => {
                let quotient = self.unsigned_quotient(a, divisor as u64);
                let whole = self.cursor.ins().imul(quotient, b);
                self.cursor.ins().isub(a, whole)
            }
            (WordOp::Quotient, _) => ins.udiv(a, b),
            (WordOp::Remainder, _) => ins.urem(a, b),
            (WordOp::And, Some(0xffff_ffff)) => {
                let half = ins.ireduce(I32, a);
                self.cursor.ins().uextend(I64, half)
            }
            (WordOp::And, _) => ins.band(a, b),
            (WordOp::Or, _) => ins.bor(a, b),
            (WordOp::Xor, _) => ins.bxor(a, b),
            (WordOp::ShiftLeft, _) => ins.ishl(a, b),
            (WordOp::ShiftRight(Sign::Signed), _) => ins.sshr(a, b),
            (WordOp::ShiftRight(Sign::Unsigned), _) => ins.ushr(a, b),
            (WordOp::RotateLeft, _) => ins.rotl(a, b),
            (WordOp::RotateLeft32, _) => {
                let half = ins.ireduce(I32, a);
                let rotated = self.cursor.ins().rotl(half, b);
                self.cursor.ins().uextend(I64, rotated)
            }
            (WordOp::CountOnes, _) => ins.popcnt(a),
            (WordOp::LeadingZeros, _) => ins.clz(a),
        }
    }

    /// Multiplies by a reciprocal of 65 bits, whose top bit is the addition (Granlund and Montgomery).
    fn unsigned_quotient(&mut self, a: clif::Value, divisor: u64) -> clif::Value {
        let places = divisor.next_power_of_two().ilog2();
        let excess = u128::from((1 << places) - divisor);
        let reciprocal = self.word(((excess << 64) / u128::from(divisor)) as u64 + 1);
        let product = self.cursor.ins().umulhi(a, reciprocal);
        let rest = self.cursor.ins().isub(a, product);
        let [one, remaining] = [1, places - 1].map(|n| self.word(n.into()));
        let half = self.cursor.ins().ushr(rest, one);
        let sum = self.cursor.ins().iadd(half, product);
        self.cursor.ins().ushr(sum, remaining)
    }

    /// Emits one way for a fixnum and another for anything else, neither of them cold.
    fn by_representation(
        &mut self,
        integer: clif::Value,
        on_fixnum: impl FnOnce(&mut Self, clif::Value) -> clif::Value,
        on_bignum: impl FnOnce(&mut Self, clif::Value) -> clif::Value,
    ) -> clif::Value {
        let (bignum, join) = (self.next_block(), self.next_block());
        let is_fixnum = self.has_tag(integer, tag::FIXNUM);
        self.leave_if(!is_fixnum, bignum);
        let word = on_fixnum(self, integer);
        self.goto(join, &[word]);
        self.cursor.goto_bottom(bignum);
        let word = on_bignum(self, integer);
        self.goto(join, &[word]);
        self.cursor.goto_bottom(join);
        self.add_param(join, I64)
    }

    /// `sign` is all ones to negate, and zero to do nothing.
    fn negated_if(&mut self, sign: clif::Value, word: clif::Value) -> clif::Value {
        let flipped = self.cursor.ins().bxor(word, sign);
        self.cursor.ins().isub(flipped, sign)
    }

    /// The high word that goes with [`Self::negated_if`] of the low one.
    fn high_negated_if(
        &mut self,
        sign: clif::Value,
        low: clif::Value,
        high: clif::Value,
    ) -> clif::Value {
        let (flipped, zero) = (self.cursor.ins().bxor(high, sign), self.word(0));
        let borrow = self.choose(Condition::NonZero(low, true), zero, sign);
        self.cursor.ins().isub(flipped, borrow)
    }

    fn low_word_of_bignum(&mut self, bignum: clif::Value) -> clif::Value {
        let (count, limb) = (self.load(bignum, COUNT), self.load(bignum, LIMBS));
        let sign = self.shifted(count, -63);
        self.negated_if(sign, limb)
    }

    fn high_word_of_bignum(&mut self, bignum: clif::Value) -> clif::Value {
        let count = self.load(bignum, COUNT);
        let sign = self.shifted(count, -63);
        let (longer, join) = (self.cold_block(), self.next_block());
        let has_one_limb = self.has_one_limb(count);
        self.leave_if(!has_one_limb, longer);
        self.goto(join, &[sign]);
        self.cursor.goto_bottom(longer);
        let (low, high) = (self.load(bignum, LIMBS), self.load(bignum, LIMBS + 8));
        let high = self.high_negated_if(sign, low, high);
        self.goto(join, &[high]);
        self.cursor.goto_bottom(join);
        self.add_param(join, I64)
    }

    fn has_one_limb(&mut self, count: clif::Value) -> Condition {
        let raised = self.plus(count, 1);
        self.compare(IntCC::UnsignedLessThanOrEqual, raised, 2)
    }

    fn require_bignum(&mut self, value: clif::Value, otherwise: clif::Block) {
        let is_object = self.has_tag(value, tag::OBJECT);
        self.leave_if(!is_object, otherwise);
        let is_bignum = self.has_kind(value, Kind::Bignum, Kind::Bignum);
        self.leave_if(!is_bignum, otherwise);
    }

    /// Gives the word of a value that passes [`Test::IsUnsignedWord`], and otherwise leaves.
    pub(super) fn unsigned_word(
        &mut self,
        value: clif::Value,
        otherwise: clif::Block,
    ) -> clif::Value {
        let on_fixnum = |this: &mut Self, fixnum| {
            let is_negative = this.compare(IntCC::SignedLessThan, fixnum, 0);
            this.leave_if(is_negative, otherwise);
            this.untagged(fixnum)
        };
        let on_bignum = |this: &mut Self, bignum| {
            this.require_bignum(bignum, otherwise);
            let count = this.load(bignum, COUNT);
            let is_one = this.compare(IntCC::Equal, count, 1);
            this.leave_if(!is_one, otherwise);
            this.load(bignum, LIMBS)
        };
        self.by_representation(value, on_fixnum, on_bignum)
    }

    /// All but the last step of a test of an integer's size.
    pub(super) fn has_size(
        &mut self,
        test: Test,
        value: clif::Value,
        [yes, no]: [clif::Block; 2],
    ) -> Condition {
        if test == Test::IsUnsignedWord {
            let word = self.unsigned_word(value, no);
            return Condition::Int(IntCC::Equal, word, word);
        }
        let is_fixnum = self.has_tag(value, tag::FIXNUM);
        self.leave_if(is_fixnum, yes);
        self.require_bignum(value, no);
        let count = self.load(value, COUNT);
        self.has_one_limb(count)
    }

    /// With no `high` word, `low` is unsigned.
    fn box_integer(
        &mut self,
        sign: Sign,
        low: clif::Value,
        high: Option<clif::Value>,
    ) -> clif::Value {
        let fixnum = self.tagged(low);
        // This is zero just when no bit beyond a fixnum's differs from the sign.
        let beyond = self.shifted(low, -(Word::FIXNUM_MAX.count_ones() as i32));
        let differing = match (high, sign) {
            (None, _) => beyond,
            (Some(high), Sign::Unsigned) => self.cursor.ins().bor(beyond, high),
            (Some(high), Sign::Signed) => {
                let extension = self.shifted(low, -63);
                let [a, b] = [beyond, high].map(|word| self.cursor.ins().bxor(word, extension));
                self.cursor.ins().bor(a, b)
            }
        };
        let allocate = |this: &mut Self| {
            let payload = this.bignum_payload(sign, low, high);
            let header = Header::new(Kind::Bignum, 8 * payload.len());
            let address = this.allocate(header.size_in_bytes());
            let header = this.word(header.0);
            for (word, offset) in [header].into_iter().chain(payload).zip((0..).step_by(8)) {
                this.store(word, address, offset);
            }
            this.plus(address, tag::OBJECT as i64)
        };
        self.rarely(Condition::NonZero(differing, true), |_| fixnum, allocate)
    }

    fn bignum_payload(
        &mut self,
        sign: Sign,
        low: clif::Value,
        high: Option<clif::Value>,
    ) -> Vec<clif::Value> {
        let [one, two] = [1, 2].map(|n| self.word(n));
        let Some(high) = high else { return vec![one, low] };
        let sign = if sign == Sign::Signed { self.shifted(high, -63) } else { self.word(0) };
        let limbs = [self.negated_if(sign, low), self.high_negated_if(sign, low, high)];
        let count = self.choose(Condition::NonZero(limbs[1], true), two, one);
        vec![self.negated_if(sign, count), limbs[0], limbs[1]]
    }
}
