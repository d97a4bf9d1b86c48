//! Evaluating text and files.

use crate::{Error, ErrorKind, Result, Value, Vm};
use junco_frontend::{Cursor, Frontend, describe_io_error};
use junco_runtime::Handle;
use junco_runtime::ports::Style;
use std::path::Path;
use std::time::Instant;

impl Vm {
    /// Runs a file as the command does: as a whole program, with a top level of its own. Later
    /// evaluations take place in that top level.
    pub fn run_file(&mut self, path: impl AsRef<Path>) -> Result<Value> {
        let source = self.open(path.as_ref())?;
        self.run_source(source, &mut |_| {})
    }

    fn open(&mut self, path: &Path) -> Result<Cursor> {
        let bytes = std::fs::read(path).map_err(|error| {
            let cause = describe_io_error(&error);
            Error::plain(ErrorKind::Unreadable, format!("cannot read {}: {cause}", path.display()))
        })?;
        self.add_source(path, &bytes)
    }

    /// Decodes a file's content.
    #[doc(hidden)]
    pub fn add_source(&mut self, path: &Path, bytes: &[u8]) -> Result<Cursor> {
        let file = self.frontend.add_file(path, bytes).map_err(|error| {
            Error::diagnosed(ErrorKind::Unreadable, &[error], self.frontend.sources())
        })?;
        Ok(Cursor::new(file))
    }

    /// Runs a program. `expanded` is called before each part of it runs, to show any warnings.
    #[doc(hidden)]
    pub fn run_source(
        &mut self,
        mut source: Cursor,
        expanded: &mut dyn FnMut(&mut Frontend),
    ) -> Result<Value> {
        let forms = self.expand(|frontend| frontend.program(&mut source));
        expanded(&mut self.frontend);
        let mut value = self.run_unit(forms.map_err(|errors| self.rejected(&errors))?)?;
        while !source.is_finished() {
            value = self.run_part(&mut source)?;
        }
        Ok(Value(value))
    }

    /// Runs the next part of a text in the interaction environment.
    fn run_part(&mut self, source: &mut Cursor) -> Result<Handle> {
        let environment = self.frontend.interaction_environment();
        let forms = self.expand(|frontend| frontend.part(source, environment));
        self.run_unit(forms.map_err(|errors| self.rejected(&errors))?)
    }

    /// Runs the frontend, on the clock.
    pub(super) fn expand<T>(&mut self, work: impl FnOnce(&mut Frontend) -> T) -> T {
        let start = Instant::now();
        let result = work(&mut self.frontend);
        self.expanding += start.elapsed();
        result
    }

    /// What the REPL prints for a result: each value as `write` shows it, but none that is unspecified.
    #[doc(hidden)]
    pub fn results(&self, value: &Value) -> Result<Vec<String>> {
        let value = self.held(&value.0)?;
        let values = junco_runtime::fields(&value, junco_gc::Kind::Values)
            .unwrap_or(std::slice::from_ref(&value));
        let specified = values.iter().filter(|&&value| value != junco_gc::Value::VOID);
        Ok(specified
            .map(|&value| self.machine.runtime.written(value, Style::Write, usize::MAX))
            .collect())
    }
}
