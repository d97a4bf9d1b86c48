//! Source text to the core language.
//!
//! Internal to junco: this crate has no stable API.

pub mod annotation;
pub mod core;
pub mod decode;
pub mod diagnostic;
pub mod element;
pub mod literal;
pub mod number;
pub mod read;
pub mod source;
pub mod syntax;
pub mod write;

/// The spelling of a symbol or a variable.
pub type Name = std::rc::Rc<str>;
