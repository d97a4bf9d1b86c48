//! Translated functions, and the way back from a place in their instructions to the IR.

use crate::interpreter::bytecode::Pc;
use cranelift_entity::{EntityRef, SecondaryMap};
use junco_ir::function::{Block, Inst, Point, ValueId};
use junco_ir::program::{Baseline, FuncId};
use rustc_hash::FxHashMap;
use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

/// What [`junco_runtime::context::FunctionEntry::code`] points to. Calls read the first three fields.
#[repr(C)]
pub struct Code {
    pub start: Pc,
    pub frame_bytes: usize,
    /// The number of arguments that it takes, or the highest number if it has a rest list.
    pub exact_arity: usize,
    pub id: FuncId,
    pub baseline: Rc<Baseline>,
    /// Running code writes its profile here.
    pub words: Box<[Cell<u32>]>,
    pub layout: Layout,
    pub handovers: RefCell<FxHashMap<Block, super::profile::Handovers>>,
}

/// Where the parts of a function went. Positions count words from the start.
#[derive(Default)]
pub struct Layout {
    pub registers: SecondaryMap<ValueId, i32>,
    /// By block.
    pub blocks: Vec<BlockLayout>,
    /// The position of each IR instruction, block after block.
    pub positions: Vec<u32>,
    /// The position of each instruction that notes something about a value.
    pub notes: Vec<(ValueId, u32)>,
}

impl Layout {
    /// A test that only a branch uses has none.
    pub fn register_of(&self, value: ValueId) -> Option<i32> {
        Some(self.registers[value]).filter(|&register| register != 0)
    }
}

#[derive(Clone, Copy)]
pub struct BlockLayout {
    pub position: u32,
    /// An index into [`Layout::positions`].
    pub first_inst: u32,
}

impl Code {
    pub fn at(&self, position: u32) -> Pc {
        self.start.skip(position as usize)
    }

    pub fn block_start(&self, block: Block) -> Pc {
        self.at(self.layout.blocks[block.index()].position)
    }

    pub fn before(&self, point: Point) -> Pc {
        let first = self.layout.blocks[point.block.index()].first_inst;
        self.at(self.layout.positions[(first + point.index) as usize])
    }

    /// The IR instruction that `place` lies within, or just after.
    pub fn point_at(&self, place: Pc) -> Point {
        let position = (place.0 as usize - self.start.0 as usize) / size_of::<u32>();
        let Layout { positions, blocks, .. } = &self.layout;
        let inst =
            positions.partition_point(|&start| (start as usize) < position).max(1) as u32 - 1;
        let block = blocks.partition_point(|block| block.first_inst <= inst) - 1;
        Point { block: Block::new(block), index: inst - blocks[block].first_inst }
    }

    pub fn value(&self, point: Point) -> ValueId {
        self.baseline.function.blocks[point.block].insts[point.index as usize]
    }

    pub fn inst(&self, point: Point) -> &Inst {
        &self.baseline.function.insts[self.value(point)]
    }

    /// The registers that are needed after the instruction at `point`, but for its own result.
    fn live_across(&self, point: Point) -> Box<[i32]> {
        let (Baseline { function, liveness }, result) = (&*self.baseline, self.value(point));
        let live = liveness.live_at(function, Point { index: point.index + 1, ..point });
        live.iter().filter(|&&value| value != result).map(|&v| self.layout.registers[v]).collect()
    }
}

/// Every translated function of one machine.
#[derive(Default)]
pub struct Codes {
    by_address: BTreeMap<usize, Rc<Code>>,
    by_function: SecondaryMap<FuncId, Option<Rc<Code>>>,
    /// Worked out when a collection first finds a frame at the place, since few places ever see one.
    roots: FxHashMap<usize, Box<[i32]>>,
}

impl Codes {
    pub fn add(&mut self, code: Rc<Code>) {
        self.by_function[code.id] = Some(code.clone());
        self.by_address.insert(code.start.0 as usize, code);
    }

    /// No frame of the others may exist, not even in garbage that a collector has yet to find.
    pub fn retain(&mut self, is_live: impl Fn(FuncId) -> bool) {
        self.by_address.retain(|_, code| is_live(code.id));
        self.by_function
            .iter_mut()
            .filter(|(id, _)| !is_live(*id))
            .for_each(|(_, code)| *code = None);
        self.roots.clear();
    }

    pub fn of(&self, id: FuncId) -> Option<&Rc<Code>> {
        self.by_function[id].as_ref()
    }

    pub fn containing(&self, place: Pc) -> &Rc<Code> {
        containing(&self.by_address, place)
    }

    /// As [`Codes::containing`], for an address that may be anything.
    pub fn holding(&self, place: Pc) -> Option<&Rc<Code>> {
        let (start, code) = self.by_address.range(..place.0 as usize).next_back()?;
        let position = (place.0 as usize - start) / size_of::<u32>();
        (1..=code.words.len()).contains(&position).then_some(code)
    }

    /// The registers that hold values while a frame waits at `place`.
    #[inline]
    pub fn roots(&mut self, place: Pc) -> &[i32] {
        self.roots.entry(place.0 as usize).or_insert_with(|| {
            let code = containing(&self.by_address, place);
            code.live_across(code.point_at(place))
        })
    }
}

fn containing(by_address: &BTreeMap<usize, Rc<Code>>, place: Pc) -> &Rc<Code> {
    by_address.range(..place.0 as usize).next_back().expect("a place lies in some code").1
}
