//! Contracts. `protect` takes one apart a layer at a time, by rewriting to ordinary terms.

use super::boundary::same;
use super::delta::Primitive;
use super::reduce::{Failure, Store};
use super::term::{J, Term, call, items};
use crate::terms::print::Printer;

/// A contract that is not a predicate: the primitive that made it, and from what.
pub struct Contract {
    pub maker: Primitive,
    pub parts: Vec<Term>,
    /// It has no arrow in it.
    pub is_flat: bool,
}

impl Contract {
    pub fn print<'a>(&self, out: &'a mut Printer) -> &'a mut Printer {
        out.text("(").text(self.maker.name());
        out.separated(&self.parts, "", |out, part| _ = out.text(" ").tree(part)).text(")")
    }
}

pub fn make(maker: Primitive, parts: &[Term], store: &Store) -> Result<J, Failure> {
    parts.iter().try_for_each(|part| require_contract(maker, part, store))?;
    let is_flat = maker != Primitive::Arrow && parts.iter().all(is_flat);
    Ok(J::Contract(Contract { maker, parts: parts.to_vec(), is_flat }))
}

fn require_contract(who: Primitive, c: &Term, store: &Store) -> Result<(), Failure> {
    if matches!(**c, J::Contract(_)) || is_constant(c) || store.accepts(c, 1) {
        return Ok(());
    }
    Err(Failure::Fatal(format!("{}: expected a contract, but got {c}", who.name())))
}

/// A constant is the contract that only it passes.
fn is_constant(c: &Term) -> bool {
    matches!(**c, J::Number(_) | J::Boolean(_) | J::String(_) | J::Symbol(_))
}

fn is_flat(c: &Term) -> bool {
    !matches!(**c, J::Contract(Contract { is_flat: false, .. }))
}

/// How many arguments an arrow contract is for.
pub fn arity(arrow: &Term) -> usize {
    if let J::Contract(contract) = &**arrow { contract.parts.len() - 1 } else { 0 }
}

pub fn violation(c: &Term, v: &Term, positive: &Term) -> Failure {
    match &**positive {
        J::String(party) | J::Symbol(party) => Failure::violation(c, v, party),
        _ => Failure::violation(c, v, &positive.to_string()),
    }
}

/// What `(protect c v positive negative)` becomes.
pub fn protect(redex: &Term, operands: [&Term; 4], store: &Store) -> Result<Term, Failure> {
    let [c, v, positive, negative] = operands;
    require_contract(Primitive::Protect, c, store)?;
    let guard = |c: &Term, e: &Term| call(redex, Primitive::Protect, [c, e, positive, negative]);
    let blame = || call(redex, Primitive::Blame, [c, v, positive]);
    let when = |test, then, otherwise| redex.with(J::If(test, then, otherwise));
    let J::Contract(Contract { maker, parts, .. }) = &**c else {
        return Ok(when(admits(redex, c, v, store), v.clone(), blame()));
    };
    Ok(match (maker, &parts[..], &**v) {
        (Primitive::AndC, _, _) => parts.iter().fold(v.clone(), |e, part| guard(part, &e)),
        (Primitive::OrC, _, _) => {
            let (flat, others): (Vec<_>, Vec<_>) = parts.iter().partition(|part| is_flat(part));
            flat.into_iter().chain(others).rfold(blame(), |otherwise, part| {
                let chosen = if is_flat(part) { v.clone() } else { guard(part, v) };
                when(admits(redex, part, v, store), chosen, otherwise)
            })
        }
        (Primitive::ConsC, [a, d], J::Pair(v1, v2)) => {
            call(redex, Primitive::Pair, [&guard(a, v1), &guard(d, v2)])
        }
        (Primitive::ListOf, [element], _) if let Some(items) = items(v) => {
            let checked = items.iter().map(|item| guard(element, item));
            redex.with(J::App(
                std::iter::once(J::Primitive(Primitive::List).into()).chain(checked).collect(),
            ))
        }
        (Primitive::Arrow, _, _) if store.accepts(v, arity(c)) => {
            redex.with(J::Guarded(operands.map(Term::clone)))
        }
        _ => return Err(violation(c, v, positive)),
    })
}

/// A term that tells whether `v` passes the checks that `c` makes at once.
fn admits(redex: &Term, c: &Term, v: &Term, store: &Store) -> Term {
    match **c {
        J::Contract(_) => call(redex, Primitive::Admits, [c, v]),
        _ if store.accepts(c, 1) => redex.with(J::App(vec![c.clone(), v.clone()])),
        _ => redex.with(J::Boolean(same(c, v))),
    }
}

/// What `(admits? c v)` becomes.
pub fn test(redex: &Term, contract: &Contract, v: &Term, store: &Store) -> Term {
    let Contract { maker, parts, .. } = contract;
    let truth = |holds| redex.with(J::Boolean(holds));
    let part = |c: &Term, v: &Term| admits(redex, c, v, store);
    let all = |tests: Vec<Term>| {
        tests
            .into_iter()
            .rfold(truth(true), |rest, test| redex.with(J::If(test, rest, truth(false))))
    };
    match (maker, &parts[..], &**v) {
        (Primitive::AndC, _, _) => all(parts.iter().map(|c| part(c, v)).collect()),
        (Primitive::OrC, _, _) => parts
            .iter()
            .rfold(truth(false), |rest, c| redex.with(J::If(part(c, v), truth(true), rest))),
        (Primitive::ConsC, [a, d], J::Pair(v1, v2)) => all(vec![part(a, v1), part(d, v2)]),
        (Primitive::ListOf, [c], _) if let Some(items) = items(v) => {
            all(items.iter().map(|v| part(c, v)).collect())
        }
        (Primitive::Arrow, _, _) => truth(store.accepts(v, parts.len() - 1)),
        _ => truth(false),
    }
}

/// `((guarded (-> c … r) f p n) v …) → (protect r (f (protect c v n p) …) p n)`
pub fn call_guarded(
    redex: &Term,
    [arrow, f, positive, negative]: &[Term; 4],
    arguments: &[Term],
) -> Term {
    let J::Contract(Contract { parts, .. }) = &**arrow else {
        unreachable!("only an arrow guards")
    };
    let checked = parts
        .iter()
        .zip(arguments)
        .map(|(c, v)| call(redex, Primitive::Protect, [c, v, negative, positive]));
    let result = redex.with(J::App(std::iter::once(f.clone()).chain(checked).collect()));
    call(redex, Primitive::Protect, [&parts[arguments.len()], &result, positive, negative])
}
