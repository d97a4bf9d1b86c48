//! The REPL, which keeps the declarations and the state.

use super::rules::{State, bindings, evaluate_from};
use super::{P, Program, check, parse};
use crate::derivation::Derivation;
use crate::machine::Proof;
use crate::session::{self, Answer, Refusal};
use junco_syntax::source::SourceFile;

#[derive(Default)]
pub struct Session {
    declarations: Vec<Program>,
    state: State,
}

impl session::Session for Session {
    fn enter(&mut self, file: &SourceFile, _: &mut dyn FnMut() -> bool) -> Answer {
        let entry = parse(file, 0).map_err(|error| Refusal::unparsed(error, file))?;
        let after = |rest, first: &Program| first.with(P::Seq(first.clone(), rest));
        check(&self.declarations.iter().rfold(entry.clone(), after), &mut Derivation::default())?;
        self.state = evaluate_from(self.state.clone(), &entry, &mut Proof::unrecorded())?;
        let mut rest = Some(&entry);
        while let Some(program) = rest {
            let command;
            (command, rest) =
                if let P::Seq(c, p) = &**program { (c, Some(p)) } else { (program, None) };
            self.declarations.extend(matches!(**command, P::Declare(..)).then(|| command.clone()));
        }
        Ok(bindings(&self.state, "\n"))
    }
}
