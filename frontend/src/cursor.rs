//! A place in a source file that is being run part by part.

use crate::source::SourceFile;
use std::rc::Rc;

/// A part ends after a top-level `load`, which may define macros that the rest of the file uses.
#[derive(Clone, Debug)]
pub struct Cursor {
    pub(crate) file: Rc<SourceFile>,
    pub(crate) offset: usize,
    pub(crate) fold_case: bool,
}

impl Cursor {
    pub fn new(file: Rc<SourceFile>) -> Cursor {
        Cursor { file, offset: 0, fold_case: false }
    }

    pub fn is_finished(&self) -> bool {
        self.file.text[self.offset..].trim_start().is_empty()
    }
}
