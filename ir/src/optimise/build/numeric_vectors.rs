//! The inline forms of loads and stores of raw numbers: in SRFI 4's vectors, and at any byte of a
//! bytevector.

use super::Builder;
use crate::function::ValueId;
use crate::low::{Element, FixnumOp, Low, Place, Test};
use crate::optimise::range::Range;
use crate::primitives::{Intrinsic, Prim};
use crate::types::Types;

impl Builder<'_> {
    /// For the primitives whose operands are `[who, record type, vector, index, value?]`.
    pub fn numeric_access(
        &mut self,
        intrinsic: Intrinsic,
        args: &[ValueId],
        frame: ValueId,
    ) -> ValueId {
        let general = |builder: &mut Self| builder.native(Prim::from(intrinsic), args, frame);
        let is_packed = matches!(intrinsic, Intrinsic::PackedRef | Intrinsic::PackedSet);
        let element =
            self.unit.facts[args[1]].fixnum().and_then(crate::primitives::element_of_type);
        let (place, storage) = match element {
            Some(element) if is_packed => {
                self.check_packed(element, args[2], args[3]);
                (Place::Packed(element), args[2])
            }
            Some(Element::U8 | Element::F64) | None => return general(self),
            Some(element) => (Place::Numeric(element), self.checked_storage(element, args)),
        };
        let operands = [storage, args[3]];
        match args.get(4) {
            Some(&value) => self.store_number(place, operands, value, general),
            None => self.load_number(place, operands),
        }
    }

    fn checked_storage(&mut self, element: Element, args: &[ValueId]) -> ValueId {
        let is_vector = self.test(Test::IsRecord, &[args[2], args[1]]);
        self.check(is_vector);
        let storage = self.emit(Low::Load(Place::Storage), &[args[2]]);
        let bytes = self.emit(Low::Length(Types::BYTEVECTOR), &[storage]);
        let scale = self.unit.fixnum(element.size().ilog2().into());
        let length = self.emit(Low::Fixnum(FixnumOp::ShiftRight), &[bytes, scale]);
        self.check_below(args[3], length);
        storage
    }

    fn check_packed(&mut self, element: Element, bytevector: ValueId, offset: ValueId) {
        let length = self.length(Types::BYTEVECTOR, bytevector);
        self.check_below(offset, length);
        let others = self.unit.fixnum(element.size() as i64 - 1);
        let last = self.without_overflow(FixnumOp::Add, offset, others);
        self.check_below(last, length);
    }

    pub fn load_number(&mut self, place: Place, operands: [ValueId; 2]) -> ValueId {
        let raw = self.emit(Low::Load(place), &operands);
        let Some(range) = place.element().and_then(Range::of_element) else {
            return self.emit(Low::Box, &[raw]);
        };
        let wide = self.wide(raw, None, range);
        self.box_integer(wide).expect("an element fits a word")
    }

    /// A float element takes any real number, which `general` converts.
    pub fn store_number(
        &mut self,
        place: Place,
        [storage, index]: [ValueId; 2],
        value: ValueId,
        general: impl FnOnce(&mut Self) -> ValueId,
    ) -> ValueId {
        if let Some(range) = place.element().and_then(Range::of_element) {
            let word = self.word_within(range, value);
            return self.store(place, &[storage, index, word]);
        }
        let quick = self.try_case(0.99, |builder| {
            builder.require_type(Types::FLOAT, value);
            let raw = builder.emit(Low::Unbox, &[value]);
            builder.store(place, &[storage, index, raw])
        });
        let result = general(self);
        self.join_cases(quick.into_iter().collect(), result)
    }

    /// Checks that the value is an integer in an element's range, and gives its bits.
    pub fn word_within(&mut self, range: Range, value: ValueId) -> ValueId {
        if range.within(Range::FIXNUM) {
            self.check_type(Types::FIXNUM, value);
            let [before, after] =
                [range.low - 1, range.high + 1].map(|n| self.unit.fixnum(n as i64));
            let tests = match range.low {
                0 => vec![(Test::Below, [value, after])],
                _ => vec![(Test::Less, [before, value]), (Test::Less, [value, after])],
            };
            for (test, operands) in tests {
                let holds = self.test(test, &operands);
                self.check(holds);
            }
            return self.emit(Low::Untag, &[value]);
        }
        let wide = self.stored_integer(value);
        let wrapped = self.wide(wide.low, None, range);
        if let Some((high, needed)) =
            wide.high.zip(wrapped.high).filter(|_| !wide.range.within(range))
        {
            let fits = self.test(Test::WordEqual, &[high, needed]);
            self.check(fits);
        }
        wide.low
    }
}
