//! Definitions, at top level and in bodies: first what their annotations declare, so that they can
//! refer to each other, and then their values.

use super::holes::TypeHoles;
use super::{Findings, FormChecker, Found, Mode, Resolved, Want};
use crate::binding::{Assumption, CalleeKind, Known};
use crate::edit::Edit;
use crate::survey::{UnitSurvey, VariableUses, is_annotated};
use crate::table::Ty;
use crate::{Judgement, TypeEnvironment};
use junco_syntax::annotation::{Host, Mark, RecordRole, TypeId, TypeSyntax, Unit, Variable};
use junco_syntax::core::{ExprId, ExprKind, Form};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct CheckedUnit {
    /// For each form.
    pub edits: Vec<Vec<(ExprId, Edit)>>,
    pub errors: Vec<Diagnostic>,
    pub steps: Vec<Judgement>,
}

impl CheckedUnit {
    pub fn is_rejected(&self) -> bool {
        self.error_count() > 0
    }

    pub fn error_count(&self) -> usize {
        self.errors.iter().filter(|error| error.is_error()).count()
    }
}

/// Checks each form once.
pub(super) fn forms(
    world: &mut TypeEnvironment,
    survey: &mut UnitSurvey,
    unit: &Unit,
    host: &dyn Host,
    wants_steps: bool,
    resolved: &mut Resolved,
    holes: &mut TypeHoles,
) -> CheckedUnit {
    let mut checked = CheckedUnit::default();
    let unit_mutates_pairs = survey.forms.iter().any(|form| form.mutates_pairs);
    let mut replaced = FxHashMap::default();
    for (&id, _) in survey.globals.iter().filter(|(_, usage)| usage.assigned) {
        if let Some(binding) = world.globals.get_mut(&id) {
            (binding.assigned, binding.callee) = (true, CalleeKind::Unknown);
        }
    }
    for is_declaring in [true, false] {
        for (index, (form, notes)) in unit.forms.iter().enumerate() {
            let annotated = notes.declared.is_some() || is_annotated(form, notes, form.root);
            let wants_steps = wants_steps
                && world.edited_file.as_ref().is_none_or(|name| is_from(name, form, host));
            let mut checker = FormChecker {
                world,
                survey,
                resolved,
                holes,
                host,
                form,
                notes,
                index,
                mode: if annotated { Mode::Gradual } else { Mode::Plain },
                locals: Default::default(),
                narrowed: Default::default(),
                exclusions: Default::default(),
                tested: None,
                fields_read: Default::default(),
                mentions: None,
                join_points: Default::default(),
                matches: Vec::new(),
                match_bodies: Default::default(),
                narrowing_order: Vec::new(),
                is_probing: false,
                dynamic_calls: 0,
                unit_mutates_pairs,
                confined: Default::default(),
                own_records: notes.record_procedures.values().map(|(id, _)| *id).collect(),
                loops: Default::default(),
                type_arguments: Default::default(),
                repetitions: 0,
                is_unsettled: false,
                depth: wants_steps.then_some(0),
                log: Findings::default(),
            };
            match form.defines {
                Some(id) if is_declaring => {
                    let usage = checker.survey.global(id);
                    let binding = checker.declare(notes.declared.as_ref(), form.root, usage, false);
                    // A second definition is an assignment, so the first type declared stands.
                    let earlier = world.globals.get(&id);
                    if !replaced.contains_key(&id) || earlier.is_some_and(|e| e.ty == Ty::DYN) {
                        let old =
                            world.globals.insert(id, Assumption { reentrant: true, ..binding });
                        replaced.entry(id).or_insert(old);
                    }
                    continue;
                }
                None if is_declaring => continue,
                Some(id) => {
                    let usage = checker.survey.global(id);
                    checker.declare(notes.declared.as_ref(), form.root, usage, false);
                    checker.define(Variable::Global(id), form.root, usage);
                }
                None => _ = checker.check(form.root, Want::ANYTHING),
            }
            let Findings { edits, errors, steps } = checker.log;
            checked.edits.push(edits);
            checked.errors.extend(errors);
            checked.steps.extend(steps);
        }
    }

    holes.may_be_filled &= world.resolver.errors.is_empty();
    checked.errors.extend(super::fields::omitted_fields(world, survey, unit));
    checked.errors.append(&mut world.resolver.errors);
    let mut seen = FxHashSet::default();
    checked.errors.retain(|error| seen.insert((error.span, error.message.clone())));
    checked.errors.sort_by_key(|error| error.span.start);
    if checked.is_rejected() && world.edited_file.is_none() {
        // The unit will not run, so the definitions that it would have replaced remain.
        for (id, old) in replaced {
            world.globals.remove(&id);
            world.globals.extend(old.map(|old| (id, old)));
        }
    }
    checked
}

