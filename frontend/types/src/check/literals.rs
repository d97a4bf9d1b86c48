//! The types of constants.

use super::{FormChecker, Mode, Want};
use crate::atoms::Atoms;
use crate::narrow::PathElement;
use crate::table::{Ty, Type, TypeConstructor};
use crate::with_stack;
use std::cmp::Ordering;

use junco_syntax::literal::{Literal, Node, Number, Real};

const FIXNUM_BITS: u32 = 61;
/// A longer list is a `Listof`, unless its context asks for more.
const LONGEST_TUPLE: usize = 32;

impl FormChecker<'_> {
    pub(super) fn literal(&mut self, literal: &Literal, want: Want) -> Ty {
        match literal.nodes[..] {
            [_] if !matches!(literal.root(), Node::Pair(..) | Node::Vector(_)) => {
                self.datum(literal, literal.root, None, &mut [])
            }
            _ => self.datum(literal, literal.root, want.ty, &mut vec![false; literal.nodes.len()]),
        }
    }

    /// A container that is met twice, as in a cycle, has no known type the second time.
    fn datum(&mut self, literal: &Literal, node: u32, hint: Option<Ty>, seen: &mut [bool]) -> Ty {
        let atoms = match &literal.nodes[node as usize] {
            Node::Null => Atoms::NULL,
            Node::Void => Atoms::VOID,
            Node::Boolean(true) => Atoms::TRUE,
            Node::Boolean(false) => Atoms::FALSE,
            Node::Char(_) => Atoms::CHAR,
            Node::String(_) => Atoms::STRING,
            Node::NumericVector(element, _) => Atoms::numeric_vector(*element),
            Node::Number(number) => number_atom(number, self.world.types.tracks_signs),
            Node::Symbol(name) => return self.types().intern(Type::Symbol(name.clone())),
            Node::Pair(..) if !seen[node as usize] => {
                return with_stack(|| self.list_datum(literal, node, hint, seen));
            }
            Node::Vector(items) if !std::mem::replace(&mut seen[node as usize], true) => {
                return with_stack(|| self.vector_datum(literal, items, hint, seen));
            }
            _ => return self.unknown(),
        };
        self.types().base(atoms)
    }

    fn list_datum(
        &mut self,
        literal: &Literal,
        mut node: u32,
        whole: Option<Ty>,
        seen: &mut [bool],
    ) -> Ty {
        let (mut elements, mut hint) = (Vec::new(), whole);
        while let Node::Pair(car, cdr) = literal.nodes[node as usize]
            && !std::mem::replace(&mut seen[node as usize], true)
        {
            let car_hint = hint.and_then(|hint| self.part_of_pairs(hint, PathElement::Car));
            hint = hint.and_then(|hint| self.part_of_pairs(hint, PathElement::Cdr));
            elements.push(self.datum(literal, car, car_hint, seen));
            node = cdr;
        }
        let tail = self.datum(literal, node, hint, seen);
        let types = self.types();
        let exact = types.list(&elements, tail);
        if elements.len() <= LONGEST_TUPLE || tail != Ty::NULL {
            return exact;
        }
        if let Some(whole) = whole.filter(|&ty| !ty.is_top() && types.is_subtype(exact, ty)) {
            return whole;
        }
        let element = types.join_all(elements);
        let rest = types.listof(element);
        types.pair(element, rest)
    }

    fn vector_datum(
        &mut self,
        literal: &Literal,
        items: &[u32],
        hint: Option<Ty>,
        seen: &mut [bool],
    ) -> Ty {
        let tuples = self.tuples_wanted(hint, items.len());
        if !tuples.is_empty() {
            let element = |(index, &item): (usize, &u32)| {
                let hint = self.types().union(tuples.iter().map(|parts| parts[index]));
                self.datum(literal, item, Some(hint), seen)
            };
            let elements: Vec<Ty> = items.iter().enumerate().map(element).collect();
            return self.tuple_of(&elements, &tuples);
        }
        let members = hint.map(|hint| self.types().members(hint)).unwrap_or_default();
        let wanted = members.iter().find_map(|&member| match self.types().get(member) {
            Type::Container(TypeConstructor::Vector, parts) => Some(parts[0]),
            _ => None,
        });
        let found: Vec<Ty> = items.iter().map(|&i| self.datum(literal, i, wanted, seen)).collect();
        let fits = |&wanted: &Ty| found.iter().all(|&ty| self.world.types.is_subtype(ty, wanted));
        let element = match wanted.filter(fits) {
            Some(wanted) => wanted,
            None if wanted.is_none() && self.mode != Mode::Strict => Ty::DYN,
            None => {
                let joined = self.types().join_all(found);
                self.loosen(joined)
            }
        };
        self.types().container(TypeConstructor::Vector, &[element])
    }

    /// The join of one field over the pairs among a type's alternatives.
    pub(super) fn part_of_pairs(&mut self, ty: Ty, field: PathElement) -> Option<Ty> {
        let types = self.types();
        let pairs: Vec<(Ty, Ty)> =
            types.members(ty).iter().filter_map(|&m| types.as_pair(m)).collect();
        let parts =
            pairs.iter().map(|&(car, cdr)| if field == PathElement::Car { car } else { cdr });
        (!pairs.is_empty()).then(|| types.union(parts))
    }
}

fn number_atom(number: &Number, tracks_signs: bool) -> Atoms {
    match number {
        Number::Real(Real::Integer(n)) => {
            let limit = 1i64 << (FIXNUM_BITS - 1);
            let is_small = i64::try_from(n).is_ok_and(|n| (-limit..limit).contains(&n));
            let sign = match n.cmp(&0.into()) {
                _ if !tracks_signs => Atoms::INTEGER,
                Ordering::Less => Atoms::NEGATIVE,
                Ordering::Equal => Atoms::ZERO,
                Ordering::Greater => Atoms::POSITIVE,
            };
            sign & if is_small { Atoms::FIXNUM } else { Atoms::BIGNUM }
        }
        Number::Real(Real::Ratio(_)) => Atoms::RATIO,
        Number::Real(Real::Float(_)) => Atoms::FLOAT,
        Number::Complex(_) => Atoms::COMPLEX,
    }
}
