//! Pairs, vectors, records, equality and hashing.

mod equal;
pub(crate) mod flat_records;
pub(crate) mod guards;
pub(crate) mod hash;
pub(crate) mod inheritance;
pub(crate) mod lists;
pub(crate) mod records;
mod shared_types;
pub(crate) mod table;
pub(crate) mod vectors;

pub use equal::{equal, eqv};
pub use lists::{elements, proper_length};
pub use records::RecordType;
pub(crate) use records::{FIRST_RECORD_TYPE, RecordTypes};
pub use shared_types::SharedRecordTypes;

use crate::argument::{label, requested_length, truth};
use crate::text::Text;
use crate::{Answer, Failure, Runtime, Who, fields, function_of};
use junco_gc::{Kind, Value, tag};

pub(crate) fn is_pair(_: &mut Runtime, x: Value) -> Answer {
    truth(x.tag() == tag::PAIR)
}

pub(crate) fn is_null(_: &mut Runtime, x: Value) -> Answer {
    truth(x == Value::NULL)
}

pub(crate) fn is_vector(_: &mut Runtime, x: Value) -> Answer {
    truth(x.tag() == tag::VECTOR)
}

pub(crate) fn is_procedure(_: &mut Runtime, x: Value) -> Answer {
    truth(x.tag() == tag::CLOSURE)
}

pub(crate) fn is_boolean(_: &mut Runtime, x: Value) -> Answer {
    truth(x == Value::TRUE || x == Value::FALSE)
}

pub(crate) fn not(_: &mut Runtime, x: Value) -> Answer {
    truth(!x.is_true())
}

pub(crate) fn are_eqv(_: &mut Runtime, a: Value, b: Value) -> Answer {
    truth(eqv(a, b))
}

pub(crate) fn are_equal(_: &mut Runtime, a: Value, b: Value) -> Answer {
    truth(equal(a, b))
}

pub(crate) fn cons(rt: &mut Runtime, car: Value, cdr: Value) -> Answer {
    Ok(rt.cons(car, cdr))
}

pub(crate) fn car(_: &mut Runtime, who: Who, x: Value) -> Answer {
    Ok(lists::pair(who, x)?.0)
}

pub(crate) fn cdr(_: &mut Runtime, who: Who, x: Value) -> Answer {
    Ok(lists::pair(who, x)?.1)
}

pub(crate) fn is_list(_: &mut Runtime, x: Value) -> Answer {
    truth(lists::is_proper(x))
}

pub(crate) fn is_circular_list(_: &mut Runtime, x: Value) -> Answer {
    truth(lists::is_circular(x))
}

pub(crate) fn is_procedure_named(rt: &mut Runtime, value: Value, symbol: Value) -> Answer {
    let name = fields(&symbol, Kind::Symbol).and_then(|symbol| Text::of(symbol[0]));
    let both = rt.procedure_name(value).zip(name);
    truth(both.is_some_and(|(actual, name)| **actual == *name.to_str()))
}

pub(crate) fn accepts(rt: &mut Runtime, value: Value, count: Value) -> Answer {
    let functions = &rt.program.functions;
    let count = count.as_fixnum().unwrap_or(-1);
    let clauses = std::iter::successors(function_of(value), |&id| functions[id].next_clause);
    truth(clauses.map(|id| &functions[id]).any(|clause| {
        let required = i64::from(clause.required);
        count == required || (clause.has_rest && count > required)
    }))
}

pub(crate) fn fail(_: &mut Runtime, who: Value, expected: Value, given: Value) -> Answer {
    Err(Failure::wrong_type(&label(who), &label(expected), given))
}

pub(crate) fn unreachable(_: &mut Runtime) -> Answer {
    Err(Failure::error("an unsafe operation was given a wrong argument", &[]))
}
