//! A list that does not keep its objects alive.

use crate::mutator::Mutator;
use crate::value::Value;

/// Objects, each with data to finalise when it dies. Sweep it from [`crate::Roots::sweep_weak`].
#[derive(Debug)]
pub struct WeakList<T> {
    /// Entries that minor collections must look at.
    recent: Vec<(Value, T)>,
    old: Vec<(Value, T)>,
}

impl<T> Default for WeakList<T> {
    fn default() -> Self {
        WeakList { recent: Vec::new(), old: Vec::new() }
    }
}

impl<T> WeakList<T> {
    pub fn push(&mut self, object: Value, data: T) {
        self.recent.push((object, data));
    }

    /// Follows the objects that moved, and hands `finalise` the data of those that died.
    pub fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
        mut finalise: impl FnMut(T),
    ) {
        let mut entries = std::mem::take(&mut self.recent);
        if !minor {
            entries.append(&mut self.old);
        }
        for (object, data) in entries {
            match survivor(object) {
                Some(moved) if mutator.is_young_pointer(moved) => self.recent.push((moved, data)),
                Some(moved) => self.old.push((moved, data)),
                None => finalise(data),
            }
        }
    }
}
