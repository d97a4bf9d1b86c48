//! A program in any of the languages that have a parser and a type checker of their own.

use crate::derivation::Derivation;
use crate::translation::emit::Emitter;
use crate::{Checked, Dialect, Language, cmd, imp, ml, obj, stlc};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::{SourceFile, Span};
use junco_syntax::syntax::{Stx, Syntax};

/// A program in one of the calculi that have a syntax of their own, which all but `j` do.
pub enum Program {
    Imp(imp::Statement),
    Stlc(stlc::Term),
    Cmd(cmd::Program),
    Obj(obj::Term),
    Ml(ml::Program),
}

impl Dialect {
    /// `None` for `j`, which the Scheme reader and expander take care of.
    pub fn parse(&self, file: &SourceFile) -> Result<Option<Program>, Diagnostic> {
        Ok(Some(match self.language {
            Language::J => return Ok(None),
            Language::Imp => Program::Imp(imp::parse(file, self.start)?),
            Language::Stlc => Program::Stlc(stlc::parse(file, self.start)?),
            Language::Cmd => Program::Cmd(cmd::parse(file, self.start)?),
            Language::Obj => Program::Obj(obj::parse(file, self.start)?),
            Language::Ml => Program::Ml(ml::parse(file, self.start, self.options)?),
        }))
    }

    /// Checks a file, and gives the Scheme program that runs it. `seed` schedules `ml`'s threads.
    pub(crate) fn translate(
        &self,
        file: &SourceFile,
        seed: u64,
        syntax: &mut Syntax,
    ) -> Checked<Vec<Stx>> {
        let Some(program) = self.parse(file).map_err(|error| vec![error])? else {
            unreachable!("j is expanded, not translated")
        };
        // The program prints its own results, and leaves none for `-e` to print.
        let no_value = syntax.leaf(Node::Void, Span::NONE);
        Emitter::with(syntax, file.span(self.start..self.start), |out| {
            let body = match &program {
                Program::Imp(statement) => imp::translate(statement, out),
                Program::Stlc(term) => stlc::translate(term, out)?,
                Program::Cmd(program) => cmd::translate(program, out)?,
                Program::Obj(list) => obj::translate(list, out)?,
                Program::Ml(program) => ml::translate(program, seed, out)?,
            };
            Ok(vec![
                out.import(if self.language == Language::Ml { "ml" } else { "base" }),
                body,
                no_value,
            ])
        })
    }
}

impl Program {
    pub fn language(&self) -> Language {
        match self {
            Program::Imp(_) => Language::Imp,
            Program::Stlc(_) => Language::Stlc,
            Program::Cmd(_) => Language::Cmd,
            Program::Obj(_) => Language::Obj,
            Program::Ml(_) => Language::Ml,
        }
    }

    /// Checks its types, and gives its own, if it has one.
    pub fn check(&self, derivation: &mut Derivation) -> Checked<Option<String>> {
        Ok(match self {
            Program::Imp(_) => None,
            Program::Stlc(term) => Some(stlc::check(term, derivation)?.in_full()),
            Program::Cmd(program) => cmd::check(program, derivation).map(|()| None)?,
            Program::Obj(list) => Some(obj::check(list, derivation)?.result.in_full()),
            Program::Ml(program) => Some(ml::check(program, derivation)?.result.in_full()),
        })
    }
}
