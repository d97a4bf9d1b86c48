//! Expands a folder of libraries into an image.

use super::Image;
use super::encode::Encoder;
use crate::Options;
use cranelift_entity::EntityRef;
use junco_expand::{Expander, Exports, Macro};
use junco_syntax::annotation::Primitive;
use junco_syntax::core::{ExprKind, Form, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::{Literal, Node};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;
use std::io;
use std::path::{Path, PathBuf};

pub struct Built {
    /// For [`Image::new`]. Libraries that could not be expanded are left out.
    pub bytes: Vec<u8>,
    /// Rendered errors, undefined variables among them.
    pub problems: Vec<String>,
}

/// Expands every `.sld` file under `folder`.
pub fn build(folder: &Path, primitives: Vec<Primitive>) -> io::Result<Built> {
    let options = Options { library_path: vec![folder.to_owned()], ..Options::default() };
    let mut expander = Expander::new(std::rc::Rc::new(Image::default()), primitives, options);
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
    let bytes = encode(&mut expander, &libraries, &definitions);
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
    expander: &mut Expander,
    libraries: &[(String, Exports)],
    definitions: &FxHashMap<GlobalId, &Form>,
) -> Vec<u8> {
    let mut encoder = Encoder(vec![0; 12]);
    let libraries = table(&mut encoder, libraries, |encoder, (name, exports)| {
        encoder.text(name).list(exports.iter(), |encoder, (&name, &binding)| {
            encoder.text(expander.syntax.name(name)).binding(Some(binding))
        });
    });
    let undefined = Form::leaf(ExprKind::Literal(Literal::atom(Node::Void)));
    let powers = super::powers::of_definitions(definitions.values().copied(), &expander.primitives);
    let ids = (0..expander.globals.count()).map(GlobalId::new);
    let globals = table(&mut encoder, ids, |encoder, id| {
        let global = expander.globals.get(id);
        encoder
            .text(&global.name)
            .flag(global.mutable)
            .powers(powers.get(&id).copied().unwrap_or_default());
        encoder.form(definitions.get(&id).copied().unwrap_or(&undefined));
    });
    let macros = table(
        &mut encoder,
        expander.macros.clone().into_iter().flatten(),
        |encoder, definition| {
            encoder.text(&definition.name);
            // A local macro keeps its number, but nothing can refer to it.
            if definition.home.depth == 0 {
                encode_macro(encoder, expander, &definition);
            }
        },
    );
    encoder.0[..12].copy_from_slice([libraries, globals, macros].as_flattened());
    encoder.0
}

/// Writes the entries and then their table, and gives the table's position.
fn table<T>(
    encoder: &mut Encoder,
    entries: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut Encoder, T),
) -> [u8; 4] {
    let word = |number: usize| (number as u32).to_le_bytes();
    let mut positions = Vec::new();
    for entry in entries {
        positions.push(word(encoder.0.len()));
        write(encoder, entry);
    }
    let position = word(encoder.0.len());
    encoder.0.extend(word(positions.len()));
    encoder.0.extend(positions.as_flattened());
    position
}

fn encode_macro(encoder: &mut Encoder, expander: &mut Expander, definition: &Macro) {
    let (mut idents, mut uses) = (Vec::new(), Vec::new());
    let mut indices = FxHashMap::default();
    let literal = expander.syntax.to_literal_with(definition.source, |ident| {
        uses.push(*indices.entry(ident).or_insert_with(|| {
            idents.push(ident);
            idents.len() - 1
        }));
    });
    encoder.list(idents, |encoder, ident| {
        let binding = expander.resolve_at(ident, definition.home).binding;
        encoder.text(expander.syntax.name(ident)).binding(binding)
    });
    uses.into_iter().fold(encoder.literal(&literal), Encoder::number);
}
