//! The tokens of every calculus but `j`.

use dashu_int::IBig;
use junco_syntax::Name;
use junco_syntax::decode::{is_space, typographic_advice};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceFile, Span};

/// What sets one language's tokens apart.
pub struct Vocabulary {
    pub keywords: &'static [&'static str],
    pub symbols: &'static [&'static str],
    /// Other spellings, each with the symbol that it stands for.
    pub synonyms: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    /// Never negative: the parser knows whether a `-` is a sign.
    Integer(IBig),
    Name(Name),
    /// A keyword or a symbol.
    Fixed(&'static str),
    End,
}

impl Vocabulary {
    /// The longest symbol that `text` starts with, and the length of its spelling.
    fn symbol(&self, text: &str) -> Option<(Token, usize)> {
        (self.symbols.iter().map(|&symbol| (symbol, symbol)).chain(self.synonyms.iter().copied()))
            .filter(|(spelling, _)| text.starts_with(spelling))
            .max_by_key(|(spelling, _)| spelling.len())
            .map(|(spelling, symbol)| (Token::Fixed(symbol), spelling.len()))
    }

    /// The length of the run of letters and digits that `text` starts with.
    fn word_length(&self, text: &str) -> usize {
        // `λ` and `Δ` are letters to Unicode.
        let ends = |&(at, c): &(usize, char)| {
            !(c.is_alphanumeric() || c == '_' || c == '\'')
                || !c.is_ascii() && self.symbol(&text[at..]).is_some()
        };
        text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
    }

    fn word(&self, word: &str) -> Result<Token, String> {
        if word.starts_with(|c: char| c.is_numeric()) {
            let digits = word.bytes().all(|byte| byte.is_ascii_digit());
            let integer = word.parse().ok().filter(|_| digits);
            return integer.map(Token::Integer).ok_or_else(|| "this is not an integer".to_owned());
        }
        if let Some(advice) = word.chars().find_map(typographic_advice) {
            return Err(format!("unexpected {advice}"));
        }
        let keyword = self.keywords.iter().find(|&&keyword| keyword == word);
        Ok(keyword.map_or_else(|| Token::Name(word.into()), |keyword| Token::Fixed(keyword)))
    }

    /// The tokens of a file from the byte `at`, of which the last is [`Token::End`].
    pub fn tokens(
        &self,
        file: &SourceFile,
        mut at: usize,
    ) -> Result<Vec<(Token, Span)>, Diagnostic> {
        let mut tokens = Vec::new();
        let mut end_of_last = at;
        while let Some(c) = file.text[at..].chars().next() {
            let rest = &file.text[at..];
            let error = |length, message| Diagnostic::error(file.span(at..at + length), message);
            if is_space(c) {
                at += c.len_utf8();
            } else if rest.starts_with("//") {
                at += rest.find('\n').unwrap_or(rest.len());
            } else if rest.starts_with("(*") {
                let unclosed = || error(2, "this comment is never closed".to_owned());
                at += comment_length(rest).ok_or_else(unclosed)?;
            } else {
                let (token, length) = match (self.symbol(rest), self.word_length(rest)) {
                    (Some(symbol), _) => symbol,
                    (None, length) if length == 0 || c == '\'' => {
                        let what = typographic_advice(c)
                            .unwrap_or_else(|| format!("character `{}`", c.escape_debug()));
                        return Err(error(c.len_utf8(), format!("unexpected {what}")));
                    }
                    (None, length) => {
                        (self.word(&rest[..length]).map_err(|cause| error(length, cause))?, length)
                    }
                };
                tokens.push((token, file.span(at..at + length)));
                at += length;
                end_of_last = at;
            }
        }
        tokens.push((Token::End, file.span(end_of_last..end_of_last)));
        Ok(tokens)
    }
}

/// The length of the `(* … *)` that `text` starts with. Comments nest.
fn comment_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}
