//! Which calculus a file is written in: its `#lang` line, `--lang`, or its extension.

use super::ml;
use junco_syntax::decode::is_space;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::SourceFile;
use std::fmt;
use std::path::Path;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    J,
    Imp,
    Stlc,
    Cmd,
    Obj,
    Ml,
}

impl Language {
    pub const ALL: [Language; 6] = [Self::J, Self::Imp, Self::Stlc, Self::Cmd, Self::Obj, Self::Ml];

    /// Also the extension of its files.
    pub fn name(self) -> &'static str {
        ["j", "imp", "stlc", "cmd", "obj", "ml"][self as usize]
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Language {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let known = Language::ALL.into_iter().find(|language| language.name() == name);
        known.ok_or_else(|| {
            let names = Language::ALL.map(Language::name).join(", ");
            format!("there is no language `{name}`: the languages are {names}")
        })
    }
}

/// A language, with the options that a file chooses.
#[derive(Clone, Copy, Debug)]
pub struct Dialect {
    pub language: Language,
    pub options: ml::Options,
    /// The byte at which the program starts, past any `#!` and `#lang` lines.
    pub start: usize,
}

impl Dialect {
    /// `None` for Scheme. A `#lang` line outranks `requested`, which outranks the extension.
    pub fn detect(
        file: &SourceFile,
        requested: Option<Language>,
    ) -> Result<Option<Self>, Diagnostic> {
        let text = &*file.text;
        let end_of_line =
            |at: usize| text[at..].find('\n').map_or(text.len(), |length| at + length);
        let start = if text.starts_with("#!/") { end_of_line(0) } else { 0 };
        let first = text.len() - text[start..].trim_start_matches(is_space).len();
        let line = &text[first..end_of_line(first)];
        let mut words = line.split(is_space).filter(|word| !word.is_empty());
        if words.next() != Some("#lang") {
            let by_extension =
                || Path::new(&file.name).extension()?.to_str()?.to_lowercase().parse().ok();
            let dialect = |language| Dialect { language, options: Default::default(), start };
            return Ok(requested.or_else(by_extension).map(dialect));
        }

        let error = |word: &str, message: String| {
            let at = word.as_ptr() as usize - text.as_ptr() as usize;
            Diagnostic::error(file.span(at..at + word.len()), message)
        };
        let unnamed = || error(line, "expected the name of a language after `#lang`".to_owned());
        let name = words.next().ok_or_else(unnamed)?;
        let language: Language = name.parse().map_err(|message| error(name, message))?;
        let mut dialect =
            Dialect { language, options: Default::default(), start: first + line.len() };
        for word in words {
            if word.starts_with(if language == Language::J { ";" } else { "//" }) {
                break;
            } else if word.starts_with("(*") && language != Language::J {
                dialect.start = word.as_ptr() as usize - text.as_ptr() as usize;
                break;
            } else if language != Language::Ml {
                return Err(error(word, format!("the language {language} has no options")));
            }
            dialect.options.set(word).map_err(|message| error(word, message))?;
        }
        Ok(Some(dialect))
    }
}
