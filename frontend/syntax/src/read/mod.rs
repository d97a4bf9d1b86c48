//! The reader, for source text and for `read`. It is generic over where characters come from and
//! what it builds, and keeps its own stack, so nesting costs no recursion.

mod indentation;
mod lexer;
mod literal;
mod parser;
#[cfg(test)]
mod tests;

pub use indentation::explain_unclosed;
pub use lexer::{CHARACTER_NAMES, is_plain_symbol};
pub use literal::read_literals;
pub use parser::read;

use crate::diagnostic::Diagnostic;
use crate::element::Element;
use crate::literal::Number;
use crate::source::Span;

/// How deeply lists, vectors and quotations may nest.
pub const MAX_NESTING: usize = 100_000;

/// A stream of characters. The reader never takes one that lies past the datum it returns.
pub trait Input {
    fn peek(&mut self) -> Option<char>;

    /// The character after the next `count`, which are known to be ASCII.
    fn peek_past(&mut self, count: usize) -> Option<char>;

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

    fn peek_past(&mut self, count: usize) -> Option<char> {
        self.rest[count..].chars().next()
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
