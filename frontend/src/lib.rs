//! Source text to the core language.
//!
//! Internal to junco: this crate has no stable API.

pub mod annotation;
pub mod calculi;
pub mod core;
mod cursor;
pub mod decode;
pub mod diagnostic;
pub mod element;
mod expand;
mod frontend;
pub mod image;
pub mod literal;
pub mod number;
pub mod print;
pub mod read;
pub mod source;
pub mod syntax;
pub mod types;
pub mod write;

pub use cursor::Cursor;
pub use expand::scopes::EnvironmentId;
pub use expand::{Access, describe_io_error};
pub use frontend::{Frontend, Options, Outcome};

/// The spelling of a symbol or a variable.
pub type Name = std::rc::Rc<str>;
