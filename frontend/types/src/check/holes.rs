//! The contents of what is made empty inside `typed`: a table, or a variable or a cell that starts as
//! `'()` or `#f`.
//!
//! At first those contents are `Any`, or `Boolean` for `#f`. If the unit is then rejected, each becomes
//! a *hole*: an alias that starts as `Nothing` or `False`. A mismatch that involves a hole shows what it
//! must make room for, and the unit is checked again until no hole grows. The last round is an ordinary
//! check, so a wrong guess can only lead to an error.
//!
//! Likewise `(vector …)` makes a `Vectorof` unless a tuple is expected of it. If the unit is rejected,
//! it is tried once more with tuples.

use super::definitions::{CheckedUnit, forms};
use super::{FormChecker, Mode, Resolved};
use crate::TypeEnvironment;
use crate::atoms::Atoms;
use crate::join::Growing;
use crate::narrow::Filter;
use crate::survey::UnitSurvey;
use crate::table::{AliasId, Ty, Type, TypeAlias, TypeTable};
use junco_syntax::annotation::{Host, Unit};
use junco_syntax::core::ExprId;
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each round carries a type one step further, such as from one table to another.
const MOST_ROUNDS: usize = 12;

pub(crate) fn unit(
    world: &mut TypeEnvironment,
    survey: &mut UnitSurvey,
    unit: &Unit,
    host: &dyn Host,
    wants_steps: bool,
) -> CheckedUnit {
    let mut resolved = Resolved::default();
    let defined = unit.forms.iter().filter_map(|(form, _)| form.defines);
    let before: Vec<_> = defined.map(|id| (id, world.globals.get(&id).cloned())).collect();
    let promises = (survey.sealed, survey.may_assume);
    let mut attempt = |prefers_tuples: bool| {
        let mut holes = TypeHoles { may_be_filled: true, prefers_tuples, ..TypeHoles::default() };
        let mut check = |world: &mut TypeEnvironment, holes: &mut TypeHoles| {
            for (id, binding) in &before {
                world.globals.remove(id);
                world.globals.extend(binding.clone().map(|binding| (*id, binding)));
            }
            (survey.sealed, survey.may_assume) = promises;
            forms(world, survey, unit, host, wants_steps, &mut resolved, holes)
        };
        let mut checked = check(world, &mut holes);
        holes.are_open = checked.is_rejected() && holes.exist && holes.may_be_filled;
        for round in 0..MOST_ROUNDS {
            if !holes.are_open || round > 0 && !holes.fill(&mut world.types) {
                break;
            }
            checked = check(world, &mut holes);
        }
        (checked, holes.has_possible_tuple && holes.may_be_filled)
    };
    let (checked, has_possible_tuple) = attempt(false);
    let with_tuples = (checked.is_rejected() && has_possible_tuple).then(|| attempt(true).0);
    with_tuples.filter(|other| other.error_count() < checked.error_count()).unwrap_or(checked)
}

struct Hole {
    alias: AliasId,
    creation: Span,
    /// `Nothing`, or `False` for a place that starts as `#f`.
    first: Ty,
    /// All that is put into it later.
    contents: Growing,
    /// A type that what is taken out of it must have.
    limit: Option<Ty>,
    /// Nothing is ever put into it, so it is `Any` or `Boolean` after all.
    is_unknown: bool,
}

#[derive(Default)]
pub(super) struct TypeHoles {
    exist: bool,
    /// An annotation that cannot be resolved is reported once, and so ends the rounds.
    pub may_be_filled: bool,
    are_open: bool,
    prefers_tuples: bool,
    has_possible_tuple: bool,
    /// By form, expression, type argument and first value.
    types: FxHashMap<(usize, ExprId, usize, Ty), Ty>,
    holes: FxHashMap<Ty, Hole>,
}

impl TypeHoles {
    /// Notes what would let a `found` be a `wanted`.
    pub fn learn(&mut self, types: &mut TypeTable, found: Ty, wanted: Ty) {
        let (mut pending, mut seen) = (vec![(found, wanted)], FxHashSet::default());
        while let Some((found, wanted)) = pending.pop().filter(|_| self.are_open) {
            if !seen.insert((found, wanted)) || types.is_consistent(found, wanted) {
                continue;
            }
            if self.holes.contains_key(&wanted) {
                let mut more = self.unfolded(types, found);
                if self.holes[&wanted].first == Ty::FALSE {
                    more = types.narrow(more, &Filter::exactly(Atoms::FALSE), false);
                }
                self.holes.entry(wanted).and_modify(|hole| {
                    hole.contents.include(types, more, Ty::ANY);
                });
                continue;
            }
            if let Some(hole) = self.holes.get_mut(&found) {
                hole.limit = Some(types.meet(wanted, hole.limit.unwrap_or(Ty::ANY)));
            }
            if let Type::Union(parts) = types.get(found) {
                pending.extend(parts.iter().map(|&part| (part, wanted)));
                continue;
            }
            for &own in types.members(found).iter() {
                for &target in types.members(wanted).iter() {
                    add_parts(types, own, target, &mut pending);
                }
            }
        }
    }

    /// The type with no hole among its alternatives, since none may be defined as itself.
    fn unfolded(&self, types: &mut TypeTable, ty: Ty) -> Ty {
        let has_hole = types.any_part(ty, |_, part| self.holes.contains_key(&part));
        let members = types.members(ty);
        if has_hole { types.union(members.iter().copied()) } else { ty }
    }

