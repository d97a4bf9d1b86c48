//! The rules of `stlc`.

use crate::derivation::Rule;
use crate::machine::{BigStep, Chain, Halt, Proof, SmallStep, fire, path_of};
use crate::stlc::{E, Term};
use crate::terms::print::Printer;
use crate::terms::tree::deeper;

fn is_value(e: &Term) -> bool {
    matches!(**e, E::Lambda(..) | E::Const(_))
}

pub(super) fn written(value: &Term) -> String {
    if let E::Lambda(..) = **value { "<fun>".to_owned() } else { value.in_full() }
}

/// The body of a function, with its argument put in.
fn beta(function: &Term, argument: &Term) -> Result<Term, Halt> {
    let E::Lambda(x, _, body) = &**function else { return Err(Halt::no_rule(function)) };
    Ok(body.substitute(argument, x))
}

#[derive(Clone)]
pub struct Machine;

impl SmallStep for Machine {
    type Term = Term;

    /// `e → e'`
    fn step(&mut self, e: &Term, chain: &mut Chain<Term>) -> Result<Term, Halt> {
        let mut step = |part| deeper(|| self.step(part, chain));
        let (rule, next) = match &**e {
            E::App(e1, e2) if !is_value(e1) => ("APP1", e.with(E::App(step(e1)?, e2.clone()))),
            E::App(v, e2) if !is_value(e2) => ("APP2", e.with(E::App(v.clone(), step(e2)?))),
            E::App(function, v) => ("BETA", beta(function, v)?),
            _ => return Err(Halt::no_rule(e)),
        };
        Ok(fire(chain, rule, e, next))
    }

    fn result(&self, e: &Term) -> Option<String> {
        is_value(e).then(|| written(e))
    }

    fn print(&self, e: &Term, _: &[String], out: &mut Printer) {
        out.register("e", |out| out.tree(e));
    }

    fn redex(&self, chain: &Chain<Term>) -> Vec<usize> {
        path_of(chain)
    }
}

/// Derives `e ⇓ v`.
pub fn evaluate(program: &Term, proof: &mut Proof) -> Result<String, Halt> {
    Ok(written(&Evaluator(proof).evaluate(program)?))
}

struct Evaluator<'a>(&'a mut Proof);

impl BigStep for Evaluator<'_> {
    fn proof(&mut self) -> &mut Proof {
        self.0
    }
}

impl Evaluator<'_> {
    fn evaluate(&mut self, e: &Term) -> Result<Term, Halt> {
        self.judge(format!("{e} ⇓"), |this| this.rule(e), |_, v| v.to_string())
    }

    fn rule(&mut self, e: &Term) -> Result<(Rule, Term), Halt> {
        match &**e {
            E::Lambda(..) | E::Const(_) => Ok(("VALUE", e.clone())),
            E::App(e1, e2) => {
                let body = beta(&self.evaluate(e1)?, &self.evaluate(e2)?)?;
                Ok(("APP", self.evaluate(&body)?))
            }
            E::Var(_) => Err(Halt::no_rule(e)),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::stlc::parse;
    use junco_syntax::source::SourceMap;

    #[test]
    fn substitution_avoids_capture() {
        let term = |text| parse(&SourceMap::default().add("test", text).unwrap(), 0).unwrap();
        let substituted = |e, v| term(e).substitute(&term(v), &"x".into()).to_string();
        assert_eq!(substituted("λy. λy'. x y", "y"), "λy'. λy''. y y'");
        assert_eq!(substituted("λy. x y", "y"), "λy'. y y'");
        assert_eq!(substituted("λy. x y y'", "y"), "λy''. y y'' y'");
        assert_eq!(substituted("x (λx. x)", "1"), "1 (λx. x)");
    }
}
