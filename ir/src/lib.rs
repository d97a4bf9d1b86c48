//! The typed IR and its passes.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

pub mod cfg;
pub mod function;
pub mod liveness;
pub mod low;
mod lower;
pub mod optimise;
pub mod options;
pub mod primitives;
pub mod profile;
pub mod program;
pub mod table;
pub mod text;
pub mod types;
pub mod variables;
pub mod verify;