fn is_from(file_name: &str, form: &Form, host: &dyn Host) -> bool {
    let (sources, span) = (host.sources(), form.exprs[form.root].span);
    let file = sources.file(sources.macro_use(span).unwrap_or(span));
    file.is_some_and(|file| file.name.ends_with(file_name))
}

/// Remembers the records of a unit that needs no checking, for the typed units that may follow.
pub(crate) fn declare_untyped(world: &mut TypeEnvironment, unit: &Unit) {
    if !unit.open {
        return;
    }
    for (form, notes) in &unit.forms {
        let Some(id) = form.defines else { continue };
        match notes.record_procedures.get(&form.root) {
            Some((record, role)) if world.records.contains(*record) => {
                let binding = record_procedure(world, *record, role, Span::NONE);
                world.globals.insert(id, binding)
            }
            _ => world.globals.remove(&id),
        };
    }
}

fn record_procedure(
    world: &mut TypeEnvironment,
    id: TypeId,
    role: &RecordRole,
    at: Span,
) -> Assumption {
    let TypeEnvironment { records, types, resolver, .. } = world;
    let (arrow, places) = records.arrow(types, id, role, Ty::DYN);
    let (strict, _) = records.arrow(types, id, role, Ty::ANY);
    let known = Known {
        strict_ty: Some(types.procedure(vec![strict])),
        predicate_of: matches!(role, RecordRole::Predicate).then_some(id),
        immutable_field: match *role {
            RecordRole::Accessor(field) if !records[id].mutable[field] => Some((id, field)),
            _ => None,
        },
        makes_record: matches!(role, RecordRole::Constructor(_)),
        untyped: !records[id].is_typed,
        ..Known::default()
    };
    let may_be_unset = matches!(role, RecordRole::Accessor(field) if records[id].unset[*field]);
    Assumption {
        ty: types.procedure(vec![arrow]),
        annotation: resolver.place_of_arrow(at, places),
        callee: if may_be_unset { CalleeKind::Unknown } else { CalleeKind::Known(known) },
        ..Assumption::default()
    }
}

impl<'a> FormChecker<'a> {
    /// The expression inside any `typed` around it, and whether there is one.
    pub(super) fn peel(&self, mut expr: ExprId) -> (ExprId, bool) {
        let mut is_typed = false;
        while let (ExprKind::Sequence(exprs), mark @ (None | Some(Mark::Typed))) =
            (self.kind(expr), self.notes.marks.get(&expr))
            && let [inner] = exprs[..]
        {
            (expr, is_typed) = (inner, is_typed || mark.is_some());
        }
        (expr, is_typed)
    }

    /// What can be said of a variable before its value is checked.
    pub(super) fn declare(
        &mut self,
        syntax: Option<&'a TypeSyntax>,
        value: ExprId,
        usage: VariableUses,
        is_local: bool,
    ) -> Assumption {
        let (value, is_typed) = self.peel(value);
        let mode = if is_typed { Mode::Strict } else { self.mode };
        let is_lambda = matches!(self.kind(value), ExprKind::Lambda { .. });
        let known = Known { returns_lambdas: self.returns_lambdas(value), ..Known::default() };
        let callee = if is_lambda { CalleeKind::Known(known) } else { CalleeKind::Unknown };
        let mut binding = self.in_mode(mode, |this| match (syntax, this.record_role(value)) {
            (Some(syntax), _) => {
                let ty = this.annotation(syntax);
                let is_procedure = this.types().members(ty).len() == 1
                    && this.types().procedures(ty).len() == 1
                    && this.record_role(value).is_none();
                let callee = if is_procedure { callee } else { CalleeKind::Unknown };
                Assumption { ty, annotation: syntax.span, callee, ..Assumption::default() }
            }
            (None, Some((id, role))) => record_procedure(this.world, *id, role, this.span(value)),
            (None, None) => {
                let infers = match mode {
                    Mode::Plain => false,
                    Mode::Gradual => is_local && !usage.assigned,
                    Mode::Strict => true,
                };
                let (ty, annotation) = match this.header(value) {
                    Some((ty, at)) if infers || !at.is_none() => (ty, at),
                    _ => (Ty::DYN, Span::NONE),
                };
                let pending = infers && !(is_lambda && usage.assigned);
                Assumption { ty, annotation, callee, pending, ..Assumption::default() }
            }
        });
        (binding.assigned, binding.strict) = (usage.assigned, mode == Mode::Strict);
        if usage.assigned {
            binding.callee = CalleeKind::Unknown;
        }
        if matches!(binding.callee, CalleeKind::Known(_)) && !usage.escapes {
            self.confined.insert(value);
        }
        binding
    }

