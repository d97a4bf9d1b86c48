//! The variables in scope, innermost last: the Γ of the typing rules.

use super::print::Printer;
use junco_syntax::Name;
use junco_syntax::diagnostic::{Diagnostic, closest};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

/// How many of the innermost variables a judgement shows, and a misspelling is compared with.
const NEAREST: usize = 40;

pub struct Scope<T> {
    /// Each with the position of the binding that it hides.
    bindings: Vec<(Name, T, Option<usize>)>,
    positions: FxHashMap<Name, usize>,
}

impl<T> Default for Scope<T> {
    fn default() -> Self {
        Scope { bindings: Vec::new(), positions: FxHashMap::default() }
    }
}

impl<T> Scope<T> {
    pub fn push(&mut self, name: &Name, meaning: T) {
        let hidden = self.positions.insert(name.clone(), self.bindings.len());
        self.bindings.push((name.clone(), meaning, hidden));
    }

    pub fn pop(&mut self) {
        match self.bindings.pop() {
            Some((name, _, Some(hidden))) => _ = self.positions.insert(name, hidden),
            Some((name, _, None)) => _ = self.positions.remove(&name),
            None => {}
        }
    }

    pub fn get(&self, name: &str) -> Option<&T> {
        self.positions.get(name).map(|&position| &self.bindings[position].1)
    }

    fn nearest(&self) -> impl Iterator<Item = (&Name, &T)> {
        let first = self.bindings.len().saturating_sub(NEAREST);
        (self.bindings[first..].iter().zip(first..))
            .filter(|((name, ..), position)| self.positions[name] == *position)
            .map(|((name, meaning, _), _)| (name, meaning))
    }

    /// As it stands before `⊢`.
    pub fn show(&self, mut write: impl FnMut(&mut Printer, &T)) -> String {
        Printer::excerpt(|out| {
            out.text(match self.bindings.len() {
                0 => "·",
                1..=NEAREST => "",
                _ => "…, ",
            });
            out.separated(self.nearest(), ", ", |out, (name, meaning)| {
                write(out.text(name).text(" : "), meaning);
            });
        })
    }

    /// The error for a name that is not here.
    pub fn unbound(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("the variable `{name}` is not in scope"));
        match closest(name, self.nearest().map(|(name, _)| &**name)) {
            Some(similar) => error.help(format!("did you mean `{similar}`?")),
            None => error,
        }
    }
}
