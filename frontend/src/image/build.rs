//! Expands a folder of libraries into an image.

use super::{Definition, Image, MacroSource};
use crate::{Disk, Options};
use cranelift_entity::EntityRef;
use junco_expand::binding::Binding;
use junco_expand::{Expander, Exports, Macro, prelude_of};
use junco_syntax::annotation::Primitive;
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

pub struct Built {
    /// For [`Image::new`]. Libraries that could not be expanded are left out.
    pub bytes: Vec<u8>,
    /// Rendered errors, undefined variables among them.
    pub problems: Vec<String>,
}

/// Expands every `.sld` file under `folder`.
pub fn build(folder: &Path, primitives: Vec<Primitive>) -> io::Result<Built> {
    let options = Options { library_path: vec![folder.to_owned()], ..Options::default() };
    let mut expander = Expander::new(Rc::new(Image::default()), Rc::new(Disk), primitives, options);
    let (mut libraries, mut forms) = (Vec::new(), Vec::new());
    for parts in library_names(folder)? {
        libraries.extend(expand_library(&mut expander, &parts));
        forms.extend(expander.unit.forms.drain(..).map(|(form, _)| form));
    }

    let mut definitions = FxHashMap::default();
    for form in &forms {
        if form.defines.is_none_or(|id| definitions.insert(id, form).is_some()) {
            let message = "a built-in library may only define variables, each of them once";
            expander.diagnostics.push(Diagnostic::error(form.exprs[form.root].span, message));
        }
    }
    libraries.sort_by(|(a, _), (b, _)| a.cmp(b));
    let bytes = encode(&expander, &libraries, &definitions);
    let problems =
        expander.diagnostics.iter().map(|problem| problem.render(&expander.sources, false));
    let mut problems: Vec<_> = problems.collect();
    problems.sort();
    problems.dedup();
    Ok(Built { bytes, problems })
}

fn library_names(root: &Path) -> io::Result<Vec<Vec<String>>> {
    let (mut names, mut folders) = (Vec::new(), vec![PathBuf::new()]);
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(root.join(&folder))? {
            let path = folder.join(entry?.file_name());
            if root.join(&path).is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "sld") {
                names.push(
                    path.with_extension("").iter().map(|part| part.display().to_string()).collect(),
                );
            }
        }
    }
    names.sort();
    Ok(names)
}

/// The units are never ended, so that the macros' source stays.
fn expand_library(expander: &mut Expander, parts: &[String]) -> Option<(String, Exports)> {
    expander.begin_unit(expander.scopes.current, true);
    let name: Vec<_> = parts.iter().map(|part| expander.syntax.symbol(part, Span::NONE)).collect();
    let name = expander.syntax.proper_list(&name, Span::NONE);
    let exports = expander.attempt(|expander| expander.library(name));
    expander.warn_of_undefined();
    Some((format!("({})", parts.join(" ")), exports?))
}

fn encode(
    expander: &Expander,
    libraries: &[(String, Exports)],
    definitions: &FxHashMap<GlobalId, &Form>,
) -> Vec<u8> {
    let libraries = libraries.iter().map(|(library, exports)| {
        let exports = exports.iter().filter(|&(_, &binding)| can_be_stored(binding));
        let exports = exports.map(|(&name, &binding)| (&**expander.syntax.name(name), binding));
        (library.as_str(), exports.collect())
    });
    let libraries: Vec<(&str, Vec<_>)> = libraries.collect();

    let undefined = Form::leaf(ExprKind::Literal(Literal::atom(Node::Void)));
    let powers = super::powers::of_definitions(definitions.values().copied(), &expander.primitives);
    let globals = (0..expander.globals.count()).map(GlobalId::new).map(|id| {
        let global = expander.globals.get(id);
        let Form { root, exprs, vars, .. } = definitions.get(&id).copied().unwrap_or(&undefined);
        let (exprs, vars) = (exprs.values().cloned().collect(), vars.values().cloned().collect());
        let powers = powers.get(&id).copied().unwrap_or_default();
        entry((&global.name, global.mutable, powers, Definition { root: *root, exprs, vars }))
    });
    // A local macro keeps its number, but nothing can refer to it.
    let macros = expander.macros.iter().flatten().map(|definition| match definition.home.depth {
        0 => entry((&definition.name, macro_source(expander, definition))),
        _ => entry(&definition.name),
    });
    join_tables(&[
        libraries.iter().map(entry).collect(),
        globals.collect(),
        macros.collect(),
        prelude_of(&libraries).into_iter().map(entry).collect(),
    ])
}

/// The types that the libraries define are left out.
fn can_be_stored(binding: Binding) -> bool {
    !matches!(binding, Binding::Local(_) | Binding::Type(_) | Binding::Pattern { .. })
}

fn entry(value: impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(&value).expect("every part of an entry can be stored")
}

/// Lays out the entries of each table, in the order of `Table`.
fn join_tables(tables: &[Vec<Vec<u8>>]) -> Vec<u8> {
    let word = |number: usize| (number as u32).to_le_bytes();
    let mut image = vec![0; 4 * tables.len()];
    for (index, entries) in tables.iter().enumerate() {
        let mut table = Vec::from(word(entries.len()));
        for entry in entries {
            table.extend(word(image.len()));
            image.extend(entry);
        }
        let position = word(image.len());
        image[4 * index..][..4].copy_from_slice(&position);
        image.extend(table);
    }
    image
}

fn macro_source<'a>(expander: &'a Expander, definition: &Macro) -> MacroSource<'a> {
    let (mut idents, mut uses) = (Vec::new(), Vec::new());
    let mut indices = FxHashMap::default();
    let mut form = expander.syntax.to_literal_with(definition.source, |ident| {
        uses.push(*indices.entry(ident).or_insert_with(|| {
            let binding = expander.resolve_at(ident, definition.home).binding;
            idents.push((&**expander.syntax.name(ident), binding.filter(|&b| can_be_stored(b))));
            idents.len() as u32 - 1
        }));
    });
    // The spellings are in `idents`.
    for node in &mut form.nodes {
        if let Node::Symbol(name) = node {
            *name = "".into();
        }
    }
    MacroSource { idents, form, uses }
}
