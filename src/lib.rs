//! A JIT compiler for R7RS Scheme with sound gradual types, to embed in Rust programs.
//!
//! A [`Vm`] evaluates text and files. Values pass both ways through [`IntoScheme`] and
//! [`FromScheme`], and a [`Value`] holds any Scheme value across collections.
//!
//! ```
//! use junco::{Value, Vm};
//!
//! let mut vm = Vm::new()?;
//! vm.register("shout", |_, (text,): (String,)| Ok(text.to_uppercase()))?;
//! let greet: Value = vm.eval(r#"(lambda (name) (shout (string-append "hello, " name)))"#)?;
//! let greeting: String = vm.call(&greet, ("world",))?;
//! assert_eq!(greeting, "HELLO, WORLD");
//!
//! let error = vm.eval::<()>("(car 5)").unwrap_err();
//! assert_eq!(error.to_string(), "<eval>:1:1: car: expected a pair, given 5");
//! # Ok::<(), junco::Error>(())
//! ```
//!
//! [`Builder`] sets limits, redirects output and withholds files. The default feature, `cli`, adds
//! only the `junco` command, so a host can turn it off.

#![warn(missing_docs)]

mod builder;
mod contain;
mod engine;
mod error;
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

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
