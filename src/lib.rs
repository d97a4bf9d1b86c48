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

#![forbid(unsafe_code)]

pub use junco_vm::{
    Arguments, Builder, Bytes, Caller, Capture, Collector, Engine, Error, ErrorKind, FromScheme,
    Host, Interrupter, IntoScheme, Location, Parameters, Result, Statistics, Symbol, Value, Vector,
    Vm,
};

#[cfg(doctest)]
#[doc = include_str!("../docs/embedding.md")]
struct Manual;
