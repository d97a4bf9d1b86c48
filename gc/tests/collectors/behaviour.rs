//! What each collector promises beyond keeping the graph intact.

use crate::world::{World, complaint, incremental, plain, reclaiming};
use junco_gc::*;

const MIB: usize = 1 << 20;

/// Adds `count` pairs to the list in root 0, each holding root 1.
fn grow_list(world: &mut World, count: usize) -> Result<(), OutOfMemory> {
    (0..count).try_for_each(|_| world.inline_cons(1, 0).map(|pair| world.roots.strong[0] = pair))
}

fn length(list: Value) -> usize {
    std::iter::successors(list.as_pair(), |(_, rest)| rest.as_pair()).count()
}

fn make_ring(world: &mut World) {
    let pair = world.inline_cons(1, 1).unwrap();
    // SAFETY: the pair is live.
    unsafe { world.heap.store(pair.address().cast(), pair) };
    world.roots.strong[0] = pair;
}

#[test]
fn verification_catches_a_missing_barrier() {
    for collector in [Collector::Generational, Collector::RefCount] {
        let mut world = World::new(Config { verify: true, ..plain(collector) }, 2);
        grow_list(&mut world, 1).unwrap();
        (0..2).for_each(|_| world.collect(Request::Minor).unwrap());
        let new = world.heap.cons(Value::NULL, Value::NULL);
        // SAFETY: the pair is live.
        unsafe { world.roots.strong[0].address().write(new.0) };
        let complaint = complaint(|| world.collect(Request::Minor).unwrap());
        assert!(complaint.contains("a barrier is missing"), "{collector}: {complaint}");
    }
}

#[test]
fn verification_catches_a_missing_barrier_during_incremental_marking() {
    let mut world = World::new(Config { verify: true, ..incremental(Collector::MarkSweep) }, 2);
    grow_list(&mut world, 2).unwrap();
    world.collect(Request::Minor).unwrap();
    let head = world.roots.strong[0];
    world.roots.strong[1] = head.as_pair().unwrap().1;
    // SAFETY: the pair is live.
    unsafe { head.address().add(1).write(Value::NULL.0) };
    assert!(complaint(|| world.collect(Request::Minor).unwrap()).contains("a barrier is missing"));
}

#[test]
fn verification_catches_a_missing_root() {
    for config in reclaiming() {
        let mut world = World::new(Config { verify: true, ..config }, 1);
        let forgotten = world.heap.object(Kind::Vector, &[Value::NULL]);
        world.collect(Request::Major).unwrap();
        world.roots.strong[0] = forgotten;
        assert!(complaint(|| world.collect(Request::Major).unwrap()).contains("a root holds"));
    }
}

#[test]
fn a_full_heap_is_reported_within_its_limit_and_stays_usable() {
    for config in reclaiming() {
        let mut world = World::new(Config { max_heap: Some(16 * MIB), ..config.clone() }, 2);
        assert_eq!(grow_list(&mut world, 2 * MIB), Err(OutOfMemory), "{config:?}");
        assert!(length(world.roots.strong[0]) * 16 > 5 * MIB, "{config:?} gave up early");
        assert!(world.heap.statistics().peak_heap <= 17 * MIB, "{config:?}");
        assert_eq!(grow_list(&mut world, 1000), Ok(()), "{config:?} left a handler no room");
        world.roots.strong[0] = Value::NULL;
        assert_eq!(grow_list(&mut world, 200_000), Ok(()), "{config:?}");
    }
}

#[test]
fn a_full_heap_does_not_collect_at_every_allocation() {
    for config in reclaiming().filter(|config| config.pause_budget.is_none()) {
        let mut world = World::new(Config { max_heap: Some(4 * MIB), ..config.clone() }, 1);
        for _ in 0..6 {
            while world.poll().is_ok() {
                let vector = world.heap.object(Kind::Vector, &[Value::NULL; 10]);
                world.roots.strong[0] = world.heap.cons(vector, world.roots.strong[0]);
            }
        }
        assert!(world.heap.statistics().collections() < 100, "{config:?}");
    }
}

