//! Reading source files: programs, libraries and `include`.

use super::library_name::LibraryName;
use super::{Expanded, Expander};
use junco_syntax::Cursor;
use junco_syntax::decode::{Decoded, decode};
use junco_syntax::describe_io_error;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::read::{Input, Text, explain_unclosed, read, read_literals};
use junco_syntax::source::{SourceFile, Span};
use junco_syntax::syntax::Stx;
use rustc_hash::FxHashMap;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

/// Files that include each other are stopped at this depth.
const MAX_INCLUDE_DEPTH: usize = 200;

/// A call of one of these at the top level ends a part of a file.
const LOADERS: [&str; 2] = ["load", "load-relative"];

/// What a library's file may end with, in the order of preference.
const EXTENSIONS: [&str; 5] = ["sld", "junco.sls", "sls", "ss", "scm"];

/// Where the expander gets the files that a program asks for.
pub trait FileSystem {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    fn is_file(&self, path: &Path) -> bool;

    /// Also true of what is no regular file, such as a pipe.
    fn exists(&self, path: &Path) -> bool {
        self.is_file(path)
    }

    /// If the path is a symbolic link, the file that it leads to.
    fn link_target(&self, _path: &Path) -> Option<PathBuf> {
        None
    }
}

#[derive(Default)]
pub struct Files {
    /// By the position at which a file starts: its folder, and how many includes led to it.
    origins: FxHashMap<u32, (PathBuf, usize)>,
    /// The folder of the program, which is searched for libraries first.
    program_folder: PathBuf,
    /// If the program is a symbolic link, the folder of the file that it leads to.
    linked_folder: Option<PathBuf>,
    library_root: Option<PathBuf>,
    /// What the `load` that ended the latest part asks for, if it says so outright.
    loaded: Option<PathBuf>,
}

impl Expander {
    /// Decodes a file's content. `include` in it is relative to the folder of `path`.
    pub fn add_file(&mut self, path: &Path, bytes: &[u8]) -> Expanded<Rc<SourceFile>> {
        let file = self.sources.add_bytes(&path.to_string_lossy(), bytes, &mut self.diagnostics)?;
        self.files.origins.insert(file.start, (path.parent().unwrap_or(path).to_owned(), 0));
        Ok(file)
    }

    pub fn set_program(&mut self, file: &SourceFile) {
        self.files.program_folder = self.origin(file.span(0..0)).0;
        let path = Path::new(&*file.name);
        let target = self.options.allow_files.then(|| self.file_system.link_target(path));
        self.files.linked_folder = target.and_then(|target| Some(target?.parent()?.into()));
    }

    /// When a library's own file is given as the program, its imports are found from the folder that
    /// its name is relative to.
    pub(super) fn note_library_root(&mut self, name: &LibraryName, span: Span) {
        let (folder, folders) = (self.origin(span).0, &name.parts[..name.parts.len() - 1]);
        if folder == self.files.program_folder
            && !folders.is_empty()
            && std::path::absolute(folder.join("."))
                .is_ok_and(|path| path.ends_with(PathBuf::from_iter(folders)))
        {
            self.files.library_root =
                Some(folder.join(PathBuf::from_iter(folders.iter().map(|_| ".."))));
        }
    }

    /// Where `load` finds a file: from the working folder, or else beside the program. Failing that,
    /// a name may lack its `.scm`, as in MIT Scheme.
    pub fn locate_for_load(&self, path: &Path) -> PathBuf {
        let places = [path.to_owned(), self.files.program_folder.join(path)];
        let completed = places.clone().map(|place| place.with_added_extension("scm"));
        let mut paths = places.into_iter().chain(completed);
        paths.find(|path| self.file_system.exists(path)).unwrap_or_else(|| path.to_owned())
    }

    /// Where `load-relative` finds a file, while it is the program's own text that runs.
    pub fn beside_program(&self, path: &Path) -> PathBuf {
        self.files.program_folder.join(path)
    }

    /// The file that the latest part ends by loading, if that is known without running it.
    pub fn take_loaded_path(&mut self) -> Option<PathBuf> {
        let path = self.files.loaded.take().filter(|_| self.options.allow_files)?;
        Some(self.locate_for_load(&path))
    }

    fn origin(&self, span: Span) -> (PathBuf, usize) {
        let origin = self.sources.file(span).and_then(|file| self.files.origins.get(&file.start));
        origin.cloned().unwrap_or_default()
    }

    /// Reads the next part of a file. After an error, nothing of the file is left.
    pub fn read_part(&mut self, cursor: &mut Cursor) -> Expanded<Vec<Stx>> {
        let Cursor { file, offset, fold_case, form_by_form } = cursor;
        let start = std::mem::replace(offset, file.text.len());
        let mut text = Text::new(&file.text[start..], file.start + start as u32);
        let (mut forms, mut own_loaders) = (Vec::new(), [false; LOADERS.len()]);
        let loader = |name: Option<&str>| LOADERS.iter().position(|&loader| name == Some(loader));
        self.files.loaded = None;
        while let Some(form) = self.read_form(file, &mut text, fold_case)? {
            forms.push(form);
            if let Some(index) = loader(self.defined_name(form)) {
                own_loaders[index] = true;
            }
            let loads = loader(self.head_spelling(form)).is_some_and(|index| !own_loaders[index]);
            if *form_by_form || loads {
                *offset = (text.position() - file.start) as usize;
                self.scopes.environment().open = true;
                self.files.loaded = self.loaded_path(form).filter(|_| loads);
                break;
            }
        }
        if start == 0 && !*form_by_form {
            self.progress.builtins.text = Some((file.text.clone(), *offset));
        }
        Ok(forms)
    }

