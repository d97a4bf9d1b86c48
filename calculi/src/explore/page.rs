//! The graph of states as a page on which the reader chooses each step.

use super::{Graph, outcome};
use crate::Language;
use crate::machine::{Chain, SmallStep, path_of};
use crate::ml::Term;
use crate::ml::rules::{Machine, State};
use crate::output::{Subject, html};
use crate::terms::print::{EXCERPT, Printer};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::ops::ControlFlow;

/// A page has the states that are nearest to the start, up to this many.
const MAX_STATES: usize = 20_000;

impl Graph<'_> {
    pub fn write_page(&self, out: &mut dyn Write) -> io::Result<()> {
        html::begin("search", Subject { language: Language::Ml, machine: "small" }, out)?;
        let machine = Machine::new(self.program, 0);
        let show = |state: &State, chain: &Chain<Term>| {
            let mut printer = Printer::new(3 * EXCERPT);
            printer.mark(path_of(chain));
            machine.print(&state.term, &[state.store.show()], &mut printer);
            html::state(&printer.finish())
        };
        self.visit(|number, state, steps| {
            let moves = steps.map(|steps| {
                Value::from_iter(steps.iter().map(|(chain, to)| {
                    let rules = Value::from_iter(chain.iter().rev().map(|link| link.rule));
                    json!({"rules": rules, "redex": show(state, chain)["redex"], "to": to})
                }))
            });
            let outcome = steps.is_some_and(<[_]>::is_empty).then(|| outcome(state));
            let junction =
                json!({"state": show(state, &vec![]), "moves": moves, "outcome": outcome});
            html::item(number == 0, &junction, out)?;
            Ok(if number + 1 == MAX_STATES {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            })
        })?;
        html::end("outcomes", &Value::from_iter(self.outcomes()), out)
    }
}
