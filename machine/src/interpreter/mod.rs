//! The interpreter: `translate` turns the IR into `bytecode`, and `execute` runs that while it
//! gathers a `profile` for the optimiser.

pub mod bytecode;
pub mod code;
pub mod execute;
pub mod listing;
pub mod profile;
pub mod translate;
