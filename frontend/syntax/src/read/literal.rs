//! Reading into [`Literal`]s.

use super::{Atom, Builder, ReadError, Text, read};
use crate::literal::{Literal, Node};
use crate::source::Span;

/// Every datum in `text`.
pub fn read_literals(text: &str) -> Result<Vec<Literal>, ReadError> {
    let (mut input, mut fold_case) = (Text::new(text, 0), false);
    let (mut literals, mut nodes) = (Vec::new(), Vec::new());
    while let Some(root) = read(&mut input, &mut nodes, &mut fold_case)? {
        literals.push(Literal { nodes: std::mem::take(&mut nodes), root });
    }
    Ok(literals)
}

impl From<Atom<'_>> for Node {
    fn from(atom: Atom<'_>) -> Node {
        match atom {
            Atom::Boolean(b) => Node::Boolean(b),
            Atom::Char(c) => Node::Char(c),
            Atom::Number(number) => Node::Number(number),
            Atom::Symbol(name) => Node::Symbol(name.into()),
            Atom::String(text) => Node::String(text.into()),
            Atom::NumericVector(element, bytes) => Node::NumericVector(element, bytes.to_vec()),
        }
    }
}

fn add(nodes: &mut Vec<Node>, node: Node) -> u32 {
    nodes.push(node);
    nodes.len() as u32 - 1
}

impl Builder for Vec<Node> {
    type Datum = u32;

    fn atom(&mut self, atom: Atom<'_>, _: Span) -> u32 {
        add(self, atom.into())
    }

    fn list(&mut self, items: &[u32], tail: Option<u32>, _: Span) -> u32 {
        let tail = tail.unwrap_or_else(|| add(self, Node::Null));
        items.iter().rfold(tail, |rest, &item| add(self, Node::Pair(item, rest)))
    }

    fn vector(&mut self, items: &[u32], _: Span) -> u32 {
        add(self, Node::Vector(items.to_vec()))
    }

    fn patch(&mut self, container: u32, length: usize, items: &[(usize, u32)]) {
        for &(index, item) in items {
            // `list` lays its pairs out last first.
            let holder = match self[container as usize] {
                Node::Pair(..) => container as usize - index.min(length - 1),
                _ => container as usize,
            };
            match &mut self[holder] {
                Node::Vector(elements) => elements[index] = item,
                Node::Pair(_, tail) if index == length => *tail = item,
                Node::Pair(head, _) => *head = item,
                _ => unreachable!("only lists and vectors are patched"),
            }
        }
    }
}
