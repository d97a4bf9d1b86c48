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
