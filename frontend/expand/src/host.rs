//! What the expander tells the type checker and the printer of core forms.

use crate::Expander;
use crate::binding::Binding;
use junco_syntax::annotation::{Host, Primitive};
use junco_syntax::core::{ExprKind, Global, GlobalId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::{SourceMap, Span};

impl Host for Expander {
    fn sources(&self) -> &SourceMap {
        &self.sources
    }

    fn primitives(&self) -> &[Primitive] {
        &self.primitives
    }

    fn global(&self, id: GlobalId) -> &Global {
        self.globals.get(id)
    }

    fn undefined_error(&self, id: GlobalId, span: Span) -> Option<Diagnostic> {
        let name = &self.globals.get(id).name;
        let error = Diagnostic::error(span, format!("undefined variable: {name}"));
        let home = self.home_of_undefined(id)?;
        Some(self.advice(name, home).into_iter().fold(error, Diagnostic::help))
    }

    fn builtin(&self, library: &str, name: &str) -> Option<ExprKind> {
        match self.image.export(library, name)? {
            Binding::Global(id) => Some(ExprKind::Global(id)),
            Binding::Primitive(index) => Some(ExprKind::Primitive(index)),
            _ => None,
        }
    }
}
