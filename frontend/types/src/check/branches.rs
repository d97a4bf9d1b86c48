//! Occurrence typing: what each outcome of a test says about variables.

use super::{FormChecker, Found, Mode, Want};
use crate::atoms::Atoms;
use crate::binding::{Consequence, Consequences};
use crate::edit::ContractKind;
use crate::narrow::Filter;
use crate::table::Ty;
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::literal::Node;
use junco_syntax::source::Span;

impl FormChecker<'_> {
    pub(super) fn branch(&mut self, test: ExprId, yes: ExprId, no: ExprId, want: Want) -> Found {
        let found = self.check(test, Want::ANYTHING);
        let mut facts = self.outcomes(&found);
        let is_constant = matches!(self.kind(test), ExprKind::Literal(_));
        if facts.yes.impossible && facts.no.impossible {
            facts = Consequences::default();
        } else if is_constant || self.mode == Mode::Plain {
            // Only what a macro put there to fill a branch is passed over.
            facts.yes.impossible &= is_constant && self.is_filler(yes);
            facts.no.impossible &= is_constant && self.is_filler(no);
        }
        let [(a, after_a), (b, after_b)] =
            [(yes, &facts.yes), (no, &facts.no)].map(|(arm, outcome)| {
                if outcome.impossible {
                    if !is_constant {
                        self.edit(
                            arm,
                            ContractKind::Unreachable,
                            Ty::NOTHING,
                            found.annotation,
                            false,
                        );
                    }
                    let never = Found { self_checking: true, ..Ty::NOTHING.into() };
                    // If it happens after all, the arm raises an error.
                    let outcome = Consequence { revocable: false, ..outcome.clone() };
                    return (never, Consequences { yes: outcome.clone(), no: outcome });
                }
                self.assuming(outcome, |this| {
                    let found = match this.missing_variant(arm, outcome, want) {
                        Some(error) => this.error(error),
                        None => this.check(arm, want),
                    };
                    let own = this.outcomes(&found);
                    let (yes, no) = (this.both(outcome, &own.yes), this.both(outcome, &own.no));
                    (found, Consequences { yes, no })
                })
            });
        let joined = self.types().join(a.ty, b.ty);
        let ty = want.required().filter(|&ty| !self.types().is_subtype(joined, ty));
        Found {
            ty: ty.unwrap_or(joined),
            annotation: a.annotation.or(b.annotation),
            facts: Consequences {
                yes: self.either(after_a.yes, after_b.yes),
                no: self.either(after_a.no, after_b.no),
            },
            place: None,
            self_checking: a.self_checking && b.self_checking,
        }
    }

    /// The error for a `case` or a `cond` that must give a value, and has no clause for some type.
    fn missing_variant(
        &mut self,
        arm: ExprId,
        outcome: &Consequence,
        want: Want,
    ) -> Option<Diagnostic> {
        let (wanted, subject) = (want.required()?, outcome.narrowings.first()?.subject);
        let gives_void = match self.kind(arm) {
            ExprKind::Literal(literal) => *literal.root() == Node::Void,
            _ => self.is_filler(arm),
        };
        if !gives_void || self.types().is_consistent(Ty::VOID, wanted) {
            return None;
        }
        let missing = self.current_type(subject);
        let (missing, error) =
            (self.types().show(missing), self.mismatch(arm, Ty::VOID, wanted, want.reason));
        Some(
            error
                .note(format!("no clause handles {missing}"))
                .help("add a clause for that, or an else"),
        )
    }

    fn is_filler(&self, mut expr: ExprId) -> bool {
        while let ExprKind::If(test, _, no) = self.kind(expr) {
            if !matches!(self.kind(*test), ExprKind::Literal(l) if *l.root() == Node::Boolean(false))
            {
                return false;
            }
            expr = *no;
        }
        let ExprKind::Literal(literal) = self.kind(expr) else { return false };
        matches!(literal.root(), Node::Void | Node::Boolean(false))
    }

    /// All that follows from the truth of a value.
    pub(super) fn outcomes(&mut self, found: &Found) -> Consequences {
        let own = self.facts_of_test(found, &Filter::exactly(Atoms::FALSE)).negated();
        Consequences {
            yes: self.both(&found.facts.yes, &own.yes),
            no: self.both(&found.facts.no, &own.no),
        }
    }

    /// That an expression returned at all may be news, as after `(unless (pair? x) (error …))`.
    pub(super) fn sequence(&mut self, exprs: &[ExprId], want: Want) -> Found {
        let Some((&last, effects)) = exprs.split_last() else { return Ty::VOID.into() };
        let mut earlier = Vec::new();
        for &effect in effects {
            let facts = self.check(effect, Want::ANYTHING).facts;
            let returned = self.on_return(facts);
            self.assume(&returned, &mut earlier);
        }
        let found = self.check(last, want);
        self.restore(earlier);
        found
    }

    /// What follows from an expression's having a value at all.
    pub(super) fn on_return(&mut self, Consequences { yes, no }: Consequences) -> Consequence {
        Some(self.either(yes, no)).filter(|returned| !returned.impossible).unwrap_or_default()
    }

    /// The result of a predicate.
    pub(super) fn truth(&mut self, facts: Consequences) -> Found {
        let plain = self.mode == Mode::Plain;
        let ty = if plain { Ty::DYN } else { self.types().base(Atoms::BOOLEAN) };
        Found { ty, annotation: Span::NONE, facts, place: None, self_checking: true }
    }
}
