//! Rust values that Scheme holds.
//!
//! An opaque object owns each. For a declared type, Scheme sees a record around that object, so the
//! checker, the printer and the optimiser know the type as they know any other.

use super::{FromScheme, IntoScheme, Value};
use crate::contain::Contained;
use crate::{Library, Result, Vm};
use junco_gc::{Kind, Value as Raw};
use junco_runtime::Runtime;
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};
use std::cell::RefCell;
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
    /// Each conversion of it makes a Scheme object of its own, which shares the value, unless `T` has
    /// been declared as a [`HostType`].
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

/// A Rust type that Scheme knows by name, once [`Library::host_type`] has declared it. One value is then
/// always one object, so `eq?` tells whether two are the same. The name is also a type for annotations.
///
/// ```
/// use junco::{Host, HostType, Library, Vm};
///
/// struct Image(Vec<u8>);
///
/// impl HostType for Image {
///     const NAME: &str = "image";
///
///     fn size(&self) -> usize {
///         self.0.len()
///     }
///
///     fn methods(library: Library) -> Library {
///         library
///             .function("make-image", |_, (size,)| Ok(Host::new(Image(vec![0; size]))))
///             .method("image-size", |_, image: &Image, ()| Ok(image.0.len()))
///             .typed("(-> image Integer)")
///     }
/// }
///
/// let mut vm = Vm::new()?;
/// vm.add_library(Library::new("(images)").host_type::<Image>())?;
/// let result = vm.eval("(import (images)) (define i (make-image 9)) (list i (image? i) (image-size i))")?;
/// assert_eq!(vm.write(&result)?, "(#<image> #t 9)");
/// # Ok::<(), junco::Error>(())
/// ```
pub trait HostType: Sized + 'static {
    /// How its objects print, and what messages and annotations call them.
    const NAME: &str;

    /// The bytes that a value holds. The collector counts them when Scheme gets it, and so frees dead
    /// ones in good time.
    fn size(&self) -> usize {
        size_of::<Self>()
    }

    /// Adds the type's procedures to the library that declares it.
    fn methods(library: Library) -> Library {
        library
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Declaration {
    /// Of the type `Host<T>`.
    id: TypeId,
    pub name: &'static str,
    /// Takes a `Host<T>`.
    size: fn(&dyn Any) -> usize,
}

impl Declaration {
    pub fn of<T: HostType>() -> Declaration {
        Declaration {
            id: TypeId::of::<Host<T>>(),
            name: T::NAME,
            size: |host| host.downcast_ref::<Host<T>>().map_or(0, |host| host.size()),
        }
    }
}

#[derive(Clone, Copy)]
struct Declared {
    declaration: Declaration,
    /// How many were declared before it.
    number: usize,
    record_type: u32,
}

#[derive(Default)]
pub(crate) struct HostTypes {
    declared: FxHashMap<TypeId, Declared>,
    latest_record_type: u32,
    records: Records,
}

/// By a value's record type and address, the number by which the runtime finds its record.
type Records = Rc<RefCell<FxHashMap<(u32, usize), usize>>>;

/// Takes a record out of the list when it dies.
struct Listing(Records, (u32, usize));

impl Drop for Listing {
    fn drop(&mut self) {
        self.0.borrow_mut().remove(&self.1);
    }
}

impl HostTypes {
    /// The type's number, or else the one that it will get.
    pub fn number(&self, declaration: Declaration) -> Result<usize, usize> {
        self.declared.get(&declaration.id).map(|found| found.number).ok_or(self.declared.len())
    }

    pub fn note_record_type(&mut self, sample: Raw) -> Raw {
        self.latest_record_type = sample.header().map_or(0, |header| header.identity());
        Raw::VOID
    }

    /// Its record type must be the latest to have been noted.
    pub fn declare(&mut self, declaration: Declaration) {
        let (number, record_type) = (self.declared.len(), self.latest_record_type);
        self.declared.insert(declaration.id, Declared { declaration, number, record_type });
    }
}

impl<T: ?Sized + 'static> Host<T> {
    #[inline]
    pub(crate) fn in_object(vm: &mut Vm, object: Raw) -> Option<Self> {
        vm.machine.runtime.foreign_data::<Contained<Self>>(object)?.get().cloned()
    }

    fn in_record(vm: &mut Vm, record: Raw) -> Option<Self> {
        let &[object] = junco_runtime::fields(&record, Kind::Record)? else { return None };
        let record_type = vm.host_types.declared.get(&TypeId::of::<Self>())?.record_type;
        Host::in_object(vm, object)
            .filter(|_| record.header().is_some_and(|header| header.identity() == record_type))
    }

    fn into_object(self, runtime: &mut Runtime, size: usize) -> Raw {
        runtime.heap.note_external(size);
        runtime.foreign(HOST, &[], Box::new(Contained::new(self)))
    }

    /// The one record for a value of a declared type.
    fn into_record(self, vm: &mut Vm, declared: Declared) -> Raw {
        let (runtime, records) = (&mut vm.machine.runtime, &vm.host_types.records);
        let key = (declared.record_type, Rc::as_ptr(&self.0).addr());
        let earlier = records.borrow().get(&key).and_then(|&number| runtime.foreign_object(number));
        earlier.unwrap_or_else(|| {
            let size = (declared.declaration.size)(&self);
            let object = self.into_object(runtime, size);
            let record = runtime.heap.identified(Kind::Record, declared.record_type, &[object]);
            let number = runtime.attach(record, Box::new(Listing(records.clone(), key)));
            records.borrow_mut().insert(key, number);
            record
        })
    }
}

impl<T: ?Sized + 'static> IntoScheme for Host<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.make_room()?;
        let object = match vm.host_types.declared.get(&TypeId::of::<Self>()) {
            Some(&declared) => self.into_record(vm, declared),
            None => {
                let size = size_of_val(&*self);
                self.into_object(&mut vm.machine.runtime, size)
            }
        };
        Ok(vm.hold(object))
    }
}

impl<T: ?Sized + 'static> FromScheme for Host<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let raw = vm.raw(value)?;
        Host::in_record(vm, raw).or_else(|| Host::in_object(vm, raw)).ok_or_else(|| {
            match vm.host_types.declared.get(&TypeId::of::<Self>()) {
                Some(declared) => {
                    vm.mismatch(value, &format!("an object of type {}", declared.declaration.name))
                }
                None => vm.mismatch(value, std::any::type_name::<T>()),
            }
        })
    }
}
