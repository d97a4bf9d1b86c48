//! The names in scope that start with what has been typed.

use super::hints::BinderTypes;
use super::hover::{description, type_of};
use super::scope::is_in_scope;
use crate::analysis::{Analysis, Meaning};
use crate::outline::{Token, is_delimiter, tokens};
use junco_expand::index::Kind;
use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, Documentation, TextEdit};
use rustc_hash::FxHashSet;

pub fn complete(analysis: &Analysis, offset: usize) -> Vec<CompletionItem> {
    let document = &analysis.subject;
    let is_in_prose = tokens(&document.text)
        .take_while(|(_, range)| range.start < offset)
        .last()
        .is_some_and(|(token, range)| match token {
            Token::String => offset < range.end,
            Token::Comment | Token::Unterminated => offset <= range.end,
            _ => false,
        });
    if is_in_prose {
        return Vec::new();
    }
    let typed = document.text[..offset].trim_end_matches(|c| !is_delimiter(c)).len()..offset;
    let (prefix, range) = (&document.text[typed.clone()], document.range(&typed));

    // An editor that finds words by its own rules would keep the `string-` of `string-a`, so each item
    // says what it replaces.
    let binders = BinderTypes::new(analysis);
    let item = |(rank, (name, meaning)): (usize, (&str, &Meaning))| CompletionItem {
        label: name.to_owned(),
        kind: Some(kind_of(meaning)),
        detail: if meaning.kind == Kind::Local {
            binders.of(meaning).cloned()
        } else {
            type_of(meaning)
        },
        documentation: description(name, meaning).map(Documentation::String),
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, name.to_owned()))),
        ..CompletionItem::default()
    };
    let locals = analysis
        .in_subject()
        .iter()
        .rev()
        .filter(|found| found.place.bytes != typed && is_in_scope(found, offset, analysis));
    let mut top_level: Vec<_> =
        analysis.visible.iter().map(|(name, meaning)| (name.as_str(), meaning)).collect();
    top_level.sort_by_key(|&(name, meaning)| (meaning.builtin.is_some(), name));
    let mut seen = FxHashSet::default();
    let all = locals.map(|found| (found.place.text(), &found.meaning)).chain(top_level);
    all.filter(|&(name, _)| name.starts_with(prefix) && seen.insert(name))
        .enumerate()
        .map(item)
        .collect()
}

fn kind_of(meaning: &Meaning) -> CompletionItemKind {
    let is_procedure = || type_of(meaning).is_some_and(|found| found.contains("->"));
    match meaning.kind {
        Kind::Syntax => CompletionItemKind::KEYWORD,
        Kind::Type => CompletionItemKind::CLASS,
        _ if meaning.builtin.is_some() || is_procedure() => CompletionItemKind::FUNCTION,
        _ => CompletionItemKind::VARIABLE,
    }
}
