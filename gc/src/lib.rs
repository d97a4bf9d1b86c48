//! Value layout and garbage collectors.
//!
//! Internal to junco: this crate has no stable API.

mod heap;
mod object;
mod value;

pub use heap::*;
pub use object::*;
pub use value::*;
