//! What the value of a test tells of the variables in it.

use super::types::Type;
use junco_syntax::Name;
use std::fmt::{self, Display};

/// Each variable that it narrows, with the type that is left. `None` if it cannot hold.
#[derive(Clone)]
pub struct Proposition(Option<Vec<(Name, Type)>>);

impl Proposition {
    pub const TRIVIAL: Self = Proposition(Some(Vec::new()));
    pub const ABSURD: Self = Proposition(None);

    pub fn is(x: &Name, narrowed: Type) -> Self {
        Proposition(Some(vec![(x.clone(), narrowed)]))
    }

    pub fn narrowings(&self) -> &[(Name, Type)] {
        self.0.as_deref().unwrap_or_default()
    }

    /// `P ∪ Q`, where `later` was found with this one assumed.
    pub fn and(&self, later: &Self) -> Self {
        Proposition(self.0.as_ref().zip(later.0.as_ref()).map(|(first, second)| {
            let kept = first.iter().filter(|(x, _)| second.iter().all(|(y, _)| x != y));
            kept.chain(second).cloned().collect()
        }))
    }

    /// `P ∩ Q`: what holds if either does.
    pub fn or(&self, other: &Self) -> Self {
        let (Some(first), Some(second)) = (&self.0, &other.0) else {
            return if self.0.is_some() { self } else { other }.clone();
        };
        let in_both = first.iter().filter_map(|(x, t)| {
            second.iter().find(|(y, _)| x == y).map(|(_, u)| (x.clone(), t.union(u)))
        });
        Proposition(Some(in_both.collect()))
    }

    /// For when a variable goes out of scope.
    pub fn forget(&mut self, x: &Name) {
        self.0.iter_mut().for_each(|narrowings| narrowings.retain(|(y, _)| x != y));
    }
}

impl Display for Proposition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(narrowings) = &self.0 else { return f.write_str("⊥") };
        let parts = Vec::from_iter(narrowings.iter().map(|(x, t)| format!("{x} is {t}")));
        write!(f, "{{{}}}", parts.join(", "))
    }
}
