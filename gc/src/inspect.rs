//! Looking at what is reachable, without collecting: how much there is, and why an object is kept.

use crate::heap::Heap;
use crate::mutator::Roots;
use crate::trace::for_each_slot;
use junco_value::Value;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// One bit for each word of memory, by groups of 512 words.
#[derive(Default)]
struct Seen(FxHashMap<usize, [u64; 8]>);

impl Seen {
    fn place(object: Value) -> (usize, usize, u64) {
        let word = object.address() as usize / 8;
        (word / 512, word / 64 % 8, 1 << (word % 64))
    }

    fn insert(&mut self, object: Value) -> bool {
        let (group, index, bit) = Seen::place(object);
        let bits = &mut self.0.entry(group).or_default()[index];
        std::mem::replace(bits, *bits | bit) & bit == 0
    }

    fn contains(&self, value: Value) -> bool {
        let (group, index, bit) = Seen::place(value);
        !value.is_pointer() || self.0.get(&group).is_some_and(|bits| bits[index] & bit != 0)
    }
}

/// A walk from some roots that shows each object once, with the object that led to it. It passes
/// through an ephemeron to its datum once it has seen the key.
struct Walk {
    seen: Seen,
    queue: VecDeque<(Option<Value>, Value)>,
    /// The ephemerons whose keys have not been seen, by key.
    waiting: FxHashMap<Value, Vec<Value>>,
}

impl Walk {
    fn from(starts: &[Value]) -> Walk {
        let mut walk =
            Walk { seen: Seen::default(), queue: VecDeque::new(), waiting: FxHashMap::default() };
        starts.iter().for_each(|&start| walk.add(None, start));
        walk
    }

    fn add(&mut self, holder: Option<Value>, value: Value) {
        if value.is_pointer() && self.seen.insert(value) {
            self.queue.push_back((holder, value));
        }
    }

    /// The next object in breadth-first order, and its holder unless that is a root.
    ///
    /// # Safety
    /// The starts must be live, and no collection may have run since they were given.
    unsafe fn next(&mut self, roots: &mut dyn Roots) -> Option<(Option<Value>, Value)> {
        let (holder, object) = self.queue.pop_front()?;
        let woken = if self.waiting.is_empty() { None } else { self.waiting.remove(&object) };
        for ephemeron in woken.into_iter().flatten() {
            self.add(Some(ephemeron), ephemeron.as_ephemeron()?[1]);
        }
        match object.as_ephemeron() {
            Some([key, datum]) if self.seen.contains(key) => self.add(Some(object), datum),
            Some([key, _]) => self.waiting.entry(key).or_default().push(object),
            // SAFETY: what a live object leads to is live, and its slots hold values.
            None => unsafe {
                for_each_slot(object, roots, |slot| self.add(Some(object), *slot));
            },
        }
        Some((holder, object))
    }
}

impl Heap {
    /// Shows `count` each object that the roots lead to, with its size in bytes.
    ///
    /// # Safety
    /// The roots must hold live values.
    pub unsafe fn census(&self, roots: &mut dyn Roots, mut count: impl FnMut(Value, usize)) {
        let mut starts = Vec::new();
        roots.visit_roots(false, &mut |slot| {
            // SAFETY: roots hold values.
            let value = unsafe { *slot };
            starts.push(value);
            self.mutator().is_young_pointer(value)
        });
        let mut walk = Walk::from(&starts);
        // SAFETY: the starts are roots, and nothing here collects.
        while let Some((_, object)) = unsafe { walk.next(roots) } {
            count(object, object.size_in_bytes());
        }
    }

    /// A shortest chain of objects that leads from one of `starts` to `target`, both included. Of
    /// equally short ones, it is that of the earliest start. `roots` serves only to read frames.
    ///
    /// # Safety
    /// The starts must be live values.
    pub unsafe fn shortest_path(
        &self,
        starts: &[Value],
        target: Value,
        roots: &mut dyn Roots,
    ) -> Option<Vec<Value>> {
        let (mut walk, mut holders) = (Walk::from(starts), FxHashMap::default());
        // SAFETY: the starts are live, and nothing here collects.
        while let Some((holder, object)) = unsafe { walk.next(roots) } {
            holders.extend(holder.map(|holder| (object, holder)));
            if object == target {
                let backwards = std::iter::successors(Some(target), |at| holders.get(at).copied());
                let mut path: Vec<_> = backwards.collect();
                path.reverse();
                return Some(path);
            }
        }
        None
    }
}
