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
    #[inline]
    pub fn hold(&self, value: Value) -> Handle {
        let place =
            if value.is_pointer() { Place::Slot(self.add(value)) } else { Place::Here(value) };
        Handle { owner: self.clone(), place }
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

    /// The value's present address, or `None` for another runtime's handle.
    #[inline]
    pub fn get(&self, handle: &Handle) -> Option<Value> {
        Rc::ptr_eq(&self.0, &handle.owner.0).then(|| handle.value())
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
    place: Place,
}

enum Place {
    /// A value that is no pointer needs no slot.
    Here(Value),
    Slot(usize),
}

impl Handle {
    #[inline]
    fn value(&self) -> Value {
        match self.place {
            Place::Here(value) => value,
            Place::Slot(index) => self.owner.0.borrow().values[index],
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
    #[inline]
    fn drop(&mut self) {
        if let Place::Slot(index) = self.place {
            let mut slots = self.owner.0.borrow_mut();
            slots.values[index] = Value::FALSE;
            slots.free.push(index);
        }
    }
}
