//! The REPL, which keeps the store, and the variables of entries such as `let x = e`.

use super::parse::{Entry, parse_entry};
use super::rules::Machine;
use super::{Binder, E, Options, Program, Term, Type, Typing};
use crate::derivation::Derivation;
use crate::machine::run_to_end;
use crate::session::{self, Answer, Refusal};
use crate::terms::parser::Binding;
use junco_syntax::Name;
use junco_syntax::source::SourceFile;

pub struct Session {
    machine: Machine,
    typing: Typing,
    /// Each with its type and its value. No two have the same name.
    variables: Vec<(Name, Type, Term)>,
}

impl Session {
    pub fn new(seed: u64) -> Self {
        let empty =
            Program { options: Options::default(), locations: vec![], body: E::Skip.into() };
        let typing = Typing::new(empty.options.assign);
        Session { machine: Machine::new(&empty, seed), typing, variables: Vec::new() }
    }

    fn parse(&self, file: &SourceFile) -> Result<Entry, Refusal> {
        let stored = self.machine.store.entries();
        let locations = stored.iter().filter_map(|(l, _)| match &**l {
            E::Loc(position, Some(name)) => Some((name.clone(), Binding::Location(*position))),
            _ => None,
        });
        let variables = self.variables.iter().map(|(x, ..)| (x.clone(), Binding::Variable));
        parse_entry(file, locations.chain(variables), stored.len())
            .map_err(|error| Refusal::unparsed(error, file))
    }

    fn close(&self, term: &Term) -> Term {
        self.variables.iter().fold(term.clone(), |term, (x, _, v)| term.substitute(v, x))
    }
}

impl session::Session for Session {
    fn enter(&mut self, file: &SourceFile, interrupted: &mut dyn FnMut() -> bool) -> Answer {
        let Entry { locations, defines, body } = self.parse(file)?;
        let has_value = body.is_some();
        let mut body = body.unwrap_or_else(|| E::Skip.into());
        if let Some((name, declared)) = defines.clone() {
            // `let x : T = e in x` has the variable's type and value.
            let result = body.with(E::Var(name.clone()));
            let whole = E::Let(body, Binder { name, declared, body: result });
            body = Term::new(whole, file.span(0..file.text.len()));
        }
        let program = Program { options: Options::default(), locations, body };
        let types: Vec<_> = self.variables.iter().map(|(x, t, _)| (x.clone(), t.clone())).collect();
        let typing = self.typing.clone().extended(&program, &types, &mut Derivation::default())?;

        let locations: Vec<_> =
            program.locations.iter().map(|(l, v)| (l.clone(), self.close(v))).collect();
        let mut machine = self.machine.clone();
        machine.store.declare(&locations);
        let value =
            run_to_end(&mut machine, self.close(&program.body), Term::is_value, interrupted)?;

        let mut result = format!("{} : {}", machine.store.written(&value), typing.result.in_full());
        self.variables.retain(|(x, ..)| locations.iter().all(|(l, _)| *l.in_full() != **x));
        if let Some((name, _)) = defines {
            result = format!("{name} = {result}");
            self.variables.retain(|(x, ..)| *x != name);
            self.variables.push((name, typing.result.clone(), value));
        }
        let store = Some(machine.store.declared("\n")).filter(|lines| !lines.is_empty());
        (self.machine, self.typing) = (machine, typing);
        Ok(Vec::from_iter(has_value.then_some(result).into_iter().chain(store)).join("\n"))
    }
}
