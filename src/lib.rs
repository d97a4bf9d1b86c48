//! A JIT compiler for R7RS Scheme with sound gradual types.

mod builder;
mod engine;
mod error;
mod statistics;
mod value;
mod vm;

pub use builder::Builder;
pub use engine::Engine;
pub use error::{Caller, Error, ErrorKind, Location, Result};
pub use junco_gc::Collector;
pub use statistics::Statistics;
pub use value::Value;
pub use vm::{Interrupter, Vm};
