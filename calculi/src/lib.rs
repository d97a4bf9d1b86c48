//! The six small languages behind `#lang`: a folder for each, with its syntax, its type checker,
//! its translation to Scheme over the libraries `(junco internal lang …)`, and its `rules`. Each rule is
//! one match arm, under the rule's name. `trace`, `explore` and `output` show the rules at work.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

// The languages.
pub mod cmd;
pub mod imp;
pub mod j;
pub mod ml;
pub mod obj;
pub mod stlc;

// What they share.
pub mod catalogue;
pub mod derivation;
mod dialect;
pub mod machine;
mod program;
mod selection;
pub mod terms;
mod translation;

// The tools.
pub mod explore;
pub mod output;
pub mod session;
pub mod trace;

pub use dialect::{Dialect, Language};
pub use program::Program;
pub use selection::Selection;

use junco_syntax::diagnostic::Diagnostic;

/// The result of a pass that reports every error it finds.
pub type Checked<T> = Result<T, Vec<Diagnostic>>;

/// `value`, unless there are errors.
fn unless_errors<T>(mut errors: Vec<Diagnostic>, value: T) -> Checked<T> {
    errors.sort_by_key(|error| error.span.start);
    if errors.is_empty() { Ok(value) } else { Err(errors) }
}
