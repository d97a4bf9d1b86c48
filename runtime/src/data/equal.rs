//! `eqv?` and `equal?`.
//!
//! `equal?` follows Adams and Dybvig: it compares without bookkeeping for long stretches, and between
//! them records in a union-find which objects it has assumed equal. That ends on cycles, and is linear
//! on shared structure.

use super::guards::unguarded;
use crate::text::Text;
use crate::{fields, numbers};
use junco_gc::{Kind, Value, tag};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The most pairs that are compared by recursion.
const SMALL: u32 = 100;
/// Fields compared without bookkeeping, between two careful stretches.
const QUICK_STRETCH: isize = 1000;
/// A careful stretch ends after this many objects in a row that were not known to be equal.
const CAREFUL_STRETCH: isize = 20;

#[inline]
pub fn eqv(a: Value, b: Value) -> bool {
    a == b || (a.tag() == tag::OBJECT && b.tag() == tag::OBJECT && numbers::eqv(a, b))
}

#[inline(always)]
pub fn equal(a: Value, b: Value) -> bool {
    if let (Some(a), Some(b)) = (Text::of_narrow(a), Text::of_narrow(b)) {
        return a == b;
    }
    a == b || equal_objects(a, b)
}

#[inline(never)]
fn equal_objects(a: Value, b: Value) -> bool {
    equal_if_small(a, b, &mut { SMALL }).unwrap_or_else(|| equal_containers(a, b))
}

/// Most comparisons end within a few pairs, and need neither a stack nor a test for cycles. `None` if
/// this one meets a vector, or more pairs than `allowance`.
fn equal_if_small(mut a: Value, mut b: Value, allowance: &mut u32) -> Option<bool> {
    while a != b {
        let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (a.as_pair(), b.as_pair()) else {
            return (!same_container(a, b)).then(|| equal_leaves(a, b));
        };
        *allowance = allowance.checked_sub(1)?;
        if a_car != b_car && !(a_car.is_pointer() && equal_if_small(a_car, b_car, allowance)?) {
            return Some(false);
        }
        (a, b) = (a_cdr, b_cdr);
    }
    Some(true)
}

#[inline(always)]
fn same_container(a: Value, b: Value) -> bool {
    a.tag() == b.tag() && matches!(a.tag(), tag::PAIR | tag::VECTOR)
}

/// For two different words that are not both pairs or both vectors.
#[inline]
fn equal_leaves(a: Value, b: Value) -> bool {
    if a.tag() != tag::OBJECT || b.tag() != tag::OBJECT {
        return a.tag() == tag::CLOSURE && b.tag() == tag::CLOSURE && unguarded(a) == unguarded(b);
    }
    match a.kind() {
        Some(Kind::Latin1String | Kind::WideString | Kind::WidenedString) => {
            Text::of(a) == Text::of(b)
        }
        Some(Kind::Bytevector | Kind::F64Vector | Kind::Record) => {
            numbers::vectors::have_same_elements(a, b)
        }
        Some(Kind::Symbol) => false,
        _ => numbers::eqv(a, b),
    }
}

enum Pending {
    Values(Value, Value),
    /// Two vectors of one length, from this index on.
    Elements(Value, Value, usize),
}

#[inline(never)]
fn equal_containers(mut a: Value, mut b: Value) -> bool {
    let mut pending = SmallVec::<[Pending; 24]>::new();
    let mut assumptions = Assumptions { credit: QUICK_STRETCH, parents: FxHashMap::default() };
    loop {
        if a == b {
        } else if let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (a.as_pair(), b.as_pair()) {
            if !assumptions.already_equal(a, b, 1) {
                if a_car == b_car {
                    (a, b) = (a_cdr, b_cdr);
                } else {
                    if a_cdr != b_cdr {
                        pending.push(Pending::Values(a_cdr, b_cdr));
                    }
                    (a, b) = (a_car, b_car);
                }
                continue;
            }
        } else if let (Some(xs), Some(ys)) = (fields(&a, Kind::Vector), fields(&b, Kind::Vector)) {
            if xs.len() != ys.len() {
                return false;
            }
            if !assumptions.already_equal(a, b, xs.len()) {
                pending.push(Pending::Elements(a, b, 0));
            }
        } else if !equal_leaves(a, b) {
            return false;
        }
        match next_difference(&mut pending) {
            Some(next) => (a, b) = next,
            None => return true,
        }
    }
}

#[inline(always)]
fn next_difference(pending: &mut SmallVec<[Pending; 24]>) -> Option<(Value, Value)> {
    loop {
        match pending.pop()? {
            Pending::Values(a, b) => return Some((a, b)),
            Pending::Elements(a, b, start) => {
                let (xs, ys) = (fields(&a, Kind::Vector)?, fields(&b, Kind::Vector)?);
                if let Some(at) = (start..xs.len()).find(|&at| xs[at] != ys[at]) {
                    if at + 1 < xs.len() {
                        pending.push(Pending::Elements(a, b, at + 1));
                    }
                    return Some((xs[at], ys[at]));
                }
            }
        }
    }
}

struct Assumptions {
    /// Positive in a quick stretch; counts down from zero in a careful one.
    credit: isize,
    /// A union-find forest, in which a root has no entry.
    parents: FxHashMap<Value, Value>,
}

impl Assumptions {
    /// If not, the caller goes on to compare the objects' `size` fields.
    #[inline(always)]
    fn already_equal(&mut self, a: Value, b: Value, size: usize) -> bool {
        if self.credit > 0 {
            self.credit = (self.credit - size as isize).max(0);
            return false;
        }
        self.unite(a, b)
    }

    #[cold]
    fn unite(&mut self, a: Value, b: Value) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            self.credit = 0;
            return true;
        }
        self.parents.insert(a, b);
        self.credit = if self.credit > -CAREFUL_STRETCH { self.credit - 1 } else { QUICK_STRETCH };
        false
    }

    fn root(&mut self, mut object: Value) -> Value {
        while let Some(&parent) = self.parents.get(&object) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(object, grandparent);
            object = grandparent;
        }
        object
    }
}
