//! Errors and warnings, and how they are shown with their source lines.

use crate::source::{SourceFile, SourceMap, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use std::ops::{Deref, Range};

/// Lines longer than this are shown only in part.
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

/// A message about the user's text. It is one word, so results that carry it stay small.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
pub struct Details {
    pub severity: Severity,
    /// Lines after the first are printed as they are, with no indentation.
    pub message: String,
    pub span: Span,
    /// Text beside the caret (for `span` itself), and other places that bear on the message.
    pub labels: Vec<(Span, String)>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Deref for Diagnostic {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Error, span, message.into())
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, span, message.into())
    }

    fn new(severity: Severity, span: Span, message: String) -> Self {
        let (labels, notes) = (Vec::new(), Vec::new());
        Diagnostic(Box::new(Details { severity, message, span, labels, notes, help: None }))
    }

    /// Gives a place to a message that has none.
    pub fn at(mut self, span: Span) -> Self {
        self.0.span = self.span.or(span);
        self
    }

    /// Adds text beside a place: the diagnostic's own, or another. `Span::NONE` is ignored.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        if !span.is_none() {
            self.0.labels.push((span, text.into()));
        }
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(text.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The message with `FILE:LINE:COLUMN`, source lines and carets, and no final newline.
    pub fn render(&self, sources: &SourceMap, colour: bool) -> String {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let (title, body) = self.message.split_once('\n').unwrap_or((&self.message, ""));
        let mut group = Group::with_title(level.primary_title(title));

        let own_label = self.labels.iter().find(|(span, _)| *span == self.span);
        let own = (self.span, AnnotationKind::Primary, own_label.map(|(_, text)| text.as_str()));
        let others = self.labels.iter().filter(|(span, _)| *span != self.span);
        let others =
            others.map(|(span, text)| (*span, AnnotationKind::Context, Some(text.as_str())));
        let macro_use = sources.macro_use(self.span);
        let macro_use =
            macro_use.map(|span| (span, AnnotationKind::Context, Some("in this macro use")));
        for (span, kind, label) in std::iter::once(own).chain(macro_use).chain(others) {
            let (Some(file), Some(at)) = (sources.file(span), sources.locate(span)) else {
                continue;
            };
            let (shown, marked) = excerpt(file, sources.written(span));
            let mut snippet = Snippet::source(&file.text[shown.clone()]).line_start(at.line);
            if shown.start == 0 || file.text[..shown.start].ends_with('\n') {
                snippet = snippet.path(file.name.as_str());
            } else {
                // The renderer would count the column from the start of the excerpt.
                group = group.element(Origin::path(at.file).line(at.line).char_column(at.column));
            }
            group = group.element(snippet.annotation(kind.span(marked).label(label)));
        }
        group = group.elements(self.notes.iter().map(|note| Level::NOTE.message(note)));
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(help)));

        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        let mut text = renderer.render(&[group]);
        if !body.is_empty() {
            let end_of_title = text.find('\n').unwrap_or(text.len());
            text.insert_str(end_of_title, &format!("\n{body}"));
        }
        text
    }
}

/// The part of a span's first line to show, and the part of that to mark.
fn excerpt(file: &SourceFile, span: Span) -> (Range<usize>, Range<usize>) {
    let marked = file.range(span);
    let (_, mut line) = file.line_at(marked.start);
    if marked.start - line.start > LONGEST_LINE {
        line.start = file.text.floor_char_boundary(marked.start - 40);
    }
    line.end = line.end.min(file.text.floor_char_boundary(marked.start + LONGEST_LINE));
    let marked = marked.start - line.start..marked.end.min(line.end) - line.start;
    (line, marked)
}

/// The candidate that `name` is most likely a misspelling of.
pub fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (name.chars().count() / 3).min(3);
    let near =
        |candidate: &&str| candidate.len().abs_diff(name.len()) <= allowed && name.len() < 100;
    let scored = candidates.into_iter().filter(near).map(|c| (strsim::osa_distance(name, c), c));
    scored.filter(|&(distance, _)| (1..=allowed).contains(&distance)).min().map(|(_, c)| c)
}

/// The cause of an error, without the number that the system gives it.
pub fn describe_io_error(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_the_place_in_characters_with_a_caret() {
        let mut sources = SourceMap::default();
        sources.add("other.scm", "x").unwrap();
        let file = sources.add("main.scm", "1\r\n(é oops\n)").unwrap();
        let error = Diagnostic::error(file.span(6..10), "bad\ngiven: 1").help("mend it");
        let text = error.render(&sources, false);
        assert!(text.starts_with("error: bad\ngiven: 1\n --> main.scm:2:4\n"), "{text}");
        assert!(text.contains("2 | (é oops\n  |    ^^^^") && text.contains("mend it"), "{text}");
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let mut sources = SourceMap::default();
        let file = sources.add("long.scm", &"é".repeat(100_000)).unwrap();
        let text = Diagnostic::error(file.span(100_000..200_000), "bad").render(&sources, false);
        assert!(text.contains("long.scm:1:50001") && text.len() < 2000, "{text}");
    }

    #[test]
    fn suggests_only_near_names() {
        assert_eq!(closest("lenght", ["list", "length"]), Some("length"));
        assert_eq!(closest("x", ["y"]), None);
    }
}
