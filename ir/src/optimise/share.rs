//! Reuses earlier results: of pure operations, and of loads and stores while memory is unchanged.
//!
//! Places fall into regions that cannot overlap. A region gets a new version at each store to it, and
//! a load is known by its operands and the version that it reads.

use super::unit::Unit;
use crate::cfg::Cfg;
use crate::function::{Args, Block, Op, Value};
use crate::low::{Low, Place, Shape};
use crate::primitives::Effect;
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::smallvec;

const REGIONS: usize = 32;
type Versions = [u32; REGIONS];

fn region(place: Place) -> Option<usize> {
    Some(match place {
        Place::Capture(_) | Place::Item(_) => return None,
        Place::Car => 0,
        Place::Cdr => 1,
        Place::Cell => 2,
        Place::Element => 3,
        Place::Byte => 4,
        Place::Double => 5,
        Place::Char => 6,
        Place::Field(index) => 7 + index as usize % 9,
        Place::Global(id) => 16 + id.index() % 16,
    })
}

/// The regions that an operation may change, one bit each.
fn written(op: Op) -> u32 {
    match op {
        Op::Low(Low::Store(place)) => region(place).map_or(0, |region| 1 << region),
        _ if op.has_effect() => u32::MAX,
        _ => 0,
    }
}

struct Sharing<'a> {
    cfg: &'a Cfg,
    /// Each result, with the block that has it.
    available: FxHashMap<(Op, Args, u32), (Value, Block)>,
    versions: Versions,
    latest_version: u32,
}

pub fn run(unit: &mut Unit) -> bool {
    let cfg = Cfg::of(&unit.function);
    let written_in_loop = written_in_loops(unit, &cfg);
    let available = FxHashMap::default();
    let mut sharing = Sharing { cfg: &cfg, available, versions: [0; REGIONS], latest_version: 0 };
    let mut at_end: SecondaryMap<Block, Versions> = SecondaryMap::new();
    for &block in &cfg.order {
        let mut changed = written_in_loop[block];
        let predecessors = cfg.predecessors[block].iter();
        let mut earlier = predecessors.filter(|&&from| !cfg.is_back_edge(from, block));
        sharing.versions = earlier.next().map_or([0; REGIONS], |&from| at_end[from]);
        for &from in earlier {
            let differing = (0..REGIONS).filter(|&r| at_end[from][r] != sharing.versions[r]);
            changed |= differing.fold(0, |set, region| set | 1 << region);
        }
        sharing.renew(changed);
        let mut insts = std::mem::take(&mut unit.function.blocks[block].insts);
        insts.retain(|&inst| sharing.is_needed(unit, block, inst));
        unit.function.blocks[block].insts = insts;
        at_end[block] = sharing.versions;
    }
    false
}

fn written_in_loops(unit: &Unit, cfg: &Cfg) -> SecondaryMap<Block, u32> {
    let mut regions = SecondaryMap::new();
    for found in cfg.loops() {
        let insts = found.blocks.iter().flat_map(|&block| &unit.function.blocks[block].insts);
        regions[found.head] = insts.fold(0, |set, &inst| set | written(unit.op(inst)));
    }
    regions
}

impl Sharing<'_> {
    fn renew(&mut self, regions: u32) {
        self.latest_version += 1;
        for region in (0..REGIONS).filter(|region| regions >> region & 1 == 1) {
            self.versions[region] = self.latest_version;
        }
    }

    fn load_key(&self, place: Place, operands: Args) -> (Op, Args, u32) {
        let version = region(place).map_or(0, |region| self.versions[region]);
        (Op::Low(Low::Load(place)), operands, version)
    }

    fn is_needed(&mut self, unit: &mut Unit, block: Block, inst: Value) -> bool {
        unit.resolve_args(inst);
        let (op, mut args) = (unit.op(inst), Args::from_slice(unit.args(inst)));
        if written(op) != 0 {
            self.renew(written(op));
        }
        let key = match op {
            Op::Low(Low::Load(place)) => self.load_key(place, args),
            Op::Low(Low::Store(place)) => {
                let stored = args.pop().expect("a store has a value");
                self.available.insert(self.load_key(place, args), (stored, block));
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
                self.available.insert(key, (inst, block));
                true
            }
        }
    }

    fn note_fields(&mut self, unit: &mut Unit, block: Block, object: Value, shape: Shape) {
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
