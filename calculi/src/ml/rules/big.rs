//! `⟨e, s⟩ ⇓ ⟨v, s'⟩`

use super::{Store, discard, field, instantiate, operate, truth, unfold};
use crate::derivation::Rule;
use crate::machine::{BigStep, Halt, Proof};
use crate::ml::{Assign, E, Options, Order, Program, Strategy, Term};
use crate::terms::tree::Parts;
use junco_syntax::diagnostic::Diagnostic;

/// Gives the program's value.
pub fn evaluate(program: &Program, proof: &mut Proof) -> Result<String, Halt> {
    refuse_threads(program)?;
    let mut evaluator = Evaluator { options: program.options, store: Store::of(program), proof };
    let value = evaluator.evaluate(&program.body)?;
    Ok(evaluator.store.written(&value))
}

fn refuse_threads(program: &Program) -> Result<(), Halt> {
    let stored = program.locations.iter().map(|(_, v)| v);
    let mut pending: Vec<Term> = stored.chain([&program.body]).cloned().collect();
    while let Some(term) = pending.pop() {
        if let E::Par(..) | E::Choice(..) = *term {
            let error =
                Diagnostic::error(term.span(), "the machine `big` has no rules for `||` or `⊕`");
            return Err(Halt::Refused(error.help("use `--machine small`, or `junco explore`")));
        }
        term.for_each_part(|part| pending.push(part.clone()));
    }
    Ok(())
}

struct Evaluator<'a> {
    options: Options,
    store: Store,
    proof: &'a mut Proof,
}

impl BigStep for Evaluator<'_> {
    fn proof(&mut self) -> &mut Proof {
        self.proof
    }
}

impl Evaluator<'_> {
    fn evaluate(&mut self, e: &Term) -> Result<Term, Halt> {
        let subject = format!("⟨{e}, {}⟩ ⇓", self.store.show());
        self.judge(subject, |this| this.rule(e), |this, v| format!("⟨{v}, {}⟩", this.store.show()))
            .map_err(|halt| halt.at(e.span()))
    }

    fn holds(&mut self, test: &Term) -> Result<bool, Halt> {
        truth(&self.evaluate(test)?)
    }

    fn for_effect(&mut self, e: &Term) -> Result<(), Halt> {
        discard(&self.evaluate(e)?, self.options.assign)
    }

    /// Evaluates one term for its effect, and then another.
    fn then(&mut self, e1: &Term, e2: &Term) -> Result<Term, Halt> {
        self.for_effect(e1)?;
        self.evaluate(e2)
    }

    /// What is put for a variable: the term itself by name, and its value by value.
    fn argument(&mut self, e: &Term) -> Result<Term, Halt> {
        if self.options.strategy == Strategy::ByName { Ok(e.clone()) } else { self.evaluate(e) }
    }

    fn rule(&mut self, e: &Term) -> Result<(Rule, Term), Halt> {
        let options = self.options;
        let named = |cbv, cbn| if options.strategy == Strategy::ByName { cbn } else { cbv };
        Ok(match &**e {
            E::Int(_) => ("B-Num", e.clone()),
            E::Bool(_) => ("B-Bool", e.clone()),
            E::Skip => ("B-Skip", e.clone()),
            E::Fn(_) => ("B-Fn", e.clone()),
            _ if e.is_value() => ("B-Val", e.clone()),
            E::Op(operator, e1, e2) => {
                let (v1, v2) = match options.order {
                    Order::Left | Order::Any => (self.evaluate(e1)?, self.evaluate(e2)?),
                    Order::Right => {
                        self.evaluate(e2).and_then(|v2| Ok((self.evaluate(e1)?, v2)))?
                    }
                };
                let rule =
                    ["B-Add", "B-Sub", "B-Mul", "B-Geq", "B-And", "B-Or"][*operator as usize];
                let v = operate(*operator, &v1, &v2)?;
                self.condition(|| format!("{v} = ({v1} {} {v2})", operator.symbol()));
                (rule, v)
            }

            E::Deref(e1) => ("B-Loc", self.evaluate(e1).and_then(|l| self.store.read(&l))?),
            E::Ref(e1) => ("B-Ref", self.evaluate(e1).map(|v| self.store.allocate(e, v))?),
            E::Assign(e1, e2) => {
                let (l, v) = (self.evaluate(e1)?, self.evaluate(e2)?);
                self.store.write(&l, v.clone())?;
                ("B-Assign", if options.assign == Assign::Value { v } else { e.with(E::Skip) })
            }

            E::Seq(e1, e2) => ("B-Seq", self.then(e1, e2)?),
            E::Do(e1, e2) => ("B-Do", self.evaluate(e1).and_then(|_| self.evaluate(e2))?),
            E::If(b, e1, _) if self.holds(b)? => ("B-If.T", self.evaluate(e1)?),
            E::If(_, _, e2) => ("B-If.F", self.evaluate(e2)?),
            E::While(b, body) if self.holds(b)? => ("B-While.T", self.then(body, e)?),
            E::While(..) => ("B-While.F", e.with(E::Skip)),
            E::Await(b, body) if self.holds(b)? => {
                ("B-Await", self.for_effect(body).map(|()| e.with(E::Skip))?)
            }
            E::Await(..) => return Err(Halt::stuck(e.span(), "deadlock: this test is false")),

            E::Let(e1, x) => {
                let body = instantiate(x, &self.argument(e1)?);
                (named("B-Let-CBV", "B-Let-CBN"), self.evaluate(&body)?)
            }
            E::App(e1, e2) if let E::Fn(x) = &*self.evaluate(e1)? => {
                let body = instantiate(x, &self.argument(e2)?);
                (named("B-App-CBV", "B-App-CBN"), self.evaluate(&body)?)
            }
            E::Fix(e1) => {
                let unfolded = unfold(&self.argument(e1)?, options.strategy)?;
                (named("B-Fix-CBV", "B-Fix-CBN"), self.evaluate(&unfolded)?)
            }

            E::Record(fields) => {
                let fields =
                    fields.iter().map(|(label, ei)| Ok((label.clone(), self.evaluate(ei)?)));
                ("B-Record", e.with(E::Record(fields.collect::<Result<_, Halt>>()?)))
            }
            E::Field(label, e1) => ("B-Field", field(&self.evaluate(e1)?, label)?),
            E::Pair(e1, e2) => ("B-Pair", e.with(E::Pair(self.evaluate(e1)?, self.evaluate(e2)?))),
            E::Project(side, e1) if let E::Pair(v1, v2) = &*self.evaluate(e1)? => {
                (side.pick("B-Proj1", "B-Proj2"), side.pick(v1, v2).clone())
            }
            E::Inject(side, e1, _) => {
                (side.pick("B-Inl", "B-Inr"), e.replacing(e1, self.evaluate(e1)?))
            }
            E::Case(e0, x, y) if let E::Inject(side, v, _) = &*self.evaluate(e0)? => (
                side.pick("B-Case.L", "B-Case.R"),
                self.evaluate(&instantiate(side.pick(x, y), v))?,
            ),

            _ => return Err(Halt::no_rule(e)),
        })
    }
}
