//! Syntax objects: syntax as a transformer sees it.
//!
//! Pairs, vectors and constants are plain data, and only an identifier is wrapped, with its
//! [`Provenance`]. What a transformer passes on from its input is known again by its identity, and
//! so keeps its place in the source.

use super::TransformerKind;
use crate::scopes::{EnvironmentId, Expansion, Vantage};
use crate::{Expanded, Expander};
use junco_syntax::Name;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::read::Builder;
use junco_syntax::source::{Location, Span};
use junco_syntax::syntax::{Datum, Ident, Stx, Symbol};
use rustc_hash::FxHashMap;

/// A [`Provenance`] as bytes, which only the expander reads.
pub type Context = [u8; 36];

/// Where an identifier comes from.
#[derive(Clone, Copy)]
pub struct Provenance {
    /// Its own, or after `datum->syntax` that of its model.
    pub alias: u32,
    /// Where it is looked up.
    pub place: Vantage,
    /// It is from a template, and not from a macro's use. So it is renamed on its way out.
    pub is_introduced: bool,
    pub span: Span,
    /// That of the list which it starts, if any.
    pub list: Span,
}

impl Provenance {
    pub fn to_context(self) -> Context {
        let Provenance { alias, place, is_introduced, span, list } = self;
        let Vantage { environment, depth, splice } = place;
        let words = [alias, environment.as_u32(), depth, splice, is_introduced.into()];
        let words = words.into_iter().chain([span.start, span.end, list.start, list.end]);
        let mut context = [0; 36];
        for (bytes, word) in context.as_chunks_mut().0.iter_mut().zip(words) {
            *bytes = word.to_le_bytes();
        }
        context
    }

    /// A program can forge a context, or carry one in from another world, so this checks it.
    fn from_context(context: &[u8], expander: &Expander) -> Option<Provenance> {
        let words: &[[u8; 4]; 9] = context.as_chunks().0.try_into().ok()?;
        let [alias, environment, depth, splice, is_introduced, start, end, list_start, list_end] =
            words.map(u32::from_le_bytes);
        let scopes = &expander.scopes;
        (alias as usize <= scopes.alias_count()
            && (environment as usize) < scopes.environments.len())
        .then(|| Provenance {
            alias,
            place: Vantage { environment: EnvironmentId::from_u32(environment), depth, splice },
            is_introduced: is_introduced != 0,
            span: Span { start, end },
            list: Span { start: list_start, end: list_end },
        })
    }
}

/// A macro's use. Its root is the first node.
pub struct Input {
    pub datum: Literal,
    /// For each node that is to be an identifier, and not a bare symbol.
    pub contexts: Vec<Option<Context>>,
    /// For the names that the transformer renames explicitly.
    pub definition_context: Context,
    /// That of the macro's name in this use, which bare symbols take.
    pub use_context: Context,
    /// The syntax that each node stands for.
    pieces: Vec<Stx>,
    /// The identifier that each bare symbol stands for.
    bare: FxHashMap<Symbol, Stx>,
}

/// A piece of what a transformer gives. It names others by their index, and they come before it.
pub enum Part {
    /// A node of the input, unchanged.
    Input(u32),
    /// A constant, or a bare symbol.
    Atom(Node),
    Identifier(Name, Vec<u8>),
    Pair(u32, u32),
    Vector(Vec<u32>),
}

impl Expander {
    pub(super) fn input(
        &self,
        form: Stx,
        name: Stx,
        kind: TransformerKind,
        (alias, home): (u32, Vantage),
    ) -> Input {
        let (datum, pieces) = self.syntax.to_literal_and_pieces(form);
        let mut lists = vec![Span::NONE; pieces.len()];
        let mut is_tail = vec![false; pieces.len()];
        for (index, node) in datum.nodes.iter().enumerate() {
            if let &Node::Pair(head, tail) = node {
                is_tail[tail as usize] = true;
                if !is_tail[index] {
                    lists[head as usize] = self.syntax.span(pieces[index]);
                }
            }
        }
        let (place, none) = (self.scopes.here(), Span::NONE);
        let used = Provenance { alias: 0, place, is_introduced: false, span: none, list: none };

        // The older kinds of transformer expect symbols. Where the input has two identifiers of one
        // spelling, only one of them can be that.
        let wants_symbols =
            matches!(kind, TransformerKind::ExplicitRenaming | TransformerKind::Unhygienic);
        let mut bare = FxHashMap::default();
        let contexts = pieces.iter().zip(lists).map(|(&piece, list)| {
            let ident = self.syntax.ident(piece)?;
            let is_bare = wants_symbols
                && self.syntax.ident(*bare.entry(ident.symbol).or_insert(piece)) == Some(ident);
            let span = self.syntax.span(piece);
            (!is_bare).then(|| Provenance { alias: ident.alias, span, list, ..used }.to_context())
        });
        let contexts = contexts.collect();
        let defined = Provenance { alias, place: home, is_introduced: true, ..used };
        let alias = self.syntax.ident(name).map_or(0, |name| name.alias);
        let (definition_context, use_context) =
            (defined.to_context(), Provenance { alias, ..used }.to_context());
        Input { datum, contexts, definition_context, use_context, pieces, bare }
    }

