//! The baseline: allocate, and reclaim nothing.

use super::{Needs, Plan, allocate_in};
use crate::arena::Arena;
use crate::config::Config;
use crate::heap::Request;
use crate::mutator::{Allocation, Barrier, Roots};
use crate::space::bump::BumpSpace;
use crate::statistics::Work;

pub fn needs(_: &Config) -> Needs {
    Needs {
        allocation: Allocation::Bump,
        barrier: Barrier::None,
        uses_nursery: false,
        uses_pause_budget: false,
        uses_threads: false,
    }
}

#[derive(Default)]
pub struct NoCollector {
    space: BumpSpace,
}

impl Plan for NoCollector {
    fn allocate(&mut self, arena: &mut Arena, size: usize) -> *mut u64 {
        allocate_in(&mut self.space, arena, size)
    }

    fn is_due(&self, _: &Arena, _: usize) -> bool {
        false
    }

    unsafe fn collect(&mut self, _: &mut Arena, _: Request, _: &mut dyn Roots) -> Option<Work> {
        None
    }
}
