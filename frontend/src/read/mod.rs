//! The reader, for source text and for `read`. It is generic over where characters come from and
//! what it builds, and keeps its own stack, so nesting costs no recursion.

mod lexer;
mod literal;
#[cfg(test)]
mod tests;

pub use lexer::{CHARACTER_NAMES, is_plain_symbol};
pub use literal::read_literals;

use crate::diagnostic::Diagnostic;
use crate::element::Element;
use crate::literal::Number;
use crate::source::Span;
use lexer::{Lexer, Token};
use rustc_hash::FxHashMap;

/// How deeply lists, vectors and quotations may nest.
pub const MAX_NESTING: usize = 100_000;

/// A stream of characters. The reader never takes one that lies past the datum it returns.
pub trait Input {
    fn peek(&mut self) -> Option<char>;

    /// Moves past `c`, which `peek` has just returned.
    fn advance(&mut self, c: char);

    /// Moves past ASCII characters that are `wanted` and already at hand, and returns them. It may
    /// stop early, or take none.
    fn take_ascii(&mut self, _wanted: impl Fn(u8) -> bool) -> &str {
        ""
    }

    /// The position of the next character, from which spans are made.
    fn position(&self) -> u32;
}

/// Text in memory as an [`Input`].
pub struct Text<'a> {
    rest: &'a str,
    end: u32,
}

impl<'a> Text<'a> {
    /// `start` is the position of the first byte.
    pub fn new(text: &'a str, start: u32) -> Self {
        Text { rest: text, end: start.wrapping_add(text.len() as u32) }
    }
}

impl Input for Text<'_> {
    #[inline]
    fn peek(&mut self) -> Option<char> {
        self.rest.chars().next()
    }

    #[inline]
    fn advance(&mut self, c: char) {
        self.rest = &self.rest[c.len_utf8()..];
    }

    #[inline]
    fn take_ascii(&mut self, wanted: impl Fn(u8) -> bool) -> &str {
        let count = self.rest.bytes().take_while(|&byte| byte.is_ascii() && wanted(byte)).count();
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        taken
    }

    #[inline]
    fn position(&self) -> u32 {
        self.end.wrapping_sub(self.rest.len() as u32)
    }
}

/// A datum with no data inside it.
pub enum Atom<'a> {
    Boolean(bool),
    Char(char),
    Number(Number),
    Symbol(&'a str),
    String(&'a str),
    NumericVector(Element, &'a [u8]),
}

/// Makes data as the reader finds them, innermost first.
pub trait Builder {
    type Datum: Copy;

    fn atom(&mut self, atom: Atom<'_>, span: Span) -> Self::Datum;

    /// With no `tail` the list is proper, and may be empty.
    fn list(&mut self, items: &[Self::Datum], tail: Option<Self::Datum>, span: Span)
    -> Self::Datum;

    fn vector(&mut self, items: &[Self::Datum], span: Span) -> Self::Datum;

    /// Closes cycles: replaces items of what `list` or `vector` built from `length` items. The
    /// indices ascend, and `length` itself stands for a list's tail.
    fn patch(&mut self, container: Self::Datum, length: usize, items: &[(usize, Self::Datum)]);
}

#[derive(Clone, Debug)]
pub struct ReadError {
    pub message: String,
    pub span: Span,
    /// The input ended inside a datum, so more of it might mend the error.
    pub incomplete: bool,
}

impl ReadError {
    fn new(span: Span, message: impl Into<String>) -> Self {
        ReadError { message: message.into(), span, incomplete: false }
    }

    fn incomplete(span: Span, message: impl Into<String>) -> Self {
        ReadError { incomplete: true, ..Self::new(span, message) }
    }
}

impl From<ReadError> for Diagnostic {
    fn from(error: ReadError) -> Diagnostic {
        Diagnostic::error(error.span, error.message)
    }
}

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

/// Moves past the next datum without building it, and says whether there was one.
pub fn skip(input: &mut impl Input) -> Result<bool, ReadError> {
    Ok(read(input, &mut (), &mut false)?.is_some())
}

impl Builder for () {
    type Datum = ();

    fn atom(&mut self, _: Atom<'_>, _: Span) {}

    fn list(&mut self, _: &[()], _: Option<()>, _: Span) {}

    fn vector(&mut self, _: &[()], _: Span) {}

    fn patch(&mut self, (): (), _: usize, _: &[(usize, ())]) {}
}

#[derive(Clone, Copy, PartialEq)]
enum Container {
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
