//! Pairs, vectors, records, equality and hashing.

mod equal;
mod guards;
mod hash;
mod lists;
mod records;
mod vectors;

pub use equal::{equal, eqv};
pub use lists::{elements, proper_length};
pub use records::RecordType;
pub(crate) use records::{FIRST_RECORD_TYPE, RecordTypes};

use crate::argument::{label, requested_length, truth};
use crate::text::Text;
use crate::{Answer, Entry, Failure, Runtime, fields, function_of};
use junco_gc::{Kind, Value, tag};

pub const NATIVES: &[Entry] = crate::natives![
    "pair?" => |_: &mut Runtime, x: Value| truth(x.tag() == tag::PAIR),
    "null?" => |_: &mut Runtime, x: Value| truth(x == Value::NULL),
    "vector?" => |_: &mut Runtime, x: Value| truth(x.tag() == tag::VECTOR),
    "procedure?" => |_: &mut Runtime, x: Value| truth(x.tag() == tag::CLOSURE),
    "boolean?" => |_: &mut Runtime, x: Value| truth(x == Value::TRUE || x == Value::FALSE),
    "not" => |_: &mut Runtime, x: Value| truth(!x.is_true()),
    "eq?" => |_: &mut Runtime, a: Value, b: Value| truth(a == b),
    "eqv?" => |_: &mut Runtime, a: Value, b: Value| truth(eqv(a, b)),
    "equal?" => |_: &mut Runtime, a: Value, b: Value| truth(equal(a, b)),
    "%eqv-hash" => hash::eqv_hash,
    "%equal-hash" => hash::equal_hash,
    "cons" => |rt: &mut Runtime, car: Value, cdr: Value| Ok(rt.cons(car, cdr)),
    "car" => |_: &mut Runtime, x: Value| Ok(lists::pair("car", x)?.0),
    "cdr" => |_: &mut Runtime, x: Value| Ok(lists::pair("cdr", x)?.1),
    "set-car!" => lists::set_car,
    "set-cdr!" => lists::set_cdr,
    "make-list" => lists::make_list,
    "%list-length" => lists::list_length,
    "%list?" => |_: &mut Runtime, x: Value| truth(lists::is_proper(x)),
    "%circular?" => |_: &mut Runtime, x: Value| truth(lists::is_circular(x)),
    "%splice" => lists::splice,
    "%list->values" => lists::list_to_values,
    "%values->list" => lists::values_to_list,
    "make-vector" => vectors::make_vector,
    "vector-length" => vectors::vector_length,
    "vector-ref" => vectors::vector_ref,
    "vector-set!" => vectors::vector_set,
    "list->vector" => vectors::list_to_vector,
    "vector->list" => vectors::vector_to_list,
    "vector-copy" => vectors::vector_copy,
    "vector-append" => vectors::vector_append,
    "vector-copy!" => vectors::vector_copy_into,
    "vector-fill!" => vectors::vector_fill,
    "%make-record-type" => records::make_record_type,
    "%record-of?" => records::is_record_of,
    "%procedure-named?" => is_procedure_named,
    "%accepts?" => accepts,
    "%procedure-name" => guards::procedure_name,
    "%guard-type" => guards::mark_type,
    "%guard-mark" => guards::guard_mark,
    "%violation" => guards::blame,
    "%blame" => guards::blame_untyped,
    "%fail" => fail,
    "%unreachable" => unreachable,
];

fn is_procedure_named(rt: &mut Runtime, value: Value, symbol: Value) -> Answer {
    let name = fields(&symbol, Kind::Symbol).and_then(|symbol| Text::of(symbol[0]));
    let both = rt.procedure_name(value).zip(name);
    truth(both.is_some_and(|(actual, name)| **actual == *name.to_str()))
}

fn accepts(rt: &mut Runtime, value: Value, count: Value) -> Answer {
    let functions = &rt.program.functions;
    let count = count.as_fixnum().unwrap_or(-1);
    let clauses = std::iter::successors(function_of(value), |&id| functions[id].next_clause);
    truth(clauses.map(|id| &functions[id]).any(|clause| {
        let required = i64::from(clause.required);
        count == required || (clause.has_rest && count > required)
    }))
}

fn fail(_: &mut Runtime, who: Value, expected: Value, given: Value) -> Answer {
    Err(Failure::wrong_type(&label(who), &label(expected), given))
}

fn unreachable(_: &mut Runtime) -> Answer {
    Err(Failure::error("an unsafe operation was given a wrong argument", &[]))
}
