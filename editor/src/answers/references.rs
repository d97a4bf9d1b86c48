//! From a name to its definition and to all its uses, and renaming those.

use super::Refusal;
use super::scope::is_in_scope;
use crate::analysis::{Analysis, DocumentRange, Meaning, Occurrence};
use crate::paths::sources_under;
use crate::workspace::Workspace;
use junco_expand::index::{Kind, Role};
use junco_syntax::read::is_plain_symbol;
use lsp_server::ErrorCode;
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, TextEdit};
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

pub fn definitions(analysis: &Analysis, offset: usize) -> Vec<Location> {
    let places = analysis.at(offset).iter().filter_map(|found| found.meaning.definition.as_ref());
    let mut locations: Vec<_> = places.map(DocumentRange::location).collect();
    locations.dedup();
    locations
}

fn is_same(a: &Meaning, b: &Meaning) -> bool {
    match (&a.definition, &b.definition) {
        (Some(here), Some(there)) => here.key() == there.key() && a.made_up == b.made_up,
        (None, None) => a.builtin == b.builtin && (a.builtin.is_some() || a.kind == b.kind),
        _ => false,
    }
}

/// The occurrences in one analysis that share a meaning with any of `named`.
fn alike<'a>(named: &[Occurrence], all: &'a [Occurrence]) -> impl Iterator<Item = &'a Occurrence> {
    all.iter().filter(|found| named.iter().any(|one| is_same(&one.meaning, &found.meaning)))
}

