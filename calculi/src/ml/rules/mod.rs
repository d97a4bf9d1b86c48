//! The rules of `ml`.

mod big;
mod decisions;
mod small;
mod store;
mod successors;

pub use big::evaluate;
pub use store::Store;
pub use successors::{Machine, Search, State};

use crate::machine::{Halt, bounded};
use crate::ml::{Binder, E, Operator, Strategy, T, Term};

/// `body{e/x}`, where `e` is closed, so that nothing can capture it.
fn instantiate(x: &Binder, e: &Term) -> Term {
    e.mark_closed();
    substitute(&x.body, e, &x.name)
}

fn substitute(term: &Term, e: &Term, x: &str) -> Term {
    let is_shadowed = |part: &Term| {
        let hides = |y: &Binder| std::ptr::eq(&y.body, part) && &*y.name == x;
        match &**term {
            E::Fn(y) | E::Let(_, y) => hides(y),
            E::Case(_, y, z) => hides(y) || hides(z),
            _ => false,
        }
    };
    match &**term {
        _ if term.is_marked_closed() => term.clone(),
        E::Var(y) if &**y == x => e.clone(),
        _ => term.map(|part| if is_shadowed(part) { part.clone() } else { substitute(part, e, x) }),
    }
}

fn operate(operator: Operator, v1: &Term, v2: &Term) -> Result<Term, Halt> {
    Ok(Term::from(match (operator, &**v1, &**v2) {
        (Operator::Add, E::Int(n1), E::Int(n2)) => E::Int(bounded(n1 + n2)?),
        (Operator::Subtract, E::Int(n1), E::Int(n2)) => E::Int(bounded(n1 - n2)?),
        (Operator::Multiply, E::Int(n1), E::Int(n2)) => E::Int(bounded(n1 * n2)?),
        (Operator::AtLeast, E::Int(n1), E::Int(n2)) => E::Bool(n1 >= n2),
        (Operator::And, E::Bool(b1), E::Bool(b2)) => E::Bool(*b1 && *b2),
        (Operator::Or, E::Bool(b1), E::Bool(b2)) => E::Bool(*b1 || *b2),
        _ => return Err(Halt::no_rule(v1)),
    }))
}

/// What `fix.e` becomes: `e (fix.e)` by name, and `e (fn x : T₁ => (fix.e) x)` by value.
fn unfold(e: &Term, strategy: Strategy) -> Result<Term, Halt> {
    e.mark_closed();
    let fix = e.with(E::Fix(e.clone()));
    let argument = match &**e {
        _ if strategy == Strategy::ByName => fix,
        E::Fn(f) if let T::Arrow(t1, _) = &*f.declared => {
            let body = e.with(E::App(fix, e.with(E::Var("x".into()))));
            e.with(E::Fn(Binder { name: "x".into(), declared: t1.clone(), body }))
        }
        _ => return Err(Halt::no_rule(e)),
    };
    Ok(e.with(E::App(e.clone(), argument)))
}

/// `#label v`
fn field(record: &Term, label: &str) -> Result<Term, Halt> {
    let E::Record(fields) = &**record else { return Err(Halt::no_rule(record)) };
    let found = fields.iter().find(|(name, _)| &**name == label);
    found.map(|(_, v)| v.clone()).ok_or_else(|| Halt::no_rule(record))
}
