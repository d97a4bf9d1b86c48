//! The baseline: allocate, and reclaim nothing.

use super::{Plan, allocate_in};
use crate::arena::Arena;
use crate::heap::Request;
use crate::mutator::Roots;
use crate::space::bump::BumpSpace;
use crate::statistics::Work;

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
