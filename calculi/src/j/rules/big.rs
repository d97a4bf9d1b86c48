//! The machine `big`: `e ⇓ v`, or else `e` throws or aborts.

use super::context::uncaught;
use super::print::written;
use super::program::Program;
use super::reduce::{Contraction, Store};
use super::term::{J, Term};
use crate::derivation::Rule;
use crate::machine::{BigStep, Halt, Proof};
use junco_syntax::diagnostic::Diagnostic;

/// Gives the program's value.
pub fn evaluate(program: &Program, proof: &mut Proof) -> Result<String, Halt> {
    let mut evaluator = Evaluator { store: program.substituting_store(), proof };
    let value = match evaluator.evaluate(&program.body)? {
        Answer::Value(v) | Answer::Aborted(v) => v,
        Answer::Thrown(v) => uncaught(v)?,
    };
    Ok(written(&value, &evaluator.store))
}

enum Answer {
    Value(Term),
    Thrown(Term),
    /// The program has ended with this value.
    Aborted(Term),
}

struct Evaluator<'a> {
    store: Store,
    proof: &'a mut Proof,
}

impl BigStep for Evaluator<'_> {
    fn proof(&mut self) -> &mut Proof {
        self.proof
    }
}

fn refusal(e: &Term, what: &str) -> Halt {
    let error = Diagnostic::error(e.span(), format!("the machine `big` cannot run {what}"));
    let note = "a big-step rule has no hold on the rest of the computation";
    Halt::Refused(error.note(note).help("use `--machine small`, `cc`, `ck`, `cek` or `cesk`"))
}

impl Evaluator<'_> {
    /// `Σ / `, once there is a store.
    fn prefix(&self) -> String {
        if self.store.cells.is_empty() {
            String::new()
        } else {
            format!("{} / ", self.store.show())
        }
    }

    fn evaluate(&mut self, e: &Term) -> Result<Answer, Halt> {
        let show = |this: &Self, answer: &Answer| match answer {
            Answer::Value(v) => format!("{}{v}", this.prefix()),
            Answer::Thrown(v) => format!("{}thrown {v}", this.prefix()),
            Answer::Aborted(v) => format!("{}aborted {v}", this.prefix()),
        };
        self.judge(format!("{}{e} ⇓", self.prefix()), |this| this.rule(e), show)
    }

    fn rule(&mut self, e: &Term) -> Result<(Rule, Answer), Halt> {
        if e.is_value() {
            return Ok(("value", Answer::Value(e.clone())));
        }
        let mut values = Vec::new();
        for operand in e.operands() {
            match (self.evaluate(operand)?, &**e, &values[..]) {
                (Answer::Value(v), ..) => values.push(v),
                (Answer::Thrown(v), J::Try(..), [handler]) => return self.catch(e, handler, v),
                (escaping, ..) => return Ok(("propagate", escaping)),
            }
        }
        let redex = e.with_operands(values);
        let (rule, contraction) = self.store.reduce(&redex, &None)?;
        let answer = match contraction {
            Contraction::Value(v) => Answer::Value(v),
            Contraction::Term(next) | Contraction::Body(next, _) => self.evaluate(&next)?,
            Contraction::Throw(v) => Answer::Thrown(v),
            Contraction::Abort(last) => Answer::Aborted(match self.evaluate(&last)? {
                Answer::Value(v) | Answer::Aborted(v) => v,
                Answer::Thrown(v) => uncaught(v)?,
            }),
            Contraction::CallCc(_) | Contraction::Continue(..) | Contraction::Resume(..) => {
                return Err(refusal(e, "`callcc`"));
            }
        };
        Ok((rule, answer))
    }

    fn catch(&mut self, e: &Term, handler: &Term, v: Term) -> Result<(Rule, Answer), Halt> {
        if self.store.accepts(handler, 2) {
            return Err(refusal(e, "a handler that can resume"));
        }
        Ok(("catch", self.evaluate(&e.with(J::App(vec![handler.clone(), v])))?))
    }
}
