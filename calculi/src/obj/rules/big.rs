//! `⟨L, σ, Σ⟩ ⇓ ⟨v, σ', Σ'⟩`. The value of a list is that of its last statement.

use super::{Store, instantiate, operate, truth};
use crate::derivation::Rule;
use crate::machine::{BigStep, Halt, Proof};
use crate::obj::{E, Term};

/// Runs a program, and gives its variables.
pub fn evaluate(program: &Term, proof: &mut Proof) -> Result<String, Halt> {
    let mut evaluator = Evaluator { store: Store::default(), proof };
    evaluator.list(program, true)?;
    Ok(evaluator.store.bindings(", "))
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

type Applied = Result<(Rule, Term), Halt>;

impl Evaluator<'_> {
    fn derive(
        &mut self,
        term: &Term,
        apply: impl FnOnce(&mut Self) -> Applied,
    ) -> Result<Term, Halt> {
        let subject = format!("⟨{term}, {}⟩ ⇓", self.store.show().join(", "));
        self.judge(subject, apply, |this, v| format!("⟨{v}, {}⟩", this.store.show().join(", ")))
            .map_err(|halt| halt.at(term.span()))
    }

    fn list(&mut self, list: &Term, is_program: bool) -> Result<Term, Halt> {
        self.derive(list, |this| {
            Ok(match &**list {
                E::Cons(s, rest) if let E::Declare(i, e) = &**s => {
                    let v = this.term(e)?;
                    let rest = this.store.declare(s, i, v, rest);
                    if is_program {
                        this.store.keep_latest(i);
                    }
                    ("declare", this.list(&rest, is_program)?)
                }
                E::Cons(s, rest) if matches!(**rest, E::Empty) => ("last", this.term(s)?),
                E::Cons(s, rest) => {
                    ("seq", this.term(s).and_then(|_| this.list(rest, is_program))?)
                }
                _ => ("empty", E::Skip.into()),
            })
        })
    }

    /// Runs a list for its effect.
    fn block(&mut self, list: &Term) -> Result<Term, Halt> {
        self.list(list, false).map(|_| E::Skip.into())
    }

    fn holds(&mut self, test: &Term) -> Result<bool, Halt> {
        truth(&self.term(test)?)
    }

    fn term(&mut self, term: &Term) -> Result<Term, Halt> {
        self.derive(term, |this| this.rule(term))
    }

    fn rule(&mut self, term: &Term) -> Applied {
        Ok(match &**term {
            _ if term.is_value() => ("value", term.clone()),
            E::Assign(i, e) => {
                *self.store.variable(i)? = self.term(e)?;
                ("assign", E::Skip.into())
            }
            E::SetField(e1, i, e2) => {
                let (l, v) = (self.term(e1)?, self.term(e2)?);
                *self.store.field(&l, i)? = v;
                ("set-field", E::Skip.into())
            }
            E::Block(list) => ("block", self.block(list)?),
            E::While(e, list) if self.holds(e)? => {
                ("while-true", self.block(list).and_then(|_| self.term(term))?)
            }
            E::While(..) => ("while-false", E::Skip.into()),
            E::IfBlock(e, list1, _) if self.holds(e)? => ("if-true", self.block(list1)?),
            E::IfBlock(_, _, list2) => ("if-false", self.block(list2)?),
            E::Binary(operator, e1, e2) => operate(*operator, &self.term(e1)?, &self.term(e2)?)?,
            E::Call(e1, e2) => {
                let body = instantiate(&self.term(e1)?, &self.term(e2)?)?;
                ("call", self.list(&body, false)?)
            }
            E::Cell(..) => ("var", self.store.variable(term)?.clone()),
            E::Field(e, i) => {
                let l = self.term(e)?;
                ("field", self.store.field(&l, i)?.clone())
            }
            E::If(e, e1, _) if self.holds(e)? => ("cond-true", self.term(e1)?),
            E::If(_, _, e2) => ("cond-false", self.term(e2)?),
            E::Object(members) => {
                let members = members.iter().map(|(i, e)| Ok((i.clone(), self.term(e)?)));
                let members = members.collect::<Result<_, Halt>>()?;
                ("object", self.store.allocate(term, members))
            }
            E::Paren(e) => ("paren", self.term(e)?),
            _ => return Err(Halt::no_rule(term)),
        })
    }
}
