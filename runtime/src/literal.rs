//! Makes objects of quoted data.

use crate::{Runtime, numbers};
use cranelift_entity::EntityRef;
use junco_gc::Value;
use junco_ir::program::LiteralId;
use junco_syntax::literal::{Literal, Node};

impl Runtime {
    pub(crate) fn build_literal(&mut self, id: LiteralId) -> Value {
        let empty = Literal { nodes: Vec::new(), root: 0 };
        let literal = std::mem::replace(&mut self.program.literals[id], empty);
        let value = self.datum(&literal);
        self.program.literals[id] = literal;
        value
    }

    /// A fresh copy of `literal`, with its sharing and cycles.
    pub fn datum(&mut self, literal: &Literal) -> Value {
        self.objects_of(literal, |_, _, _| None)[literal.root as usize]
    }

    /// The object for each node of a fresh copy. `replace` may give its own for any node that is no
    /// pair or vector.
    pub fn objects_of(
        &mut self,
        literal: &Literal,
        mut replace: impl FnMut(&mut Runtime, usize, &Node) -> Option<Value>,
    ) -> Vec<Value> {
        let objects = literal.nodes.iter().enumerate().map(|(index, node)| match node {
            Node::Pair(..) | Node::Vector(_) => self.shell(node),
            _ => replace(self, index, node).unwrap_or_else(|| self.shell(node)),
        });
        let objects: Vec<Value> = objects.collect();
        for (node, object) in literal.nodes.iter().zip(&objects) {
            let (first, elements) = match node {
                Node::Pair(car, cdr) => (object.address().cast(), &[*car, *cdr][..]),
                Node::Vector(elements) => (object.field_address(0), &elements[..]),
                _ => continue,
            };
            for (index, &element) in elements.iter().enumerate() {
                // SAFETY: `shell` made a field for each element, and a fresh object needs no barrier.
                unsafe { first.add(index).write(objects[element as usize]) };
            }
        }
        objects
    }

    /// The node's object, without its elements.
    fn shell(&mut self, node: &Node) -> Value {
        match node {
            Node::Null => Value::NULL,
            Node::Void => Value::VOID,
            Node::Boolean(b) => Value::boolean(*b),
            Node::Char(c) => Value::char(*c),
            Node::Number(number) => numbers::from_literal(&mut self.heap, number),
            Node::Symbol(name) => self.symbol(name),
            Node::String(text) => self.string(text),
            Node::NumericVector(element, bytes) => {
                numbers::numeric_vector_of(&mut self.heap, *element, bytes)
            }
            Node::Pair(..) => self.cons(Value::FALSE, Value::FALSE),
            Node::Vector(elements) => self.vector(&vec![Value::FALSE; elements.len()]),
            Node::Opaque(slot) => self.literal(LiteralId::new(*slot as usize)),
        }
    }
}
