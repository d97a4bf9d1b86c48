//! Copies a baseline function into low operations, for the types, paths and callees in its profile.
//!
//! Every guard exits to the latest *checkpoint*: a frame from which the interpreter can safely repeat
//! all that has happened since. So a new one is needed only after an effect, at a loop's head, and
//! where paths with different checkpoints meet.

mod arithmetic;
mod calls;
mod emit;
mod flow;
mod foreign;
mod integers;
mod intrinsics;
mod numeric_vectors;
mod operations;
mod peeling;
mod plan;
mod records;
mod variables;
mod wide;

use super::{Request, RunningVm, Unit};
use crate::function::{self, Function, Point, Repr, ValueId};
use crate::low::{ExitReason, Low};
use crate::options::Pass;
use crate::program::{FuncId, SiteId};
use cranelift_entity::SecondaryMap;
use plan::Plan;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A block or a value of a baseline function, as against one of the unit being built.
type SourceBlock = function::Block;
type SourceValue = function::ValueId;

const COST_DEPTH: u32 = 2;

struct Builder<'a> {
    host: &'a mut dyn RunningVm,
    request: Request,
    unit: Unit,
    /// `None` where control cannot reach, and then whatever is emitted is dropped.
    current: Option<function::Block>,
    checkpoint: ValueId,
    site: SiteId,
    /// While one case of an operation is being built, the blocks from which to try the next.
    next_case: Option<Vec<function::Block>>,
    /// The reason for an exit from the primitive being copied, for an operand that the profile missed.
    operand_reason: ExitReason,
    /// The words of each integer that was made from words.
    wides: FxHashMap<ValueId, wide::Wide>,
    plans: FxHashMap<FuncId, Option<Rc<Plan>>>,
    /// The functions being copied, outermost first.
    active: Vec<FuncId>,
    /// The calls that wait for them.
    waiting_sites: Vec<SiteId>,
    /// The same calls, if the program names its variables.
    waiting_frames: Vec<crate::variables::WaitingFrame<ValueId>>,
    /// The size of all that has been inlined.
    inlined_size: usize,
    /// The size of the loops that have been written out.
    unrolled_size: usize,
    /// About how many instructions one call of the root function runs.
    root_cost: f32,
    /// Below one in a loop's first round, which is inlined into as if it ran for them all.
    share_of_rounds: f32,
}

/// A way out of a block whose last instruction is still to come.
#[derive(Clone)]
struct Edge {
    from: function::Block,
    values: Vec<ValueId>,
    /// `None` if there has been an effect since the last one.
    checkpoint: Option<ValueId>,
}

/// One copy of a baseline function.
struct Activation {
    plan: Rc<Plan>,
    values: SecondaryMap<SourceValue, Option<ValueId>>,
    /// The edges into each block that is yet to be copied. They carry its live values and arguments.
    arriving: SecondaryMap<SourceBlock, Vec<Edge>>,
    /// The frame that waits for the result, if the root function's own caller does not.
    caller: Option<ValueId>,
    /// The edges that carry the result to that frame.
    returns: Vec<Edge>,
    /// How often it runs for each entry to the root function.
    frequency: f32,
}

impl Activation {
    fn new(plan: Rc<Plan>, caller: Option<ValueId>, frequency: f32) -> Activation {
        let (values, arriving) = (SecondaryMap::new(), SecondaryMap::new());
        Activation { plan, values, arriving, caller, returns: Vec::new(), frequency }
    }
}

pub fn run(host: &mut dyn RunningVm, request: Request) -> Option<Unit> {
    let mut unit = Unit::default();
    unit.calls_return_once = !host.program().may_reenter();
    unit.ordinary_types = Some(Default::default());
    let entry = unit.add_block(1.0);
    let mut builder = Builder {
        host,
        request,
        checkpoint: unit.fixnum(0),
        unit,
        current: Some(entry),
        site: SiteId::NONE,
        next_case: None,
        operand_reason: ExitReason::Guess,
        wides: FxHashMap::default(),
        plans: FxHashMap::default(),
        active: vec![request.function],
        waiting_sites: Vec::new(),
        waiting_frames: Vec::new(),
        inlined_size: 0,
        unrolled_size: 0,
        root_cost: 0.0,
        share_of_rounds: 1.0,
    };
    builder.root()?;
    Some(builder.unit)
}

impl Builder<'_> {
    fn root(&mut self) -> Option<()> {
        let Request { function, loop_head, .. } = self.request;
        let plan = self.plan(function)?;
        self.root_cost = self.cost(&plan, COST_DEPTH);
        let start = loop_head.unwrap_or(Function::ENTRY);
        let mut activation = Activation::new(plan.clone(), None, 1.0);
        let parameter = |_| self.unit.function.add_param(Function::ENTRY, Repr::Tagged);
        let mut values: Vec<ValueId> = plan.inputs(start).map(parameter).collect();
        if loop_head.is_none() && self.host.program().functions[function].captures == 0 {
            values[0] = self.unit.constant(function::Constant::Procedure(function));
        }
        let closure = plan.function().blocks[Function::ENTRY].params[0];
        self.unit.own_closure =
            plan.inputs(start).position(|input| input == closure).map(|at| values[at]);
        self.bind(&mut activation, start, &values);
        self.checkpoint = self.frame_at(&activation, Point { block: start, index: 0 });
        self.emit(Low::CheckStack, &[self.checkpoint]);
        activation.arriving[start].extend(self.leave(values));
        self.blocks(&mut activation, &plan.order);
        self.exit_to_outer_loops(&mut activation);
        Some(())
    }

    fn plan(&mut self, id: FuncId) -> Option<Rc<Plan>> {
        let make = || Plan::of(self.host, id, self.request.caution).map(Rc::new);
        self.plans.entry(id).or_insert_with(make).clone()
    }

    /// About how many instructions one call runs, with its callees to this depth. Recursion is left
    /// out, because each of its rounds has the same calls to save.
    fn cost(&mut self, plan: &Plan, depth: u32) -> f32 {
        let mut total = plan.own_cost;
        for &(callee, frequency) in plan.known_callees.iter().filter(|_| depth > 0) {
            if !self.active.contains(&callee)
                && let Some(callee) = self.plan(callee)
            {
                self.active.push(callee.id);
                total += frequency * self.cost(&callee, depth - 1);
                self.active.pop();
            }
        }
        total
    }

    fn runs(&self, pass: Pass) -> bool {
        self.host.program().options.runs(pass)
    }
}
