//! One run of the frontend over a program, with what it found placed in the files as they are written.

use crate::document::Document;
use crate::paths::canonical;
use crate::repair::Repair;
use crate::workspace::Workspace;
use junco_calculi::{Dialect, Language, Selection};
use junco_expand::FileSystem;
use junco_expand::index::{self, Kind, Role};
use junco_frontend::{Cursor, Frontend};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::read::{Input, Text, explain_unclosed, skip};
use junco_syntax::source::{SourceMap, Span};
use lsp_types::Location;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// No more work than `junco check` does.
    Problems,
    /// Also the meaning and the type of each name.
    Index,
}

/// Some bytes of a file.
#[derive(Clone)]
pub struct DocumentRange {
    pub document: Arc<Document>,
    pub bytes: Range<usize>,
}

impl DocumentRange {
    pub fn location(&self) -> Location {
        Location::new(self.document.uri.clone(), self.document.range(&self.bytes))
    }

    pub fn text(&self) -> &str {
        self.document.text.get(self.bytes.clone()).unwrap_or_default()
    }

    /// The same in every analysis of one workspace.
    pub fn key(&self) -> (&Path, usize) {
        (&self.document.path, self.bytes.start)
    }
}

pub struct Problem {
    /// For one in a macro's template, that of the macro's use.
    pub place: Option<DocumentRange>,
    pub is_error: bool,
    pub message: String,
    pub related: Vec<(DocumentRange, String)>,
}

/// What a name means.
#[derive(Clone)]
pub struct Meaning {
    pub kind: Kind,
    /// Where the program defines it.
    pub definition: Option<DocumentRange>,
    /// Its name, if a macro has made that up from the text there.
    pub made_up: Option<String>,
    /// The name under which junco defines it.
    pub builtin: Option<String>,
    /// The type of a top-level variable or a primitive, unless that is `Dyn`.
    pub declared: Option<String>,
}

pub struct Occurrence {
    pub place: DocumentRange,
    pub role: Role,
    pub meaning: Meaning,
}

pub struct Analysis {
    /// The file that it was made for.
    pub subject: Arc<Document>,
    /// No edit has cut it short.
    pub is_whole: bool,
    /// Every file that was read.
    pub files: Vec<PathBuf>,
    pub problems: Vec<Problem>,
    /// The names as they are written, but for the locals of other files. A macro may give one several meanings.
    pub occurrences: Vec<Occurrence>,
    /// The names that the top levels in the subject define or import.
    pub visible: Vec<(String, Meaning)>,
    /// The type of each expression in the subject's typed code.
    pub types: FxHashMap<Range<usize>, String>,
}

/// The files that one analysis reads, each with the repair that the frontend was given for it.
struct Files {
    workspace: Arc<Workspace>,
    read: RefCell<FxHashMap<PathBuf, Rc<Reading>>>,
}

struct Reading {
    document: Arc<Document>,
    repair: Option<Repair>,
}

impl Files {
    fn text(&self, document: Arc<Document>, repair: Option<Repair>) -> Vec<u8> {
        let text = repair.as_ref().map_or(&document.text, |repair| &repair.text);
        // The frontend would drop a byte order mark, and so shift every offset.
        let text =
            text.strip_prefix('\u{feff}').map_or_else(|| text.clone(), |rest| format!("   {rest}"));
        self.read.borrow_mut().insert(document.path.clone(), Rc::new(Reading { document, repair }));
        text.into()
    }
}

impl FileSystem for Files {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let document = self.workspace.document(path).ok_or(io::ErrorKind::NotFound)?;
        // Any other file's errors are the frontend's to report.
        let repair =
            self.workspace.open.contains_key(&document.path).then(|| Repair::of(&document));
        Ok(self.text(document, repair.flatten()))
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file() || self.workspace.open.contains_key(&canonical(path))
    }
}

/// Turns the frontend's spans into places.
struct Locator<'a> {
    files: &'a Files,
    sources: &'a SourceMap,
    /// By the position at which each file starts.
    known: FxHashMap<u32, Option<Rc<Reading>>>,
}

