//! The words in which `heap-census` and `retention-path` describe objects and roots.

use crate::Runtime;
use crate::ports::channel::Channel;
use junco_gc::{Kind, Slots, Value, tag};
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The number and the size of some objects, by type.
#[derive(Default)]
pub struct Census {
    /// By the kind and identity in a header, with one object of that type.
    rows: FxHashMap<Option<(u8, u32)>, (Value, usize, usize)>,
}

impl Census {
    pub fn count(&mut self, object: Value, size: usize) {
        // A closure that captures nothing is not in the heap.
        if object.tag() == tag::CLOSURE && size == 8 {
            return;
        }
        let key = object.header().map(|header| match header.kind() {
            kind @ (Kind::Record | Kind::FlatRecord | Kind::Opaque) => {
                (kind as u8, header.identity())
            }
            kind => (kind as u8, 0),
        });
        let (_, count, bytes) = self.rows.entry(key).or_insert((object, 0, 0));
        (*count, *bytes) = (*count + 1, *bytes + size);
    }

    /// A list of `(type count bytes)`, with the most bytes first. No collection may have run since
    /// the objects were counted.
    pub fn into_list(self, rt: &mut Runtime) -> Value {
        let mut by_name = BTreeMap::<String, (usize, usize)>::new();
        for (example, count, bytes) in self.rows.into_values() {
            let total = by_name.entry(rt.type_name(example).to_owned()).or_default();
            *total = (total.0 + count, total.1 + bytes);
        }
        let mut rows: Vec<_> = by_name.into_iter().collect();
        rows.sort_by_key(|&(_, (_, bytes))| Reverse(bytes));
        let rows = rows.into_iter().map(|(name, (count, bytes))| {
            let name = rt.symbol(&name);
            rt.list(&[name, Value::fixnum(count as i64), Value::fixnum(bytes as i64)])
        });
        let rows: Vec<_> = rows.collect();
        rt.list(&rows)
    }
}

impl Runtime {
    fn type_name(&self, object: Value) -> &str {
        let Some(kind) = object.kind() else { return "pair" };
        match kind {
            Kind::Record | Kind::Opaque if Channel::of(object).is_some() => "port",
            Kind::Record | Kind::FlatRecord => {
                self.record_type(object).map_or("record", |record| &record.name)
            }
            Kind::Vector => "vector",
            Kind::Closure => "procedure",
            Kind::Values => "values",
            Kind::Latin1String | Kind::WideString | Kind::WidenedString => "string",
            Kind::Symbol => "symbol",
            Kind::Float => "flonum",
            Kind::Bignum => "bignum",
            Kind::Ratio => "ratio",
            Kind::Complex => "complex",
            Kind::Bytevector => "bytevector",
            Kind::F64Vector => "f64vector",
            Kind::Cell => "variable",
            Kind::Ephemeron => "ephemeron",
            Kind::Frames => "continuation",
            _ => "object",
        }
    }

    /// The step from `holder` to `held` in a retention path, such as "element 3 of a vector".
    pub fn describe_link(&self, holder: Value, held: Value) -> String {
        let index = match holder.slots() {
            // SAFETY: `holder` is live, and has this many slots.
            Slots::Run(first, count) => (0..count).find(|&at| unsafe { *first.add(at) } == held),
            _ => None,
        };
        let (index, name) = (index.unwrap_or(0), self.type_name(holder));
        if let Some(field) = self.record_type(holder).and_then(|record| record.fields.get(index)) {
            return format!("field {} of a record {name}", field.trim_start_matches('%'));
        }
        match holder.kind() {
            None => format!("{} of a pair", ["car", "cdr"][index]),
            Some(Kind::Vector) => format!("element {index} of a vector"),
            Some(Kind::Closure) => match self.procedure_name(holder) {
                Some(name) => format!("captured by procedure {name}"),
                None => "captured by a procedure".to_owned(),
            },
            Some(Kind::Cell) => "value of an assigned variable".to_owned(),
            Some(Kind::Ephemeron) => "datum of an ephemeron".to_owned(),
            Some(Kind::Frames) => "held by a continuation".to_owned(),
            Some(_) => format!("part of an object of type {name}"),
        }
    }
}
