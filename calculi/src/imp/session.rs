//! The REPL, which keeps the heap.

use super::rules::Heap;
use super::{S, parse};
use crate::machine::run_to_end;
use crate::session::{self, Answer, Refusal};
use junco_syntax::source::SourceFile;

#[derive(Default)]
pub struct Session(Heap);

impl session::Session for Session {
    fn enter(&mut self, file: &SourceFile, interrupted: &mut dyn FnMut() -> bool) -> Answer {
        let statement = parse(file, 0).map_err(|error| Refusal::unparsed(error, file))?;
        let mut heap = self.0.clone();
        run_to_end(&mut heap, statement, |s| matches!(**s, S::Skip), interrupted)?;
        self.0 = heap;
        Ok(self.0.bindings("\n"))
    }
}
