//! The types of the notes, with the subtyping that their unions need.

use crate::terms::print::{ATOM, Print, Printer};
use crate::terms::tree::{Fingerprint, Parts, Tree, deeper};
use junco_syntax::Name;
use rustc_hash::FxHashMap;

pub type Type = Tree<T>;

#[derive(Hash)]
pub enum T {
    /// Any integer: no rule follows signs.
    Nat,
    Num,
    Bool,
    Unit,
    Str,
    Arrow(Vec<Type>, Type),
    Product(Type, Type),
    Sum(Type, Type),
    Box(Type),
    /// Of none, or of two or more of which none is a union or a subtype of another.
    Union(Vec<Type>),
    Var(Name),
    All(Vec<Name>, Type),
    Any,
    /// The type of a value from untyped code.
    Dyn,
    /// A type that the notes lack, such as a recursive one, as it is written.
    Other(String),
}

/// A type for each of some type variables.
pub type Solution = FxHashMap<Name, Type>;

/// The type that has no values.
pub fn nothing() -> Type {
    T::Union(Vec::new()).into()
}

impl Type {
    /// The alternatives of a union. Any other type is its only one.
    pub fn members(&self) -> &[Type] {
        if let T::Union(members) = &**self { members } else { std::slice::from_ref(self) }
    }

    pub fn is_subtype_of(&self, other: &Type) -> bool {
        subtype(self, other, &mut FxHashMap::default())
    }

    /// `T₁ ∪ T₂`. Two sums make one.
    pub fn union(&self, other: &Type) -> Type {
        let mut members = self.members().to_vec();
        for new in other.members() {
            if members.iter().any(|old| new.is_subtype_of(old)) {
                continue;
            }
            members.retain(|old| !old.is_subtype_of(new));
            let sum =
                members.iter().position(|old| matches!((&**old, &**new), (T::Sum(..), T::Sum(..))));
            match &sum.map(|at| (at, members[at].clone())) {
                Some((at, old)) if let (T::Sum(a, b), T::Sum(c, d)) = (&**old, &**new) => {
                    members[*at] = deeper(|| T::Sum(a.union(c), b.union(d))).into();
                }
                _ => members.push(new.clone()),
            }
        }
        if members.len() == 1 { members.remove(0) } else { T::Union(members).into() }
    }

    /// The union of the alternatives that `keep` chooses.
    pub fn only(&self, keep: impl Fn(&T) -> bool) -> Type {
        self.members().iter().filter(|member| keep(member)).fold(nothing(), |all, t| all.union(t))
    }

    /// `T[a ← U]…`
    pub fn instantiate(&self, solution: &Solution) -> Type {
        match &**self {
            T::Var(a) => solution.get(a).unwrap_or(self).clone(),
            T::Union(members) => members
                .iter()
                .fold(nothing(), |all, t| all.union(&deeper(|| t.instantiate(solution)))),
            T::All(bound, body) => {
                // A `'` keeps a bound variable from capturing one of the solution's.
                let mut inner = solution.clone();
                let rename = |a: &Name| {
                    let captures = solution.values().any(|t| t.mentions(a));
                    let name: Name = if captures { format!("{a}'").into() } else { a.clone() };
                    inner.insert(a.clone(), T::Var(name.clone()).into());
                    name
                };
                let bound = bound.iter().map(rename).collect();
                T::All(bound, deeper(|| body.instantiate(&inner))).into()
            }
            _ => self.map(|part| part.instantiate(solution)),
        }
    }

    fn mentions(&self, variable: &Name) -> bool {
        let (mut pending, mut seen) = (vec![self.clone()], rustc_hash::FxHashSet::default());
        while let Some(t) = pending.pop() {
            if matches!(&*t, T::Var(a) if a == variable) {
                return true;
            } else if seen.insert(t.address()) {
                t.for_each_part(|part| pending.push(part.clone()));
            }
        }
        false
    }

    /// Widens the solution so that this type, once instantiated, takes in `given`.
    pub fn fit(&self, given: &Type, solution: &mut Solution) {
        deeper(|| match (&**self, &**given) {
            (T::Var(a), _) if let Some(so_far) = solution.get_mut(a) => {
                *so_far = so_far.union(given)
            }
            (_, T::Union(members)) => members.iter().for_each(|member| self.fit(member, solution)),
            (T::Arrow(_, to), T::Arrow(_, given)) | (T::Box(to), T::Box(given)) => {
                to.fit(given, solution)
            }
            (T::Product(a, b), T::Product(c, d)) | (T::Sum(a, b), T::Sum(c, d)) => {
                a.fit(c, solution);
                b.fit(d, solution);
            }
            _ => {}
        });
    }
}

