//! Tokens to data, with datum labels.

use super::lexer::{Lexer, Token};
use super::{Atom, Builder, Input, MAX_NESTING, ReadError};
use crate::source::Span;
use rustc_hash::FxHashMap;

/// Reads the next datum, or `None` at the end of the input. `fold_case` is the state that
/// `#!fold-case` sets, which lasts from one datum to the next.
pub fn read<I: Input, B: Builder>(
    input: &mut I,
    builder: &mut B,
    fold_case: &mut bool,
) -> Result<Option<B::Datum>, ReadError> {
    let mut parser = Parser {
        lexer: Lexer::new(input, fold_case),
        builder,
        open: Vec::new(),
        depth: 0,
        items: Vec::new(),
        label_numbers: FxHashMap::default(),
        labels: Vec::new(),
        holes: Vec::new(),
        unpatched: Vec::new(),
    };
    parser.datum()
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Container {
    /// With the bracket that closes it.
    List(char),
    Vector,
}

/// Something that has begun and waits for data.
#[derive(Clone, Copy)]
enum Open {
    /// `first` and `dot` index [`Parser::items`].
    Container {
        kind: Container,
        first: usize,
        dot: Option<usize>,
    },
    Abbreviation {
        first: usize,
    },
    Label(usize),
    Comment,
}

/// A finished datum, or a reference to a label whose datum is still open.
#[derive(Clone, Copy)]
enum Item<D> {
    Datum(D),
    Hole(usize),
}

#[inline(always)]
fn item<B: Builder>(builder: &mut B, atom: Atom<'_>, span: Span) -> Option<Item<B::Datum>> {
    Some(Item::Datum(builder.atom(atom, span)))
}

/// A container that was built with stand-ins: each is an index in it and a label.
struct Unpatched<D> {
    container: D,
    length: usize,
    holes: Vec<(usize, usize)>,
}

struct Parser<'a, I, B: Builder> {
    lexer: Lexer<'a, I>,
    builder: &'a mut B,
    open: Vec<(Open, Span)>,
    /// How many of `open` are containers and abbreviations.
    depth: usize,
    /// The items of all the open containers.
    items: Vec<B::Datum>,
    label_numbers: FxHashMap<u64, usize>,
    labels: Vec<Item<B::Datum>>,
    /// The stand-ins among `items`: an index and a label.
    holes: Vec<(usize, usize)>,
    unpatched: Vec<Unpatched<B::Datum>>,
}

