//! Ports, files, `read` and `write`.
//!
//! A primitive that runs out of memory is run again after a collection, so each of these allocates
//! before it moves a port's position.

pub(crate) mod channel;
pub(crate) mod control;
mod devices;
pub(crate) mod driven;
mod expansion;
pub(crate) mod input;
mod labels;
pub(crate) mod opening;
pub(crate) mod output;
mod printer;
pub(crate) mod reader;
mod rescue;
mod sink;
mod source;
pub(crate) mod standard;
pub(crate) mod streams;

pub(crate) use devices::{Device, Stream};
pub use devices::{Ports, STANDARD_ERROR, STANDARD_OUTPUT};
pub use printer::Style;
