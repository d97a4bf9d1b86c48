//! What VMs hold in common and never copy, such as a channel. Each VM has one object for each such thing,
//! so `eq?` holds however the thing has travelled.

use crate::Runtime;
use junco_gc::Value;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::any::Any;
use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

/// Marks the opaque object that holds a [`Shared`].
const SHARED: u32 = u32::from_be_bytes(*b"\0shr");

#[derive(Clone)]
pub(super) struct Shared {
    thing: Arc<dyn Any + Send + Sync>,
    /// How its object prints.
    name: &'static str,
}

impl Shared {
    fn address(&self) -> usize {
        Arc::as_ptr(&self.thing).addr()
    }
}

/// By a thing's address, the number of its object.
#[derive(Clone, Default)]
pub(crate) struct SharedObjects(Rc<RefCell<FxHashMap<usize, u32>>>);

/// What an object owns.
struct Held(Shared, SharedObjects);

impl Drop for Held {
    fn drop(&mut self) {
        let Held(shared, SharedObjects(numbers)) = self;
        numbers.borrow_mut().remove(&shared.address());
    }
}

impl Runtime {
    pub fn share<T: Any + Send + Sync>(&mut self, name: &'static str, thing: Arc<T>) -> Value {
        self.object_for(&Shared { thing, name })
    }

    /// `None` unless the object stands for a `T`.
    pub fn shared<T: Any + Send + Sync>(&mut self, object: Value) -> Option<Arc<T>> {
        self.shared_in(object)?.thing.clone().downcast().ok()
    }

    pub(super) fn shared_in(&mut self, object: Value) -> Option<&Shared> {
        self.foreign_data::<Held>(object).map(|held| &held.0)
    }

    pub(super) fn object_for(&mut self, shared: &Shared) -> Value {
        let objects = self.shared_objects.clone();
        let known = objects.0.borrow().get(&shared.address()).copied();
        known.and_then(|number| self.foreign_object(number as usize)).unwrap_or_else(|| {
            objects.0.borrow_mut().insert(shared.address(), self.foreign.next_index());
            let name = self.symbol(shared.name);
            let object = self.foreign(SHARED, &[name], Box::new(Held(shared.clone(), objects)));
            // It is the same in every VM, so that a table which is copied still finds it as a key.
            let hash = FxBuildHasher.hash_one(shared.address()) as u32;
            self.heap.set_identity_hash(object, hash);
            object
        })
    }
}
