//! The terms of `j`, with the values that only machines make.

use super::contract::Contract;
use super::delta::Primitive;
use super::ratio::Ratio;
use crate::terms::tree::{Parts, Tree};
use junco_syntax::Name;
use std::rc::Rc;

pub type Term = Tree<J>;
pub type Environment = Option<Tree<Rib>>;
pub type Continuation = Option<Tree<Frame>>;

pub enum J {
    Var(Name, Option<Address>),
    /// A top-level variable, by its position among the definitions.
    Global(Name, usize),
    /// A variable that is kept in the store, once it has been substituted.
    Cell(usize),
    Lambda(Lambda),
    /// The operator and then the operands.
    App(Vec<Term>),
    If(Term, Term, Term),
    /// Each arm is a [`J::Lambda`] of one parameter.
    Case(Term, Term, Term),
    Begin(Term, Term),
    /// `(set! x e)`, where `x` is a variable of any kind.
    Assign(Term, Term),
    /// `(define x e)`, where `x` is a [`J::Global`].
    Define(Term, Term),
    MakeObject(Rc<[Name]>, Vec<Term>),
    Get(Term, Name),
    Set(Term, Name, Term),
    Abort(Term),
    /// The handler, which is evaluated first, and the body.
    Try(Term, Term),
    /// `(contract e T)`, where a value enters typed code. The closed `λ` that checks it is not shown.
    Boundary(Term, Name, Term),
    /// A branch that the types say is never taken. To take it is to break a contract.
    RuledOut(Term),
    /// The hole of an evaluation context, as it is printed.
    Hole,

    // The rest are values.
    Number(Ratio),
    Boolean(bool),
    String(Name),
    Symbol(Name),
    /// A type, as a message shows it.
    Type(String),
    Unit,
    Primitive(Primitive),
    /// A top-level or library function, by its position among the definitions.
    Function(Name, usize),
    Pair(Term, Term),
    Inl(Term),
    Inr(Term),
    Object(Rc<[Name]>, Vec<Term>),
    Box(usize),
    /// A [`J::Lambda`] and its environment.
    Closure(Term, Environment),
    /// What `callcc` captures.
    Continuation(Continuation),
    /// The frames from a `throw` out to its `try`, innermost first.
    Resumption(Vec<Tree<Frame>>),
    Contract(Contract),
    /// An arrow contract, the procedure that it guards, and the positive and negative parties.
    Guarded([Term; 4]),
    /// It has the place of what failed.
    Error(String),
    /// What a variable holds before its definition has run.
    Undefined,
}

#[derive(Clone)]
pub struct Lambda {
    /// The name by which it calls itself.
    pub own: Option<Name>,
    pub parameters: Rc<[Name]>,
    pub body: Term,
    /// For a flat closure: the variables that it copies.
    pub captures: Option<Rc<[Term]>>,
}

/// Where a variable is in the environment.
#[derive(Clone, Copy)]
pub enum Address {
    Flat(usize),
    /// How many ribs out, and where in that one.
    Nested(usize, usize),
}

/// The variables that one call binds.
pub struct Rib {
    pub bindings: Vec<(Name, Term)>,
    pub outer: Environment,
}

/// A term that waits for the value of one of its [`J::operands`].
pub struct Frame {
    pub term: Term,
    pub hole: usize,
    pub environment: Environment,
    pub outer: Continuation,
}

impl J {
    /// The parts that are evaluated, in order, before the term is a redex.
    pub fn operands(&self) -> impl Iterator<Item = &Term> {
        let (first, second, rest) = match self {
            J::App(parts) | J::MakeObject(_, parts) => (None, None, &parts[..]),
            J::Set(e1, _, e2) | J::Try(e1, e2) => (Some(e1), Some(e2), &[][..]),
            J::If(e, ..) | J::Case(e, ..) | J::Begin(e, _) | J::Get(e, _) => {
                (Some(e), None, &[][..])
            }
            J::Assign(_, e) | J::Define(_, e) | J::Boundary(e, ..) => (Some(e), None, &[][..]),
            _ => (None, None, &[][..]),
        };
        first.into_iter().chain(second).chain(rest)
    }

