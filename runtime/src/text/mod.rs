//! Characters, strings, symbols and bytevectors.

mod bytevectors;
mod case;
mod characters;
mod conversions;
mod short;
mod storage;
mod strings;

pub(crate) use conversions::to_utf8;
pub use storage::{Text, bytes, symbol_name};
pub(crate) use storage::{bytes_argument, bytes_mut, copy_of, new_bytevector, string_argument};

pub(crate) const NATIVES: [&[crate::Entry]; 5] = [
    bytevectors::NATIVES,
    case::NATIVES,
    characters::NATIVES,
    conversions::NATIVES,
    strings::NATIVES,
];
