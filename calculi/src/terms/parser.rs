//! What the recursive-descent parsers share: a cursor over tokens, and its messages.

use super::lexer::{Token, Vocabulary};
use super::scope::Scope;
use super::tree::{Tree, deeper};
use dashu_int::IBig;
use junco_syntax::Name;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::read::MAX_NESTING;
use junco_syntax::source::{SourceFile, Span};
use rustc_hash::FxHashMap;

pub type Parsed<T> = Result<T, Diagnostic>;

/// What a name was introduced as, where that changes how its uses are parsed.
#[derive(Clone, Copy)]
pub enum Binding {
    Parameter,
    Variable,
    /// With its position in the store.
    Location(usize),
}

pub struct Parser<'a> {
    pub scope: Scope<Binding>,
    file: &'a SourceFile,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// A parser of the text from the byte `start`.
    pub fn new(file: &'a SourceFile, start: usize, vocabulary: &Vocabulary) -> Parsed<Self> {
        let tokens = vocabulary.tokens(file, start)?;
        Ok(Parser { scope: Scope::default(), file, tokens, next: 0, depth: 0 })
    }

    fn ahead(&self, distance: usize) -> &(Token, Span) {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Token {
        &self.ahead(0).0
    }

    /// The place of the next token.
    pub fn here(&self) -> Span {
        self.ahead(0).1
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        let last = self.tokens[self.next.saturating_sub(1)].1;
        Span { start: start.start, end: last.end.max(start.start) }
    }

    pub fn node<K>(&self, start: Span, kind: K) -> Tree<K> {
        Tree::new(kind, self.since(start))
    }

    pub fn at(&self, fixed: &str) -> bool {
        self.at_any(&[fixed])
    }

    pub fn at_any(&self, choices: &[&str]) -> bool {
        matches!(self.peek(), Token::Fixed(fixed) if choices.contains(fixed))
    }

    /// Whether this symbol comes after so many other tokens.
    pub fn is_ahead(&self, distance: usize, fixed: &'static str) -> bool {
        self.ahead(distance).0 == Token::Fixed(fixed)
    }

    pub fn at_end(&self) -> bool {
        *self.peek() == Token::End
    }

    pub fn just_took(&self, fixed: &str) -> bool {
        matches!(self.tokens[..self.next].last(), Some((Token::Fixed(last), _)) if *last == fixed)
    }

    pub fn eat(&mut self, fixed: &str) -> bool {
        let found = self.at(fixed);
        self.next += usize::from(found);
        found
    }

    /// Takes the next token if the table has it, and gives its meaning.
    pub fn eat_one_of<T: Copy>(&mut self, table: &[(&str, T)]) -> Option<T> {
        table.iter().find(|(fixed, _)| self.eat(fixed)).map(|&(_, meaning)| meaning)
    }

    pub fn eat_name(&mut self) -> Option<Name> {
        let Token::Name(name) = self.peek().clone() else { return None };
        self.next += 1;
        Some(name)
    }

    /// Takes a name that has a meaning only here, such as that of a type.
    pub fn eat_word(&mut self, word: &str) -> bool {
        matches!(self.peek(), Token::Name(name) if &**name == word) && self.eat_name().is_some()
    }

    /// Takes an integer and the `-` that touches it. Call it only where an operand may start.
    pub fn eat_integer(&mut self) -> Option<IBig> {
        let (integer, length) = match (self.ahead(0), self.ahead(1)) {
            ((Token::Integer(n), _), _) => (n.clone(), 1),
            ((Token::Fixed("-"), sign), (Token::Integer(n), digits))
                if sign.end == digits.start =>
            {
                (-n, 2)
            }
            _ => return None,
        };
        self.next += length;
        Some(integer)
    }

    pub fn eat_boolean(&mut self) -> Option<bool> {
        self.eat_one_of(&[("true", true), ("false", false)])
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        let spelling = &self.file.text[self.file.range(self.here())];
        let found = match self.peek() {
            Token::End => "the end of the program".to_owned(),
            _ if spelling.len() > 60 => "something else".to_owned(),
            _ => format!("`{spelling}`"),
        };
        Diagnostic::error(self.here(), format!("expected {what}, found {found}"))
    }

    pub fn expect(&mut self, fixed: &str) -> Parsed<()> {
        if self.eat(fixed) { Ok(()) } else { Err(self.expected(&format!("`{fixed}`"))) }
    }

    /// Expects the token that closes what began at `opening`.
    pub fn close(&mut self, closing: &str, opening: Span) -> Parsed<()> {
        self.expect(closing).map_err(|error| error.label(opening, "opened here"))
    }

    /// `continuation` says what else might have come here.
    pub fn finish(&self, continuation: &str) -> Parsed<()> {
        let what = format!("{continuation} or the end of the program");
        if self.at_end() { Ok(()) } else { Err(self.expected(&what)) }
    }

    pub fn name(&mut self, what: &str) -> Parsed<Name> {
        self.eat_name().ok_or_else(|| match self.peek() {
            Token::Fixed(word) if word.is_ascii() && word.starts_with(char::is_alphabetic) => {
                self.expected(what).note(format!("`{word}` is a keyword"))
            }
            _ => self.expected(what),
        })
    }

    /// Parses something that may contain itself.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth > MAX_NESTING {
            let message = format!("nested too deeply: the limit is {MAX_NESTING} levels");
            return Err(Diagnostic::error(self.here(), message));
        }
        self.depth += 1;
        let parsed = deeper(|| parse(self));
        self.depth -= 1;
        parsed
    }

    /// Parses the scope of a parameter, or of another variable that cannot be assigned.
    pub fn under<T>(
        &mut self,
        name: &Name,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        self.scope.push(name, Binding::Parameter);
        let parsed = parse(self);
        self.scope.pop();
        parsed
    }

    /// Operands joined by operators of one precedence, which group to the left.
    pub fn chain<K, O: Copy>(
        &mut self,
        operators: &[(&str, O)],
        operand: impl Fn(&mut Self) -> Parsed<Tree<K>>,
        join: impl Fn(O, Tree<K>, Tree<K>) -> K,
    ) -> Parsed<Tree<K>> {
        let start = self.here();
        let mut left = operand(self)?;
        while let Some(operator) = self.eat_one_of(operators) {
            let right = operand(self)?;
            left = self.node(start, join(operator, left, right));
        }
        Ok(left)
    }

    /// Items joined by `;`, which groups to the right and may also follow the last of them.
    pub fn sequence<K>(
        &mut self,
        item: impl Fn(&mut Self) -> Parsed<Tree<K>>,
        join: impl Fn(Tree<K>, Tree<K>) -> K,
    ) -> Parsed<Tree<K>> {
        let mut earlier = Vec::new();
        loop {
            let (start, last) = (self.here(), item(self)?);
            if !self.eat(";") || self.at_end() || self.at_any(&[")", "}", "end"]) {
                let link = |rest, (start, first)| self.node(start, join(first, rest));
                return Ok(earlier.into_iter().rfold(last, link));
            }
            earlier.push((start, last));
        }
    }

    /// The rest of a record that began at `opening`: fields such as `label = value`, each label once.
    pub fn fields<T>(
        &mut self,
        opening: Span,
        [binder, separator, closing]: [&str; 3],
        value: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<(Name, T)>> {
        let (mut fields, mut places) = (Vec::new(), FxHashMap::default());
        while !self.at(closing) {
            let (place, label) = (self.here(), self.name("the name of a field")?);
            if let Some(first) = places.insert(label.clone(), place) {
                let error = Diagnostic::error(place, format!("the field `{label}` appears twice"));
                return Err(error.label(first, "first here"));
            }
            self.expect(binder)?;
            fields.push((label, value(self)?));
            if !self.eat(separator) {
                break;
            }
        }
        self.close(closing, opening)?;
        Ok(fields)
    }
}
