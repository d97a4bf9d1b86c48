//! Record types, and the types of their procedures.

use super::atoms::Atoms;
use super::resolve::{Author, Resolver};
use super::table::{Arrow, Ty, Type, Types};
use junco_syntax::annotation::{RecordRole, TypeDefinitionKind, TypeId, Unit, Variable};
use junco_syntax::source::Span;
use rustc_hash::FxHashMap;

pub struct Record {
    pub span: Span,
    pub descriptor: Variable,
    /// Each field's type and its place, if it has one.
    pub fields: Vec<Option<(Ty, Span)>>,
    pub is_typed: bool,
    /// The fields that the constructor leaves with no value of their type.
    pub unset: Vec<bool>,
}

#[derive(Default)]
pub struct Records {
    records: FxHashMap<TypeId, Record>,
}

impl std::ops::Index<TypeId> for Records {
    type Output = Record;

    fn index(&self, id: TypeId) -> &Record {
        &self.records[&id]
    }
}

impl Records {
    pub fn define(&mut self, types: &mut Types, resolver: &mut Resolver, unit: &Unit) {
        for definition in &unit.types {
            let TypeDefinitionKind::Record { descriptor, fields } = &definition.kind else {
                continue;
            };
            let fields: Vec<_> = (fields.iter().map(|(_, syntax)| syntax.as_ref()))
                .map(|syntax| syntax.map(|s| (resolver.resolve(types, s, Author::User), s.span)))
                .collect();
            let record = Record {
                span: definition.span,
                descriptor: *descriptor,
                is_typed: fields.iter().any(Option::is_some),
                unset: vec![false; fields.len()],
                fields,
            };
            self.records.insert(definition.id, record);
        }
        for (id, role) in unit.forms.iter().flat_map(|(_, notes)| notes.record_procedures.values())
        {
            if let (RecordRole::Constructor(filled), Some(record)) =
                (role, self.records.get_mut(id))
            {
                record.unset = record.fields.iter().map(Option::is_some).collect();
                filled.iter().for_each(|&field| record.unset[field] = false);
            }
        }
    }

    pub fn contains(&self, id: TypeId) -> bool {
        self.records.contains_key(&id)
    }

    /// The procedure's type, with `untyped` for a field that has none, and the place that
    /// declares each parameter and then the result.
    pub fn arrow(
        &self,
        types: &mut Types,
        id: TypeId,
        role: &RecordRole,
        untyped: Ty,
    ) -> (Arrow, Vec<Span>) {
        let record = &self[id];
        let own = (types.intern(Type::Record(id)), record.span);
        let field = |index: usize| record.fields[index].unwrap_or((untyped, Span::NONE));
        let parts = match role {
            RecordRole::Constructor(fields) => {
                fields.iter().map(|&index| field(index)).chain([own]).collect()
            }
            RecordRole::Predicate => {
                vec![(Ty::ANY, Span::NONE), (types.base(Atoms::BOOLEAN), Span::NONE)]
            }
            RecordRole::Accessor(index) => vec![own, field(*index)],
            RecordRole::Modifier(index) => vec![own, field(*index), (Ty::VOID, Span::NONE)],
        };
        let (mut params, places): (Vec<Ty>, Vec<Span>) = parts.into_iter().unzip();
        let result = params.pop().unwrap_or(Ty::DYN);
        (Arrow::new(params, result), places)
    }
}
