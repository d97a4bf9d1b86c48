//! Turns `%call-c` into a direct call, with its arguments and its result in raw form.
//!
//! `foreign-procedure` expands to a procedure of its own, so each function's types are a literal
//! here, and each has its own count of mispredictions. The first compilation takes only the usual
//! kind of value for each argument, the second takes more, and the third calls the primitive.

use super::Builder;
use super::emit::Condition;
use crate::function::{Constant, Op, Repr, ValueId};
use crate::low::{CType, Element, Low, Shape, Test};
use crate::optimise::Caution;
use crate::optimise::range::Range;
use crate::primitives::Prim;
use crate::types::Types;

impl Builder<'_> {
    /// `None` for any other primitive, and for a call that is better left to this one.
    pub fn direct_c_call(&mut self, prim: Prim, args: &[ValueId]) -> Option<ValueId> {
        let ("%call-c", &[description, types, vector]) = (prim.info().name, args) else {
            return None;
        };
        let Constant::Literal(types) = self.unit.function.as_constant(types)? else { return None };
        let types = self.host.c_types(types)?;
        let (&result, parameters) = types.split_first()?;
        // The macro makes the vector for this call alone, so nothing has changed it.
        let values = match self.unit.low(vector) {
            _ if parameters.is_empty() => Vec::new(),
            Some(Low::New(Shape::Vector)) => self.unit.args(vector).to_vec(),
            _ => return None,
        };
        let mispredictions = self.host.mispredictions(self.operand_reason);
        let is_cautious = mispredictions >= 2 || self.request.caution == Caution::AllTypes;
        if is_cautious || values.len() != parameters.len() {
            return None;
        }
        let call = Low::CallC(element_for(result)?, singles_among(parameters)?);

        self.check_type(Types::BYTEVECTOR, description);
        let mut operands = vec![description];
        for (&parameter, value) in parameters.iter().zip(values) {
            operands.push(self.c_argument(parameter, value, mispredictions == 0));
        }
        let raw = self.emit(call, &operands);
        Some(self.c_result(result, raw))
    }

    fn c_argument(&mut self, parameter: CType, value: ValueId, is_usual: bool) -> ValueId {
        match parameter {
            CType::Number(element) => match Range::of_element(element) {
                Some(range) => self.c_integer(range, value, is_usual),
                None => self.c_float(value, is_usual),
            },
            CType::Pointer => self.c_pointer(value),
            CType::String => self.converted_by("%c-string", value),
            CType::Bool | CType::Void => {
                self.check_type(Types::BOOLEAN, value);
                let is_false = self.is(Types::FALSE, value);
                let [zero, one] = [0, 1].map(|n| self.unit.word(n));
                self.select(is_false, zero, one)
            }
        }
    }

    fn c_integer(&mut self, range: Range, value: ValueId, is_usual: bool) -> ValueId {
        if !is_usual || range.within(Range::FIXNUM) || self.wides.contains_key(&value) {
            return self.word_within(range, value);
        }
        self.expect_type(Types::FIXNUM, value);
        if range.low == 0 {
            let is_natural = self.is_natural(value);
            self.check(is_natural);
        }
        self.emit(Low::Untag, &[value])
    }

    fn c_float(&mut self, mut value: ValueId, is_usual: bool) -> ValueId {
        if !is_usual || self.types(value) == Types::FIXNUM {
            let converted = self.try_case(0.5, |builder| {
                builder.require_type(Types::FIXNUM, value);
                let raw = builder.emit(Low::ToFloat, &[value]);
                builder.emit(Low::Box, &[raw])
            });
            value = self.join_cases(converted.into_iter().collect(), value);
        }
        self.expect_type(Types::FLOAT, value);
        self.emit(Low::Unbox, &[value])
    }

    fn c_pointer(&mut self, value: ValueId) -> ValueId {
        let address = self.try_case(0.6, |builder| {
            builder.require_type(Types::FIXNUM, value);
            let is_natural = builder.is_natural(value);
            builder.require(is_natural);
            value
        });
        let storage = self.try_case(0.9, |builder| {
            builder.require_type(Types::BYTEVECTOR | Types::F64VECTOR, value);
            value
        });
        let other = self.converted_by("%c-pointer", value);
        let pointer = self.join_cases(address.into_iter().chain(storage).collect(), other);
        // Each of the cases has shown this.
        let is_pointer = self.is(Types::C_POINTER, pointer);
        self.given(is_pointer);
        pointer
    }

    /// Calls a primitive that gives a pointer, or `#f` if it cannot.
    fn converted_by(&mut self, name: &str, value: ValueId) -> ValueId {
        let prim = Prim::named(name).expect("the table has it");
        let pointer = self.push(Op::Prim(prim), &[value], Repr::Tagged);
        let has_declined = self.is(Types::FALSE, pointer);
        self.guard(!has_declined, self.operand_reason);
        pointer
    }

    fn c_result(&mut self, result: CType, raw: ValueId) -> ValueId {
        match result {
            CType::Void => self.constant(Constant::Void),
            CType::Bool => {
                let zero = self.unit.word(0);
                let is_zero = self.test(Test::WordEqual, &[raw, zero]);
                self.boolean(!is_zero)
            }
            _ => match element_for(result).and_then(Range::of_element) {
                Some(range) => {
                    let wide = self.wide(raw, None, range);
                    self.box_integer(wide).expect("a result fits a word")
                }
                None => self.emit(Low::Box, &[raw]),
            },
        }
    }

    fn expect_type(&mut self, types: Types, value: ValueId) {
        let condition = self.is(types, value);
        self.guard(condition, self.operand_reason);
    }

    fn is_natural(&mut self, fixnum: ValueId) -> Condition {
        let minus_one = self.unit.fixnum(-1);
        self.test(Test::Less, &[minus_one, fixnum])
    }
}

/// How to read a result. A string may lie in an argument, so it must be copied before anything can
/// collect, as only the primitive does.
fn element_for(result: CType) -> Option<Element> {
    match result {
        CType::Number(element) => Some(element),
        CType::Bool => Some(Element::U8),
        CType::Void | CType::Pointer => Some(Element::U64),
        CType::String => None,
    }
}

/// A bit for each parameter of single precision, if they all have one.
fn singles_among(parameters: &[CType]) -> Option<u64> {
    let mut singles = (0..).zip(parameters).filter(|(_, c)| **c == CType::Number(Element::F32));
    singles.try_fold(0, |bits, (position, _)| Some(bits | 1u64.checked_shl(position)?))
}