pub fn highlights(analysis: &Analysis, offset: usize) -> Vec<DocumentHighlight> {
    let highlight = |found: &Occurrence| DocumentHighlight {
        range: found.place.location().range,
        kind: Some(if found.role == Role::Definition {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    let mut all: Vec<_> =
        alike(analysis.at(offset), analysis.in_subject()).map(highlight).collect();
    all.dedup_by_key(|found| found.range);
    all
}

/// The analysis, and one of each other file of the project that may use a top-level name.
fn with_users(
    workspace: &Arc<Workspace>,
    analysis: &Arc<Analysis>,
    named: &[Occurrence],
) -> Vec<Arc<Analysis>> {
    let mut analyses = vec![analysis.clone()];
    let shared = named
        .iter()
        .filter(|found| found.meaning.kind != Kind::Local)
        .filter_map(|found| found.meaning.definition.as_ref());
    let mut spellings: BTreeSet<String> = shared.map(|place| place.text().to_owned()).collect();
    if spellings.is_empty() {
        return analyses;
    }
    let beside = analysis.subject.path.parent().map(PathBuf::from);
    let roots = if workspace.project.roots.is_empty() {
        Vec::from_iter(beside)
    } else {
        workspace.project.roots.clone()
    };
    let paths: BTreeSet<_> =
        sources_under(&roots).into_iter().chain(workspace.open.keys().cloned()).collect();
    let mut unread: Vec<_> = paths.iter().filter_map(|path| workspace.document(path)).collect();
    while let Some(latest) = analyses.last() {
        // A library may pass the name on under another.
        let aliases = alike(named, &latest.occurrences).filter(|found| found.role == Role::Alias);
        spellings.extend(aliases.map(|found| found.place.text().to_owned()));
        unread.retain(|document| !latest.files.contains(&document.path));
        let is_user = |text: &str| spellings.iter().any(|spelling| text.contains(spelling));
        let Some(next) = unread.iter().position(|document| is_user(&document.text)) else { break };
        analyses.push(workspace.indexed(&unread.remove(next)));
    }
    analyses
}

/// Each place in those analyses where the name is, once and in order.
fn everywhere<'a>(analyses: &'a [Arc<Analysis>], named: &[Occurrence]) -> Vec<&'a Occurrence> {
    // The number of an undefined variable means nothing in another analysis.
    let is_portable = |found: &Occurrence| found.meaning.definition.is_some();
    let searched = if named.iter().all(is_portable) { analyses } else { &analyses[..1] };
    let mut all: Vec<_> =
        searched.iter().flat_map(|analysis| alike(named, &analysis.occurrences)).collect();
    all.sort_by_key(|found| (found.place.key(), found.role == Role::Use));
    all.dedup_by(|a, b| a.place.key() == b.place.key());
    all
}

pub fn references(
    workspace: &Arc<Workspace>,
    analysis: &Arc<Analysis>,
    offset: usize,
    with_definitions: bool,
) -> Vec<Location> {
    let named = analysis.at(offset);
    let analyses = with_users(workspace, analysis, named);
    let all = everywhere(&analyses, named).into_iter();
    all.filter(|found| with_definitions || found.role != Role::Definition)
        .map(|found| found.place.location())
        .collect()
}

fn refusal(message: String) -> Refusal {
    (ErrorCode::RequestFailed, message)
}

pub fn renamable(analysis: &Analysis, offset: usize) -> Result<&Occurrence, Refusal> {
    let found = analysis
        .at(offset)
        .first()
        .ok_or_else(|| refusal("there is no name here that can be renamed".to_owned()))?;
    let name = found.place.text();
    match &found.meaning.definition {
        None => Err(refusal(format!("{name} is not defined in this program"))),
        Some(_) if found.meaning.made_up.is_some() => {
            Err(refusal(format!("a macro makes up the name {name}")))
        }
        Some(_) => Ok(found),
    }
}

pub fn rename(
    workspace: &Arc<Workspace>,
    analysis: &Arc<Analysis>,
    offset: usize,
    new: &str,
) -> Result<Value, Refusal> {
    let picked = renamable(analysis, offset)?;
    if !is_plain_symbol(new) {
        return Err(refusal(format!("`{new}` is not a name")));
    }
    let analyses = with_users(workspace, analysis, analysis.at(offset));
    if !analyses.iter().all(|analysis| analysis.is_whole) {
        return Err((ErrorCode::ContentModified, "the files have changed meanwhile".to_owned()));
    }
    let all = everywhere(&analyses, analysis.at(offset));

    // The name to change is the definition's or an alias's: the longest that the picked one ends with.
    // Whatever stands before that is the `prefix` of an import, and stays.
    let origins: Vec<_> = all
        .iter()
        .filter(|found| matches!(found.role, Role::Definition | Role::Alias))
        .map(|found| found.place.text())
        .collect();
    let origin_of = |name: &str| {
        origins
            .iter()
            .filter(|origin| name.ends_with(**origin))
            .max_by_key(|origin| origin.len())
            .copied()
    };
    let old = origin_of(picked.place.text()).unwrap_or(picked.place.text());
    let prefix_of = |name: &'_ str| name.len() - old.len();
    let new =
        new.strip_prefix(&picked.place.text()[..prefix_of(picked.place.text())]).unwrap_or(new);

    let mut changes: BTreeMap<&str, Vec<TextEdit>> = BTreeMap::new();
    for Occurrence { place, .. } in
        all.iter().filter(|found| origin_of(found.place.text()) == Some(old))
    {
        let renamed = format!("{}{new}", &place.text()[..prefix_of(place.text())]);
        changes
            .entry(place.document.uri.as_str())
            .or_default()
            .push(TextEdit::new(place.location().range, renamed));
    }
    if let Some(other) =
        analyses.iter().find_map(|analysis| clash(analysis, &all, new).filter(|_| new != old))
    {
        return Err(refusal(format!("{new} already means something else at {}", line_of(other))));
    }
    let is_derived = |found: &&Occurrence| {
        let has_old = found.meaning.made_up.as_ref().is_some_and(|name| name.contains(old));
        let source = found.meaning.definition.as_ref().filter(|_| has_old);
        source.is_some_and(|source| all.iter().any(|own| own.place.key() == source.key()))
    };
    if let Some(derived) =
        analyses.iter().flat_map(|analysis| &analysis.occurrences).find(is_derived)
    {
        let (name, line) = (derived.place.text(), line_of(&derived.place));
        return Err(refusal(format!("a macro makes {name}, at {line}, out of this name")));
    }
    if let Some(unknown) = analyses.iter().find_map(|analysis| unexpanded(analysis, old)) {
        return Err(refusal(format!("an error hides what {old} means at {}", line_of(&unknown))));
    }
    Ok(json!({"changes": changes}))
}

fn line_of(place: &DocumentRange) -> String {
    let file = place.document.path.file_name().unwrap_or_default().display();
    format!("{file}:{}", place.location().range.start.line + 1)
}

/// A place where a name is written with no known meaning, in a top-level form that has an error.
fn unexpanded(analysis: &Analysis, name: &str) -> Option<DocumentRange> {
    let errors = analysis.problems.iter().filter(|problem| problem.is_error);
    errors.filter_map(|problem| problem.place.as_ref()).find_map(
        |DocumentRange { document, bytes }| {
            let outline = document.outline();
            let form = outline.ancestors(outline.at(bytes.start)?).last()?;
            let inside = outline.nodes[form..]
                .iter()
                .take_while(|node| node.range.start < outline.nodes[form].range.end);
            let places = inside.map(|node| DocumentRange {
                document: document.clone(),
                bytes: node.range.clone(),
            });
            let is_known = |place: &DocumentRange| {
                analysis
                    .occurrences
                    .binary_search_by_key(&place.key(), |found| found.place.key())
                    .is_ok()
            };
            places
                .filter(|place| place.text() == name && analysis.is_in_subject(place))
                .find(|place| !is_known(place))
        },
    )
}

/// A place where `new` is written, and where either it or the renamed name could capture the other.
fn clash<'a>(
    analysis: &'a Analysis,
    renamed: &[&Occurrence],
    new: &str,
) -> Option<&'a DocumentRange> {
    let reaches = |binder: &Occurrence, place: &DocumentRange| {
        analysis.is_in_subject(place) && is_in_scope(binder, place.bytes.start, analysis)
    };
    let captures = |binder: &Occurrence, used: &Occurrence| {
        let is_shielded = used.meaning.definition.as_ref().is_some_and(|own| {
            let binders = analysis.at(own.bytes.start);
            reaches(binder, own) && !binders.iter().any(|inner| reaches(inner, &binder.place))
        });
        reaches(binder, &used.place) && !is_shielded
    };
    let others = analysis.occurrences.iter().filter(|found| found.place.text() == new);
    let mut others =
        others.filter(|other| renamed.iter().all(|own| !is_same(&own.meaning, &other.meaning)));
    let found = others.find(|other| {
        renamed.iter().any(|own| match (own.role, other.role) {
            // A binder captures a use of the other, unless that has its own binder further in.
            (_, Role::Definition) if captures(other, own) => true,
            (Role::Definition, _) if captures(own, other) => true,
            // An import of it would hide what a file already means by that name.
            _ => {
                own.meaning.kind != Kind::Local
                    && other.meaning.kind != Kind::Local
                    && own.place.document.path == other.place.document.path
            }
        })
    });
    found.map(|other| &other.place)
}
