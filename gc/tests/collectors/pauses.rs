//! Large heaps: how their collection is divided between pauses, and between threads.

use crate::world::{World, incremental, plain};
use junco_gc::*;
use std::time::Duration;

const MIB: usize = 1 << 20;

/// A table of small lists in root 0, of which random ones are replaced.
struct Table {
    world: World,
    /// What each list holds.
    expected: Vec<i64>,
    random: u64,
    /// The most bytes that one pause has copied.
    most_copied: usize,
}

impl Table {
    fn new(config: Config, length: usize) -> Table {
        let mut world = World::new(config, 2);
        world.roots.strong[0] = world.heap.try_vector(length, Value::NULL).unwrap();
        // Every list refers to this, so its block is too popular to move.
        world.roots.strong[1] = world.heap.cons(Value::TRUE, Value::NULL);
        let mut table = Table { world, expected: vec![0; length], random: 1, most_copied: 0 };
        (0..length).for_each(|index| table.replace(index, 0));
        table
    }

    fn replace(&mut self, index: usize, number: i64) {
        let World { heap, roots, .. } = &mut self.world;
        let list = heap.list_with_tail(&[Value::fixnum(number); 3], roots.strong[1]);
        // SAFETY: the table is live, and has this field.
        unsafe { heap.store(roots.strong[0].field_address(index), list) };
        self.expected[index] = number;
        if heap.wants_collection() {
            let before = heap.statistics().copied;
            self.world.poll().unwrap();
            self.most_copied = self.most_copied.max(self.world.heap.statistics().copied - before);
        }
    }

    fn churn(&mut self, rounds: usize) {
        for round in 0..rounds {
            self.random = self.random.wrapping_mul(6364136223846793005).wrapping_add(1);
            self.replace((self.random >> 33) as usize % self.expected.len(), round as i64);
        }
    }

    fn check(&self) {
        let [table, shared] = self.world.roots.strong[..] else { panic!("there are two roots") };
        for (index, &number) in self.expected.iter().enumerate() {
            // SAFETY: the table is live, and has this field.
            let mut list = unsafe { *table.field_address(index) };
            for _ in 0..3 {
                assert_eq!(list.as_pair().unwrap().0, Value::fixnum(number));
                list = list.as_pair().unwrap().1;
            }
            assert_eq!(list, shared);
        }
    }
}

#[test]
fn cycles_compact_a_decaying_heap_a_little_at_a_time() {
    let budget = Some(Duration::from_millis(1));
    let mut table = Table::new(Config { pause_budget: budget, ..Config::default() }, 200_000);
    table.churn(2_000_000);
    table.check();
    let statistics = table.world.heap.statistics();
    assert!(statistics.steps > 0 && statistics.major_collections > 3, "{statistics}");
    assert!(statistics.copied > statistics.promoted + 10 * MIB, "{statistics}");
    assert!(table.most_copied < 2 * MIB && statistics.peak_heap < 48 * MIB, "{statistics}");
}

#[test]
fn evacuation_in_steps_passes_verification() {
    let config = Config { verify: true, ..incremental(Collector::Generational) };
    let mut table = Table::new(Config { nursery: Some(MIB / 2), ..config }, 20_000);
    table.churn(400_000);
    table.check();
    let statistics = table.world.heap.statistics();
    assert!(statistics.major_collections > 0, "{statistics}");
    assert!(statistics.copied > statistics.promoted + MIB / 2, "{statistics}");
}

#[test]
fn a_loop_that_never_allocates_is_not_left_with_a_cycles_barrier() {
    let mut table = Table::new(incremental(Collector::Generational), 100_000);
    let is_watching =
        |table: &Table| table.world.heap.mutator().is_watched_pointer(table.world.roots.strong[0]);
    while !is_watching(&table) {
        table.churn(1000);
    }
    for index in (0..100_000).cycle().take(1_000_000) {
        let slot = table.world.roots.strong[0].field_address(index);
        // SAFETY: the table is live, and has this field.
        unsafe { table.world.heap.store(slot, *slot) };
    }
    assert!(!is_watching(&table));
    table.churn(200_000);
    table.check();
}

#[test]
fn threads_share_a_large_trace_and_leave_a_small_one_alone() {
    for &collector in Collector::ALL.iter().filter(|&&c| plain(c).needs().uses_threads) {
        for length in [2000, 100_000] {
            let mut table = Table::new(Config { threads: Some(4), ..plain(collector) }, length);
            for _ in 0..3 {
                table.churn(length);
                table.world.collect(Request::Major).unwrap();
                table.check();
            }
            let statistics = table.world.heap.statistics();
            assert_eq!(statistics.live, 8 + 56 * length + 16, "{collector}");
            assert_eq!(statistics.helper_time.is_zero(), length == 2000, "{collector}");
        }
    }
}

#[test]
fn immix_allocates_into_holes_and_evacuates_blocks_that_stay_sparse() {
    let mut world = World::new(plain(Collector::Immix), 0);
    for index in 0..MIB / 8 {
        let pair = world.heap.cons(Value::NULL, Value::NULL);
        world.roots.strong.extend((index % 256 == 0).then_some(pair));
    }
    let before = world.roots.strong.clone();
    world.collect(Request::Minor).unwrap();
    (0..MIB / 16).for_each(|_| _ = world.heap.cons(Value::NULL, Value::NULL));
    assert_eq!((&world.roots.strong, world.heap.statistics().heap), (&before, 2 * MIB));
    world.collect(Request::Major).unwrap();
    assert!(world.heap.statistics().heap <= MIB / 8);
}
