//! Primitives on numbers.

use super::Info;

pub const TABLE: &[Info] = &[];
