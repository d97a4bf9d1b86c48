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
    pub fn hold(&self, value: Value) -> Handle {
        let mut slots = self.0.borrow_mut();
        let index = slots.free.pop().unwrap_or_else(|| {
            slots.values.push(Value::FALSE);
            slots.values.len() - 1
        });
        slots.values[index] = value;
        Handle { owner: self.clone(), index }
    }

    /// The value's present address, or `None` for another runtime's handle.
    pub fn get(&self, handle: &Handle) -> Option<Value> {
        Rc::ptr_eq(&self.0, &handle.owner.0).then(|| self.0.borrow().values[handle.index])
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
    index: usize,
}

impl Clone for Handle {
    fn clone(&self) -> Handle {
        let value = self.owner.0.borrow().values[self.index];
        self.owner.hold(value)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        let mut slots = self.owner.0.borrow_mut();
        slots.values[self.index] = Value::FALSE;
        slots.free.push(self.index);
    }
}
