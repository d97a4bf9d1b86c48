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
        let objects: Vec<Value> = literal.nodes.iter().map(|node| self.shell(node)).collect();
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
        objects[literal.root as usize]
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
