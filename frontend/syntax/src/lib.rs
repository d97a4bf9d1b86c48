//! Scheme as text and as trees: the reader and writer, source places, diagnostics, and the core
//! forms that the expander makes. It knows nothing of macros, types or files.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

pub mod annotation;
pub mod case;
pub mod core;
mod cursor;
pub mod decode;
pub mod diagnostic;
pub mod element;
pub mod literal;
pub mod number;
pub mod powers;
pub mod print;
pub mod read;
pub mod source;
pub mod syntax;
pub mod write;

pub use cursor::Cursor;
pub use diagnostic::describe_io_error;

/// The spelling of a symbol or a variable.
pub type Name = std::rc::Rc<str>;

/// The name of a procedure that is only a branch of the one around it, as each clause of `match` is.
/// Backtraces and profiles count it as part of that one.
pub const BRANCH: &str = "%branch";

/// A built-in's name as programs know it. Where two libraries export one name, the second's variable is
/// called `srfi-13:string-map` or `prelude:sort`.
pub fn unqualified(name: &str) -> &str {
    let is_library = |prefix: &str| prefix == "prelude" || prefix.starts_with("srfi-");
    name.split_once(':').filter(|&(prefix, _)| is_library(prefix)).map_or(name, |(_, own)| own)
}