    /// What an identifier of the evaluator's stands for, before any renaming. One without a context,
    /// such as a temporary, is as if it had been written here.
    pub(super) fn identifier(&mut self, name: &str, context: &[u8]) -> (Ident, Provenance) {
        let (place, none) = (self.scopes.here(), Span::NONE);
        let plain = Provenance { alias: 0, place, is_introduced: false, span: none, list: none };
        let provenance = Provenance::from_context(context, self).unwrap_or(plain);
        let symbol = self.syntax.intern(name);
        (self.scopes.sibling(Ident { symbol, alias: provenance.alias }, symbol), provenance)
    }

    /// `free-identifier=?`, for two names and their contexts.
    pub fn refer_alike(&mut self, a: (&str, &[u8]), b: (&str, &[u8])) -> bool {
        let ((a, first), (b, second)) = (self.identifier(a.0, a.1), self.identifier(b.0, b.1));
        self.mean_the_same((a, first.place), (b, second.place))
    }

    /// `bound-identifier=?`, likewise.
    pub fn bind_alike(&mut self, a: (&str, &[u8]), b: (&str, &[u8])) -> bool {
        let ((a, first), (b, second)) = (self.identifier(a.0, a.1), self.identifier(b.0, b.1));
        first.is_introduced == second.is_introduced
            && self.scopes.binder(a) == self.scopes.binder(b)
    }

    /// Where an identifier was written, or else the list that it starts.
    pub fn locate_identifier(&self, context: &[u8], wants_list: bool) -> Option<Location> {
        let Provenance { span, list, .. } = Provenance::from_context(context, self)?;
        self.sources.locate(if wants_list { list.or(span) } else { span })
    }

    /// Makes syntax of what a transformer gave for the use at `used`.
    pub(super) fn assemble(
        &mut self,
        parts: Vec<Part>,
        input: Option<&Input>,
        used: Span,
    ) -> Expanded<Stx> {
        self.spend(parts.len(), used)?;
        let (expansion, restored) = (self.scopes.begin_expansion(), FxHashMap::default());
        let mut assembly = Assembly { input, used, expansion, restored, constants: None };
        // With each piece, the place of a new list that starts with it.
        let mut pieces: Vec<(Stx, Span)> = Vec::with_capacity(parts.len());
        for part in parts {
            let piece = match (part, input) {
                (Part::Input(index), Some(input)) => {
                    let context = input.contexts[index as usize];
                    let found = context.and_then(|bytes| Provenance::from_context(&bytes, self));
                    (input.pieces[index as usize], found.map_or(used, |found| found.list.or(used)))
                }
                (Part::Input(_), None) => unreachable!("only a transformer's call has an input"),
                (Part::Atom(Node::Symbol(name)), _) => (assembly.bare_symbol(self, &name), used),
                (Part::Atom(node), _) => (assembly.constant(self, node), used),
                (Part::Identifier(name, context), _) => assembly.identifier(self, &name, &context),
                (Part::Pair(head, tail), _) => {
                    let ((head, span), (tail, _)) = (pieces[head as usize], pieces[tail as usize]);
                    (self.syntax.cons(head, tail, span), used)
                }
                (Part::Vector(items), _) => {
                    let items: Vec<_> = items.iter().map(|&item| pieces[item as usize].0).collect();
                    (self.syntax.vector(&items, used), used)
                }
            };
            pieces.push(piece);
        }
        Ok(pieces[pieces.len() - 1].0)
    }
}

struct Assembly<'a> {
    input: Option<&'a Input>,
    used: Span,
    expansion: Expansion,
    /// The identifiers that the transformer has kept from earlier uses, and what stands for them.
    restored: FxHashMap<(Ident, Vantage), Ident>,
    /// The places of the input's numbers and characters, which have no identity, by their text.
    constants: Option<FxHashMap<String, Span>>,
}

impl Assembly<'_> {
    fn identifier(&mut self, expander: &mut Expander, name: &str, context: &[u8]) -> (Stx, Span) {
        let (mut ident, Provenance { place, is_introduced, span, mut list, .. }) =
            expander.identifier(name, context);
        let here = expander.scopes.here();
        if is_introduced {
            ident = expander.scopes.rename(ident, place, self.expansion);
            list = expander.sources.expansion(list, self.used);
        } else if place != here && !expander.mean_the_same((ident, place), (ident, here)) {
            let restored = self.restored.entry((ident, place));
            ident = *restored.or_insert_with(|| expander.scopes.restore(ident, place));
        }
        (expander.syntax.add(Datum::Ident(ident), span.or(self.used)), list.or(self.used))
    }

    /// It means what it would have in the macro's use.
    fn bare_symbol(&mut self, expander: &mut Expander, name: &str) -> Stx {
        let known = self.input.and_then(|input| input.bare.get(&expander.syntax.find(name)?));
        let context = self.input.map_or(&[][..], |input| &input.use_context);
        known.copied().unwrap_or_else(|| self.identifier(expander, name, context).0)
    }

    fn constant(&mut self, expander: &mut Expander, node: Node) -> Stx {
        let key = |node: &Node| {
            matches!(node, Node::Number(_) | Node::Char(_) | Node::Boolean(_))
                .then(|| Literal::atom(node.clone()).to_string())
        };
        let written = key(&node).zip(self.input).and_then(|(text, input)| {
            let places = self.constants.get_or_insert_with(|| {
                let nodes = input.datum.nodes.iter().zip(&input.pieces).rev();
                nodes
                    .filter_map(|(node, &stx)| Some((key(node)?, expander.syntax.span(stx))))
                    .collect()
            });
            places.get(&text).copied()
        });
        expander.syntax.leaf(node, written.unwrap_or(self.used))
    }
}
