//! `apply`, without a trip through the machine for the common cases.

use super::forms::named;
use super::{Destination, Simplifier};
use crate::function::{Args, Constant, ValueId};
use crate::lower::Origin;
use crate::lower::graph::SourcePosition;
use crate::lower::tail_calls::calls_argument;
use crate::options::Pass;
use crate::primitives::{Form, Intrinsic, Prim};

/// A list up to this long gets a call of its own.
const LONGEST_UNROLLED: usize = 4;

impl Simplifier<'_> {
    /// Gives nothing, and changes nothing, if the call is to stay as it is.
    pub(super) fn apply(
        &mut self,
        procedure: ValueId,
        list: ValueId,
        place: SourcePosition,
        destination: Destination,
    ) -> Option<ValueId> {
        if let Some(args) = self.known_elements(list) {
            return Some(self.call(procedure, &args, place, destination));
        }
        if self.runs_once() || !self.program.options.runs(Pass::Specialise) {
            return None;
        }
        let primitive = match self.top_level_procedure(procedure) {
            Some((_, &Origin::Primitive(prim))) if !calls_argument(prim) => Some(prim),
            _ => None,
        };
        Some(self.joined(destination, |this, destination| {
            this.by_length(procedure, primitive, list, place, destination);
        }))
    }

    fn by_length(
        &mut self,
        procedure: ValueId,
        primitive: Option<Prim>,
        list: ValueId,
        place: SourcePosition,
        destination: Destination,
    ) {
        let pairwise =
            primitive.filter(|prim| matches!(prim.info().form, Form::Fold(_) | Form::Chain));
        let general = self.new_block(0);
        let (mut args, mut rest) = (Args::new(), list);
        loop {
            let [ended, unended, longer] = [(); 3].map(|()| self.new_block(0));
            let is_null = self.operation(Intrinsic::IsNull.into(), &[rest], place);
            self.branch(is_null, ended, unended);
            self.block = ended;
            match primitive {
                Some(prim) => self.primitive_call(prim, &args, place, destination),
                None => self.plain_call(procedure, &args, place, destination),
            };
            self.block = unended;
            if let Some(prim) = pairwise.filter(|_| args.len() == 2) {
                self.check_argument_list(list, place);
                let result = self.with_rest(prim, &args, rest, place);
                self.deliver(result, destination);
                break;
            }
            if args.len() == LONGEST_UNROLLED {
                self.jump(general, &[]);
                break;
            }
            let is_pair = self.operation(Intrinsic::IsPair.into(), &[rest], place);
            self.branch(is_pair, longer, general);
            self.block = longer;
            args.push(self.operation(Intrinsic::Car.into(), &[rest], place));
            rest = self.operation(Intrinsic::Cdr.into(), &[rest], place);
        }
        self.block = general;
        let apply = self.primitive_value(named("%apply"));
        self.plain_call(apply, &[procedure, list], place, destination);
    }

    fn check_argument_list(&mut self, list: ValueId, place: SourcePosition) {
        let who = self.program.symbol(&"apply".into());
        let who = self.constant(Constant::Literal(who));
        self.operation(named("%list-length"), &[who, list], place);
    }
}
