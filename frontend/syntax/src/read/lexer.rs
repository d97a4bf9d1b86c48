//! Characters to tokens.

use super::parser::Container;
use super::{Input, ReadError};
use crate::decode::{is_space, typographic, typographic_advice};
use crate::element::Element;
use crate::literal::{Number, Real};
use crate::number::parse_number;
use crate::source::Span;

/// The names that R7RS gives to characters.
pub const CHARACTER_NAMES: [(&str, char); 9] = [
    ("alarm", '\x07'),
    ("backspace", '\x08'),
    ("delete", '\x7f'),
    ("escape", '\x1b'),
    ("newline", '\n'),
    ("null", '\0'),
    ("return", '\r'),
    ("space", ' '),
    ("tab", '\t'),
];

/// Names from other Schemes, which are read but never written.
const OTHER_CHARACTER_NAMES: [(&str, char); 7] = [
    ("altmode", '\x1b'),
    ("esc", '\x1b'),
    ("linefeed", '\n'),
    ("nul", '\0'),
    ("page", '\x0c'),
    ("rubout", '\x7f'),
    ("vtab", '\x0b'),
];

/// The text, number or bytes of a token stay in the lexer, since moving a large one is slow.
#[derive(Clone, Copy)]
#[repr(u64)]
pub enum Token {
    End,
    Open(Container),
    Close(char),
    Dot,
    Abbreviation(&'static str),
    Label(u64),
    Reference(u64),
    DatumComment,
    Boolean(bool),
    Char(char),
    Number,
    Symbol,
    String,
    NumericVector(Element),
}

#[inline]
fn is_delimiter(c: char) -> bool {
    if c.is_ascii() { !IN_WORD[c as usize] } else { is_space(c) || is_curly_quote(c) }
}

/// By byte: whether it is an ASCII character that does not end a word.
const IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] =
            !matches!(byte, b'(' | b')' | b'[' | b']' | b'"' | b';' | b'|' | b' ' | b'\t'..=b'\r');
        byte += 1;
    }
    table
};

fn is_curly_quote(c: char) -> bool {
    matches!(typographic(c), Some((_, "'" | "\"")))
}

fn may_start_number(word: &str) -> bool {
    matches!(word.as_bytes(), [b'0'..=b'9' | b'+' | b'-' | b'.', ..])
}

/// Whether a symbol with this name reads back when it is written without bars.
pub fn is_plain_symbol(name: &str) -> bool {
    let is_plain = |c: char| !is_delimiter(c) && !c.is_control() && !"'`,\\{}".contains(c);
    // Other readers take anything that starts like an infinity or a NaN for a number.
    let starts_with =
        |text: &str| name.get(..6).is_some_and(|head| head.eq_ignore_ascii_case(text));
    let is_numeric = ["+inf.0", "-inf.0", "+nan.0", "-nan.0"].into_iter().any(starts_with)
        || (may_start_number(name) && parse_number(name, 10).is_some());
    !matches!(name.as_bytes(), [] | [b'.'] | [b'#', ..])
        && name.chars().all(is_plain)
        && !is_numeric
}

fn character_from_hex(digits: &str) -> Option<char> {
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code)
}

pub struct Lexer<'a, I> {
    input: &'a mut I,
    fold_case: &'a mut bool,
    /// Where the current token starts.
    start: u32,
    pub text: String,
    pub bytes: Vec<u8>,
    pub number: Option<Number>,
}

impl<'a, I: Input> Lexer<'a, I> {
    pub fn new(input: &'a mut I, fold_case: &'a mut bool) -> Self {
        Lexer { input, fold_case, start: 0, text: String::new(), bytes: Vec::new(), number: None }
    }

