//! Large heaps: how their collection is divided between pauses, and between threads.

use crate::world::{World, incremental, plain, reclaiming};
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
fn what_keeps_surviving_is_born_old_until_it_stops() {
    let mut world = World::new(Config::default(), 2);
    for _ in 0..64 * MIB / 16 {
        world.roots.strong[0] = world.inline_cons(1, 0).unwrap();
    }
    let built = world.heap.statistics();
    assert!(built.copied < 32 * MIB, "{built}");
    for _ in 0..64 * MIB / 16 {
        world.roots.strong[1] = world.inline_cons(0, 0).unwrap();
    }
    assert!(world.heap.mutator().is_young_pointer(world.roots.strong[1]));
    assert!(world.heap.statistics().peak_heap < built.peak_heap + 24 * MIB);
    world.collect(Request::Major).unwrap();
    assert_eq!(world.heap.statistics().live, 64 * MIB + 16);
}

#[test]
fn a_large_object_that_is_not_young_never_moves() {
    for config in reclaiming() {
        let mut world = World::new(Config { stress: true, ..config.clone() }, 1);
        for _ in 0..200 {
            world.inline_cons(0, 0).unwrap();
            let bytes = world.heap.raw(Kind::Bytevector, &[0u8; LARGE]);
            world.roots.strong[0] = bytes;
            world.poll().unwrap();
            let is_young = world.heap.mutator().is_young_pointer(bytes);
            assert!(is_young || world.roots.strong[0] == bytes, "{config:?}");
        }
    }
}

#[test]
fn a_cycle_frees_large_objects_and_their_hashes_a_few_at_a_time() {
    const KEPT: usize = 400;
    let mut world = World::new(incremental(Collector::Generational), KEPT);
    let (mut hashes, mut most_freed) = ([0; KEPT], 0);
    for index in (0..KEPT).cycle().take(10 * KEPT) {
        let object = world.heap.try_raw(Kind::Bytevector, 64 << 10).unwrap();
        assert_eq!(world.heap.known_identity_hash(object), None);
        (world.roots.strong[index], hashes[index]) = (object, world.heap.identity_hash(object));
        let before = world.heap.statistics().heap;
        world.poll().unwrap();
        most_freed = most_freed.max(before.saturating_sub(world.heap.statistics().heap));
    }
    let known = world.roots.strong.iter().map(|&object| world.heap.known_identity_hash(object));
    assert!(known.eq(hashes.map(Some)));
    let statistics = world.heap.statistics();
    assert!(statistics.peak_heap < 100 * MIB && most_freed < 2 * MIB, "{most_freed}\n{statistics}");
}

#[test]
fn a_vector_that_is_filled_during_a_cycle_keeps_its_content_in_place() {
    let config = Config { stress: true, verify: true, ..incremental(Collector::Generational) };
    let mut world = World::new(Config { nursery: Some(4 << 10), ..config }, 2);
    for round in 0..600 {
        if round % 7 == 0 {
            world.roots.strong[0] = world.heap.cons(Value::fixnum(round), Value::NULL);
        } else if round % 7 == 4 {
            world.roots.strong[1] =
                world.heap.try_vector(LARGE / 8, world.roots.strong[0]).unwrap();
            world.roots.strong[0] = Value::FALSE;
        }
        world.poll().unwrap();
        if round % 7 == 6 {
            // SAFETY: the vector is live, and has this field.
            let content = unsafe { *world.roots.strong[1].field_address(9) };
            assert_eq!(content.as_pair().unwrap().0, Value::fixnum(round - 6));
        }
    }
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
