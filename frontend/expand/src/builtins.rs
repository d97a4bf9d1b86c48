//! How the expander reads the built-in libraries, which were expanded when junco was built.

use crate::PreludeName;
use crate::binding::{Binding, MacroId};
use crate::scopes::Scopes;
use cranelift_entity::EntityRef;
use junco_syntax::core::{Form, Global, GlobalId};
use junco_syntax::syntax::{Stx, Syntax};

/// Libraries are named as they are written, such as `"(scheme base)"`. Their globals and macros take
/// the first numbers of each kind.
pub trait BuiltinLibraries {
    fn library_names(&self) -> Box<dyn Iterator<Item = &str> + '_>;

    fn exports(&self, library: &str) -> Option<Box<dyn Iterator<Item = (&str, Binding)> + '_>>;

    fn export(&self, library: &str, name: &str) -> Option<Binding> {
        self.exports(library)?.find(|&(export, _)| export == name).map(|(_, binding)| binding)
    }

    /// What a program without `import` sees.
    fn prelude_names(&self) -> Box<dyn Iterator<Item = &str> + '_>;

    fn prelude_name(&self, name: &str) -> Option<PreludeName>;

    fn global_count(&self) -> usize;

    fn global(&self, id: GlobalId) -> Global;

    fn definition(&self, id: GlobalId) -> Form;

    fn macro_count(&self) -> usize;

    fn has_macro(&self, id: MacroId) -> bool {
        id.index() < self.macro_count()
    }

    fn macro_name(&self, id: MacroId) -> &str;

    /// Its `syntax-rules` form, with each identifier bound as it was in its library.
    fn macro_source(&self, id: MacroId, syntax: &mut Syntax, scopes: &mut Scopes) -> Stx;
}