    #[inline(always)]
    pub fn token(&mut self) -> Result<Token, ReadError> {
        let token = loop {
            let Some(c) = self.first_character() else { break Token::End };
            break match c {
                '(' => Token::Open(Container::List(')')),
                '[' => Token::Open(Container::List(']')),
                ')' | ']' => Token::Close(c),
                '\'' => Token::Abbreviation("quote"),
                '`' => Token::Abbreviation("quasiquote"),
                ',' if self.take('@') => Token::Abbreviation("unquote-splicing"),
                ',' => Token::Abbreviation("unquote"),
                '"' => {
                    self.quoted('"', "string")?;
                    Token::String
                }
                '|' => {
                    self.quoted('|', "symbol")?;
                    Token::Symbol
                }
                '#' if self.skip_after_hash()? => continue,
                '#' => self.after_hash()?,
                _ if !c.is_ascii() && is_curly_quote(c) => {
                    return Err(self.error(typographic_advice(c).unwrap_or_default()));
                }
                _ if c.is_control() => {
                    return Err(self.error(format!("stray control character U+{:04X}", c as u32)));
                }
                _ => match self.word_or_number(c) {
                    Some(number) => {
                        if matches!(number, Number::Real(Real::Float(_)))
                            && self.input.peek() == Some('|')
                        {
                            self.skip_mantissa_width();
                        }
                        self.number_token(number)
                    }
                    None if self.input.peek() == Some(';') => self.symbol_with_escapes()?,
                    None if self.text == "." => Token::Dot,
                    None => Token::Symbol,
                },
            };
        };
        Ok(token)
    }

    /// R6RS may follow a decimal with the bits that it needs, as in `1.1|53`. Every float has 53. Any
    /// other bar starts one of R7RS's symbols, as in `1.1|a|` and `1.1|53|`.
    #[cold]
    fn skip_mantissa_width(&mut self) {
        let mut end = 1;
        while self.input.peek_past(end).is_some_and(|c| c.is_ascii_digit()) {
            end += 1;
        }
        if end > 1 && self.input.peek_past(end).is_none_or(|c| c != '|' && is_delimiter(c)) {
            self.take('|');
            self.skip_while(|c| c.is_ascii_digit());
        }
    }

    /// Goes on with a word that has stopped at a semicolon, if that ends one of R6RS's escapes, as
    /// in `H\x65;llo`.
    #[cold]
    fn symbol_with_escapes(&mut self) -> Result<Token, ReadError> {
        if self.text == "." {
            return Ok(Token::Dot);
        }
        let mut decoded = 0;
        while let Some(at) = self.text[decoded..].rfind("\\x").map(|at| decoded + at)
            && at + 2 < self.text.len()
            && self.text[at + 2..].bytes().all(|byte| byte.is_ascii_hexdigit())
            && self.take(';')
        {
            let c = character_from_hex(&self.text[at + 2..]).ok_or_else(|| {
                self.error(format!("there is no character `{};`", &self.text[at..]))
            })?;
            self.text.truncate(at);
            self.text.push(c);
            decoded = self.text.len();
            while let Some(c) = self.next_if(|c| !is_delimiter(c)) {
                self.text.push(c);
            }
        }
        Ok(Token::Symbol)
    }

    fn number_token(&mut self, number: Number) -> Token {
        self.number = Some(number);
        Token::Number
    }

