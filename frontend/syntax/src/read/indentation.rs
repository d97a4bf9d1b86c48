//! Finds a missing closing bracket from the indentation.
//!
//! The reader notices the lack only at the end of the file, by when each later bracket has closed
//! the wrong list. A line that starts no further right than the list that holds it shows the place.

use super::lexer::{Lexer, Token};
use super::{ReadError, Text};
use crate::diagnostic::Diagnostic;
use crate::source::{SourceFile, Span};

/// Forms whose bodies are often written to the left of their bracket.
const HANGING: &[&str] = &["lambda", "λ", "case-lambda", "syntax-rules", "begin", "let", "cond"];
/// Forms whose bodies are often not indented at all.
const FLUSH: &[&str] = &["library", "define-library", "module", "begin"];

struct OpenList {
    bracket: Span,
    column: usize,
    /// That of the line which holds the bracket.
    indentation: usize,
    head: Head,
}

#[derive(PartialEq)]
enum Head {
    /// Nothing follows the bracket on its line.
    Absent,
    Symbol(String),
    Other,
}

impl OpenList {
    fn starts_with_any(&self, names: &[&str]) -> bool {
        matches!(&self.head, Head::Symbol(name) if names.contains(&name.as_str()))
    }
}

/// The diagnostic for an error in reading the datum that follows `offset`.
pub fn explain_unclosed(error: ReadError, file: &SourceFile, offset: usize) -> Diagnostic {
    let is_bracket = file.text[file.range(error.span)].ends_with(['(', '[']);
    match (error.incomplete && is_bracket).then(|| suspect(file, offset)).flatten() {
        Some((bracket, outdented)) => {
            let mut found = Diagnostic::error(bracket, error.message)
                .label(outdented, "the indentation suggests that it should end before this");
            if bracket != error.span {
                found = found.label(error.span, "so this one is still open at the end");
            }
            found
        }
        None => error.into(),
    }
}

/// A bracket, and the first token that seems to stand outside its list.
fn suspect(file: &SourceFile, offset: usize) -> Option<(Span, Span)> {
    let (mut text, mut fold_case) =
        (Text::new(&file.text[offset..], file.start + offset as u32), false);
    let mut lexer = Lexer::new(&mut text, &mut fold_case);
    let (mut open, mut hint) = (Vec::<OpenList>::new(), None);
    let (mut line, mut indentation, mut column, mut counted) = (0, 0, 0, 0);
    loop {
        let (token, span) = (lexer.token().ok()?, lexer.span());
        let start = file.range(span).start;
        let (number, range) = file.line_at(start);
        let starts_line = std::mem::replace(&mut line, number) != number;
        if starts_line {
            (column, counted) = (0, range.start);
        }
        column = file.text[counted..start].chars().fold(column, column_after);
        counted = start;
        if starts_line {
            indentation = column;
        }
        let is_outermost = open.len() <= 2;
        match (token, open.last_mut()) {
            (Token::End, _) => return hint,
            (Token::Close(_), _) => {
                open.pop();
                continue;
            }
            (_, Some(list)) if starts_line && column <= list.column => {
                if column <= list.indentation && !(is_outermost && list.starts_with_any(FLUSH)) {
                    return hint.or(Some((list.bracket, span)));
                } else if column > list.indentation
                    && list.head != Head::Absent
                    && !list.starts_with_any(HANGING)
                {
                    hint.get_or_insert((list.bracket, span));
                }
            }
            (Token::Symbol, Some(list)) if !starts_line && list.head == Head::Absent => {
                list.head = Head::Symbol(lexer.text.clone());
            }
            (_, Some(list)) if !starts_line && list.head == Head::Absent => list.head = Head::Other,
            _ => {}
        }
        if let Token::Open(_) = token {
            open.push(OpenList { bracket: span, column, indentation, head: Head::Absent });
        }
    }
}

fn column_after(column: usize, c: char) -> usize {
    if c == '\t' { (column + 1).next_multiple_of(8) } else { column + 1 }
}
