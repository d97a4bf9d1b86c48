//! Turns a call of a primitive, with any number of arguments, into operations.

use super::{Destination, Simplifier};
use crate::function::{Args, Constant, Op, ValueId};
use crate::lower::graph::{Node, SourcePosition};
use crate::primitives::{Control, Form, Intrinsic, Prim};
use crate::types::Types;

pub fn named(name: &str) -> Prim {
    Prim::named(name).expect("lowering names only primitives that are in the table")
}

impl Simplifier<'_> {
    pub(super) fn primitive_call(
        &mut self,
        prim: Prim,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        let info = prim.info();
        let is_bounded =
            matches!(info.form, Form::Plain | Form::Lowered) && info.max_args != u8::MAX;
        let fits = args.len() >= info.min_args.into()
            && !(is_bounded && args.len() > info.max_args.into());
        let value = match (info.form, args) {
            _ if !fits => None,
            (Form::Plain, _) => Some(self.operation(prim, args, place)),
            (Form::Rest, _) => {
                let (fixed, rest) = args.split_at(args.len().min(usize::from(info.max_args) - 1));
                let rest = self.list(rest, place);
                Some(self.operation_with_rest(prim, fixed, rest, place))
            }
            (Form::Fold(identity), _) => Some(self.fold_left(prim, identity, args, place)),
            (Form::Chain, _) => return self.chain(prim, args, place, destination),
            (Form::Lowered, &[producer, consumer]) if info.name == "call-with-values" => {
                return self.call_with_values(producer, consumer, place, destination);
            }
            (Form::Lowered, _) => self.lowered(info.name, args, place),
            (Form::Control(Control::Apply), &[procedure, list]) => {
                match self.apply(procedure, list, place, destination) {
                    Some(result) => return result,
                    None => None,
                }
            }
            (Form::Control(_), _) => None,
        };
        match value {
            Some(value) => self.deliver(value, destination),
            None => {
                let procedure = self.primitive_value(prim);
                self.plain_call(procedure, args, place, destination)
            }
        }
    }

    /// One operation, unless it folds.
    pub(super) fn operation(
        &mut self,
        prim: Prim,
        args: &[ValueId],
        place: SourcePosition,
    ) -> ValueId {
        let mut args = Args::from_slice(args);
        while args.len() < prim.info().max_args.into() {
            args.push(self.constant(Constant::Absent));
        }
        if let Some(value) = self.fold(prim, &args) {
            return value;
        }
        let value = self.emit(Op::Prim(self.cheapest(prim, &args)), &args, place);
        if prim.info().result.is_empty() {
            self.block = self.new_block(0);
        }
        value
    }

    pub(super) fn operation_with_rest(
        &mut self,
        prim: Prim,
        fixed: &[ValueId],
        rest: ValueId,
        place: SourcePosition,
    ) -> ValueId {
        let mut args = Args::from_slice(fixed);
        args.resize(usize::from(prim.info().max_args) - 1, self.constant(Constant::Absent));
        args.push(rest);
        self.operation(prim, &args, place)
    }

    pub(super) fn list(&mut self, elements: &[ValueId], place: SourcePosition) -> ValueId {
        let null = self.constant(Constant::Null);
        elements
            .iter()
            .rfold(null, |tail, &head| self.operation(Intrinsic::Cons.into(), &[head, tail], place))
    }

    fn fold_left(
        &mut self,
        prim: Prim,
        identity: Option<i8>,
        args: &[ValueId],
        place: SourcePosition,
    ) -> ValueId {
        let identity = identity.map(|identity| self.constant(Constant::Fixnum(identity.into())));
        match (args, prim.intrinsic()) {
            ([], _) => identity.expect("a fold that takes no arguments has an identity"),
            ([_], Some(Intrinsic::Subtract)) => {
                self.operation(Intrinsic::Negate.into(), args, place)
            }
            (&[only], intrinsic) => {
                let result = self.operation(prim, &[identity.unwrap_or(only), only], place);
                // Adding zero checks the argument, but would lose the sign of `-0.0`.
                if intrinsic == Some(Intrinsic::Add) { only } else { result }
            }
            ([first, others @ ..], _) => others
                .iter()
                .fold(*first, |left, &right| self.operation(prim, &[left, right], place)),
        }
    }

    /// Once a test has failed, a second track runs the others only to check their arguments.
    fn chain(
        &mut self,
        prim: Prim,
        args: &[ValueId],
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        match *args {
            [only] => {
                self.operation(prim, &[only, only], place);
                self.deliver_constant(Constant::Boolean(true), destination)
            }
            [_, _] => {
                let outcome = self.operation(prim, args, place);
                self.deliver(outcome, destination)
            }
            _ => self.joined(destination, |this, destination| {
                let mut failed = this.new_block(0);
                let mut outcome = this.operation(prim, &args[..2], place);
                for pair in args[1..].windows(2) {
                    let (holds, next_failed) = (this.new_block(0), this.new_block(0));
                    this.branch(outcome, holds, failed);
                    this.block = std::mem::replace(&mut failed, next_failed);
                    this.operation(prim, pair, place);
                    this.jump(failed, &[]);
                    this.block = holds;
                    outcome = this.operation(prim, pair, place);
                }
                this.deliver(outcome, destination);
                this.block = failed;
                this.deliver_constant(Constant::Boolean(false), destination);
            }),
        }
    }

    fn lowered(&mut self, name: &str, args: &[ValueId], place: SourcePosition) -> Option<ValueId> {
        let field = |index: ValueId| match self.graph.as_constant(index)? {
            Constant::Fixnum(index) => u32::try_from(index).ok(),
            _ => None,
        };
        Some(match (name, args) {
            ("values", &[only]) => only,
            ("values", _) => self.emit(Op::MakeValues, args, place),
            ("list", _) => self.list(args, place),
            ("vector", _) => self.emit(Op::MakeVector, args, place),
            ("%record", _) => self.emit(Op::MakeRecord, args, place),
            ("%record-ref", &[record, index]) => {
                self.emit(Op::RecordRef(field(index)?), &[record], place)
            }
            ("%record-set!", &[record, index, value]) => {
                self.emit(Op::RecordSet(field(index)?), &[record, value], place);
                self.constant(Constant::Void)
            }
            ("%set-own-cdr!", _) => self.operation(Intrinsic::SetCdr.into(), args, place),
            ("%unchecked", _) if self.program.trusts_unsafe => {
                self.operation(Intrinsic::Unreachable.into(), args, place)
            }
            ("%unchecked", _) => self.operation(named("%broken-promise"), args, place),
            ("%absent", _) => self.constant(Constant::Absent),
            _ => return None,
        })
    }

    fn call_with_values(
        &mut self,
        producer: ValueId,
        consumer: ValueId,
        place: SourcePosition,
        destination: Destination,
    ) -> ValueId {
        let result = self.call(producer, &[], place, Destination::Next);
        if let Some(args) = self.known_values(result) {
            return self.call(consumer, &args, place, destination);
        }
        if let Some(count) = self.only_arity(consumer) {
            let args = self.unpack_values(result, count, place);
            return self.call(consumer, &args, place, destination);
        }
        let list = self.operation(named("%values->list"), &[result], place);
        self.primitive_call(named("%apply"), &[consumer, list], place, destination)
    }

    /// The one number of arguments that a known procedure takes.
    fn only_arity(&self, procedure: ValueId) -> Option<usize> {
        let lambda = self.lambda(procedure)?;
        let [clause] = lambda.source.clauses(lambda.expr) else { return None };
        clause.rest.is_none().then_some(clause.params.len())
    }

    fn known_values(&self, result: ValueId) -> Option<Args> {
        match &self.graph.nodes[result] {
            Node::Op(Op::MakeValues, values, _) => Some(values.clone()),
            _ if !self.type_of(result).overlaps(Types::OTHER_OBJECT) => {
                Some(Args::from_slice(&[result]))
            }
            _ => None,
        }
    }

    /// The values in a result, which fails unless there are this many.
    pub(super) fn unpack_values(
        &mut self,
        result: ValueId,
        count: usize,
        place: SourcePosition,
    ) -> Args {
        if let Some(values) = self.known_values(result).filter(|values| values.len() == count) {
            return values;
        }
        self.emit(Op::CheckValues(count as u32), &[result], place);
        if count == 1 {
            return Args::from_slice(&[result]);
        }
        (0..count as u32).map(|index| self.emit(Op::ValuesRef(index), &[result], place)).collect()
    }
}
