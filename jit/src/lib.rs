//! Machine code through Cranelift.
//!
//! [`Jit`] decides what to compile and when. A [`job::Job`] holds one optimised function; `emit` and
//! `compile` turn it into bytes, on another thread if need be, and `install` makes those callable.
//!
//! Internal to junco: this crate has no stable API.

mod compile;
mod emit;
mod entry;
mod exit;
mod explain;
mod free_list;
mod fuse;
mod host;
mod install;
mod job;
#[cfg(feature = "listing")]
pub mod listing;
mod log;
mod memory;
mod payback;
mod target;
mod tiering;
mod worker;

pub use log::Log;
pub use target::Architecture;
pub use tiering::{Jit, Settings, Statistics};
