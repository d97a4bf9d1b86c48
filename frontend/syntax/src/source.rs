//! Source files and places in them.

use crate::decode;
use crate::diagnostic::Diagnostic;
use serde::{Deserialize, Serialize};
use std::cell::OnceCell;
use std::fmt;
use std::ops::Range;
use std::rc::Rc;

/// Positions stay below this. An `end` from here up stands for an entry in `SourceMap::expansions`.
const FIRST_EXPANSION: u32 = 1 << 31;

/// A range of bytes in the concatenation of all source files. One that a macro's template gave also
/// knows the macro's use, and only [`SourceMap::written`] can tell its end.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The place of code that the user did not write: built-in libraries and data given to `eval`.
    pub const NONE: Span = Span { start: 0, end: 0 };

    pub fn is_none(self) -> bool {
        self == Span::NONE
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }

    /// This span, unless it is [`Span::NONE`].
    pub fn or(self, fallback: Span) -> Span {
        if self.is_none() { fallback } else { self }
    }
}

/// One file, or one piece of text given to `-e`, the REPL or the API.
#[derive(Debug, Serialize, Deserialize)]
pub struct SourceFile {
    /// What messages call it.
    pub name: String,
    /// Decoded, with every line end a linefeed.
    pub text: Rc<str>,
    /// The position of its first byte.
    pub start: u32,
    first_line: usize,
    #[serde(skip)]
    line_starts: OnceCell<Vec<u32>>,
}

impl SourceFile {
    /// The span of a range of bytes in [`Self::text`].
    pub fn span(&self, range: Range<usize>) -> Span {
        Span { start: self.start + range.start as u32, end: self.start + range.end as u32 }
    }

    /// The range of bytes in [`Self::text`] that a span covers, clipped to whole characters.
    pub fn range(&self, span: Span) -> Range<usize> {
        let offset = |position: u32| position.saturating_sub(self.start) as usize;
        let start = self.text.floor_char_boundary(offset(span.start));
        start..self.text.ceil_char_boundary(offset(span.end)).max(start)
    }

    /// The number, from 1, and the range of the line that holds a byte, without its linefeed.
    pub fn line_at(&self, offset: usize) -> (usize, Range<usize>) {
        let starts = self.line_starts.get_or_init(|| {
            let after_linefeeds = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_linefeeds).collect()
        });
        let line = starts.partition_point(|&start| start as usize <= offset);
        let end = starts.get(line).map_or(self.text.len(), |&next| next as usize - 1);
        (self.first_line + line - 1, starts[line - 1] as usize..end)
    }
}

/// A place as people count it: from 1, and in characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// Every source text that has been read, each at positions of its own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SourceMap {
    files: Vec<Rc<SourceFile>>,
    /// The end of a part of a template, and the use of the macro that copied it.
    expansions: Vec<(u32, Span)>,
}

impl SourceMap {
    /// Adds text that is already decoded. Fails only once 2 GiB of text have been added.
    pub fn add(&mut self, name: &str, text: &str) -> Result<Rc<SourceFile>, Diagnostic> {
        self.add_lines(name, text, 1)
    }

    /// Adds some of the lines of a longer text.
    pub fn add_lines(
        &mut self,
        name: &str,
        text: &str,
        first_line: usize,
    ) -> Result<Rc<SourceFile>, Diagnostic> {
        let text: Rc<str> = decode::normalise(text).into();
        // A gap of one keeps a file's end apart from the next file, and the first from `Span::NONE`.
        let start = self.files.last().map_or(1, |last| last.start + last.text.len() as u32 + 1);
        if start as usize + text.len() >= FIRST_EXPANSION as usize {
            let message = format!("cannot read {name}: there is more than 2 GiB of source text");
            return Err(Diagnostic::error(Span::NONE, message));
        }
        let line_starts = OnceCell::new();
        let file =
            Rc::new(SourceFile { name: name.to_owned(), text, start, first_line, line_starts });
        self.files.push(file.clone());
        Ok(file)
    }

    /// Decodes and adds the content of a file. A guess at its encoding adds a warning.
    pub fn add_bytes(
        &mut self,
        name: &str,
        bytes: &[u8],
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<Rc<SourceFile>, Diagnostic> {
        let decoded = decode::decode(bytes).map_err(|cause| {
            Diagnostic::error(Span::NONE, format!("cannot read {name}: {cause}"))
                .help("save the file as UTF-8")
        })?;
        let file = self.add(name, &decoded.text)?;
        if decoded.guessed {
            let first = file.text.find(|c: char| !c.is_ascii()).unwrap_or(0);
            let message = "this file is not UTF-8, so it was read as Windows-1252";
            let warning = Diagnostic::warning(file.span(first..first + 1), message);
            warnings.push(warning.help("save the file as UTF-8"));
        }
        Ok(file)
    }

    pub fn file(&self, span: Span) -> Option<&Rc<SourceFile>> {
        let after = self.files.partition_point(|file| file.start <= span.start);
        self.files[..after].last()
    }

    pub fn locate(&self, span: Span) -> Option<Location> {
        let file = self.file(span)?;
        let offset = file.range(span).start;
        let (line, range) = file.line_at(offset);
        let column = file.text[range.start..offset].chars().count() + 1;
        Some(Location { file: file.name.clone(), line, column })
    }

    pub fn text(&self, span: Span) -> Option<&str> {
        self.file(span).map(|file| &file.text[file.range(self.written(span))])
    }

    /// The place of what a macro's use copies from a template.
    pub fn expansion(&mut self, template: Span, used: Span) -> Span {
        let used = self.macro_use(used).unwrap_or(used);
        let end = FIRST_EXPANSION.checked_add(self.expansions.len() as u32);
        let Some(end) = end.filter(|_| !template.is_none() && !used.is_none()) else {
            return used.or(template);
        };
        self.expansions.push((self.written(template).end, used));
        Span { end, ..template }
    }

    fn expansion_of(&self, span: Span) -> Option<(u32, Span)> {
        self.expansions.get(span.end.checked_sub(FIRST_EXPANSION)? as usize).copied()
    }

    /// The plain range of text.
    pub fn written(&self, span: Span) -> Span {
        self.expansion_of(span).map_or(span, |(end, _)| Span { end, ..span })
    }

    /// For a part of a template, the outermost use of a macro that led to this copy of it.
    pub fn macro_use(&self, span: Span) -> Option<Span> {
        self.expansion_of(span).map(|(_, used)| used)
    }
}
