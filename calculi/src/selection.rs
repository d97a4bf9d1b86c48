//! Hands a program to the frontend, as Scheme or as the translation of a calculus.

use crate::{Dialect, Language, j};
use junco_frontend::{Cursor, Frontend, Outcome};
use junco_syntax::diagnostic::Diagnostic;

/// What the command line chooses about the calculi.
#[derive(Clone, Copy, Debug, Default)]
pub struct Selection {
    /// The calculus of a program that has no `#lang` line, whatever its file is called.
    pub language: Option<Language>,
    /// Picks the schedule of `ml`'s threads.
    pub seed: u64,
}

impl Selection {
    /// The calculus that a program is written in, unless it is Scheme.
    pub fn dialect(&self, source: &Cursor) -> Result<Option<Dialect>, Diagnostic> {
        Dialect::detect(source.file(), self.language)
    }

    /// Like [`Frontend::program`], in whichever language the source is.
    pub fn program(&self, frontend: &mut Frontend, source: &mut Cursor) -> Outcome {
        let Some(dialect) = self.dialect(source).map_err(|error| vec![error])? else {
            return frontend.program(source);
        };
        if dialect.language == Language::J {
            return j::expand(dialect, frontend, source);
        }
        frontend
            .translated_program(source, |file, syntax| dialect.translate(file, self.seed, syntax))
    }
}
