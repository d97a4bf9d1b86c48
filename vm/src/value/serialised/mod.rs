//! Conversions through `serde`.

mod from;
mod into;

use super::{FromScheme, IntoScheme, Value};
use crate::{Error, ErrorKind, Result, Vm};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Display;

/// Converts any type that `serde` can. It needs the feature `serde`, which is on by default.
///
/// | Rust | Scheme |
/// |---|---|
/// | a struct | an association list, with symbols as keys |
/// | a map | an association list; a hash table converts to one too |
/// | a sequence or a tuple | a list; a vector converts to one too |
/// | an enum | the variant's symbol, or a pair of that and what the variant holds |
/// | `Option` | `#f` for `None`, so `Some(false)` comes back as `None` |
///
/// ```
/// use junco::{Serde, Vm};
/// use std::collections::BTreeMap;
///
/// let mut vm = Vm::new()?;
/// let Serde(scores): Serde<BTreeMap<String, Vec<u8>>> = vm.eval("'((ada 1 2))")?;
/// let value = vm.value(Serde(&scores))?;
/// assert_eq!(vm.write(&value)?, r#"(("ada" 1 2))"#);
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Serde<T>(pub T);

impl<T: Serialize> IntoScheme for Serde<T> {
    fn into_scheme(self, vm: &mut Vm) -> Result<Value> {
        self.0.serialize(into::Writer(vm))
    }
}

impl<T: DeserializeOwned> FromScheme for Serde<T> {
    fn from_scheme(value: &Value, vm: &mut Vm) -> Result<Self> {
        T::deserialize(from::Reader { vm, value: value.clone(), depth: 0 }).map(Serde)
    }
}

impl serde::ser::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::plain(ErrorKind::Conversion, message.to_string())
    }
}

impl serde::de::Error for Error {
    fn custom<T: Display>(message: T) -> Error {
        Error::plain(ErrorKind::Conversion, message.to_string())
    }
}
