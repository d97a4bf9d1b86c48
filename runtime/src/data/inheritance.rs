//! What R6RS adds to record types: parents, identities that outlast a definition, and inspection.

use super::elements;
use super::records::RecordType;
use crate::argument::{fixnum_of_size, index, label, truth};
use crate::text::symbol_name;
use crate::{Answer, Failure, Runtime, Who};
use junco_gc::{Kind, Value};
use junco_syntax::Name;

/// By default a type has no parent, cannot be one, and hides itself from inspection.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub struct Heredity {
    /// The numbers of its ancestors, from the root. So each ancestor's place is its own depth.
    pub ancestors: Vec<u32>,
    /// Names a nongenerative type.
    pub uid: Option<Name>,
    pub is_extensible: bool,
    pub is_inspectable: bool,
    /// Typed code trusts its fields, so no untyped definition may share its uid.
    pub is_typed: bool,
    /// For each of its own fields, which follow those that it inherits.
    pub mutable: Vec<bool>,
}

fn described(rt: &Runtime, number: Value) -> Option<&RecordType> {
    rt.record_types.get(u32::try_from(number.as_fixnum()?).ok()?)
}

fn type_argument<'a>(rt: &'a Runtime, who: &str, number: Value) -> Result<&'a RecordType, Failure> {
    described(rt, number).ok_or_else(|| Failure::wrong_type(who, "a record type", number))
}

/// `traits` is `(who name sealed? opaque?)`, and each field is `(mutable name)` or `(immutable name)`.
/// `opaque?` is a symbol for a type with typed fields.
pub(crate) fn derive_record_type(
    rt: &mut Runtime,
    traits: Value,
    parent: Value,
    uid: Value,
    own_fields: Value,
) -> Answer {
    let [who, name, sealed, opaque] = elements(traits).collect::<Vec<_>>()[..] else {
        return Err(Failure::out_of_range("derive-record-type", traits));
    };
    let who = &label(who);
    let mut fields = Vec::new();
    let mut heredity = Heredity {
        uid: uid.is_true().then(|| label(uid).into()),
        is_extensible: !sealed.is_true(),
        is_inspectable: !opaque.is_true(),
        is_typed: symbol_name(opaque).is_some(),
        ..Heredity::default()
    };
    if let Some(number) = parent.as_fixnum() {
        let parent = type_argument(rt, who, parent)?;
        if !parent.heredity.is_extensible {
            let message =
                format!("{who}: the type {} is sealed, and cannot be a parent of", parent.name);
            return Err(Failure::error(message, &[name]));
        }
        fields.clone_from(&parent.fields);
        heredity.ancestors = [&parent.heredity.ancestors[..], &[number as u32]].concat();
        heredity.is_inspectable &= parent.heredity.is_inspectable;
    }
    for field in elements(own_fields) {
        let mut parts = elements(field).map(label);
        heredity.mutable.push(parts.next().is_some_and(|word| word == "mutable"));
        fields.push(parts.next().unwrap_or_default().into());
    }
    let description = RecordType { name: label(name).into(), fields, heredity };
    match description.heredity.uid.as_ref().and_then(|uid| rt.record_types.with_uid(uid)) {
        None => rt.add_record_type(description, name),
        Some((number, first))
            if first.fields == description.fields && first.heredity == description.heredity =>
        {
            fixnum_of_size(number as usize)
        }
        Some(_) => {
            Err(Failure::error(format!("{who}: a different record type has the uid"), &[uid]))
        }
    }
}

/// Whether the value's type is a proper descendant of the given one.
pub(crate) fn extends(rt: &mut Runtime, value: Value, ancestor: Value) -> Answer {
    let ancestors = rt.record_type(value).map_or(&[][..], |own| &own.heredity.ancestors);
    // Most records have no ancestors, and most of the others few.
    let is_it = |&number: &u32| Value::fixnum(number.into()) == ancestor;
    truth(match ancestors.len() {
        ..=4 => ancestors.iter().any(is_it),
        _ => described(rt, ancestor)
            .and_then(|ancestor| ancestors.get(ancestor.heredity.ancestors.len()))
            .is_some_and(is_it),
    })
}

/// Whether the value's type, or an ancestor of that, has the uid. No such type need exist.
pub(crate) fn has_uid(rt: &mut Runtime, value: Value, uid: Value) -> Answer {
    let Some((own, uid)) = rt.record_type(value).zip(symbol_name(uid)) else { return truth(false) };
    let ancestors = own.heredity.ancestors.iter().filter_map(|&number| rt.record_types.get(number));
    let mut uids = ancestors.chain([own]).filter_map(|type_| type_.heredity.uid.as_deref());
    truth(uids.any(|own| own == uid.to_str()))
}

pub(crate) fn type_of(_: &mut Runtime, value: Value) -> Answer {
    Ok(value.record_type().map_or(Value::FALSE, |number| Value::fixnum(number.into())))
}

pub(crate) fn is_opaque(rt: &mut Runtime, who: Who, number: Value) -> Answer {
    truth(!type_argument(rt, who, number)?.heredity.is_inspectable)
}

/// `(name parent uid sealed? inherited-count own-names own-mutability)`, the last two as vectors.
pub(crate) fn describe(rt: &mut Runtime, who: Who, number: Value) -> Answer {
    let RecordType { name, fields, heredity } = type_argument(rt, who, number)?.clone();
    let (inherited, own) = fields.split_at(fields.len().saturating_sub(heredity.mutable.len()));
    let names: Vec<_> = own.iter().map(|field| rt.symbol(field)).collect();
    let mutable: Vec<_> = heredity.mutable.iter().map(|&flag| Value::boolean(flag)).collect();
    let parts = [
        rt.symbol(&name),
        heredity.ancestors.last().map_or(Value::FALSE, |&parent| Value::fixnum(parent.into())),
        heredity.uid.map_or(Value::FALSE, |uid| rt.symbol(&uid)),
        Value::boolean(!heredity.is_extensible),
        Value::fixnum(inherited.len() as i64),
        rt.vector(&names),
        rt.vector(&mutable),
    ];
    Ok(rt.list(&parts))
}

pub(crate) fn list_to_record(rt: &mut Runtime, who: Who, number: Value, list: Value) -> Answer {
    let size = type_argument(rt, who, number)?.fields.len();
    let values: Vec<_> = elements(list).take(size + 1).collect();
    match number.as_fixnum() {
        Some(number) if values.len() == size => {
            Ok(rt.heap.identified(Kind::Record, number as u32, &values))
        }
        _ => Err(Failure::wrong_type(who, &format!("values for {size} fields"), list)),
    }
}

fn field_index(who: &str, record: Value, at: Value) -> Result<usize, Failure> {
    let header = record.record_type().and(record.header());
    index(who, at, header.ok_or_else(|| Failure::wrong_type(who, "a record", record))?.length())
}

pub(crate) fn field(rt: &mut Runtime, who: Who, record: Value, at: Value) -> Answer {
    let at = field_index(who, record, at)?;
    // SAFETY: `field_index` has found a record with that field.
    Ok(unsafe { rt.record_field(record, at) })
}

pub(crate) fn set_field(
    rt: &mut Runtime,
    who: Who,
    record: Value,
    at: Value,
    new: Value,
) -> Answer {
    let at = field_index(who, record, at)?;
    // SAFETY: `field_index` has found a record with that field.
    unsafe { rt.set_record_field(record, at, new) };
    Ok(Value::VOID)
}
