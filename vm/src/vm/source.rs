//! Evaluating text and files.

use crate::internal::VmInternals;
use crate::{Error, ErrorKind, FromScheme, Result, Value, Vm};
use junco_frontend::{Cursor, Frontend};
use junco_runtime::Runtime;
use junco_syntax::describe_io_error;
use std::path::Path;
use std::time::Instant;

impl Vm {
    /// Evaluates definitions and expressions as the REPL does, and gives the last value. If any of
    /// the text is rejected, none of it runs.
    ///
    /// ```
    /// let mut vm = junco::Vm::new()?;
    /// vm.eval::<()>("(define (twice x) (* 2 x))")?;
    /// assert_eq!(vm.eval::<Vec<i64>>("(map twice '(1 2))")?, [2, 4]);
    /// # Ok::<(), junco::Error>(())
    /// ```
    pub fn eval<T: FromScheme>(&mut self, text: &str) -> Result<T> {
        self.eval_named("<eval>", text)
    }

    /// Like [`Vm::eval`], with the name that messages give to the text.
    pub fn eval_named<T: FromScheme>(&mut self, name: &str, text: &str) -> Result<T> {
        let file =
            self.frontend.add_text(name, text, 1).map_err(|error| self.rejected(&[error]))?;
        self.eval_source(Cursor::new(file))
    }

    /// Like [`Vm::eval`], for the text of a file.
    pub fn load<T: FromScheme>(&mut self, path: impl AsRef<Path>) -> Result<T> {
        let source = self.open(path.as_ref())?;
        self.eval_source(source)
    }

    /// Runs a file as the command does: as a whole program, in a new top level that later evaluations
    /// use. It sees no earlier definition, and its own are constants unless it assigns them, which
    /// makes it faster than [`Vm::load`].
    pub fn run_file<T: FromScheme>(&mut self, path: impl AsRef<Path>) -> Result<T> {
        let source = self.open(path.as_ref())?;
        let value = self.run_program(source, |_| {})?;
        self.convert(&value)
    }

    fn open(&mut self, path: &Path) -> Result<Cursor> {
        let bytes = std::fs::read(path).map_err(|error| {
            let cause = describe_io_error(&error);
            Error::plain(ErrorKind::Unreadable, format!("cannot read {}: {cause}", path.display()))
        })?;
        self.add_source(path, &bytes)
    }

    fn eval_source<T: FromScheme>(&mut self, mut source: Cursor) -> Result<T> {
        let first = self.run_part(&mut source)?;
        let last = self.run_rest(source, first)?;
        self.convert(&last)
    }

    pub(crate) fn run_rest(&mut self, mut source: Cursor, mut latest: Value) -> Result<Value> {
        while !source.is_finished() {
            latest = self.run_part(&mut source)?;
        }
        Ok(latest)
    }

    /// Runs the frontend on code that is about to run, so that its transformers may have effects.
    pub(super) fn expand_to_run<T>(
        &mut self,
        work: impl FnOnce(&mut Frontend, &mut Runtime) -> T,
    ) -> T {
        self.macro_relay.will_run.set(true);
        self.macro_relay.was_interrupted.set(false);
        let result = work(&mut self.frontend, &mut self.machine.runtime);
        self.macro_relay.will_run.set(false);
        self.relay_macro_output();
        result
    }

    /// The same, on the clock.
    pub(crate) fn expand<T>(&mut self, work: impl FnOnce(&mut Frontend) -> T) -> T {
        let start = Instant::now();
        let result = self.expand_to_run(|frontend, _| work(frontend));
        if self.macro_relay.was_interrupted.get() {
            self.machine.take_interrupt();
        }
        self.expanding += start.elapsed();
        result
    }
}
