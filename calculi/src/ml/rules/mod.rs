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
use crate::ml::{Assign, Binder, E, Operator, Strategy, T, Term};

/// `body{e/x}`
fn instantiate(x: &Binder, e: &Term) -> Term {
    x.body.substitute(e, &x.name)
}

/// The truth of a test's value.
fn truth(v: &Term) -> Result<bool, Halt> {
    if let E::Bool(b) = **v { Ok(b) } else { Err(Halt::no_rule(v)) }
}

/// Whether a value may be thrown away. Unless assignments have values, only `skip` may.
fn discard(v: &Term, assign: Assign) -> Result<(), Halt> {
    if assign == Assign::Value || matches!(**v, E::Skip) { Ok(()) } else { Err(Halt::no_rule(v)) }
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
    let fix = e.with(E::Fix(e.clone()));
    let argument = match &**e {
        _ if strategy == Strategy::ByName => fix,
        E::Fn(f) if let T::Arrow(t1, _) = &*f.declared => {
            // Substitution renames `x` if `e` has a free one.
            let [f, x] = ["f", "x"].map(|name| e.with(E::Var(name.into())));
            let body = e.with(E::App(e.with(E::Fix(f)), x));
            let delayed = e.with(E::Fn(Binder { name: "x".into(), declared: t1.clone(), body }));
            delayed.substitute(e, &"f".into())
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
