//! The definitions in a file, by their looks, so that no error and no macro can hide them.

use crate::analysis::has_brackets;
use crate::document::Document;
use crate::outline::{NodeId, Outline, Token};
use lsp_types::SymbolKind;
use serde_json::{Value, json};

/// Definitions inside more than this many forms are left out.
const MAX_DEPTH: usize = 16;

/// The forms whose parts belong to the body around them.
const SPLICING: &[&str] = &["begin", "typed"];

struct Symbol {
    name: NodeId,
    form: NodeId,
    kind: SymbolKind,
    inner: Vec<Symbol>,
}

/// As a tree if the editor `nests` them, and otherwise as a list.
pub fn symbols(document: &Document, nests: bool) -> Value {
    let finder = Finder { document, outline: document.outline() };
    let found =
        if has_brackets(document) { finder.among(&finder.outline.roots, 0) } else { Vec::new() };
    if nests {
        return finder.tree(&found);
    }
    let mut list = Vec::new();
    finder.flatten(&found, None, &mut list);
    list.into()
}

struct Finder<'a> {
    document: &'a Document,
    outline: &'a Outline,
}

impl Finder<'_> {
    fn text(&self, id: NodeId) -> &str {
        self.outline.text(id, &self.document.text)
    }

    fn range(&self, id: NodeId) -> lsp_types::Range {
        self.document.range(&self.outline.nodes[id].range)
    }

    fn parts(&self, id: NodeId) -> &[NodeId] {
        &self.outline.nodes[id].children
    }

    fn atoms<'a>(&'a self, ids: &'a [NodeId]) -> impl Iterator<Item = NodeId> {
        ids.iter().copied().filter(|&id| {
            self.outline.nodes[id].token == Token::Atom && !self.text(id).starts_with(['#', '.'])
        })
    }

    fn among(&self, forms: &[NodeId], depth: usize) -> Vec<Symbol> {
        forms
            .iter()
            .filter(|_| depth < MAX_DEPTH)
            .flat_map(|&form| self.of(form, depth + 1))
            .collect()
    }

    fn of(&self, form: NodeId, depth: usize) -> Vec<Symbol> {
        let (text, parts) = (&self.document.text, self.parts(form));
        let leaf = |name, kind| Symbol { name, form: name, kind, inner: Vec::new() };
        let whole = |name, kind, inner| vec![Symbol { name, form, kind, inner }];
        match (self.outline.head(form, text), self.outline.defined_name(form, text), parts) {
            ("define-library" | "library", _, &[_, name, ref body @ ..]) => {
                whole(name, SymbolKind::MODULE, self.among(body, depth))
            }
            ("cond-expand", ..) => {
                parts.iter().flat_map(|&clause| self.among(self.parts(clause), depth)).collect()
            }
            (head, ..) if SPLICING.contains(&head) => self.among(parts, depth),
            ("define-values", _, &[_, names, ..]) => {
                self.atoms(self.parts(names)).map(|name| leaf(name, SymbolKind::VARIABLE)).collect()
            }
            (
                "define-record-type",
                Some(name),
                &[_, _, constructor, predicate, ref fields @ ..],
            ) if self.parts(predicate).is_empty() => {
                let named = [*self.parts(constructor).first().unwrap_or(&constructor), predicate];
                let accessors = fields
                    .iter()
                    .flat_map(|&field| self.atoms(self.parts(field).get(1..).unwrap_or_default()));
                let procedures = self
                    .atoms(&named)
                    .chain(accessors)
                    .map(|name| leaf(name, SymbolKind::FUNCTION));
                whole(name, SymbolKind::STRUCT, procedures.collect())
            }
            ("define-record-type", Some(name), _) => whole(name, SymbolKind::STRUCT, Vec::new()),
            ("define-type", Some(name), _) => whole(name, SymbolKind::INTERFACE, Vec::new()),
            ("define-syntax" | "define-macro", Some(name), _) => {
                whole(name, SymbolKind::OPERATOR, Vec::new())
            }
            (_, Some(name), &[_, target, ref body @ ..]) if target != name => {
                whole(name, SymbolKind::FUNCTION, self.among(body, depth))
            }
            (_, Some(name), &[.., value])
                if ["lambda", "λ", "case-lambda"].contains(&self.outline.head(value, text)) =>
            {
                whole(name, SymbolKind::FUNCTION, self.among(self.parts(value), depth))
            }
            (_, Some(name), _) => whole(name, SymbolKind::VARIABLE, Vec::new()),
            _ => Vec::new(),
        }
    }

    fn tree(&self, symbols: &[Symbol]) -> Value {
        Value::from_iter(symbols.iter().map(|&Symbol { name, form, kind, ref inner }| {
            json!({
                "name": self.text(name),
                "kind": kind,
                "range": self.range(form),
                "selectionRange": self.range(name),
                "children": self.tree(inner),
            })
        }))
    }

    fn flatten(&self, symbols: &[Symbol], container: Option<&str>, list: &mut Vec<Value>) {
        for &Symbol { name, form, kind, ref inner } in symbols {
            let location = json!({"uri": self.document.uri, "range": self.range(form)});
            list.push(json!({"name": self.text(name), "kind": kind, "location": location, "containerName": container}));
            self.flatten(inner, Some(self.text(name)), list);
        }
    }
}
