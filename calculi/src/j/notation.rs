//! Types under the names that `j` has for them, in what junco's own checker says.

use junco_syntax::core::{ExprKind, Form};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};

const NAMES: &[(&str, &str)] = &[
    ("Fixnum", "Nat"),
    ("Natural", "Nat"),
    ("Integer", "Nat"),
    ("Exact-Rational", "Num"),
    ("Real", "Num"),
    ("Number", "Num"),
    ("True", "Bool"),
    ("False", "Bool"),
    ("Boolean", "Bool"),
];

/// A program that uses one of Scheme's names may need to tell it from the others that `j` spells
/// alike, so it keeps them all.
pub struct Notation(Vec<(&'static str, &'static str)>);

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '-')
}

fn without_ending(word: &str) -> &str {
    word.trim_end_matches(|c: char| !c.is_alphanumeric())
}

impl Notation {
    pub fn of(program: &str) -> Self {
        let used: Vec<_> = NAMES.iter().filter(|(scheme, _)| program.contains(scheme)).collect();
        Notation(
            NAMES.iter().filter(|(_, j)| used.iter().all(|(_, kept)| kept != j)).copied().collect(),
        )
    }

    fn name(&self, scheme: &str) -> Option<&'static str> {
        self.0.iter().find(|(name, _)| *name == scheme).map(|&(_, j)| j)
    }

    fn text(&self, text: &str) -> String {
        let respell = |word: &str| {
            let name = without_ending(word);
            format!("{}{}", self.name(name).unwrap_or(name), &word[name.len()..])
        };
        words(text).map(respell).collect()
    }

    pub fn message(&self, error: Diagnostic) -> Diagnostic {
        let mut new = Diagnostic::error(error.span, self.text(&error.message));
        new = error.labels.iter().fold(new, |new, (span, text)| new.label(*span, self.text(text)));
        new = error.notes.iter().fold(new, |new, note| new.note(self.text(note)));
        error.help.iter().fold(new, |new, help| new.help(self.text(help)))
    }

    /// Renames the types that a form's contracts quote for their messages.
    pub fn contracts(&self, form: &mut Form) {
        for expr in form.exprs.values_mut() {
            let ExprKind::Literal(literal) = &mut expr.kind else { continue };
            let renamed = |node: &Node| match node {
                Node::Symbol(name) => self.name(name).map(|j| Node::Symbol(j.into())),
                _ => None,
            };
            if literal.nodes.iter().any(|node| renamed(node).is_some()) {
                let nodes =
                    literal.nodes.iter().map(|node| renamed(node).unwrap_or_else(|| node.clone()));
                *literal = Literal { nodes: nodes.collect(), root: literal.root };
            }
        }
    }
}
