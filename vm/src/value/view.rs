//! Looking inside a value whose type is not known.

use super::{Raw, Value};
use crate::{Result, Vm};
use junco_gc::Kind;
use junco_runtime::text::{Text, bytes, symbol_name};
use junco_runtime::{fields, function_of, numbers};

/// The outermost layer of a value, to match on.
///
/// ```
/// use junco::{View, Vm};
///
/// let mut vm = Vm::new()?;
/// let value = vm.eval("'(add 1)")?;
/// let View::Pair(head, _) = vm.view(&value)? else { panic!() };
/// assert_eq!(vm.view(&head)?, View::Symbol("add".into()));
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum View {
    /// What `set!`, `display` and their like return.
    Unspecified,
    /// The empty list.
    Null,
    /// The end-of-file object.
    Eof,
    /// `#t` or `#f`.
    Boolean(bool),
    /// An exact integer that fits.
    Integer(i64),
    /// An inexact real.
    Float(f64),
    /// A larger integer, a ratio or a complex number.
    OtherNumber,
    /// A character.
    Char(char),
    /// A copy of a string.
    String(String),
    /// A symbol's name.
    Symbol(String),
    /// A copy of a bytevector.
    Bytes(Vec<u8>),
    /// A pair's two fields.
    Pair(Value, Value),
    /// A vector's elements.
    Vector(Vec<Value>),
    /// Anything that can be called.
    Procedure,
    /// A record, a port, a host's object and the like.
    Other,
}

impl Vm {
    /// What sort of value this is, and what it holds.
    pub fn view(&mut self, value: &Value) -> Result<View> {
        let raw = self.raw(value)?;
        Ok(match raw {
            Raw::VOID => View::Unspecified,
            Raw::NULL => View::Null,
            Raw::EOF => View::Eof,
            Raw::TRUE | Raw::FALSE => View::Boolean(raw.is_true()),
            _ if let Some(x) = raw.as_float() => View::Float(x),
            _ if numbers::is_number(raw) => {
                self.convert(value).map_or(View::OtherNumber, View::Integer)
            }
            _ if let Some(c) = raw.as_char() => View::Char(c),
            _ if let Some(text) = Text::of(raw) => View::String(text.to_string()),
            _ if let Some(name) = symbol_name(raw) => View::Symbol(name.to_string()),
            _ if let Some(bytes) = bytes(raw) => View::Bytes(bytes.to_vec()),
            _ if let Some((car, cdr)) = raw.as_pair() => View::Pair(self.hold(car), self.hold(cdr)),
            _ if let Some(items) = fields(&raw, Kind::Vector) => {
                View::Vector(items.iter().map(|&item| self.hold(item)).collect())
            }
            _ if function_of(raw).is_some() => View::Procedure,
            _ => View::Other,
        })
    }

    /// Compares as `equal?` does. `==` on values is `eq?`.
    pub fn equal(&self, a: &Value, b: &Value) -> Result<bool> {
        Ok(junco_runtime::data::equal(self.raw(a)?, self.raw(b)?))
    }
}
