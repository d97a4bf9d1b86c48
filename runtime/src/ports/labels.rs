//! Finds the objects that need a datum label when they are written.

use crate::fields;
use junco_gc::{Kind, Value, tag};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;

/// Each object that needs a label, with its number once it has been written.
pub type Labels = FxHashMap<Value, Option<usize>>;

#[inline]
fn is_container(value: Value) -> bool {
    matches!(value.tag(), tag::PAIR | tag::VECTOR)
        || matches!(value.kind(), Some(Kind::Record | Kind::FlatRecord | Kind::Values))
}

/// The values in a container, which last until the next collection.
#[inline]
pub fn contents<'a>(container: Value) -> &'a [Value] {
    let (start, length) = match container.kind() {
        None if container.tag() == tag::PAIR => (container.address().cast(), 2),
        Some(kind @ (Kind::Vector | Kind::Record | Kind::Values)) => {
            (container.field_address(0), fields(&container, kind).map_or(0, <[Value]>::len))
        }
        _ => return &[],
    };
    // SAFETY: a live pair is two values, and the others have as many as their headers say.
    unsafe { std::slice::from_raw_parts(start, length) }
}

/// Whether `root` is known to have no cycle, after looking at no more than `budget` containers.
///
/// It needs no table. A walk that never ends follows a path that repeats, and Brent's method finds
/// that by comparing each container with the one at the last depth that was a power of two.
pub fn is_finite(root: Value, mut budget: usize) -> bool {
    let mut path = SmallVec::<[(&[Value], usize, Value); 16]>::new();
    let (mut rest, mut depth, mut landmark) = (contents(root), 1_usize, root);
    loop {
        let Some(at) = rest.iter().position(|&item| is_container(item)) else {
            match path.pop() {
                Some(outer) => (rest, depth, landmark) = outer,
                None => return true,
            }
            continue;
        };
        let (item, later) = (rest[at], &rest[at + 1..]);
        if item == landmark || budget == 0 {
            return false;
        }
        if !later.is_empty() {
            path.push((later, depth, landmark));
        }
        (rest, depth, budget) = (contents(item), depth + 1, budget - 1);
        if depth.is_power_of_two() {
            landmark = item;
        }
    }
}

/// The containers that lie inside themselves or, if `all_shared`, that are reached twice. `None` if
/// the search runs out of memory.
pub fn find_labels(root: Value, all_shared: bool) -> Option<Labels> {
    let mut labels = Labels::default();
    let mut is_on_path = FxHashMap::from_iter([(root, true)]);
    let mut path = vec![(root, 0)];
    while let Some((container, index)) = path.last_mut() {
        let Some(&item) = contents(*container).get(*index) else {
            is_on_path.insert(*container, false);
            path.pop();
            continue;
        };
        *index += 1;
        if contents(item).is_empty() {
            continue;
        }
        is_on_path.try_reserve(2).and(path.try_reserve(1)).and(labels.try_reserve(1)).ok()?;
        match is_on_path.entry(item) {
            Entry::Occupied(seen) if all_shared || *seen.get() => _ = labels.insert(item, None),
            Entry::Occupied(_) => {}
            Entry::Vacant(unseen) => {
                unseen.insert(true);
                path.push((item, 0));
            }
        }
    }
    Some(labels)
}
