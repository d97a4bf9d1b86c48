//! The layout of values and objects, which the collectors, the optimiser and both engines share.
//!
//! Internal to junco: this crate has no stable API.

mod object;
mod slots;
mod value;

pub use object::*;
pub use slots::Slots;
pub use value::*;
