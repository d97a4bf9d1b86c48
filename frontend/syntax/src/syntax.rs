//! Source code as data: an arena of nodes with places, and the identifiers in them.

use crate::Name;
use crate::literal::{Literal, Node};
use crate::read::{Atom, Builder};
use crate::source::Span;
use cranelift_entity::{EntityRef, PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;
use std::ops::Index;

/// A piece of syntax. Pieces may be shared, and may be circular.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stx(u32);
entity_impl!(Stx, "stx");

/// An interned spelling.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "symbol");

/// A symbol, and which introduction by a macro it comes from. Binding one identifier captures only
/// those equal to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ident {
    pub symbol: Symbol,
    /// Zero for an identifier as it was read.
    pub alias: u32,
}

impl From<Symbol> for Ident {
    fn from(symbol: Symbol) -> Ident {
        Ident { symbol, alias: 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Datum {
    Null,
    Ident(Ident),
    /// `length` is that of the proper list which starts here, or else zero.
    Pair {
        head: Stx,
        tail: Stx,
        length: u32,
    },
    /// With its elements as a proper list.
    Vector(Stx),
    /// Any other atom, for [`Syntax::constant`].
    Constant(u32),
}

#[derive(Default)]
pub struct Syntax {
    nodes: PrimaryMap<Stx, (Datum, Span)>,
    constants: Vec<Node>,
    names: PrimaryMap<Symbol, Name>,
    symbols: FxHashMap<Name, Symbol>,
}

impl Index<Stx> for Syntax {
    type Output = Datum;

    fn index(&self, stx: Stx) -> &Datum {
        &self.nodes[stx].0
    }
}

impl Syntax {
    pub fn intern(&mut self, name: &str) -> Symbol {
        self.symbols.get(name).copied().unwrap_or_else(|| {
            let symbol = self.names.push(name.into());
            self.symbols.insert(self.names[symbol].clone(), symbol);
            symbol
        })
    }

    /// The symbol with this spelling, if any code has mentioned it.
    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    pub fn name(&self, ident: impl Into<Ident>) -> &Name {
        &self.names[ident.into().symbol]
    }

    pub fn add(&mut self, datum: Datum, span: Span) -> Stx {
        self.nodes.push((datum, span))
    }

    pub fn symbol(&mut self, name: &str, span: Span) -> Stx {
        let ident = self.intern(name).into();
        self.add(Datum::Ident(ident), span)
    }

    /// Any node but a pair or a vector.
    pub fn leaf(&mut self, node: Node, span: Span) -> Stx {
        match node {
            Node::Null => self.add(Datum::Null, span),
            Node::Symbol(name) => self.symbol(&name, span),
            _ => {
                self.constants.push(node);
                self.add(Datum::Constant(self.constants.len() as u32 - 1), span)
            }
        }
    }

    pub fn cons(&mut self, head: Stx, tail: Stx, span: Span) -> Stx {
        let length = self.length(tail).map_or(0, |length| length as u32 + 1);
        self.add(Datum::Pair { head, tail, length }, span)
    }

    pub fn proper_list(&mut self, items: &[Stx], span: Span) -> Stx {
        self.list(items, None, span)
    }

    pub fn span(&self, stx: Stx) -> Span {
        self.nodes[stx].1
    }

    pub fn constant(&self, index: u32) -> &Node {
        &self.constants[index as usize]
    }

    pub fn ident(&self, stx: Stx) -> Option<Ident> {
        if let Datum::Ident(ident) = self[stx] { Some(ident) } else { None }
    }

    pub fn pair(&self, stx: Stx) -> Option<(Stx, Stx)> {
        if let Datum::Pair { head, tail, .. } = self[stx] { Some((head, tail)) } else { None }
    }

    pub fn string(&self, stx: Stx) -> Option<&Name> {
        let Datum::Constant(index) = self[stx] else { return None };
        if let Node::String(text) = self.constant(index) { Some(text) } else { None }
    }

    /// The length of a proper list, in constant time.
    pub fn length(&self, stx: Stx) -> Option<usize> {
        match self[stx] {
            Datum::Null => Some(0),
            Datum::Pair { length: length @ 1.., .. } => Some(length as usize),
            _ => None,
        }
    }

    /// The items of a proper list.
    pub fn items(&self, stx: Stx) -> Option<Vec<Stx>> {
        self.length(stx)?;
        self.items_and_tail(stx).map(|(items, _)| items)
    }

    /// The heads of a chain of pairs and what ends it, or `None` if nothing does.
    pub fn items_and_tail(&self, mut stx: Stx) -> Option<(Vec<Stx>, Stx)> {
        let mut items = Vec::with_capacity(self.length(stx).unwrap_or(0));
        let mut milestone = stx;
        while let Some((head, tail)) = self.pair(stx) {
            items.push(head);
            stx = tail;
            if stx == milestone {
                return None;
            } else if items.len().is_power_of_two() {
                milestone = stx;
            }
        }
        Some((items, stx))
    }

    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Forgets every node, but keeps the symbols.
    pub fn clear(&mut self) {
        self.nodes = PrimaryMap::new();
        self.constants = Vec::new();
    }

    /// The datum that `quote` makes of it.
    pub fn to_literal(&self, root: Stx) -> Literal {
        self.to_literal_with(root, |_| {})
    }

    /// Also tells which identifier each symbol was, in the order of the nodes.
    pub fn to_literal_with(&self, root: Stx, visit: impl FnMut(Ident)) -> Literal {
        let (literal, pieces) = self.to_literal_and_pieces(root);
        pieces.into_iter().filter_map(|stx| self.ident(stx)).for_each(visit);
        literal
    }

    /// Also gives the piece of syntax that each node stands for.
    pub fn to_literal_and_pieces(&self, root: Stx) -> (Literal, Vec<Stx>) {
        let mut order = vec![root];
        let mut indices = FxHashMap::default();
        let mut nodes = Vec::new();
        while let Some(&stx) = order.get(nodes.len()) {
            let mut index_of = |part: Stx| {
                if part == root {
                    return 0;
                }
                *indices.entry(part).or_insert_with(|| {
                    order.push(part);
                    order.len() as u32 - 1
                })
            };
            nodes.push(match self[stx] {
                Datum::Null => Node::Null,
                Datum::Ident(ident) => Node::Symbol(self.name(ident).clone()),
                Datum::Constant(index) => self.constant(index).clone(),
                Datum::Pair { head, tail, .. } => Node::Pair(index_of(head), index_of(tail)),
                Datum::Vector(list) => {
                    Node::Vector(self.items(list).into_iter().flatten().map(index_of).collect())
                }
            });
        }
        (Literal { nodes, root: 0 }, order)
    }

    /// Syntax for a datum, all of it at one place.
    pub fn add_literal(&mut self, literal: &Literal, span: Span) -> Stx {
        self.add_literal_with(literal, span, |syntax, name| syntax.intern(name).into())
    }

    /// `identify` is asked about each symbol, in the order of the nodes.
    pub fn add_literal_with(
        &mut self,
        literal: &Literal,
        span: Span,
        mut identify: impl FnMut(&mut Syntax, &str) -> Ident,
    ) -> Stx {
        let first = self.nodes.len();
        let stx = |index: u32| Stx::new(first + index as usize);
        for node in &literal.nodes {
            match *node {
                Node::Pair(head, tail) => {
                    self.add(Datum::Pair { head: stx(head), tail: stx(tail), length: 0 }, span)
                }
                Node::Vector(_) => self.add(Datum::Null, span),
                Node::Symbol(ref name) => {
                    let ident = identify(self, name);
                    self.add(Datum::Ident(ident), span)
                }
                _ => self.leaf(node.clone(), span),
            };
        }
        for (node, index) in literal.nodes.iter().zip(0..) {
            if let Node::Vector(items) = node {
                let items: Vec<Stx> = items.iter().copied().map(stx).collect();
                self.nodes[stx(index)].0 = Datum::Vector(self.proper_list(&items, span));
            }
        }
        self.measure_lists(first, literal.nodes.len());
        stx(literal.root)
    }

    /// Sets the lengths in a run of nodes whose tails may point either way.
    fn measure_lists(&mut self, first: usize, count: usize) {
        let (mut seen, mut chain) = (vec![false; count], Vec::new());
        for mut stx in (first..first + count).map(Stx::new) {
            while let Some((_, tail)) = self.pair(stx)
                && !std::mem::replace(&mut seen[stx.index() - first], true)
            {
                chain.push(stx);
                stx = tail;
            }
            let mut after = self.length(stx);
            for pair in chain.drain(..).rev() {
                after = after.map(|length| length + 1);
                if let Datum::Pair { length, .. } = &mut self.nodes[pair].0 {
                    *length = after.unwrap_or(0) as u32;
                }
            }
        }
    }

    /// As `write` shows it, cut short for a message.
    pub fn show(&self, stx: Stx) -> String {
        const LONGEST: usize = 120;
        let mut text = self.to_literal(stx).to_string();
        if text.len() > LONGEST {
            text.truncate(text.floor_char_boundary(LONGEST));
            text.push_str(" ...");
        }
        text
    }
}

impl Builder for Syntax {
    type Datum = Stx;

    fn atom(&mut self, atom: Atom<'_>, span: Span) -> Stx {
        match atom {
            Atom::Symbol(name) => self.symbol(name, span),
            _ => self.leaf(atom.into(), span),
        }
    }

    fn list(&mut self, items: &[Stx], tail: Option<Stx>, span: Span) -> Stx {
        let tail = tail.unwrap_or_else(|| self.add(Datum::Null, span));
        items.iter().rfold(tail, |rest, &item| self.cons(item, rest, span))
    }

    fn vector(&mut self, items: &[Stx], span: Span) -> Stx {
        let list = self.proper_list(items, span);
        self.add(Datum::Vector(list), span)
    }

    fn patch(&mut self, container: Stx, length: usize, items: &[(usize, Stx)]) {
        let list = if let Datum::Vector(list) = self[container] { list } else { container };
        for &(index, item) in items {
            // `list` lays its pairs out last first.
            let holder = Stx::new(list.index() - index.min(length - 1));
            if let Datum::Pair { head, tail, .. } = &mut self.nodes[holder].0 {
                *(if index == length { tail } else { head }) = item;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::{Text, read, read_literals};

    #[test]
    fn data_survive_the_trip_through_syntax() {
        for text in ["(a #(1 \"s\") . b)", "#0=(a #0# #1=#(#1#) . #0#)", "(#0=(x) #0#)"] {
            let mut syntax = Syntax::default();
            let stx = read(&mut Text::new(text, 1), &mut syntax, &mut false).unwrap().unwrap();
            assert_eq!(syntax.show(stx), text);
            let stx = syntax.add_literal(&read_literals(text).unwrap()[0], Span::NONE);
            assert_eq!(syntax.show(stx), text);
        }
    }

    #[test]
    fn only_proper_lists_have_a_length() {
        let mut syntax = Syntax::default();
        let literals = read_literals("(a b c) (a . b) (a . #0=(b c . #0#))").unwrap();
        let lists: Vec<_> = literals.iter().map(|l| syntax.add_literal(l, Span::NONE)).collect();
        let lengths: Vec<_> = lists.iter().map(|&list| syntax.length(list)).collect();
        assert_eq!(lengths, [Some(3), None, None]);
        assert!(syntax.items_and_tail(lists[2]).is_none());
    }
}
