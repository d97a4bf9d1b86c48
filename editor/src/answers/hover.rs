//! A name's type and its description.

use super::hints::BinderTypes;
use crate::analysis::{Analysis, DocumentRange, Meaning, Occurrence};
use junco_expand::index::{Kind, Role};
use junco_frontend::{Description, descriptions};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

/// A longer definition is shown by its first line.
const LONGEST_HEADER: usize = 300;

pub fn hover(analysis: &Analysis, offset: usize, as_markdown: bool) -> Option<Hover> {
    let (place, lines, description) = match analysis.at(offset).first() {
        Some(found) => (
            found.place.clone(),
            summary(found, analysis),
            description(found.place.text(), &found.meaning),
        ),
        // On a bracket or a constant, the type of that expression.
        None => {
            let (document, outline) = (&analysis.subject, analysis.subject.outline());
            let bytes = outline.nodes[outline.at(offset)?].range.clone();
            let is_list = document.text[bytes.clone()].starts_with(['(', '[']);
            let is_on_it = !is_list || offset == bytes.start || offset + 1 == bytes.end;
            let found = analysis.types.get(&bytes).filter(|_| is_on_it)?;
            (DocumentRange { document: document.clone(), bytes }, found.clone(), None)
        }
    };
    let (kind, code) = match as_markdown {
        true => (MarkupKind::Markdown, format!("```scheme\n{lines}\n```")),
        false => (MarkupKind::PlainText, lines),
    };
    let value = code + &description.map(|text| format!("\n\n{text}")).unwrap_or_default();
    let contents = HoverContents::Markup(MarkupContent { kind, value });
    Some(Hover { contents, range: Some(place.location().range) })
}

fn summary(found: &Occurrence, analysis: &Analysis) -> String {
    let Occurrence { place, meaning, role } = found;
    let is_known = |found: &&String| *found != "Dyn";
    let here = analysis.types.get(&place.bytes).filter(|_| *role == Role::Use).filter(is_known);
    let ty = match meaning.kind {
        // A test may have narrowed it here.
        Kind::Local => here.cloned().or_else(|| BinderTypes::new(analysis).of(meaning).cloned()),
        _ => type_of(meaning).or_else(|| here.cloned()),
    };
    let usage = || {
        builtin(place.text(), meaning)
            .map(|found| found.usage.clone())
            .filter(|usage| usage.starts_with('('))
    };
    let header =
        meaning.definition.as_ref().and_then(|name| header(name, meaning.kind)).or_else(usage);
    let lines = ty.map(|ty| format!("{} : {ty}", place.text())).into_iter().chain(header);
    Some(Vec::from_iter(lines).join("\n"))
        .filter(|text| !text.is_empty())
        .unwrap_or_else(|| place.text().to_owned())
}

/// The type of a top-level variable.
pub fn type_of(meaning: &Meaning) -> Option<String> {
    match &meaning.builtin {
        Some(name) if let Some(&signature) = junco_types::signatures().get(&**name) => {
            Some(signature.to_owned())
        }
        _ => meaning.declared.clone(),
    }
}

/// How a definition starts: `(f x y)` for a procedure, and the whole of one for a type.
fn header(name: &DocumentRange, kind: Kind) -> Option<String> {
    let (outline, text) = (name.document.outline(), &name.document.text);
    let atom = outline.at(name.bytes.start)?;
    let form = outline.definition_of(atom, text)?;
    let shown = match kind {
        Kind::Type => form,
        _ => Some(outline.nodes[form].children[1]).filter(|&header| header != atom)?,
    };
    let shown = outline.text(shown, text);
    Some(if shown.len() > LONGEST_HEADER { shown.lines().next()? } else { shown }.to_owned())
}

/// A built-in is described under a name that some library exports it by.
fn builtin(spelling: &str, meaning: &Meaning) -> Option<&'static Description> {
    descriptions(meaning.builtin.as_ref()?).first().or(descriptions(spelling).first())
}

/// The line that describes a built-in, or the comment above a definition.
pub fn description(spelling: &str, meaning: &Meaning) -> Option<String> {
    if let Some(found) = builtin(spelling, meaning) {
        return Some(found.text.clone());
    }
    let name = meaning.definition.as_ref()?;
    let (outline, text) = (name.document.outline(), &name.document.text);
    let form = outline.definition_of(outline.at(name.bytes.start)?, text)?;
    let above =
        text[..outline.nodes[form].range.start].trim_end_matches([' ', '\t']).strip_suffix('\n')?;
    let above = above.rsplit('\n').map(str::trim).skip_while(|line| line.starts_with("(: "));
    let mut comment: Vec<_> = above
        .map_while(|line| Some(line.strip_prefix(';')?.trim_start_matches(';').trim()))
        .collect();
    comment.reverse();
    (!comment.is_empty()).then(|| comment.join("\n"))
}
