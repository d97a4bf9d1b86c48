//! The rules of `imp`.

use crate::derivation::{Derivation, Rule};
use crate::imp::{E, Expression, S, Statement};
use crate::machine::{
    BigStep, Chain, Halt, Link, Proof, SmallStep, bounded, fire, path_of, show_map,
};
use crate::terms::print::{Printer, WHOLE};
use crate::terms::tree::deeper;
use dashu_int::IBig;
use junco_syntax::Name;
use std::collections::BTreeMap;

/// `H`, which is also the small-step machine.
#[derive(Clone, Default)]
pub struct Heap(BTreeMap<Name, IBig>);

impl Heap {
    /// The rule for `H; e ⇓ c`, given a way to evaluate its premises.
    fn rule<M: AsRef<Heap>>(
        machine: &mut M,
        e: &Expression,
        premise: fn(&mut M, &Expression) -> Result<IBig, Halt>,
    ) -> Result<(Rule, IBig), Halt> {
        Ok(match &**e {
            E::Const(c) => ("CONST", c.clone()),
            E::Var(x) => ("VAR", machine.as_ref().0.get(x).cloned().unwrap_or_default()),
            E::Add(e1, e2) => ("ADD", bounded(premise(machine, e1)? + premise(machine, e2)?)?),
            E::Mult(e1, e2) => ("MULT", bounded(premise(machine, e1)? * premise(machine, e2)?)?),
        })
    }

    fn evaluate(&mut self, e: &Expression) -> Result<IBig, Halt> {
        Ok(deeper(|| Heap::rule(self, e, Heap::evaluate))?.1)
    }

    fn show(&self) -> String {
        show_map(&self.0, |out, (x, c)| _ = out.text(x).text(" ↦ ").integer(c))
    }

    pub(super) fn bindings(&self, separator: &str) -> String {
        Printer::bounded(WHOLE, |out| {
            out.separated(&self.0, separator, |out, (x, c)| _ = out.text(x).text(" = ").integer(c));
        })
    }
}

impl AsRef<Heap> for Heap {
    fn as_ref(&self) -> &Heap {
        self
    }
}

impl SmallStep for Heap {
    type Term = Statement;

    /// `H; s → H'; s'`
    fn step(&mut self, s: &Statement, chain: &mut Chain<Statement>) -> Result<Statement, Halt> {
        let (rule, next) = match &**s {
            S::Assign(x, e) => {
                let c = self.evaluate(e)?;
                self.0.insert(x.clone(), c);
                ("ASSIGN", s.with(S::Skip))
            }
            S::Seq(s1, s2) if matches!(**s1, S::Skip) => ("SEQ1", s2.clone()),
            S::Seq(s1, s2) => {
                ("SEQ2", s.with(S::Seq(deeper(|| self.step(s1, chain))?, s2.clone())))
            }
            S::If(e, s1, _) if self.evaluate(e)? > IBig::ZERO => ("IF1", s1.clone()),
            S::If(_, _, s2) => ("IF2", s2.clone()),
            S::While(e, body) => {
                let again = s.with(S::Seq(body.clone(), s.clone()));
                ("WHILE", s.with(S::If(e.clone(), again, s.with(S::Skip))))
            }
            S::Skip => return Err(Halt::no_rule(s)),
        };
        Ok(fire(chain, rule, s, next))
    }

    fn result(&self, s: &Statement) -> Option<String> {
        matches!(**s, S::Skip).then(|| self.bindings(", "))
    }

    fn stores(&self) -> Vec<String> {
        vec![self.show()]
    }

    fn print(&self, s: &Statement, stores: &[String], out: &mut Printer) {
        out.register("H", |out| out.text(&stores[0])).text("; ").register("s", |out| out.tree(s));
    }

    fn premises(&self, before: &Heap, innermost: &Link<Statement>, derivation: &mut Derivation) {
        let mut proof = Proof::unrecorded();
        std::mem::swap(&mut proof.derivation, derivation);
        let mut evaluator = Evaluator { heap: before.clone(), proof: &mut proof };
        // The step has evaluated the same expression, so this does not halt.
        match &*innermost.from {
            S::Assign(_, e) => _ = evaluator.expression(e),
            S::If(e, ..) => _ = evaluator.holds(e),
            _ => {}
        }
        *derivation = proof.derivation;
    }

    fn redex(&self, chain: &Chain<Statement>) -> Vec<usize> {
        path_of(chain)
    }
}

/// Derives `H; s ⇓ H'` from the empty heap, and gives the last heap.
pub fn evaluate(program: &Statement, proof: &mut Proof) -> Result<String, Halt> {
    let mut evaluator = Evaluator { heap: Heap::default(), proof };
    evaluator.statement(program)?;
    Ok(evaluator.heap.bindings(", "))
}

struct Evaluator<'a> {
    heap: Heap,
    proof: &'a mut Proof,
}

impl AsRef<Heap> for Evaluator<'_> {
    fn as_ref(&self) -> &Heap {
        &self.heap
    }
}

impl BigStep for Evaluator<'_> {
    fn proof(&mut self) -> &mut Proof {
        self.proof
    }
}

impl Evaluator<'_> {
    fn expression(&mut self, e: &Expression) -> Result<IBig, Halt> {
        let subject = format!("{}; {e} ⇓", self.heap.show());
        let show = |_: &Self, c: &IBig| Printer::excerpt(|out| _ = out.integer(c));
        self.judge(subject, |this| Heap::rule(this, e, Self::expression), show)
    }

    fn holds(&mut self, test: &Expression) -> Result<bool, Halt> {
        let c = self.expression(test)?;
        let holds = c > IBig::ZERO;
        let relation = if holds { " > 0" } else { " ≤ 0" };
        self.condition(|| Printer::excerpt(|out| _ = out.integer(&c).text(relation)));
        Ok(holds)
    }

    fn statement(&mut self, s: &Statement) -> Result<(), Halt> {
        let subject = format!("{}; {s} ⇓", self.heap.show());
        self.judge(subject, |this| this.rule(s), |this, ()| this.heap.show())
    }

    fn rule(&mut self, s: &Statement) -> Result<(Rule, ()), Halt> {
        Ok(match &**s {
            S::Skip => ("SKIP", ()),
            S::Assign(x, e) => {
                let c = self.expression(e)?;
                ("ASSIGN", _ = self.heap.0.insert(x.clone(), c))
            }
            S::Seq(s1, s2) => ("SEQ", self.statement(s1).and_then(|()| self.statement(s2))?),
            S::If(e, s1, _) if self.holds(e)? => ("IF1", self.statement(s1)?),
            S::If(_, _, s2) => ("IF2", self.statement(s2)?),
            S::While(e, body) if self.holds(e)? => {
                ("WHILE1", self.statement(body).and_then(|()| self.statement(s))?)
            }
            S::While(..) => ("WHILE2", ()),
        })
    }
}
