//! Whatever depends on the operating system: memory, its limits, open files and signals.
//!
//! Internal to junco: this crate has no stable API.

mod allocator;
pub mod c_library;
mod clock;
mod control_group;
mod files;
pub mod host;
mod limits;
mod mapping;
mod names;
pub mod perf;
mod reservation;
pub mod sampling;
pub mod signals;
pub mod system;
mod unwritten;

pub use allocator::Recycling;
pub use clock::thread_time;
pub use files::{Descriptor, close, lacks_descriptors};
pub use limits::{available_memory, control_group_room, memory_left, resource_limit};
pub use mapping::{HUGE_PAGE, Mapping, discard, prefer_huge_pages, would_grant};
pub use names::{from_system_name, to_system_name};
pub use reservation::{Reservation, executable_memory_refusal, page_size};
pub use unwritten::{Extent, Unwritten};
