//! What a host may choose about expansion.

use std::path::PathBuf;

#[derive(Clone, Debug)]
pub struct Options {
    /// Where libraries are looked for, after the program's own folder.
    pub library_path: Vec<PathBuf>,
    /// Whether `include` and `import` may read files.
    pub allow_files: bool,
    /// Whether `(junco unsafe)` may be imported.
    pub allow_unsafe: bool,
    /// The only built-in libraries that may be used, as their names are written.
    pub allowed_libraries: Option<Vec<String>>,
    /// Whether code may read environment variables, in a macro's transformer as at run time.
    pub allow_environment: bool,
    /// Whether Rust code may call a program's procedures once it has run.
    pub embedded: bool,
    /// Whether a program sees the standard libraries even if it starts with `import`.
    pub always_prelude: bool,
    pub warn_of_undefined: bool,
    /// Whether to warn of a definition that hides a built-in which earlier code uses.
    pub warn_of_hiding: bool,
    /// Without this, annotations are dropped, so the forms are only good for showing.
    pub check_types: bool,
    /// How many more bytes the process may take, so that a runaway macro is stopped in time.
    pub memory_left: fn() -> usize,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            library_path: Vec::new(),
            allow_files: true,
            allow_unsafe: true,
            allowed_libraries: None,
            allow_environment: true,
            embedded: false,
            always_prelude: false,
            warn_of_undefined: false,
            warn_of_hiding: false,
            check_types: true,
            memory_left: || usize::MAX,
        }
    }
}
