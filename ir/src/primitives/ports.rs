//! Primitives on ports, files and the process.

use super::Info;

pub const TABLE: &[Info] = &[];
