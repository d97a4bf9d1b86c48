//! Random graphs and mutations, made both in a heap and in a model that never frees anything.

use crate::world::{World, complaint, incremental, plain, reclaiming};
use junco_gc::*;
use std::collections::{HashMap, HashSet};

/// The world has one more root, which is the queue of a guardian.
const ROOTS: usize = 24;

/// A value in the model.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Item {
    Immediate(Value),
    Object(usize),
}

struct Object {
    /// `None` for a pair.
    kind: Option<Kind>,
    fields: Vec<Item>,
    bytes: Vec<u8>,
    hash: Option<u32>,
}

/// Whether a store of this value goes without the barrier.
type Unreported = fn(&Mutator, Value) -> bool;

struct Trial {
    world: World,
    objects: Vec<Object>,
    roots: Vec<Item>,
    /// The object of each of the world's weak references.
    weak: Vec<usize>,
    /// The objects that the guardian has been given and has not given back, by their hashes.
    guarded: HashMap<u32, usize>,
    unreported: Unreported,
    random: u64,
}

fn slot(object: Value, index: usize) -> *mut Value {
    let first =
        if object.tag() == tag::PAIR { object.address().cast() } else { object.field_address(0) };
    first.wrapping_add(index)
}

fn field(object: Value, index: usize) -> Value {
    // SAFETY: the model says that the object is live and has this field.
    unsafe { *slot(object, index) }
}

fn is_among(item: Item, objects: &HashSet<usize>) -> bool {
    match item {
        Item::Immediate(_) => true,
        Item::Object(id) => objects.contains(&id),
    }
}

