//! `⟨L, σ, Σ⟩ → ⟨L', σ', Σ'⟩`, and the same for statements and expressions.

use super::{Store, instantiate, operate, truth};
use crate::derivation::{Derivation, Rule};
use crate::machine::{Chain, Halt, Link, SmallStep, fire, path_of};
use crate::obj::{E, Term};
use crate::terms::print::Printer;
use crate::terms::tree::deeper;

impl SmallStep for Store {
    type Term = Term;

    fn step(&mut self, program: &Term, chain: &mut Chain<Term>) -> Result<Term, Halt> {
        let next = self.reduce(program, chain)?;
        if let E::Cons(s, _) = &**program
            && let E::Declare(i, v) = &**s
            && v.is_value()
        {
            self.keep_latest(i);
        }
        Ok(next)
    }

    fn result(&self, program: &Term) -> Option<String> {
        matches!(**program, E::Empty).then(|| self.bindings(", "))
    }

    fn stores(&self) -> Vec<String> {
        self.show().into()
    }

    fn print(&self, term: &Term, stores: &[String], out: &mut Printer) {
        out.text("⟨").register("L", |out| out.tree(term));
        for (name, store) in ["σ", "Σ"].into_iter().zip(stores) {
            out.text(", ").register(name, |out| out.text(store));
        }
        out.text("⟩");
    }

    fn premises(
        &self,
        _: &Self,
        Link { rule, from, to }: &Link<Term>,
        derivation: &mut Derivation,
    ) {
        let condition = match &**from {
            E::Cons(s, _) if let E::Declare(i, v) = &**s => format!("σ' = σ + {{{i} ↦ {v}}}"),
            E::Assign(i, v) => format!("σ' = σ + {{{i} ↦ {v}}}"),
            E::SetField(l, i, v) => format!("Σ'({l}) = Σ({l}) + {{{i} ↦ {v}}}"),
            E::Binary(_, n1, n2) if *rule == "geq-false" => format!("{n1} < {n2}"),
            E::Binary(..) if *rule == "geq-true" => from.to_string(),
            E::Binary(..) => format!("{to} = {from}"),
            E::Cell(..) => format!("σ({from}) = {to}"),
            E::Field(l, i) => format!("Σ({l})({i}) = {to}"),
            E::Object(_) => format!("{to} ∉ dom(Σ)"),
            _ => return,
        };
        derivation.condition(|| condition);
    }

    fn redex(&self, chain: &Chain<Term>) -> Vec<usize> {
        path_of(chain)
    }
}

impl Store {
    fn reduce(&mut self, term: &Term, chain: &mut Chain<Term>) -> Result<Term, Halt> {
        let (rule, next) = match congruence(term) {
            Some((rule, part)) => {
                (rule, term.replacing(part, deeper(|| self.reduce(part, chain))?))
            }
            None => self.axiom(term).map_err(|halt| halt.at(term.span()))?,
        };
        Ok(fire(chain, rule, term, next))
    }

    /// The notes' "interesting rules", and the boring ones that have no premise.
    fn axiom(&mut self, term: &Term) -> Result<(Rule, Term), Halt> {
        let skip = || term.with(E::Skip);
        let block = |list: &Term| term.with(E::Block(list.clone()));
        Ok(match &**term {
            E::Cons(s, rest) if let E::Declare(i, v) = &**s => {
                ("declare", term.with(E::Cons(skip(), self.declare(s, i, v.clone(), rest))))
            }
            E::Cons(_, rest) => ("seq-next", rest.clone()),
            E::Assign(i, v) => {
                *self.variable(i)? = v.clone();
                ("assign", skip())
            }
            E::SetField(l, i, v) => {
                *self.field(l, i)? = v.clone();
                ("set-field", skip())
            }
            E::Block(_) => ("block-end", skip()),
            E::While(e, list) => {
                let only = |s| term.with(E::Cons(s, E::Empty.into()));
                let body: Vec<&Term> = list.statements().collect();
                let before = |rest, s: &Term| s.with(E::Cons(s.clone(), rest));
                let again = body.into_iter().rfold(only(term.clone()), before);
                ("while", term.with(E::IfBlock(e.clone(), again, only(skip()))))
            }
            E::IfBlock(b, list1, _) if truth(b)? => ("if-true", block(list1)),
            E::IfBlock(_, _, list2) => ("if-false", block(list2)),
            E::Binary(operator, v1, v2) => operate(*operator, v1, v2)?,
            E::Call(function, v) => ("call", term.with(E::Body(instantiate(function, v)?))),
            E::Body(list) => ("return", list.statements().next().cloned().unwrap_or_else(skip)),
            E::Cell(..) => ("var", self.variable(term)?.clone()),
            E::Field(l, i) => ("field", self.field(l, i)?.clone()),
            E::If(b, e1, _) if truth(b)? => ("cond-true", e1.clone()),
            E::If(_, _, e2) => ("cond-false", e2.clone()),
            E::Object(members) => ("object", self.allocate(term, members.clone())),
            E::Paren(v) => ("paren-value", v.clone()),
            _ => return Err(Halt::no_rule(term)),
        })
    }
}

/// The notes' "boring rules": the one that applies, and the part that it steps.
fn congruence(term: &Term) -> Option<(Rule, &Term)> {
    let pending = |e: &Term| !e.is_value();
    Some(match &**term {
        E::Cons(s, _) if matches!(&**s, E::Declare(_, v) if v.is_value()) => return None,
        E::Cons(s, _) if pending(s) => ("seq", s),
        E::Declare(_, e) | E::Assign(_, e) if pending(e) => ("assign-value", e),
        E::SetField(e1, _, _) if pending(e1) => ("set-target", e1),
        E::SetField(_, _, e2) if pending(e2) => ("set-value", e2),
        E::Block(list) if !matches!(**list, E::Empty) => ("block", list),
        E::IfBlock(e, _, _) if pending(e) => ("if-test", e),
        E::Binary(_, e1, _) if pending(e1) => ("op-left", e1),
        E::Binary(_, _, e2) if pending(e2) => ("op-right", e2),
        E::Call(e1, _) if pending(e1) => ("call-fun", e1),
        E::Call(_, e2) if pending(e2) => ("call-arg", e2),
        E::Body(list) if list.statements().nth(1).is_some() || list.statements().any(pending) => {
            ("body", list)
        }
        E::Field(e, _) if pending(e) => ("field-target", e),
        E::If(e, _, _) if pending(e) => ("cond-test", e),
        E::Object(members) => ("member", members.iter().map(|(_, e)| e).find(|e| pending(e))?),
        E::Paren(e) if pending(e) => ("paren", e),
        _ => return None,
    })
}
