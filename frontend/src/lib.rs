//! Source text to the core language.
//!
//! Internal to junco: this crate has no stable API.

pub mod core;
pub mod literal;
pub mod source;

/// The spelling of a symbol or a variable.
pub type Name = std::rc::Rc<str>;
