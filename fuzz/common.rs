//! What the fuzz targets share.

use junco_syntax::diagnostic::Diagnostic;
use junco_calculi::Selection;
use junco_frontend::image::{self, Image};
use junco_syntax::print::print_form;
use junco_syntax::source::SourceMap;
use junco_frontend::{Cursor, Frontend, Options};
use junco_ir::primitives::Prim;
use junco_ir::program::{FuncId, Program};
use std::path::Path;
use std::sync::LazyLock;

static LIBRARIES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../runtime/lib");
    image::build(&folder, Prim::for_frontend()).expect("the libraries can be read").bytes
});

/// Takes a file as far as it can go without running: it is checked, printed and lowered, and
/// lowering verifies what it makes. No file is read on its behalf.
pub fn compile(name: &str, bytes: &[u8], check_types: bool) {
    let options =
        Options { allow_files: false, check_types, warn_of_undefined: true, ..Options::default() };
    let mut frontend = Frontend::new(Image::new(&LIBRARIES[..]), Prim::for_frontend(), options);
    let file = frontend.add_file(Path::new(name), bytes).map_err(|error| vec![error]);
    let forms = match file.and_then(|file| Selection::default().program(&mut frontend, &mut Cursor::new(file))) {
        Ok(forms) => forms,
        Err(errors) => return render(&errors, frontend.sources()),
    };
    render(&frontend.take_warnings(), frontend.sources());
    for form in &forms {
        print_form(form, frontend.host());
    }

    let mut program = Program::default();
    program.load(forms, &mut frontend);
    let mut id = FuncId::from_u32(0);
    while let Some(info) = program.functions.get(id) {
        if !info.builtin {
            program.baseline(id);
        }
        id = FuncId::from_u32(id.as_u32() + 1);
    }
}

pub fn render(diagnostics: &[Diagnostic], sources: &SourceMap) {
    for diagnostic in diagnostics.iter().take(5) {
        assert!(!diagnostic.render(sources, false).is_empty());
    }
}
