//! The machine that runs a VM's procedures, with its interpreter and the profile that it gathers.
//!
//! Internal to junco: this crate has no stable API.

mod interpreter;
mod machine;

pub use interpreter::listing::bytecode_listing;
pub use junco_runtime::Interrupter;
pub use machine::{Abort, Aborted, DynamicState, Machine, Outcome, Reply, Settings, Statistics};
pub use machine::{Activity, InspectedFrame, Position, Recording, Spot};
