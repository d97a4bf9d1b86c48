//! Global value numbering: reuses the earlier results of pure operations, and of loads and stores
//! while memory is unchanged.
//!
//! A region of memory gets a new version at each store to it, and a load is known by its operands and
//! the version that it reads.

use super::regions::{LAYOUTS, REGIONS, Regions, are_apart, region, written, written_in};
use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Op, ValueId};
use crate::low::{Element, Low, Place, Shape, Test};
use crate::primitives::Effect;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::smallvec;
use std::collections::VecDeque;

#[derive(Clone, Copy)]
struct Versions([u32; REGIONS]);

impl Default for Versions {
    fn default() -> Versions {
        Versions([0; REGIONS])
    }
}

/// An operation, its operands, and the version of the memory that it reads.
type Key = (Op, Args, u32);

const RECENT_ACCESSES: usize = 16;

struct Numbering<'a> {
    cfg: &'a Cfg,
    /// Each result, with the block that has it.
    available: FxHashMap<Key, (ValueId, Block)>,
    versions: Versions,
    latest_version: u32,
    /// The latest loads and stores, as their keys. A store keeps those that it cannot touch.
    recent: VecDeque<Key>,
}

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let written_in_loop = written_in_loops(unit, &cfg);
    let available = FxHashMap::default();
    let mut numbering = Numbering {
        cfg: &cfg,
        available,
        versions: Versions::default(),
        latest_version: 0,
        recent: VecDeque::new(),
    };
    let mut at_end: SecondaryMap<Block, Versions> = SecondaryMap::new();
    for &block in &cfg.order {
        let mut changed = written_in_loop[block];
        let predecessors = cfg.predecessors[block].iter();
        let mut earlier = predecessors.filter(|&&from| !cfg.is_back_edge(from, block));
        numbering.versions = earlier.next().map_or(Versions::default(), |&from| at_end[from]);
        for &from in earlier {
            let differing = (0..REGIONS).filter(|&r| at_end[from].0[r] != numbering.versions.0[r]);
            changed |= differing.fold(0, |set, region| set | 1 << region);
        }
        numbering.renew(changed);
        let mut insts = std::mem::take(&mut unit.function.blocks[block].insts);
        insts.retain_mut(|inst| {
            numbering.is_needed(unit, block, *inst) || {
                let statement = unit.statement_for_replaced(*inst, unit.facts[*inst]);
                statement.map(|statement| *inst = statement).is_some()
            }
        });
        unit.function.blocks[block].insts = insts;
        at_end[block] = numbering.versions;
    }
    false
}

fn written_in_loops(unit: &Unit, cfg: &Cfg) -> SecondaryMap<Block, Regions> {
    let mut regions = SecondaryMap::new();
    for found in cfg.loops() {
        regions[found.head] = written_in(unit, &found.blocks);
    }
    regions
}

impl Numbering<'_> {
    fn renew(&mut self, regions: Regions) {
        if regions == 0 {
            return;
        }
        self.latest_version += 1;
        for region in (0..REGIONS).filter(|region| regions >> region & 1 == 1) {
            self.versions.0[region] = self.latest_version;
        }
    }

    fn load_key(&self, place: Place, operands: Args) -> Key {
        let version = region(place).map_or(0, |region| self.versions.0[region]);
        (Op::Low(Low::Load(place)), operands, version)
    }

    fn is_needed(&mut self, unit: &mut Unit, block: Block, inst: ValueId) -> bool {
        unit.resolve_args(inst);
        let (op, mut args) = (unit.op(inst), Args::from_slice(unit.args(inst)));
        let before = self.versions;
        self.renew(written(op));
        let key = match op {
            Op::Low(Low::Load(place)) => self.load_key(place, args),
            // Such a store rounds its value.
            Op::Low(Low::Store(place)) if place.element() == Some(Element::F32) => return true,
            Op::Low(Low::Guard(true, _))
                if matches!(unit.test(args[0]), Some(Test::IsNarrow | Test::IsFlat)) =>
            {
                (unit.op(args[0]), unit.args(args[0]).into(), self.versions.0[LAYOUTS])
            }
            Op::Low(Low::Store(place)) => {
                let stored = args.pop().expect("a store has a value");
                self.keep_others(unit, place, &args, before);
                self.remember(self.load_key(place, args), stored, block);
                return true;
            }
            Op::Low(Low::New(shape)) => {
                self.note_fields(unit, block, inst, shape);
                return true;
            }
            Op::Low(low) if low.is_pure() => (op, args, 0),
            Op::Prim(prim) if prim.info().effect <= Effect::Pure => (op, args, 0),
            _ => return true,
        };
        match self.available.get(&key) {
            Some(&(earlier, home)) if self.cfg.dominates(home, block) => {
                unit.replace(inst, earlier);
                false
            }
            _ => {
                self.remember(key, inst, block);
                true
            }
        }
    }

    fn remember(&mut self, key: Key, value: ValueId, block: Block) {
        if matches!(key.0, Op::Low(Low::Load(Place::Cell | Place::Element | Place::Numeric(_)))) {
            self.recent.truncate(RECENT_ACCESSES - 1);
            self.recent.push_front(key.clone());
        }
        self.available.insert(key, (value, block));
    }

    /// After a store, carries what is known of other places of its kind over to the new version.
    fn keep_others(&mut self, unit: &Unit, place: Place, operands: &[ValueId], before: Versions) {
        let Some(region) = region(place) else { return };
        for key in &mut self.recent {
            if (key.0, key.2) == (Op::Low(Low::Load(place)), before.0[region])
                && are_apart(unit, &key.1, operands)
                && let Some(&known) = self.available.get(key)
            {
                key.2 = self.versions.0[region];
                self.available.insert(key.clone(), known);
            }
        }
    }

    fn note_fields(&mut self, unit: &mut Unit, block: Block, object: ValueId, shape: Shape) {
        if let Shape::FlatRecord(_) = shape {
            let is_flat =
                (Op::Low(Low::Test(Test::IsFlat)), smallvec![object], self.versions.0[LAYOUTS]);
            self.available.insert(is_flat, (object, block));
        }
        for index in 0..unit.args(object).len() {
            let key = match shape.place(index) {
                Some(place) if !place.is_constant() => self.load_key(place, smallvec![object]),
                None if shape == Shape::Vector => {
                    self.load_key(Place::Element, smallvec![object, unit.fixnum(index as i64)])
                }
                _ => continue,
            };
            self.available.insert(key, (unit.args(object)[index], block));
        }
    }
}
