//! Primitives, the stack and the Scheme libraries.
//!
//! Internal to junco: this crate has no stable API.

pub mod code_map;
pub mod context;
