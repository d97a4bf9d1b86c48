//! The lists and atoms of a text as it is written. It never fails: where a top-level form does not
//! close, the indentation says where each of its lists ends.

use std::ops::Range;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Token {
    /// With the bracket that should close it.
    Open(char),
    Close(char),
    Atom,
    String,
    /// A string or a comment that never ends, up to the end of its line.
    Unterminated,
    Comment,
    /// A quotation mark or the like, which belongs to the datum after it.
    Prefix,
}

pub fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "()[]\";'`,\u{feff}".contains(c)
}

/// The length of what `rest` starts with, up to and including an unescaped `quote`.
fn quoted_length(rest: &str, quote: u8) -> Option<usize> {
    let mut at = 1;
    while *rest.as_bytes().get(at)? != quote {
        at += 1 + usize::from(rest.as_bytes()[at] == b'\\');
    }
    Some(at + 1)
}

fn block_comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"#|" => (depth, at) = (depth + 1, at + 2),
            b"|#" if depth == 1 => return Some(at + 2),
            b"|#" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

fn first_token(rest: &str, first: char) -> (Token, usize) {
    let line = || rest.find('\n').unwrap_or(rest.len());
    let enclosed = |token, length: Option<usize>| {
        length.map_or_else(|| (Token::Unterminated, line()), |length| (token, length))
    };
    let word =
        |from: usize| rest[from..].find(is_delimiter).map_or(rest.len(), |length| from + length);
    match (first, rest.as_bytes().get(1)) {
        ('(', _) => (Token::Open(')'), 1),
        ('[', _) => (Token::Open(']'), 1),
        (')' | ']', _) => (Token::Close(first), 1),
        (';', _) => (Token::Comment, line()),
        ('"', _) => enclosed(Token::String, quoted_length(rest, b'"')),
        ('|', _) => enclosed(Token::Atom, quoted_length(rest, b'|')),
        ('#', Some(b'|')) => enclosed(Token::Comment, block_comment_length(rest)),
        ('#', Some(b'\\')) => (Token::Atom, word(rest.ceil_char_boundary(3))),
        ('#', Some(b';' | b'\'' | b'`' | b',')) | (',', Some(b'@')) => (Token::Prefix, 2),
        ('\'' | '`' | ',', _) => (Token::Prefix, 1),
        ('#', _) if rest[word(1)..].starts_with('(') => (Token::Open(')'), word(1) + 1),
        _ => (Token::Atom, word(first.len_utf8())),
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let (token, length) = first_token(rest, rest.chars().next()?);
        let start = text.len() - rest.len();
        end = start + length;
        Some((token, start..end))
    })
}

/// An index into [`Outline::nodes`].
pub type NodeId = usize;

pub struct Node {
    pub range: Range<usize>,
    /// [`Token::Open`] for a list.
    pub token: Token,
    /// For a list: whether the text closes it, with a bracket of either kind.
    pub is_closed: bool,
    pub parent: Option<NodeId>,
    pub children: Vec<NodeId>,
}

#[derive(Default)]
pub struct Outline {
    /// In the order in which they start.
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    /// The closing brackets that close nothing, and what is unterminated.
    pub strays: Vec<Range<usize>>,
}

/// The forms whose bodies are often not indented at all.
const FLUSH: &[&str] = &["library", "define-library"];

impl Outline {
    pub fn of(text: &str) -> Self {
        let tokens: Vec<_> = tokens(text).filter(|(token, _)| *token != Token::Comment).collect();
        let never_closed = never_closed(&tokens);
        let mut outline = Outline::default();
        // Each open list, with the indentation of the line that opens it.
        let mut open: Vec<(NodeId, usize)> = Vec::new();
        let (mut indentation, mut last_end, mut is_broken) = (0, 0, false);
        for ((token, range), never_closed) in tokens.into_iter().zip(never_closed) {
            if let Some(line_end) = text[last_end..range.start].rfind('\n') {
                indentation = range.start - (last_end + line_end + 1);
                while let Some(&(list, own)) = open.last()
                    && is_broken
                    && !matches!(token, Token::Close(_))
                    && own >= indentation
                    && !FLUSH.contains(&outline.head(list, text))
                {
                    outline.nodes[list].range.end = last_end;
                    open.pop();
                }
            }
            last_end = range.end;
            match (token, open.last()) {
                (Token::Prefix, _) => {}
                (Token::Unterminated, _) | (Token::Close(_), None) => outline.strays.push(range),
                (Token::Close(_), Some(&(list, _))) => {
                    (outline.nodes[list].range.end, outline.nodes[list].is_closed) =
                        (range.end, true);
                    open.pop();
                }
                (_, parent) => {
                    let (id, parent) = (outline.nodes.len(), parent.map(|&(list, _)| list));
                    outline.nodes.push(Node {
                        range,
                        token,
                        is_closed: false,
                        parent,
                        children: vec![],
                    });
                    match parent {
                        Some(list) => outline.nodes[list].children.push(id),
                        None => {
                            outline.roots.push(id);
                            is_broken = never_closed;
                        }
                    }
                    open.extend(matches!(token, Token::Open(_)).then_some((id, indentation)));
                }
            }
        }
        open.iter().for_each(|&(list, _)| outline.nodes[list].range.end = last_end);
        outline
    }

    /// The innermost node that has this offset in it, or at its end if it is an atom or is not closed.
    pub fn at(&self, offset: usize) -> Option<NodeId> {
        let last = self.nodes.partition_point(|node| node.range.start <= offset).checked_sub(1)?;
        self.ancestors(last)
            .find(|&id| offset < self.nodes[id].range.end + usize::from(!self.nodes[id].is_closed))
    }

    /// A node, and then the lists around it.
    pub fn ancestors(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(id), |&id| self.nodes[id].parent)
    }

    /// What follows a node in its list.
    pub fn after(&self, id: NodeId) -> &[NodeId] {
        let siblings = self.nodes[id].parent.map_or(&self.roots, |list| &self.nodes[list].children);
        &siblings[siblings.partition_point(|&other| other <= id)..]
    }

    pub fn text<'a>(&self, id: NodeId, text: &'a str) -> &'a str {
        &text[self.nodes[id].range.clone()]
    }

    /// The atom that a list starts with, or nothing.
    pub fn head<'a>(&self, list: NodeId, text: &'a str) -> &'a str {
        let first =
            self.nodes[list].children.first().filter(|&&id| self.nodes[id].token == Token::Atom);
        first.map_or("", |&id| self.text(id, text))
    }

    /// For a form that looks like a definition, the name that it defines.
    pub fn defined_name(&self, form: NodeId, text: &str) -> Option<NodeId> {
        let mut target = *self.nodes[form]
            .children
            .get(1)
            .filter(|_| self.head(form, text).starts_with("define"))?;
        while self.nodes[target].token != Token::Atom {
            target = *self.nodes[target].children.first()?;
        }
        Some(target)
    }

    /// The definition that has this atom for its name.
    pub fn definition_of(&self, name: NodeId, text: &str) -> Option<NodeId> {
        self.ancestors(name).take(4).find(|&form| self.defined_name(form, text) == Some(name))
    }
}

/// For each token, whether it opens a list that no bracket closes.
fn never_closed(tokens: &[(Token, Range<usize>)]) -> Vec<bool> {
    let (mut found, mut open) = (vec![false; tokens.len()], Vec::new());
    for (index, (token, _)) in tokens.iter().enumerate() {
        match token {
            Token::Open(_) => open.push(index),
            Token::Close(_) => _ = open.pop(),
            _ => {}
        }
    }
    open.into_iter().for_each(|index| found[index] = true);
    found
}
