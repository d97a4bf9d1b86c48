//! Makes a text that is being typed readable, so that the rest of it can be analysed.

use crate::document::Document;
use crate::outline::{Outline, Token};
use junco_syntax::read::{Input, Text, skip};
use std::ops::Range;

/// After so many errors that are not about brackets, the text is left as it is.
const MAX_BLANKED: usize = 100;

pub struct Repair {
    pub text: String,
    /// Where a bracket was put in, by its offset in the new text.
    insertions: Vec<usize>,
    /// The top-level forms and other parts that were changed, in the original text.
    pub broken: Vec<Range<usize>>,
}

/// Where the reader fails in a text from some offset on, and where that top-level form starts.
fn first_error(text: &str, from: usize) -> Option<(Range<usize>, usize)> {
    let mut input = Text::new(&text[from..], from as u32);
    loop {
        let form = input.position() as usize;
        match skip(&mut input) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => return Some((error.span.start as usize..error.span.end as usize, form)),
        }
    }
}

/// The end of any first line that is not for the reader.
pub fn start_of_forms(text: &str) -> usize {
    let has_header = ["#!/", "#lang"].iter().any(|start| text.starts_with(start));
    if has_header { text.find('\n').unwrap_or(text.len()) } else { 0 }
}

fn blank(text: &mut String, range: Range<usize>) {
    let spaces = text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    text.replace_range(range, &spaces.collect::<String>());
}

impl Repair {
    /// `None` if the text can be read as it is.
    pub fn of(document: &Document) -> Option<Self> {
        let start = start_of_forms(&document.text);
        first_error(&document.text, start)?;

        let mut repair = Repair::balanced(&document.text, document.outline());
        let mut from = start;
        for _ in 0..MAX_BLANKED {
            let Some((error, form)) = first_error(&repair.text, from) else { break };
            let error = repair.text.floor_char_boundary(error.start)
                ..repair.text.ceil_char_boundary(error.end);
            let outline = document.outline();
            let root = outline
                .at(repair.original(error.start))
                .and_then(|id| outline.ancestors(id).last());
            let place = repair.original(error.start)..repair.original(error.end);
            repair.broken.push(root.map_or(place, |root| outline.nodes[root].range.clone()));
            // Blanking a bracket would only unbalance the form again, so then all of it goes.
            let is_bracket =
                error.is_empty() || repair.text[error.clone()].contains(['(', ')', '[', ']']);
            let whole = || {
                let rest = Outline::of(&repair.text[form..]);
                form..rest
                    .roots
                    .first()
                    .map_or(repair.text.len(), |&root| form + rest.nodes[root].range.end)
            };
            let blanked = if is_bracket { whole() } else { error };
            blank(&mut repair.text, blanked);
            from = form;
        }
        Some(repair)
    }

    /// The text with the brackets that its outline implies.
    fn balanced(original: &str, outline: &Outline) -> Self {
        let (mut text, mut broken, mut missing) =
            (original.to_owned(), outline.strays.clone(), Vec::new());
        outline.strays.iter().for_each(|stray| blank(&mut text, stray.clone()));
        let mut root = 0..0;
        for (id, node) in outline.nodes.iter().enumerate() {
            if node.parent.is_none() {
                root = node.range.clone();
            }
            let (Token::Open(closer), end) = (node.token, node.range.end) else { continue };
            if !node.is_closed {
                missing.push((end, std::cmp::Reverse(id), closer));
            } else if !text[..end].ends_with(closer) {
                text.replace_range(end - 1..end, closer.encode_utf8(&mut [0; 4]));
            } else {
                continue;
            }
            broken.push(root.clone());
        }
        broken.dedup();
        // Of the lists that end at one place, the innermost is closed first.
        missing.sort();
        let (mut repaired, mut insertions, mut copied) = (String::new(), Vec::new(), 0);
        for (at, _, closer) in missing {
            repaired += &text[std::mem::replace(&mut copied, at)..at];
            insertions.push(repaired.len());
            repaired.push(closer);
        }
        Repair { text: repaired + &text[copied..], insertions, broken }
    }

    /// Where an offset in the new text is in the original.
    pub fn original(&self, offset: usize) -> usize {
        offset - self.insertions.partition_point(|&at| at < offset)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn repaired(text: &str) -> Option<Repair> {
        Repair::of(&Document::new("untitled:a".parse().unwrap(), "a".into(), text))
    }

    #[test]
    fn lists_end_where_the_indentation_says() {
        for (text, expected) in [
            ("(a (b [c\n(d)", "(a (b [c]))\n(d)"),
            ("(m\n  (f (g x)\n  (h))", "(m\n  (f (g x))\n  (h))"),
            ("(a]) (b #\\( \"(\")", "(a)  (b #\\( \"(\")"),
            ("(a \"b\n(c)", "(a   )\n(c)"),
            ("(a #q) (b . ) (c)", "(a   )        (c)"),
        ] {
            assert_eq!(repaired(text).unwrap().text, expected);
        }
        assert!(repaired("(a\n(b)) ; (").is_none());
    }

    #[test]
    fn any_text_becomes_readable_and_keeps_its_offsets() {
        let pieces =
            ["(", "(", ")", "[", "]", "\n", " ", "é", "\"", "'", "#", "|", ";", "\\", ".", "#;"];
        let mut seed = 1_u64;
        for _ in 0..5_000 {
            let mut piece = || {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                pieces[(seed >> 60) as usize]
            };
            let text: String = (0..12).map(|_| piece()).collect();
            let Some(repair) = repaired(&text) else { continue };
            for (at, _) in repair.text.match_indices('é') {
                assert!(text[repair.original(at)..].starts_with('é'), "{text:?}");
            }
            assert!(first_error(&repair.text, 0).is_none(), "{text:?} became {:?}", repair.text);
        }
    }
}
