//! `j`: Scheme's reader and expander, with the macros and procedures of `(junco internal lang j)`.

use super::emit::Emitter;
use crate::diagnostic::Diagnostic;
use crate::read::{Text, read};
use crate::source::SourceFile;
use crate::syntax::{Stx, Syntax};

/// Reads a file from the byte `start`.
pub(super) fn translate(
    file: &SourceFile,
    start: usize,
    syntax: &mut Syntax,
) -> Result<Vec<Stx>, Diagnostic> {
    let mut forms = vec![Emitter::with(syntax, file.span(start..start), |out| out.import("j"))];
    let mut text = Text::new(&file.text[start..], file.start + start as u32);
    while let Some(form) = read(&mut text, syntax, &mut false)? {
        forms.push(form);
    }
    Ok(forms)
}