impl Locator<'_> {
    fn place(&mut self, span: Span) -> Option<DocumentRange> {
        let file = self.sources.file(span)?;
        let find = || self.files.read.borrow().get(&canonical(Path::new(&file.name))).cloned();
        let Reading { document, repair } =
            &**self.known.entry(file.start).or_insert_with(find).as_ref()?;
        let original = |offset| repair.as_ref().map_or(offset, |repair| repair.original(offset));
        let bytes = file.range(self.sources.written(span));
        Some(DocumentRange {
            document: document.clone(),
            bytes: original(bytes.start)..original(bytes.end),
        })
    }

    fn problem(&mut self, found: &Diagnostic) -> Problem {
        let used = self.sources.macro_use(found.span);
        let template = used.map(|_| (found.span, "in this template".to_owned()));
        let labels = found.labels.iter().filter(|(span, _)| *span != found.span).cloned();
        let related = template
            .into_iter()
            .chain(labels)
            .filter_map(|(span, text)| Some((self.place(span)?, text)));
        let related = related.collect();
        let lines = [&found.message].into_iter().chain(&found.notes).chain(&found.help);
        let message = Vec::from_iter(lines.map(String::as_str)).join("\n");
        Problem {
            place: self.place(used.unwrap_or(found.span)),
            is_error: found.is_error(),
            message,
            related,
        }
    }
}

impl Analysis {
    pub fn empty(subject: Arc<Document>) -> Self {
        let (is_whole, files, problems, occurrences, visible, types) = Default::default();
        Analysis { subject, is_whole, files, problems, occurrences, visible, types }
    }

    pub fn is_in_subject(&self, place: &DocumentRange) -> bool {
        place.document.path == self.subject.path
    }

    /// Analyses `program`, which is the subject or may include it.
    pub fn run(
        &mut self,
        frontend: &mut Frontend,
        workspace: &Arc<Workspace>,
        program: &Arc<Document>,
        detail: Detail,
    ) {
        let files = Rc::new(Files { workspace: workspace.clone(), read: RefCell::default() });
        frontend.set_file_system(files.clone());
        frontend.options().library_path.extend(workspace.project.roots.iter().cloned());
        let name = self.subject.path.file_name().unwrap_or_default().to_string_lossy();
        frontend.checker().only_inform_about(name.into_owned());
        let repair = has_brackets(program).then(|| Repair::of(program)).flatten();
        // A repaired form seldom expands, and only with an index are the others checked all the same.
        if detail == Detail::Index || repair.is_some() {
            frontend.start_index();
            frontend.checker().derivation = (detail == Detail::Index).then(Vec::new);
        }
        let found = check(frontend, &program.path, &files.text(program.clone(), repair));
        self.files = files.read.borrow().keys().cloned().collect();

        let (index, steps) = (frontend.take_index(), frontend.checker().derivation.take());
        let mut declared = FxHashMap::default();
        for id in index.occurrences.iter().filter_map(|found| found.meaning.kind.global()) {
            declared.entry(id).or_insert_with(|| frontend.checker().type_of(id));
        }

        let mut locator =
            Locator { files: &files, sources: frontend.sources(), known: FxHashMap::default() };
        self.problems = found.iter().map(|found| locator.problem(found)).collect();
        files.read.borrow().values().for_each(|reading| self.report_repair(reading));
        for step in steps.into_iter().flatten() {
            if let Some(place) = locator.place(step.span).filter(|place| self.is_in_subject(place))
            {
                self.types.insert(place.bytes, step.ty);
            }
        }
        let primitives = frontend.host().primitives().iter();
        let signatures: FxHashMap<&str, &str> = match detail {
            Detail::Problems => FxHashMap::default(),
            Detail::Index => primitives.filter_map(|it| Some((it.name, it.signature?))).collect(),
        };
        let type_of = |found: &index::Meaning| match found.kind {
            Kind::Primitive => signatures.get(found.builtin.as_deref()?).map(|&it| it.to_owned()),
            kind => declared.get(&kind.global()?)?.clone(),
        };
        let meaning = |locator: &mut Locator, found: &index::Meaning| Meaning {
            kind: found.kind,
            definition: found.definition.and_then(|span| locator.place(span)),
            made_up: found.made_up.as_deref().map(str::to_owned),
            builtin: found.builtin.as_deref().map(str::to_owned),
            declared: type_of(found),
        };
        let mut top_levels = Vec::new();
        for found in &index.occurrences {
            let Some(place) = locator.place(found.span) else { continue };
            if self.is_in_subject(&place) {
                top_levels.extend(Some(found.environment).filter(|top| !top_levels.contains(top)));
            } else if found.meaning.kind == Kind::Local {
                continue;
            }
            self.occurrences.push(Occurrence {
                place,
                role: found.role,
                meaning: meaning(&mut locator, &found.meaning),
            });
        }
        self.occurrences.sort_by(|a, b| a.place.key().cmp(&b.place.key()));
        top_levels.extend(index.program);
        for (name, found) in top_levels.iter().filter_map(|top| index.visible.get(top)).flatten() {
            self.visible.push((name.to_string(), meaning(&mut locator, found)));
        }
    }

