//! Breaking the text of a value into lines, and indenting an entry as it is typed.

/// Deeper data are indented no further, which keeps the text linear in size.
const DEEPEST_INDENT: usize = 40;

/// The forms whose bodies are indented by two columns, wherever their first operand starts.
const WITH_BODY: &[&str] = &[
    "begin",
    "call-with",
    "case",
    "define",
    "do",
    "fluid-let",
    "guard",
    "lambda",
    "let",
    "match",
    "parameterize",
    "syntax-case",
    "syntax-rules",
    "test-group",
    "typed",
    "unless",
    "when",
    "with-",
];

#[derive(Clone, Copy, PartialEq)]
enum TokenKind {
    Open,
    Close,
    Atom,
    /// A string, or a symbol in bars, that has not been closed.
    Unfinished,
}

struct Token<'a> {
    kind: TokenKind,
    text: &'a str,
    start: usize,
}

/// Splits source text, or what `write` makes, in which `#<name … >` is also a bracket.
fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut start, mut open) = (Vec::new(), 0, Vec::new());
    while let Some(first) = text[start..].chars().next() {
        let rest = &text[start..];
        if first.is_whitespace() || first == ';' {
            start +=
                if first == ';' { rest.find('\n').unwrap_or(rest.len()) } else { first.len_utf8() };
            continue;
        }
        let (kind, length) = token_at(rest, open.last() == Some(&true));
        match kind {
            TokenKind::Open => open.push(rest[..length].contains("#<")),
            TokenKind::Close => _ = open.pop(),
            _ => {}
        }
        tokens.push(Token { kind, text: &rest[..length], start });
        start += length;
    }
    tokens
}

fn token_at(text: &str, in_record: bool) -> (TokenKind, usize) {
    let mut characters = text.char_indices();
    while let Some((at, c)) = characters.next() {
        match c {
            '(' | '[' if at == 0 || text.starts_with(['#', '\'', '`', ',']) => {
                return (TokenKind::Open, at + 1);
            }
            '<' if text[..at].ends_with('#') => return (TokenKind::Open, at + 1),
            ')' | ']' if at == 0 => return (TokenKind::Close, 1),
            '>' if at == 0 && in_record => return (TokenKind::Close, 1),
            '>' if in_record
                && text[at + 1..].chars().next().is_none_or(|next| " )>".contains(next)) =>
            {
                return (TokenKind::Atom, at);
            }
            '(' | '[' | ')' | ']' | ';' => return (TokenKind::Atom, at),
            '\\' => _ = characters.next(),
            '"' | '|' => loop {
                match characters.next() {
                    Some((_, '\\')) => _ = characters.next(),
                    Some((_, end)) if end == c => break,
                    Some(_) => {}
                    None => return (TokenKind::Unfinished, text.len()),
                }
            },
            _ if c.is_whitespace() => return (TokenKind::Atom, at),
            _ => {}
        }
    }
    (TokenKind::Atom, text.len())
}

/// Replaces some spaces with line ends. Atoms fill their lines, and a list that follows a broken or
/// a nested one starts a line.
pub fn pretty(text: &str, width: usize) -> String {
    let tokens = tokens(text);
    let mut ends: Vec<usize> = tokens.iter().map(|token| token.start + token.text.len()).collect();
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        match token.kind {
            TokenKind::Open => open.push(index),
            TokenKind::Close => open.pop().into_iter().for_each(|first| ends[first] = ends[index]),
            _ => {}
        }
    }
    // For each open bracket, the column of its items, and whether it fits on its line.
    let mut lists: Vec<(usize, bool)> = Vec::new();
    let (mut shown, mut column) = (String::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let length = text[token.start..ends[index]].chars().take(width + 1).count();
        let previous = index.checked_sub(1).map(|previous| &tokens[previous]);
        if let Some(previous) = previous.filter(|p| p.start + p.text.len() < token.start) {
            let (indent, fits) = lists.last().copied().unwrap_or((0, true));
            let is_attached = previous.text == "." || previous.text.ends_with(':');
            let starts_item = previous.kind == TokenKind::Close || token.text.ends_with(':');
            if !fits && !is_attached && (starts_item || column + 1 + length > width) {
                shown.extend(std::iter::once('\n').chain(std::iter::repeat_n(' ', indent)));
                column = indent;
            } else {
                shown.push(' ');
                column += 1;
            }
        }
        let fits = column + length <= width;
        shown += token.text;
        column += token.text.chars().count();
        match token.kind {
            TokenKind::Open => lists.push((column.min(DEEPEST_INDENT), fits)),
            TokenKind::Close => _ = lists.pop(),
            _ => {}
        }
    }
    shown
}

/// The column at which a line that follows this text should start.
pub fn indentation(text: &str) -> usize {
    let tokens = tokens(text);
    // For each open bracket, its token and those that start its items.
    let mut lists: Vec<Vec<&Token>> = Vec::new();
    for token in &tokens {
        lists.last_mut().into_iter().for_each(|items| items.push(token));
        match token.kind {
            TokenKind::Open => lists.push(vec![token]),
            TokenKind::Close => _ = lists.pop(),
            TokenKind::Atom => {}
            TokenKind::Unfinished => return 0,
        }
    }
    let column = |at: usize| text[..at].chars().rev().take_while(|&c| c != '\n').count();
    let Some([bracket, items @ ..]) = lists.last().map(Vec::as_slice) else { return 0 };
    let inside = column(bracket.start + bracket.text.len());
    match items {
        [head, ..] if head.kind != TokenKind::Atom || bracket.text.len() > 1 => inside,
        [head, ..] if WITH_BODY.iter().any(|start| head.text.starts_with(start)) => inside + 1,
        [head, operand, ..] if !text[head.start..operand.start].contains('\n') => {
            column(operand.start)
        }
        _ => inside,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_does_not_fit_is_broken() {
        assert_eq!(pretty("(1 (2 . 3) \"a b\")", 40), "(1 (2 . 3) \"a b\")");
        assert_eq!(pretty("((a . 1) (b 10 20 30 40))", 12), "((a . 1)\n (b 10 20 30\n  40))");
        assert_eq!(pretty("#<point x: (1 2) y: a->b>", 14), "#<point\n  x: (1 2)\n  y: a->b>");
    }

    #[test]
    fn breaking_changes_only_white_space() {
        let text =
            "(#\\( #\\space \"(\\\" x\" |a b| #u8(1 2) #0=(a . #0#) #<procedure >> #<eof> #\\;)";
        for width in [1, 10, 100] {
            assert_eq!(pretty(text, width).split_whitespace().collect::<Vec<_>>().join(" "), text);
        }
    }

    #[test]
    fn a_new_line_is_indented_as_in_an_editor() {
        assert_eq!(indentation("(define (f x)"), 2);
        assert_eq!(indentation("(define (f x)\n  (if (zero? x) ; (note"), 6);
        assert_eq!(indentation("(let ((a 1)"), 6);
        assert_eq!(indentation("'(1 2"), 2);
        assert_eq!(indentation("(display \"a"), 0);
    }
}