#[test]
fn scattered_survivors_do_not_make_a_heap_seem_full() {
    const KEPT: usize = 1 << 16;
    for config in reclaiming() {
        let in_place = !matches!(config.collector, Collector::Semispace | Collector::NonPredictive);
        let max_heap = if in_place { 5 * MIB } else { 8 * MIB };
        let sized = Config { min_heap: Some(max_heap), max_heap: Some(max_heap), ..config };
        let mut world = World::new(sized.clone(), KEPT);
        for round in 0..8 * KEPT {
            let index = (round * round * 31 / 7 + round) % KEPT;
            world.roots.strong[index] = world.heap.object(Kind::Vector, &[Value::NULL; 4]);
            assert_eq!(world.poll(), Ok(()), "{sized:?}");
        }
    }
}

#[test]
fn rarely_used_size_classes_do_not_make_a_heap_seem_full() {
    let limit = Some(4 * MIB);
    let config = Config { min_heap: limit, max_heap: limit, ..plain(Collector::MarkSweep) };
    let mut world = World::new(config, 4096);
    for length in 2..16 {
        let rare = world.heap.object(Kind::Vector, &vec![Value::NULL; length]);
        world.roots.strong.push(rare);
    }
    for round in 0..MIB {
        let pair = world.inline_cons(4096, 4096).unwrap();
        if round % 256 == 0 {
            world.roots.strong[round / 256] = pair;
        }
    }
}

#[test]
fn the_default_collector_can_fill_most_of_its_limit() {
    let mut world = World::new(Config { max_heap: Some(64 * MIB), ..Config::default() }, 2);
    assert_eq!(grow_list(&mut world, 44 * MIB / 16), Ok(()));
}

#[test]
fn a_huge_request_is_refused() {
    for &collector in Collector::ALL {
        let mut world = World::new(Config { max_heap: Some(usize::MAX), ..plain(collector) }, 0);
        for length in [1 << 48, usize::MAX] {
            assert_eq!(world.heap.try_vector(length, Value::NULL), Err(OutOfMemory));
            assert_eq!(world.heap.check_room(length), Err(OutOfMemory));
        }
    }
}

#[test]
fn cycles_and_large_objects_are_reclaimed() {
    for config in reclaiming() {
        let mut world = World::new(Config { max_heap: Some(16 * MIB), ..config }, 2);
        for round in 0..2 * MIB {
            make_ring(&mut world);
            if round % 20_000 == 0 {
                world.heap.raw(Kind::Bytevector, &vec![0u8; MIB]);
                world.poll().unwrap();
            }
        }
        assert!(world.heap.statistics().allocated > 128 * MIB);
    }
}

#[test]
fn no_collector_reclaims_nothing() {
    let mut world = World::new(Config { max_heap: Some(MIB), ..plain(Collector::None) }, 2);
    let made = (0..MIB).take_while(|_| world.inline_cons(0, 1).is_ok()).count();
    assert_eq!(made * 16, MIB);
}

#[test]
fn allocation_from_rust_goes_on_past_the_nursery() {
    let mut world = World::new(Config::default(), 1);
    let first = world.heap.cons(Value::TRUE, Value::NULL);
    world.roots.strong[0] = (0..3 * MIB).fold(Value::NULL, |rest, _| world.heap.cons(first, rest));
    assert!(!world.heap.mutator().is_young_pointer(world.roots.strong[0]));
    assert_eq!(world.heap.statistics().collections(), 0);
    world.poll().unwrap();
    let list = world.roots.strong[0];
    assert_eq!(length(list), 3 * MIB);
    assert_ne!(list.as_pair().unwrap().0, first);
    assert_eq!(list.as_pair().unwrap().0.as_pair(), Some((Value::TRUE, Value::NULL)));
}

#[test]
fn the_heap_shrinks_with_the_live_data() {
    for config in reclaiming() {
        let mut world = World::new(Config { nursery: Some(MIB), ..config.clone() }, 2);
        grow_list(&mut world, MIB).unwrap();
        assert!(world.heap.statistics().heap >= 16 * MIB);
        world.roots.strong[0] = Value::NULL;
        world.collect(Request::Major).unwrap();
        assert!(world.heap.statistics().heap <= 2 * MIB, "{config:?}");
    }
}