    /// Puts the reader's own error in the place of all that was said about the forms it could not read.
    fn report_repair(&mut self, Reading { document, repair }: &Reading) {
        let Some(Repair { broken, .. }) = repair else { return };
        let is_suspect = |place: &DocumentRange| {
            place.document.path == document.path
                && broken.iter().any(|form| form.contains(&place.bytes.start))
        };
        self.problems.retain(|problem| !problem.place.as_ref().is_some_and(is_suspect));
        self.problems.extend(read_error(document));
    }

    /// The occurrences in the subject, in order.
    pub fn in_subject(&self) -> &[Occurrence] {
        let before = |end| {
            self.occurrences.partition_point(|found| found.place.key() < (&*self.subject.path, end))
        };
        &self.occurrences[before(0)..before(usize::MAX)]
    }

    /// The meanings of the name in the subject that has this offset in it or at its end.
    pub fn at(&self, offset: usize) -> &[Occurrence] {
        let all = self.in_subject();
        let earlier = &all[..all.partition_point(|found| found.place.bytes.start <= offset)];
        let Some(last) = earlier.last().filter(|last| offset <= last.place.bytes.end) else {
            return &[];
        };
        &earlier
            [earlier.partition_point(|found| found.place.bytes.start < last.place.bytes.start)..]
    }
}

/// Whether a file is Scheme or `j`.
pub fn has_brackets(document: &Document) -> bool {
    let first_lines = document.text.split_inclusive('\n').take(3).collect::<String>();
    let Ok(file) = SourceMap::default().add(&document.path.to_string_lossy(), &first_lines) else {
        return false;
    };
    Dialect::detect(&file, None)
        .is_ok_and(|found| found.is_none_or(|dialect| dialect.language == Language::J))
}

/// The errors and the warnings of `junco check`.
fn check(frontend: &mut Frontend, path: &Path, text: &[u8]) -> Vec<Diagnostic> {
    frontend.options().warn_of_undefined = true;
    let mut source = match frontend.add_file(path, text) {
        Ok(file) => Cursor::new(file),
        Err(error) => return vec![error],
    };
    let first = Selection::default().program(frontend, &mut source);
    let errors = first.and_then(|_| frontend.rest_without_running(&mut source)).err();
    errors.into_iter().flatten().chain(frontend.take_warnings()).collect()
}

fn read_error(document: &Arc<Document>) -> Option<Problem> {
    let file = SourceMap::default().add("", &document.text.replace('\u{feff}', "   ")).ok()?;
    let start = crate::repair::start_of_forms(&file.text);
    let mut text = Text::new(&file.text[start..], file.start + start as u32);
    let found = loop {
        let form = (text.position() - file.start) as usize;
        match skip(&mut text) {
            Ok(true) => {}
            Ok(false) => return None,
            Err(error) => break explain_unclosed(error, &file, form),
        }
    };
    let place = |span| DocumentRange { document: document.clone(), bytes: file.range(span) };
    let related = found.labels.iter().map(|(span, text)| (place(*span), text.clone())).collect();
    Some(Problem {
        place: Some(place(found.span)),
        is_error: true,
        message: found.message.clone(),
        related,
    })
}
