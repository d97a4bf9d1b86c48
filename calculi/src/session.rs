//! A REPL's state for each language that has a syntax of its own. Entries run by the rules.

use crate::machine::Halt;
use crate::{Language, cmd, imp, ml, obj, stlc};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::SourceFile;

/// Why an entry has had no effect.
pub enum Refusal {
    /// Its text stops short, so another line may complete it.
    Unfinished(Diagnostic),
    Rejected(Vec<Diagnostic>),
    /// [`Halt::OutOfSteps`] means that it was interrupted.
    Halted(Halt),
}

impl Refusal {
    pub(crate) fn unparsed(error: Diagnostic, file: &SourceFile) -> Self {
        // The parser gives the end of the text an empty place.
        let at = file.range(error.span);
        if at.is_empty() || file.text[at] == *"(*" {
            return Refusal::Unfinished(error);
        }
        Refusal::Rejected(vec![error])
    }
}

impl From<Vec<Diagnostic>> for Refusal {
    fn from(errors: Vec<Diagnostic>) -> Self {
        Refusal::Rejected(errors)
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Refusal::Halted(halt)
    }
}

/// The lines to print, as `run` would, with no line end after the last.
pub type Answer = Result<String, Refusal>;

/// The definitions and the store that earlier entries have left.
pub trait Session {
    /// Checks and runs an entry. Between steps it asks whether it has been `interrupted`.
    fn enter(&mut self, file: &SourceFile, interrupted: &mut dyn FnMut() -> bool) -> Answer;
}

/// `None` for `j`, whose entries a VM runs.
pub fn start(language: Language, seed: u64) -> Option<Box<dyn Session>> {
    Some(match language {
        Language::J => return None,
        Language::Imp => Box::new(imp::Session::default()),
        Language::Stlc => Box::new(stlc::Session::default()),
        Language::Cmd => Box::new(cmd::Session::default()),
        Language::Obj => Box::new(obj::Session::default()),
        Language::Ml => Box::new(ml::Session::new(seed)),
    })
}
