//! A program with all that it needs, for `junco build`.
//!
//! A whole program is kept as its checked forms, so it starts without being expanded. An open one needs
//! its environments and macros for `eval`, so it is kept as the files that it was expanded from.

use crate::{Disk, FileSystem, Frontend};
use cranelift_entity::EntityRef;
use junco_syntax::Name;
use junco_syntax::core::{Expr, ExprId, Form, GlobalId};
use junco_syntax::source::{SourceMap, Span};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::cell::RefCell;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

/// Only the executable that made one can use it, since it holds the numbers of built-ins.
#[derive(Serialize, Deserialize)]
pub enum Bundle {
    Whole(Expanded),
    Open { path: OsString, text: Vec<u8>, library_path: Vec<OsString>, files: RecordedFiles },
}

#[derive(Serialize, Deserialize)]
pub struct Expanded {
    sources: SourceMap,
    /// The name of each variable after the built-in ones, and whether it is mutable.
    variables: Vec<(Name, bool)>,
    forms: Vec<StoredForm>,
}

#[derive(Serialize, Deserialize)]
struct StoredForm {
    defines: Option<GlobalId>,
    root: ExprId,
    exprs: Vec<Expr>,
    /// An expression leaves its own out.
    spans: Vec<Span>,
    vars: Vec<Name>,
}

impl Frontend {
    /// `forms` must be a whole program, and the only unit so far.
    pub fn save(&self, forms: Vec<Form>) -> Expanded {
        let globals = (0..self.expander.globals.count()).skip(self.expander.image.global_count());
        let globals = globals.map(|index| self.expander.globals.get(GlobalId::new(index)));
        let store = |Form { defines, root, exprs, vars }| StoredForm {
            defines,
            root,
            spans: exprs.values().map(|expr| expr.span).collect(),
            exprs: exprs.into(),
            vars: vars.into(),
        };
        Expanded {
            sources: self.expander.sources.clone(),
            variables: globals.map(|global| (global.name.clone(), global.mutable)).collect(),
            forms: forms.into_iter().map(store).collect(),
        }
    }

    /// For a frontend that has had no unit. Gives the forms that were saved.
    pub fn restore(&mut self, program: Expanded) -> Vec<Form> {
        (self.expander.sources, self.is_whole) = (program.sources, true);
        for (name, mutable) in program.variables {
            self.expander.globals.add(name, mutable);
        }
        let restore = |StoredForm { defines, root, mut exprs, spans, vars }| {
            exprs.iter_mut().zip(spans).for_each(|(expr, span)| expr.span = span);
            Form { defines, root, exprs: exprs.into(), vars: vars.into() }
        };
        program.forms.into_iter().map(restore).collect()
    }
}

/// Asks the disk each question once, and from then on gives the same answer, wherever it is.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct RecordedFiles {
    contents: RefCell<FxHashMap<OsString, Vec<u8>>>,
    are_files: RefCell<FxHashMap<OsString, bool>>,
    links: RefCell<FxHashMap<OsString, Option<OsString>>>,
}

impl RecordedFiles {
    /// The files that have been read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.contents.borrow().keys().map(PathBuf::from).collect()
    }
}

impl FileSystem for RecordedFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut contents = self.contents.borrow_mut();
        if !contents.contains_key(path.as_os_str()) {
            contents.insert(path.into(), Disk.read(path)?);
        }
        Ok(contents[path.as_os_str()].clone())
    }

    fn is_file(&self, path: &Path) -> bool {
        *self.are_files.borrow_mut().entry(path.into()).or_insert_with(|| Disk.is_file(path))
    }

    /// This is how `load` finds its file, which may be made later.
    fn exists(&self, path: &Path) -> bool {
        self.contents.borrow().contains_key(path.as_os_str()) || Disk.exists(path)
    }

    fn link_target(&self, path: &Path) -> Option<PathBuf> {
        let mut links = self.links.borrow_mut();
        let target =
            links.entry(path.into()).or_insert_with(|| Disk.link_target(path).map(Into::into));
        target.clone().map(Into::into)
    }
}
