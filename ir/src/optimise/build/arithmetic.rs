//! The inline forms of arithmetic: one case for each kind of operands that the profile saw.

use super::Builder;
use crate::function::ValueId;
use crate::low::{FixnumOp, FloatOp, Low, Test};
use crate::optimise::Caution;
use crate::optimise::facts::FIXNUM_MIN;
use crate::primitives::Intrinsic::{self, *};
use crate::profile::Seen;
use crate::types::Types;

/// Every fixnum of smaller magnitude is also a float.
const EXACT_FLOAT_LIMIT: i64 = 1 << 53;

/// The types of the first and last operands for each kind in a [`Seen`].
const KINDS: [(u8, [Types; 2]); 4] = [
    (Seen::FIXNUM, [Types::FIXNUM, Types::FIXNUM]),
    (Seen::FLOAT, [Types::FLOAT, Types::FLOAT]),
    (Seen::FIXNUM_FLOAT, [Types::FIXNUM, Types::FLOAT]),
    (Seen::FLOAT_FIXNUM, [Types::FLOAT, Types::FIXNUM]),
];
const EXACT: Types = Types::FIXNUM.or(Types::OTHER_NUMBER);
const MIXED: u8 = Seen::FIXNUM_FLOAT | Seen::FLOAT_FIXNUM;

/// The kinds of operands that have an inline case.
fn inline_kinds(intrinsic: Intrinsic) -> u8 {
    match intrinsic {
        Add | Subtract | Multiply | Divide | NumEq | Less | Greater | LessEq | GreaterEq => {
            Seen::FIXNUM | Seen::FLOAT | MIXED
        }
        BitAnd | BitOr | BitXor | Quotient | Remainder | Modulo | IsEven | IsOdd | Shift => {
            Seen::FIXNUM
        }
        BitCount | IntegerLength => 0,
        Sqrt | Sin | Cos | Exp => Seen::FLOAT,
        _ => Seen::FIXNUM | Seen::FLOAT,
    }
}

