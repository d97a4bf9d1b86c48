//! Capture-avoiding substitution, for any language that says where its variables are bound.

use crate::terms::tree::{Parts, Tree, deeper};
use junco_syntax::Name;
use rustc_hash::FxHashSet;

/// A kind of node that has variables.
pub trait Binds: Parts {
    fn variable(name: Name) -> Self;

    fn as_variable(&self) -> Option<&Name>;

    /// The variable that this node binds in `part`, which is borrowed from it.
    fn bound_in(&self, part: &Tree<Self>) -> Option<&Name>;

    /// A copy in which the variable that is bound in `part` is declared as `name`.
    fn redeclared(&self, part: &Tree<Self>, name: Name) -> Option<Self>;
}

impl<K: Binds> Tree<K> {
    /// `self[value/x]`. No rule steps under a binder, so a free variable of `value` is one that
    /// nothing in the program binds, and no later substitution needs to look inside it.
    pub fn substitute(&self, value: &Self, x: &Name) -> Self {
        value.seal(|| value.free_variables().into_iter().collect());
        self.replace(value, x, value.sealed().unwrap_or_default())
    }

    /// `free` has the free variables of `value`.
    fn replace(&self, value: &Self, x: &Name, free: &[Name]) -> Self {
        if self.sealed().is_some() {
            return self.clone();
        } else if self.as_variable() == Some(x) {
            return value.clone();
        }
        let term = if free.is_empty() { self.clone() } else { self.avoiding(x, free) };
        term.map(|part| match term.bound_in(part) {
            Some(y) if y == x => part.clone(),
            _ => part.replace(value, x, free),
        })
    }

    /// This node, with a new name for each variable of its own that would capture one of `free`
    /// where `x` stands.
    fn avoiding(&self, x: &Name, free: &[Name]) -> Self {
        let mut renamed = None;
        self.for_each_part(|part| {
            let Some(y) = self.bound_in(part).filter(|y| *y != x && free.contains(y)) else {
                return;
            };
            let inside = part.free_variables();
            if renamed.is_some() || !inside.contains(x) {
                return;
            }
            let mut z: Name = format!("{y}'").into();
            while free.contains(&z) || inside.contains(&z) {
                z = format!("{z}'").into();
            }
            let body = part.replace(&self.with(K::variable(z.clone())), y, &[z.clone()]);
            let redeclared = self.redeclared(part, z).map(|kind| self.with(kind));
            renamed = redeclared.map(|node| {
                let is_scope = |other: &Self| other.address() == part.address();
                node.map(|other| if is_scope(other) { &body } else { other }.clone())
            });
        });
        renamed.map_or_else(|| self.clone(), |node| node.avoiding(x, free))
    }

    fn free_variables(&self) -> FxHashSet<Name> {
        if let Some(known) = self.sealed() {
            return known.iter().cloned().collect();
        }
        let mut free: FxHashSet<Name> = self.as_variable().cloned().into_iter().collect();
        self.for_each_part(|part| {
            let mut inner = deeper(|| part.free_variables());
            self.bound_in(part).inspect(|y| _ = inner.remove(*y));
            if inner.len() > free.len() {
                std::mem::swap(&mut inner, &mut free);
            }
            free.extend(inner);
        });
        free
    }
}
