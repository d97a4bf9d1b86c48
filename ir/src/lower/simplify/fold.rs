//! Folds operations and tests whose outcome is plain from how their operands were made.
//!
//! This goes only as far as it helps inlining and the interpreter. The optimiser does the rest.

use super::Simplifier;
use crate::function::{Args, Block, Constant, Op, ValueId};
use crate::lower::constants;
use crate::lower::graph::{End, Node};
use crate::options::Pass;
use crate::primitives::{Intrinsic, Prim};
use crate::types::Types;

/// The longest list that `apply` spreads at compile time.
const MOST_SPREAD: usize = 16;

/// The types whose values are `equal?` only if they are `eq?`.
const COMPARED_BY_IDENTITY: Types = Types::IMMEDIATE.or(Types::SYMBOL);

impl Simplifier<'_> {
    pub(super) fn type_of(&self, value: ValueId) -> Types {
        match self.graph.nodes[value] {
            Node::Const(constant) => constants::type_of(self.program, constant),
            Node::Closure(_) => Types::PROCEDURE,
            Node::Op(Op::Prim(prim), ..) => prim.info().result,
            Node::Op(Op::MakeVector, ..) => Types::VECTOR,
            Node::Op(Op::MakeRecord, ..) => Types::OTHER_OBJECT,
            _ => Types::ANY,
        }
    }

    fn folds(&self) -> bool {
        self.program.options.runs(Pass::Fold)
    }

    /// Whether the value has one of these types, if that is known.
    fn has_type(&self, value: ValueId, types: Types) -> Option<bool> {
        let known = self.type_of(value);
        if known.within(types) { Some(true) } else { (!known.overlaps(types)).then_some(false) }
    }

    pub(super) fn branch(&mut self, test: ValueId, then: Block, otherwise: Block) {
        match (self.has_type(test, Types::FALSE).filter(|_| self.folds()), &self.graph.nodes[test])
        {
            (Some(is_false), _) => self.jump(if is_false { otherwise } else { then }, &[]),
            (None, Node::Op(op, args, _)) if *op == Op::Prim(Intrinsic::Not.into()) => {
                self.end(End::Branch(args[0], otherwise, then));
            }
            (None, _) => self.end(End::Branch(test, then, otherwise)),
        }
    }

    pub(super) fn fold(&mut self, prim: Prim, args: &[ValueId]) -> Option<ValueId> {
        if args.is_empty() && prim.info().name == "eof-object" && self.folds() {
            return Some(self.constant(Constant::Eof));
        }
        let intrinsic = prim.intrinsic().filter(|_| self.folds())?;
        let constant = match (intrinsic, args) {
            (Intrinsic::Car, &[pair]) => return Some(self.fresh_pair(pair)?.0),
            (Intrinsic::Cdr, &[pair]) => return Some(self.fresh_pair(pair)?.1),
            (Intrinsic::Eq | Intrinsic::Eqv | Intrinsic::Equal, &[a, b]) => {
                Constant::Boolean(self.are_same(a, b)?)
            }
            (Intrinsic::Accepts, &[procedure, count]) => {
                Constant::Boolean(self.accepts(procedure, count)?)
            }
            (_, &[only]) => match (tested_types(intrinsic), self.graph.as_constant(only)) {
                (Some(types), _) => Constant::Boolean(self.has_type(only, types)?),
                (None, operand) => unary(intrinsic, operand?)?,
            },
            (_, &[a, b]) => match (self.graph.as_constant(a)?, self.graph.as_constant(b)?) {
                (Constant::Fixnum(a), Constant::Fixnum(b)) => binary(intrinsic, a, b)?,
                _ => return None,
            },
            _ => return None,
        };
        Some(self.constant(constant))
    }

    /// `eq?` in place of a slower equality, where they agree.
    pub(super) fn cheapest(&self, prim: Prim, args: &[ValueId]) -> Prim {
        let is_equality = matches!(prim.intrinsic(), Some(Intrinsic::Eqv | Intrinsic::Equal));
        let by_identity = |&arg: &ValueId| self.type_of(arg).within(COMPARED_BY_IDENTITY);
        if is_equality && self.folds() && args.iter().any(by_identity) {
            Intrinsic::Eq.into()
        } else {
            prim
        }
    }

    fn accepts(&self, procedure: ValueId, count: ValueId) -> Option<bool> {
        let Constant::Fixnum(count @ 0..) = self.graph.as_constant(count)? else { return None };
        match self.graph.nodes[procedure] {
            Node::Const(Constant::Procedure(id)) => {
                Some(self.program.clause_for(id, count as usize).is_some())
            }
            Node::Closure(id) => self.graph.clause_for(id, count as usize).map(|_| true),
            _ => None,
        }
    }

    fn are_same(&self, a: ValueId, b: ValueId) -> Option<bool> {
        let (left, right) = (self.type_of(a), self.type_of(b));
        if !left.overlaps(right) {
            return Some(false);
        }
        let constants = self.graph.as_constant(a).zip(self.graph.as_constant(b))?;
        (left | right).within(COMPARED_BY_IDENTITY).then_some(constants.0 == constants.1)
    }

    /// The parts of a pair that nothing can have changed since it was made.
    fn fresh_pair(&self, value: ValueId) -> Option<(ValueId, ValueId)> {
        let Node::Op(op, args, _) = &self.graph.nodes[value] else { return None };
        (*op == Op::Prim(Intrinsic::Cons.into()) && value >= self.last_effect)
            .then(|| (args[0], args[1]))
    }

    pub(super) fn known_elements(&self, mut list: ValueId) -> Option<Args> {
        let mut elements = Args::new();
        while self.graph.as_constant(list) != Some(Constant::Null) {
            let (head, tail) =
                self.fresh_pair(list).filter(|_| self.folds() && elements.len() < MOST_SPREAD)?;
            elements.push(head);
            list = tail;
        }
        Some(elements)
    }
}

