//! Rust values that Scheme holds.

use super::{FromScheme, IntoScheme, Value};
use crate::contain::Contained;
use crate::{Library, Result, Vm};
use junco_gc::{Kind, Value as Raw};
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
/// always one object, so `eq?` tells whether two are the same.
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
    /// How its objects print, and what messages call them.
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
    name: &'static str,
    /// Takes a `Host<T>`.
    size: fn(&dyn Any) -> usize,
}

impl Declaration {
    pub fn of<T: HostType>() -> Declaration {
        Declaration {
            name: T::NAME,
            size: |host| host.downcast_ref::<Host<T>>().map_or(0, |host| host.size()),
        }
    }
}

#[derive(Default)]
pub(crate) struct HostTypes {
    /// By the type `Host<T>`.
    declared: FxHashMap<TypeId, Declaration>,
    objects: Objects,
}

/// By a value's address, the number of the object that holds it.
type Objects = Rc<RefCell<FxHashMap<usize, usize>>>;

/// What a Scheme object owns.
struct Lent<T: ?Sized> {
    host: Contained<Host<T>>,
    /// Where it is listed, if its type has been declared.
    listing: Option<(Objects, usize)>,
}

impl<T: ?Sized> Drop for Lent<T> {
    fn drop(&mut self) {
        if let Some((objects, address)) = &self.listing {
            objects.borrow_mut().remove(address);
        }
    }
}

impl HostTypes {
    pub fn declare(&mut self, types: Vec<(TypeId, Declaration)>) {
        self.declared.extend(types);
    }
}

impl<T: ?Sized + 'static> Host<T> {
    pub(crate) fn in_object(vm: &mut Vm, object: Raw) -> Option<Self> {
        vm.machine.runtime.foreign_data::<Lent<T>>(object)?.host.get().cloned()
    }

    /// The one object for a value of a declared type.
    fn object(self, vm: &mut Vm, declaration: Declaration) -> Raw {
        let (runtime, objects) = (&mut vm.machine.runtime, &vm.host_types.objects);
        let address = Rc::as_ptr(&self.0).addr();
        if let Some(object) =
            objects.borrow().get(&address).and_then(|&number| runtime.foreign_object(number))
        {
            return object;
        }
        runtime.heap.note_external((declaration.size)(&self));
        let name = runtime.symbol(declaration.name);
        let lent = Lent { host: Contained::new(self), listing: Some((objects.clone(), address)) };
        let object = runtime.foreign(HOST, &[name], Box::new(lent));
        let number =
            junco_runtime::fields(&object, Kind::Opaque).and_then(|fields| fields[0].as_fixnum());
        objects.borrow_mut().extend(number.map(|number| (address, number as usize)));
        object
    }
}

impl<T: ?Sized + 'static> IntoScheme for Host<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        vm.make_room()?;
        let object = match vm.host_types.declared.get(&TypeId::of::<Self>()) {
            Some(&declaration) => self.object(vm, declaration),
            None => {
                vm.machine.runtime.heap.note_external(size_of_val(&*self));
                vm.machine.runtime.foreign(
                    HOST,
                    &[],
                    Box::new(Lent { host: Contained::new(self), listing: None }),
                )
            }
        };
        Ok(vm.hold(object))
    }
}

impl<T: ?Sized + 'static> FromScheme for Host<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        let raw = vm.raw(value)?;
        Host::in_object(vm, raw).ok_or_else(|| {
            match vm.host_types.declared.get(&TypeId::of::<Self>()) {
                Some(declared) => {
                    vm.mismatch(value, &format!("an object of type {}", declared.name))
                }
                None => vm.mismatch(value, std::any::type_name::<T>()),
            }
        })
    }
}
