//! What the REPL's debugger needs of a VM: the forms that it has run, and the frames of a run.

use crate::{Error, Result, Value, Vm};
use junco_frontend::Cursor;
use junco_ir::variables::SourceVariable;
use junco_machine::InspectedFrame;
use junco_runtime::ports::Style;
use junco_syntax::Name;
use junco_syntax::core::{ExprKind, Form};
use junco_syntax::source::Span;
use std::rc::Rc;

/// A call in progress in the user's code.
#[derive(Clone)]
pub struct DebugFrame {
    pub procedure: Option<Name>,
    pub span: Span,
    /// Those that still have values. Some may be out of scope, or belong to an inlined procedure.
    pub variables: Vec<(SourceVariable, Value)>,
}

/// The debugger's view of a VM.
pub trait VmDebugging {
    /// From now on, keeps the forms that are loaded, and the names of their variables.
    fn enable_debugging(&mut self);

    /// Those that come from source text, oldest first.
    fn loaded_forms(&self) -> &[Rc<Form>];

    /// The frames of the latest run that failed, innermost first.
    fn take_failed_frames(&mut self) -> Vec<DebugFrame>;

    /// The frames of the run that has called the Rust function which is running.
    fn waiting_frames(&mut self) -> Vec<DebugFrame>;

    /// Runs forms that the caller has made, and gives the value of the last. Those that define nothing
    /// stay out of [`Self::loaded_forms`].
    fn run_forms(&mut self, forms: Vec<Form>) -> Result<Value>;

    /// A procedure of `(junco internal repl)`.
    fn repl_procedure(&mut self, name: &str) -> Result<Value>;

    /// Expands the next form of a text. Unless it is a definition, it becomes the body of a procedure
    /// with these parameters, and the flag is true.
    fn expand_with_parameters(
        &mut self,
        source: &mut Cursor,
        names: &[Name],
    ) -> Result<(Vec<Form>, bool)>;

    /// The text of a value, cut short after about this many bytes.
    fn write_briefly(&self, value: &Value, limit: usize) -> Result<String>;

    fn is_same(&self, a: &Value, b: &Value) -> bool;
}

impl VmDebugging for Vm {
    fn enable_debugging(&mut self) {
        self.machine.runtime.program.names_variables = true;
    }

    fn loaded_forms(&self) -> &[Rc<Form>] {
        &self.loaded_forms
    }

    fn take_failed_frames(&mut self) -> Vec<DebugFrame> {
        std::mem::take(&mut self.failed_frames)
    }

    fn waiting_frames(&mut self) -> Vec<DebugFrame> {
        let frames = self.machine.inspect_waiting_run();
        self.debug_frames(frames)
    }

    fn run_forms(&mut self, forms: Vec<Form>) -> Result<Value> {
        let known = self.loaded_forms.len();
        let result = self.run_unit(forms);
        let added = self.loaded_forms.split_off(known);
        self.loaded_forms.extend(added.into_iter().filter(|form| form.defines.is_some()));
        result
    }

    fn repl_procedure(&mut self, name: &str) -> Result<Value> {
        let kind = self.frontend.host().builtin("(junco internal repl)", name);
        let kind = kind.ok_or_else(|| Error::new(format!("the built-in libraries lack {name}")))?;
        self.run_forms(vec![Form::leaf(kind)])
    }

    fn expand_with_parameters(
        &mut self,
        source: &mut Cursor,
        names: &[Name],
    ) -> Result<(Vec<Form>, bool)> {
        self.frontend.part_with_parameters(source, names).map_err(|errors| self.rejected(&errors))
    }

    fn write_briefly(&self, value: &Value, limit: usize) -> Result<String> {
        Ok(self.machine.runtime.written(self.raw(value)?, Style::Message, limit))
    }

    fn is_same(&self, a: &Value, b: &Value) -> bool {
        matches!((self.raw(a), self.raw(b)), (Ok(a), Ok(b)) if a == b)
    }
}

impl Vm {
    /// Only a form with variables is of use to the debugger.
    pub(super) fn keep_forms(&mut self, forms: &[Form]) {
        if self.machine.runtime.program.names_variables {
            let is_useful = |form: &&Form| {
                let is_lambda = |kind: &ExprKind| matches!(kind, ExprKind::Lambda { .. });
                !form.exprs[form.root].span.is_none()
                    && (!form.vars.is_empty() || form.exprs.values().any(|e| is_lambda(&e.kind)))
            };
            self.loaded_forms.extend(forms.iter().filter(is_useful).cloned().map(Rc::new));
        }
    }

    /// Keeps the frames of the first error, and not those of another in an after thunk.
    pub(super) fn keep_failed_frames(&mut self, frames: Vec<InspectedFrame>) {
        if self.failed_frames.is_empty() {
            self.failed_frames = self.debug_frames(frames);
        }
    }

    fn debug_frames(&self, frames: Vec<InspectedFrame>) -> Vec<DebugFrame> {
        let frame = |InspectedFrame { site, variables }| {
            let site = &self.machine.runtime.program.sites[site];
            let variables = variables.into_iter().map(|(variable, held)| (variable, Value(held)));
            DebugFrame {
                procedure: site.procedure.clone(),
                span: site.span,
                variables: variables.collect(),
            }
        };
        frames.into_iter().map(frame).collect()
    }
}
