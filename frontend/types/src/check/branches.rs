//! Occurrence typing: what each outcome of a test says about variables.

use super::{FormChecker, Found, Mode, Want};
use crate::atoms::Atoms;
use crate::binding::{Facts, Narrowing, Outcome, Place};
use crate::edit::Action;
use crate::narrow::Filter;
use crate::table::{Ty, Type};
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind};
use junco_syntax::literal::Node;
use junco_syntax::source::Span;

/// An outcome keeps only its latest narrowings, so that a long `and` takes linear time.
const MOST_NARROWINGS: usize = 64;
/// Nor does a long `or` gather more alternatives than this.
const WIDEST_NARROWING: usize = 256;
/// How many `let`s that merely rename a value a test sees through.
const MOST_RENAMINGS: usize = 4;

/// What was known of some variables before they were narrowed further.
type Earlier = Vec<(Variable, Option<Narrowing>)>;

impl FormChecker<'_> {
    pub(super) fn branch(&mut self, test: ExprId, yes: ExprId, no: ExprId, want: Want) -> Found {
        let found = self.check(test, Want::ANYTHING);
        let mut facts = self.outcomes(&found);
        let is_constant = matches!(self.kind(test), ExprKind::Literal(_));
        if facts.yes.impossible && facts.no.impossible {
            facts = Facts::default();
        } else if is_constant || self.mode == Mode::Plain {
            // Only what a macro put there to fill a branch is passed over.
            facts.yes.impossible &= is_constant && self.is_filler(yes);
            facts.no.impossible &= is_constant && self.is_filler(no);
        }
        let [(a, after_a), (b, after_b)] =
            [(yes, &facts.yes), (no, &facts.no)].map(|(arm, outcome)| {
                if outcome.impossible {
                    if !is_constant {
                        self.edit(arm, Action::Unreachable, Ty::NOTHING, found.annotation, false);
                    }
                    let never = Found { self_checking: true, ..Ty::NOTHING.into() };
                    return (never, Facts { yes: outcome.clone(), no: outcome.clone() });
                }
                self.assuming(outcome, |this| {
                    let found = this.check(arm, want);
                    let own = this.outcomes(&found);
                    let (yes, no) = (this.both(outcome, &own.yes), this.both(outcome, &own.no));
                    (found, Facts { yes, no })
                })
            });
        let joined = self.types().join(a.ty, b.ty);
        let ty = want.required().filter(|&ty| !self.types().is_subtype(joined, ty));
        Found {
            ty: ty.unwrap_or(joined),
            annotation: a.annotation.or(b.annotation),
            facts: Facts {
                yes: self.either(after_a.yes, after_b.yes),
                no: self.either(after_a.no, after_b.no),
            },
            place: None,
            self_checking: a.self_checking && b.self_checking,
        }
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
    pub(super) fn outcomes(&mut self, found: &Found) -> Facts {
        let own = self.facts_of_test(found, &Filter::exactly(Atoms::FALSE)).negated();
        Facts {
            yes: self.both(&found.facts.yes, &own.yes),
            no: self.both(&found.facts.no, &own.no),
        }
    }

    /// What follows from testing a value.
    pub(super) fn facts_of_test(&mut self, found: &Found, filter: &Filter) -> Facts {
        let [yes, no] = [true, false].map(|passes| {
            let impossible = self.types().narrow(found.ty, filter, passes) == Ty::NOTHING;
            let mut outcome = Outcome { impossible, narrowings: Vec::new() };
            let mut next = found.place.clone();
            for _ in 0..MOST_RENAMINGS {
                let Some(place) = next else { break };
                outcome.narrowings.extend(self.narrowing(&place, filter, passes));
                let value = self.binding(place.variable).value;
                next = value.and_then(|value| value.place.clone()).map(|mut original| {
                    original.path.extend(place.path);
                    original
                });
            }
            outcome
        });
        Facts { yes, no }
    }

    fn narrowing(&mut self, place: &Place, filter: &Filter, passes: bool) -> Option<Narrowing> {
        let Place { variable, ref path } = *place;
        let before = self.current_type(variable);
        let ty = self.types().narrow_at(before, path, filter, passes);
        if ty == before {
            return None;
        }
        // Each run of a `define-record-type` makes a type that the others do not recognise. One at
        // top level runs again only through a continuation.
        let is_generative = matches!(filter, Filter::Record(id) if self.survey.reentrant
            || matches!(self.world.records[*id].descriptor, Variable::Local(_)));
        // A vector found in an `Any` may be written at a type that its other holders do not expect.
        let writable = Atoms::VECTOR | Atoms::BOX | Atoms::HASH_TABLE;
        let finds_writable = passes
            && matches!(filter, Filter::Atoms { maybe, .. } if maybe.overlaps(writable))
            && self.types().any_part(before, |types, part| {
                matches!(types.get(part), Type::Any | Type::Var(_))
            });
        if finds_writable || is_generative && !passes {
            self.unseal();
        }
        let shaky = !passes && (is_generative || *filter == Filter::List);
        Some(Narrowing { variable, ty, shaky: shaky || self.binding(variable).reentrant })
    }

    pub(super) fn current_type(&self, variable: Variable) -> Ty {
        self.narrowed.get(&variable).map_or_else(|| self.binding(variable).ty, |known| known.ty)
    }

    /// That an expression returned at all may be news, as after `(unless (pair? x) (error …))`.
    pub(super) fn sequence(&mut self, exprs: &[ExprId], want: Want) -> Found {
        let Some((&last, effects)) = exprs.split_last() else { return Ty::VOID.into() };
        let mut earlier = Earlier::new();
        for &effect in effects {
            let Facts { yes, no } = self.check(effect, Want::ANYTHING).facts;
            let returned = self.either(yes, no);
            if !returned.impossible {
                self.assume(&returned, &mut earlier);
            }
        }
        let found = self.check(last, want);
        self.restore(earlier);
        found
    }

    fn assuming<T>(&mut self, outcome: &Outcome, work: impl FnOnce(&mut Self) -> T) -> T {
        let mut earlier = Earlier::new();
        self.assume(outcome, &mut earlier);
        let result = work(self);
        self.restore(earlier);
        result
    }

    fn assume(&mut self, outcome: &Outcome, earlier: &mut Earlier) {
        for &narrowing in &outcome.narrowings {
            let known = match self.narrowed.get(&narrowing.variable) {
                Some(&before) => self.meet(before, narrowing),
                None => narrowing,
            };
            earlier.push((known.variable, self.narrowed.insert(known.variable, known)));
        }
    }

    fn restore(&mut self, earlier: Earlier) {
        for (variable, before) in earlier.into_iter().rev() {
            match before {
                Some(before) => self.narrowed.insert(variable, before),
                None => self.narrowed.remove(&variable),
            };
        }
    }

    fn meet(&mut self, earlier: Narrowing, later: Narrowing) -> Narrowing {
        let ty = self.types().meet(later.ty, earlier.ty);
        Narrowing { ty, shaky: earlier.shaky || later.shaky, ..later }
    }

    pub(super) fn both(&mut self, first: &Outcome, second: &Outcome) -> Outcome {
        let mut narrowings = first.narrowings.clone();
        for &later in &second.narrowings {
            match narrowings.iter_mut().find(|known| known.variable == later.variable) {
                Some(known) => *known = self.meet(*known, later),
                None => narrowings.push(later),
            }
        }
        narrowings.drain(..narrowings.len().saturating_sub(MOST_NARROWINGS));
        Outcome { impossible: first.impossible || second.impossible, narrowings }
    }

    fn either(&mut self, first: Outcome, second: Outcome) -> Outcome {
        if first.impossible || second.impossible {
            return if first.impossible { second } else { first };
        }
        let common = first.narrowings.iter().filter_map(|a| {
            let b = second.narrowings.iter().find(|b| b.variable == a.variable)?;
            let ty = self.types().union([a.ty, b.ty]);
            let whole = self.current_type(a.variable);
            let is_news = self.types().members(ty).len() <= WIDEST_NARROWING
                && !self.types().is_subtype(whole, ty);
            is_news.then_some(Narrowing { ty, shaky: a.shaky || b.shaky, ..*a })
        });
        Outcome { impossible: false, narrowings: common.collect() }
    }

    /// The result of a predicate.
    pub(super) fn truth(&mut self, facts: Facts) -> Found {
        let plain = self.mode == Mode::Plain;
        let ty = if plain { Ty::DYN } else { self.types().base(Atoms::BOOLEAN) };
        Found { ty, annotation: Span::NONE, facts, place: None, self_checking: true }
    }
}
