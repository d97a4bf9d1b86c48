//! Hashes that agree with `eqv?` and `equal?`, and do not change when objects move.

use super::guards::unguarded;
use crate::text::Text;
use crate::{Answer, Runtime, fields, numbers};
use junco_gc::{Kind, Value, tag};
use rustc_hash::FxHasher;
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// Only this many parts of a structure count towards its hash, which makes cycles harmless.
const PARTS_HASHED: usize = 1024;

pub(crate) fn eqv_hash(rt: &mut Runtime, value: Value) -> Answer {
    if let Some(symbol) = fields(&value, Kind::Symbol) {
        return Ok(symbol[1]);
    }
    if value.is_pointer() && !is_boxed_number(value) {
        return Ok(Value::fixnum(rt.heap.identity_hash(value).into()));
    }
    let mut hasher = FxHasher::default();
    add_identity(rt, value, &mut hasher);
    Ok(finish(&hasher))
}

#[inline]
fn is_boxed_number(value: Value) -> bool {
    matches!(value.kind(), Some(Kind::Float | Kind::Bignum | Kind::Ratio | Kind::Complex))
}

pub(crate) fn equal_hash(rt: &mut Runtime, value: Value) -> Answer {
    let mut hasher = FxHasher::default();
    match value.tag() {
        tag::PAIR | tag::VECTOR => add_structure(rt, value, &mut hasher),
        _ => add_leaf(rt, value, &mut hasher),
    }
    Ok(finish(&hasher))
}

/// Mixes once more, for keys such as whole floats, which differ only in a few high bits.
fn finish(hasher: &FxHasher) -> Value {
    let hash = hasher.finish();
    Value::fixnum(((hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as i64)
}

fn add_structure(rt: &mut Runtime, root: Value, hasher: &mut FxHasher) {
    let mut pending = SmallVec::<[Value; 32]>::from_slice(&[root]);
    let mut allowance = PARTS_HASHED;
    while let Some(mut value) = pending.pop() {
        while let (Some((car, cdr)), 1..) = (value.as_pair(), allowance) {
            allowance -= 1;
            if matches!(car.tag(), tag::PAIR | tag::VECTOR) {
                hasher.write_u64(tag::PAIR);
                pending.push(car);
            } else {
                add_leaf(rt, car, hasher);
            }
            value = cdr;
        }
        if let Some(items) = fields(&value, Kind::Vector) {
            let counted = items.len().min(allowance);
            allowance -= counted;
            hasher.write_usize(items.len());
            pending.extend_from_slice(&items[..counted]);
        } else if value.tag() != tag::PAIR {
            add_leaf(rt, value, hasher);
        }
    }
}

#[inline]
fn add_leaf(rt: &mut Runtime, value: Value, hasher: &mut FxHasher) {
    match value.kind() {
        Some(Kind::Latin1String | Kind::WideString | Kind::WidenedString) => {
            Text::of(value).hash(hasher);
        }
        Some(Kind::Closure) => add_identity(rt, unguarded(value), hasher),
        _ if let Some((_, bytes)) = numbers::numeric_vector(value) => bytes.hash(hasher),
        _ => add_identity(rt, value, hasher),
    }
}

#[inline]
fn add_identity(rt: &mut Runtime, value: Value, hasher: &mut FxHasher) {
    match value.kind() {
        _ if !value.is_pointer() => value.hash(hasher),
        Some(Kind::Symbol) => fields(&value, Kind::Symbol).map(|symbol| symbol[1]).hash(hasher),
        _ if is_boxed_number(value) => numbers::hash(value).hash(hasher),
        _ => rt.heap.identity_hash(value).hash(hasher),
    }
}
