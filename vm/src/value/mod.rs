//! Scheme values that Rust holds, and conversions between the two.

mod arguments;
mod atoms;
mod containers;
mod host;
#[cfg(feature = "serde")]
mod serialised;
mod view;

pub use arguments::{Arguments, Function, Optional, Parameter, Parameters, Rest, Values};
pub use atoms::{Bytes, Symbol};
pub use containers::Vector;
pub(crate) use host::{Declaration, HostTypes};
pub use host::{Host, HostType};
#[cfg(feature = "serde")]
pub use serialised::Serde;
pub use view::View;

use crate::{Error, ErrorKind, Result, Vm};
use junco_gc::Value as Raw;
use junco_runtime::Handle;
use junco_runtime::ports::Style;
use std::fmt;

/// Any Scheme value. It stays alive, across collections, for as long as this is kept.
///
/// It belongs to the VM that made it: any other gives an error for it. `==` is `eq?`.
#[derive(Clone, PartialEq)]
pub struct Value(pub(crate) Handle);

impl Eq for Value {}

/// Only its VM can look inside a value: see [`Vm::write`].
impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Value").finish_non_exhaustive()
    }
}

/// A Rust type that can become a Scheme value.
///
/// | Rust | Scheme |
/// |---|---|
/// | `()` | the unspecified value; any value converts to `()` |
/// | `bool`, `char` | a boolean, a character |
/// | every integer type | an exact integer, which must fit |
/// | `f64`, `f32` | an inexact real; any real converts to these |
/// | `String`, `&str`, [`Symbol`], [`Bytes`] | a string, a symbol, a bytevector |
/// | `Vec<T>`, [`Vector<T>`] | a list, a vector; either converts to both |
/// | slices, arrays, and tuples of three to eight | a list |
/// | `(A, B)` | a pair |
/// | `HashMap`, `BTreeMap` | an association list; a hash table converts to these too |
/// | [`Function<A, R>`] | a procedure |
/// | [`Values<T>`] | several results |
/// | `Option<T>` | `#f` for `None` |
/// | [`Host<T>`] | an opaque object |
///
/// For a type of your own, convert through these:
///
/// ```
/// use junco::{FromScheme, IntoScheme, Result, Value, Vm};
///
/// #[derive(Debug, PartialEq)]
/// struct Point(f64, f64);
///
/// impl IntoScheme for Point {
///     fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
///         (self.0, self.1).into_scheme(vm)
///     }
/// }
///
/// impl FromScheme for Point {
///     fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Point> {
///         vm.convert(value).map(|(x, y)| Point(x, y))
///     }
/// }
///
/// let mut vm = Vm::new()?;
/// vm.set("p", Point(1.0, 2.0))?;
/// assert_eq!(vm.eval::<Point>("(cons (cdr p) (car p))")?, Point(2.0, 1.0));
/// # Ok::<(), junco::Error>(())
/// ```
pub trait IntoScheme {
    /// Makes the value in `vm`'s heap.
    fn into_scheme(self, vm: &mut Vm) -> Result<Value>;
}

/// A Rust type that can be made from a Scheme value. [`IntoScheme`] has the table.
pub trait FromScheme: Sized {
    /// Fails with [`ErrorKind::Conversion`] for a value of another type.
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self>;
}

impl IntoScheme for Value {
    fn into_scheme(self, _: &mut Vm) -> Result<Value> {
        Ok(self)
    }
}

impl IntoScheme for &Value {
    fn into_scheme(self, _: &mut Vm) -> Result<Value> {
        Ok(self.clone())
    }
}

impl FromScheme for Value {
    fn from_scheme(value: &Value, _: &mut Vm) -> Result<Value> {
        Ok(value.clone())
    }
}

impl Vm {
    /// Converts a Rust value to a Scheme one.
    #[inline]
    pub fn value(&mut self, value: impl IntoScheme) -> Result<Value> {
        value.into_scheme(self)
    }

    /// Converts a Scheme value to a Rust one.
    #[inline]
    pub fn convert<T: FromScheme>(&mut self, value: &Value) -> Result<T> {
        T::from_scheme(value, self)
    }

    /// The text that `write` gives for a value.
    pub fn write(&self, value: &Value) -> Result<String> {
        Ok(self.machine.runtime.written(self.raw(value)?, Style::Write, usize::MAX))
    }

    /// The text that `display` gives for a value.
    pub fn display(&self, value: &Value) -> Result<String> {
        Ok(self.machine.runtime.written(self.raw(value)?, Style::Display, usize::MAX))
    }

    /// Each of the values that `values` was given; for any other result, the result itself.
    pub fn values(&self, result: &Value) -> Result<Vec<Value>> {
        let raw = self.raw(result)?;
        let values = junco_runtime::fields(&raw, junco_gc::Kind::Values);
        Ok(values.unwrap_or(&[raw]).iter().map(|&value| self.hold(value)).collect())
    }

    /// Whether this is what `set!`, `display` and their like return.
    pub fn is_unspecified(&self, value: &Value) -> bool {
        self.raw(value).is_ok_and(|raw| raw == Raw::VOID)
    }

    /// Collects if that is due, so that conversions stay within the heap's limit although no code runs.
    #[inline(always)]
    fn make_room(&mut self) -> Result<()> {
        if self.machine.runtime.heap.wants_collection() { self.collect_young() } else { Ok(()) }
    }

    #[cold]
    fn collect_young(&mut self) -> Result<()> {
        self.machine.collect(junco_gc::Request::Minor).map_err(|failure| self.failed(&failure, &[]))
    }

    #[inline(always)]
    pub(crate) fn hold(&self, raw: Raw) -> Value {
        Value(self.machine.runtime.hold(raw))
    }

    /// The value's present address, which lasts until Scheme code next runs or a value is converted to Scheme.
    #[inline(always)]
    pub(crate) fn raw(&self, value: &Value) -> Result<Raw> {
        #[cold]
        fn foreign() -> Error {
            Error::plain(ErrorKind::Conversion, "a value from another VM")
        }
        self.machine.runtime.try_held(&value.0).ok_or_else(foreign)
    }

    /// What `extract` finds in a value; otherwise an error that says what was `expected`.
    #[inline(always)]
    fn extract<T>(
        &self,
        value: &Value,
        expected: &str,
        extract: impl FnOnce(Raw) -> Option<T>,
    ) -> Result<T> {
        extract(self.raw(value)?).ok_or_else(|| self.mismatch(value, expected))
    }

    #[cold]
    fn mismatch(&self, value: &Value, expected: &str) -> Error {
        const LONGEST: usize = 200;
        self.raw(value).map_or_else(
            |error| error,
            |raw| {
                let given = self.machine.runtime.written(raw, Style::Message, LONGEST);
                Error::plain(ErrorKind::Conversion, format!("expected {expected}, given {given}"))
            },
        )
    }
}
