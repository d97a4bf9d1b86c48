//! The types that the checker has inferred, beside the names that have no annotation.

use crate::analysis::{Analysis, Meaning, Occurrence};
use crate::outline::Outline;
use junco_expand::index::{Kind, Role};
use lsp_types::{InlayHint, InlayHintKind, InlayHintLabel};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;

/// The types of the subject's local variables. The checker gives types only to expressions.
pub struct BinderTypes<'a> {
    analysis: &'a Analysis,
    /// By the offset of each binder, the type of its first use, which no test can have narrowed yet.
    first_uses: FxHashMap<usize, &'a String>,
}

impl<'a> BinderTypes<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        let uses = analysis
            .in_subject()
            .iter()
            .rev()
            .filter(|found| found.role == Role::Use && found.meaning.kind == Kind::Local);
        let typed = uses.filter_map(|found| {
            Some((
                found.meaning.definition.as_ref()?.bytes.start,
                analysis.types.get(&found.place.bytes)?,
            ))
        });
        BinderTypes { analysis, first_uses: typed.collect() }
    }

    /// `None` for `Dyn`.
    pub fn of(&self, meaning: &Meaning) -> Option<&'a String> {
        let binder =
            meaning.definition.as_ref().filter(|place| self.analysis.is_in_subject(place))?;
        let (outline, text) = (binder.document.outline(), &binder.document.text);
        // For a variable with no uses: the value beside it, or the procedure that it names.
        let value = || {
            let atom = outline.at(binder.bytes.start)?;
            let form = outline
                .definition_of(atom, text)
                .filter(|&form| outline.nodes[atom].parent != Some(form));
            let value = form.or_else(|| {
                outline.after(atom).first().copied().filter(|_| outline.after(atom).len() == 1)
            })?;
            self.analysis.types.get(&outline.nodes[value].range)
        };
        self.first_uses
            .get(&binder.bytes.start)
            .copied()
            .or_else(value)
            .filter(|found| *found != "Dyn")
    }
}

pub fn hints(analysis: &Analysis, shown: Range<usize>) -> Vec<InlayHint> {
    let (binders, all) = (BinderTypes::new(analysis), analysis.in_subject());
    let start_of =
        |found: &Occurrence| found.meaning.definition.as_ref().map(|place| place.bytes.start);
    let declared: FxHashSet<_> =
        all.iter().filter(|found| found.role == Role::Declaration).filter_map(start_of).collect();
    let (document, outline) = (&analysis.subject, analysis.subject.outline());
    let is_annotated = |id| {
        outline.after(id).first().is_some_and(|&next| outline.text(next, &document.text) == ":")
    };
    let hint = |same_place: &[Occurrence]| {
        let Occurrence { place, meaning, .. } =
            same_place.iter().find(|found| found.role == Role::Definition)?;
        if !shown.contains(&place.bytes.start) || declared.contains(&place.bytes.start) {
            return None;
        }
        let found = if meaning.kind == Kind::Local {
            binders.of(meaning)?
        } else {
            meaning.declared.as_ref()?
        };
        let atom = outline.at(place.bytes.start)?;
        let form = outline.definition_of(atom, &document.text);
        let (after, label) = match form.map(|form| outline.nodes[form].children[1]) {
            Some(header) if header != atom => (header, result_of(found)?),
            None if meaning.kind != Kind::Local => return None,
            _ => (atom, found.as_str()),
        };
        (label != "Dyn" && !is_annotated(after)).then(|| InlayHint {
            position: document.position(outline.nodes[after].range.end),
            label: InlayHintLabel::String(format!(": {label}")),
            kind: Some(InlayHintKind::TYPE),
            padding_left: Some(true),
            padding_right: None,
            text_edits: None,
            tooltip: None,
            data: None,
        })
    };
    all.chunk_by(|a, b| a.place.bytes == b.place.bytes).filter_map(hint).collect()
}

/// The `R` of `(-> A … R)`.
fn result_of(arrow: &str) -> Option<&str> {
    let outline = Outline::of(arrow);
    let root = *outline.roots.first().filter(|&&root| outline.head(root, arrow) == "->")?;
    let parts = &outline.nodes[root].children;
    let end =
        parts.iter().position(|&part| outline.text(part, arrow) == ":").unwrap_or(parts.len());
    Some(outline.text(parts[end - 1], arrow))
}
