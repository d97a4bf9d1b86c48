//! Run-time data as source for `eval`.

use junco_gc::{Kind, Value};
use junco_runtime::text::{Text, symbol_name};
use junco_runtime::{Failure, Runtime, fields, numbers};
use junco_syntax::literal::{Literal, Node};
use rustc_hash::{FxBuildHasher, FxHashMap};

/// A generous measure of what the expander and the compiler need for each object of a datum.
const BYTES_PER_NODE: usize = 512;
/// Most data for `eval` have no more objects than this.
const USUAL_NODES: usize = 56;

/// The literal for a value, with its sharing and cycles, and the object that each node came from.
pub fn to_literal(runtime: &mut Runtime, root: Value) -> Result<(Literal, Vec<Value>), Failure> {
    let (mut objects, mut nodes) =
        (Vec::with_capacity(USUAL_NODES), Vec::with_capacity(USUAL_NODES));
    let mut indices = FxHashMap::with_capacity_and_hasher(USUAL_NODES, FxBuildHasher);
    objects.push(root);
    indices.insert(root, 0);
    while let Some(&object) = objects.get(nodes.len()) {
        if nodes.len().is_power_of_two() {
            runtime.heap.check_scratch(objects.len() * BYTES_PER_NODE)?;
        }
        let mut index_of = |part: Value| {
            *indices.entry(part).or_insert_with(|| {
                objects.push(part);
                objects.len() as u32 - 1
            })
        };
        nodes.push(if let Some((head, tail)) = object.as_pair() {
            Node::Pair(index_of(head), index_of(tail))
        } else if let Some(items) = fields(&object, Kind::Vector) {
            Node::Vector(items.iter().copied().map(index_of).collect())
        } else {
            atom(object).map_or_else(|| runtime.opaque_literal(object), Ok)?
        });
    }
    Ok((Literal { nodes, root: 0 }, objects))
}

pub(super) fn atom(value: Value) -> Option<Node> {
    match value {
        Value::NULL => Some(Node::Null),
        Value::VOID => Some(Node::Void),
        Value::TRUE | Value::FALSE => Some(Node::Boolean(value.is_true())),
        _ => (value.as_char().map(Node::Char))
            .or_else(|| symbol_name(value).map(|name| Node::Symbol(name.to_str().into())))
            .or_else(|| numbers::to_literal(value).map(Node::Number))
            .or_else(|| Text::of(value).map(|text| Node::String(text.to_str().into())))
            .or_else(|| {
                let (element, bytes) = numbers::numeric_vector(value)?;
                Some(Node::NumericVector(element, bytes.to_vec()))
            }),
    }
}
