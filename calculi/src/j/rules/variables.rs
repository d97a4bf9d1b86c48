//! The ways in which a machine can give variables their values.

use super::term::{Address, Environment, J, Rib, Term};
use junco_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scoping {
    /// With a layout, variables are found by their static addresses, and otherwise by name.
    Lexical(Option<Closures>),
    Dynamic,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closures {
    /// A closure copies the variables that it uses.
    Flat,
    /// A closure points at the ribs around it.
    Nested,
}

#[derive(Clone)]
pub struct Variables {
    /// `None` for a machine that substitutes.
    pub scoping: Option<Scoping>,
    /// The names of the variables that are kept in the store, or `None` if they all are.
    pub in_store: Option<FxHashSet<Name>>,
}

/// The ribs of an environment, innermost first.
pub fn ribs(environment: &Environment) -> impl Iterator<Item = &Rib> {
    std::iter::successors(environment.as_deref(), |rib| rib.outer.as_deref())
}

fn by_name<'a>(x: &Name, environment: &'a Environment) -> Option<&'a Term> {
    ribs(environment)
        .flat_map(|rib| rib.bindings.iter().rev())
        .find(|(y, _)| y == x)
        .map(|(_, v)| v)
}

/// `e[x ← v]…`, where each `v` is closed.
fn substitute(e: &Term, values: &mut FxHashMap<Name, Term>) -> Term {
    match &**e {
        _ if e.sealed().is_some() || values.is_empty() => e.clone(),
        J::Var(x, _) => values.get(x).unwrap_or(e).clone(),
        J::Lambda(lambda) => {
            let hidden: Vec<_> = lambda.binds().filter_map(|x| values.remove_entry(x)).collect();
            let substituted = e.map(|body| substitute(body, values));
            values.extend(hidden);
            substituted
        }
        _ => e.map(|part| substitute(part, values)),
    }
}

impl Variables {
    pub fn is_in_store(&self, x: &Name) -> bool {
        self.in_store.as_ref().is_none_or(|assigned| assigned.contains(x))
    }

    /// The value of a `λ`.
    pub fn close(&self, code: &Term, environment: &Environment) -> Term {
        match (self.scoping, &**code) {
            (None, _) => code.clone(),
            (Some(Scoping::Dynamic), _) => code.with(J::Closure(code.clone(), None)),
            (_, J::Lambda(lambda)) if let Some(captures) = &lambda.captures => {
                let copies = captures.iter().filter_map(|captured| {
                    let J::Var(x, address) = &**captured else { return None };
                    Some((x.clone(), self.look_up(x, *address, environment)?.clone()))
                });
                let rib = Rib { bindings: copies.collect(), outer: None };
                code.with(J::Closure(code.clone(), Some(rib.into())))
            }
            _ => code.with(J::Closure(code.clone(), environment.clone())),
        }
    }

    /// The term and the environment with which a call goes on.
    pub fn bind(
        &self,
        body: &Term,
        mut bindings: Vec<(Name, Term)>,
        closed_over: Environment,
        caller: &Environment,
    ) -> (Term, Environment) {
        let outer = match self.scoping {
            None => {
                bindings.iter().for_each(|(_, v)| v.seal(Box::default));
                return (substitute(body, &mut bindings.into_iter().collect()), None);
            }
            Some(Scoping::Dynamic) => caller.clone(),
            Some(Scoping::Lexical(Some(Closures::Flat))) => {
                bindings.extend(ribs(&closed_over).flat_map(|rib| rib.bindings.iter().cloned()));
                None
            }
            Some(Scoping::Lexical(_)) => closed_over,
        };
        (body.clone(), Some(Rib { bindings, outer }.into()))
    }

    pub fn look_up<'a>(
        &self,
        x: &Name,
        address: Option<Address>,
        environment: &'a Environment,
    ) -> Option<&'a Term> {
        let (out, position) = match address {
            None => return by_name(x, environment),
            Some(Address::Flat(position)) => (0, position),
            Some(Address::Nested(out, position)) => (out, position),
        };
        Some(&ribs(environment).nth(out)?.bindings.get(position)?.1)
    }

    /// Under dynamic scope, the callers' variables hide even top-level ones.
    pub fn dynamic<'a>(&self, x: &Name, environment: &'a Environment) -> Option<&'a Term> {
        if self.scoping == Some(Scoping::Dynamic) { by_name(x, environment) } else { None }
    }
}