/// `known` has the answers so far, since types may share their parts.
fn subtype(lower: &Type, upper: &Type, known: &mut FxHashMap<Fingerprint, bool>) -> bool {
    let pair = Fingerprint::of(&(lower, upper));
    if let Some(&holds) = known.get(&pair) {
        return holds;
    }
    let mut below = |a: &Type, b: &Type| deeper(|| subtype(a, b, known));
    let holds = match (&**lower, &**upper) {
        _ if lower == upper => true,
        (T::Nat, T::Num) | (_, T::Any | T::Dyn) => true,
        (T::Union(members), _) => members.iter().all(|member| below(member, upper)),
        (_, T::Union(members)) => members.iter().any(|member| below(lower, member)),
        (T::Product(a, b), T::Product(c, d)) | (T::Sum(a, b), T::Sum(c, d)) => {
            below(a, c) && below(b, d)
        }
        (T::Box(a), T::Box(b)) => below(a, b) && below(b, a),
        (T::Arrow(from1, to1), T::Arrow(from2, to2)) => {
            from1.len() == from2.len()
                && from2.iter().zip(from1).all(|(a, b)| below(a, b))
                && below(to1, to2)
        }
        (T::All(bound1, body1), T::All(bound2, body2)) if bound1.len() == bound2.len() => {
            let same = bound2.iter().cloned().zip(bound1.iter().map(|a| T::Var(a.clone()).into()));
            below(body1, &body2.instantiate(&same.collect()))
        }
        _ => false,
    };
    known.insert(pair, holds);
    holds
}

impl Parts for T {
    fn map_parts(&self, mut f: impl FnMut(&Type) -> Type) -> Option<T> {
        Some(match self {
            T::Arrow(from, to) => T::Arrow(from.iter().map(&mut f).collect(), f(to)),
            T::Product(a, b) => T::Product(f(a), f(b)),
            T::Sum(a, b) => T::Sum(f(a), f(b)),
            T::Box(content) => T::Box(f(content)),
            T::Union(members) => T::Union(members.iter().map(f).collect()),
            T::All(bound, body) => T::All(bound.clone(), f(body)),
            _ => return None,
        })
    }
}

// Precedences, from the loosest.
const ARROW: u8 = 0;
const UNION: u8 = 1;
const SUM: u8 = 2;
const PRODUCT: u8 = 3;

impl Print for T {
    fn print(&self, out: &mut Printer) {
        match self {
            T::Nat => out.text("Nat"),
            T::Num => out.text("Num"),
            T::Bool => out.text("Bool"),
            T::Unit => out.text("Unit"),
            T::Str => out.text("Str"),
            T::Arrow(from, to) if let [only] = &from[..] => {
                out.operand(only, UNION).text(" → ").tree(to)
            }
            T::Arrow(from, to) => {
                out.text("(").separated(from, ", ", |out, t| _ = out.tree(t)).text(") → ").tree(to)
            }
            T::Product(a, b) => out.operand(a, ATOM).text(" × ").operand(b, ATOM),
            T::Sum(a, b) => out.operand(a, PRODUCT).text(" + ").operand(b, PRODUCT),
            T::Box(content) => out.text("Box(").tree(content).text(")"),
            T::Union(members) if members.is_empty() => out.text("⊥"),
            T::Union(members) => {
                out.separated(members, " ∪ ", |out, t| _ = out.operand(t, PRODUCT))
            }
            T::Var(a) => out.text(a),
            T::All(bound, body) => {
                out.separated(bound, "", |out, a| _ = out.text("∀").text(a).text(". ")).tree(body)
            }
            T::Any => out.text("Any"),
            T::Dyn => out.text("Dyn"),
            T::Other(text) => out.text(text),
        };
    }

    fn precedence(&self) -> u8 {
        match self {
            T::Arrow(..) | T::All(..) => ARROW,
            T::Union(members) if !members.is_empty() => UNION,
            T::Sum(..) => SUM,
            T::Product(..) => PRODUCT,
            _ => ATOM,
        }
    }
}
