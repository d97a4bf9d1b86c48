//! What the expander tells the type checker and the printer of core forms.

use crate::Expander;
use crate::binding::Binding;
use junco_syntax::annotation::{Host, Primitive};
use junco_syntax::core::{ExprKind, Global, GlobalId};
use junco_syntax::source::SourceMap;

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

    fn builtin(&self, library: &str, name: &str) -> Option<ExprKind> {
        match self.image.export(library, name)? {
            Binding::Global(id) => Some(ExprKind::Global(id)),
            Binding::Primitive(index) => Some(ExprKind::Primitive(index)),
            _ => None,
        }
    }
}
