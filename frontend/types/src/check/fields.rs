//! The fields of records: narrowing those that are immutable, and those that a constructor omits.

use super::arguments::PendingCall;
use super::{FormChecker, Found, Mode, Want};
use crate::TypeEnvironment;
use crate::binding::{SymbolicObject, TestSubject};
use crate::edit::{ContractKind, When};
use crate::narrow::{Filter, PathElement};
use crate::survey::UnitSurvey;
use crate::table::{Ty, Type};
use junco_syntax::annotation::{RecordRole, TypeId, Unit};
use junco_syntax::core::{ExprId, ExprKind, VarId};
use junco_syntax::diagnostic::Diagnostic;
use junco_syntax::source::Span;
use rustc_hash::FxHashSet;

impl FormChecker<'_> {
    /// If the call reads an immutable field, gives its result what tests have shown of that field.
    pub(super) fn read_field(&mut self, call: &PendingCall, found: Found) -> Found {
        let field = call.known.and_then(|known| known.immutable_field);
        let (Some((record, index)), [Some(argument)]) =
            (field.filter(|_| self.mode != Mode::Plain), &call.checked[..])
        else {
            return found;
        };
        // A `Dyn` variable has lost its place at its contract, but is still the same record.
        let variable = self.variable_of(call.arguments[0]).filter(|&it| !self.binding(it).assigned);
        let itself =
            variable.map(|it| SymbolicObject { subject: it.into(), path: Default::default() });
        let Some(owner) = argument.place.clone().or(itself) else { return found };
        // The record in a pair or a tuple can be replaced with another.
        let is_in_tuple = owner.path.iter().any(|field| matches!(field, PathElement::Element(_)));
        if is_in_tuple || self.unit_mutates_pairs && !owner.path.is_empty() {
            return found;
        }
        let next = self.fields_read.len() as u32;
        let number = *self.fields_read.entry((owner.clone(), record, index)).or_insert(next);
        let subject =
            TestSubject { variable: owner.subject.variable, field: Some((number, found.ty)) };
        let ty = self.current_type(subject);
        if ty != found.ty {
            self.edit(call.expr, ContractKind::Test(When::Unsealed), ty, found.annotation, false);
        }
        Found { ty, place: Some(SymbolicObject { subject, path: Default::default() }), ..found }
    }

    /// The descriptor is a hidden variable, which needs no check.
    pub(super) fn test_record(
        &mut self,
        value: ExprId,
        descriptor: ExprId,
        is_exact: bool,
    ) -> Found {
        let found = self.check_tested(value);
        let records = &self.world.records;
        let id = self.variable_of(descriptor).and_then(|variable| {
            let mut own = self.own_records.iter().copied().filter(|&id| records.contains(id));
            let global = records.by_descriptor.get(&variable).copied();
            global.or_else(|| own.find(|&id| records[id].descriptor == variable))
        });
        let Some(id) = id else { return self.truth(Default::default()) };
        let mut facts = self.facts_of_test(&found, &Filter::Record(id));
        if is_exact && self.world.types.records[&id].may_have_children {
            facts.no = Default::default();
        }
        self.truth(facts)
    }

    /// The index counts inherited fields too.
    pub(super) fn field_by_index(&mut self, call: ExprId, record: ExprId, index: ExprId) -> Found {
        let found = self.check(record, Want::ANYTHING);
        let index = self.integer_constant(index).and_then(|index| usize::try_from(index).ok());
        let unknown = self.unknown();
        let TypeEnvironment { types, records, .. } = &mut *self.world;
        let (mut ty, mut annotation) = (Ty::NOTHING, Span::NONE);
        for &member in types.members(found.ty).iter() {
            let (Type::Record(id, arguments), Some(index)) = (types.get(member), index) else {
                return unknown.into();
            };
            let field = records.field(types, id, index);
            let (field, at) = field.unwrap_or((unknown, Span::NONE));
            let params = types.records[&id].params.clone();
            let field = types.substitute(field, &params, &arguments);
            (ty, annotation) = (types.join(ty, field), annotation.or(at));
        }
        self.edit(call, ContractKind::Test(When::Always), ty, annotation, false);
        Found { annotation, ..ty.into() }
    }
}

/// Inside `typed`, a field that its constructor omits starts as `#f`, which its type should admit.
/// If nothing can ever give it a value and something reads it, that is an error.
pub(super) fn omitted_fields(
    world: &mut TypeEnvironment,
    survey: &UnitSurvey,
    unit: &Unit,
) -> Vec<Diagnostic> {
    let TypeEnvironment { records, types, .. } = world;
    let is_suspect = |id: TypeId, field: usize| {
        records.contains(id) && records[id].is_strict && records[id].unset[field]
    };
    let mut suspects = Vec::new();
    for definition in unit.types.iter().filter(|definition| records.contains(definition.id)) {
        let fields = (0..records[definition.id].fields.len()).map(|field| (definition.id, field));
        suspects.extend(fields.filter(|&(id, field)| is_suspect(id, field)));
    }
    if suspects.is_empty() {
        return Vec::new();
    }
    let (read, written) = fields_in_use(survey, unit);
    let diagnose = |(id, field): (TypeId, usize)| {
        let (ty, span) = records[id].fields[field]?;
        let shown = types.show(ty);
        let message =
            format!("type mismatch: expected {shown}, but the constructor leaves this field as #f");
        let is_certain = read.contains(&(id, field)) && !written.contains(&(id, field));
        let diagnostic = match is_certain && !(survey.open && records[id].mutable[field]) {
            true => Diagnostic::error(span, message),
            false => Diagnostic::warning(span, message).note("each read of it is tested"),
        };
        Some(diagnostic.help(format!("pass it to the constructor, or make it an (Option {shown})")))
    };
    suspects.into_iter().filter_map(diagnose).collect()
}

type FieldSet = FxHashSet<(TypeId, usize)>;

/// The fields whose accessors the unit mentions, and those whose modifiers it does.
fn fields_in_use(survey: &UnitSurvey, unit: &Unit) -> (FieldSet, FieldSet) {
    let (mut read, mut written) = (FieldSet::default(), FieldSet::default());
    for (form, notes) in unit.forms.iter().filter(|(_, notes)| !notes.record_procedures.is_empty())
    {
        let mut mentioned = FxHashSet::<VarId>::default();
        let mut bindings = Vec::new();
        for expr in form.exprs.values() {
            match &expr.kind {
                ExprKind::Local(var) => _ = mentioned.insert(*var),
                ExprKind::Letrec(own, _) => bindings.extend(own),
                _ => {}
            }
        }
        let locals = bindings.into_iter().filter(|(var, _)| mentioned.contains(var));
        let global = form.defines.filter(|id| survey.globals.contains_key(id)).map(|_| form.root);
        for procedure in locals.map(|(_, value)| value).chain(global) {
            match notes.record_procedures.get(&procedure) {
                Some(&(id, RecordRole::Accessor(field))) => _ = read.insert((id, field)),
                Some(&(id, RecordRole::Modifier(field))) => _ = written.insert((id, field)),
                _ => {}
            }
        }
    }
    (read, written)
}
