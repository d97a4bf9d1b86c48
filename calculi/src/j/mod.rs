//! `j`: Scheme's reader and expander, with the macros and procedures of `(junco internal lang j)`.

mod adapt;
mod derive;
mod read;
pub mod rules;

pub(crate) use adapt::adapt;
pub use derive::derive;
pub(super) use read::read_program;
