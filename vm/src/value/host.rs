//! Rust values that Scheme holds.

use super::{FromScheme, IntoScheme, Value};
use crate::contain::Contained;
use crate::{Result, Vm};
use std::ops::Deref;
use std::rc::Rc;

/// Marks the opaque objects that hold the host's values.
const HOST: u32 = u32::from_be_bytes(*b"\0hst");

/// A Rust value that Scheme can hold and pass around, but not look into.
///
/// It is dropped once Scheme's references have been collected and Rust's clones are gone. The
/// collector cannot see inside it, so a [`Value`] in it that leads back to it keeps both alive.
///
/// ```
/// use junco::{Host, Vm};
/// use std::cell::Cell;
///
/// let mut vm = Vm::new()?;
/// vm.register("make-counter", |_, ()| Ok(Host::new(Cell::new(0))))?;
/// vm.register("count!", |_, (counter,): (Host<Cell<i32>>,)| {
///     counter.set(counter.get() + 1);
///     Ok(counter.get())
/// })?;
/// assert_eq!(vm.eval::<i32>("(define c (make-counter)) (count! c) (count! c)")?, 2);
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Debug)]
pub struct Host<T: ?Sized>(pub Rc<T>);

impl<T> Host<T> {
    /// Each conversion of it makes a Scheme object of its own, which shares the value.
    pub fn new(value: T) -> Self {
        Host(Rc::new(value))
    }
}

impl<T: ?Sized> Clone for Host<T> {
    fn clone(&self) -> Self {
        Host(self.0.clone())
    }
}

impl<T: ?Sized> Deref for Host<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: ?Sized + 'static> IntoScheme for Host<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        let runtime = &mut vm.machine.runtime;
        runtime.heap.note_external(size_of_val(&*self));
        let object = runtime.foreign(HOST, &[], Box::new(Contained::new(self)));
        Ok(vm.hold(object))
    }
}

impl<T: ?Sized + 'static> FromScheme for Host<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let raw = vm.raw(value)?;
        let found = vm.machine.runtime.foreign_data::<Contained<Self>>(raw);
        found
            .and_then(|found| found.get().cloned())
            .ok_or_else(|| vm.mismatch(value, std::any::type_name::<T>()))
    }
}
