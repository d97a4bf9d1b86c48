//! The inline forms of the intrinsics, apart from arithmetic.

use super::Builder;
use super::emit::Condition;
use crate::function::{Constant, ValueId};
use crate::low::{Element, ExitReason, Low, Place, Shape, Test};
use crate::optimise::Caution;
use crate::optimise::facts::Identity;
use crate::optimise::needs::storage_of;
use crate::primitives::Intrinsic;
use crate::profile::Seen;
use crate::types::Types;

/// The longest vector that `make-vector` makes inline.
const MAX_INLINE_VECTOR: i64 = 16;

/// The types whose values are `eqv?` only if they are the same word.
const IDENTIFIED: Types = Types(Types::ANY.0 & !(Types::FLOAT.0 | Types::OTHER_NUMBER.0));
/// The same, for `equal?`.
const ATOMS: Types =
    Types::FIXNUM.or(Types::SYMBOL).or(Types::CHAR).or(Types::NULL).or(Types::BOOLEAN);

impl Builder<'_> {
    /// `seen` is `None` where nothing is known of the operands. A failure exits to `frame`.
    pub fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        args: &[ValueId],
        seen: Option<Seen>,
        frame: ValueId,
    ) -> ValueId {
        use Intrinsic::*;
        if let Some(condition) = self.predicate(intrinsic, args) {
            return self.boolean(condition);
        }
        let may_be_general = seen.is_none_or(|seen| seen.0 & Seen::OTHER != 0);
        match intrinsic {
            Cons => self.emit(Low::New(Shape::Pair), args),
            Car | Cdr | SetCar | SetCdr => {
                self.check_type(Types::PAIR, args[0]);
                let place = if matches!(intrinsic, Car | SetCar) { Place::Car } else { Place::Cdr };
                if args.len() == 1 {
                    self.emit(Low::Load(place), args)
                } else {
                    self.store(place, args)
                }
            }
            MakeVector => match self.unit.facts[args[0]].fixnum() {
                Some(length @ 1..=MAX_INLINE_VECTOR)
                    if self.unit.function.as_constant(args[1]) != Some(Constant::Absent) =>
                {
                    self.emit(Low::New(Shape::Vector), &vec![args[1]; length as usize])
                }
                _ => {
                    self.check_type(Types::FIXNUM, args[0]);
                    self.native(intrinsic.into(), args, frame)
                }
            },
            VectorLength => self.length(Types::VECTOR, args[0]),
            StringLength => self.length(Types::STRING, args[0]),
            BytevectorLength => self.length(Types::BYTEVECTOR, args[0]),
            F64VectorLength => self.length(Types::F64VECTOR, args[0]),
            VectorRef => {
                self.check_index(Types::VECTOR, args);
                self.emit(Low::Load(Place::Element), args)
            }
            VectorSet => {
                self.check_index(Types::VECTOR, args);
                // The barrier would test the value anyway, and this way it is left out.
                if seen == Some(Seen(Seen::FIXNUM)) && self.types(args[2]).overlaps(Types::FIXNUM) {
                    self.require_type(Types::FIXNUM, args[2]);
                }
                self.store(Place::Element, args)
            }
            BytevectorRef | BytevectorSet | F64VectorRef | F64VectorSet => {
                let is_byte = matches!(intrinsic, BytevectorRef | BytevectorSet);
                let element = if is_byte { Element::U8 } else { Element::F64 };
                self.check_index(storage_of(element).0, args);
                let (place, operands) = (Place::Numeric(element), [args[0], args[1]]);
                let general = |builder: &mut Self| builder.native(intrinsic.into(), args, frame);
                match args.get(2) {
                    Some(&value) => self.store_number(place, operands, value, general),
                    None => self.load_number(place, operands),
                }
            }
            NumericRef | NumericSet | PackedRef | PackedSet => {
                self.numeric_access(intrinsic, args, frame)
            }
            StringRef | StringSet => {
                self.check_index(Types::STRING, args);
                if !may_be_general {
                    return self.narrow_string_access(args);
                }
                let narrow = self.try_case(0.5, |builder| builder.narrow_string_access(args));
                let wide = self.try_case(0.9, |builder| builder.wide_string_access(args));
                let general = self.native(intrinsic.into(), args, frame);
                self.join_cases(narrow.into_iter().chain(wide).collect(), general)
            }
            CharToInteger => {
                self.check_type(Types::CHAR, args[0]);
                self.emit(Low::CharCode, args)
            }
            IntegerToChar => {
                let quick = self.try_case(0.99, |builder| {
                    builder.require_type(Types::FIXNUM, args[0]);
                    let precedes_surrogates = builder.is_below(args[0], 0xd800);
                    builder.require(precedes_surrogates);
                    builder.emit(Low::CodeChar, args)
                });
                let general = self.native(intrinsic.into(), args, frame);
                self.join_cases(quick.into_iter().collect(), general)
            }
            IsReal | IsInteger => self.number_predicate(intrinsic, args[0], frame),
            Expt => self
                .power([args[0], args[1]], seen)
                .unwrap_or_else(|| self.native(intrinsic.into(), args, frame)),
            Accepts => self.accepts(args, frame),
            Eq => self.identity(args, frame),
            Eqv => self.equivalence(intrinsic, IDENTIFIED, args, frame),
            Equal => self.equivalence(intrinsic, ATOMS, args, frame),
            Fail | Blame | Unreachable => {
                self.exit(ExitReason::Guess);
                self.constant(Constant::Void)
            }
            _ => self.arithmetic(intrinsic, args, seen),
        }
    }

    fn predicate(&mut self, intrinsic: Intrinsic, args: &[ValueId]) -> Option<Condition> {
        use Intrinsic::*;
        let types = match intrinsic {
            IsPair => Types::PAIR,
            IsNull => Types::NULL,
            IsSymbol => Types::SYMBOL,
            IsString => Types::STRING,
            IsChar => Types::CHAR,
            IsVector => Types::VECTOR,
            IsBytevector => Types::BYTEVECTOR,
            IsF64Vector => Types::F64VECTOR,
            IsProcedure => Types::PROCEDURE,
            IsBoolean => Types::BOOLEAN,
            IsFixnum => Types::FIXNUM,
            IsFloat => Types::FLOAT,
            IsExactInteger => Types::INTEGER,
            IsNumber => Types::NUMBER,
            Not => Types::FALSE,
            IsEof => {
                let eof = self.constant(Constant::Eof);
                return Some(self.test(Test::Same, &[args[0], eof]));
            }
            IsRecordOf => {
                self.flat_type(args[1]);
                return Some(self.test(Test::IsRecord, args));
            }
            CharEq | CharLess | CharGreater | CharLessEq | CharGreaterEq => {
                self.check_type(Types::CHAR, args[0]);
                self.check_type(Types::CHAR, args[1]);
                return Some(self.compare_words(intrinsic, args[0], args[1]));
            }
            _ => return None,
        };
        Some(self.is(types, args[0]))
    }

    /// Compares two fixnums or two characters.
    pub fn compare_words(&mut self, comparison: Intrinsic, a: ValueId, b: ValueId) -> Condition {
        use Intrinsic::*;
        match comparison {
            Less | CharLess => self.test(Test::Less, &[a, b]),
            Greater | CharGreater => self.test(Test::Less, &[b, a]),
            LessEq | CharLessEq => !self.test(Test::Less, &[b, a]),
            GreaterEq | CharGreaterEq => !self.test(Test::Less, &[a, b]),
            _ => self.test(Test::Same, &[a, b]),
        }
    }

    pub fn is_below(&mut self, fixnum: ValueId, limit: i64) -> Condition {
        let limit = self.unit.fixnum(limit);
        self.test(Test::Below, &[fixnum, limit])
    }

    fn accepts(&mut self, args: &[ValueId], frame: ValueId) -> ValueId {
        let condition = match (self.unit.facts[args[0]].identity, self.unit.facts[args[1]].fixnum())
        {
            (Identity::Closure(procedure), Some(count @ 0..)) => {
                let clause = self.host.program().clause_for(procedure, count as usize);
                return self.constant(Constant::Boolean(clause.is_some()));
            }
            (_, Some(count @ 0..64)) => self.test(Test::Accepts(count as u32), &args[..1]),
            _ => return self.native(Intrinsic::Accepts.into(), args, frame),
        };
        self.boolean(condition)
    }

    pub fn length(&mut self, types: Types, object: ValueId) -> ValueId {
        self.check_type(types, object);
        self.emit(Low::Length(types), &[object])
    }

    fn check_index(&mut self, types: Types, args: &[ValueId]) {
        let length = self.length(types, args[0]);
        self.check_below(args[1], length);
    }

    pub fn check_below(&mut self, index: ValueId, length: ValueId) {
        self.check_type(Types::FIXNUM, index);
        let in_range = self.test(Test::Below, &[index, length]);
        self.check(in_range);
    }

    fn narrow_string_access(&mut self, args: &[ValueId]) -> ValueId {
        let is_narrow = self.test(Test::IsNarrow, &args[..1]);
        self.require(is_narrow);
        let Some(&character) = args.get(2) else { return self.emit(Low::Load(Place::Char), args) };
        self.check_type(Types::CHAR, character);
        let code = self.emit(Low::CharCode, &[character]);
        let is_latin1 = self.is_below(code, 0x100);
        self.require(is_latin1);
        self.store(Place::Char, args)
    }

    fn wide_string_access(&mut self, args: &[ValueId]) -> ValueId {
        let is_wide = self.test(Test::IsWide, &args[..1]);
        self.require(is_wide);
        let Some(&character) = args.get(2) else {
            return self.emit(Low::Load(Place::WideChar), args);
        };
        self.check_type(Types::CHAR, character);
        self.store(Place::WideChar, args)
    }

    /// Answers with the first of `cases` whose condition holds, or else asks the primitive.
    fn first_answer(
        &mut self,
        cases: &[(Condition, bool)],
        intrinsic: Intrinsic,
        args: &[ValueId],
        frame: ValueId,
    ) -> ValueId {
        let mut answers = Vec::new();
        for &(condition, answer) in cases {
            let otherwise = self.split(condition, 0.7);
            let answer = self.constant(Constant::Boolean(answer));
            answers.extend(self.leave(vec![answer]));
            self.current = otherwise;
        }
        let general = self.native(intrinsic.into(), args, frame);
        self.join_cases(answers, general)
    }

    fn number_predicate(
        &mut self,
        intrinsic: Intrinsic,
        value: ValueId,
        frame: ValueId,
    ) -> ValueId {
        let float = match intrinsic {
            Intrinsic::IsInteger => Types::NONE,
            _ => Types::FLOAT,
        };
        let cases = [
            (self.is(Types::INTEGER, value), true),
            (self.is(float, value), intrinsic == Intrinsic::IsReal),
            (!self.is(Types::NUMBER, value), false),
        ];
        self.first_answer(&cases, intrinsic, &[value], frame)
    }

    /// `eq?` compares numbers as `eqv?` does, since compiled code may box one number twice. Hardly any
    /// `eq?` meets a boxed number, so a guard stands in for that case until it has failed.
    fn identity(&mut self, args: &[ValueId], frame: ValueId) -> ValueId {
        let has_failed = self.host.mispredictions(self.operand_reason) > 0;
        if has_failed || self.request.caution == Caution::AllTypes {
            return self.equivalence(Intrinsic::Eq, IDENTIFIED, args, frame);
        }
        if !args.iter().any(|&arg| self.types(arg).within(IDENTIFIED)) {
            // One operand is enough, and the earlier is likelier to stay the same in a loop.
            let is_boxed = self.test(Test::IsBoxedNumber, &[args[0].min(args[1])]);
            self.guard(!is_boxed, self.operand_reason);
        }
        let same = self.test(Test::Same, args);
        self.boolean(same)
    }

    fn equivalence(
        &mut self,
        intrinsic: Intrinsic,
        simple: Types,
        args: &[ValueId],
        frame: ValueId,
    ) -> ValueId {
        let same = self.test(Test::Same, args);
        if args.iter().any(|&arg| self.types(arg).within(simple | Types::OTHER_IMMEDIATE)) {
            return self.boolean(same);
        }
        let cases = [(same, true), (self.is(simple, args[0]), false)];
        self.first_answer(&cases, intrinsic, args, frame)
    }
}
