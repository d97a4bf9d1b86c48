//! The rules of `cmd`, (2) to (9).

use crate::cmd::{E, Expression, P, Program};
use crate::derivation::Rule;
use crate::machine::{BigStep, Halt, Proof, bounded, show_map};
use crate::terms::print::{Printer, WHOLE};
use dashu_int::IBig;
use junco_syntax::Name;
use std::collections::BTreeMap;

/// `s`
pub(super) type State = BTreeMap<Name, Expression>;

/// Derives `(s, p) ⟹ s'` from the empty state, and gives the last state.
pub fn evaluate(program: &Program, proof: &mut Proof) -> Result<String, Halt> {
    Ok(bindings(&evaluate_from(State::new(), program, proof)?, ", "))
}

pub(super) fn evaluate_from(
    state: State,
    program: &Program,
    proof: &mut Proof,
) -> Result<State, Halt> {
    let mut evaluator = Evaluator { state, proof };
    evaluator.program(program)?;
    Ok(evaluator.state)
}

pub(super) fn bindings(state: &State, separator: &str) -> String {
    Printer::bounded(WHOLE, |out| {
        out.separated(state, separator, |out, (x, v)| _ = out.text(x).text(" = ").tree(v));
    })
}

struct Evaluator<'a> {
    state: State,
    proof: &'a mut Proof,
}

impl BigStep for Evaluator<'_> {
    fn proof(&mut self) -> &mut Proof {
        self.proof
    }
}

impl Evaluator<'_> {
    fn show_state(&self) -> String {
        show_map(&self.state, |out, (x, v)| _ = out.text(x).text(" ↦ ").tree(v))
    }

    fn program(&mut self, p: &Program) -> Result<(), Halt> {
        let subject = format!("({}, {p}) ⟹", self.show_state());
        self.judge(subject, |this| this.program_rule(p), |this, ()| this.show_state())
    }

    fn program_rule(&mut self, p: &Program) -> Result<(Rule, ()), Halt> {
        Ok(match &**p {
            P::Declare(..) => ("(7)", ()),
            P::Assign(x, e) => {
                let v = self.expression(e)?;
                ("(8)", _ = self.state.insert(x.target().clone(), v))
            }
            P::Seq(c, p) => ("(9)", self.program(c).and_then(|()| self.program(p))?),
        })
    }

    /// `(s, e) ⇒ v`
    fn expression(&mut self, e: &Expression) -> Result<Expression, Halt> {
        let subject = format!("({}, {e}) ⇒", self.show_state());
        self.judge(subject, |this| this.expression_rule(e), |_, v| v.to_string())
    }

    fn expression_rule(&mut self, e: &Expression) -> Result<(Rule, Expression), Halt> {
        Ok(match &**e {
            E::Num(_) => ("(2)", e.clone()),
            E::Bool(_) => ("(3)", e.clone()),
            E::Negate(e) => ("(4)", E::Num(-self.number(e)?).into()),
            E::Add(e1, e2) => ("(5)", E::Num(bounded(self.number(e1)? + self.number(e2)?)?).into()),
            E::Leq(e1, e2) => ("(leq)", E::Bool(self.number(e1)? <= self.number(e2)?).into()),
            E::Nand(e1, e2) => ("(nand)", E::Bool(!(self.truth(e1)? & self.truth(e2)?)).into()),
            E::If(e, e1, _) if self.truth(e)? => ("(if-true)", self.expression(e1)?),
            E::If(_, _, e2) => ("(if-false)", self.expression(e2)?),
            E::Var(x) => match self.state.get(x) {
                Some(v) => ("(6)", v.clone()),
                None => {
                    return Err(Halt::stuck(
                        e.span(),
                        format!("`{x}` is read before it is assigned"),
                    ));
                }
            },
        })
    }

    fn number(&mut self, e: &Expression) -> Result<IBig, Halt> {
        if let E::Num(n) = &*self.expression(e)? { Ok(n.clone()) } else { Err(Halt::no_rule(e)) }
    }

    fn truth(&mut self, e: &Expression) -> Result<bool, Halt> {
        if let E::Bool(b) = *self.expression(e)? { Ok(b) } else { Err(Halt::no_rule(e)) }
    }
}
