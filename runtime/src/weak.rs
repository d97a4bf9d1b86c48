//! Rust data that lives as long as an object does: symbols' entries, ports and host values.

use junco_gc::{Mutator, Value};

/// Numbered entries, each dropped when the object that owns it dies.
pub struct WeakSlots<T> {
    slots: Vec<Option<(Value, T)>>,
    free: Vec<u32>,
    /// The slots whose owners may be young, which are all that a minor collection looks at.
    recent: Vec<u32>,
}

impl<T> Default for WeakSlots<T> {
    fn default() -> Self {
        WeakSlots { slots: Vec::new(), free: Vec::new(), recent: Vec::new() }
    }
}

impl<T> WeakSlots<T> {
    /// The number that the next entry will get.
    pub fn next_index(&self) -> u32 {
        self.free.last().copied().unwrap_or(self.slots.len() as u32)
    }

    pub fn insert(&mut self, owner: Value, data: T) -> u32 {
        let index = self.next_index();
        if self.free.pop().is_none() {
            self.slots.push(None);
        }
        self.slots[index as usize] = Some((owner, data));
        self.recent.push(index);
        index
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<&mut (Value, T)> {
        self.slots.get_mut(index)?.as_mut()
    }

    /// Follows the owners that moved, and hands the data of those that died to `bury`.
    pub fn sweep(
        &mut self,
        mutator: &Mutator,
        minor: bool,
        survivor: &mut dyn FnMut(Value) -> Option<Value>,
        mut bury: impl FnMut(T),
    ) {
        if !minor {
            self.recent = (0..self.slots.len() as u32).collect();
        }
        self.recent.retain(|&index| {
            let slot = &mut self.slots[index as usize];
            let Some((owner, data)) = slot.take() else { return false };
            let Some(moved) = survivor(owner) else {
                self.free.push(index);
                bury(data);
                return false;
            };
            *slot = Some((moved, data));
            mutator.is_young_pointer(moved)
        });
    }
}
