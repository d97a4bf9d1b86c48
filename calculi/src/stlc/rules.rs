//! The rules of `stlc`.

use crate::derivation::Rule;
use crate::machine::{BigStep, Chain, Halt, Proof, SmallStep, fire, path_of};
use crate::print::Printer;
use crate::stlc::{E, Term};
use crate::tree::deeper;
use junco_syntax::Name;

fn is_value(e: &Term) -> bool {
    matches!(**e, E::Lambda(..) | E::Const(_))
}

fn written(value: &Term) -> String {
    if let E::Lambda(..) = **value { "<fun>".to_owned() } else { value.in_full() }
}

/// `x ∈ FV(e)`
fn is_free(x: &Name, e: &Term) -> bool {
    !e.is_marked_closed()
        && deeper(|| match &**e {
            E::Var(y) => y == x,
            E::Const(_) => false,
            E::Lambda(y, e1) => y != x && is_free(x, e1),
            E::App(e1, e2) => is_free(x, e1) || is_free(x, e2),
        })
}

/// `e[v/x]`
fn substitute(e: &Term, v: &Term, x: &Name) -> Term {
    deeper(|| match &**e {
        _ if e.is_marked_closed() => e.clone(),
        E::Var(y) if y == x => v.clone(),
        E::Var(_) | E::Const(_) => e.clone(),
        E::Lambda(y, _) if y == x => e.clone(),
        E::Lambda(y, e1) if !is_free(y, v) => e.with(E::Lambda(y.clone(), substitute(e1, v, x))),
        // `y` would capture a variable of `v`, so it is renamed first.
        E::Lambda(y, e1) => {
            let mut z: Name = format!("{y}'").into();
            while z == *x || is_free(&z, v) || is_free(&z, e1) {
                z = format!("{z}'").into();
            }
            let renamed = substitute(e1, &e.with(E::Var(z.clone())), y);
            e.with(E::Lambda(z, substitute(&renamed, v, x)))
        }
        E::App(e1, e2) => e.with(E::App(substitute(e1, v, x), substitute(e2, v, x))),
    })
}

/// The body of a function, with its argument put in. A program is closed, and so is the argument.
fn beta(function: &Term, argument: &Term) -> Result<Term, Halt> {
    let E::Lambda(x, body) = &**function else { return Err(Halt::no_rule(function)) };
    argument.mark_closed();
    Ok(substitute(body, argument, x))
}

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

    fn store(&self) -> String {
        String::new()
    }

    fn print(&self, e: &Term, _: &str, out: &mut Printer) {
        out.tree(e);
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
    use super::*;
    use crate::stlc::parse;
    use junco_syntax::source::SourceMap;

    #[test]
    fn substitution_avoids_capture() {
        let term = |text| parse(&SourceMap::default().add("test", text).unwrap(), 0).unwrap();
        let substituted = |e, v| substitute(&term(e), &term(v), &"x".into()).to_string();
        assert_eq!(substituted("λy. x y", "y"), "λy'. y y'");
        assert_eq!(substituted("λy. x y y'", "y"), "λy''. y y'' y'");
        assert_eq!(substituted("x (λx. x)", "1"), "1 (λx. x)");
    }
}
