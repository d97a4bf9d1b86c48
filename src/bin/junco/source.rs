//! The program that a subcommand is given.

use crate::terminal::{self, Exit};
use junco::Vm;
use junco_frontend::Cursor;
use junco_syntax::core::Form;
use junco_syntax::describe_io_error;
use junco_vm::internal::VmInternals;
use std::io::Read;
use std::path::Path;

pub fn open(vm: &mut Vm, path: &Path) -> Result<Cursor, Exit> {
    let (name, bytes) = read(path)?;
    Ok(vm.add_source(name, &bytes)?)
}

/// Reads a file, or standard input for `-`, and gives what messages call it.
pub fn read(path: &Path) -> Result<(&Path, Vec<u8>), Exit> {
    let mut bytes = Vec::new();
    let (name, read) = match path.to_str() {
        Some("-") => {
            (Path::new("<stdin>"), std::io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        }
        _ => (path, std::fs::read(path)),
    };
    let bytes = read.map_err(|error| {
        Exit::USAGE.because(format!(
            "cannot read {}: {}",
            name.display(),
            describe_io_error(&error)
        ))
    })?;
    Ok((name, bytes))
}

/// The checked forms of a whole program, which is not run. Reports every error and warning.
pub fn expand(vm: &mut Vm, mut source: Cursor) -> Result<Vec<Form>, Exit> {
    let selection = vm.selection();
    let (frontend, _) = vm.internals();
    let mut outcome = selection.program(frontend, &mut source);
    if let Ok(forms) = &mut outcome {
        match frontend.rest_without_running(&mut source) {
            Ok(more) => forms.extend(more),
            Err(errors) => outcome = Err(errors),
        }
    }
    terminal::show_warnings(frontend);
    outcome.map_err(|errors| {
        errors.iter().for_each(|error| terminal::show(error, frontend.sources()));
        Exit::REJECTED
    })
}
