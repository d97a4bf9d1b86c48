//! Random graphs and mutations, made both in a heap and in a model that never frees anything.

use crate::world::{World, plain, reclaiming};
use junco_gc::*;
use std::collections::HashMap;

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

struct Trial {
    world: World,
    objects: Vec<Object>,
    roots: Vec<Item>,
    /// The object of each of the world's weak references.
    weak: Vec<usize>,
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
            at = (field(at.0, index), self.objects[id].fields[index]);
        }
        at
    }

    /// An object with at least one field that may be written.
    fn pick_mutable(&mut self) -> Option<(Value, usize)> {
        let (value, Item::Object(id)) = self.pick() else { return None };
        let Object { kind, fields, .. } = &self.objects[id];
        let fixed = matches!(kind, Some(Kind::Frames | Kind::WidenedString));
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

    fn store(&mut self) {
        let Some((object, id)) = self.pick_mutable() else { return };
        let length = self.objects[id].fields.len();
        let (start, (value, item)) = (self.below(length), self.pick());
        let (count, choice) = (1 + self.below(length - start), self.below(8));
        let from = self.below(length - count + 1);
        let (heap, fields) = (&mut self.world.heap, &mut self.objects[id].fields);
        // SAFETY: the ranges lie inside the live object's fields.
        unsafe {
            if choice == 0 {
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

    fn step(&mut self) {
        match self.below(1000) {
            0..300 => {
                let (car, cdr) = (self.below(ROOTS), self.below(ROOTS));
                let pair = self.world.inline_cons(car, cdr).unwrap();
                self.add(pair, vec![self.roots[car], self.roots[cdr]], Vec::new());
            }
            300..450 => self.make_with_fields(),
            450..480 => drop(self.make_raw(Kind::Latin1String)),
            480..500 => drop(self.make_raw(Kind::Bytevector)),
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
    }

    /// Checks that the two graphs have the same shape. If `exact`, no garbage may be left.
    fn compare(&mut self, exact: bool) {
        let mut address_of = HashMap::new();
        let mut pending: Vec<_> =
            self.world.roots.strong.iter().copied().zip(self.roots.iter().copied()).collect();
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
            pending.extend(
                fields.iter().enumerate().map(|(index, &item)| (field(value, index), item)),
            );
        }
        for (id, entry) in self.weak.iter().zip(&self.world.roots.weak) {
            if exact || address_of.contains_key(id) {
                assert_eq!(*entry, address_of.get(id).copied(), "weak reference to object {id}");
            }
        }
    }
}

fn run(config: &Config, seed: u64, steps: usize) {
    println!("seed {seed} of {config:?}");
    let mut trial = Trial {
        world: World::new(config.clone(), ROOTS),
        objects: Vec::new(),
        roots: vec![Item::Immediate(Value::FALSE); ROOTS],
        weak: Vec::new(),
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
