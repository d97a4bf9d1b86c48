//! A heap with the least that a runtime gives it.

use junco_gc::*;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;
use std::time::Duration;

#[derive(Default)]
pub struct TestRoots {
    pub strong: Vec<Value>,
    /// Each becomes `None` when its object dies.
    pub weak: Vec<Option<Value>>,
}

impl Roots for TestRoots {
    fn visit_roots(&mut self, _: bool, visit: &mut dyn FnMut(*mut Value) -> bool) {
        for slot in &mut self.strong {
            visit(slot);
        }
    }

    /// A minor collection skips none.
    fn visit_old_roots(
        &mut self,
        _: bool,
        _: usize,
        _: &mut dyn FnMut(*mut Value) -> bool,
    ) -> bool {
        true
    }

    fn stack_bytes(&self) -> usize {
        size_of_val(&*self.strong)
    }

    /// In these tests every word of a frames object is a value.
    fn visit_frames(&mut self, frames: Value, visit: &mut dyn FnMut(*mut Value)) {
        let words = frames.header().unwrap().length() / 8;
        (0..words).for_each(|index| visit(frames.field_address(index)));
    }

    fn sweep_weak(&mut self, _: bool, survivor: &mut dyn FnMut(Value) -> Option<Value>) {
        self.weak.iter_mut().for_each(|entry| *entry = entry.and_then(&mut *survivor));
    }
}

pub struct World {
    pub heap: Heap,
    pub roots: TestRoots,
    mutator: NonNull<Mutator>,
}

impl World {
    /// A world with `roots` roots, all false.
    pub fn new(config: Config, roots: usize) -> World {
        let mutator = NonNull::from(Box::leak(Box::default()));
        // SAFETY: the mutator is freed only with the heap.
        let heap = unsafe { Heap::new(config, mutator) }.unwrap();
        World {
            heap,
            roots: TestRoots { strong: vec![Value::FALSE; roots], weak: vec![] },
            mutator,
        }
    }

    pub fn collect(&mut self, request: Request) -> Result<(), OutOfMemory> {
        // SAFETY: the tests keep values only in the roots across this call.
        unsafe { self.heap.collect(request, &mut self.roots) }
    }

    /// What an engine does after a primitive.
    pub fn poll(&mut self) -> Result<(), OutOfMemory> {
        if self.heap.wants_collection() { self.collect(Request::Minor) } else { Ok(()) }
    }

    /// Makes a pair of two roots as compiled code does, which may collect.
    pub fn inline_cons(&mut self, car: usize, cdr: usize) -> Result<Value, OutOfMemory> {
        // SAFETY: this follows the protocol that `Mutator` describes.
        unsafe {
            let mutator = self.mutator.as_mut();
            let address = match self.heap.config().allocation() {
                Allocation::Bump if mutator.cursor + 16 <= mutator.limit => {
                    mutator.cursor += 16;
                    mutator.cursor - 16
                }
                Allocation::FreeLists if mutator.free_lists[2] != 0 => {
                    let cell = mutator.free_lists[2];
                    mutator.free_lists[2] = *(cell as *const usize);
                    cell
                }
                _ => self.heap.allocate_or_collect(16, &mut self.roots)? as usize,
            };
            (address as *mut [Value; 2]).write([car, cdr].map(|root| self.roots.strong[root]));
            Ok(Value(address as u64 | tag::PAIR))
        }
    }
}

impl Drop for World {
    fn drop(&mut self) {
        // SAFETY: it came from a box, and dropping a heap does not touch its mutator.
        drop(unsafe { Box::from_raw(self.mutator.as_ptr()) });
    }
}

pub fn plain(collector: Collector) -> Config {
    Config { collector, ..Config::default() }
}

/// With no time at all, each step does the least work, whatever the clock says.
pub fn incremental(collector: Collector) -> Config {
    Config { pause_budget: Some(Duration::ZERO), ..plain(collector) }
}

/// Every collector that reclaims memory, in each of its modes.
pub fn reclaiming() -> impl Iterator<Item = Config> {
    let collectors = Collector::ALL.iter().filter(|&&collector| collector != Collector::None);
    collectors.flat_map(|&collector| {
        let Needs { uses_pause_budget, uses_threads, .. } = plain(collector).needs();
        let in_steps = uses_pause_budget.then(|| incremental(collector));
        let shared = uses_threads.then(|| Config { threads: Some(3), ..plain(collector) });
        [Some(plain(collector)), in_steps, shared].into_iter().flatten()
    })
}

/// What the verifier says when `steps` are taken.
pub fn complaint(steps: impl FnOnce()) -> String {
    *catch_unwind(AssertUnwindSafe(steps)).expect_err("no complaint").downcast().unwrap()
}
