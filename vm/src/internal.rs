//! What the command and junco's own tools need beyond the stable API. The `junco` crate does not
//! re-export these traits, so a host cannot reach their methods.

use crate::{Builder, Error, ErrorKind, Result, Value, Vm};
use junco_calculi::{Language, Selection};
use junco_frontend::bundle::Bundle;
use junco_frontend::{Cursor, Frontend};
use junco_ir::program::FuncId;
use junco_machine::Machine;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use crate::vm::debugging::{DebugFrame, VmDebugging};
pub use crate::vm::testing::TestCounts;
pub use crate::vm::workers::WorkerObserver;

/// The image that the build script made of `runtime/lib`.
pub static BUILTIN_LIBRARIES: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libraries.image"));

/// The parts of a VM, and the steps of a run one by one.
pub trait VmInternals {
    fn internals(&mut self) -> (&mut Frontend, &mut Machine);

    /// How the language of a program is chosen.
    fn selection(&self) -> Selection;

    /// Decodes a file's content.
    fn add_source(&mut self, path: &Path, bytes: &[u8]) -> Result<Cursor>;

    /// `expanded` is called before the program starts, to show any warnings.
    fn run_program(&mut self, source: Cursor, expanded: fn(&mut Frontend)) -> Result<Value>;

    /// Runs a program that `junco build` has kept, in a VM that has run nothing.
    fn run_bundle(&mut self, bundle: Bundle) -> Result<Value>;

    /// Runs the next part of a text in the interaction environment.
    fn run_part(&mut self, source: &mut Cursor) -> Result<Value>;

    /// Stops the workers at a program's end. If it has succeeded, gives the error of the first that
    /// failed and was never joined.
    fn end_workers(&mut self, has_succeeded: bool) -> Result<()>;

    /// Holds for the workers that start from now on.
    fn observe_workers(&mut self, observer: Option<Arc<dyn WorkerObserver>>);

    /// The first clause of a procedure.
    fn function_id(&self, procedure: &Value) -> Option<FuncId>;

    /// While this holds a value, SRFI 64 adds its results to it, and shows only its failures.
    fn test_counts(&mut self) -> &mut Option<TestCounts>;
}

impl VmInternals for Vm {
    fn internals(&mut self) -> (&mut Frontend, &mut Machine) {
        (&mut self.frontend, &mut self.machine)
    }

    fn test_counts(&mut self) -> &mut Option<TestCounts> {
        &mut self.test_counts
    }

    fn selection(&self) -> Selection {
        self.calculus
    }

    fn add_source(&mut self, path: &Path, bytes: &[u8]) -> Result<Cursor> {
        let file = self.frontend.add_file(path, bytes).map_err(|error| {
            Error::diagnosed(ErrorKind::Unreadable, &[error], self.frontend.sources())
        })?;
        Ok(Cursor::new(file))
    }

    fn run_program(&mut self, mut source: Cursor, expanded: fn(&mut Frontend)) -> Result<Value> {
        let selection = self.calculus;
        let forms = self.expand(|frontend| selection.program(frontend, &mut source));
        expanded(&mut self.frontend);
        let first = self.run_unit(forms.map_err(|errors| self.rejected(&errors))?)?;
        self.run_rest(source, first)
    }

    fn run_bundle(&mut self, bundle: Bundle) -> Result<Value> {
        match bundle {
            Bundle::Whole(program) => {
                let forms = self.expand(|frontend| frontend.restore(program));
                self.run_unit(forms)
            }
            Bundle::Open { path, text, library_path, files } => {
                self.frontend.options().library_path =
                    library_path.into_iter().map(Into::into).collect();
                self.frontend.set_file_system(std::rc::Rc::new(files));
                let source = self.add_source(Path::new(&path), &text)?;
                // Its warnings were shown when it was built.
                self.run_program(source, |frontend| drop(frontend.take_warnings()))
            }
        }
    }

    fn run_part(&mut self, source: &mut Cursor) -> Result<Value> {
        let environment = self.frontend.interaction_environment();
        let forms = self.expand(|frontend| frontend.part(source, environment));
        self.run_unit(forms.map_err(|errors| self.rejected(&errors))?)
    }

    fn end_workers(&mut self, has_succeeded: bool) -> Result<()> {
        self.stop_workers(has_succeeded)
    }

    fn observe_workers(&mut self, observer: Option<Arc<dyn WorkerObserver>>) {
        self.workers.observer = observer;
    }

    fn function_id(&self, procedure: &Value) -> Option<FuncId> {
        junco_runtime::function_of(self.raw(procedure).ok()?)
    }
}

/// The options that only the command has.
pub trait BuilderInternals {
    /// Promises that the VM runs one program, and that nothing calls into it. Compiled loops then
    /// leave out their test for interrupts.
    fn for_one_program(self) -> Self;

    fn calculus(self, language: Option<Language>, seed: u64) -> Self;

    fn passes(self, passes: junco_ir::options::Options) -> Self;

    fn jit_log(self, log: junco_jit::Log) -> Self;

    /// Expands the built-in libraries from this folder, in place of those that were compiled in.
    fn builtin_libraries(self, folder: PathBuf) -> Self;
}

impl BuilderInternals for Builder {
    fn for_one_program(mut self) -> Self {
        self.frontend.embedded = false;
        self.engine.jit.interruptible = false;
        self
    }

    fn calculus(mut self, language: Option<Language>, seed: u64) -> Self {
        self.calculus = Selection { language, seed };
        self
    }

    fn passes(mut self, passes: junco_ir::options::Options) -> Self {
        self.engine.passes = passes;
        self
    }

    fn jit_log(mut self, log: junco_jit::Log) -> Self {
        self.engine.jit.log = log;
        self
    }

    fn builtin_libraries(mut self, folder: PathBuf) -> Self {
        self.builtin_libraries = Some(folder);
        self
    }
}