    /// Whether it is a value wherever variables are substituted. Elsewhere, a `λ` is not one.
    pub fn is_value(&self) -> bool {
        !matches!(
            self,
            J::Var(..)
                | J::Global(..)
                | J::Cell(_)
                | J::App(_)
                | J::If(..)
                | J::Case(..)
                | J::Begin(..)
                | J::Assign(..)
                | J::Define(..)
                | J::MakeObject(..)
                | J::Get(..)
                | J::Set(..)
                | J::Abort(_)
                | J::Try(..)
                | J::Boundary(..)
                | J::RuledOut(_)
                | J::Hole
        )
    }
}

/// The parts that may have variables, which no value but a `λ` does.
impl Parts for J {
    fn map_parts(&self, mut f: impl FnMut(&Term) -> Term) -> Option<J> {
        Some(match self {
            J::Lambda(lambda) => J::Lambda(Lambda { body: f(&lambda.body), ..lambda.clone() }),
            J::App(parts) => J::App(parts.iter().map(f).collect()),
            J::If(e, e1, e2) => J::If(f(e), f(e1), f(e2)),
            J::Case(e, left, right) => J::Case(f(e), f(left), f(right)),
            J::Begin(e1, e2) => J::Begin(f(e1), f(e2)),
            J::Assign(x, e) => J::Assign(f(x), f(e)),
            J::Define(x, e) => J::Define(x.clone(), f(e)),
            J::MakeObject(labels, parts) => {
                J::MakeObject(labels.clone(), parts.iter().map(f).collect())
            }
            J::Get(e, label) => J::Get(f(e), label.clone()),
            J::Set(e1, label, e2) => J::Set(f(e1), label.clone(), f(e2)),
            J::Abort(e) => J::Abort(f(e)),
            J::Boundary(e, expected, check) => J::Boundary(f(e), expected.clone(), check.clone()),
            J::RuledOut(e) => J::RuledOut(f(e)),
            J::Try(handler, body) => J::Try(f(handler), f(body)),
            _ => return None,
        })
    }
}

impl Term {
    /// This term, with these in place of its [`J::operands`].
    pub fn with_operands(&self, values: Vec<Term>) -> Term {
        let (mut operands, mut values) = (self.operands().peekable(), values.into_iter());
        self.map(|part| {
            let value = operands
                .next_if(|&operand| std::ptr::eq(operand, part))
                .and_then(|_| values.next());
            value.unwrap_or_else(|| part.clone())
        })
    }
}

impl Lambda {
    pub fn new(parameters: impl Into<Rc<[Name]>>, body: Term) -> Self {
        Lambda { own: None, parameters: parameters.into(), body, captures: None }
    }

    /// Its own name, if it has one, and then its parameters.
    pub fn binds(&self) -> impl Iterator<Item = &Name> {
        self.own.iter().chain(self.parameters.iter())
    }
}

/// `(primitive operand …)`, at the place of `beside`.
pub fn call<const N: usize>(beside: &Term, primitive: Primitive, operands: [&Term; N]) -> Term {
    let operator = beside.with(J::Primitive(primitive));
    beside.with(J::App(std::iter::once(operator).chain(operands.into_iter().cloned()).collect()))
}

/// A list made of sums and pairs.
pub fn list(items: &[Term]) -> Term {
    let cons = |rest, item: &Term| J::Inr(J::Pair(item.clone(), rest).into()).into();
    items.iter().rfold(J::Inl(J::Unit.into()).into(), cons)
}

/// The items of such a list.
pub fn items(mut list: &Term) -> Option<Vec<Term>> {
    let mut items = Vec::new();
    while let J::Inr(pair) = &**list
        && let J::Pair(item, rest) = &**pair
    {
        items.push(item.clone());
        list = rest;
    }
    matches!(**list, J::Inl(_)).then_some(items)
}