fn tested_types(predicate: Intrinsic) -> Option<Types> {
    Some(match predicate {
        Intrinsic::IsPair => Types::PAIR,
        Intrinsic::IsNull => Types::NULL,
        Intrinsic::IsSymbol => Types::SYMBOL,
        Intrinsic::IsString => Types::STRING,
        Intrinsic::IsChar => Types::CHAR,
        Intrinsic::IsVector => Types::VECTOR,
        Intrinsic::IsProcedure => Types::PROCEDURE,
        Intrinsic::IsBoolean => Types::BOOLEAN,
        Intrinsic::IsFixnum => Types::FIXNUM,
        Intrinsic::IsFloat => Types::FLOAT,
        Intrinsic::IsNumber => Types::NUMBER,
        Intrinsic::Not => Types::FALSE,
        _ => return None,
    })
}

fn unary(intrinsic: Intrinsic, operand: Constant) -> Option<Constant> {
    match (intrinsic, operand) {
        (Intrinsic::Negate, Constant::Fixnum(n)) => constants::fixnum(-n),
        (Intrinsic::IsZero, Constant::Fixnum(n)) => Some(Constant::Boolean(n == 0)),
        (Intrinsic::CharToInteger, Constant::Char(c)) => {
            Some(Constant::Fixnum(u32::from(c).into()))
        }
        _ => None,
    }
}

fn binary(intrinsic: Intrinsic, a: i64, b: i64) -> Option<Constant> {
    Some(match intrinsic {
        Intrinsic::Add => constants::fixnum(a + b)?,
        Intrinsic::Subtract => constants::fixnum(a - b)?,
        Intrinsic::Multiply => constants::fixnum(a.checked_mul(b)?)?,
        Intrinsic::Quotient => constants::fixnum(a.checked_div(b)?)?,
        Intrinsic::NumEq => Constant::Boolean(a == b),
        Intrinsic::Less => Constant::Boolean(a < b),
        Intrinsic::Greater => Constant::Boolean(a > b),
        Intrinsic::LessEq => Constant::Boolean(a <= b),
        Intrinsic::GreaterEq => Constant::Boolean(a >= b),
        _ => return None,
    })
}
