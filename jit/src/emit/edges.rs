//! Jumps and branches. Where paths meet, the hot ones decide where each value is, and the cold ones
//! save and load to match.

use super::Emitter;
use super::instructions::Instructions;
use super::locations::{Location, State};
use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir as clif;
use junco_ir::function::{Block, Op, ValueId};
use junco_ir::low::Low;
use rustc_hash::FxHashSet;

/// A path with this share of the hottest one's runs has a say.
const WARM: f32 = 0.25;
/// A block with this share of the runs of the one before goes out of line.
const COLD: f32 = 0.03;

/// A loop that starts with up to this many live values has registers to spare.
const ROOMY: usize = 8;

/// A loop of this many rounds repays saving and loading values in front of it.
const LONG: f32 = 8.0;

/// A block of Cranelift's that has yet to jump.
#[derive(Clone)]
struct Edge {
    from: clif::Block,
    state: State,
    args: Vec<ValueId>,
    frequency: f32,
}

/// What a block expects of each jump to it.
#[derive(Clone)]
struct Entrance {
    block: clif::Block,
    /// Passed after the jump's own arguments.
    passed: Vec<ValueId>,
    saved: Vec<ValueId>,
}

#[derive(Clone, Default)]
pub struct Arrivals {
    waiting: Vec<Edge>,
    entrance: Option<Entrance>,
}

/// What goes on in a loop.
struct Traffic {
    calls_often: bool,
    may_leave_registers: bool,
    /// Whether it needs the registers of the values that only pass through it.
    is_crowded: bool,
    /// The values that it needs other than for its exits.
    operands: FxHashSet<ValueId>,
}

