//! Primitives, the stack and the Scheme libraries.
//!
//! Internal to junco: this crate has no stable API.

mod argument;
pub mod claims;
pub mod code_map;
pub mod constants;
pub mod context;
pub mod data;
mod failure;
pub mod foreign;
mod handle;
mod interrupt;
pub mod journal;
mod literal;
pub mod memory;
pub mod message;
pub mod native;
pub mod numbers;
pub mod ports;
mod process;
mod roots;
mod runtime;
pub mod stack;
pub mod stubs;
mod symbols;
pub mod system;
mod tables;
pub mod text;
pub mod tier;
mod watched;
mod weak;

use junco_os as os;

pub use data::RecordType;
pub use data::flat_records::LEAST_FLAT_FIELDS;
pub use failure::{Answer, Failure, FailureKind};
pub use handle::Handle;
pub use interrupt::Interrupter;
pub use native::{Who, native};
pub use roots::StackRoots;
pub use runtime::{Runtime, environment_number, fields, function_of, is_a};
