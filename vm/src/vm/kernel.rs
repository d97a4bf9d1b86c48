//! The variables of `(junco internal host)`, through which the VM steers Scheme code.
//!
//! Loading them is most of the work of making a VM, so it waits for the first code, and is then done in
//! one step with the built-ins of that.

use crate::{Error, ErrorKind, Result, Vm};
use junco_frontend::Frontend;
use junco_syntax::core::{Expr, ExprKind, Form, GlobalId};
use junco_syntax::source::Span;

#[derive(Clone, Copy)]
pub struct Kernel {
    raise_failure: GlobalId,
    pub raise: GlobalId,
    pub current_wind: GlobalId,
    pub handlers: GlobalId,
    winding: GlobalId,
    pub unwind: GlobalId,
    pub call_apart: GlobalId,
    pub make_host_procedure: GlobalId,
}

impl Kernel {
    pub fn find(frontend: &Frontend) -> Result<Kernel> {
        let find = |name| match frontend.host().builtin("(junco internal host)", name) {
            Some(ExprKind::Global(id)) => Ok(id),
            _ => Err(Error::new(format!("the built-in libraries do not define {name}"))),
        };
        Ok(Kernel {
            raise_failure: find("%raise-failure")?,
            raise: find("raise")?,
            current_wind: find("current-wind")?,
            handlers: find("handlers")?,
            winding: find("winding")?,
            unwind: find("unwind")?,
            call_apart: find("call-apart")?,
            make_host_procedure: find("make-host-procedure")?,
        })
    }
}

impl Vm {
    #[inline]
    pub(super) fn has_kernel(&self) -> bool {
        self.machine.failure_handler.is_some()
    }

    /// To be called before code runs that has not come through [`Vm::initialise_builtins`].
    #[inline]
    pub(super) fn start_kernel(&mut self) -> Result<()> {
        if self.has_kernel() { Ok(()) } else { self.initialise_builtins(Vec::new()) }
    }

    /// Loads and runs the definitions of built-in variables, of all that they need, and of the kernel.
    pub(crate) fn initialise_builtins(&mut self, mut globals: Vec<GlobalId>) -> Result<()> {
        if self.has_kernel() {
            return self.run_definitions(globals);
        }
        let Kernel { raise_failure, handlers, winding, unwind, call_apart, .. } = self.kernel;
        globals.splice(..0, [raise_failure, winding, unwind, call_apart]);
        self.run_definitions(globals)?;
        self.machine.dynamic_state = Some(junco_machine::DynamicState { handlers, winding });
        self.machine.failure_handler = Some(raise_failure);
        Ok(())
    }

    /// Later code takes them for granted, so an interrupt waits until they are done.
    fn run_definitions(&mut self, globals: Vec<GlobalId>) -> Result<()> {
        if globals.is_empty() {
            return Ok(());
        }
        let mentions =
            globals.into_iter().map(|id| Expr { kind: ExprKind::Global(id), span: Span::NONE });
        let mut form = Form::leaf(ExprKind::Sequence(Vec::new()));
        let mentions = mentions.map(|mention| form.exprs.push(mention)).collect();
        form.exprs[form.root].kind = ExprKind::Sequence(mentions);
        let definitions =
            self.load_forms(vec![form]).map_err(|failure| self.failed(&failure, &[]))?;

        let mut was_interrupted = false;
        while let Err(error) = self.define_builtins(definitions) {
            if error.kind() != ErrorKind::Interrupted {
                return Err(error);
            }
            was_interrupted = true;
        }
        if was_interrupted {
            self.interrupter().interrupt();
        }
        Ok(())
    }

    fn define_builtins(&mut self, definitions: junco_gc::Value) -> Result<()> {
        let outer = self.machine.runtime.set_defining_builtins(true);
        let outcome = self.drive(definitions, &[]);
        self.machine.runtime.set_defining_builtins(outer);
        outcome.map(drop)
    }
}
