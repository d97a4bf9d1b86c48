//! `⟨e, s⟩ → ⟨e', s'⟩`

use super::decisions::Decisions;
use super::{Search, State, Store, discard, field, instantiate, operate, truth, unfold};
use crate::derivation::Rule;
use crate::machine::{Chain, Halt, fire};
use crate::ml::{Assign, E, Operator, Order, Side, Strategy, Term};
use crate::terms::tree::deeper;
use junco_syntax::source::Span;

/// Why a try has made no step.
pub enum NoStep {
    /// The rules that it chose lead to an `await` or a choice that cannot move, at this place.
    Blocked(Span),
    Halt(Halt),
}

impl From<Halt> for NoStep {
    fn from(halt: Halt) -> Self {
        NoStep::Halt(halt)
    }
}

/// One try at a step.
pub struct Try<'a> {
    pub search: &'a mut Search,
    pub decisions: &'a mut Decisions,
    pub store: Store,
    pub chain: Chain<Term>,
}

type Applied = Result<(Rule, Term), NoStep>;

impl Try<'_> {
    pub fn step(&mut self, e: &Term) -> Result<Term, NoStep> {
        self.search.spend(1)?;
        let (rule, next) = deeper(|| self.rule(e)).map_err(|cause| match cause {
            NoStep::Halt(halt) => NoStep::Halt(halt.at(e.span())),
            blocked => blocked,
        })?;
        Ok(fire(&mut self.chain, rule, e, next))
    }

    /// A rule whose one premise is that `part` steps, and which puts the result in its place.
    fn inside(&mut self, rule: Rule, e: &Term, part: &Term) -> Applied {
        Ok((rule, e.replacing(part, self.step(part)?)))
    }

    fn rule(&mut self, e: &Term) -> Applied {
        let options = self.search.options;
        let by_name = options.strategy == Strategy::ByName;
        let named = |cbv, cbn| if by_name { cbn } else { cbv };
        let pending = |part: &Term| !part.is_value();
        Ok(match &**e {
            E::Op(operator, e1, e2) => self.operator(e, *operator, e1, e2)?,

            E::Deref(e1) if pending(e1) => self.inside("deref2", e, e1)?,
            E::Deref(l) => ("deref1", self.store.read(l)?),
            E::Ref(e1) if pending(e1) => self.inside("ref2", e, e1)?,
            E::Ref(v) => ("ref1", self.store.allocate(e, v.clone())),
            E::Assign(e1, _) if pending(e1) => self.inside("assign3", e, e1)?,
            E::Assign(_, e2) if pending(e2) => self.inside("assign2", e, e2)?,
            E::Assign(l, v) => {
                self.store.write(l, v.clone())?;
                match options.assign {
                    Assign::Skip => ("assign1", e.with(E::Skip)),
                    Assign::Value => ("assign1b", v.clone()),
                }
            }

            E::If(e0, _, _) if pending(e0) => self.inside("if", e, e0)?,
            E::If(b, e1, _) if truth(b)? => ("if-tt", e1.clone()),
            E::If(_, _, e2) => ("if-ff", e2.clone()),
            E::While(e0, e1) => {
                let again = e.with(E::Seq(e1.clone(), e.clone()));
                ("while", e.with(E::If(e0.clone(), again, e.with(E::Skip))))
            }
            E::Seq(e1, _) if pending(e1) => self.inside("seq", e, e1)?,
            E::Seq(_, e2) if options.assign == Assign::Value => ("seq.skipb", e2.clone()),
            E::Seq(v, e2) if matches!(**v, E::Skip) => ("seq.skip", e2.clone()),
            E::Do(e1, _) if pending(e1) => self.inside("do1", e, e1)?,
            E::Do(_, e2) => ("do2", e2.clone()),

            E::Record(fields) if let Some((_, ei)) = fields.iter().find(|(_, ei)| pending(ei)) => {
                self.inside("record1", e, ei)?
            }
            E::Field(_, e1) if pending(e1) => self.inside("record3", e, e1)?,
            E::Field(label, v) => ("record2", field(v, label)?),
            E::Pair(e1, _) if pending(e1) => self.inside("pair1", e, e1)?,
            E::Pair(_, e2) if pending(e2) => self.inside("pair2", e, e2)?,
            E::Project(_, e1) if pending(e1) => self.inside("proj", e, e1)?,
            E::Project(side, v) if let E::Pair(v1, v2) = &**v => {
                (side.pick("proj1", "proj2"), side.pick(v1, v2).clone())
            }
            E::Inject(side, e1, _) if pending(e1) => self.inside(side.pick("inl", "inr"), e, e1)?,
            E::Case(e0, _, _) if pending(e0) => self.inside("case", e, e0)?,
            E::Case(sum, x, y) if let E::Inject(side, v, _) = &**sum => {
                (side.pick("case-inl", "case-inr"), instantiate(side.pick(x, y), v))
            }

            E::App(e1, _) if pending(e1) => self.inside(named("CBV-app1", "CBN-app"), e, e1)?,
            E::App(_, e2) if !by_name && pending(e2) => self.inside("CBV-app2", e, e2)?,
            E::App(function, e2) if let E::Fn(x) = &**function => {
                (named("CBV-fn", "CBN-fn"), instantiate(x, e2))
            }
            E::Let(e1, _) if !by_name && pending(e1) => self.inside("CBV-let1", e, e1)?,
            E::Let(e1, x) => (named("CBV-let2", "CBN-let"), instantiate(x, e1)),
            E::Fix(e1) if !by_name && pending(e1) => self.inside("CBV-fix1", e, e1)?,
            E::Fix(e1) => (named("CBV-fix", "CBN-fix"), unfold(e1, options.strategy)?),

            E::Par(e1, e2) => match self.either_side() {
                Side::Left if pending(e1) => self.inside("par-L", e, e1)?,
                Side::Right if pending(e2) => self.inside("par-R", e, e2)?,
                side => {
                    let (rule, ended, other) = side.pick(("end-L", e1, e2), ("end-R", e2, e1));
                    discard(ended, options.assign)?;
                    (rule, self.discarding(other.clone()))
                }
            },
            E::Choice(e1, e2) => {
                let (rule, side) = self.either_side().pick(("ChoiceL", e1), ("ChoiceR", e2));
                if side.is_value() {
                    return Err(NoStep::Blocked(e.span()));
                }
                let next = self.step(side)?;
                (rule, self.discarding(next))
            }
            E::Await(e1, e2) => ("await", self.atomically(e, e1, e2)?),

            _ => return Err(Halt::no_rule(e).into()),
        })
    }

    fn either_side(&mut self) -> Side {
        [Side::Left, Side::Right][self.decisions.decide(2)]
    }

    fn operator(&mut self, e: &Term, operator: Operator, e1: &Term, e2: &Term) -> Applied {
        match (self.search.options.order, e1.is_value(), e2.is_value()) {
            (Order::Any, false, false) if self.either_side() == Side::Right => {
                self.inside("op1b", e, e2)
            }
            (Order::Left | Order::Any, false, _) => self.inside("op1", e, e1),
            (Order::Left | Order::Any, true, false) => self.inside("op2", e, e2),
            (Order::Right, _, false) => self.inside("op1b", e, e2),
            (Order::Right, false, true) => self.inside("op2b", e, e1),
            (_, true, true) => {
                let rule = ["op+", "op-", "op*", "op-geq", "op-and", "op-or"][operator as usize];
                let result = operate(operator, e1, e2)?;
                if let E::Int(n) = &*result {
                    self.search.spend(n.as_sign_words().1.len() as u64)?;
                }
                Ok((rule, result))
            }
        }
    }

    /// What is left of a thread or a choice. Where assignments have values, it ends in `skip`.
    fn discarding(&self, e: Term) -> Term {
        match &*e {
            _ if self.search.options.assign == Assign::Skip => e,
            _ if e.is_value() => e.with(E::Skip),
            E::While(..) | E::Par(..) | E::Choice(..) | E::Await(..) => e,
            _ => e.with(E::Seq(e.clone(), e.with(E::Skip))),
        }
    }

    /// `⟨e₁, s⟩ →* ⟨true, s'⟩` and `⟨e₂, s'⟩ →* ⟨skip, s''⟩`, with no other thread between.
    fn atomically(&mut self, e: &Term, e1: &Term, e2: &Term) -> Result<Term, NoStep> {
        let mut stores = Vec::new();
        for tested in self.search.values(State { term: e1.clone(), store: self.store.clone() })? {
            if truth(&tested.term)? {
                for ended in self.search.values(State { term: e2.clone(), store: tested.store })? {
                    discard(&ended.term, self.search.options.assign)?;
                    stores.push(ended.store);
                }
            }
        }
        if stores.is_empty() {
            return Err(NoStep::Blocked(e.span()));
        }
        self.store = stores.swap_remove(self.decisions.decide(stores.len()));
        Ok(e.with(E::Skip))
    }
}