    fn read_form(
        &mut self,
        file: &SourceFile,
        text: &mut Text,
        fold_case: &mut bool,
    ) -> Expanded<Option<Stx>> {
        let offset = (text.position() - file.start) as usize;
        read(text, &mut self.syntax, fold_case)
            .map_err(|error| explain_unclosed(error, file, offset))
    }

    fn loaded_path(&self, form: Stx) -> Option<PathBuf> {
        let &[head, name] = &self.syntax.items(form)?[..] else { return None };
        let path = Path::new(&**self.syntax.string(name)?);
        Some(match self.spelling(head) {
            Some("load") => path.to_owned(),
            _ => self.origin(self.syntax.span(form)).0.join(path),
        })
    }

    /// What a form seems to define, judging by its spelling.
    fn defined_name(&self, form: Stx) -> Option<&str> {
        self.head_spelling(form).filter(|head| head.starts_with("define"))?;
        let (target, _) = self.syntax.pair(self.syntax.pair(form)?.1)?;
        self.spelling(target).or(self.head_spelling(target))
    }

    fn read_source(&mut self, file: &SourceFile, mut fold_case: bool) -> Expanded<Vec<Stx>> {
        let (mut text, size) = (Text::new(&file.text, file.start), self.syntax.size());
        let forms =
            std::iter::from_fn(|| self.read_form(file, &mut text, &mut fold_case).transpose());
        let forms = forms.collect::<Result<_, _>>()?;
        self.budget.source_nodes += self.syntax.size() - size;
        Ok(forms)
    }

    /// Reads the file that the code at `span` asks for.
    pub(super) fn read_path(
        &mut self,
        path: &Path,
        span: Span,
        fold_case: bool,
    ) -> Expanded<Vec<Stx>> {
        let file = self.open(path, span)?;
        self.read_source(&file, fold_case)
    }

    fn open(&mut self, path: &Path, span: Span) -> Expanded<Rc<SourceFile>> {
        let refuse = |cause: &str| {
            Diagnostic::error(span, format!("cannot read {}: {cause}", path.display()))
        };
        if !self.options.allow_files {
            return Err(refuse("access to files has been withheld"));
        }
        let bytes =
            self.file_system.read(path).map_err(|error| refuse(&describe_io_error(&error)))?;
        self.add_file(path, &bytes).map_err(|error| error.at(span))
    }

    pub(super) fn include(&mut self, names: &[Stx], fold_case: bool) -> Expanded<Vec<Stx>> {
        let mut forms = Vec::new();
        for &stx in names {
            let name = self.syntax.string(stx).cloned();
            let name =
                name.ok_or_else(|| self.expected("include", "a file's name in quotes", stx))?;
            let span = self.syntax.span(stx);
            let (folder, depth) = self.origin(span);
            if depth == MAX_INCLUDE_DEPTH {
                let error = self.error(stx, format!("circular include: {name} includes itself"));
                return Err(self.abandon(error));
            }
            let beside = folder.join(&*name);
            let paths = [&beside, Path::new(&*name)];
            let found = paths.into_iter().find(|path| self.file_system.exists(path));
            let file = self.open(found.unwrap_or(&beside), span)?;
            self.files.origins.entry(file.start).or_default().1 = depth + 1;
            forms.extend(self.read_source(&file, fold_case)?);
        }
        Ok(forms)
    }

    fn library_folders(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.files.program_folder)
            .chain(&self.files.linked_folder)
            .chain(&self.options.library_path)
            .chain(&self.files.library_root)
    }

    /// `stem` is one way to spell the name as a path, without the extension.
    pub(super) fn find_library_file(&self, name: &LibraryName, stem: &str) -> Option<PathBuf> {
        let mut parts = Path::new(stem).components();
        if !self.options.allow_files || !parts.all(|part| matches!(part, Component::Normal(_))) {
            return None;
        }
        let mut paths = EXTENSIONS.iter().flat_map(|extension| {
            self.library_folders().map(move |folder| folder.join(format!("{stem}.{extension}")))
        });
        // A `.scm` file is more often a program. And a file that is named like a built-in library may
        // be part of some other, as a package's own `rnrs.sls` is.
        let is_doubtful = |path: &Path| {
            path.extension().is_some_and(|extension| extension == "scm")
                || self.image.exports(&name.text).is_some()
        };
        paths.find(|path| {
            self.file_system.is_file(path) && (!is_doubtful(path) || self.may_define(path, name))
        })
    }

    /// Whether the file defines the library, or may do so but has a fault that should be reported.
    fn may_define(&self, path: &Path, name: &LibraryName) -> bool {
        let Ok(bytes) = self.file_system.read(path) else { return true };
        let Ok(Decoded { text, .. }) = decode(&bytes) else { return true };
        match read_literals(&text) {
            Ok(forms) => forms.iter().any(|form| name.is_defined_by(form)),
            Err(_) => text.contains(&name.text),
        }
    }

    pub(super) fn describe_search(&self, name: &LibraryName) -> String {
        if !self.options.allow_files {
            return "access to files has been withheld".to_owned();
        }
        let paths = self.library_folders().map(|folder| folder.join(name.stem()));
        let paths: Vec<_> = paths.map(|path| format!("{}.sld", path.display())).collect();
        let (paths, others) = (paths.join(", "), EXTENSIONS[1..].join(", ."));
        format!("looked for {paths}, and likewise for .{others}; -I and JUNCO_PATH add folders")
    }
}