    /// Checks the value of a variable that is in scope already.
    pub(super) fn define(
        &mut self,
        variable: Variable,
        value: ExprId,
        usage: VariableUses,
    ) -> Found {
        let is_local = matches!(variable, Variable::Local(_));
        let (mut binding, found) = self.initialise(self.binding(variable), value, usage, is_local);
        // Code that relied on what was inferred of a predicate would not survive its replacement.
        if matches!(binding.callee, CalleeKind::Known(_)) && !self.is_replaceable(variable) {
            binding.ty = self.with_predicate_of(binding.ty, found.ty);
            if let (Mode::Plain, Ty::DYN, CalleeKind::Known(known)) =
                (self.mode, binding.ty, &mut binding.callee)
            {
                known.untyped_predicate =
                    (!is_local).then(|| self.infer_untyped_predicate(value)).flatten();
            }
        }
        // The value itself may have assigned the variable, and so settled its type.
        if self.binding(variable).pending || !usage.assigned {
            self.set_binding(variable, binding);
        }
        found
    }

    /// Checks a variable's value, and completes its binding.
    pub(super) fn initialise(
        &mut self,
        mut binding: Assumption,
        value: ExprId,
        usage: VariableUses,
        is_local: bool,
    ) -> (Assumption, Found) {
        let is_pending = std::mem::take(&mut binding.pending);
        let want = Want::annotated(binding.ty, binding.annotation);
        let found = self.check(value, if is_pending { Want::ANYTHING } else { want });
        match &mut binding.callee {
            _ if self.record_role(self.peel(value).0).is_some() => {}
            CalleeKind::Known(_) if is_pending => binding.ty = found.ty,
            CalleeKind::Known(known) if !is_local && self.world.types.holds_dyn(binding.ty) => {
                let is_declared = self.notes.declared.is_some();
                known.strict_ty = (binding.ty != Ty::DYN && !is_declared).then_some(found.ty);
            }
            _ if is_pending && usage.assigned => {
                let value = self.peel(value).0;
                binding.ty = match binding.strict && matches!(found.ty, Ty::NULL | Ty::FALSE) {
                    true => {
                        self.in_mode(Mode::Strict, |this| this.loosen_or_infer(value, 0, found.ty))
                    }
                    false => self.loosen(found.ty),
                };
            }
            _ if is_pending => (binding.ty, binding.annotation) = (found.ty, found.annotation),
            _ => {}
        }
        (binding, found)
    }

    /// The type for a variable or a cell that starts with a `ty` and will be given other values.
    pub(super) fn loosen(&mut self, ty: Ty) -> Ty {
        let unknown = self.unknown();
        match ty {
            Ty::NOTHING | Ty::VOID => unknown,
            Ty::NULL => self.types().listof(unknown),
            _ => self.types().generalise(ty),
        }
    }

    pub(super) fn record_role(&self, lambda: ExprId) -> Option<&'a (TypeId, RecordRole)> {
        self.notes.record_procedures.get(&lambda).filter(|(id, _)| self.world.records.contains(*id))
    }

    fn returns_lambdas(&self, lambda: ExprId) -> bool {
        let mut tails: Vec<ExprId> = self.clauses(lambda).iter().map(|c| c.body).collect();
        while let Some(tail) = tails.pop() {
            match self.kind(tail) {
                ExprKind::Lambda { .. } | ExprKind::Literal(_) => {}
                ExprKind::If(_, yes, no) => tails.extend([yes, no]),
                ExprKind::Let(_, body) | ExprKind::Letrec(_, body) => tails.push(*body),
                ExprKind::Sequence(exprs) => tails.extend(exprs.last()),
                _ => return false,
            }
        }
        true
    }
}
