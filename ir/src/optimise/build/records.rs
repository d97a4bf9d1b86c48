//! Makes, reads and writes records, in the layouts that the profile saw: ordinary, or flat with raw
//! floats. A test of the layout is settled at once for a type that has no flat records.

use super::Builder;
use crate::function::ValueId;
use crate::low::{Low, Place, Shape, Test};
use crate::optimise::Identity;
use crate::primitives::Prim;
use crate::profile::Seen;
use crate::types::Types;

const ONLY_ORDINARY: Option<Seen> = Some(Seen(Seen::ORDINARY_RECORD));
const ONLY_FLAT: Option<Seen> = Some(Seen(Seen::FLAT_RECORD));

impl Builder<'_> {
    /// The number of a record type, if it is a constant and may have flat records.
    pub fn flat_type(&mut self, record_type: ValueId) -> Option<u32> {
        self.may_be_flat(self.unit.facts[record_type].fixnum()?)
    }

    fn may_be_flat(&mut self, number: i64) -> Option<u32> {
        let flat = u32::try_from(number).ok().filter(|&number| self.host.may_be_flat(number));
        if flat.is_none() {
            self.unit.ordinary_types.get_or_insert_default().insert(number);
        }
        flat
    }

    pub fn make_record(&mut self, args: &[ValueId], seen: Option<Seen>) -> ValueId {
        let may_be_floats = args[1..].iter().all(|&field| self.types(field).overlaps(Types::FLOAT));
        let was_flat = seen.is_none_or(|seen| seen.0 & Seen::FLAT_RECORD != 0);
        let Some(number) =
            self.flat_type(args[0]).filter(|_| may_be_floats && was_flat && args.len() > 1)
        else {
            return self.emit(Low::New(Shape::Record), args);
        };
        let flat = |builder: &mut Self| {
            let floats: Vec<ValueId> =
                args[1..].iter().map(|&field| builder.required_float(field)).collect();
            builder.emit(Low::New(Shape::FlatRecord(number)), &floats)
        };
        if seen == ONLY_FLAT {
            return flat(self);
        }
        let earlier = self.try_case(0.7, flat);
        let ordinary = self.emit(Low::New(Shape::Record), args);
        self.join_cases(earlier.into_iter().collect(), ordinary)
    }

    pub fn load_field(&mut self, index: u32, record: ValueId, seen: Option<Seen>) -> ValueId {
        let load = |builder: &mut Self, is_flat| {
            builder.require_layout(record, is_flat);
            match is_flat {
                true => {
                    let raw = builder.emit(Low::Load(Place::FlatField(index)), &[record]);
                    builder.emit(Low::Box, &[raw])
                }
                false => builder.emit(Low::Load(Place::Field(index)), &[record]),
            }
        };
        if seen == ONLY_FLAT || seen == ONLY_ORDINARY {
            return load(self, seen == ONLY_FLAT);
        }
        let flat = self.try_case(0.5, |builder| load(builder, true));
        let ordinary = self.emit(Low::Load(Place::Field(index)), &[record]);
        self.join_cases(flat.into_iter().collect(), ordinary)
    }

    /// `frame` gives the frame of this very place.
    pub fn store_field(
        &mut self,
        index: u32,
        [record, value]: [ValueId; 2],
        seen: Option<Seen>,
        frame: impl FnOnce(&mut Self) -> ValueId,
    ) -> ValueId {
        let store = |builder: &mut Self, is_flat| {
            builder.require_layout(record, is_flat);
            match is_flat {
                true => {
                    let raw = builder.required_float(value);
                    builder.store(Place::FlatField(index), &[record, raw])
                }
                false => builder.store(Place::Field(index), &[record, value]),
            }
        };
        if seen == ONLY_FLAT || seen == ONLY_ORDINARY {
            return store(self, seen == ONLY_FLAT);
        }
        let frame = frame(self);
        let cases =
            [false, true].map(|is_flat| self.try_case(0.7, |builder| store(builder, is_flat)));
        let general = Prim::named("%set-record-field!").expect("there is such a primitive");
        let index = self.unit.fixnum(index.into());
        let result = self.native(general, &[record, index, value], frame);
        self.join_cases(cases.into_iter().flatten().collect(), result)
    }

    fn require_layout(&mut self, record: ValueId, is_flat: bool) {
        if let Identity::Record(number) = self.unit.facts[record].identity {
            self.may_be_flat(number);
        }
        let holds = self.test(Test::IsFlat, &[record]);
        self.require(if is_flat { holds } else { !holds });
    }

    fn required_float(&mut self, value: ValueId) -> ValueId {
        self.require_type(Types::FLOAT, value);
        self.emit(Low::Unbox, &[value])
    }
}
