//! Characters, strings, symbols and bytevectors.

pub(crate) mod bytevectors;
pub(crate) mod case;
pub(crate) mod characters;
pub(crate) mod classes;
pub(crate) mod conversions;
mod properties;
mod short;
mod storage;
pub(crate) mod strings;
pub(crate) mod unicode;
pub(crate) mod utf8;

pub use storage::{Text, bytes, symbol_name};
pub(crate) use storage::{
    TextMut, bytes_argument, bytes_mut, copy_of, new_bytevector, string_argument,
};
pub(crate) use utf8::{from_utf8, to_utf8};
