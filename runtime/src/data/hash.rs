//! Hashes that agree with `eqv?` and `equal?`, and do not change when objects move.

use super::guards::unguarded;
use crate::text::Text;
use crate::{Answer, Runtime, fields, numbers};
use junco_gc::{Kind, Value, tag};
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;
use std::hash::{Hash, Hasher};

/// A structure of up to this many parts is hashed with no bookkeeping. So is the start of one that has
/// a cycle, and the rest of that is ignored.
const QUICK_PARTS: usize = 1024;
/// The hash of a list or vector with more parts than this is remembered, in case it is shared.
const WORTH_REMEMBERING: usize = 64;

pub(crate) fn eqv_hash(rt: &mut Runtime, value: Value) -> Answer {
    if let Some(symbol) = fields(&value, Kind::Symbol) {
        return Ok(symbol[1]);
    }
    if value.is_pointer() && !is_boxed_number(value) {
        return Ok(Value::fixnum(rt.heap.identity_hash(value).into()));
    }
    let mut hasher = FxHasher::default();
    add_identity(rt, value, &mut hasher);
    Ok(Value::fixnum(finish(&hasher).into()))
}

#[inline]
fn is_boxed_number(value: Value) -> bool {
    matches!(value.kind(), Some(Kind::Float | Kind::Bignum | Kind::Ratio | Kind::Complex))
}

pub(crate) fn equal_hash(rt: &mut Runtime, value: Value) -> Answer {
    Ok(Value::fixnum(equal_code(rt, value).into()))
}

#[inline(always)]
pub(super) fn equal_code(rt: &mut Runtime, value: Value) -> u32 {
    let Some(text) = Text::of_narrow(value) else { return general_code(rt, value) };
    let mut hasher = FxHasher::default();
    Some(text).hash(&mut hasher);
    finish(&hasher)
}

#[inline(never)]
fn general_code(rt: &mut Runtime, value: Value) -> u32 {
    let mut hasher = FxHasher::default();
    match value.tag() {
        tag::PAIR | tag::VECTOR => {
            if !add_start(rt, value, &mut hasher)
                && let Ok(whole) = whole_hash(rt, value)
            {
                hasher.write_u64(whole);
            }
        }
        _ => add_leaf(rt, value, &mut hasher),
    }
    finish(&hasher)
}

#[inline(always)]
fn finish(hasher: &FxHasher) -> u32 {
    (mix(hasher) >> 32) as u32
}

/// Mixes once more, for keys such as whole floats, which differ only in a few high bits.
#[inline(always)]
fn mix(hasher: &FxHasher) -> u64 {
    let hash = hasher.finish();
    (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// A code that depends on every bit of the word.
#[inline(always)]
pub(super) fn scramble(word: u64) -> u32 {
    let mut hasher = FxHasher::default();
    hasher.write_u64(word);
    finish(&hasher)
}

/// Says whether that was the whole structure.
fn add_start(rt: &mut Runtime, root: Value, hasher: &mut FxHasher) -> bool {
    let mut pending = SmallVec::<[Value; 32]>::from_slice(&[root]);
    let mut allowance = QUICK_PARTS;
    while let Some(mut value) = pending.pop() {
        while let (Some((car, cdr)), 1..) = (value.as_pair(), allowance) {
            allowance -= 1;
            if is_container(car) {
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
    allowance > 0
}

#[inline(always)]
fn is_container(value: Value) -> bool {
    matches!(value.tag(), tag::PAIR | tag::VECTOR)
}

/// A list or vector that is partly hashed.
struct Walk {
    container: Value,
    /// How many items have been taken.
    count: usize,
    /// What is left of a list.
    rest: Option<Value>,
    /// An earlier pair of the list, at which a cycle would arrive again.
    landmark: Value,
    hasher: FxHasher,
    parts_before: usize,
}

struct Cycle;

impl Walk {
    fn new(container: Value, parts_before: usize) -> Walk {
        let mut hasher = FxHasher::default();
        hasher.write_u64(container.tag());
        let (rest, landmark) = (Some(container), container);
        Walk { container, count: 0, rest, landmark, hasher, parts_before }
    }

    /// A list's last item is whatever ends it.
    #[inline(always)]
    fn next_item(&mut self) -> Result<Option<Value>, Cycle> {
        self.count += 1;
        if let Some(items) = fields(&self.container, Kind::Vector) {
            return Ok(items.get(self.count - 1).copied());
        }
        let Some((car, cdr)) = self.rest.and_then(Value::as_pair) else {
            return Ok(self.rest.take());
        };
        if cdr == self.landmark {
            return Err(Cycle);
        }
        if self.count.is_power_of_two() {
            self.landmark = cdr;
        }
        self.rest = Some(cdr);
        Ok(Some(car))
    }
}

/// The hash of every part. It does not depend on which parts are shared, as `equal?` does not.
///
/// Cycles are found by Brent's method: an endless path repeats itself, and so comes back to the
/// place that it had at the last power of two.
#[inline(never)]
fn whole_hash(rt: &mut Runtime, root: Value) -> Result<u64, Cycle> {
    let (mut walk, mut outer, mut parts) = (Walk::new(root, 0), Vec::<Walk>::new(), 0);
    let mut known = FxHashMap::<Value, u64>::default();
    loop {
        parts += 1;
        match walk.next_item()? {
            Some(item) if !is_container(item) => add_leaf(rt, item, &mut walk.hasher),
            Some(item) if let Some(&hash) = known.get(&item) => walk.hasher.write_u64(hash),
            Some(item) => {
                outer.push(std::mem::replace(&mut walk, Walk::new(item, parts)));
                if outer[(1 << outer.len().ilog2()) - 1].container == item {
                    return Err(Cycle);
                }
            }
            None => {
                let hash = mix(&walk.hasher);
                let Some(parent) = outer.pop() else { return Ok(hash) };
                if parts - walk.parts_before > WORTH_REMEMBERING {
                    known.insert(walk.container, hash);
                }
                walk = parent;
                walk.hasher.write_u64(hash);
            }
        }
    }
}

#[inline(always)]
fn add_leaf(rt: &mut Runtime, value: Value, hasher: &mut FxHasher) {
    if value.is_pointer() { add_object(rt, value, hasher) } else { value.hash(hasher) }
}

fn add_object(rt: &mut Runtime, value: Value, hasher: &mut FxHasher) {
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
