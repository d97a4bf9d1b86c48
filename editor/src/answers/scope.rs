//! How far a local name reaches, judged from the brackets around its binder.

use crate::analysis::{Analysis, Occurrence};
use crate::outline::NodeId;
use junco_expand::index::{Kind, Role};

/// Whether this is a binder in the subject whose form is around the offset. That form is the nearest
/// list around the binder that starts with a keyword or a macro, or for a definition the next one out.
pub fn is_in_scope(binder: &Occurrence, offset: usize, analysis: &Analysis) -> bool {
    if binder.role != Role::Definition
        || matches!(binder.meaning.kind, Kind::Global(_))
        || !analysis.is_in_subject(&binder.place)
    {
        return false;
    }
    let (outline, text) = (analysis.subject.outline(), &analysis.subject.text);
    let Some(atom) = outline.at(binder.place.bytes.start) else { return false };
    let is_form = |&list: &NodeId| {
        let head = outline.nodes[list]
            .children
            .first()
            .map(|&head| analysis.at(outline.nodes[head].range.start));
        head.unwrap_or_default()
            .iter()
            .any(|found| found.role == Role::Use && found.meaning.kind == Kind::Syntax)
    };
    let inner = outline.definition_of(atom, text).unwrap_or(atom);
    outline.ancestors(inner).skip(1).find(is_form).is_some_and(|form| {
        let (range, is_closed) = (&outline.nodes[form].range, outline.nodes[form].is_closed);
        // A list that is still open goes on past its last token.
        let is_at_open_end =
            || !is_closed && text.get(range.end..offset).is_some_and(|gap| gap.trim().is_empty());
        range.contains(&offset) || is_at_open_end()
    })
}
