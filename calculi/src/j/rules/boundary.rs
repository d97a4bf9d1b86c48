//! Where typed and untyped code meet. The type checker writes each check as a program over primitives
//! of its own, and a machine runs all of that in the one step `contract`.

use super::delta::Primitive;
use super::reduce::{Contraction, Failure, Reduced, Store};
use super::term::{J, Term, call, items};
use super::variables::Variables;
use crate::machine::Halt;
use crate::terms::tree::deeper;
use dashu_int::IBig;

const FIXNUMS: std::ops::Range<i64> = -(1 << 60)..1 << 60;

/// The most reductions that one check may take. That of a box that holds itself does not end.
const MAX_REDUCTIONS: usize = 1_000_000;

/// What `(contract v T)` becomes: the value, or for a procedure a `λ` that checks its calls.
pub fn cross(
    redex: &Term,
    v: &Term,
    check: &Term,
    store: &mut Store,
) -> Result<Contraction, Failure> {
    let substituting = Variables { scoping: None, in_store: Some(Default::default()) };
    let own = std::mem::replace(&mut store.variables, substituting);
    let checked = evaluate(redex.with(J::App(vec![check.clone(), v.clone()])), store, &mut 0);
    store.variables = own;
    checked.map(|v| match *v {
        J::Lambda(_) => Contraction::Body(v, None),
        _ => Contraction::Value(v),
    })
}

/// A check calls none of the program's procedures, so it needs no context.
fn evaluate(mut e: Term, store: &mut Store, reductions: &mut usize) -> Result<Term, Failure> {
    while !e.is_value() {
        *reductions += 1;
        if *reductions > MAX_REDUCTIONS {
            return Err(Halt::TooLarge("a contract has too much to check".to_owned()).into());
        }
        let values =
            e.operands().map(|operand| deeper(|| evaluate(operand.clone(), store, reductions)));
        let redex = e.with_operands(values.collect::<Result<_, _>>()?);
        e = match store.rule(&redex, &None)?.1 {
            Contraction::Value(next) | Contraction::Term(next) | Contraction::Body(next, _) => next,
            _ => return Err(Halt::no_rule(&redex).into()),
        };
    }
    Ok(e)
}

fn integer(v: &Term) -> Option<&IBig> {
    if let J::Number(n) = &**v { n.integer() } else { None }
}

fn index(v: &Term) -> Option<usize> {
    integer(v)?.try_into().ok()
}

/// Whether two constants are the same.
pub fn same(v1: &Term, v2: &Term) -> bool {
    match (&**v1, &**v2) {
        (J::Number(n1), J::Number(n2)) => n1.compare(n2).is_eq(),
        (J::Boolean(b1), J::Boolean(b2)) => b1 == b2,
        (J::String(s1), J::String(s2)) | (J::Symbol(s1), J::Symbol(s2)) => s1 == s2,
        (J::Unit, J::Unit) => true,
        _ => false,
    }
}

pub fn apply(primitive: Primitive, redex: &Term, operands: &[Term], store: &Store) -> Reduced {
    use Primitive as P;
    let truth = |holds| Ok(("delta", Contraction::Value(redex.with(J::Boolean(holds)))));
    let no_rule = || Failure::from(Halt::no_rule(redex));
    match (primitive, operands) {
        (P::IsInteger, [v]) => truth(integer(v).is_some()),
        (P::IsFixnum, [v]) => truth(
            integer(v).and_then(|n| n.try_into().ok()).is_some_and(|n: i64| FIXNUMS.contains(&n)),
        ),
        (P::IsSymbol, [v]) => truth(matches!(**v, J::Symbol(_))),
        (P::IsPair, [v]) => truth(matches!(**v, J::Pair(..))),
        (P::IsInl, [v]) => truth(matches!(**v, J::Inl(_))),
        (P::IsInr, [v]) => truth(matches!(**v, J::Inr(_))),
        (P::IsBox, [v]) => truth(matches!(**v, J::Box(_))),
        (P::IsError, [v]) => truth(matches!(**v, J::Error(_))),
        (P::IsForeign, [_]) => truth(false),
        (P::Same, [v1, v2]) => truth(same(v1, v2)),
        (P::Accepts, [f, count]) => truth(store.accepts(f, index(count).ok_or_else(no_rule)?)),
        (P::BlameUntyped, [v, expected, _]) => {
            Err(Failure::violation(expected.to_string().trim_start_matches('\''), v, "untyped"))
        }
        (P::GuardOnce, [f, _, wrap]) if store.arity(f).is_some() => {
            Ok(("protect", Contraction::Term(redex.with(J::App(vec![wrap.clone(), f.clone()])))))
        }
        (P::GuardOnce, [v, ..]) => Ok(("protect", Contraction::Value(v.clone()))),
        (P::Cast, [v, table, place]) => {
            let name = row(table, 0).and_then(|row| row.into_iter().next()).ok_or_else(no_rule)?;
            let test = call(redex, P::Conforms, [v, table, &redex.with(J::Number(0.into()))]);
            let blame = call(redex, P::BlameUntyped, [v, &name, place]);
            Ok(("protect", Contraction::Term(redex.with(J::If(test, v.clone(), blame)))))
        }
        (P::Conforms, [v, table, number]) => Ok((
            "protect",
            Contraction::Term(conforms(redex, v, table, number, store).ok_or_else(no_rule)?),
        )),
        _ => Err(no_rule()),
    }
}

fn row(table: &Term, number: usize) -> Option<Vec<Term>> {
    items(items(table)?.get(number)?)
}

/// A term that tells whether the whole of `v` has the type in one row of the table. A row is a name,
/// a test for the alternatives that have no parts, and then a kind and rows for each of the others.
fn conforms(redex: &Term, v: &Term, table: &Term, number: &Term, store: &Store) -> Option<Term> {
    let truth = |holds| redex.with(J::Boolean(holds));
    let row = row(table, index(number)?)?;
    let [_, test, alternatives @ ..] = &row[..] else { return None };
    let mut any = redex.with(J::App(vec![test.clone(), v.clone()]));
    for alternative in alternatives {
        let alternative = items(alternative)?;
        let (kind, rows) = alternative.split_first()?;
        let J::Symbol(kind) = &**kind else { return None };
        let parts = match (&**kind, &**v) {
            ("pair", J::Pair(v1, v2)) => vec![v1, v2],
            ("inl", J::Inl(part)) | ("inr", J::Inr(part)) => vec![part],
            ("box", J::Box(pointer)) => vec![&store.cells[*pointer]],
            _ => continue,
        };
        let all = parts.into_iter().zip(rows).rfold(truth(true), |rest, (part, row)| {
            redex.with(J::If(
                call(redex, Primitive::Conforms, [part, table, row]),
                rest,
                truth(false),
            ))
        });
        any = redex.with(J::If(all, truth(true), any));
    }
    Some(any)
}