impl Trial {
    fn below(&mut self, bound: usize) -> usize {
        self.random =
            self.random.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.random >> 33) as usize % bound
    }

    /// Mostly small, sometimes in the largest size classes, and sometimes large.
    fn length(&mut self) -> usize {
        match self.below(100) {
            0 => 1000 + self.below(50),
            1 => self.below(6000),
            2..10 => self.below(100),
            _ => self.below(6),
        }
    }

    /// The end of a short random path from a root, or a new fixnum.
    fn pick(&mut self) -> (Value, Item) {
        if self.below(8) == 0 {
            let fixnum = Value::fixnum(self.below(1 << 20) as i64);
            return (fixnum, Item::Immediate(fixnum));
        }
        let root = self.below(ROOTS);
        let mut at = (self.world.roots.strong[root], self.roots[root]);
        while let Item::Object(id) = at.1
            && !self.objects[id].fields.is_empty()
            && self.below(3) != 0
        {
            let index = self.below(self.objects[id].fields.len());
            let value = match self.objects[id].kind {
                Some(Kind::Ephemeron) => match self.world.heap.ephemeron_contents(at.0) {
                    Some(contents) => contents[index],
                    None => break,
                },
                _ => field(at.0, index),
            };
            at = (value, self.objects[id].fields[index]);
        }
        at
    }

    /// An object with at least one field that may be written.
    fn pick_mutable(&mut self) -> Option<(Value, usize)> {
        let (value, Item::Object(id)) = self.pick() else { return None };
        let Object { kind, fields, .. } = &self.objects[id];
        let fixed = matches!(kind, Some(Kind::Frames | Kind::WidenedString | Kind::Ephemeron));
        (!fixed && !fields.is_empty()).then_some((value, id))
    }

    fn set_root(&mut self, (value, item): (Value, Item)) {
        let root = self.below(ROOTS);
        (self.world.roots.strong[root], self.roots[root]) = (value, item);
    }

    fn add(&mut self, value: Value, fields: Vec<Item>, bytes: Vec<u8>) -> Item {
        let id = self.objects.len();
        self.objects.push(Object { kind: value.kind(), fields, bytes, hash: None });
        if self.below(10) == 0 {
            self.weak.push(id);
            self.world.roots.weak.push(Some(value));
        }
        self.set_root((value, Item::Object(id)));
        Item::Object(id)
    }

    fn make_with_fields(&mut self) {
        let length = self.length();
        let (values, items): (Vec<_>, Vec<_>) = (0..length).map(|_| self.pick()).unzip();
        let value = match self.below(4) {
            0 => self.world.heap.object(Kind::Vector, &values),
            1 => self.world.heap.identified(Kind::Record, u32::MAX, &values),
            2 => self.world.heap.identified(Kind::Closure, 7, &values),
            _ => self.world.heap.raw(Kind::Frames, &values),
        };
        self.add(value, items, Vec::new());
    }

    fn make_raw(&mut self, kind: Kind) -> (Value, Item) {
        let bytes: Vec<u8> = (0..self.length() * 4).map(|_| self.below(256) as u8).collect();
        let value = self.world.heap.raw(kind, &bytes);
        (value, self.add(value, Vec::new(), bytes))
    }

    fn make_flat_record(&mut self) {
        let fields: Vec<_> = (0..=self.length()).map(|_| self.below(1000) as f64 / 7.0).collect();
        let value = self.world.heap.flat_record(u32::MAX, &fields);
        self.add(value, Vec::new(), fields.iter().flat_map(|field| field.to_ne_bytes()).collect());
    }

    fn store(&mut self) {
        let Some((object, id)) = self.pick_mutable() else { return };
        let length = self.objects[id].fields.len();
        let (start, (value, item)) = (self.below(length), self.pick());
        let (count, choice) = (1 + self.below(length - start), self.below(8));
        let from = self.below(length - count + 1);
        let (heap, fields) = (&mut self.world.heap, &mut self.objects[id].fields);
        // SAFETY: the ranges lie inside the live object's fields.
        unsafe {
            if (self.unreported)(heap.mutator(), value) {
                slot(object, start).write(value);
                fields[start] = item;
            } else if choice == 0 {
                heap.fill(slot(object, start), count, value);
                fields[start..start + count].fill(item);
            } else if choice == 1 {
                heap.store_all(slot(object, start), slot(object, from), count);
                fields.copy_within(from..from + count, start);
            } else {
                heap.store(slot(object, start), value);
                fields[start] = item;
            }
        }
    }

    /// Widens a string, hashes another object, or takes an object back from a weak reference.
    fn rare_step(&mut self) {
        match self.pick() {
            (narrow, Item::Object(id)) if self.objects[id].kind == Some(Kind::Latin1String) => {
                let (wide, item) = self.make_raw(Kind::WideString);
                self.world.heap.widen_string(narrow, wide);
                let kind = Some(Kind::WidenedString);
                self.objects[id] =
                    Object { kind, fields: vec![item], bytes: vec![], ..self.objects[id] };
            }
            (value, Item::Object(id)) => {
                self.objects[id].hash.get_or_insert(self.world.heap.identity_hash(value));
            }
            _ if self.weak.is_empty() => {}
            _ => {
                let index = self.weak.len() - 1 - self.below(self.weak.len().min(8));
                if let Some(value) = self.world.roots.weak[index] {
                    self.world.heap.revive(value);
                    self.set_root((value, Item::Object(self.weak[index])));
                }
            }
        }
    }

    fn make_ephemeron(&mut self) {
        let (key, datum) = (self.pick(), self.pick());
        let ephemeron = self.world.heap.ephemeron(key.0, datum.0);
        self.add(ephemeron, vec![key.1, datum.1], Vec::new());
    }

    fn guard(&mut self) {
        let (object, Item::Object(id)) = self.pick() else { return };
        if self.guarded.insert(self.world.heap.identity_hash(object), id).is_none() {
            self.world.heap.guard(self.world.roots.strong[ROOTS], object, object);
        }
    }

    /// Takes what the guardian has saved, which must have been unreachable.
    fn take_guarded(&mut self) -> Vec<(Value, Item)> {
        let mut saved = Vec::new();
        while let Some(object) = self.world.heap.take_guarded(self.world.roots.strong[ROOTS]) {
            let id = self.guarded.remove(&self.world.heap.identity_hash(object));
            let id = id.expect("the guardian gives back each object once");
            assert!(!self.reachable(&[]).contains(&id), "object {id} was given back alive");
            saved.push((object, Item::Object(id)));
        }
        saved
    }

    /// The objects that the roots and `others` lead to. A datum counts only if its key does.
    fn reachable(&self, others: &[(Value, Item)]) -> HashSet<usize> {
        let (mut reached, mut ephemerons) = (HashSet::new(), Vec::new());
        let mut pending: Vec<_> = others.iter().map(|other| other.1).collect();
        pending.extend(&self.roots);
        while !pending.is_empty() {
            while let Some(item) = pending.pop() {
                match item {
                    Item::Object(id) if reached.insert(id) => match &self.objects[id] {
                        Object { kind: Some(Kind::Ephemeron), fields, .. } => {
                            ephemerons.push(fields)
                        }
                        Object { fields, .. } => pending.extend(fields),
                    },
                    _ => {}
                }
            }
            let resolved = ephemerons.extract_if(.., |fields| is_among(fields[0], &reached));
            pending.extend(resolved.map(|fields| fields[1]));
        }
        reached
    }

    fn step(&mut self) {
        match self.below(1000) {
            // Garbage that makes the old generation due for collection now and then.
            0..4 => drop(self.world.heap.try_raw(Kind::Bytevector, 600 << 10)),
            4..40 => self.make_ephemeron(),
            40..50 => self.guard(),
            50..300 => {
                let (car, cdr) = (self.below(ROOTS), self.below(ROOTS));
                let pair = self.world.inline_cons(car, cdr).unwrap();
                self.add(pair, vec![self.roots[car], self.roots[cdr]], Vec::new());
            }
            300..450 => self.make_with_fields(),
            450..480 => drop(self.make_raw(Kind::Latin1String)),
            480..495 => drop(self.make_raw(Kind::Bytevector)),
            495..500 => self.make_flat_record(),
            500..800 => self.store(),
            800..890 => self.rare_step(),
            890..980 => {
                let picked = self.pick();
                self.set_root(picked);
            }
            980..999 => self.world.collect(Request::Minor).unwrap(),
            _ => {
                self.world.collect(Request::Major).unwrap();
                self.compare(self.world.heap.config().collector != Collector::None);
            }
        }
        self.world.poll().unwrap();
        if let Some(&saved) = self.take_guarded().first() {
            self.set_root(saved);
        }
    }

    /// Checks that the two graphs have the same shape. If `exact`, no garbage may be left.
    fn compare(&mut self, exact: bool) {
        let (saved, mut address_of) = (self.take_guarded(), HashMap::new());
        let reachable = self.reachable(&saved);
        let mut pending: Vec<_> =
            self.world.roots.strong.iter().copied().zip(self.roots.iter().copied()).collect();
        pending.extend(saved);
        while let Some((value, item)) = pending.pop() {
            let Item::Object(id) = item else {
                assert_eq!(Item::Immediate(value), item);
                continue;
            };
            if let Some(known) = address_of.insert(id, value) {
                assert_eq!(known, value, "object {id} was duplicated");
                continue;
            }
            let Object { kind, fields, bytes, hash } = &self.objects[id];
            assert!(value.is_pointer() && value.kind() == *kind, "object {id} changed its kind");
            // SAFETY: an object of this kind was made with these bytes.
            let payload =
                unsafe { std::slice::from_raw_parts(slot(value, 0).cast::<u8>(), bytes.len()) };
            assert_eq!(payload, bytes);
            assert!(hash.is_none_or(|hash| hash == self.world.heap.identity_hash(value)));
            if *kind == Some(Kind::Ephemeron) {
                // Reading the fields directly does not tell a marking in progress to keep them.
                let is_broken = field(value, 0) == Value::UNBOUND;
                if is_among(fields[0], &reachable) {
                    assert!(!is_broken, "ephemeron {id} broke while its key lived");
                } else {
                    assert!(is_broken || !exact, "ephemeron {id} outlived its key");
                    continue;
                }
            }
            pending.extend(
                fields.iter().enumerate().map(|(index, &item)| (field(value, index), item)),
            );
        }
        assert!(!exact || self.guarded.values().all(|id| reachable.contains(id)));
        for (id, entry) in self.weak.iter().zip(&self.world.roots.weak) {
            if exact || address_of.contains_key(id) {
                assert_eq!(*entry, address_of.get(id).copied(), "weak reference to object {id}");
            }
        }
    }
}

