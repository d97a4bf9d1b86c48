//! Reductions: a vectorised loop keeps each total in two lanes of 64 bits, and adds them at its end.

use super::Vectoriser;
use super::plan::Total;
use crate::function::{Repr, ValueId};
use crate::low::{Element, LaneOp, Low, WordOp};

const ADD: LaneOp = LaneOp::Integer(WordOp::Add);

fn twice_as_wide(lane: Element) -> Option<Element> {
    match lane.size() {
        1 => Some(Element::U16),
        2 => Some(Element::U32),
        4 => Some(Element::U64),
        _ => None,
    }
}

impl Vectoriser<'_> {
    pub(super) fn zero_lanes(&mut self) -> ValueId {
        let zero = self.code.unit.word(0);
        self.code.emit(Low::Lanes(LaneOp::Splat, Element::U64), &[zero])
    }

    /// Adds to `sum` what the copies of the body add. Lanes are widened first, so that none can wrap.
    pub(super) fn accumulate(
        &mut self,
        total: Total,
        sum: ValueId,
        mut parts: Vec<ValueId>,
    ) -> ValueId {
        let mut lane = self.plan.lane;
        let sign = total.sign_in(lane).expect("the plan's lanes hold each total's growth");
        while let Some(wider) = twice_as_wide(lane) {
            let widen =
                |&part: &ValueId| self.code.emit(Low::Lanes(LaneOp::AddPairs(sign), lane), &[part]);
            let widened = parts.iter().map(widen).collect();
            (parts, lane) = (vec![self.add_all(widened, wider)], wider);
        }
        parts.push(sum);
        self.add_all(parts, lane)
    }

    fn add_all(&mut self, parts: Vec<ValueId>, lane: Element) -> ValueId {
        let sum = parts.into_iter().reduce(|a, b| self.code.emit(Low::Lanes(ADD, lane), &[a, b]));
        sum.expect("a body has at least one copy")
    }

    /// The total after the loop, held as its value before was.
    pub(super) fn finish_total(&mut self, before: ValueId, sum: ValueId) -> ValueId {
        let operands =
            [self.raw(before), self.code.emit(Low::Lanes(LaneOp::Total, Element::U64), &[sum])];
        let word = self.code.emit(Low::Word(WordOp::Add), &operands);
        match self.code.unit.repr(before) {
            Repr::Tagged => self.code.emit(Low::Tag, &[word]),
            _ => word,
        }
    }
}
