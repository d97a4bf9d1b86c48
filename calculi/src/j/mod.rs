//! `j`: Scheme's reader and expander, with the macros and procedures of `(junco internal lang j)`.

mod adapt;
mod names;
mod notation;
mod read;
pub mod rules;
pub mod typing;

use crate::Dialect;
use junco_frontend::{Cursor, Frontend, Outcome};
use notation::Notation;
use read::{Role, read_program};

/// The checked forms of a program, or of an entry at the REPL.
pub(crate) fn expand(dialect: Dialect, frontend: &mut Frontend, source: &mut Cursor) -> Outcome {
    let (notation, is_entry) = (Notation::of(&source.file().text), source.form_by_form);
    let outcome = if is_entry {
        frontend.translated_entry(source, |file, syntax, is_first| {
            let role = if is_first { Role::FirstEntry } else { Role::LaterEntry };
            read_program(file, dialect.start, role, syntax)
        })
    } else {
        frontend.translated_program(source, |file, syntax| {
            read_program(file, dialect.start, Role::Program, syntax)
        })
    };
    let respell =
        |errors: Vec<_>| Vec::from_iter(errors.into_iter().map(|error| notation.message(error)));
    let mut forms = outcome.map_err(respell)?;
    forms.iter_mut().for_each(|form| notation.contracts(form));
    adapt::adapt(&mut forms, is_entry, frontend.host());
    Ok(forms)
}
