//! The six small languages behind `#lang`: a folder for each, with its syntax, its type checker,
//! its translation to Scheme over the libraries `(junco internal lang …)`, and its `rules`. Each rule is
//! one match arm, under the rule's name. `trace`, `explore` and `output` show the rules at work.
//!
//! Internal to junco: this crate has no stable API.

#![forbid(unsafe_code)]

pub mod cmd;
pub mod derivation;
mod dialect;
mod emit;
pub mod explore;
pub mod fields;
pub mod imp;
pub mod j;
mod layout;
mod lexer;
pub mod machine;
pub mod ml;
pub mod obj;
pub mod output;
mod parser;
pub mod print;
mod scope;
mod selection;
pub mod stlc;
pub mod trace;
pub mod tree;

pub use dialect::{Dialect, Language};
pub use selection::Selection;

use derivation::Derivation;
use emit::Emitter;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::{SourceFile, Span};
use junco_syntax::syntax::{Stx, Syntax};

/// The result of a pass that reports every error it finds.
pub type Checked<T> = Result<T, Vec<Diagnostic>>;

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
    pub fn translate(
        &self,
        file: &SourceFile,
        seed: u64,
        syntax: &mut Syntax,
    ) -> Checked<Vec<Stx>> {
        let Some(program) = self.parse(file).map_err(|error| vec![error])? else {
            return j::read_program(file, self.start, syntax);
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

/// `value`, unless there are errors.
fn unless_errors<T>(mut errors: Vec<Diagnostic>, value: T) -> Checked<T> {
    errors.sort_by_key(|error| error.span.start);
    if errors.is_empty() { Ok(value) } else { Err(errors) }
}
