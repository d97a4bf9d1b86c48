//! Joins the frontend to the machine, for the Rust API and the command alike.
//!
//! Internal to junco: only what the `junco` crate re-exports is stable, and [`internal`] is not.

mod builder;
mod contain;
mod engine;
mod error;
pub mod internal;
mod output;
mod statistics;
mod value;
mod vm;

pub use builder::Builder;
pub use engine::Engine;
pub use error::{Caller, Error, ErrorKind, Location, Result};
pub use junco_gc::Collector;
pub use output::Capture;
pub use statistics::Statistics;
pub use value::{
    Arguments, Bytes, FromScheme, Host, IntoScheme, Parameters, Symbol, Value, Vector,
};
pub use vm::{Interrupter, Vm};
