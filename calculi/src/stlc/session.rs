//! The REPL. A definition is an abbreviation, so each use of it gets a type of its own.

use super::parse::parse_entry;
use super::rules::{Machine, written};
use super::{E, Term, check};
use crate::derivation::Derivation;
use crate::machine::run_to_end;
use crate::session::{self, Answer, Refusal};
use junco_syntax::Name;
use junco_syntax::source::SourceFile;
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Session {
    values: FxHashMap<Name, Term>,
}

impl session::Session for Session {
    fn enter(&mut self, file: &SourceFile, interrupted: &mut dyn FnMut() -> bool) -> Answer {
        let (name, term) = parse_entry(file).map_err(|error| Refusal::unparsed(error, file))?;
        let term = self.values.iter().fold(term, |term, (x, v)| term.substitute(v, x));
        let found = check(&term, &mut Derivation::default())?.in_full();
        let value = run_to_end(&mut Machine, term, |e| !matches!(**e, E::App(..)), interrupted)?;
        let answer = format!("{} : {found}", written(&value));
        let Some(name) = name else { return Ok(answer) };
        self.values.insert(name.clone(), value);
        Ok(format!("{name} = {answer}"))
    }
}
