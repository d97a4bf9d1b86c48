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
//! [`Builder`] sets limits, redirects output and withholds files. A [`Library`] holds Rust functions for
//! Scheme to import. Of the default features, `cli` adds only the `junco` command, and `serde` only `Serde`.

#![forbid(unsafe_code)]

#[cfg(feature = "serde")]
pub use junco_vm::Serde;
pub use junco_vm::{
    Arguments, Builder, Bytes, Caller, Capture, Collector, Engine, Error, ErrorKind, FromScheme,
    Function, Host, HostType, Interrupter, IntoScheme, Library, Location, Optional, Parameter,
    Parameters, Rest, Result, Statistics, Symbol, Value, Values, Vector, View, Vm, stateful,
};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
