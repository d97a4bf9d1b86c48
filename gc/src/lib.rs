//! Value layout and garbage collectors.
//!
//! Internal to junco: this crate has no stable API.

mod config;
mod construct;
mod heap;
mod mutator;
mod object;
mod value;
mod weak;

pub use config::*;
pub use heap::*;
pub use mutator::*;
pub use object::*;
pub use value::*;
pub use weak::*;
