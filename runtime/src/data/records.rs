//! Record types. A type is known by its number, which is the identity in its records' headers.

use super::guards::mark_record_type;
use super::hash::scramble;
use super::inheritance::Heredity;
use super::{elements, label, truth};
use crate::argument::fixnum_of_size;
use crate::numbers::numeric_record_types;
use crate::{Answer, Failure, Runtime};
pub(crate) use junco_gc::FIRST_RECORD_TYPE;
use junco_gc::Value;
use junco_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const TYPE_LIMIT: usize = 1 << 31;
const RECENT_DEFINITIONS: usize = 16;

#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct RecordType {
    pub name: Name,
    /// Those that it inherits come first.
    pub fields: Vec<Name>,
    pub heredity: Heredity,
}

impl RecordType {
    pub fn new(name: Name, fields: Vec<Name>) -> RecordType {
        RecordType { name, fields, heredity: Heredity::default() }
    }
}

/// A local definition makes a type each time that it runs, and none is ever freed. So types that
/// are spelt alike share one description, and each further one takes a word.
#[derive(Default)]
pub(crate) struct RecordTypes {
    /// From [`FIRST_RECORD_TYPE`] on.
    pub(super) by_number: Vec<Rc<RecordType>>,
    pub(super) sharing: super::shared_types::Sharing,
    descriptions: FxHashSet<Rc<RecordType>>,
    by_uid: FxHashMap<Name, u32>,
    /// The latest definitions to have run, which need not be read again if they run again.
    recent: [Option<(Definition, Rc<RecordType>)>; RECENT_DEFINITIONS],
}

/// The constants that describe a type. No other objects have their addresses during the epoch.
#[derive(PartialEq)]
struct Definition {
    operands: [Value; 3],
    epoch: usize,
}

impl RecordTypes {
    pub(crate) fn built_in() -> RecordTypes {
        let types = numeric_record_types().into_iter().chain([mark_record_type()]);
        RecordTypes { by_number: types.map(Rc::new).collect(), ..RecordTypes::default() }
    }

    pub(crate) fn get(&self, number: u32) -> Option<&RecordType> {
        self.by_number.get((number as usize).checked_sub(FIRST_RECORD_TYPE)?).map(Rc::as_ref)
    }

    pub(super) fn with_uid(&self, uid: &str) -> Option<(u32, &RecordType)> {
        let number = *self.by_uid.get(uid)?;
        Some((number, self.get(number)?))
    }

    /// Gives the next type's number, or `None` if there can be none.
    #[inline]
    fn make_room(&mut self) -> Option<usize> {
        self.by_number.try_reserve(1).ok()?;
        Some(FIRST_RECORD_TYPE + self.by_number.len()).filter(|&number| number < TYPE_LIMIT)
    }

    /// Gives the new type's number, or `None` if there is no room for another.
    fn add(&mut self, description: RecordType) -> Option<usize> {
        self.make_room()?;
        let index = match self.sharing.registry.clone() {
            Some(shared) => self.register(&shared, &description),
            None => self.push(description) - FIRST_RECORD_TYPE,
        };
        if self.sharing.is_defining_builtins {
            self.sharing.builtins.push(index);
        }
        Some(FIRST_RECORD_TYPE + index)
    }

    /// Gives the type's number.
    pub(super) fn push(&mut self, description: RecordType) -> usize {
        let number = FIRST_RECORD_TYPE + self.by_number.len();
        let shared = self.descriptions.get(&description).cloned().unwrap_or_else(|| {
            let shared = Rc::new(description);
            self.descriptions.insert(shared.clone());
            shared
        });
        self.by_uid.extend(shared.heredity.uid.clone().map(|uid| (uid, number as u32)));
        self.by_number.push(shared);
        number
    }
}

impl Runtime {
    pub(crate) fn record_type_name(&self, number: u32) -> String {
        let description = self.record_types.by_number.get(number as usize - FIRST_RECORD_TYPE);
        description.map_or("record", |it| &it.name).to_owned()
    }

    /// `None` for anything but a record.
    pub fn record_type(&self, record: Value) -> Option<&RecordType> {
        self.record_types.get(record.record_type()?)
    }

    pub(super) fn add_record_type(&mut self, description: RecordType, name: Value) -> Answer {
        match self.record_types.add(description) {
            Some(number) => Ok(Value::fixnum(number as i64)),
            None => Err(Failure::error("define-record-type: too many record types:", &[name])),
        }
    }
}

pub(crate) fn make_record_type(
    rt: &mut Runtime,
    name: Value,
    fields: Value,
    mutable: Value,
) -> Answer {
    let definition = Definition { operands: [name, fields, mutable], epoch: rt.epochs.current() };
    let (types, slot) = (&mut rt.record_types, scramble(name.0) as usize % RECENT_DEFINITIONS);
    let is_alone = types.sharing.registry.is_none() && !types.sharing.is_defining_builtins;
    if let Some(number) = types.make_room().filter(|_| is_alone)
        && let Some((known, description)) = &types.recent[slot]
        && *known == definition
    {
        types.by_number.push(description.clone());
        return fixnum_of_size(number);
    }
    let number = describe_record_type(rt, name, fields, mutable)?;
    let types = &mut rt.record_types;
    let made = number.as_fixnum().and_then(|n| types.by_number.get(n as usize - FIRST_RECORD_TYPE));
    types.recent[slot] = made.map(|description| (definition, description.clone()));
    Ok(number)
}

#[inline(never)]
fn describe_record_type(rt: &mut Runtime, name: Value, fields: Value, mutable: Value) -> Answer {
    let fields = elements(fields).map(|field| label(field).into()).collect();
    let mut description = RecordType::new(label(name).into(), fields);
    description.heredity.is_inspectable = mutable != Value::ABSENT;
    description.heredity.mutable = elements(mutable).map(Value::is_true).collect();
    description.heredity.mutable.resize(description.fields.len(), false);
    rt.add_record_type(description, name)
}

pub(crate) fn is_record_of(_: &mut Runtime, value: Value, record_type: Value) -> Answer {
    truth(value.record_type().is_some_and(|number| Value::fixnum(number.into()) == record_type))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn types_that_are_spelt_alike_differ_but_share_a_description() {
        let mut types = RecordTypes::default();
        let numbers = ["x", "y", "x"]
            .map(|field| types.add(RecordType::new("point".into(), vec![field.into()])));
        assert_eq!(numbers, [0, 1, 2].map(|index| Some(FIRST_RECORD_TYPE + index)));
        assert!(Rc::ptr_eq(&types.by_number[0], &types.by_number[2]));
        assert_ne!(types.by_number[0], types.by_number[1]);
    }
}