impl Builder<'_> {
    pub fn arithmetic(
        &mut self,
        intrinsic: Intrinsic,
        args: &[ValueId],
        seen: Option<Seen>,
    ) -> ValueId {
        if let Some(result) = self.integer_arithmetic(intrinsic, args, seen) {
            return result;
        }
        let operands = [args[0], args[args.len() - 1]];
        let mut kinds = match seen.map(Seen::with_bignums_as_other) {
            Some(Seen(kinds)) if kinds & (Seen::FLOAT | MIXED) == 0 => kinds | Seen::FIXNUM,
            Some(Seen(kinds)) => kinds,
            // With no profile, an exact operand is taken as a sign of arithmetic on fixnums. A case
            // for other numbers would leave the type of every loop counter unknown.
            None if self.request.caution < Caution::AllTypes
                && intrinsic != Shift
                && operands.iter().any(|&operand| self.types(operand).within(EXACT)) =>
            {
                Seen::FIXNUM
            }
            None => Seen::FIXNUM | Seen::FLOAT | Seen::OTHER,
        };
        // The profile is shared by all callers, but here the types may be known.
        let fits = |types: [Types; 2], test: fn(Types, Types) -> bool| {
            operands.iter().zip(types).all(|(&operand, types)| test(self.types(operand), types))
        };
        for (kind, types) in KINDS {
            if fits(types, Types::within) {
                kinds |= kind;
            } else if !fits(types, Types::overlaps) {
                kinds &= !kind;
            }
        }
        let inline = inline_kinds(intrinsic);
        let general = kinds & !inline != 0 || kinds == 0;
        let mut cases: Vec<(u8, [Types; 2], bool)> = Vec::new();
        for (kind, types) in KINDS.into_iter().filter(|(kind, _)| kinds & inline & kind != 0) {
            cases.push((kind, types, false));
            if intrinsic == Shift {
                cases.push((kind, types, true));
            }
        }

        let last = if general { None } else { cases.pop() };
        let share = if kinds & Seen::OTHER == 0 || seen.is_none() { 0.9 } else { 0.7 };
        let case = |builder: &mut Self, (kind, types, leftwards): (u8, [Types; 2], bool)| {
            for (&operand, types) in args.iter().zip(types) {
                builder.require_type(types, operand);
            }
            if seen == Some(Seen(Seen::FIXNUM)) && kind == Seen::FIXNUM {
                builder.expect_natural_division(intrinsic, operands);
            }
            match kind {
                Seen::FIXNUM if intrinsic == Shift => builder.shift(operands, leftwards),
                Seen::FIXNUM => builder.on_fixnums(intrinsic, operands),
                _ => builder.on_floats(intrinsic, operands, types),
            }
        };
        let tried = cases
            .into_iter()
            .filter_map(|each| self.try_case(share, |builder| case(builder, each)));
        let earlier = tried.collect();
        let result = match last {
            Some(last) => case(self, last),
            None => {
                // The primitive would take floats too, and then the profile would never hear of them.
                let is_first_try = self.host.mispredictions(self.operand_reason) == 0;
                if seen.is_some_and(|seen| seen.0 & (Seen::FLOAT | MIXED) == 0)
                    && inline & Seen::FLOAT != 0
                    && is_first_try
                {
                    for &operand in args {
                        let is_float = self.is(Types::FLOAT, operand);
                        if self.decide(is_float).is_none() {
                            self.guard(!is_float, self.operand_reason);
                        }
                    }
                }
                self.native(intrinsic.into(), args, self.checkpoint)
            }
        };
        self.join_cases(earlier, result)
    }

    fn fixnum_op(&mut self, op: FixnumOp, a: ValueId, b: ValueId) -> ValueId {
        self.emit(Low::Fixnum(op), &[a, b])
    }

    pub fn without_overflow(&mut self, op: FixnumOp, a: ValueId, b: ValueId) -> ValueId {
        let commutes = op != FixnumOp::Subtract && self.unit.function.as_constant(a).is_some();
        let (a, b) = if commutes { (b, a) } else { (a, b) };
        let overflows = self.test(Test::Overflows(op), &[a, b]);
        self.require(!overflows);
        self.fixnum_op(op, a, b)
    }

    /// A division that has met no negative operand needs no correction for signs.
    fn expect_natural_division(&mut self, intrinsic: Intrinsic, [a, b]: [ValueId; 2]) {
        let is_mask = |n: i64| intrinsic == Modulo && n.count_ones() == 1;
        if matches!(intrinsic, Quotient | Remainder | Modulo)
            && !self.unit.facts[b].fixnum().is_some_and(is_mask)
        {
            for (bound, operand) in [(-1, a), (0, b)] {
                let bound = self.unit.fixnum(bound);
                let exceeds = self.test(Test::Less, &[bound, operand]);
                self.require(exceeds);
            }
        }
    }

    fn require_unequal(&mut self, fixnum: ValueId, n: i64) {
        let n = self.unit.fixnum(n);
        let same = self.test(Test::Same, &[fixnum, n]);
        self.require(!same);
    }

    fn on_fixnums(&mut self, intrinsic: Intrinsic, [a, b]: [ValueId; 2]) -> ValueId {
        let (zero, one) = (self.unit.fixnum(0), self.unit.fixnum(1));
        if matches!(intrinsic, Divide | Quotient | Remainder | Modulo) {
            self.require_unequal(b, 0);
        }
        if matches!(intrinsic, Divide | Quotient) && self.unit.facts[b].range.low < 0 {
            self.require_unequal(a, FIXNUM_MIN);
        }
        let condition = match intrinsic {
            Add => return self.without_overflow(FixnumOp::Add, a, b),
            Subtract => return self.without_overflow(FixnumOp::Subtract, a, b),
            Multiply => return self.without_overflow(FixnumOp::Multiply, a, b),
            Negate => return self.without_overflow(FixnumOp::Subtract, zero, a),
            Quotient => return self.fixnum_op(FixnumOp::Quotient, a, b),
            Remainder => return self.fixnum_op(FixnumOp::Remainder, a, b),
            Modulo => return self.fixnum_op(FixnumOp::Modulo, a, b),
            BitAnd => return self.fixnum_op(FixnumOp::And, a, b),
            BitOr => return self.fixnum_op(FixnumOp::Or, a, b),
            BitXor => return self.fixnum_op(FixnumOp::Xor, a, b),
            Divide => {
                let remainder = self.fixnum_op(FixnumOp::Remainder, a, b);
                let divides = self.test(Test::Same, &[remainder, zero]);
                self.require(divides);
                return self.fixnum_op(FixnumOp::Quotient, a, b);
            }
            Min | Max => {
                let less = self.test(Test::Less, &[a, b]);
                return self.select(if intrinsic == Min { less } else { !less }, a, b);
            }
            Abs => {
                let negated = self.without_overflow(FixnumOp::Subtract, zero, a);
                let negative = self.test(Test::Less, &[a, zero]);
                return self.select(negative, negated, a);
            }
            Floor | Ceiling | Truncate | Round | Exact => return a,
            Inexact => {
                let raw = self.emit(Low::ToFloat, &[a]);
                return self.emit(Low::Box, &[raw]);
            }
            IsEven | IsOdd => {
                let bit = self.fixnum_op(FixnumOp::And, a, one);
                let even = self.test(Test::Same, &[bit, zero]);
                if intrinsic == IsEven { even } else { !even }
            }
            IsZero => self.compare_words(NumEq, a, zero),
            IsPositive => self.compare_words(Greater, a, zero),
            IsNegative => self.compare_words(Less, a, zero),
            _ => self.compare_words(intrinsic, a, b),
        };
        self.boolean(condition)
    }

    fn shift(&mut self, [a, places]: [ValueId; 2], leftwards: bool) -> ValueId {
        if leftwards {
            let is_short = self.is_below(places, 60);
            self.require(is_short);
            let one = self.unit.fixnum(1);
            let factor = self.fixnum_op(FixnumOp::ShiftLeft, one, places);
            return self.without_overflow(FixnumOp::Multiply, a, factor);
        }
        let zero = self.unit.fixnum(0);
        let places = self.without_overflow(FixnumOp::Subtract, zero, places);
        let is_short = self.is_below(places, 61);
        self.require(is_short);
        self.fixnum_op(FixnumOp::ShiftRight, a, places)
    }

    fn raw_float(&mut self, intrinsic: Intrinsic, value: ValueId, types: Types) -> ValueId {
        if types == Types::FLOAT {
            return self.emit(Low::Unbox, &[value]);
        }
        match intrinsic {
            Add | Subtract | Multiply | Divide => {}
            // Comparisons are exact.
            _ => {
                let [low, high] =
                    [-EXACT_FLOAT_LIMIT, EXACT_FLOAT_LIMIT].map(|n| self.unit.fixnum(n));
                for pair in [[low, value], [value, high]] {
                    let less = self.test(Test::Less, &pair);
                    self.require(less);
                }
            }
        }
        self.emit(Low::ToFloat, &[value])
    }

    fn on_floats(
        &mut self,
        intrinsic: Intrinsic,
        [a, b]: [ValueId; 2],
        types: [Types; 2],
    ) -> ValueId {
        let x = self.raw_float(intrinsic, a, types[0]);
        let y = if a == b { x } else { self.raw_float(intrinsic, b, types[1]) };
        let zero = self.emit(Low::FloatConstant(0), &[]);
        let (test, operands) = match intrinsic {
            NumEq => (Test::FloatEqual, [x, y]),
            Less => (Test::FloatLess, [x, y]),
            Greater => (Test::FloatLess, [y, x]),
            LessEq => (Test::FloatLessEq, [x, y]),
            GreaterEq => (Test::FloatLessEq, [y, x]),
            IsZero => (Test::FloatEqual, [x, zero]),
            IsPositive => (Test::FloatLess, [zero, x]),
            IsNegative => (Test::FloatLess, [x, zero]),
            Inexact => return a,
            Exact => {
                let is_whole = self.test(Test::IsWhole, &[x]);
                self.require(is_whole);
                return self.emit(Low::ToFixnum, &[x]);
            }
            _ => {
                let raw = self.float_result(intrinsic, x, y, zero);
                return self.emit(Low::Box, &[raw]);
            }
        };
        let condition = self.test(test, &operands);
        self.boolean(condition)
    }

    fn float_result(
        &mut self,
        intrinsic: Intrinsic,
        x: ValueId,
        y: ValueId,
        zero: ValueId,
    ) -> ValueId {
        let op = match intrinsic {
            Add => FloatOp::Add,
            Subtract => FloatOp::Subtract,
            Multiply => FloatOp::Multiply,
            Divide => FloatOp::Divide,
            Negate => FloatOp::Negate,
            Abs => FloatOp::Abs,
            Floor => FloatOp::Floor,
            Ceiling => FloatOp::Ceiling,
            Truncate => FloatOp::Truncate,
            Round => FloatOp::Round,
            Sin => FloatOp::Sin,
            Cos => FloatOp::Cos,
            Exp => FloatOp::Exp,
            Sqrt => {
                let is_real = self.test(Test::FloatLessEq, &[zero, x]);
                self.require(is_real);
                FloatOp::Sqrt
            }
            Min => FloatOp::Min,
            Max => FloatOp::Max,
            _ => unreachable!("{intrinsic:?} gives no float"),
        };
        self.emit(Low::Float(op), &[x, y][..1 + usize::from(op.is_binary())])
    }
}
