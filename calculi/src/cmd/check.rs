//! The typing rules, (10) to (21).

use super::{E, Expression, P, Program, Type};
use crate::derivation::Derivation;
use crate::terms::scope::Scope;
use crate::terms::tree::deeper;
use crate::{Checked, unless_errors};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use std::fmt::from_fn;

pub fn check(program: &Program, derivation: &mut Derivation) -> Checked<()> {
    let mut checker = Checker { scope: Scope::default(), derivation, errors: Vec::new() };
    checker.program(program);
    unless_errors(checker.errors, ())
}

struct Checker<'a> {
    /// Each variable's type, and the place of its declaration.
    scope: Scope<(Type, Span)>,
    derivation: &'a mut Derivation,
    errors: Vec<Diagnostic>,
}

fn context(scope: &Scope<(Type, Span)>) -> String {
    scope.show(|out, (t, _)| _ = out.show(format_args!("{t:?}")))
}

impl Checker<'_> {
    /// `Γ ⊢ p : ⋄`
    fn program(&mut self, program: &Program) {
        let premises = self.derivation.begin();
        let rule = deeper(|| match &**program {
            P::Assign(v, e) => {
                let declared = self.expression(v);
                self.expect(e, declared);
                "(18)"
            }
            P::Declare(_, v) => {
                let is_new = || format!("{v} ∉ dom(Γ)");
                if let Some(&(_, first)) = self.scope.get(v) {
                    self.derivation.fail(is_new);
                    let error =
                        Diagnostic::error(program.span(), format!("`{v}` is declared twice"));
                    self.errors.push(error.label(first, "first here"));
                }
                self.derivation.condition(is_new);
                "(19)"
            }
            P::Seq(c, p) => {
                self.program(c);
                let P::Declare(t, v) = &**c else {
                    self.program(p);
                    return "(20)";
                };
                self.scope.push(v, (*t, c.span()));
                self.program(p);
                self.scope.pop();
                "(21)"
            }
        });
        let subject = || format!("{} ⊢ {program}", context(&self.scope));
        self.derivation.conclude_typing(premises, rule, subject, "⋄");
    }

    /// `Γ ⊢ e : t`, or `None` after an error that leaves the type unknown.
    fn expression(&mut self, expression: &Expression) -> Option<Type> {
        use Type::{Boolean, Number};
        let premises = self.derivation.begin();
        let (rule, found) = deeper(|| match &**expression {
            E::Num(_) => ("(10)", Some(Number)),
            E::Bool(_) => ("(11)", Some(Boolean)),
            E::Negate(e) => ("(12)", self.operator(&[e], Number, Number)),
            E::Add(e1, e2) => ("(13)", self.operator(&[e1, e2], Number, Number)),
            E::Leq(e1, e2) => ("(14)", self.operator(&[e1, e2], Number, Boolean)),
            E::Nand(e1, e2) => ("(15)", self.operator(&[e1, e2], Boolean, Boolean)),
            E::If(e, e1, e2) => {
                self.expect(e, Some(Boolean));
                let t = self.expression(e1);
                self.expect(e2, t);
                ("(16)", t)
            }
            E::Var(v) => {
                let declared = self.scope.get(v).map(|&(t, _)| t);
                if declared.is_none() {
                    self.derivation.fail(|| format!("{v} ∈ dom(Γ)"));
                    let note = format!("a declaration such as `Number {v}` must come first");
                    self.errors.push(self.scope.unbound(v, expression.span()).note(note));
                }
                ("(17)", declared)
            }
        });
        let subject = || format!("{} ⊢ {expression}", context(&self.scope));
        let shown = from_fn(|f| found.map_or(Ok(()), |t| write!(f, "{t:?}")));
        self.derivation.conclude_typing(premises, rule, subject, shown);
        found
    }

    fn operator(&mut self, operands: &[&Expression], takes: Type, gives: Type) -> Option<Type> {
        operands.iter().for_each(|operand| self.expect(operand, Some(takes)));
        Some(gives)
    }

    fn expect(&mut self, expression: &Expression, wanted: Option<Type>) {
        if let (Some(found), Some(wanted)) = (self.expression(expression), wanted)
            && found != wanted
        {
            self.derivation
                .fail(|| format!("{} ⊬ {expression} : {wanted:?}", context(&self.scope)));
            let message = format!("expected {wanted:?}, but this has the type {found:?}");
            self.errors.push(Diagnostic::error(expression.span(), message));
        }
    }
}
