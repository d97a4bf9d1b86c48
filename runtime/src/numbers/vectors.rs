//! SRFI 4's numeric vectors.
//!
//! A `u8vector` is a bytevector, and an `f64vector` has a kind of its own. Each of the others is a
//! record around a bytevector, whose type the runtime defines before any other.

use super::{from_literal, real, to_literal, tower};
use crate::argument::{fixnum_of_size, index, label, requested_length, truth};
use crate::data::FIRST_RECORD_TYPE;
use crate::text::{bytes, bytes_mut, new_bytevector};
use crate::{Answer, Failure, RecordType, Runtime, Who, fields};
use junco_gc::{Heap, Kind, Value};
use junco_ir::primitives::element_of_type;
use junco_syntax::element::Element;
use junco_syntax::literal::{Number, Real};
use std::cell::Cell;

pub(crate) fn is_f64vector(_: &mut Runtime, x: Value) -> Answer {
    truth(x.kind() == Some(Kind::F64Vector))
}

/// The record types with which a runtime starts.
pub(crate) fn numeric_record_types() -> Vec<RecordType> {
    let of = |element: Element| RecordType::new(element.tag().into(), Vec::new());
    Element::ALL.map(of).into()
}

/// The element type and bytes of any numeric vector. They last until the next collection.
#[inline]
pub fn numeric_vector<'a>(value: Value) -> Option<(Element, &'a [u8])> {
    let header = value.header()?;
    match header.kind() {
        Kind::Bytevector => Some((Element::U8, bytes(value)?)),
        Kind::F64Vector => {
            let (start, size) = (value.field_address(0).cast(), header.length() * size_of::<f64>());
            // SAFETY: the header of a live object counts the doubles that follow it.
            Some((Element::F64, unsafe { std::slice::from_raw_parts(start, size) }))
        }
        Kind::Record => {
            let element = Element::ALL.get(header.identity() as usize - FIRST_RECORD_TYPE)?;
            Some((*element, bytes(*fields(&value, Kind::Record)?.first()?)?))
        }
        _ => None,
    }
}

/// Whether both are numeric vectors, and equal. Compiled code may have stored any NaN, so all count as one.
pub(crate) fn have_same_elements(a: Value, b: Value) -> bool {
    let Some(((element, x), (other, y))) = numeric_vector(a).zip(numeric_vector(b)) else {
        return false;
    };
    let is_nan =
        |bytes| matches!(element.decode(bytes, 0), Number::Real(Real::Float(x)) if x.is_nan());
    let mut pairs = x.chunks(element.size()).zip(y.chunks(element.size()));
    (element, x.len()) == (other, y.len())
        && (x == y || pairs.all(|(x, y)| x == y || is_nan(x) && is_nan(y)))
}

pub fn numeric_vector_of(heap: &mut Heap, element: Element, bytes: &[u8]) -> Value {
    let data =
        heap.raw(if element == Element::F64 { Kind::F64Vector } else { Kind::Bytevector }, bytes);
    if matches!(element, Element::U8 | Element::F64) { data } else { wrap(heap, element, data) }
}

fn wrap(heap: &mut Heap, element: Element, bytevector: Value) -> Value {
    heap.identified(Kind::Record, (FIRST_RECORD_TYPE + element as usize) as u32, &[bytevector])
}

fn doubles<'a>(who: &str, vector: Value) -> Result<&'a [Cell<f64>], Failure> {
    let header = vector.header().filter(|header| header.kind() == Kind::F64Vector);
    let length = header.ok_or_else(|| Failure::wrong_type(who, "an f64vector", vector))?.length();
    // SAFETY: the header of a live object counts the doubles that follow it.
    Ok(unsafe { std::slice::from_raw_parts(vector.field_address(0).cast(), length) })
}

pub(crate) fn make_f64vector(rt: &mut Runtime, who: Who, length: Value, fill: Value) -> Answer {
    let length = requested_length(who, length)?;
    let fill = if fill == Value::ABSENT { 0.0 } else { tower::to_float(real(who, fill)?) };
    let vector = rt.heap.try_raw(Kind::F64Vector, length)?;
    if fill.to_bits() != 0 {
        doubles(who, vector)?.iter().for_each(|element| element.set(fill));
    }
    Ok(vector)
}

pub(crate) fn f64vector_length(_: &mut Runtime, who: Who, vector: Value) -> Answer {
    fixnum_of_size(doubles(who, vector)?.len())
}

pub(crate) fn f64vector_ref(rt: &mut Runtime, who: Who, vector: Value, at: Value) -> Answer {
    let elements = doubles(who, vector)?;
    Ok(rt.float(elements[index(who, at, elements.len())?].get()))
}

pub(crate) fn f64vector_set(
    _: &mut Runtime,
    who: Who,
    vector: Value,
    at: Value,
    x: Value,
) -> Answer {
    let elements = doubles(who, vector)?;
    elements[index(who, at, elements.len())?].set(tower::to_float(real(who, x)?));
    Ok(Value::VOID)
}

pub(crate) fn numeric_type(_: &mut Runtime, tag: Value) -> Answer {
    let element =
        Element::tagged(&label(tag)).ok_or_else(|| Failure::out_of_range("%numeric-type", tag))?;
    fixnum_of_size(FIRST_RECORD_TYPE + element as usize)
}

