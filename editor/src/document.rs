//! A text, and positions in it as the protocol counts them: by lines and UTF-16 code units.

use crate::outline::Outline;
use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::OnceLock;

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    /// Every line end is a linefeed, as the frontend has it.
    pub text: String,
    line_starts: Vec<usize>,
    outline: OnceLock<Outline>,
}

fn with_linefeeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

impl Document {
    pub fn new(uri: Uri, path: PathBuf, text: &str) -> Self {
        let text = with_linefeeds(text);
        let line_starts =
            std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Document { uri, path, text, line_starts, outline: OnceLock::new() }
    }

    pub fn changed(&self, change: &TextDocumentContentChangeEvent) -> Self {
        let replaced = change.range.map_or(0..self.text.len(), |range| self.offsets(range));
        let text = [
            &self.text[..replaced.start],
            &with_linefeeds(&change.text),
            &self.text[replaced.end..],
        ];
        Document::new(self.uri.clone(), self.path.clone(), &text.concat())
    }

    pub fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.text))
    }

    /// A position past the end of its line, or of the text, means that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.text.len() };
        let mut units = 0;
        let found = self.text[start..].char_indices().find(|&(_, c)| {
            units += c.len_utf16() as u32;
            c == '\n' || units > character
        });
        found.map_or(self.text.len(), |(at, _)| start + at)
    }

    pub fn offsets(&self, range: lsp_types::Range) -> Range<usize> {
        let start = self.offset(range.start);
        start..self.offset(range.end).max(start)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        Position::new(
            line as u32,
            self.text[self.line_starts[line]..offset].encode_utf16().count() as u32,
        )
    }

    pub fn range(&self, bytes: &Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(bytes.start), self.position(bytes.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_and_any_line_end() {
        let document = Document::new("untitled:a".parse().unwrap(), "a".into(), "a\r\né🍰x\rb");
        let x = document.text.find('x').unwrap();
        assert_eq!(document.position(x), Position::new(1, 3));
        assert_eq!(document.offset(Position::new(1, 3)), x);
        assert_eq!(document.offset(Position::new(1, 99)), x + 1);
        assert_eq!(document.offset(Position::new(1, 2)), x - '🍰'.len_utf8());
        assert_eq!(document.offset(Position::new(9, 0)), document.text.len());
    }
}
