//! Moves syntax into the heap of the VM that runs transformers, and out again.

use super::world::World;
use super::{bytevector, fault};
use crate::Value;
use crate::vm::datum::atom;
use junco_frontend::procedural::{FIRST_TRANSFORMER_OBJECT, Fault, Input, Part};
use junco_gc::{Kind, Value as Raw};
use junco_runtime::fields;
use junco_runtime::text::{bytes, symbol_name};
use junco_syntax::literal::Node;
use rustc_hash::FxHashMap;

/// A macro's use, and a vector of the object that was made for each of its nodes.
pub struct Given<'a> {
    pub input: &'a Input,
    pub objects: Value,
}

enum Task {
    Visit(Raw),
    /// Its elements have been visited.
    Finish(Raw, usize),
}

impl World {
    /// An object of this VM, by the number in an opaque node.
    pub(super) fn object(&self, number: u32) -> Option<Raw> {
        let held = self.objects.get(number.checked_sub(FIRST_TRANSFORMER_OBJECT)? as usize)?;
        self.vm.raw(held).ok()
    }

    pub(super) fn keep(&mut self, object: Raw) -> u32 {
        self.objects.push(self.vm.hold(object));
        FIRST_TRANSFORMER_OBJECT + self.objects.len() as u32 - 1
    }

    /// Gives the use's own object too.
    pub(super) fn give<'a>(&mut self, input: &'a Input) -> (Raw, Given<'a>) {
        let kept = |node: &Node| match *node {
            Node::Opaque(number) => self.object(number),
            _ => None,
        };
        let kept: Vec<_> = input.datum.nodes.iter().map(kept).collect();
        let (runtime, identifier_type) = (&mut self.vm.machine.runtime, self.identifier_type);
        let objects = runtime.objects_of(&input.datum, |runtime, index, node| {
            match (node, &input.contexts[index]) {
                (Node::Symbol(name), Some(context)) => {
                    let fields = [runtime.symbol(name), bytevector(runtime, context)];
                    Some(runtime.heap.identified(Kind::Record, identifier_type, &fields))
                }
                // An object of the running program, from `eval`, can only be passed along.
                (Node::Opaque(_), _) => {
                    kept[index].or_else(|| Some(runtime.foreign(0, &[], Box::new(()))))
                }
                _ => None,
            }
        });
        let vector = runtime.vector(&objects);
        (objects[0], Given { input, objects: self.vm.hold(vector) })
    }

    /// The node that each object of the input stands for, leaving out those with no identity of
    /// their own, and every container if the transformer has changed one.
    fn origins(&self, given: &Given) -> FxHashMap<Raw, u32> {
        let vector = self.vm.raw(&given.objects).unwrap_or(Raw::FALSE);
        let objects = fields(&vector, Kind::Vector).unwrap_or_default();
        let (nodes, at) = (&given.input.datum.nodes, |index: &u32| objects[*index as usize]);
        let is_intact = nodes.iter().zip(objects).all(|(node, object)| match node {
            Node::Pair(head, tail) => object.as_pair() == Some((at(head), at(tail))),
            Node::Vector(items) => fields(object, Kind::Vector)
                .is_some_and(|found| found.iter().copied().eq(items.iter().map(at))),
            _ => true,
        });
        let has_identity = |index: usize| match nodes[index] {
            Node::Pair(..) | Node::Vector(_) => is_intact,
            Node::Symbol(_) => given.input.contexts[index].is_some(),
            _ => objects[index].is_pointer(),
        };
        let mut origins = FxHashMap::with_capacity_and_hasher(objects.len(), Default::default());
        origins.extend(
            (0..objects.len()).filter(|&i| has_identity(i)).map(|i| (objects[i], i as u32)),
        );
        origins
    }

    /// The parts of a value that a transformer has given.
    pub(super) fn take(&mut self, root: Raw, given: Option<&Given>) -> Result<Vec<Part>, Fault> {
        let origins = given.map(|given| self.origins(given)).unwrap_or_default();
        // The part for each container, or `None` while its elements are being visited.
        let mut containers = FxHashMap::<Raw, Option<u32>>::default();
        let (mut parts, mut finished, mut tasks) =
            (Vec::new(), Vec::new(), vec![Task::Visit(root)]);
        while let Some(task) = tasks.pop() {
            let part = match task {
                Task::Finish(container, count) => {
                    containers.insert(container, Some(parts.len() as u32));
                    let first = finished.len() - count;
                    let part = match container.as_pair() {
                        Some(_) => Part::Pair(finished[first], finished[first + 1]),
                        None => Part::Vector(finished[first..].to_vec()),
                    };
                    finished.truncate(first);
                    part
                }
                Task::Visit(object) if let Some(&index) = origins.get(&object) => {
                    Part::Input(index)
                }
                Task::Visit(object) => {
                    let pair = object.as_pair().map(<[Raw; 2]>::from);
                    match pair.as_ref().map(|pair| &pair[..]).or(fields(&object, Kind::Vector)) {
                        Some(elements) => {
                            match containers.get(&object) {
                                Some(&Some(part)) => finished.push(part),
                                Some(None) => return Err(fault("it has made a circular form")),
                                None => {
                                    containers.insert(object, None);
                                    tasks.push(Task::Finish(object, elements.len()));
                                    tasks.extend(elements.iter().rev().copied().map(Task::Visit));
                                }
                            }
                            continue;
                        }
                        None => self.leaf(object),
                    }
                }
            };
            finished.push(parts.len() as u32);
            parts.push(part);
            if parts.len().is_power_of_two() {
                let room = self.vm.machine.runtime.heap.check_scratch(parts.len() * BYTES_PER_PART);
                room.map_err(|_| fault("out of memory"))?;
            }
        }
        Ok(parts)
    }

    fn leaf(&mut self, object: Raw) -> Part {
        if let Some(&[name, context]) = fields(&object, Kind::Record)
            && object.header().is_some_and(|header| header.identity() == self.identifier_type)
            && let Some(name) = symbol_name(name)
        {
            return Part::Identifier(name.to_str().into(), bytes(context).unwrap_or(&[]).to_vec());
        }
        Part::Atom(atom(object).unwrap_or_else(|| Node::Opaque(self.keep(object))))
    }
}

/// A generous measure of what a part takes, here and as syntax.
const BYTES_PER_PART: usize = 256;
