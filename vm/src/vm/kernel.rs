//! The variables of `(junco internal host)`, through which the VM steers Scheme code.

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
    pub(super) fn start_kernel(&mut self) -> Result<()> {
        let Kernel { raise_failure, unwind, call_apart, make_host_procedure, .. } = self.kernel;
        let Kernel { handlers, winding, .. } = self.kernel;
        let needed = vec![raise_failure, winding, unwind, call_apart, make_host_procedure];
        self.initialise_builtins(needed)?;
        self.machine.dynamic_state = Some(junco_machine::DynamicState { handlers, winding });
        self.machine.failure_handler = Some(raise_failure);
        Ok(())
    }

    /// Loads and runs the definitions of built-in variables, and of all that they need. Later code
    /// takes them for granted, so an interrupt waits until they are done.
    pub(crate) fn initialise_builtins(&mut self, globals: Vec<GlobalId>) -> Result<()> {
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