/// One load or store of an element: its type, and the name that the user called.
struct Access {
    element: Element,
    who: Value,
}

impl Access {
    fn new(who: Value, record_type: Value) -> Result<Access, Failure> {
        let element = record_type.as_fixnum().and_then(element_of_type);
        let element =
            element.ok_or_else(|| Failure::out_of_range("numeric vector", record_type))?;
        Ok(Access { element, who })
    }

    /// For a vector that is a record.
    fn of_record(who: Value, record_type: Value) -> Result<Access, Failure> {
        match Access::new(who, record_type)? {
            Access { element: Element::U8 | Element::F64, .. } => {
                Err(Failure::out_of_range("numeric vector", record_type))
            }
            access => Ok(access),
        }
    }

    /// The offset, if a whole element lies there in the bytevector.
    fn offset_in(&self, bytevector: Value, at: Value) -> Result<usize, Failure> {
        let wrong_type = || Failure::wrong_type(&self.name(), "a bytevector", bytevector);
        let length = bytes(bytevector).ok_or_else(wrong_type)?.len();
        let offsets = (length + 1).saturating_sub(self.element.size());
        let offset = at.as_fixnum().map(|at| at as usize).filter(|&at| at < offsets);
        offset.ok_or_else(|| Failure::bad_index(&self.name(), at, length))
    }

    fn name(&self) -> String {
        label(self.who)
    }

    /// The vector's bytes, and the index if it lies within them.
    fn place<'a>(&self, vector: Value, at: Value) -> Result<(&'a [u8], usize), Failure> {
        let Some((_, bytes)) = numeric_vector(vector).filter(|found| found.0 == self.element)
        else {
            let tag = self.element.tag();
            let article = if tag.starts_with('u') { "a" } else { "an" };
            return Err(Failure::wrong_type(
                &self.name(),
                &format!("{article} {tag}vector"),
                vector,
            ));
        };
        let length = bytes.len() / self.element.size();
        match at.as_fixnum().map(|at| at as usize) {
            Some(at) if at < length => Ok((bytes, at)),
            _ => Err(Failure::bad_index(&self.name(), at, length)),
        }
    }

    fn encode(&self, value: Value) -> Result<[u8; 8], Failure> {
        let encoded = to_literal(value).and_then(|number| self.element.encode(&number));
        encoded.ok_or_else(|| Failure::wrong_type(&self.name(), &self.element.expectation(), value))
    }
}

pub(crate) fn make_numeric(
    rt: &mut Runtime,
    who: Value,
    record_type: Value,
    length: Value,
    fill: Value,
) -> Answer {
    let access = Access::of_record(who, record_type)?;
    let (length, size) = (requested_length(&access.name(), length)?, access.element.size());
    let fill = access.encode(fill)?;
    let bytevector = new_bytevector(&mut rt.heap, length.saturating_mul(size), |out| {
        out.iter_mut().enumerate().for_each(|(at, byte)| *byte = fill[at & (size - 1)]);
    })?;
    Ok(wrap(&mut rt.heap, access.element, bytevector))
}

pub(crate) fn numeric_ref(
    rt: &mut Runtime,
    who: Value,
    record_type: Value,
    vector: Value,
    at: Value,
) -> Answer {
    let access = Access::of_record(who, record_type)?;
    let (bytes, at) = access.place(vector, at)?;
    Ok(from_literal(&mut rt.heap, &access.element.decode(bytes, at)))
}

pub(crate) fn numeric_set(
    _: &mut Runtime,
    who: Value,
    record_type: Value,
    vector: Value,
    at: Value,
    x: Value,
) -> Answer {
    let access = Access::of_record(who, record_type)?;
    let ((_, at), size) = (access.place(vector, at)?, access.element.size());
    let encoded = access.encode(x)?;
    // SAFETY: `place` found a record around a bytevector, and this is now its only view.
    let bytes = unsafe { bytes_mut(*vector.field_address(0)) };
    bytes[at * size..][..size].copy_from_slice(&encoded[..size]);
    Ok(Value::VOID)
}

pub(crate) fn packed_ref(
    rt: &mut Runtime,
    who: Value,
    record_type: Value,
    bytevector: Value,
    at: Value,
) -> Answer {
    let access = Access::new(who, record_type)?;
    let offset = access.offset_in(bytevector, at)?;
    let number = access.element.decode(&bytes(bytevector).unwrap_or_default()[offset..], 0);
    Ok(from_literal(&mut rt.heap, &number))
}

pub(crate) fn packed_set(
    _: &mut Runtime,
    who: Value,
    record_type: Value,
    bytevector: Value,
    at: Value,
    x: Value,
) -> Answer {
    let access = Access::new(who, record_type)?;
    let (offset, size) = (access.offset_in(bytevector, at)?, access.element.size());
    let encoded = access.encode(x)?;
    // SAFETY: `offset_in` found a bytevector, and this is now its only view.
    let bytes = unsafe { bytes_mut(bytevector) };
    bytes[offset..][..size].copy_from_slice(&encoded[..size]);
    Ok(Value::VOID)
}
