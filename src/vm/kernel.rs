//! The variables of `(junco internal host)`, through which the VM steers Scheme code.

use crate::{Error, Result, Vm};
use junco_frontend::Frontend;
use junco_frontend::core::{ExprKind, Form, GlobalId};

#[derive(Clone, Copy)]
pub struct Kernel {
    raise_failure: GlobalId,
    pub raise: GlobalId,
    pub current_wind: GlobalId,
    pub handlers: GlobalId,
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
            unwind: find("unwind")?,
            call_apart: find("call-apart")?,
            make_host_procedure: find("make-host-procedure")?,
        })
    }
}

impl Vm {
    /// Loads the kernel's definitions, by running a form that mentions them.
    pub(super) fn start_kernel(&mut self) -> Result<()> {
        let Kernel { raise_failure, unwind, call_apart, make_host_procedure, .. } = self.kernel;
        let mut form = Form::leaf(ExprKind::Global(raise_failure));
        let mut mention = form.exprs[form.root].clone();
        let mut parts = vec![form.root];
        for id in [unwind, call_apart, make_host_procedure] {
            mention.kind = ExprKind::Global(id);
            parts.push(form.exprs.push(mention.clone()));
        }
        mention.kind = ExprKind::Sequence(parts);
        form.root = form.exprs.push(mention);

        let start = self.load_unit(vec![form]).map_err(|failure| self.failed(&failure, &[]))?;
        self.drive(start, &[])?;
        self.machine.failure_handler = Some(raise_failure);
        Ok(())
    }
}
