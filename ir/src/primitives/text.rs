//! Primitives on characters, strings, symbols and bytevectors.

use super::Info;

pub const TABLE: &[Info] = &[];
