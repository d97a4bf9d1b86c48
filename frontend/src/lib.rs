//! Source text to checked core forms: joins the reader, the expander and the type checker, and
//! holds the image of the built-in libraries.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

mod argument_counts;
pub mod bundle;
mod descriptions;
mod disk;
mod frontend;
pub mod image;

pub use descriptions::{Description, descriptions};
pub use disk::Disk;
pub use frontend::{Frontend, Meaning, Outcome};
pub use junco_expand::scopes::EnvironmentId;
pub use junco_expand::{Access, Expander, FileSystem, Options, procedural};
pub use junco_syntax::Cursor;