impl Emitter<'_> {
    pub(super) fn frequency(&self, block: Block) -> f32 {
        self.unit.function.blocks[block].frequency
    }

    pub(super) fn jump(&mut self, target: Block, args: &[ValueId]) {
        match self.edges[target].entrance.clone() {
            Some(entrance) => self.conform(&entrance, args),
            None => {
                let from = self.this_block();
                self.wait_for(target, from, args)
            }
        }
    }

    pub(super) fn wait_for(&mut self, target: Block, from: clif::Block, args: &[ValueId]) {
        let (state, frequency) = (self.state.clone(), self.frequency(self.block));
        self.edges[target].waiting.push(Edge { from, state, args: args.to_vec(), frequency });
    }

    pub(super) fn branch(&mut self, test: ValueId, then: Block, otherwise: Block) {
        let total = self.frequency(then) + self.frequency(otherwise);
        let targets = [then, otherwise].map(|target| {
            let is_cold = self.frequency(target) < COLD * total.min(1.0);
            if is_cold { self.cold_block() } else { self.new_block() }
        });
        self.branch_on(test, targets, self.frequency(then) >= self.frequency(otherwise));
        self.wait_for(then, targets[0], &[]);
        self.wait_for(otherwise, targets[1], &[]);
    }

    pub(super) fn enter(&mut self, block: Block) {
        let mut edges = std::mem::take(&mut self.edges[block].waiting);
        let live = self.uses.live_in(block);
        if self.cfg.predecessors[block].len() == 1 {
            let Edge { from, state, .. } = edges.swap_remove(0);
            self.cursor.goto_bottom(from);
            self.state = state;
            if self.has_left_own_registers(block) {
                self.drop_saved_registers();
            }
            return self.state.values.retain(|value, _| live.binary_search(value).is_ok());
        }

        let traffic = self.loops.contains_key(&block).then(|| self.traffic(block));
        if traffic.as_ref().is_some_and(|traffic| self.needs_own_registers(block, traffic, &edges))
        {
            self.with_own_registers.push(block);
            for edge in &mut edges {
                self.cursor.goto_bottom(edge.from);
                self.state = std::mem::take(&mut edge.state);
                self.evict(live);
                edge.state = std::mem::take(&mut self.state);
            }
        }
        let is_cold = edges.iter().all(|edge| self.cursor.func.layout.is_cold(edge.from));
        let new = if is_cold && self.frequency(block) < COLD {
            self.cold_block()
        } else {
            self.new_block()
        };
        let mut entrance = Entrance { block: new, passed: Vec::new(), saved: Vec::new() };
        self.state = State::default();
        for &param in &self.unit.function.blocks[block].params {
            let register = self.add_param(new, self.type_of(param));
            self.define_param(param, register);
        }
        for &value in live {
            let location = self.agree(value, &edges, traffic.as_ref(), &mut entrance);
            self.state.values.insert(value, location);
        }
        let agreed = std::mem::take(&mut self.state);
        for edge in edges {
            self.cursor.goto_bottom(edge.from);
            self.state = edge.state;
            self.conform(&entrance, &edge.args);
        }
        self.cursor.goto_bottom(new);
        self.state = agreed;
        self.edges[block].entrance = Some(entrance);
    }

    /// Whether a loop is to load what it needs afresh. Cranelift spills first the values that live
    /// longest, however hot the loop, and a fresh load lives only as long as the loop does.
    fn needs_own_registers(&self, head: Block, traffic: &Traffic, entries: &[Edge]) -> bool {
        let runs: f32 = entries.iter().map(|edge| edge.frequency).sum();
        let is_innermost =
            !self.loops[&head][1..].iter().any(|block| self.loops.contains_key(block));
        traffic.is_crowded
            && !traffic.calls_often
            && is_innermost
            && self.frequency(head) >= LONG * runs
    }

    fn has_left_own_registers(&self, block: Block) -> bool {
        let from = self.cfg.predecessors[block][0];
        let is_inside = |block, head: &Block| self.loops[head].contains(&block);
        self.with_own_registers
            .last()
            .is_some_and(|head| is_inside(from, head) && !is_inside(block, head))
    }

    fn agree(
        &mut self,
        value: ValueId,
        edges: &[Edge],
        traffic: Option<&Traffic>,
        entrance: &mut Entrance,
    ) -> Location {
        let hottest = edges.iter().map(|edge| edge.frequency).fold(0.0, f32::max);
        let warm = edges.iter().filter(|edge| edge.frequency >= WARM * hottest);
        let mut warm = warm.map(|edge| edge.state.values[&value]);
        let mut in_register = warm.clone().all(|location| location.register.is_some());
        if let Some(traffic) = traffic {
            let stays = in_register && !traffic.may_leave_registers && !traffic.is_crowded;
            in_register = !traffic.calls_often && (stays || traffic.operands.contains(&value));
        }
        let saved = !in_register || warm.all(|location| location.saved);
        if saved {
            entrance.saved.push(value);
        }
        let first = edges[0].state.values[&value].register;
        let is_settled = traffic.is_none_or(|traffic| !traffic.may_leave_registers)
            && edges.iter().all(|edge| edge.state.values[&value].register == first);
        let register = match first {
            _ if !in_register => None,
            Some(register) if is_settled => Some(register),
            _ => {
                entrance.passed.push(value);
                Some(self.add_param(entrance.block, self.type_of(value)))
            }
        };
        Location { register, saved }
    }

    fn conform(&mut self, entrance: &Entrance, args: &[ValueId]) {
        // Loads come first, because an argument's slot may since have gone to another value.
        let registers = self.registers(&[args, &entrance.passed].concat());
        for &value in &entrance.saved {
            self.save(value);
        }
        self.goto(entrance.block, &registers);
    }

    fn traffic(&self, head: Block) -> Traffic {
        let mut traffic = Traffic {
            calls_often: false,
            may_leave_registers: false,
            is_crowded: self.uses.live_in(head).len()
                + self.unit.function.blocks[head].params.len()
                > ROOMY,
            operands: FxHashSet::default(),
        };
        let mut calls = 0.0;
        for &block in &self.loops[&head] {
            let is_warm = self.frequency(block) >= COLD * self.frequency(head);
            for &inst in &self.unit.function.blocks[block].insts {
                let op = self.unit.op(inst);
                let is_call = matches!(op, Op::Call | Op::CallKnown(_) | Op::Prim(_))
                    || matches!(op, Op::Low(low) if low.is_call() || low == Low::Known);
                calls += if is_call { self.frequency(block) } else { 0.0 };
                traffic.may_leave_registers |=
                    is_call || matches!(op, Op::Low(low) if low.allocates());
                let is_frame = matches!(
                    self.unit.low(inst),
                    Some(Low::Frame(..) | Low::Waiting(..) | Low::VirtualInteger(_))
                );
                if is_warm && !is_frame {
                    traffic.operands.extend(self.unit.args(inst));
                }
            }
        }
        traffic.calls_often = calls > WARM * self.frequency(head);
        traffic
    }
}
