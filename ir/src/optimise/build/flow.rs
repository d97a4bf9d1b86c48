//! Copies blocks, branches and loops.

use super::emit::common_checkpoint;
use super::{Activation, Builder, SourceBlock, SourceValue};
use crate::function::{Op, Point, Repr, ValueId};
use crate::low::{ExitReason, Low};
use crate::types::Types;

/// A place in a block being copied.
pub struct Position {
    pub point: Point,
    /// Every value that is live there, and perhaps some that no longer are.
    pub defined: Vec<SourceValue>,
}

impl Builder<'_> {
    /// Copies those of the blocks that edges arrive at.
    pub fn blocks(&mut self, activation: &mut Activation, blocks: &[SourceBlock]) {
        let plan = activation.plan.clone();
        for &block in blocks {
            match plan.loops.get(&block) {
                _ if activation.arriving[block].is_empty() => {}
                Some(body) => stacker::maybe_grow(64 << 10, 1 << 20, || {
                    self.whole_loop(activation, block, body)
                }),
                None => self.arrive_and_copy(activation, block),
            }
        }
    }

    pub fn arrive_and_copy(&mut self, activation: &mut Activation, block: SourceBlock) {
        let edges = std::mem::take(&mut activation.arriving[block]);
        let checkpoint = common_checkpoint(&edges);
        let values = self.merge(edges);
        if self.current.is_some() {
            self.bind(activation, block, &values);
            self.checkpoint =
                checkpoint.unwrap_or_else(|| self.frame_at(activation, Point { block, index: 0 }));
            self.copy_block(activation, block);
        }
    }

    /// The first round is copied ahead of the loop. Its guards and loads then dominate the loop's
    /// own, so later passes remove those that do not change, and know the types of those that do.
    fn whole_loop(&mut self, activation: &mut Activation, head: SourceBlock, body: &[SourceBlock]) {
        let plan = activation.plan.clone();
        let copies = self.rounds_to_unroll(&plan, head, &activation.arriving[head]);
        for _ in 0..copies {
            if self.distance_to_limit(&plan, head, &activation.arriving[head]).is_some() {
                self.copy_round(activation, head, body);
            }
        }
        if copies == 0 && self.is_worth_peeling(&plan, head, &activation.arriving[head][0].values) {
            self.copy_round(activation, head, body);
        }
        let mut values = self.merge(std::mem::take(&mut activation.arriving[head]));
        if self.current.is_none() {
            return;
        }
        let new_head = self.unit.add_block(self.frequency_of(activation, head));
        let first_param = plan.baseline.liveness.live_in(head).len();
        let params = plan.function().blocks[head].params.iter().zip(first_param..);
        let varying: Vec<usize> = params
            .filter(|(param, _)| !plan.invariants.contains(**param))
            .map(|(_, at)| at)
            .collect();
        let arguments =
            |values: &[ValueId]| varying.iter().map(|&at| values[at]).collect::<Vec<_>>();
        self.finish(Op::Jump(new_head), &arguments(&values));
        for &at in &varying {
            values[at] = self.unit.function.add_param(new_head, Repr::Tagged);
        }
        self.current = Some(new_head);
        self.bind(activation, head, &values);
        self.checkpoint = self.frame_at(activation, Point { block: head, index: 0 });
        if self.may_hoist_from(&plan, head) {
            self.emit(Low::LoopHead, &[self.checkpoint]);
            let reason = ExitReason::Bounds(plan.id, Point { block: head, index: 0 });
            self.unit.wrong_guesses.insert(reason, self.host.mispredictions(reason));
        }
        if self.request.interruptible {
            self.emit(Low::CheckStack, &[self.checkpoint]);
        }
        self.copy_block(activation, head);
        self.blocks(activation, body);
        for edge in std::mem::take(&mut activation.arriving[head]) {
            self.unit.terminate(edge.from, Op::Jump(new_head), &arguments(&edge.values));
        }
    }

    fn copy_round(&mut self, activation: &mut Activation, head: SourceBlock, body: &[SourceBlock]) {
        let before = (self.inlined_size, self.share_of_rounds);
        self.share_of_rounds /= activation.plan.rounds(head);
        self.arrive_and_copy(activation, head);
        self.blocks(activation, body);
        (self.inlined_size, self.share_of_rounds) = before;
    }

    /// Code that starts inside a loop ends where it reaches the head of one around it.
    pub fn exit_to_outer_loops(&mut self, activation: &mut Activation) {
        for &block in &activation.plan.clone().order {
            let values = self.merge(std::mem::take(&mut activation.arriving[block]));
            if self.current.is_some() {
                self.bind(activation, block, &values);
                self.checkpoint = self.frame_at(activation, Point { block, index: 0 });
                self.exit(ExitReason::OuterLoop);
            }
        }
    }

    pub fn bind(&mut self, activation: &mut Activation, block: SourceBlock, values: &[ValueId]) {
        for (input, &value) in activation.plan.inputs(block).zip(values) {
            activation.values[input] = Some(value);
        }
    }

    pub fn value(&mut self, activation: &Activation, source: SourceValue) -> ValueId {
        match activation.plan.function().as_constant(source) {
            Some(constant) => self.constant(constant),
            None => activation.values[source].expect("a definition comes before its uses"),
        }
    }

    /// The frame at the start of a block.
    pub fn frame_at(&mut self, activation: &Activation, point: Point) -> ValueId {
        let mut position =
            Position { point, defined: activation.plan.inputs(point.block).collect() };
        self.frame(activation, &mut position)
    }

    pub fn frame(&mut self, activation: &Activation, position: &mut Position) -> ValueId {
        let plan = &activation.plan;
        position.defined = plan.live_among(std::mem::take(&mut position.defined), position.point);
        self.describe(activation, Low::Frame(plan.id, position.point), &position.defined)
    }

    /// The frame that waits in the call at this position.
    pub fn waiting_frame(&mut self, activation: &Activation, position: &Position) -> ValueId {
        let Position { point, defined } = position;
        let after = Point { index: point.index + 1, ..*point };
        let live = activation.plan.live_among(defined.clone(), after);
        self.describe(activation, Low::Waiting(activation.plan.id, *point), &live)
    }

    fn describe(&mut self, activation: &Activation, frame: Low, live: &[SourceValue]) -> ValueId {
        let values = live.iter().map(|&source| self.value(activation, source));
        let args: Vec<ValueId> = activation.caller.into_iter().chain(values).collect();
        self.emit(frame, &args)
    }

    fn frequency_of(&self, activation: &Activation, block: SourceBlock) -> f32 {
        self.share_of_rounds * activation.frequency * activation.plan.frequency(block)
    }

    fn copy_block(&mut self, activation: &mut Activation, block: SourceBlock) {
        let plan = activation.plan.clone();
        let point = Point { block, index: 0 };
        let mut position = Position { point, defined: plan.inputs(block).collect() };
        for &source in &plan.function().blocks[block].insts {
            let Some(current) = self.current else { return };
            let inst = &plan.function().insts[source];
            let args: Vec<ValueId> =
                inst.args.iter().map(|&arg| self.value(activation, arg)).collect();
            if position.point.index == 0 && self.unit.function.blocks[current].insts.is_empty() {
                self.unit.function.blocks[current].frequency = self.frequency_of(activation, block);
            }
            self.site = inst.site;
            let mut checkpoint = Some(self.checkpoint);
            activation.values[source] = match inst.op {
                Op::Jump(target) => return self.jump(activation, target, &args),
                Op::Branch(then, otherwise) => {
                    return self.branch(activation, args[0], [then, otherwise]);
                }
                Op::Return => return self.return_value(activation, args[0]),
                Op::TailCall | Op::TailCallKnown(_) => {
                    return self.tail_call(activation, position.point, source, &args);
                }
                Op::Call | Op::CallKnown(_) => {
                    let returns = self.call(activation, &position, source, &args);
                    checkpoint =
                        checkpoint.filter(|&before| common_checkpoint(&returns) == Some(before));
                    self.merge(returns).pop()
                }
                op => {
                    checkpoint = checkpoint.filter(|_| !op.has_effect());
                    Some(self.operation(activation, &mut position, source, &args))
                }
            };
            position.defined.push(source);
            position.point.index += 1;
            if self.current.is_some() {
                self.checkpoint =
                    checkpoint.unwrap_or_else(|| self.frame(activation, &mut position));
            }
        }
    }

    fn jump(&mut self, activation: &mut Activation, target: SourceBlock, args: &[ValueId]) {
        let live = activation.plan.baseline.liveness.live_in(target).iter();
        let values = live.map(|&source| self.value(activation, source)).chain(args.iter().copied());
        let values = values.collect();
        activation.arriving[target].extend(self.leave(values));
    }

    fn branch(&mut self, activation: &mut Activation, value: ValueId, targets: [SourceBlock; 2]) {
        let plan = activation.plan.clone();
        let holds = !self.is(Types::FALSE, value);
        for (condition, [taken, other]) in [(holds, targets), (!holds, [targets[1], targets[0]])] {
            if plan.is_ruled_out(other) {
                self.given(condition);
                return self.jump(activation, taken, &[]);
            }
            if plan.is_left_out(other) {
                self.guard(condition, ExitReason::Unreached);
                if plan.is_left_out(taken) {
                    self.exit(ExitReason::Unreached);
                }
                return self.jump(activation, taken, &[]);
            }
        }
        let [then, otherwise] = targets.map(|target| plan.frequency(target));
        let fails = self.split(holds, then / (then + otherwise));
        self.jump(activation, targets[0], &[]);
        self.current = fails;
        self.jump(activation, targets[1], &[]);
    }

    fn return_value(&mut self, activation: &mut Activation, value: ValueId) {
        match activation.caller {
            Some(_) => activation.returns.extend(self.leave(vec![value])),
            None => self.finish(Op::Return, &[value]),
        }
    }
}
