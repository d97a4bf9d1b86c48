//! What programs see of the heap: weak references, and the tools that find a leak.

mod inspect;
pub(crate) mod weak;

pub use inspect::Census;
