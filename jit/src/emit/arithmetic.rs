//! Fixnums, floats and characters. Fixnums stay tagged, which most operations do not mind.

use super::Emitter;
use super::instructions::{Condition, Instructions};
use crate::fuse::Mark;
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use junco_gc::{Header, Kind, Value as Word, tag};
use junco_ir::function::ValueId;
use junco_ir::low::{FixnumOp, FloatOp, Low, Sign};

const FIXNUM_SHIFT: i32 = Word::FIXNUM_SHIFT as i32;
const CHAR_SHIFT: i32 = Word::CHAR_SHIFT as i32;

extern "C" fn sin(x: f64) -> f64 {
    x.sin()
}

extern "C" fn cos(x: f64) -> f64 {
    x.cos()
}

extern "C" fn exp(x: f64) -> f64 {
    x.exp()
}

impl Emitter<'_> {
    pub(super) fn arithmetic(&mut self, low: Low, args: &[ValueId]) -> clif::Value {
        let (first, last) = (args[0], args[args.len() - 1]);
        if let Some(result) = self.by_product(low, first, last) {
            return result;
        }
        match low {
            Low::Fixnum(op) | Low::Wrapping(op) => return self.fixnum_op(op, first, last),
            Low::Natural(op) => return self.divide_naturals(op, first, last),
            Low::Unbox => return self.unbox(first, None),
            _ => {}
        }
        let a = self.register(first);
        match low {
            Low::Float(FloatOp::Divide) if let Some(reciprocal) = self.exact_reciprocal(last) => {
                let factor = self.cursor.ins().f64const(reciprocal);
                self.cursor.ins().fmul(a, factor)
            }
            Low::Float(op) => {
                let b = self.register(last);
                self.float_op(op, a, b)
            }
            Low::Box => self.box_float(a),
            Low::ToFloat => {
                let integer = self.untagged(a);
                self.cursor.ins().fcvt_from_sint(F64, integer)
            }
            Low::ToFixnum => {
                let integer = self.cursor.ins().fcvt_to_sint(I64, a);
                self.tagged(integer)
            }
            Low::CharCode => {
                let code = self.shifted(a, -CHAR_SHIFT);
                self.tagged(code)
            }
            Low::CodeChar => {
                let shifted = self.shifted(a, CHAR_SHIFT - FIXNUM_SHIFT);
                self.plus(shifted, Word::CHAR_TAG as i64)
            }
            _ => unreachable!("{low:?} is not arithmetic"),
        }
    }

    /// Only a power of two has one, and a product with it rounds just as the quotient would.
    fn exact_reciprocal(&self, divisor: ValueId) -> Option<f64> {
        let Some(Low::FloatConstant(bits)) = self.unit.low(divisor) else { return None };
        let is_power_of_two = bits.trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
        Some(f64::from_bits(bits).recip()).filter(|it| is_power_of_two && it.is_normal())
    }

    pub(super) fn tagged(&mut self, integer: clif::Value) -> clif::Value {
        self.shifted(integer, FIXNUM_SHIFT)
    }

    pub(super) fn untagged(&mut self, fixnum: clif::Value) -> clif::Value {
        self.shifted(fixnum, -FIXNUM_SHIFT)
    }

    pub(super) fn integer(&mut self, fixnum: ValueId) -> clif::Value {
        match self.unit.facts[fixnum].fixnum() {
            Some(n) => self.word(n as u64),
            None => {
                let register = self.register(fixnum);
                self.untagged(register)
            }
        }
    }

    /// Also leaves the result, for the operation that follows.
    pub(super) fn overflows(&mut self, op: FixnumOp, left: ValueId, right: ValueId) -> Condition {
        let (a, b) = (self.register(left), self.register(right));
        let range = self.unit.facts[right].range;
        let (result, condition) = match op {
            // Cranelift does not branch on the overflow flag, but it does on a comparison, and with
            // the sign of one operand known the result can only have wrapped one way.
            FixnumOp::Add | FixnumOp::Subtract if range.low >= 0 || range.high <= 0 => {
                let result = self.fixnum_op(op, left, right);
                let grows = (op == FixnumOp::Add) == (range.low >= 0);
                let code = if grows { IntCC::SignedLessThan } else { IntCC::SignedGreaterThan };
                (result, Condition::Int(code, result, a))
            }
            _ => {
                let (result, flag) = match op {
                    FixnumOp::Add => self.cursor.ins().sadd_overflow(a, b),
                    FixnumOp::Subtract => self.cursor.ins().ssub_overflow(a, b),
                    _ => {
                        let factor = self.integer(right);
                        self.cursor.ins().smul_overflow(a, factor)
                    }
                };
                (result, Condition::NonZero(self.marked(flag, Mark::Overflow), true))
            }
        };
        self.state.by_products.push(((Low::Fixnum(op), left, right), result));
        condition
    }

    fn fixnum_op(&mut self, op: FixnumOp, left: ValueId, right: ValueId) -> clif::Value {
        let (a, b) = (self.register(left), self.register(right));
        match (op, self.unit.facts[right].fixnum()) {
            (FixnumOp::Add, Some(n)) => self.plus(a, n << FIXNUM_SHIFT),
            (FixnumOp::Add, _) => self.cursor.ins().iadd(a, b),
            (FixnumOp::Subtract, Some(n)) => self.plus(a, (n << FIXNUM_SHIFT).wrapping_neg()),
            (FixnumOp::Subtract, _) => self.cursor.ins().isub(a, b),
            (FixnumOp::And, _) => self.cursor.ins().band(a, b),
            (FixnumOp::Or, _) => self.cursor.ins().bor(a, b),
            (FixnumOp::Xor, _) => self.cursor.ins().bxor(a, b),
            (FixnumOp::Multiply, Some(n @ 1..)) if n.count_ones() == 1 => {
                self.shifted(a, n.ilog2() as i32)
            }
            (FixnumOp::Multiply, _) => {
                let factor = self.integer(right);
                self.cursor.ins().imul(a, factor)
            }
            (FixnumOp::ShiftLeft, _) => {
                let places = self.integer(right);
                self.cursor.ins().ishl(a, places)
            }
            (FixnumOp::ShiftRight, _) => {
                let places = self.integer(right);
                let shifted = self.cursor.ins().sshr(a, places);
                self.masked(shifted, !tag::MASK)
            }
            (_, Some(divisor @ 1..)) => self.divide_by_constant(op, a, divisor, Sign::Signed),
            (FixnumOp::Quotient, _) => {
                let quotient = self.cursor.ins().sdiv(a, b);
                self.tagged(quotient)
            }
            (FixnumOp::Remainder, _) => self.cursor.ins().srem(a, b),
            (FixnumOp::Modulo, _) => {
                let remainder = self.cursor.ins().srem(a, b);
                let signs = self.cursor.ins().bxor(remainder, b);
                let differing = self.shifted(signs, -63);
                let correction = self.cursor.ins().band(differing, b);
                let corrected = self.cursor.ins().iadd(remainder, correction);
                self.choose(Condition::NonZero(remainder, true), corrected, remainder)
            }
        }
    }

    fn divide_naturals(&mut self, op: FixnumOp, left: ValueId, right: ValueId) -> clif::Value {
        let (a, b) = (self.register(left), self.register(right));
        match (op, self.unit.facts[right].fixnum()) {
            (_, Some(divisor @ 1..)) => self.divide_by_constant(op, a, divisor, Sign::Unsigned),
            (FixnumOp::Quotient, _) => {
                let quotient = self.cursor.ins().udiv(a, b);
                self.tagged(quotient)
            }
            _ => self.cursor.ins().urem(a, b),
        }
    }

    /// Multiplies by a reciprocal (Granlund and Montgomery), for which a fixnum's 61 bits leave room.
    fn divide_by_constant(
        &mut self,
        op: FixnumOp,
        a: clif::Value,
        divisor: i64,
        sign: Sign,
    ) -> clif::Value {
        let places = (divisor as u64).next_power_of_two().ilog2();
        if op != FixnumOp::Modulo && divisor.count_ones() == 1 {
            // A shift rounds down, so a negative dividend is first raised by the divisor less one.
            let (sign, excess) = (self.shifted(a, -63), Word::fixnum(divisor - 1).0);
            let raise = self.masked(sign, excess);
            let raised = self.cursor.ins().iadd(a, raise);
            let whole = self.masked(raised, !excess);
            return match op {
                FixnumOp::Quotient => self.shifted(whole, -(places as i32)),
                _ => self.cursor.ins().isub(a, whole),
            };
        }
        let reciprocal = self.word(((1u128 << (61 + places)) / divisor as u128) as u64 + 1);
        let product = self.cursor.ins().smulhi(a, reciprocal);
        let mut quotient = self.shifted(product, -(places as i32));
        if sign == Sign::Signed {
            let sign = self.shifted(a, -63);
            quotient = self.cursor.ins().isub(quotient, sign);
        }
        if op == FixnumOp::Quotient {
            return self.tagged(quotient);
        }
        let b = self.word(Word::fixnum(divisor).0);
        let whole = self.cursor.ins().imul(quotient, b);
        let remainder = self.cursor.ins().isub(a, whole);
        if op == FixnumOp::Remainder {
            return remainder;
        }
        let sign = self.shifted(remainder, -63);
        let correction = self.cursor.ins().band(sign, b);
        self.cursor.ins().iadd(remainder, correction)
    }

    pub(super) fn float_op(&mut self, op: FloatOp, a: clif::Value, b: clif::Value) -> clif::Value {
        let ins = self.cursor.ins();
        match op {
            FloatOp::Add => ins.fadd(a, b),
            FloatOp::Subtract => ins.fsub(a, b),
            FloatOp::Multiply => ins.fmul(a, b),
            FloatOp::Divide => ins.fdiv(a, b),
            FloatOp::Min => ins.fmin(a, b),
            FloatOp::Max => ins.fmax(a, b),
            FloatOp::Negate => ins.fneg(a),
            FloatOp::Abs => ins.fabs(a),
            FloatOp::Sqrt => ins.sqrt(a),
            FloatOp::Floor => ins.floor(a),
            FloatOp::Ceiling => ins.ceil(a),
            FloatOp::Truncate => ins.trunc(a),
            FloatOp::Round => ins.nearest(a),
            FloatOp::Sin => self.call_c(sin as *const () as usize, &[a], F64),
            FloatOp::Cos => self.call_c(cos as *const () as usize, &[a], F64),
            FloatOp::Exp => self.call_c(exp as *const () as usize, &[a], F64),
        }
    }

    /// With an `exit`, also goes there unless the value is a float.
    pub(super) fn unbox(&mut self, float: ValueId, exit: Option<clif::Block>) -> clif::Value {
        let word = self.register(float);
        let (boxed, join) = (self.cold_block(), self.next_block());
        let is_immediate = self.has_tag(word, tag::FLOAT);
        self.leave_if(!is_immediate, boxed);
        let rotation = self.word(Word::FLOAT_ROTATION.into());
        let rotated = self.cursor.ins().rotr(word, rotation);
        let bits = self.minus_large(rotated, Word::FLOAT_BIAS);
        let raw = self.cursor.ins().bitcast(F64, MemFlagsData::new(), bits);
        self.goto(join, &[raw]);

        self.cursor.goto_bottom(boxed);
        if let Some(exit) = exit {
            let is_object = self.has_tag(word, tag::OBJECT);
            self.leave_if(!is_object, exit);
            let is_float = self.has_kind(word, Kind::Float, Kind::Float);
            self.leave_if(!is_float, exit);
        }
        let raw =
            self.cursor.ins().load(F64, MemFlagsData::trusted(), word, 8 - tag::OBJECT as i32);
        self.goto(join, &[raw]);
        self.cursor.goto_bottom(join);
        self.add_param(join, F64)
    }

    /// Processors differ in which NaN they give, so a program only ever sees one.
    pub(super) fn canonical(&mut self, raw: clif::Value) -> clif::Value {
        let nan = self.cursor.ins().f64const(junco_gc::CANONICAL_NAN);
        self.choose(Condition::Float(FloatCC::Unordered, raw, raw, true), nan, raw)
    }

    fn box_float(&mut self, raw: clif::Value) -> clif::Value {
        let bits = self.cursor.ins().bitcast(I64, MemFlagsData::new(), raw);
        let biased = self.minus_large(bits, Word::FLOAT_BIAS.wrapping_neg());
        let rotation = self.word(Word::FLOAT_ROTATION.into());
        let word = self.cursor.ins().rotl(biased, rotation);
        let fits = self.has_tag(word, tag::FLOAT);
        let allocate = |emitter: &mut Self| {
            let header = Header::new(Kind::Float, 1);
            let address = emitter.allocate(header.size_in_bytes());
            let header = emitter.word(header.0);
            emitter.store(header, address, 0);
            let canonical = emitter.canonical(raw);
            emitter.store(canonical, address, 8);
            emitter.plus(address, tag::OBJECT as i64)
        };
        self.rarely(!fits, |_| word, allocate)
    }
}
