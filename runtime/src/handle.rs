//! Values that Rust code holds across collections.

use junco_gc::Value;
use std::cell::RefCell;
use std::rc::Rc;

#[derive(Default)]
struct Slots {
    values: Vec<Value>,
    free: Vec<usize>,
}

/// All of one runtime's handles.
#[derive(Clone, Default)]
pub struct Handles(Rc<RefCell<Slots>>);

impl Handles {
    #[inline(always)]
    pub fn hold(&self, value: Value) -> Handle {
        let word =
            if value.is_pointer() { Value((self.add(value) as u64) << 1 | 1) } else { value };
        Handle { owner: self.clone(), word }
    }

    fn add(&self, value: Value) -> usize {
        let mut slots = self.0.borrow_mut();
        let index = slots.free.pop().unwrap_or_else(|| {
            slots.values.push(Value::FALSE);
            slots.values.len() - 1
        });
        slots.values[index] = value;
        index
    }

    fn remove(&self, index: usize) {
        let mut slots = self.0.borrow_mut();
        slots.values[index] = Value::FALSE;
        slots.free.push(index);
    }

    /// The value's present address, or `None` for another runtime's handle.
    #[inline(always)]
    pub fn get(&self, handle: &Handle) -> Option<Value> {
        if Rc::ptr_eq(&self.0, &handle.owner.0) { Some(handle.value()) } else { None }
    }

    pub(crate) fn values(&self) -> Vec<Value> {
        self.0.borrow().values.clone()
    }

    pub(crate) fn visit(&self, visit: &mut dyn FnMut(*mut Value) -> bool) {
        for value in self.0.borrow_mut().values.iter_mut().filter(|value| value.is_pointer()) {
            visit(value);
        }
    }
}

/// Keeps a value alive. It may outlive its runtime, since only the runtime can read it.
pub struct Handle {
    owner: Handles,
    /// A value that is no pointer stands for itself. An odd word holds the number of a slot.
    word: Value,
}

impl Handle {
    #[inline(always)]
    fn slot(&self) -> Option<usize> {
        self.word.is_pointer().then_some(self.word.0 as usize >> 1)
    }

    #[inline(always)]
    fn value(&self) -> Value {
        match self.slot() {
            Some(index) => self.owner.0.borrow().values[index],
            None => self.word,
        }
    }
}

/// As `eq?`.
impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        self.owner.get(other) == Some(self.value())
    }
}

impl Clone for Handle {
    #[inline]
    fn clone(&self) -> Handle {
        self.owner.hold(self.value())
    }
}

impl Drop for Handle {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(index) = self.slot() {
            self.owner.remove(index);
        }
    }
}
