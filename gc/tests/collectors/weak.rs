//! Ephemerons, guardians and the walks that inspect a heap, under every collector.

use crate::world::{World, incremental, reclaiming};
use junco_gc::*;

fn items(list: Value) -> impl Iterator<Item = Value> {
    std::iter::successors(list.as_pair(), |(_, rest)| rest.as_pair()).map(|(item, _)| item)
}

fn fresh(world: &mut World) -> Value {
    world.heap.cons(Value::NULL, Value::NULL)
}

#[test]
fn a_long_chain_of_ephemerons_lives_and_dies_with_its_first_key() {
    const LENGTH: usize = 50_000;
    for config in reclaiming() {
        let mut world = World::new(config.clone(), 2);
        let (mut key, mut links) = (fresh(&mut world), Value::NULL);
        world.roots.strong[0] = key;
        for _ in 0..LENGTH {
            let next = fresh(&mut world);
            let link = world.heap.ephemeron(key, next);
            (key, links) = (next, world.heap.cons(link, links));
        }
        world.roots.strong[1] = links;
        world.collect(Request::Major).unwrap();
        assert_eq!(world.heap.broken_ephemerons(), 0, "{config:?}");
        world.roots.strong[0] = Value::FALSE;
        world.collect(Request::Major).unwrap();
        assert_eq!(world.heap.broken_ephemerons(), LENGTH as u64, "{config:?}");
        assert!(items(world.roots.strong[1]).all(|e| world.heap.ephemeron_contents(e).is_none()));
    }
}

#[test]
fn a_dead_guardian_keeps_nothing_and_a_saved_one_still_works() {
    for config in reclaiming() {
        let mut world = World::new(Config { verify: true, ..config.clone() }, 1);
        let [outer, inner, dead, first, second] = [(); 5].map(|()| fresh(&mut world));
        world.roots.strong[0] = outer;
        world.roots.weak = vec![Some(first), Some(second)];
        world.heap.guard(inner, first, first);
        world.heap.guard(dead, second, second);
        world.heap.guard(outer, inner, inner);
        world.collect(Request::Major).unwrap();
        let inner = world.heap.take_guarded(world.roots.strong[0]).unwrap();
        assert_eq!(world.roots.weak, [world.heap.take_guarded(inner), None], "{config:?}");
        assert!(world.roots.weak[0].is_some() && world.heap.guarded_values().next().is_none());
    }
}

#[test]
fn a_representative_comes_back_in_place_of_its_object() {
    for config in reclaiming() {
        let mut world = World::new(Config { verify: true, ..config.clone() }, 2);
        world.roots.strong = vec![fresh(&mut world), fresh(&mut world)];
        let representative = world.heap.cons(Value::TRUE, Value::NULL);
        world.roots.weak = vec![Some(world.roots.strong[1])];
        world.heap.guard(world.roots.strong[0], world.roots.strong[1], representative);
        world.collect(Request::Major).unwrap();
        assert_eq!(world.heap.take_guarded(world.roots.strong[0]), None);
        world.roots.strong[1] = Value::FALSE;
        world.collect(Request::Major).unwrap();
        let saved = world.heap.take_guarded(world.roots.strong[0]).and_then(Value::as_pair);
        assert_eq!((saved, world.roots.weak[0]), (Some((Value::TRUE, Value::NULL)), None));
    }
}

#[test]
fn a_trace_in_steps_settles_old_ephemerons_and_guardians() {
    for collector in [Collector::Generational, Collector::MarkSweep] {
        let mut world = World::new(Config { verify: true, ..incremental(collector) }, 4);
        let [queue, key, guarded] = [(); 3].map(|()| fresh(&mut world));
        world.heap.guard(queue, guarded, guarded);
        world.roots.strong = vec![queue, world.heap.ephemeron(key, key), key, guarded];
        (0..2).for_each(|_| world.collect(Request::Major).unwrap());
        world.roots.strong.truncate(2);
        let majors = world.heap.statistics().major_collections;
        while world.heap.statistics().major_collections == majors {
            world.heap.try_raw(Kind::Bytevector, 1 << 20).unwrap();
            world.poll().unwrap();
        }
        assert_eq!(world.heap.ephemeron_contents(world.roots.strong[1]), None, "{collector}");
        assert!(world.heap.take_guarded(world.roots.strong[0]).is_some(), "{collector}");
    }
}

#[test]
fn live_bytes_agree_with_the_census() {
    for config in reclaiming() {
        let mut world = World::new(config.clone(), 2);
        let [key, lost] = [(); 2].map(|()| fresh(&mut world));
        let data = [20_000, 30_000].map(|length| world.heap.try_vector(length, key).unwrap());
        let ephemerons = [world.heap.ephemeron(key, data[0]), world.heap.ephemeron(lost, data[1])];
        world.roots.strong = vec![key, world.heap.list(&ephemerons)];
        let mut bytes = 0;
        // SAFETY: the roots were just made.
        unsafe { world.heap.census(&mut world.roots, |_, size| bytes += size) };
        assert_eq!(bytes, 3 * 16 + 2 * 24 + 8 * 20_001);
        world.collect(Request::Major).unwrap();
        assert_eq!(world.heap.statistics().live, bytes, "{config:?}");
    }
}

#[test]
fn the_shortest_path_passes_through_a_datum_but_never_a_key() {
    let mut world = World::new(Config::default(), 0);
    let [key, datum, lost] = [(); 3].map(|()| fresh(&mut world));
    let ephemerons = [world.heap.ephemeron(key, datum), world.heap.ephemeron(lost, lost)];
    let (long, short) = (world.heap.list(&[key, key, key, datum]), world.heap.list(&ephemerons));
    // SAFETY: nothing has been collected.
    let mut path = |to| unsafe { world.heap.shortest_path(&[long, short], to, &mut world.roots) };
    assert_eq!(path(datum), Some(vec![short, ephemerons[0], datum]));
    assert_eq!((path(key), path(lost)), (Some(vec![long, key]), None));
}
