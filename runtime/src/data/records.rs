//! Record types. A type is known by its number, which is the identity in its records' headers.

use super::{elements, label, truth};
use crate::{Answer, Failure, RecordType, Runtime};
use junco_gc::{Kind, Value};

/// Above the identity of every opaque object, so that the identity alone tells a record's type.
pub(crate) const FIRST_RECORD_TYPE: usize = 1 << 24;
const TYPE_LIMIT: usize = 1 << 31;

impl Runtime {
    /// `None` for anything but a record.
    pub fn record_type(&self, record: Value) -> Option<&RecordType> {
        self.record_types.get(type_number(record)? as usize - FIRST_RECORD_TYPE)
    }
}

fn type_number(record: Value) -> Option<u32> {
    record.header().filter(|header| header.kind() == Kind::Record).map(|header| header.identity())
}

pub(super) fn make_record_type(rt: &mut Runtime, name: Value, fields: Value) -> Answer {
    let number = FIRST_RECORD_TYPE + rt.record_types.len();
    if number == TYPE_LIMIT {
        return Err(Failure::error("define-record-type: too many record types:", &[name]));
    }
    let fields = elements(fields).map(|field| label(field).into()).collect();
    rt.record_types.push(RecordType { name: label(name).into(), fields });
    Ok(Value::fixnum(number as i64))
}

pub(super) fn is_record_of(_: &mut Runtime, value: Value, record_type: Value) -> Answer {
    truth(type_number(value).is_some_and(|number| Value::fixnum(number.into()) == record_type))
}
