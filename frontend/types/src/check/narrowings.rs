//! What is known of each subject at one point of the program, and how tests add to that.

use super::{FormChecker, Found, Want};
use crate::atoms::Atoms;
use crate::binding::{Consequence, Consequences, Narrowing, SymbolicObject, TestSubject};
use crate::builtins::TypingRule;
use crate::narrow::Filter;
use crate::table::{Ty, Type, TypeTable};
use crate::variants::WIDE;
use junco_syntax::annotation::Variable;
use junco_syntax::core::{ExprId, ExprKind};

/// An outcome keeps only its latest narrowings, so that a long `and` takes linear time.
const MOST_NARROWINGS: usize = 64;
/// How many `let`s that merely rename a value a test sees through.
const MOST_RENAMINGS: usize = 10;

/// What was known of some subjects before they were narrowed further.
type Earlier = Vec<(TestSubject, Option<Narrowing>)>;

impl FormChecker<'_> {
    /// Checks the operand of a test.
    pub(super) fn check_tested(&mut self, operand: ExprId) -> Found {
        let mut reference = operand;
        while let ExprKind::Call(operator, arguments) = self.kind(reference)
            && let [inner] = arguments[..]
            && self
                .builtin_of(*operator)
                .is_some_and(|b| matches!(b.rule, Some(TypingRule::Path(_))))
        {
            reference = inner;
        }
        self.tested = Some(reference);
        self.check(operand, Want::ANYTHING)
    }

    /// What follows from testing a value.
    pub(super) fn facts_of_test(&mut self, found: &Found, filter: &Filter) -> Consequences {
        let [yes, no] = [true, false].map(|passes| {
            let impossible = match self.types().select(found.ty, &[], filter) {
                Some(selection) => passes && selection.passing == Ty::NOTHING,
                None => self.types().narrow(found.ty, filter, passes) == Ty::NOTHING,
            };
            let revocable = self.is_revocable(filter, passes);
            let mut outcome = Consequence { impossible, revocable, narrowings: Vec::new() };
            let mut next = found.place.clone();
            for _ in 0..MOST_RENAMINGS {
                let Some(place) = next else { break };
                outcome.narrowings.extend(self.narrowing(&place, filter, passes));
                let value = self.binding(place.subject.variable).value;
                let value = value.filter(|_| place.subject.field.is_none());
                next = value.and_then(|value| value.place.clone()).map(|mut original| {
                    original.path.extend(place.path);
                    original
                });
            }
            outcome
        });
        Consequences { yes, no }
    }

    /// Whether the outcome says more than the value's shape, so that untyped code could falsify it.
    fn is_revocable(&mut self, filter: &Filter, passes: bool) -> bool {
        match filter {
            Filter::Types { .. } => true,
            Filter::List => !passes,
            _ => !passes && self.is_generative(filter),
        }
    }

    /// Each run of a `define-record-type` makes a type that the others do not recognise. One at top
    /// level runs again only through a continuation.
    fn is_generative(&mut self, filter: &Filter) -> bool {
        let records = &self.world.records;
        let is_reentrant = self.survey.reentrant;
        let may_run_again =
            |id| is_reentrant || matches!(records[id].descriptor, Variable::Local(_));
        match *filter {
            Filter::Record(id) => may_run_again(id),
            Filter::Types { surely, .. } => self.world.types.any_part(
                surely,
                |types, part| matches!(types.get(part), Type::Record(id, _) if may_run_again(id)),
            ),
            _ => false,
        }
    }

    /// Unseals the program if a value that is narrowed so may come to break a type.
    pub(super) fn note_narrowing(&mut self, before: Ty, filter: &Filter, passes: bool) {
        let is_unsafe =
            if passes { self.finds_writable(before, filter) } else { self.is_generative(filter) };
        if is_unsafe {
            self.unseal();
        }
    }

    /// A vector found in an `Any` may be written at a type that its other holders do not expect.
    fn finds_writable(&mut self, before: Ty, filter: &Filter) -> bool {
        let types = self.types();
        let is_writable = match *filter {
            Filter::Atoms { maybe, .. } => {
                maybe.overlaps(Atoms::VECTOR | Atoms::BOX | Atoms::HASH_TABLE)
            }
            Filter::Record(id) => types.records[&id].invariant.contains(&true),
            Filter::Types { maybe, .. } => {
                types.any_part(maybe, |types, part| types.is_invariant(part))
            }
            Filter::Symbol(_) | Filter::List => false,
        };
        let is_opaque =
            |types: &mut TypeTable, part| matches!(types.get(part), Type::Any | Type::Var(_));
        is_writable && types.any_part(before, is_opaque)
    }

    fn narrowing(
        &mut self,
        place: &SymbolicObject,
        filter: &Filter,
        passes: bool,
    ) -> Option<Narrowing> {
        let SymbolicObject { subject, ref path } = *place;
        let bound = self.upper_bound(subject);
        let (ty, excluded) = match self.types().select(bound, path, filter) {
            Some(selection) if passes => (selection.passing, None),
            Some(selection) => {
                let earlier = self.narrowed.get(&subject).and_then(|known| known.excluded);
                self.exclusions.add(&mut self.world.types, bound, earlier, selection)
            }
            None => {
                let before = self.current_type(subject);
                let ty = self.types().narrow_at(before, path, filter, passes);
                if ty == before {
                    return None;
                }
                (ty, None)
            }
        };
        self.note_narrowing(bound, filter, passes);
        let revocable =
            self.is_revocable(filter, passes) || self.binding(subject.variable).reentrant;
        Some(Narrowing { subject, ty, excluded, revocable })
    }

    /// The subject's type, but for the members of a wide union that have been ruled out.
    pub(super) fn upper_bound(&self, subject: TestSubject) -> Ty {
        match (self.narrowed.get(&subject), subject.field) {
            (Some(known), _) => known.ty,
            (None, Some((_, ty))) => ty,
            (None, None) => self.binding(subject.variable).ty,
        }
    }

    pub(super) fn current_type(&mut self, subject: TestSubject) -> Ty {
        match self.narrowed.get(&subject) {
            Some(&known) => self.spelt_out(known),
            None => self.upper_bound(subject),
        }
    }

    pub(super) fn spelt_out(&mut self, Narrowing { ty, excluded, .. }: Narrowing) -> Ty {
        excluded.map_or(ty, |excluded| self.exclusions.apply(&mut self.world.types, ty, excluded))
    }

    pub(super) fn assuming<T>(
        &mut self,
        outcome: &Consequence,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut earlier = Earlier::new();
        self.assume(outcome, &mut earlier);
        let result = work(self);
        self.restore(earlier);
        result
    }

    pub(super) fn assume(&mut self, outcome: &Consequence, earlier: &mut Earlier) {
        for &narrowing in &outcome.narrowings {
            let known = match self.narrowed.get(&narrowing.subject) {
                Some(&before) => self.meet(before, narrowing),
                None => narrowing,
            };
            self.narrowing_order.push(known.subject);
            earlier.push((known.subject, self.narrowed.insert(known.subject, known)));
        }
    }

    pub(super) fn restore(&mut self, earlier: Earlier) {
        self.narrowing_order.truncate(self.narrowing_order.len() - earlier.len());
        for (subject, before) in earlier.into_iter().rev() {
            match before {
                Some(before) => self.narrowed.insert(subject, before),
                None => self.narrowed.remove(&subject),
            };
        }
    }

    fn meet(&mut self, earlier: Narrowing, later: Narrowing) -> Narrowing {
        let revocable = earlier.revocable || later.revocable;
        let includes = |a: Narrowing, b: Narrowing| match (a.excluded, b.excluded) {
            (Some(more), Some(fewer)) => more.includes(fewer),
            (more, fewer) => more.is_some() && fewer.is_none(),
        };
        for (a, b) in [(later, earlier), (earlier, later)] {
            if a.ty == b.ty && includes(a, b) {
                return Narrowing { revocable, ..a };
            }
        }
        // Beside a narrow type, the exclusions of a wide one are not worth their cost.
        let is_wide = |this: &mut Self, ty| this.types().members(ty).len() > WIDE;
        let ty = if is_wide(self, later.ty) && is_wide(self, earlier.ty) {
            let (later, earlier) = (self.spelt_out(later), self.spelt_out(earlier));
            self.types().meet(later, earlier)
        } else {
            self.types().meet(later.ty, earlier.ty)
        };
        Narrowing { subject: later.subject, ty, excluded: None, revocable }
    }

    pub(super) fn both(&mut self, first: &Consequence, second: &Consequence) -> Consequence {
        let mut narrowings = first.narrowings.clone();
        for &later in &second.narrowings {
            match narrowings.iter_mut().find(|known| known.subject == later.subject) {
                Some(known) => *known = self.meet(*known, later),
                None => narrowings.push(later),
            }
        }
        narrowings.drain(..narrowings.len().saturating_sub(MOST_NARROWINGS));
        let is_certain = [first, second].iter().any(|part| part.impossible && !part.revocable);
        Consequence {
            impossible: first.impossible || second.impossible,
            revocable: !is_certain,
            narrowings,
        }
    }

    pub(super) fn either(&mut self, first: Consequence, second: Consequence) -> Consequence {
        if first.impossible || second.impossible {
            let (never, mut other) =
                if first.impossible { (first, second) } else { (second, first) };
            if never.revocable {
                other.revocable = true;
                other.narrowings.iter_mut().for_each(|narrowing| narrowing.revocable = true);
            }
            return other;
        }
        // A long `or` gathers no wide union.
        let common = first.narrowings.iter().filter_map(|a| {
            let b = second.narrowings.iter().find(|b| b.subject == a.subject)?;
            if a.excluded.or(b.excluded).is_some() {
                return None;
            }
            let (ty, whole) = (self.types().union([a.ty, b.ty]), self.upper_bound(a.subject));
            let types = self.types();
            let is_news = types.members(ty).len() <= WIDE && !types.is_subtype(whole, ty);
            is_news.then_some(Narrowing { ty, revocable: a.revocable || b.revocable, ..*a })
        });
        Consequence { narrowings: common.collect(), ..Consequence::default() }
    }
}
