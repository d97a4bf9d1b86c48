//! The code of the procedures that stand for primitives.

use super::forms::named;
use super::{Destination, Simplifier};
use crate::function::ValueId;
use crate::lower::graph::{Graph, SourcePosition};
use crate::primitives::{Form, Intrinsic, Prim};
use crate::program::{FuncId, Program};
use junco_syntax::source::Span;

pub(in crate::lower) fn primitive_clause(program: &mut Program, prim: Prim, id: FuncId) -> Graph {
    let info = program.functions[id].clone();
    let required = info.required as usize;
    let (mut simplifier, frame) =
        Simplifier::new(program, info.name, true, required, info.has_rest);
    let place = SourcePosition { span: Span::NONE, frame };
    let params = simplifier.graph.blocks[simplifier.block].params.clone();
    match params.split_at(required) {
        (fixed, &[rest]) => {
            let result = simplifier.with_rest(prim, fixed, rest, place);
            simplifier.deliver(result, Destination::Return);
        }
        _ if prim.info().name.starts_with("%record") => simplifier.refuse(prim, place),
        _ => _ = simplifier.primitive_call(prim, &params, place, Destination::Return),
    }
    simplifier.graph
}

impl Simplifier<'_> {
    pub(super) fn with_rest(
        &mut self,
        prim: Prim,
        fixed: &[ValueId],
        rest: ValueId,
        place: SourcePosition,
    ) -> ValueId {
        match (prim.info().form, prim.info().name) {
            (Form::Fold(_), _) => {
                let first = self.operation(prim, fixed, place);
                self.each_element(rest, [first], place, |this, [left], right| {
                    [this.operation(prim, &[left, right], place)]
                })[0]
            }
            (Form::Chain, _) => {
                let first = self.operation(prim, fixed, place);
                self.each_element(rest, [first, fixed[1]], place, |this, [so_far, left], right| {
                    let outcome = this.operation(prim, &[left, right], place);
                    [this.both(outcome, so_far), right]
                })[0]
            }
            (Form::Rest, _) => self.operation_with_rest(prim, fixed, rest, place),
            (_, "list") => rest,
            (_, "vector") => self.operation(named("list->vector"), &[rest], place),
            (_, "values") => self.operation(named("%list->values"), &[rest], place),
            _ => {
                self.refuse(prim, place);
                rest
            }
        }
    }

    /// A loop over a proper list, which carries some values and gives their last state.
    fn each_element<const N: usize>(
        &mut self,
        list: ValueId,
        start: [ValueId; N],
        place: SourcePosition,
        step: impl FnOnce(&mut Self, [ValueId; N], ValueId) -> [ValueId; N],
    ) -> [ValueId; N] {
        let (head, body, done) = (self.new_block(N + 1), self.new_block(0), self.new_block(0));
        self.jump(head, &[&[list][..], &start].concat());
        let rest = self.resume_in(head);
        let carried = std::array::from_fn(|index| self.graph.blocks[head].params[index + 1]);
        let is_pair = self.operation(Intrinsic::IsPair.into(), &[rest], place);
        self.branch(is_pair, body, done);
        self.block = body;
        let element = self.operation(Intrinsic::Car.into(), &[rest], place);
        let next = step(self, carried, element);
        let tail = self.operation(Intrinsic::Cdr.into(), &[rest], place);
        self.jump(head, &[&[tail][..], &next].concat());
        self.block = done;
        carried
    }

    fn both(&mut self, first: ValueId, second: ValueId) -> ValueId {
        self.joined(Destination::Next, |this, destination| {
            let blocks = [this.new_block(0), this.new_block(0)];
            this.branch(first, blocks[0], blocks[1]);
            for (block, value) in blocks.into_iter().zip([second, first]) {
                this.block = block;
                this.deliver(value, destination);
            }
        })
    }

    /// The primitives on records exist only as direct calls with literal indices.
    fn refuse(&mut self, prim: Prim, place: SourcePosition) {
        let procedure = self.primitive_value(prim);
        self.fail(prim.info().name, "a direct call", procedure, place);
    }
}
