//! The REPL, which keeps the variables and the objects.

use super::parse::parse_after;
use super::rules::Store;
use super::{E, Term, Typing};
use crate::machine::run_to_end;
use crate::session::{self, Answer, Refusal};
use junco_syntax::source::SourceFile;

pub struct Session {
    store: Store,
    typing: Typing,
}

impl Default for Session {
    fn default() -> Self {
        Session { store: Store::default(), typing: Typing::empty() }
    }
}

/// The statement of a list that has only one, if that is an expression.
fn sole_expression(list: &Term) -> Option<&Term> {
    let E::Cons(s, rest) = &**list else { return None };
    (s.is_expression() && matches!(**rest, E::Empty)).then_some(s)
}

impl session::Session for Session {
    /// An entry that ends in an expression prints its value, and any other the variables.
    fn enter(&mut self, file: &SourceFile, interrupted: &mut dyn FnMut() -> bool) -> Answer {
        let list = parse_after(file, 0, self.store.outermost().map(|(i, _)| i))
            .map_err(|error| Refusal::unparsed(error, file))?;
        let list = self.store.outermost().fold(list, |list, (i, cell)| list.substitute(cell, i));
        let (typing, mut store) = (self.typing.extended(&list)?, self.store.clone());
        let has_value = list.statements().last().is_some_and(|s| s.is_expression());
        let is_final = |list: &Term| match sole_expression(list) {
            Some(last) => has_value && last.is_value(),
            None => matches!(**list, E::Empty),
        };
        let rest = run_to_end(&mut store, list, is_final, interrupted)?;
        let answer = match sole_expression(&rest) {
            Some(value) => format!("{} : {}", store.written(value), typing.result.in_full()),
            None => store.bindings("\n"),
        };
        (self.store, self.typing) = (store, typing);
        Ok(answer)
    }
}