fn run(config: &Config, seed: u64, steps: usize) {
    run_without_barrier(config, seed, steps, |_, _| false);
}

fn run_without_barrier(config: &Config, seed: u64, steps: usize, unreported: Unreported) {
    println!("seed {seed} of {config:?}");
    let mut world = World::new(config.clone(), ROOTS + 1);
    world.roots.strong[ROOTS] = world.heap.cons(Value::NULL, Value::NULL);
    let mut trial = Trial {
        world,
        objects: Vec::new(),
        roots: vec![Item::Immediate(Value::FALSE); ROOTS],
        weak: Vec::new(),
        guarded: HashMap::new(),
        unreported,
        random: seed,
    };
    for step in 1..=steps {
        trial.step();
        if step % 500 == 0 {
            trial.compare(false);
        }
    }
}

#[test]
fn every_collector_agrees_with_the_model() {
    for config in reclaiming().chain([plain(Collector::None)]) {
        for (seed, nursery) in [(1, None), (2, Some(64 << 10)), (3, Some(1 << 10))] {
            run(&Config { nursery, ..config.clone() }, seed, 20_000);
        }
    }
}

#[test]
fn every_collector_passes_verification() {
    for config in reclaiming() {
        run(&Config { verify: true, nursery: Some(32 << 10), ..config }, 4, 6_000);
    }
}

