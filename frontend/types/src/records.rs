//! Record types, and the types of their procedures.

use super::atoms::Atoms;
use super::resolve::{Author, TypeResolver};
use super::table::{Arrow, Predicate, Ty, TyVar, Type, TypeTable};
use junco_syntax::annotation::{RecordRole, TypeDefinitionKind, TypeId, Unit, Variable};
use junco_syntax::source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

pub struct RecordDeclaration {
    pub span: Span,
    pub descriptor: Variable,
    /// How many fields come before its own. Only its constructor and `match` reach those through it.
    pub inherited_fields: usize,
    /// The type and the place of each of its own fields, if it has one.
    pub fields: Vec<Option<(Ty, Span)>>,
    pub is_typed: bool,
    /// The fields that the constructor leaves with no value of their type.
    pub unset: Vec<bool>,
    /// The fields that have a modifier.
    pub mutable: Vec<bool>,
    /// It was defined inside `typed`.
    pub is_strict: bool,
}

#[derive(Default)]
pub struct Records {
    records: FxHashMap<TypeId, RecordDeclaration>,
    /// Those at top level.
    pub by_descriptor: FxHashMap<Variable, TypeId>,
}

impl std::ops::Index<TypeId> for Records {
    type Output = RecordDeclaration;

    fn index(&self, id: TypeId) -> &RecordDeclaration {
        &self.records[&id]
    }
}

impl Records {
    pub fn define(&mut self, types: &mut TypeTable, resolver: &mut TypeResolver, unit: &Unit) {
        for definition in &unit.types {
            let TypeDefinitionKind::Record { descriptor, fields, is_strict, inheritance, .. } =
                &definition.kind
            else {
                continue;
            };
            let params = types.records[&definition.id].params.clone();
            let scope = resolver.enter(types, &params);
            let fields: Vec<_> = (fields.iter().map(|(_, syntax)| syntax.as_ref()))
                .map(|syntax| syntax.map(|s| (resolver.resolve(types, s, Author::User), s.span)))
                .collect();
            resolver.leave(scope);
            // An ancestor that may overlap other types is no record type to the checker.
            let parent =
                inheritance.ancestors.iter().copied().find(|id| types.records.contains_key(id));
            types.records.entry(definition.id).and_modify(|header| {
                (header.parent, header.may_have_children) = (parent, inheritance.is_extensible);
            });
            let record = RecordDeclaration {
                span: definition.span,
                descriptor: *descriptor,
                is_typed: fields.iter().any(Option::is_some) || !params.is_empty(),
                is_strict: *is_strict,
                mutable: vec![false; fields.len()],
                unset: vec![false; fields.len()],
                fields,
                inherited_fields: inheritance.inherited_fields,
            };
            self.records.insert(definition.id, record);
            if let Variable::Global(_) = descriptor {
                self.by_descriptor.insert(*descriptor, definition.id);
            }
        }
        for (id, role) in unit.forms.iter().flat_map(|(_, notes)| notes.record_procedures.values())
        {
            match (role, self.records.get_mut(id)) {
                (RecordRole::Constructor(filled), Some(record)) => {
                    record.unset.fill(true);
                    let own = filled
                        .iter()
                        .filter_map(|field| field.checked_sub(record.inherited_fields));
                    own.for_each(|field| record.unset[field] = false);
                }
                (RecordRole::Modifier(field), Some(record)) => record.mutable[*field] = true,
                _ => {}
            }
        }
        let defined = unit.types.iter().map(|definition| definition.id);
        let defined: Vec<TypeId> = defined.filter(|&id| self.contains(id)).collect();
        // A record's variance depends on that of the records in its fields.
        while defined.iter().filter(|&&id| self.find_invariant_params(types, id)).count() > 0 {}
        for id in defined {
            let inherits_types = types.lineage(id).any(|level| self[level].is_typed);
            let Some(RecordDeclaration { unset, fields, is_typed, .. }) = self.records.get_mut(&id)
            else {
                continue;
            };
            *is_typed = inherits_types;
            // A field that the constructor omits starts as `#f`.
            for (unset, field) in unset.iter_mut().zip(fields) {
                *unset &= field.is_some_and(|(ty, _)| !types.is_subtype(Ty::FALSE, ty));
            }
        }
    }

    /// Tells whether it found any that were not known.
    fn find_invariant_params(&self, types: &mut TypeTable, id: TypeId) -> bool {
        let (record, params) = (&self[id], types.records[&id].params.clone());
        let mut invariant = FxHashSet::default();
        for (field, &is_mutable) in record.fields.iter().zip(&record.mutable) {
            match *field {
                Some((ty, _)) if is_mutable => invariant.extend(types.free(ty)),
                Some((ty, _)) => add_invariant_vars(types, ty, &mut invariant),
                None => {}
            }
        }
        let invariant: Vec<bool> = params.iter().map(|var| invariant.contains(var)).collect();
        types.records.get_mut(&id).is_some_and(|header| {
            std::mem::replace(&mut header.invariant, invariant.clone()) != invariant
        })
    }

