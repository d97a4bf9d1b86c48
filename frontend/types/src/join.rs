//! Upper bounds of types: for branches, for loops, and for what will be assigned.

use super::atoms::Atoms;
use super::table::{Ty, Type, TypeConstructor, TypeTable};
use super::with_stack;
use rustc_hash::FxHashSet;

/// A join with more alternatives than this is made coarser, which keeps long `cond`s linear.
const WIDEST_JOIN: usize = 64;
/// How often a [`Growing`] type takes exact joins, and then how often it may grow at all.
const EXACT_ROUNDS: u8 = 2;
const MOST_ROUNDS: u8 = 8;

/// A type that is found by checking the same code until the type stops growing.
#[derive(Clone, Copy, Debug)]
pub struct Growing {
    pub ty: Ty,
    rounds: u8,
}

impl Default for Growing {
    fn default() -> Growing {
        Growing { ty: Ty::NOTHING, rounds: 0 }
    }
}

impl Growing {
    /// Makes room for `more`, and tells whether that changed the type. Growth without end stops
    /// at `top`.
    pub fn include(&mut self, types: &mut TypeTable, more: Ty, top: Ty) -> bool {
        let joined = types.join(self.ty, more);
        if joined == self.ty {
            return false;
        }
        self.ty = match self.rounds {
            rounds if rounds <= EXACT_ROUNDS || joined.is_top() => joined,
            rounds if rounds <= MOST_ROUNDS => types.merge_pairs(joined),
            _ => top,
        };
        self.rounds = self.rounds.saturating_add(1);
        true
    }
}

impl TypeTable {
    pub fn join(&mut self, a: Ty, b: Ty) -> Ty {
        if self.is_dyn(a) || self.is_dyn(b) {
            return Ty::DYN;
        }
        if self.is_subtype(b, a) {
            return a;
        }
        if self.is_subtype(a, b) {
            return b;
        }
        if let (Type::Values(xs), Type::Values(ys)) = (self.get(a), self.get(b))
            && xs.len() == ys.len()
        {
            let joined: Vec<Ty> = xs.iter().zip(&*ys).map(|(&x, &y)| self.join(x, y)).collect();
            return self.values(&joined);
        }
        // Two predicates have one type between them, which says nothing of their answers.
        let plain = (self.without_predicate(a), self.without_predicate(b));
        if plain != (a, b) {
            return self.join(plain.0, plain.1);
        }
        let union = self.union([a, b]);
        match self.get(union) {
            Type::Union(parts) if parts.len() > WIDEST_JOIN => self.coarsen(&parts),
            _ => union,
        }
    }

    pub fn without_predicate(&mut self, ty: Ty) -> Ty {
        self.change_arrows(ty, |_, arrows| arrows.iter_mut().for_each(|a| a.predicate = None))
    }

    pub fn join_all(&mut self, types: impl IntoIterator<Item = Ty>) -> Ty {
        types.into_iter().fold(Ty::NOTHING, |joined, ty| self.join(joined, ty))
    }

    fn coarsen(&mut self, parts: &[Ty]) -> Ty {
        let general: Vec<Ty> = parts.iter().map(|&part| self.generalise(part)).collect();
        let union = self.union(general);
        match self.members(union).len() {
            count if count > WIDEST_JOIN / 2 => self.merge_pairs(union),
            _ => union,
        }
    }

    /// A supertype with one pair among its alternatives: lists of several lengths become a `Listof`.
    fn merge_pairs(&mut self, ty: Ty) -> Ty {
        let (mut pairs, mut others) = (Vec::new(), Vec::new());
        for &member in self.members(ty).iter() {
            match self.as_pair(member) {
                Some(_) => pairs.push(member),
                None => others.push(member),
            }
        }
        let all_pairs = self.union(pairs.iter().copied());
        let merged = match self.list_element(all_pairs) {
            _ if pairs.is_empty() => return ty,
            Some(element) => self.listof(element),
            None => {
                let (cars, cdrs): (Vec<Ty>, Vec<Ty>) =
                    pairs.iter().filter_map(|&pair| self.as_pair(pair)).unzip();
                let (car, cdr) = (self.join_all(cars), self.join_all(cdrs));
                self.pair(car, cdr)
            }
        };
        let others = self.union(others);
        self.join(merged, others)
    }

    /// The type of the elements, if every value of `ty` is a list.
    pub fn list_element(&mut self, ty: Ty) -> Option<Ty> {
        let (mut pending, mut seen, mut element) = (vec![ty], FxHashSet::default(), Ty::NOTHING);
        while let Some(tail) = pending.pop() {
            for &member in self.members(tail).iter().filter(|&&member| seen.insert(member)) {
                match self.as_pair(member) {
                    Some((car, cdr)) => {
                        element = self.join(element, car);
                        pending.push(cdr);
                    }
                    None if member == Ty::DYN => element = Ty::DYN,
                    None if member == Ty::NULL => {}
                    None => return None,
                }
            }
        }
        Some(element)
    }

    /// The types of the elements, if `ty` is a list of one length.
    pub fn fixed_elements(&mut self, mut ty: Ty) -> Option<Vec<Ty>> {
        let (mut elements, mut seen) = (Vec::new(), FxHashSet::default());
        while seen.insert(ty) {
            let [only] = *self.members(ty) else { break };
            let Some((car, cdr)) = self.as_pair(only) else {
                return (only == Ty::NULL).then_some(elements);
            };
            elements.push(car);
            ty = cdr;
        }
        None
    }

    /// The type that a variable or a cell which starts with a `ty` is most likely meant to have.
    pub fn generalise(&mut self, ty: Ty) -> Ty {
        self.generalise_to_depth(ty, 6)
    }

    fn generalise_to_depth(&mut self, ty: Ty, depth: u8) -> Ty {
        let parts = |types: &mut TypeTable, parts: &[Ty]| -> Vec<Ty> {
            let part = |&part: &Ty| with_stack(|| types.generalise_to_depth(part, depth - 1));
            parts.iter().map(part).collect()
        };
        match self.get(ty) {
            Type::Base(mut atoms) => {
                for family in [Atoms::INTEGER, Atoms::BOOLEAN] {
                    if atoms.overlaps(family) {
                        atoms |= family;
                    }
                }
                self.base(atoms)
            }
            Type::Symbol(_) => self.base(Atoms::SYMBOL),
            _ if depth == 0 => ty,
            Type::Listof(element) => {
                let element = parts(self, &[element])[0];
                self.listof(element)
            }
            Type::Container(TypeConstructor::Pair, inner) => {
                let inner = parts(self, &inner);
                self.pair(inner[0], inner[1])
            }
            Type::Union(inner) => {
                let inner = parts(self, &inner);
                self.union(inner)
            }
            Type::Record(id, arguments) if !self.is_invariant(ty) => {
                let arguments = parts(self, &arguments).into();
                self.intern(Type::Record(id, arguments))
            }
            Type::Procedure(_) => self.without_predicate(ty),
            _ => ty,
        }
    }
}
