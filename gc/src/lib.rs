//! Spaces, collectors and barriers.
//!
//! A [`Heap`] is one collector (`plan`), composed from kinds of memory (`space`) and ways of walking
//! objects (`trace`). Engines allocate and test stores inline, through its [`Mutator`].
//!
//! Internal to junco: this crate has no stable API.

mod arena;
mod config;
mod construct;
mod heap;
mod identity;
mod inspect;
mod log;
mod mutator;
mod pauses;
mod plan;
mod sampling;
mod space;
mod statistics;
mod store;
mod trace;
mod weak;

use junco_os as os;

pub use config::*;
pub use heap::*;
pub use junco_value::*;
pub use mutator::*;
pub use pauses::Pauses;
pub use plan::Needs;
pub use sampling::SampledObject;
pub use space::large::LARGE;
pub use statistics::{Bytes, Figure, Statistics};