#[test]
fn allocation_is_counted_exactly() {
    for config in reclaiming() {
        let mut world = World::new(config.clone(), 2);
        grow_list(&mut world, 500_001).unwrap();
        assert_eq!(world.heap.statistics().allocated, 500_001 * 16, "{config:?}");
    }
}

#[test]
fn an_object_is_promoted_by_its_second_collection() {
    let mut world = World::new(Config::default(), 2);
    grow_list(&mut world, 10).unwrap();
    let promoted = [(); 3].map(|()| {
        world.collect(Request::Minor).unwrap();
        world.heap.statistics().promoted
    });
    assert_eq!(promoted, [0, 160, 160]);
}

#[test]
fn only_cycles_are_left_to_the_backup_trace() {
    let mut world = World::new(plain(Collector::RefCount), 2);
    let mut freed_by_backup = |build: fn(&mut World)| {
        build(&mut world);
        world.collect(Request::Minor).unwrap();
        world.roots.strong[0] = Value::NULL;
        world.collect(Request::Major).unwrap();
        world.heap.statistics().freed_by_backup
    };
    assert_eq!(freed_by_backup(|world| grow_list(world, 1000).unwrap()), 0);
    assert_eq!(freed_by_backup(make_ring), 16);
}

#[test]
fn the_nonpredictive_collector_spares_the_newest_objects() {
    let mut world = World::new(plain(Collector::NonPredictive), 3);
    world.roots.strong[2] = world.inline_cons(1, 1).unwrap();
    grow_list(&mut world, 100_000).unwrap();
    let before = world.roots.strong.clone();
    world.collect(Request::Minor).unwrap();
    assert_eq!(world.roots.strong[0], before[0]);
    assert_ne!(world.roots.strong[2], before[2]);
}

#[test]
fn objects_outside_the_heap_are_left_alone() {
    let header = Header::identified(Kind::Closure, 0, 1);
    let closure = Value(&raw const header as u64 | tag::CLOSURE);
    for config in reclaiming() {
        let mut world = World::new(Config { verify: true, ..config }, 2);
        world.roots.strong[1] = closure;
        world.roots.weak.push(Some(closure));
        grow_list(&mut world, 1).unwrap();
        world.collect(Request::Major).unwrap();
        assert_eq!(world.roots.strong[0].as_pair().unwrap().0, closure);
        assert_eq!(world.roots.weak, [Some(closure)]);
    }
}

/// Makes large garbage until the collector starts a major collection by itself.
fn provoke_major(world: &mut World) {
    let before = world.heap.statistics().major_collections;
    while world.heap.statistics().major_collections == before {
        world.heap.raw(Kind::Bytevector, &vec![0u8; MIB]);
        world.poll().unwrap();
    }
}

#[test]
fn dense_old_blocks_stay_in_place_and_sparse_ones_are_copied() {
    let mut world = World::new(Config { verify: true, ..Config::default() }, 2);
    grow_list(&mut world, 1 << 16).unwrap();
    (0..2).for_each(|_| world.collect(Request::Minor).unwrap());
    let head = world.roots.strong[0];
    let pairs: Vec<_> = std::iter::successors(Some(head), |p| Some(p.as_pair()?.1)).collect();
    world.roots.weak = vec![Some(pairs[1]), Some(pairs[4])];
    provoke_major(&mut world);
    assert_eq!(world.roots.strong[0], head);

    for five in pairs.windows(5).step_by(4) {
        // SAFETY: nothing has moved.
        unsafe { world.heap.store(five[0].address().add(1).cast(), five[4]) };
    }
    provoke_major(&mut world);
    assert_eq!(world.roots.weak, [None, Some(pairs[4])]);
    provoke_major(&mut world);
    assert_ne!(world.roots.strong[0], head);
    assert_eq!(length(world.roots.strong[0]), 1 << 14);
}