#[test]
fn every_collector_survives_stress() {
    for config in reclaiming() {
        run(&Config { stress: true, ..config.clone() }, 5, 3_000);
        run(&Config { stress: true, verify: true, ..config }, 6, 500);
    }
}

#[test]
fn cycles_pass_verification_while_every_block_is_evacuated() {
    run(&Config { stress: true, verify: true, ..incremental(Collector::Generational) }, 7, 3_000);
}

#[test]
fn threads_may_take_over_a_trace_that_was_begun_in_steps() {
    for collector in [Collector::Generational, Collector::MarkSweep] {
        let config = Config { threads: Some(2), verify: true, ..incremental(collector) };
        run(&Config { nursery: Some(8 << 10), ..config }, 9, 4_000);
    }
}

#[test]
fn a_missing_barrier_of_each_kind_is_caught() {
    let young = |mutator: &Mutator, value| mutator.is_young_pointer(value);
    let old = |mutator: &Mutator, value| !mutator.is_young_pointer(value);
    let (named, any) = ("a barrier is missing", "the heap is corrupt");
    let faults: [(_, Unreported, _); _] = [
        (plain(Collector::Generational), young, named),
        // The object may be freed in the pause that misses it, which leaves only a stale pointer.
        (Config { stress: true, ..incremental(Collector::Generational) }, old, any),
        (Config { stress: true, ..incremental(Collector::MarkSweep) }, |_, _| true, named),
        (plain(Collector::RefCount), |_, _| true, named),
    ];
    for (config, unreported, expected) in faults {
        let config = Config { verify: true, ..config };
        let complaint = complaint(|| run_without_barrier(&config, 8, 20_000, unreported));
        assert!(complaint.contains(expected), "{config:?}: {complaint}");
    }
}
