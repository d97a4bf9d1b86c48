//! The check of a whole value, which the library makes by walking it beside a table of the type.
//!
//! A row of the table is `(name test alternative …)`. The test is for the alternatives that have no
//! parts. Each of the others is `(kind row …)`, with the number of the row for each part. The kind of
//! a tuple or a record is a procedure, which gives a list of the parts, or `#f` for another value.

use super::Inserter;
use super::code::FormBuilder;
use super::shape::test_length;
use crate::edit::Edit;
use crate::table::{Ty, Type, TypeConstructor};
use junco_syntax::annotation::TypeId;
use junco_syntax::core::{ExprId, VarId};
use junco_syntax::literal::Node;
use rustc_hash::FxHashMap;

/// A record whose fields hold ever larger instances of it would need a table with no end. Past this
/// many rows, the fields of records are left to be tested when they are read.
const MOST_ROWS_FOR_RECORDS: usize = 200;

/// How the parts of an alternative are found.
enum PartsOf {
    /// The library knows this kind by name.
    Container(&'static str),
    Tuple(usize),
    /// With the fields whose types depend on its arguments.
    Record(TypeId, Vec<usize>),
}

impl Inserter<'_> {
    pub(super) fn cast(&mut self, code: &mut FormBuilder, var: VarId, edit: Edit) -> ExprId {
        let (mut queue, mut numbers) = (vec![edit.ty], FxHashMap::from_iter([(edit.ty, 0)]));
        let mut rows = Vec::new();
        while let Some(&ty) = queue.get(rows.len()) {
            let (compound, simple) = self.alternatives(ty, rows.len() < MOST_ROWS_FOR_RECORDS);
            let test = code.lambda(1, |code, vars| self.test_members(code, vars[0], &simple));
            let mut row = vec![self.datum(code, ty), test];
            for (kind, parts) in compound {
                let mut alternative = vec![self.kind(code, kind)];
                for part in parts {
                    let number = *numbers.entry(part).or_insert_with(|| {
                        queue.push(part);
                        queue.len() - 1
                    });
                    alternative.push(code.fixnum(number));
                }
                row.push(code.call_builtin("list", alternative));
            }
            rows.push(code.call_builtin("list", row));
        }
        let table = code.call_builtin("vector", rows);
        let arguments = [code.local(var), table, self.place(code, edit.annotation)];
        code.call_builtin("%cast", arguments)
    }

    fn kind(&mut self, code: &mut FormBuilder, kind: PartsOf) -> ExprId {
        if let PartsOf::Container(name) = kind {
            return code.atom(Node::Symbol(name.into()));
        }
        code.lambda(1, |code, vars| {
            let (test, reader, positions) = match kind {
                PartsOf::Record(id, fields) => {
                    (self.test_record(code, vars[0], id), "%record-ref", fields)
                }
                PartsOf::Tuple(length) => {
                    (test_length(code, vars[0], length), "vector-ref", (0..length).collect())
                }
                PartsOf::Container(_) => unreachable!("it goes by its name"),
            };
            let read = |position| {
                let operands = [code.local(vars[0]), code.fixnum(position)];
                code.call_builtin(reader, operands)
            };
            let parts: Vec<ExprId> = positions.into_iter().map(read).collect();
            let steps = vec![test, code.call_builtin("list", parts)];
            code.all(steps)
        })
    }

    /// Those whose parts can be looked at, and the others.
    fn alternatives(&mut self, ty: Ty, opens_records: bool) -> (Vec<(PartsOf, Vec<Ty>)>, Vec<Ty>) {
        let types = &mut self.world.types;
        let (mut compound, mut simple) = (Vec::new(), Vec::new());
        for &member in types.members(ty).iter() {
            let (kind, parts) = match types.get(member) {
                Type::Container(TypeConstructor::Pair, parts) => {
                    let list = types.listof(parts[0]);
                    let is_list = parts[1] == list;
                    if is_list { ("list", vec![parts[0]]) } else { ("pair", parts.to_vec()) }
                }
                Type::Container(TypeConstructor::Vector, parts) => ("vector", parts.to_vec()),
                Type::Container(TypeConstructor::Box, parts) => ("box", parts.to_vec()),
                Type::Container(TypeConstructor::Inl, parts) => ("inl", parts.to_vec()),
                Type::Container(TypeConstructor::Inr, parts) => ("inr", parts.to_vec()),
                Type::Container(TypeConstructor::HashTable, parts) => {
                    ("hash-table", parts.to_vec())
                }
                Type::Container(TypeConstructor::Tuple, parts) => {
                    compound.push((PartsOf::Tuple(parts.len()), parts.to_vec()));
                    continue;
                }
                Type::Record(id, arguments) if opens_records && !arguments.is_empty() => {
                    let (fields, parts) = self.world.records.generic_fields(types, id, &arguments);
                    compound.push((PartsOf::Record(id, fields), parts));
                    continue;
                }
                Type::Values(parts) => ("values", parts.to_vec()),
                _ => {
                    simple.push(member);
                    continue;
                }
            };
            compound.push((PartsOf::Container(kind), parts));
        }
        (compound, simple)
    }
}
