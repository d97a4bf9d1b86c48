//! A place in a source file that is being run part by part.

use crate::read::{Text, skip};
use crate::source::SourceFile;
use std::rc::Rc;

/// A part ends after a top-level `load`, which may define macros that the rest of the file uses.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub file: Rc<SourceFile>,
    pub offset: usize,
    pub fold_case: bool,
    /// Every form is a part of its own.
    pub form_by_form: bool,
}

impl Cursor {
    pub fn new(file: Rc<SourceFile>) -> Cursor {
        Cursor { file, offset: 0, fold_case: false, form_by_form: false }
    }

    /// For an entry at the REPL, which folds case if the `previous` one ended doing so.
    pub fn form_by_form(file: Rc<SourceFile>, previous: Option<&Cursor>) -> Cursor {
        let fold_case = previous.is_some_and(|previous| previous.fold_case);
        Cursor { fold_case, form_by_form: true, ..Cursor::new(file) }
    }

    pub fn file(&self) -> &Rc<SourceFile> {
        &self.file
    }

    /// Whether nothing is left but white space and comments.
    pub fn is_finished(&self) -> bool {
        let rest = &self.file.text[self.offset..];
        matches!(skip(&mut Text::new(rest, 0)), Ok(false)) && !rest.contains("#!")
    }
}
