//! Primitives on pairs, vectors, records, equality and hashing.

use super::Info;

pub const TABLE: &[Info] = &[];
