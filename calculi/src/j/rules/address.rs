//! Gives each variable its static address.

use super::term::{Address, J, Lambda, Term};
use super::variables::Closures;
use crate::machine::Halt;
use crate::terms::tree::deeper;
use junco_syntax::Name;
use rustc_hash::FxHashMap;

/// Flat closures can copy a number of variables that is quadratic in the size of the program.
const MAX_CAPTURES: usize = 2_000_000;

pub fn resolve(term: &Term, closures: Closures) -> Result<Term, Halt> {
    let mut resolver =
        Resolver { closures, ribs: Vec::new(), places: FxHashMap::default(), captures: 0 };
    let resolved = resolver.term(term);
    if resolver.captures > MAX_CAPTURES {
        return Err(Halt::TooLarge(format!(
            "flat closures would copy over {MAX_CAPTURES} variables"
        )));
    }
    Ok(resolved)
}

/// A `λ` around the term being resolved.
struct Enclosing {
    /// The variables of its rib: those that it binds, and then those that it captures.
    names: Vec<Name>,
    captures: Vec<Term>,
}

struct Resolver {
    closures: Closures,
    ribs: Vec<Enclosing>,
    /// For each name, the ribs that have it and its position in each, innermost last.
    places: FxHashMap<Name, Vec<(usize, usize)>>,
    captures: usize,
}

impl Resolver {
    fn add(&mut self, depth: usize, x: &Name) -> usize {
        let names = &mut self.ribs[depth].names;
        self.places.entry(x.clone()).or_default().push((depth, names.len()));
        names.push(x.clone());
        names.len() - 1
    }

    fn address(&mut self, x: &Name) -> Option<Address> {
        let &(home, mut position) = self.places.get(x)?.last()?;
        if self.closures == Closures::Nested {
            return Some(Address::Nested(self.ribs.len() - 1 - home, position));
        }
        // Each closure between the variable's home and its use copies it from the one outside.
        self.captures += self.ribs.len() - 1 - home;
        for depth in home + 1..self.ribs.len() {
            let outside = J::Var(x.clone(), Some(Address::Flat(position)));
            self.ribs[depth].captures.push(outside.into());
            position = self.add(depth, x);
        }
        Some(Address::Flat(position))
    }

    fn term(&mut self, term: &Term) -> Term {
        match &**term {
            _ if self.captures > MAX_CAPTURES => term.clone(),
            J::Var(x, _) => term.with(J::Var(x.clone(), self.address(x))),
            J::Lambda(lambda) => term.with(J::Lambda(self.lambda(lambda))),
            _ => term.map(|part| self.term(part)),
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> Lambda {
        let depth = self.ribs.len();
        self.ribs.push(Enclosing { names: Vec::new(), captures: Vec::new() });
        lambda.binds().for_each(|x| _ = self.add(depth, x));
        let body = deeper(|| self.term(&lambda.body));
        let Enclosing { names, captures } = self.ribs.swap_remove(depth);
        names.iter().for_each(|x| _ = self.places.get_mut(x).and_then(Vec::pop));
        let captures = (self.closures == Closures::Flat).then(|| captures.into());
        Lambda { body, captures, ..lambda.clone() }
    }
}