    pub fn contains(&self, id: TypeId) -> bool {
        self.records.contains_key(&id)
    }

    /// The type and the place of a field, if it has one. The index counts inherited fields too.
    pub fn field(&self, types: &TypeTable, id: TypeId, index: usize) -> Option<(Ty, Span)> {
        let mut lineage = types.lineage(id).map(|level| &self[level]);
        let owner = lineage.find(|level| level.inherited_fields <= index)?;
        *owner.fields.get(index - owner.inherited_fields)?
    }

    /// The fields whose types depend on the record's arguments, and those types. A field that
    /// mentions a local record type is left out, since the test for that may be out of reach.
    pub fn generic_fields(
        &self,
        types: &mut TypeTable,
        id: TypeId,
        arguments: &[Ty],
    ) -> (Vec<usize>, Vec<Ty>) {
        let (record, params) = (&self[id], types.records[&id].params.clone());
        let is_local = |types: &mut TypeTable, part| {
            matches!(types.get(part), Type::Record(other, _)
                if other != id && matches!(self[other].descriptor, Variable::Local(_)))
        };
        let fields = record.fields.iter().enumerate().filter_map(|(index, field)| {
            let (ty, _) = field.filter(|&(ty, _)| types.mentions(ty, &params))?;
            let is_testable = !record.unset[index] && !types.any_part(ty, is_local);
            is_testable.then(|| (index, types.substitute(ty, &params, arguments)))
        });
        fields.unzip()
    }

    /// The procedure's type, with `untyped` for a field that has none, and the place that
    /// declares each parameter and then the result.
    pub fn arrow(
        &self,
        types: &mut TypeTable,
        id: TypeId,
        role: &RecordRole,
        untyped: Ty,
    ) -> (Arrow, Vec<Span>) {
        let record = &self[id];
        let vars = types.records[&id].params.clone();
        let arguments = vars.iter().map(|&var| types.var(var)).collect();
        let own = (types.intern(Type::Record(id, arguments)), record.span);
        let field = |index: usize| record.fields[index].unwrap_or((untyped, Span::NONE));
        let parts = match role {
            RecordRole::Constructor(fields) => {
                let field =
                    |&index: &usize| self.field(types, id, index).unwrap_or((untyped, Span::NONE));
                fields.iter().map(field).chain([own]).collect()
            }
            RecordRole::Predicate => {
                vec![(Ty::ANY, Span::NONE), (types.base(Atoms::BOOLEAN), Span::NONE)]
            }
            RecordRole::Accessor(index) => vec![own, field(*index)],
            RecordRole::Modifier(index) => vec![own, field(*index), (Ty::VOID, Span::NONE)],
        };
        let (mut params, places): (Vec<Ty>, Vec<Span>) = parts.into_iter().unzip();
        let result = params.pop().unwrap_or(Ty::DYN);
        let arrow = Arrow::new(params, result);
        let arrow = match role {
            RecordRole::Predicate => {
                Arrow { predicate: Some(Predicate::exactly(types.any_record(id))), ..arrow }
            }
            _ => Arrow { vars, ..arrow },
        };
        (arrow, places)
    }
}

/// Gathers the variables of `ty` that stand anywhere but in a covariant position.
fn add_invariant_vars(types: &mut TypeTable, ty: Ty, invariant: &mut FxHashSet<TyVar>) {
    let (mut pending, mut seen) = (vec![(ty, true)], FxHashSet::default());
    while let Some((ty, is_covariant)) = pending.pop() {
        if types.free(ty).is_empty() || !seen.insert((ty, is_covariant)) {
            continue;
        }
        match types.get(ty) {
            Type::Var(var) if !is_covariant => _ = invariant.insert(var),
            Type::Container(kind, _) if kind.is_invariant() => invariant.extend(types.free(ty)),
            Type::Record(id, arguments) => {
                for (&argument, &is_invariant) in
                    arguments.iter().zip(&types.records[&id].invariant)
                {
                    pending.push((argument, is_covariant));
                    pending.extend(is_invariant.then_some((argument, !is_covariant)));
                }
            }
            Type::Procedure(procedure) => {
                for arrow in &procedure.arrows {
                    pending.extend(arrow.inputs().map(|input| (input, !is_covariant)));
                    pending.push((arrow.result, is_covariant));
                    invariant.extend(arrow.predicate.iter().flat_map(|p| types.free(p.maybe)));
                }
            }
            _ => pending.extend(types.parts(ty).into_iter().map(|part| (part, is_covariant))),
        }
    }
}
