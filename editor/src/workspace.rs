//! The files as they were at one moment: the editor's buffers, and behind them the disk.

use crate::Frontends;
use crate::analysis::{Analysis, Detail};
use crate::document::Document;
use crate::paths::{LIBRARY_EXTENSIONS, canonical, entries, has_extension, uri_of};
use crate::slots::{Slot, Slots};
use junco_syntax::decode::decode;
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// How many folders above a file's own are searched for a library that includes it.
const INCLUDER_HEIGHT: usize = 2;

/// What lasts as long as the server.
pub struct Project {
    pub frontends: Arc<Frontends>,
    /// The folders that the editor has open.
    pub roots: Vec<PathBuf>,
    pub slots: Slots,
}

pub type Documents = FxHashMap<PathBuf, Arc<Document>>;

/// An analysis with an index, which the first request that needs it makes.
type Indexed = Arc<OnceLock<Arc<Analysis>>>;

pub struct Workspace {
    pub project: Arc<Project>,
    pub open: Documents,
    analyses: Mutex<FxHashMap<PathBuf, Indexed>>,
}

impl Workspace {
    pub fn new(project: Arc<Project>, open: Documents) -> Arc<Self> {
        Arc::new(Workspace { project, open, analyses: Mutex::default() })
    }

    pub fn document(&self, path: &Path) -> Option<Arc<Document>> {
        let path = canonical(path);
        if let Some(open) = self.open.get(&path) {
            return Some(open.clone());
        }
        // To read a pipe or a device might never end.
        let bytes = path.is_file().then(|| std::fs::read(&path).ok())??;
        let text = decode(&bytes).ok()?.text;
        Some(Arc::new(Document::new(uri_of(&path)?, path, text.trim_start_matches('\u{feff}'))))
    }

    pub fn indexed(self: &Arc<Self>, document: &Arc<Document>) -> Arc<Analysis> {
        let mut analyses = self.analyses.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = analyses.entry(document.path.clone()).or_default().clone();
        drop(analyses);
        let analyse = || {
            let mut found = Analysis::empty(document.clone());
            self.analyse(document, Detail::Index, &self.project.slots.take(), |analysis| {
                found = analysis
            });
            Arc::new(found)
        };
        cell.get_or_init(analyse).clone()
    }

    /// Analyses a file as a program, or else as a part of the library that includes it. The result is
    /// delivered before the frontend is freed, which takes a while.
    pub fn analyse(
        self: &Arc<Self>,
        document: &Arc<Document>,
        detail: Detail,
        slot: &Slot,
        deliver: impl FnOnce(Analysis),
    ) {
        let mut deliver = Some(deliver);
        for program in self.possible_includers(document).chain([document.clone()]) {
            (self.project.frontends)(&mut |frontend, stop| {
                let mut analysis = Analysis::empty(document.clone());
                analysis.is_whole =
                    slot.run_whole(stop, || analysis.run(frontend, self, &program, detail));
                if let Some(deliver) = deliver.take_if(|_| analysis.files.contains(&document.path))
                {
                    deliver(analysis);
                }
            });
            if deliver.is_none() {
                return;
            }
        }
    }

    /// The libraries nearby that have this file's name at the end of a string.
    fn possible_includers(&self, document: &Document) -> impl Iterator<Item = Arc<Document>> {
        let name = format!("{}\"", document.path.file_name().unwrap_or_default().to_string_lossy());
        let may_be_included = !has_extension(&document.path, &["sld"]);
        let folders = document
            .path
            .ancestors()
            .skip(1)
            .take(1 + INCLUDER_HEIGHT)
            .filter(move |_| may_be_included);
        let libraries =
            folders.flat_map(entries).filter(|path| has_extension(path, LIBRARY_EXTENSIONS));
        let libraries = libraries.filter_map(|path| self.document(&path));
        libraries.filter(move |library| {
            library.text.contains("(include") && library.text.contains(&name)
        })
    }
}
