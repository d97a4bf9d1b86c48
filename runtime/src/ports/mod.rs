//! Ports, files, `read` and `write`.
//!
//! A primitive that runs out of memory is run again after a collection, so each of these allocates
//! before it moves a port's position.

mod channel;
mod devices;
mod input;
mod labels;
mod opening;
mod output;
mod printer;
mod reader;

pub use devices::Ports;
pub use printer::Style;

pub(crate) const NATIVES: [&[crate::Entry]; 4] =
    [input::NATIVES, opening::NATIVES, output::NATIVES, reader::NATIVES];
