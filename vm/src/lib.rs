//! Joins the frontend to the machine, for the Rust API and the command alike.
//!
//! Internal to junco: only what the `junco` crate re-exports is stable, and [`internal`] is not.

mod budget;
mod builder;
mod contain;
mod engine;
mod error;
pub mod internal;
mod library;
mod output;
mod statistics;
mod value;
mod vm;

pub use builder::Builder;
pub use engine::Engine;
pub use error::{Caller, Error, ErrorKind, Location, Result};
pub use junco_gc::Collector;
pub use library::Library;
pub use output::Capture;
pub use statistics::Statistics;
#[cfg(feature = "serde")]
pub use value::Serde;
pub use value::{
    Arguments, Bytes, FromScheme, Function, Host, HostType, IntoScheme, Optional, Parameter,
    Parameters, Rest, Symbol, Value, Values, Vector, View,
};
pub use vm::calls::stateful;
pub use vm::{Interrupter, Vm};
