//! The check of a whole value, which the library makes by walking it beside a table of the type.
//!
//! A row of the table is `(name test alternative …)`. The test is for the alternatives that have no
//! parts. Each of the others is `(kind row …)`, with the number of the row for each part.

use super::Inserter;
use super::code::Code;
use crate::edit::Edit;
use crate::table::{Container, Ty, Type};
use junco_syntax::core::{ExprId, VarId};
use junco_syntax::literal::Node;
use rustc_hash::FxHashMap;

impl Inserter<'_> {
    pub(super) fn cast(&mut self, code: &mut Code, var: VarId, edit: Edit) -> ExprId {
        let (mut queue, mut numbers) = (vec![edit.ty], FxHashMap::from_iter([(edit.ty, 0)]));
        let mut rows = Vec::new();
        while let Some(&ty) = queue.get(rows.len()) {
            let (compound, simple) = self.alternatives(ty);
            let test = code.lambda(1, |code, vars| self.test_members(code, vars[0], &simple));
            let mut row = vec![self.datum(code, ty), test];
            for (kind, parts) in compound {
                let mut alternative = vec![code.atom(Node::Symbol(kind.into()))];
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

    /// Those whose parts can be looked at, and the others.
    fn alternatives(&mut self, ty: Ty) -> (Vec<(&'static str, Vec<Ty>)>, Vec<Ty>) {
        let types = &mut self.world.types;
        let (mut compound, mut simple) = (Vec::new(), Vec::new());
        for &member in types.members(ty).iter() {
            let (kind, parts) = match types.get(member) {
                Type::Container(Container::Pair, parts) => {
                    let list = types.listof(parts[0]);
                    let is_list = parts[1] == list;
                    if is_list { ("list", vec![parts[0]]) } else { ("pair", parts.to_vec()) }
                }
                Type::Container(Container::Vector, parts) => ("vector", parts.to_vec()),
                Type::Container(Container::Box, parts) => ("box", parts.to_vec()),
                Type::Container(Container::Inl, parts) => ("inl", parts.to_vec()),
                Type::Container(Container::Inr, parts) => ("inr", parts.to_vec()),
                Type::Container(Container::HashTable, parts) => ("hash-table", parts.to_vec()),
                Type::Values(parts) => ("values", parts.to_vec()),
                _ => {
                    simple.push(member);
                    continue;
                }
            };
            compound.push((kind, parts));
        }
        (compound, simple)
    }
}