    /// Where the current token lies.
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.input.position() }
    }

    fn error(&self, message: impl Into<String>) -> ReadError {
        ReadError::new(self.span(), message)
    }

    fn unclosed(&self, start: u32, what: &str) -> ReadError {
        let opening = Span { start, end: start.saturating_add(1) };
        ReadError::incomplete(opening, format!("this {what} is never closed"))
    }

    #[inline]
    fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let c = self.input.peek().filter(|&c| wanted(c))?;
        self.input.advance(c);
        Some(c)
    }

    #[inline]
    fn next(&mut self) -> Option<char> {
        self.next_if(|_| true)
    }

    fn take(&mut self, wanted: char) -> bool {
        self.next_if(|c| c == wanted).is_some()
    }

    fn skip_while(&mut self, wanted: impl Fn(char) -> bool) {
        self.input.take_ascii(|byte| wanted(byte.into()));
        while self.next_if(&wanted).is_some() {}
    }

    fn skip_line(&mut self) {
        self.skip_while(|c| c != '\n' && c != '\r');
    }

    /// Skips white space and line comments, and takes the first character of a token.
    #[inline(always)]
    fn first_character(&mut self) -> Option<char> {
        loop {
            self.input.take_ascii(|byte| byte == b' ');
            self.start = self.input.position();
            match self.next()? {
                ';' => self.skip_line(),
                c if is_space(c) => {}
                c => return Some(c),
            }
        }
    }

    /// Leaves `first`, and what follows it up to a delimiter, in `text`.
    fn word(&mut self, first: char) {
        self.text.clear();
        self.text.push(first);
        self.text.push_str(self.input.take_ascii(|byte| IN_WORD[usize::from(byte)]));
        while let Some(c) = self.next_if(|c| !is_delimiter(c)) {
            self.text.push(c);
        }
    }

    #[inline(always)]
    fn word_or_number(&mut self, first: char) -> Option<Number> {
        self.word(first);
        if *self.fold_case {
            self.text = crate::case::fold_text(&self.text);
        }
        may_start_number(&self.text).then(|| parse_number(&self.text, 10))?
    }

    /// Skips a block comment or a directive, if the `#` just taken starts one.
    fn skip_after_hash(&mut self) -> Result<bool, ReadError> {
        if self.take('|') {
            let mut depth = 1_usize;
            while depth > 0 {
                match self.next().ok_or_else(|| self.unclosed(self.start, "comment"))? {
                    '|' if self.take('#') => depth -= 1,
                    '#' if self.take('|') => depth += 1,
                    _ => {}
                }
            }
        } else if !self.take('!') {
            return Ok(false);
        } else if self.take('/') || self.take(' ') {
            self.skip_line();
        } else {
            self.word('!');
            match self.text.to_ascii_lowercase().as_str() {
                "!fold-case" => *self.fold_case = true,
                "!no-fold-case" => *self.fold_case = false,
                "!r6rs" | "!r7rs" => {}
                "!optional" | "!rest" | "!key" | "!default" | "!eof" | "!void" => {
                    let owners = "MIT Scheme, Chez Scheme or Gambit";
                    let problem = format!("is syntax of {owners}, which junco does not have");
                    return Err(self.error(format!("`#{}` {problem}", self.text)));
                }
                _ => return Err(self.error(format!("unknown directive `#{}`", self.text))),
            }
        }
        Ok(true)
    }

    /// The token that the `#` just taken starts.
    fn after_hash(&mut self) -> Result<Token, ReadError> {
        let token = match self.input.peek() {
            Some('0'..='9') => self.label()?,
            _ if self.take('(') => Token::Open(Container::Vector),
            _ if self.take(';') => Token::DatumComment,
            _ if self.take('\\') => Token::Char(self.character()?),
            _ if self.take('\'') => Token::Abbreviation("syntax"),
            _ if self.take('`') => Token::Abbreviation("quasisyntax"),
            _ if self.take(',') => {
                Token::Abbreviation(if self.take('@') { "unsyntax-splicing" } else { "unsyntax" })
            }
            _ => {
                self.word('#');
                let is = |word: &str| self.text.eq_ignore_ascii_case(word);
                if is("#t") || is("#true") {
                    Token::Boolean(true)
                } else if is("#f") || is("#false") {
                    Token::Boolean(false)
                } else if let Some(element) =
                    Element::tagged(&self.text[1..]).or(is("#vu8").then_some(Element::U8))
                    && self.take('(')
                {
                    self.numeric_vector(element)?;
                    Token::NumericVector(element)
                } else if let Some(number) = parse_number(&self.text, 10) {
                    self.number_token(number)
                } else if self.text.starts_with("#:") {
                    let problem = "is a keyword of Guile, Racket or Chicken, and junco has none";
                    return Err(self.error(format!("`{}` {problem}", self.text)));
                } else {
                    return Err(self.error(format!("`{}` is not valid syntax", self.text)));
                }
            }
        };
        Ok(token)
    }

    fn label(&mut self) -> Result<Token, ReadError> {
        self.text.clear();
        while let Some(digit) = self.next_if(|c| c.is_ascii_digit()) {
            self.text.push(digit);
        }
        match self.text.parse() {
            Ok(number) if self.take('=') => Ok(Token::Label(number)),
            Ok(number) if self.take('#') => Ok(Token::Reference(number)),
            _ => Err(self.error("expected a datum label, such as `#1=` or `#1#`")),
        }
    }

    fn character(&mut self) -> Result<char, ReadError> {
        let first = self
            .next()
            .ok_or_else(|| ReadError::incomplete(self.span(), "expected a character"))?;
        if is_delimiter(first) || self.input.peek().is_none_or(is_delimiter) {
            return Ok(first);
        }
        self.word(first);
        let mut names = CHARACTER_NAMES.iter().chain(&OTHER_CHARACTER_NAMES);
        let named = names.find(|(name, _)| name.eq_ignore_ascii_case(&self.text)).map(|&(_, c)| c);
        named
            .or_else(|| character_from_hex(self.text.strip_prefix(['x', 'X'])?))
            .ok_or_else(|| self.error(format!("there is no character `#\\{}`", self.text)))
    }

    fn numeric_vector(&mut self, element: Element) -> Result<(), ReadError> {
        let opening = self.start;
        let mut commented_out = 0_usize;
        let what = if element == Element::U8 { "bytevector" } else { "vector" };
        self.bytes.clear();
        loop {
            match self.first_character().ok_or_else(|| self.unclosed(opening, what))? {
                ')' if commented_out == 0 => break,
                '#' if self.skip_after_hash()? => {}
                '#' if self.take(';') => commented_out += 1,
                first => {
                    self.word(first);
                    match parse_number(&self.text, 10).and_then(|number| element.encode(&number)) {
                        _ if commented_out > 0 && !is_delimiter(first) => commented_out -= 1,
                        Some(bytes) => self.bytes.extend(&bytes[..element.size()]),
                        None => {
                            return Err(self.error(format!("expected {}", element.expectation())));
                        }
                    }
                }
            }
        }
        self.start = opening;
        Ok(())
    }

    /// Leaves the text up to the closing `quote` in `text`.
    fn quoted(&mut self, quote: char, what: &str) -> Result<(), ReadError> {
        self.text.clear();
        loop {
            match self.next().ok_or_else(|| self.unclosed(self.start, what))? {
                c if c == quote => return Ok(()),
                '\\' => self.escape()?,
                c => self.text.push(c),
            }
        }
    }

    fn escape(&mut self) -> Result<(), ReadError> {
        let start = self.input.position().saturating_sub(1);
        let is_blank = |c| c == ' ' || c == '\t';
        let escaped = match self.next() {
            None => return Ok(()),
            Some('a') => Ok('\x07'),
            Some('b') => Ok('\x08'),
            Some('f') => Ok('\x0c'),
            Some('n') => Ok('\n'),
            Some('r') => Ok('\r'),
            Some('t') => Ok('\t'),
            Some('v') => Ok('\x0b'),
            Some(c @ ('"' | '\\' | '|' | '\'')) => Ok(c),
            Some('x' | 'X') => {
                let digits: String =
                    std::iter::from_fn(|| self.next_if(|c| c.is_ascii_hexdigit())).collect();
                character_from_hex(&digits)
                    .filter(|_| self.take(';'))
                    .ok_or("expected a character's code and a semicolon, as in `\\x3bb;`")
            }
            Some(mut c @ (' ' | '\t' | '\n' | '\r')) => {
                while is_blank(c) {
                    c = self.next().unwrap_or('\n');
                }
                if c == '\r' {
                    self.take('\n');
                }
                if c == '\r' || c == '\n' {
                    self.skip_while(is_blank);
                    return Ok(());
                }
                Err("a backslash before white space must end its line")
            }
            Some(_) => Err("unknown escape: a backslash is written `\\\\`"),
        };
        let span = Span { start, end: self.input.position() };
        self.text.push(escaped.map_err(|message| ReadError::new(span, message))?);
        Ok(())
    }
}
