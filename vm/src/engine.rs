//! Chooses how code runs, and joins the JIT to the machine.

use junco_jit::Jit;
use junco_runtime::tier::Compiler;
use std::cell::RefCell;
use std::rc::Rc;

/// How code runs. Both engines give the same output and the same errors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Starts in the interpreter, and compiles whatever is hot.
    #[default]
    Jit,
    /// Compiles nothing.
    Interpreter,
}

pub(crate) type JitStatistics = Rc<RefCell<junco_jit::Statistics>>;

#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub engine: Engine,
    pub jit: junco_jit::Settings,
    pub passes: junco_ir::options::Options,
}

/// The compiler for a machine, if the engine has one, and its running totals.
pub(crate) fn compiler(
    engine: Engine,
    settings: junco_jit::Settings,
) -> Option<(Box<dyn Compiler>, JitStatistics)> {
    (engine == Engine::Jit).then(|| {
        let jit = Jit::new(settings);
        let statistics = jit.statistics();
        (Box::new(jit) as Box<dyn Compiler>, statistics)
    })
}