impl<I: Input, B: Builder> Parser<'_, I, B> {
    fn datum(&mut self) -> Result<Option<B::Datum>, ReadError> {
        loop {
            let (token, span) = (self.lexer.token()?, self.lexer.span());
            let first = self.items.len();
            let finished = match token {
                Token::End => return self.unfinished().map_or(Ok(None), Err),
                Token::Boolean(b) => item(self.builder, Atom::Boolean(b), span),
                Token::Char(c) => item(self.builder, Atom::Char(c), span),
                Token::Number => {
                    self.lexer.number.take().and_then(|n| item(self.builder, Atom::Number(n), span))
                }
                Token::Symbol => item(self.builder, Atom::Symbol(&self.lexer.text), span),
                Token::String => item(self.builder, Atom::String(&self.lexer.text), span),
                Token::NumericVector(element) => {
                    item(self.builder, Atom::NumericVector(element, &self.lexer.bytes), span)
                }
                Token::Close(bracket) => Some(Item::Datum(self.close(bracket, span)?)),
                Token::Reference(number) => Some(self.reference(number, span)?),
                Token::Open(kind) => self.nest(Open::Container { kind, first, dot: None }, span)?,
                Token::Abbreviation(name) => {
                    self.items.push(self.builder.atom(Atom::Symbol(name), span));
                    self.nest(Open::Abbreviation { first }, span)?
                }
                Token::Dot => self.dot(span)?,
                Token::Label(number) => {
                    let label = self.labels.len();
                    self.label_numbers.insert(number, label);
                    self.labels.push(Item::Hole(label));
                    self.open.push((Open::Label(label), span));
                    None
                }
                Token::DatumComment => {
                    self.open.push((Open::Comment, span));
                    None
                }
            };
            if let Some(item) = finished
                && let Some(datum) = self.deliver(item, span)?
            {
                self.close_cycles();
                return Ok(Some(datum));
            }
        }
    }

    fn nest(&mut self, open: Open, span: Span) -> Result<Option<Item<B::Datum>>, ReadError> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("nested too deeply: the limit is {MAX_NESTING} levels");
            return Err(ReadError::new(span, message));
        }
        self.open.push((open, span));
        Ok(None)
    }

    fn dot(&mut self, span: Span) -> Result<Option<Item<B::Datum>>, ReadError> {
        match self.open.last_mut() {
            Some((Open::Container { kind: Container::List(_), first, dot: dot @ None }, _))
                if self.items.len() > *first =>
            {
                *dot = Some(self.items.len());
                Ok(None)
            }
            _ => Err(ReadError::new(span, "a dot belongs only before the last item of a list")),
        }
    }

    fn reference(&self, number: u64, span: Span) -> Result<Item<B::Datum>, ReadError> {
        match self.label_numbers.get(&number).map(|&label| self.labels[label]) {
            // The label may stand for an outer one, which may have been closed since.
            Some(Item::Hole(label)) => Ok(self.labels[label]),
            Some(datum) => Ok(datum),
            None => Err(ReadError::new(span, format!("no datum has the label #{number}="))),
        }
    }

    /// Hands a finished item to what waits for it. Gives it back if it is the outermost.
    #[inline(always)]
    fn deliver(
        &mut self,
        mut item: Item<B::Datum>,
        span: Span,
    ) -> Result<Option<B::Datum>, ReadError> {
        while let Some(&(open, start)) = self.open.last() {
            match open {
                Open::Container { dot: Some(dot), .. } if self.items.len() > dot => {
                    return Err(ReadError::new(span, "only one item may follow a dot"));
                }
                Open::Container { .. } => {
                    self.push(item, span);
                    return Ok(None);
                }
                Open::Abbreviation { first } => {
                    self.push(item, span);
                    item =
                        Item::Datum(self.build(Container::List(')'), first, None, start.to(span)));
                }
                Open::Label(label) if matches!(item, Item::Hole(hole) if hole == label) => {
                    return Err(ReadError::new(
                        start.to(span),
                        "this label stands only for itself",
                    ));
                }
                Open::Label(label) => self.labels[label] = item,
                Open::Comment => {
                    self.open.pop();
                    return Ok(None);
                }
            }
            self.open.pop();
        }
        match item {
            Item::Datum(datum) => Ok(Some(datum)),
            Item::Hole(_) => unreachable!("a hole lies inside its open label"),
        }
    }

    #[inline(always)]
    fn push(&mut self, item: Item<B::Datum>, span: Span) {
        let datum = match item {
            Item::Datum(datum) => datum,
            Item::Hole(label) => {
                self.holes.push((self.items.len(), label));
                self.builder.atom(Atom::Boolean(false), span)
            }
        };
        self.items.push(datum);
    }

    fn close(&mut self, bracket: char, span: Span) -> Result<B::Datum, ReadError> {
        let (kind, first, dot, start) = match self.open.pop() {
            Some((Open::Container { kind, first, dot }, start)) => (kind, first, dot, start),
            Some(_) => {
                return Err(ReadError::new(span, format!("expected a datum before `{bracket}`")));
            }
            None => return Err(ReadError::new(span, format!("this `{bracket}` closes nothing"))),
        };
        let expected = if let Container::List(expected) = kind { expected } else { ')' };
        if bracket != expected {
            return Err(ReadError::new(span, format!("expected `{expected}`, found `{bracket}`")));
        }
        if dot == Some(self.items.len()) {
            return Err(ReadError::new(span, "expected a datum after the dot"));
        }
        Ok(self.build(kind, first, dot, start.to(span)))
    }

    fn build(&mut self, kind: Container, first: usize, dot: Option<usize>, span: Span) -> B::Datum {
        let items = &self.items[first..dot.unwrap_or(self.items.len())];
        let container = match kind {
            Container::List(_) => self.builder.list(items, dot.map(|dot| self.items[dot]), span),
            Container::Vector => self.builder.vector(items, span),
        };
        let outer_holes = self.holes.partition_point(|&(index, _)| index < first);
        if outer_holes < self.holes.len() {
            let holes =
                self.holes.drain(outer_holes..).map(|(index, label)| (index - first, label));
            self.unpatched.push(Unpatched {
                container,
                length: items.len(),
                holes: holes.collect(),
            });
        }
        self.items.truncate(first);
        self.depth -= 1;
        container
    }

    fn close_cycles(&mut self) {
        for Unpatched { container, length, holes } in self.unpatched.drain(..) {
            let datum_of = |mut label: usize| loop {
                match self.labels[label] {
                    Item::Datum(datum) => break datum,
                    Item::Hole(outer) => label = outer,
                }
            };
            let items: Vec<_> =
                holes.into_iter().map(|(at, label)| (at, datum_of(label))).collect();
            self.builder.patch(container, length, &items);
        }
    }

    /// The error for an input that ends here, unless nothing is open.
    fn unfinished(&self) -> Option<ReadError> {
        self.open.last().map(|&(open, span)| match open {
            Open::Container { .. } => {
                ReadError::incomplete(span, "this parenthesis is never closed")
            }
            _ => ReadError::incomplete(span, "expected a datum after this"),
        })
    }
}