    /// Gives each hole the type that has been learnt for it, and tells whether any changed.
    fn fill(&mut self, types: &mut TypeTable) -> bool {
        let mut bodies: Vec<(AliasId, Ty)> = Vec::new();
        for hole in self.holes.values().filter(|hole| !hole.is_unknown) {
            let contents = hole.contents.ty;
            let limit = hole.limit.filter(|&limit| types.is_subtype(contents, limit));
            let body = match limit {
                Some(limit) => self.unfolded(types, limit),
                None => widened(types, contents),
            };
            let body = types.union([hole.first, body]);
            // A type variable means nothing outside the procedure that binds it.
            let TypeAlias { params, body: before, .. } = &types.aliases[hole.alias];
            let is_in_scope = types.free(body).iter().all(|var| params.contains(var));
            let body = if is_in_scope { body } else { Ty::ANY };
            bodies.extend((body != *before).then_some((hole.alias, body)));
        }
        if bodies.is_empty() {
            for hole in self.holes.values_mut().filter(|hole| !hole.is_unknown) {
                hole.is_unknown = hole.contents.ty == Ty::NOTHING;
                let unknown =
                    if hole.first == Ty::FALSE { types.base(Atoms::BOOLEAN) } else { Ty::ANY };
                bodies.extend(hole.is_unknown.then_some((hole.alias, unknown)));
            }
        }
        bodies.iter().for_each(|&(alias, body)| types.redefine(alias, body));
        !bodies.is_empty()
    }

    /// Points a mismatch at the place where an inferred type in it comes from.
    pub fn explain(
        &self,
        types: &mut TypeTable,
        error: &Diagnostic,
        involved: [Ty; 2],
    ) -> Option<Diagnostic> {
        let mut found = None;
        let mut is_hole = |_: &mut TypeTable, part| {
            found = self.holes.get(&part);
            found.is_some()
        };
        _ = self.are_open && involved.iter().any(|&ty| types.any_part(ty, &mut is_hole));
        let hole = found.filter(|hole| !hole.is_unknown || hole.first != Ty::FALSE)?;
        let body = types.aliases[hole.alias].body;
        let label = match body {
            Ty::ANY => "the uses of this do not say what it holds".to_owned(),
            _ => format!("by its uses, this holds {}", types.show(body)),
        };
        let help = "give it an annotation, as in (define table : (HashTable Symbol Integer) …)";
        Some(error.clone().label(hole.creation, label).help(help))
    }
}

/// The type most likely meant for a place that is given these values.
fn widened(types: &mut TypeTable, contents: Ty) -> Ty {
    let is_any_length = types.members(contents).len() > 1;
    let contents = match types.list_element(contents).filter(|_| is_any_length) {
        Some(element) => types.listof(element),
        None => contents,
    };
    types.generalise(contents)
}

/// Adds the questions on which it depends whether one member is a subtype of another.
fn add_parts(types: &TypeTable, own: Ty, target: Ty, questions: &mut Vec<(Ty, Ty)>) {
    let (own_parts, target_parts) = match (types.get(own), types.get(target)) {
        (Type::Container(a, own), Type::Container(b, target)) if a == b => (own, target),
        (Type::Record(a, own), Type::Record(b, target)) if a == b => (own, target),
        (Type::Values(own), Type::Values(target)) => (own, target),
        (Type::Procedure(own), Type::Procedure(target)) => {
            for (own, target) in own.arrows.iter().zip(&target.arrows) {
                questions.extend(target.inputs().zip(own.inputs()));
                questions.push((own.result, target.result));
            }
            return;
        }
        _ => return,
    };
    for (&own_part, &target_part) in own_parts.iter().zip(target_parts.iter()) {
        questions.push((own_part, target_part));
        questions.extend(types.is_invariant(own).then_some((target_part, own_part)));
    }
}

impl FormChecker<'_> {
    /// The contents of what `creation` makes, of which nothing is known there.
    pub(super) fn hole(&mut self, creation: ExprId, position: usize) -> Ty {
        self.open_hole(creation, position, Ty::NOTHING).unwrap_or(self.unknown())
    }

    /// Whether a new vector of which no type is expected is a tuple.
    pub(super) fn guesses_tuple(&mut self) -> bool {
        self.holes.has_possible_tuple |= self.mode == Mode::Strict;
        self.holes.prefers_tuples && self.mode == Mode::Strict
    }

    fn open_hole(&mut self, creation: ExprId, position: usize, first: Ty) -> Option<Ty> {
        self.holes.exist |= self.mode == Mode::Strict;
        if self.mode != Mode::Strict || !self.holes.are_open {
            return None;
        }
        let (span, TypeEnvironment { types, resolver, .. }) =
            (self.span(creation), &mut *self.world);
        let hole =
            self.holes.types.entry((self.index, creation, position, first)).or_insert_with(|| {
                let params = resolver.variables(types);
                let arguments = params.iter().map(|&var| types.var(var)).collect();
                let alias = types.aliases.push(TypeAlias {
                    name: None,
                    binder: "t".into(),
                    params,
                    body: first,
                });
                let (ty, contents) =
                    (types.intern(Type::Alias(alias, arguments)), Growing::default());
                let hole =
                    Hole { alias, creation: span, first, contents, limit: None, is_unknown: false };
                self.holes.holes.insert(ty, hole);
                ty
            });
        Some(*hole)
    }

    /// Like [`Self::loosen`], with a hole for what the first value says nothing about.
    pub(super) fn loosen_or_infer(&mut self, creation: ExprId, position: usize, ty: Ty) -> Ty {
        match ty {
            Ty::NOTHING => self.hole(creation, position),
            Ty::NULL => {
                let element = self.hole(creation, position);
                self.types().listof(element)
            }
            Ty::FALSE if let Some(hole) = self.open_hole(creation, position, ty) => hole,
            _ => self.loosen(ty),
        }
    }
}
