//! The constants that stand for literals and primitives.

use super::{Origin, Pending, Source};
use crate::function::Constant;
use crate::primitives::{Form, Prim};
use crate::program::{FuncId, FunctionInfo, Program};
use crate::types::Types;
use junco_syntax::core::ExprId;
use junco_syntax::literal::{Literal, Node, Number, Real};
use junco_syntax::source::Span;

pub fn fixnum(n: i64) -> Option<Constant> {
    (n << 3 >> 3 == n).then_some(Constant::Fixnum(n))
}

/// Must agree with `Value::immediate_float` in the collector's crate.
fn float(x: f64) -> Option<Constant> {
    (x.to_bits().wrapping_add(5 << 58).rotate_left(5) & 7 == 2)
        .then(|| Constant::Float(x.to_bits()))
}

/// The constant for a datum that fits a word.
pub(crate) fn immediate(node: &Node) -> Option<Constant> {
    match node {
        Node::Null => Some(Constant::Null),
        Node::Void => Some(Constant::Void),
        Node::Boolean(b) => Some(Constant::Boolean(*b)),
        Node::Char(c) => Some(Constant::Char(*c)),
        Node::Number(Number::Real(Real::Integer(n))) => i64::try_from(n).ok().and_then(fixnum),
        Node::Number(Number::Real(Real::Float(x))) => float(*x),
        _ => None,
    }
}

pub(super) fn literal(
    program: &mut Program,
    source: &Source,
    expr: ExprId,
    datum: &Literal,
) -> Constant {
    if let Node::Symbol(name) = datum.root() {
        return Constant::Literal(program.symbol(name));
    }
    immediate(datum.root()).unwrap_or_else(|| {
        let add = || Constant::Literal(program.add_literal(datum.clone()));
        *source.literals.borrow_mut().entry(expr).or_insert_with(add)
    })
}

pub fn type_of(program: &Program, constant: Constant) -> Types {
    match constant {
        Constant::Fixnum(_) => Types::FIXNUM,
        Constant::Float(_) => Types::FLOAT,
        Constant::Char(_) => Types::CHAR,
        Constant::Boolean(false) => Types::FALSE,
        Constant::Boolean(true) => Types::TRUE,
        Constant::Null => Types::NULL,
        Constant::Procedure(_) => Types::PROCEDURE,
        Constant::Literal(id) => match program.literals[id].root() {
            Node::Symbol(_) => Types::SYMBOL,
            Node::String(_) => Types::STRING,
            Node::Pair(..) => Types::PAIR,
            Node::Vector(_) => Types::VECTOR,
            Node::Number(_) => Types::NUMBER,
            _ => Types::ANY,
        },
        _ => Types::OTHER_IMMEDIATE,
    }
}

/// Adds a procedure whose clauses are consecutive functions, and gives the first.
pub fn add_procedure(
    program: &mut Program,
    clauses: impl IntoIterator<Item = FunctionInfo>,
) -> FuncId {
    let clauses: Vec<_> = clauses.into_iter().collect();
    let count = clauses.len() as u32;
    let first = program.add_functions(clauses);
    for number in first.as_u32() + 1..first.as_u32() + count {
        program.functions[FuncId::from_u32(number - 1)].next_clause =
            Some(FuncId::from_u32(number));
    }
    first
}

/// The procedure that stands for a primitive wherever it is used as a value.
pub fn primitive(program: &mut Program, prim: Prim) -> FuncId {
    if let Some(&id) = program.lowering.primitives.get(&prim) {
        return id;
    }
    let info = prim.info();
    let (least, most) = (u32::from(info.min_args), u32::from(info.max_args));
    let unbounded = info.max_args == u8::MAX;
    let fixed = |counts: std::ops::RangeInclusive<u32>| counts.map(|count| (count, false));
    let arities: Vec<(u32, bool)> = match info.form {
        Form::Control(_) => vec![(least, unbounded)],
        Form::Fold(_) | Form::Chain => fixed(least..=2).rev().chain([(2, true)]).collect(),
        Form::Rest => fixed(least..=most - 1).chain([(most - 1, true)]).collect(),
        Form::Lowered if unbounded => fixed(least..=3).chain([(least, true)]).collect(),
        Form::Plain | Form::Lowered => fixed(least..=most).collect(),
    };
    let control = if let Form::Control(control) = info.form { Some(control) } else { None };
    let clause = |&(required, has_rest): &(u32, bool)| FunctionInfo {
        name: Some(info.name.into()),
        span: Span::NONE,
        required,
        has_rest,
        captures: 0,
        next_clause: None,
        builtin: true,
        control,
    };
    let first = add_procedure(program, arities.iter().map(clause));
    if control.is_none() {
        let clauses = (first.as_u32()..).take(arities.len()).map(FuncId::from_u32);
        program.lowering.pending.extend(clauses.map(|id| (id, Pending::Primitive(prim))));
    }
    program.lowering.origins.insert(first, Origin::Primitive(prim));
    program.lowering.primitives.insert(prim, first);
    first
}
