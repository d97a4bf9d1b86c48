//! The machines of `j`. They share one set of reductions, and differ as they do in the notes: in
//! how they find the next redex, and in what they do about variables.

mod address;
mod big;
mod boundary;
mod context;
mod contract;
mod convert;
mod delta;
mod machine;

mod print;
mod program;
mod ratio;
mod reduce;
mod small;
mod term;
mod variables;

pub use big::evaluate;
pub use machine::Machine;
pub use program::Program;
pub use small::Rewriter;
pub use variables::{Closures, Scoping};
